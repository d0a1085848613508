def main() -> int:
    a, b = 0, 1
    for _ in range(200000):
        a, b = b, a + b
    return a


print(main())
