"""The steps on sums, means and derivatives: each has a use, and misuses that fail for a reason."""

import json
from pathlib import Path

import pytest

from exactframes import checker

REAL = {"shows": "conj(t) = t"}


def check(statement, steps):
    claim = {"statement": statement, "sizes": [], "mode": "words", "steps": steps}
    return checker.check({"format": checker.FORMAT, "version": 2, "claims": [claim]})


def each(*steps, cites=(), **fields):
    return {"each": "w", "steps": list(steps), "from": list(cites), **fields}


# A statement and its steps. Then for each misuse, why it is rejected and what to replace in both.
USES = {
    "forms": (
        "complex matrix A, B: n x n\nassume tr(A*B) = 1\nclaim: sum(k = 1..n, (A*B)[k, k]) = 1",
        [{"by": "$1", "forms": [["sum(k = 1..n, (A*B)[k, k])", "tr(A*B)"]]}],
        {
            "a wrong form": ("not its form", "tr(A*B)", "tr(A*B^T)"),
            "a shorter range": ("not its form", "1..n", "2..n"),
            "a form that rests on a fact": ("not its form", '"tr(A*B)"', '"1"'),
            "another shape": ("differ in shape", '"tr(A*B)"', '"A*B"'),
            "no pair": ("a pair", ', "tr(A*B)"', ""),
            "the form of another sum": ("do not agree", "k]) = 1", "1]) = 1"),
        },
    ),
    "indices": (
        "complex matrix A, B: n x n\nclaim: sum(k = 1..n, A[:, k]*B[k, :]) = A*B",
        [{"indices": True}],
        {
            "the other order": ("sides differ", "= A*B", "= B*A"),
            "a conjugate": ("sides differ", "B[k, :]", "B[:, k]'", "= A*B", "= A*B^T"),
            "a shorter range": ("sides differ", "1..n", "1..n - 1"),
            "a shifted index": ("sides differ", "B[k,", "B[k + 1,"),
            "no equation": ("only equations", "= A*B", "!= A*B"),
        },
    ),
    "a count": (
        "size n, m\nclaim: sum(k = 1..n, 1) = n",
        [{"indices": True}],
        {"that may be negative": ("sides differ", "1..n, 1) = n", "m..n, 1) = n - m + 1")},
    ),
    "each term": (
        "integer a, b\nreal x[1..N]\nassume b >= a\nclaim: sum(k = a..b, x[k]^2 + 1) > 0",
        [each({"plus": "x[w]^2 + 1"}, cites=[1])],
        {
            "an empty sum": ("may have no terms", "b >= a", "b >= a - 1"),
            "no bound cited": ("may have no terms", "[1]", "[]"),
            "a term that may be zero": ("shows >=, not >", " + 1", ""),
            "one term for all": ("do not agree", "x[w]", "x[a]"),
            "an old name": ("cannot be declared", '"w"', '"a"'),
            "a product": ("no sum or mean", "sum(", "prod("),
            "another right side": ("no sum or mean", "> 0", "> 1"),
            "a disequality": ("not shown term by term", "> 0", "!= 0"),
        },
    ),
    "each term of what may be empty": (
        "size n, m\nclaim: sum(k = m..n, k^2 + 1) >= 0",
        [each({"plus": "w^2 + 1"})],
        {"a strict sign": ("may have no terms", ">=", ">")},
    ),
    "each factor": (
        "size m\ncomplex x[1..N]\nclaim: prod(k = 1..N, exp(x[k])) = exp(sum(j = 1..N, x[j]))",
        [each({})],
        {
            "another range": ("ranges differ", "j = 1..N", "j = 1..m"),
            "a product for a sum": ("ranges differ", "sum(", "prod("),
            "no exponential": ("ranges differ", "exp(sum(j = 1..N, x[j]))", "sum(j = 1..N, x[j])"),
            "another factor": ("do not agree", "exp(x[k])", "exp(x[1])"),
            "a bound": ("no sum or mean", ") = exp", ") >= exp"),
        },
    ),
    "a triangle": (
        "matrix A: n x n\nclaim: sum(j = 1..n, sum(k = 1..j, A[j, k])) = "
        "sum(k = 1..n, sum(j = k..n, A[j, k]))",
        [{"indices": True}],
        {
            "without the diagonal": ("sides differ", "j = k..n", "j = k + 1..n"),
            "the other triangle": ("sides differ", "k..n, A[j, k]", "k..n, A[k, j]"),
            "a row short": ("sides differ", "k = 1..n", "k = 1..n - 1"),
        },
    ),
    "a turned power": (
        "complex matrix A: n x n\ninteger k\nclaim: (A^k)' = (A')^k",
        [{}],
        {
            "only transposed": ("do not agree", "(A')^k", "(A^T)^k"),
            "of a scalar": ("do not agree", "matrix A: n x n", "A", "integer", "real"),
        },
    ),
    "the mean of a member": (
        "random real x[1..N]\nclaim: E(x[1] - E(x[1])) = 0",
        [{"indices": True}],
        {"as if it were fixed": ("sides differ", "E(x[1] - E(x[1]))", "x[1] - E(x[1])")},
    ),
    "each outcome": (
        "random real z\nassume z >= 0\nclaim: E(z) >= 0",
        [each({"plus": "$1"})],
        {
            "a strict sign": ("shows >=, not >", "E(z) >=", "E(z) >"),
            "another sign": ("do not agree", "E(z)", "E(-z)"),
        },
    ),
    "a supposition under a mean": (
        "real z\nclaim: z >= 0 => E(z) >= 0",
        [{"steps": [
            {"shows": "z >= 0", "from": [1]},
            each({"from": [2]}, shows="E(z) >= 0"),
            {"from": [3]},
        ]}],
        {"about one outcome": ("step 2: step 1: that does not follow", "real z", "random real z")},
    ),
    "a gap under a mean": (
        "random real z\nassume z = 0\nclaim: z = 0",
        [{"by": "$1", "forms": [["E(0)", "0"], ["cov(0, z)", "0"]]}],
        {
            "of a mean": ("not of a fact", "claim: z", "claim: E(z)", "$1", "E($1)"),
            "of a covariance": ("not of a fact", "claim: z", "claim: cov(z)", "$1", "cov($1, z)"),
        },
    ),
    "a supposed gap for each outcome": (
        "real z\nclaim: z = 0 => E(z) = 0",
        [{"steps": [
            {"shows": "z = 0", "from": [1]},
            each({"by": "$2"}, shows="E(z) = 0"),
            {"from": [3]},
        ]}],
        {"about one outcome": ("step 2: step 1: .* do not agree", "real z", "random real z")},
    ),
    "an instance under a mean": (
        "random real z\nreal t\nassume forall(real s, E(s*z) = 0)\nclaim: E(t*z) = 0",
        [REAL, {"at": "t", "from": [1, 2]}],
        {"at a random value": ("captured by a mean", "real t", "random real t")},
    ),
    "induction": (
        "real f(t)\nreal b\nassume integer(b)\nassume f(0) = 0\nassume b >= 0\n"
        "assume forall(real s, f(s + 1) = f(s))\nclaim: f(b) = 0",
        [{"induction": "w", "of": "f(w) = 0", "with": ["0", "b"], "from": [1, 2, 3], "steps": [
            {"shows": "conj(w) = w"},
            {"shows": "f(w + 1) = f(w)", "at": "w", "from": [4, 6]},
            {"shows": "f(w) = 0", "from": [5]},
            {"by": "$7 + $8"},
        ]}],
        {
            "no base case": ("does not start", "assume f(0)", "assume f(1)"),
            "no bound": ("does not arrive", "b >= 0", "b >= -1"),
            "an end that is not whole": ("does not arrive", "integer(b)", "integer(2*b)"),
            "a wrong step": ("do not agree", "1) = f(s)", "1) = f(s) + 1", "= f(w)", "= f(w) + 1"),
            "the next case taken as known": ("not follow", '"shows": "f(w) ', '"shows": "f(w+1) '),
            "another last case": ("not the last case", "f(b)", "f(b - 1/2)"),
            "an old name": ("cannot be declared", '"induction": "w"', '"induction": "b"'),
            "a random end": ("cannot be random", "real b", "random real b"),
            "one end": ("a first and a last", '"0", "b"', '"b"'),
        },
    ),
    "order": (
        "real f(t)\nreal t\nassume forall(real s, f(s) = s^2)\nclaim: diff(f(t), t) = 2*t",
        [REAL, {"at": "t", "order": 1, "from": [1, 2]}],
        {
            "a pointwise fact": ("no equation for all", "forall(real s, f(s) = s^2)", "f(t) = t^2"),
            "a fact on some values": ("no equation for all", "real s", "integer s"),
            "an inequality": ("no equation for all", "= s^2", ">= s^2"),
            "a complex variable": ("by a real name", "real s, f(s)", "complex s, f(t)"),
            "a corner": ("may not exist", "s^2", "abs(s)"),
            "a root": ("may not exist", "s^2", "sqrt(s^2)"),
            "a jump": ("no formula", "s^2", "rank(s)"),
            "another order": ("does not follow", '"order": 1', '"order": 2'),
            "a wrong derivative": ("does not follow", "2*t", "t"),
        },
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", USES)
def test_a_use_is_accepted(name):
    assert check(*USES[name][:2])


@pytest.mark.parametrize(("name", "misuse"), [(x, y) for x in USES for y in USES[x][2]])
def test_a_misuse_is_rejected(name, misuse):
    reason, *change = USES[name][2][misuse]
    text = json.dumps(USES[name][:2])
    for old, new in zip(change[::2], change[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    with pytest.raises(checker.Rejected, match=reason):
        check(*json.loads(text))


def unreal(place):
    """Steps to conj(w - i) = w - i, from the fact at this place that w is in a range from i."""
    hermitian = {"rule": "semidefinite", "with": ["w - i"], "from": [place + 1]}
    return [{"shows": "w - i >= 0", "from": [place]}, {"shows": "(w - i)' = w - i", **hermitian}]


FROM_I = {
    "1 = 0": [
        each(*unreal(1), {"by": "$3/(2*i)"}, shows="sum(k = i..i, 1) = 0"),
        {"by": "$1", "forms": [["sum(k = i..i, 1)", "1"]]},
    ],
    "i + 1 = i": [
        {"shows": "i = i"},
        {"shows": "integer(i + 1 - i)"},
        {"shows": "i + 1 >= i", "plus": "1"},
        {
            "induction": "w",
            "of": "w = i",
            "with": ["i", "i + 1"],
            "from": [1, 2, 3],
            "steps": [*unreal(4), {"by": "(w + 1 - i)*$6/(2*i)"}],
        },
    ],
}


@pytest.mark.parametrize("falsehood", FROM_I)
def test_a_range_that_is_not_real_proves_no_falsehood(falsehood):
    with pytest.raises(checker.Rejected):
        check(f"claim: {falsehood}", FROM_I[falsehood])


@pytest.mark.parametrize("inside", ["sum(k = 1..2, 1/a)", "E(1/a)", "a^(-n)"])
def test_an_inverse_by_a_rule_lends_nothing_to_its_parts(inside):
    steps = [
        {"shows": f"det(exp({inside})) != 0"},
        {"rule": "det-nonzero", "with": [f"exp({inside})"], "from": [1], "shows": "1 = 1"},
        {},
    ]
    with pytest.raises(checker.Rejected):
        check("size n\nreal a\nclaim: a != 0", steps)


def test_an_index_is_a_scalar():
    with pytest.raises(checker.Rejected, match="an index is a scalar"):
        check("matrix A: 2 x 2\nclaim: A[I(2), 1] = A[1, 1]", [{}])


FORGERIES = json.loads(Path(__file__).with_name("calculus_forgeries.json").read_bytes())


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_rejected(name):
    with pytest.raises(checker.Rejected):
        checker.check({"format": checker.FORMAT, "version": 2, "claims": [FORGERIES[name]]})


@pytest.mark.parametrize("power", ["norm(t)^(k - k + 2)", "a^(t - t + k - k + 2)"])
def test_a_variable_that_cancels_in_an_exponent_is_refused(power):
    statement = f"real t, a\nsize n\nclaim: sum(k = 2..n, diff({power}, t)) = 0"
    with pytest.raises(checker.Rejected, match="cancels in an exponent"):
        check(statement, [{}])


def test_a_power_whose_variable_cancels_is_constant():
    assert check("real t, a\nclaim: diff(a^(t - t + 2), t) = 0", [{}])
