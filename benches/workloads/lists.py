"""Higher-order functions: maps, filters, sorts and folds lists of 10,000 numbers."""

from functools import reduce


def run(rounds: int) -> int:
    numbers = list(range(10000))
    check = 0
    for turn in range(1, rounds + 1):
        mixed = [n * n * turn % 10007 for n in numbers]
        kept = [n for n in mixed if n % 3 != 0]
        kept.sort(key=lambda n: -n)
        check = reduce(lambda total, n: (total * 31 + n) % 1000003, kept, check)
    return check


print(run(120))
