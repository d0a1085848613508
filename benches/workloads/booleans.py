def main() -> int:
    count = 0
    for n in range(2, 300001):
        prime, d = True, 2
        while prime and d * d <= n:
            prime = n % d != 0
            d += 1
        if prime:
            count += 1
    return count


print(main())
