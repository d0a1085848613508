def main() -> int:
    x, answer = 1, 0
    for _ in range(20000000):
        x = (x * 4294967291 + 12345) % 2147483647
        answer += x % 1000
    return answer


print(main())
