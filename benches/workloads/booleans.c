#include <stdio.h>
int main(void) {
  long long count = 0;
  for (long long n = 2; n <= 300000; n++) {
    int prime = 1;
    for (long long d = 2; prime && d * d <= n; d++) prime = n % d != 0;
    if (prime) count++;
  }
  printf("%lld\n", count);
}
