"""Closures: makes, composes and calls them, some with a variable that they assign."""

from collections.abc import Callable

Step = Callable[[int], int]


def adder(n: int) -> Step:
    return lambda x: x + n


def accumulator(total: int) -> Step:
    def add(x: int) -> int:
        nonlocal total
        total += x
        return total

    return add


def compose(f: Step, g: Step) -> Step:
    return lambda x: f(g(x))


def run(rounds: int) -> int:
    total = 0
    for i in range(1, rounds + 1):
        step = compose(accumulator(0), adder(i))
        total = step(step(step(total))) % 1000003
    return total


print(run(1500000))
