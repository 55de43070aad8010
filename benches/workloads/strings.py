"""Strings: joins, cuts and changes the case of short ones, and hashes their characters."""


def hash_text(text: str, code: int) -> int:
    for character in text:
        code = (code * 31 + ord(character)) % 1000003
    return code


def run(count: int) -> int:
    code = 0
    for i in range(1, count + 1):
        line = f"item {i} of the list, code {code}"
        label = line[:4].upper() + line[4:20]
        code = hash_text(label, code + len(line))
    return code


print(run(400000))
