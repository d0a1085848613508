def sort(a: list[int], low: int, high: int) -> None:
    if low < high:
        pivot, split = a[high], low
        for i in range(low, high):
            if a[i] < pivot:
                a[i], a[split] = a[split], a[i]
                split += 1
        a[split], a[high] = a[high], a[split]
        sort(a, low, split - 1)
        sort(a, split + 1, high)


def main() -> int:
    a, seed, total = [0] * 500000, 1, 0
    for i in range(len(a)):
        a[i], seed = seed, seed * 48271 % 2147483647
    sort(a, 0, len(a) - 1)
    for value in a:
        total = (total * 31 + value) % 1000000007
    return total


print(main())
