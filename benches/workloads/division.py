def main() -> int:
    total = 0
    for i in range(1, 1501):
        for j in range(1, 1501):
            a, b = i, j
            while b != 0:
                a, b = b, a % b
            total += a
    return total


print(main())
