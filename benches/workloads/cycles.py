def main() -> int:
    linked = 0
    for i in range(3000000):
        a: list[object] = [i]
        b = [a]
        a[0] = b
        if b[0] is a:
            linked += 1
    return linked


print(main())
