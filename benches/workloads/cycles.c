#include <stdio.h>
#include <stdlib.h>
int main(void) {
  long long linked = 0;
  for (int i = 0; i < 3000000; i++) {
    /* Volatile, or the compiler would make no cells at all. */
    void *volatile *a = malloc(sizeof *a), *volatile *b = malloc(sizeof *b);
    *b = (void *)a;
    *a = (void *)b;
    if (*b == a) linked++;
    free((void *)a);
    free((void *)b);
  }
  printf("%lld\n", linked);
}
