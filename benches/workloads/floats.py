"""Floating point: escape times in the Mandelbrot set, weighted by distance."""

import math


def escape(cx: float, cy: float) -> int:
    x, y, steps = 0.0, 0.0, 0
    while steps < 100 and x * x + y * y < 4.0:
        x, y = x * x - y * y + cx, 2.0 * x * y + cy
        steps += 1
    return steps


def total(size: int) -> int:
    result = 0.0
    for row in range(1, size + 1):
        for column in range(1, size + 1):
            cx, cy = 3.0 * column / size - 2.0, 3.0 * row / size - 1.5
            result += escape(cx, cy) * math.sqrt(cx * cx + cy * cy)
    return math.floor(result)


print(total(600))
