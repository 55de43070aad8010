"""Integer loops: counts primes by trial division."""


def is_prime(n: int) -> bool:
    d = 2
    while d * d <= n and n % d != 0:
        d += 1
    return d * d > n


print(sum(1 for n in range(2, 700001) if is_prime(n)))
