"""Generators: one walks a tree and yields its leaves, and another filters them."""

from collections.abc import Iterator


def leaves(depth: int, label: int) -> Iterator[int]:
    if depth == 0:
        yield label
    else:
        yield from leaves(depth - 1, label * 2)
        yield from leaves(depth - 1, label * 2 + 1)


def thirds(source: Iterator[int]) -> Iterator[int]:
    for n in source:
        if n % 3 == 0:
            yield n


print(sum(thirds(leaves(19, 0))))
