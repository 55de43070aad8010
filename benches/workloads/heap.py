"""A large live heap: keeps two million pairs in trees, and replaces the trees in turn."""

Tree = tuple["Tree", "Tree"] | None


def build(depth: int) -> Tree:
    return None if depth == 0 else (build(depth - 1), build(depth - 1))


def count(tree: Tree) -> int:
    return 0 if tree is None else 1 + count(tree[0]) + count(tree[1])


forest = [build(14) for _ in range(128)]
for _ in range(2):
    for i in range(128):
        forest[i] = build(14)
print(sum(map(count, forest)))
