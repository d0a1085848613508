def main() -> int:
    product = 1
    for i in range(1, 20001):
        product = product * i
    return product


print(main())
