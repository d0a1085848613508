def main() -> int:
    limit, found = 5000000, 0
    crossed = [False] * (limit + 1)
    for n in range(2, limit + 1):
        if not crossed[n]:
            for multiple in range(n * n, limit + 1, n):
                crossed[multiple] = True
            found += 1
    return found


print(main())
