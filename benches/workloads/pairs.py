"""Short-lived pairs: builds small binary trees, counts their nodes and drops them."""

Tree = tuple["Tree", "Tree"] | None


def build(depth: int) -> Tree:
    return None if depth == 0 else (build(depth - 1), build(depth - 1))


def count(tree: Tree) -> int:
    return 0 if tree is None else 1 + count(tree[0]) + count(tree[1])


print(sum(count(build(10)) for _ in range(5000)))
