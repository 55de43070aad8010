"""Macros in a hot loop. Lua and Python have none, so theirs is written out."""


def run(count: int) -> int:
    total = 0
    for i in range(1, count + 1):
        low = i % 7
        high = low * 3
        if low != 0:
            total += high
        if total >= 1000:
            total -= 1000
    return total


print(run(20000000))
