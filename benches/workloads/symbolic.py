"""A symbolic program: differentiates and simplifies by rewriting with rules that are data."""

# A string other than "x" is a pattern variable.
Term = int | str | tuple[str, "Term", "Term"]
Bindings = dict[str, Term]

RULES: list[tuple[Term, Term]] = [
    (("d", "x", "x"), 1),
    (("d", ("+", "a", "b"), "x"), ("+", ("d", "a", "x"), ("d", "b", "x"))),
    (("d", ("*", "a", "b"), "x"), ("+", ("*", ("d", "a", "x"), "b"), ("*", "a", ("d", "b", "x")))),
    (("d", "a", "x"), 0),
    (("+", 0, "a"), "a"),
    (("+", "a", 0), "a"),
    (("*", 0, "a"), 0),
    (("*", "a", 0), 0),
    (("*", 1, "a"), "a"),
    (("*", "a", 1), "a"),
    (("+", "a", "a"), ("*", 2, "a")),
    (("+", ("*", "a", "b"), ("*", "a", "c")), ("*", "a", ("+", "b", "c"))),
]


def match(pattern: Term, term: Term, bindings: Bindings) -> bool:
    if isinstance(pattern, tuple):
        return (
            isinstance(term, tuple)
            and pattern[0] == term[0]
            and match(pattern[1], term[1], bindings)
            and match(pattern[2], term[2], bindings)
        )
    if isinstance(pattern, str) and pattern != "x":
        old = bindings.setdefault(pattern, term)
        return old is term or old == term
    return pattern == term


def rewrite(term: Term) -> Term:
    for pattern, template in RULES:
        bindings: Bindings = {}
        if match(pattern, term, bindings):
            return build(template, bindings)
    return term


def build(template: Term, bindings: Bindings) -> Term:
    """Fills in a template, and simplifies each term that it makes."""
    if isinstance(template, tuple):
        return rewrite((template[0], build(template[1], bindings), build(template[2], bindings)))
    return bindings[template] if isinstance(template, str) and template != "x" else template


def evaluate(term: Term, x: int) -> int:
    if isinstance(term, int):
        return term
    if isinstance(term, str):
        return x
    a, b = evaluate(term[1], x), evaluate(term[2], x)
    return (a + b if term[0] == "+" else a * b) % 1000003


def run(turn: int) -> int:
    term: Term = "x"
    for k in range(1, 10):
        term = ("*", ("+", "x", k + turn), ("+", term, k))
    for _ in range(4):
        term = rewrite(("d", term, "x"))
    return evaluate(term, turn)


print(sum(run(turn) for turn in range(1, 9)))
