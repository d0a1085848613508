def main() -> int:
    steps = 0
    for start in range(1, 100001):
        n = start
        while n != 1:
            n = n // 2 if n % 2 == 0 else 3 * n + 1
            steps += 1
    return steps


print(main())
