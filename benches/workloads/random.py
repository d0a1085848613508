def main() -> int:
    seed, inside = 1, 0
    for _ in range(5000000):
        seed = (seed * 48271) % 2147483647
        x = seed % 10000
        y = seed // 10000 % 10000
        if x * x + y * y < 100000000 or x == y:
            inside += 1
    return inside


print(main())
