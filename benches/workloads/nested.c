#include <stdio.h>
int main(void) {
  long long sum = 0;
  for (long long i = 1; i <= 4000; i++)
    for (long long j = 1; j <= 4000; j++) sum = sum + i * j - j;
  printf("%lld\n", sum);
}
