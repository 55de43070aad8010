"""Big integers: digits of pi by Machin's formula, a factorial, and a long power as text."""

import sys


def arccot(x: int, unity: int) -> int:
    power, n, sign, total = unity // x, 1, 1, 0
    while power != 0:
        total += sign * (power // n)
        power, n, sign = power // (x * x), n + 2, -sign
    return total


def pi(digits: int) -> int:
    unity: int = 10**digits
    return 4 * (4 * arccot(5, unity) - arccot(239, unity))


def factorial(n: int) -> int:
    product = 1
    for i in range(1, n + 1):
        product *= i
    return product


def digit_sum(n: int) -> int:
    return sum(ord(c) - 48 for c in str(n))


sys.set_int_max_str_digits(0)
print(digit_sum(pi(20000)) + digit_sum(factorial(20000)) + digit_sum(7**200000))
