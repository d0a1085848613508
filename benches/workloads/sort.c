#include <stdio.h>
enum { SIZE = 500000 };
static long long a[SIZE];
static void swap(int i, int j) { long long held = a[i]; a[i] = a[j]; a[j] = held; }
static void sort(int low, int high) {
  if (low >= high) return;
  int split = low;
  for (int i = low; i < high; i++)
    if (a[i] < a[high]) swap(i, split++);
  swap(split, high);
  sort(low, split - 1);
  sort(split + 1, high);
}
int main(void) {
  long long seed = 1, sum = 0;
  for (int i = 0; i < SIZE; i++, seed = seed * 48271 % 2147483647) a[i] = seed;
  sort(0, SIZE - 1);
  for (int i = 0; i < SIZE; i++) sum = (sum * 31 + a[i]) % 1000000007;
  printf("%lld\n", sum);
}
