#include <stdio.h>
int main(void) {
  long long sum = 0;
  for (long long i = 1; i <= 1500; i++)
    for (long long j = 1; j <= 1500; j++) {
      long long a = i, b = j;
      while (b != 0) { long long t = a % b; a = b; b = t; }
      sum += a;
    }
  printf("%lld\n", sum);
}
