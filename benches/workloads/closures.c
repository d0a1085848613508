#include <stdio.h>
#include <stdlib.h>
typedef struct Counter { long long (*next)(struct Counter *); long long count, step; } Counter;
static long long advance(Counter *self) { return self->count += self->step; }
int main(void) {
  long long sum = 0;
  for (long long i = 1; i <= 500000; i++) {
    Counter *counter = malloc(sizeof *counter);
    *counter = (Counter){advance, 0, i % 7};
    for (int times = 0; times < 20; times++) sum += counter->next(counter);
    free(counter);
  }
  printf("%lld\n", sum);
}
