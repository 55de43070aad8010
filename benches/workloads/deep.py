"""Deep recursion: sums 150,000 calls deep, which is within Lua's limit, many times over."""

import sys


def total(n: int) -> int:
    return 0 if n == 0 else n + total(n - 1)


sys.setrecursionlimit(200000)
print(sum(total(150000) for _ in range(150)))
