#include <stdio.h>
int main(void) {
  long long seed = 1, inside = 0;
  for (long long round = 0; round < 5000000; round++) {
    seed = (seed * 48271) % 2147483647;
    long long x = seed % 10000, y = seed / 10000 % 10000;
    if (x * x + y * y < 100000000 || x == y) inside++;
  }
  printf("%lld\n", inside);
}
