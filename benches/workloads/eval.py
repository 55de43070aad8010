"""Evaluation of code made at run time: a new function each turn, which is called once."""

total = 0
for i in range(1, 50001):
    total = eval(f"lambda x: x + {i} if x < {i} else x * 3 - {i}")(total) % 1000003
print(total)
