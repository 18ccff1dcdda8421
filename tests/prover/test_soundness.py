"""Generated claims, true and false: whatever is proved must hold at exact instances.

The claims are built, printed and evaluated here, on SymPy's matrices over the Gaussian rationals.
"""

import random
from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import QQ_I
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError

import exactframes as ef

DECLARED = "matrix A, B: n x n\ncomplex matrix Z: n x n\nmatrix u: n x 1\nreal c\n"


def matrix(rows):
    return DomainMatrix(
        [[QQ_I.convert(x) for x in row] for row in rows], (len(rows), len(rows[0])), QQ_I
    )


def unit(n):
    return matrix([[int(r == c) for c in range(n)] for r in range(n)])


def conj(a):
    return matrix([[QQ_I(x.x, -x.y) for x in row] for row in a.to_list()])


def adjoint(a):
    return conj(a).transpose()


def trace(a):
    return sum(a.diagonal(), QQ_I(0))


def pinv(a):
    reduced, pivots = a.rref()
    if not pivots:
        return a
    left, right = adjoint(a.extract(range(a.shape[0]), pivots)), adjoint(reduced[: len(pivots), :])
    return right * (left * a * right).inv() * left


def kron(a, b):
    return matrix([[x * y for x in r for y in s] for r in a.to_list() for s in b.to_list()])


def blocks(a, b, d):
    return a.hstack(b).vstack((b - b).hstack(d))


# Each form is n x n: its text, and its value from the symbols' values and its arguments.
FORMS = {
    "+": ("({} + {})", lambda v, a, b: a + b),
    "*": ("({}*{})", lambda v, a, b: a * b),
    "'": ("({})'", lambda v, a: adjoint(a)),
    "T": ("({})^T", lambda v, a: a.transpose()),
    "conj": ("conj({})", lambda v, a: conj(a)),
    "inv": ("inv({})", lambda v, a: a.inv()),
    "pinv": ("pinv({})", lambda v, a: pinv(a)),
    "c": ("(c*{})", lambda v, a: a * v["c"]),
    "tr": ("(tr({})*I(n))", lambda v, a: v["I(n)"] * trace(a)),
    "det": ("(det({})*I(n))", lambda v, a: v["I(n)"] * a.det()),
    "form": ("((u'*{}*u)*I(n))", lambda v, a: v["I(n)"] * trace(v["u"].transpose() * a * v["u"])),
    "trkron": ("(tr(kron({}, {}))*I(n))", lambda v, a, b: v["I(n)"] * trace(kron(a, b))),
    "detblock": (
        "(det([{}, B; 0, {}])*I(n))",
        lambda v, a, b: v["I(n)"] * blocks(a, v["B"], b).det(),
    ),
}
LEAVES = ("A", "B", "Z", "I(n)", "(u*u')")
ONE_PLACE = [op for op, (text, _) in FORMS.items() if text.count("{}") == 1]


def text(e):
    return e if isinstance(e, str) else FORMS[e[0]][0].format(*map(text, e[1:]))


def value(e, v):
    return v[e] if isinstance(e, str) else FORMS[e[0]][1](v, *(value(part, v) for part in e[1:]))


def rewrites(e):
    """Steps that a hasty person might take. Some are always right, and the rest only sometimes."""
    if isinstance(e, str):
        return [("'", e), ("*", e, e), ("inv", ("inv", e)), ("pinv", ("pinv", e)), ("conj", e)]
    op, a, *rest = e
    if rest:
        apart = [("*", (f, a), (f, rest[0])) for f in ("tr", "det")] if op not in "+*" else []
        return [(op, rest[0], a), *apart, *((op, part, rest[0]) for part in rewrites(a))]
    found = [(op, part) for part in rewrites(a)] + [("'", (op, ("'", a))), ("T", (op, ("T", a)))]
    if not isinstance(a, str) and a[0] in "+*":
        found += [(a[0], (op, a[1]), (op, a[2])), (a[0], (op, a[2]), (op, a[1]))] * 2
    return [*found, ({"inv": "pinv", "pinv": "'", "'": "inv"}.get(op, op), a)]


EXPRESSIONS = st.recursive(
    st.sampled_from(LEAVES),
    lambda part: (
        st.tuples(st.sampled_from(ONE_PLACE), part)
        | st.tuples(st.sampled_from(["+", "*", "*", "*", "trkron", "detblock"]), part, part)
    ),
    max_leaves=4,
)
# An assumption, and how to make A meet it from a matrix X.
ASSUMPTIONS = {
    "": lambda v, x: x,
    "assume A' = A\n": lambda v, x: x + x.transpose(),
    "assume A*B = B*A\n": lambda v, x: v["B"] * v["B"] + v["B"] * trace(x),
    "assume A*A = A\n": lambda v, x: v["B"] * pinv(x * v["B"]) * x,
    "assume A'*A = I\n": lambda v, x: (
        (v["I(n)"] - x + x.transpose()) * (v["I(n)"] + x - x.transpose()).inv()
    ),
}


def instances(assumption):
    source = random.Random(0)

    def drawn(rows, columns, imaginary=0):
        pool = source.choice([(0, 0, 1), (-2, -1, 1, 2, 3)])
        cells = [
            [(source.choice(pool), imaginary * source.choice(pool)) for _ in range(columns)]
            for _ in range(rows)
        ]
        return matrix([[QQ_I(*cell) for cell in row] for row in cells])

    for n in (1, 2, 2, 2, 3, 3, 3, 4):
        v = {"I(n)": unit(n), "B": drawn(n, n), "Z": drawn(n, n, 1), "u": drawn(n, 1)}
        v |= {"c": QQ_I(source.choice((-2, 0, 3))), "(u*u')": v["u"] * v["u"].transpose()}
        yield v | {"A": ASSUMPTIONS[assumption](v, drawn(n, n))}


INSTANCES = {assumption: list(instances(assumption)) for assumption in ASSUMPTIONS}


def test_whatever_is_proved_holds():
    seen = Counter()

    @settings(max_examples=200)
    @given(EXPRESSIONS, st.sampled_from(list(ASSUMPTIONS)), st.data())
    def check(left, assumption, data):
        right = data.draw(st.sampled_from(rewrites(left)))
        claim = f"{DECLARED}{assumption}claim generated: {text(left)} = {text(right)}"
        (result,) = ef.prove_text(claim, timeout=1)
        seen[result.verdict] += 1
        for v in INSTANCES[assumption] if result.proved else ():
            try:
                gap = value(left, v) - value(right, v)
            except DMNonInvertibleMatrixError:
                continue
            seen["instances"] += 1
            assert gap.is_zero_matrix, claim

    check()
    assert seen["proved"] > 30 and seen["refuted"] > 30 and seen["instances"] > 200, seen
