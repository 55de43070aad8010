"""Hash tables: counts how often each of 50,000 string keys comes up."""


def tally(draws: int) -> dict[str, int]:
    counts: dict[str, int] = {}
    seed = 1
    for _ in range(draws):
        seed = seed * 16807 % 2147483647
        key = f"key{seed % 50000}"
        counts[key] = counts.get(key, 0) + 1
    return counts


print(sum(count * count for count in tally(1500000).values()))
