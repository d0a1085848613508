#include <stdio.h>
#include <stdlib.h>
int main(void) {
  long long limit = 5000000, found = 0;
  char *crossed = calloc(limit + 1, 1);
  for (long long n = 2; n <= limit; n++)
    if (!crossed[n]) {
      for (long long multiple = n * n; multiple <= limit; multiple += n) crossed[multiple] = 1;
      found++;
    }
  printf("%lld\n", found);
}
