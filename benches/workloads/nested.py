def main() -> int:
    total = 0
    for i in range(1, 4001):
        for j in range(1, 4001):
            total = total + i * j - j
    return total


print(main())
