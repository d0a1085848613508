from typing import Callable


def counter(step: int) -> Callable[[], int]:
    count = 0

    def advance() -> int:
        nonlocal count
        count += step
        return count

    return advance


def repeated(advance: Callable[[], int], times: int) -> int:
    total = 0
    for _ in range(times):
        total += advance()
    return total


def main() -> int:
    total = 0
    for i in range(1, 500001):
        total += repeated(counter(i % 7), 20)
    return total


print(main())
