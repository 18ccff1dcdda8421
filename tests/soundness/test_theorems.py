"""The rules added since version 1, and every lemma, hold as the checker reads them."""

from contextlib import suppress
from functools import cache
from itertools import product

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from mpmath import mp

from exactframes.checker.guards import Guard, Rejected
from exactframes.checker.nodes import TRUTH
from exactframes.checker.replay import check_steps, lemmas
from exactframes.checker.rules import DEFINITIONS, RULES
from exactframes.checker.syntax import Parser
from tests.prover import oracle
from tests.soundness import numerical
from tests.soundness.families import FAMILIES, WITNESSES, Draw

# The rules of version 1 are tried by the search, in tests/checker/test_rules.py.
THEOREMS = dict(list(RULES.items())[list(RULES).index("antisymmetry") :])
THEOREMS |= {name: lemma["says"] for name, lemma in lemmas().items()}
RANGE_SPLIT = THEOREMS.pop("range-split")  # it has names that the checker supplies


@cache
def read(says, shapes):
    """The parts after the parameters, at these shapes."""
    parser, (parameters, *parts) = Parser(Guard()), says.split("|")
    values = [
        parser.node("symbol", data=(name, "complex"), shape=tuple((((), k),) for k in shape))
        for name, shape in shapes
    ]
    names = parser.bind(parameters, values)
    return [
        parser.read(text, lambda: parser.several(parser.anything, ";"), names)
        if text.strip()
        else []
        for text in parts
    ]


def instance(says, family, seed):
    draw, known = Draw(seed), {}
    chosen = family(draw) if family else {}
    for parameter in says.split("|")[0].split(","):
        name, rows, _, columns = parameter.replace(":", "").split()
        shape = draw.sizes[rows], draw.sizes[columns]
        known[name] = numerical.matrix(chosen[name] if name in chosen else draw.any(*shape))
        assert known[name].shape == shape
    return known, read(says, tuple((name, x.shape) for name, x in known.items()))


def holds(name, says, seed):
    known, (premises, conclusions) = instance(says, FAMILIES.get(name), seed)
    assert all(numerical.is_true(x, known) for x in premises), "the family misses a premise"
    return all(numerical.is_true(x, known, WITNESSES.get(name)) for x in conclusions)


@pytest.mark.parametrize("name", THEOREMS)
@settings(phases=[Phase.generate])
@given(seed=st.integers(0, 2**32))
def test_a_theorem_holds(name, seed):
    assert holds(name, THEOREMS[name], seed)


FALSIFIED = [
    ("trichotomy", "a >= 0", "a > 0"),
    ("discreteness", "a >= 1", "a > 1"),
    ("logarithm", "<= a - 1", "< a - 1"),
    ("log-exp", "log(exp(a)) = a", "log(exp(a)) = norm(a)"),
    ("adjugate", "adj(B)*adj(A)", "adj(A)*adj(B)"),
    ("adjugate-scale", "c^(n - 1)", "c^n"),
    ("null-vector", "conj(A) = A => ", ""),
    ("null-vector", "x'*x", "x^T*x"),
    ("semidefinite", "det(A) != 0 => ", ""),
    ("semidefinite", "hermitian", "symmetric"),
    ("psd-root", "psd(sqrtm", "pd(sqrtm"),
    ("rayleigh", "A >= eigmin", "A > eigmin"),
    ("spectral-radius", "<= rho", "< rho"),
    ("spectral-radius", "complex t", "real t"),
    ("spectral-norm", "eigmax(A*A')", "eigmin(A*A')"),
    ("normal-norm", "rho(A)", "norm(tr(A))"),
    ("polar", "A'*A", "A*A'"),
    ("minkowski", ">=", "="),
    ("am-gm", "<=", "<"),
    ("log-det", "- n", "- n - 1"),
    ("fischer", "<=", ">="),
    ("spectral-theorem", " and symmetric(A)", ""),
    ("schur-form", "upper", "diagonal"),
    ("qr", "conj(A) = A => ", ""),
    ("svd", "V')", "V^T)"),
    ("upper-sum", "conj(A)", "A'"),
    ("upper-inverse", "upper(inv", "lower(inv"),
    ("diagonal", "symmetric", "hermitian"),
    ("rank-product", "<= rank(B)", "= rank(B)"),
    ("rank-sum", "A'*B = zeros(n, n) and A*B' = zeros(m, m) => ", ""),
    ("rank-frobenius", "<=", "="),
    ("rank-projector", "tr(A)", "tr(A'*A)"),
    ("rank-nullity", "A*x !=", "A*x ="),
    ("rank-augmented", "B - A*pinv(A)*B", "B"),
    ("common-eigenvector", "B*x = s*x", "B*x = t*x"),
    ("range-basis", "conj(A) = A => ", ""),
    ("stability", "A'*P*A < P => abs(s) < 1", "A'*P*A < P => re(s) < 0"),
    ("quadratic", "psd([M", "pd([M"),
    ("lyapunov", "A'*P + P*A", "A*P + P*A'"),
    ("stein", "conj(A) = A and conj(Q) = Q => ", ""),
    ("null-form", "pd(A) => ", ""),
    ("psd-kron", "pd(A) and pd(B)", "pd(A) or pd(B)"),
    ("norm-bound", "A'*A < t", "A'*A <= t"),
    ("rank-triangular", ">= rank(A)", "= rank(A)"),
    ("guttman", "D - C", "D + 0*C"),
    ("power-sum", "A^(j + k)", "A^(j*k)"),
    ("unit", "integer(j) and ", ""),
    ("unit", "1 <= j", "0 <= j"),
    ("unit", "j <= n", "j <= n + 1"),
    ("unit", "j != k => ", ""),
    ("unit", " and j = k", ""),
    ("real-power", "c*log(a)", "conj(c)*log(a)"),
    ("vieta", "v[_j]^k", "v[_j]"),
    ("vieta", "det(A) =", "det(-A) ="),
    ("am-gm", "<= prod", ">= prod"),
    ("upper-entries", "_j > _k", "_j >= _k"),
    ("upper-entries", "_j > _k", "_j > _k + 1"),
    ("diagonal-entries", "diagonal(A) => ", ""),
    ("diagonal-entries", "diagonal(diag(diag(A)))", "hermitian(diag(diag(A)))"),
    ("det-diagonal", "prod", "sum"),
    ("vec", "B^T", "B'"),
    ("vec", "tr(X^T", "tr(X'"),
    ("schur-product", "pd(A) and pd(B)", "pd(A) or pd(B)"),
    ("expm-sum", "expm(A)*", "expm(A) + "),
    ("expm-intertwined", "expm(B)", "expm(B')"),
    ("expm-scalar", "exp(tr(A))", "exp(det(A))"),
    ("expm-cubic", "A^2/2", "A^2"),
    ("expm-cubic", "1 - cos", "1 + cos"),
    ("psd-minor", "<=", "<"),
    ("psd-minor", "c*c' <=", "c*c <="),
]


@pytest.mark.parametrize(("name", "old", "new"), FALSIFIED)
def test_a_falsified_theorem_is_caught(name, old, new):
    assert old in THEOREMS[name]
    assert not all(holds(name, THEOREMS[name].replace(old, new), seed) for seed in range(200))


def cut_in_two(op, monkeypatch):
    """The checker's parser, and the names that it supplies to a citation of `range-split`."""
    bound, bind = [], Parser.bind

    def watched(parser, parameters, values):
        bound.append((parser, bind(parser, parameters, values)))
        return bound[-1][1]

    monkeypatch.setattr(Parser, "bind", watched)
    statement = "complex matrix A, B: 2 x 2\nreal u, v, w\nclaim: u = u"
    given = [f"{op}(k = u..v, A + k*B)", "w"]
    step = {"shows": "u = u", "rule": "range-split", "with": given, "from": []}
    with suppress(Rejected):  # for want of premises, which come after the names
        check_steps({"statement": statement, "sizes": [], "mode": "words", "steps": [step]})
    return next((parser, names) for parser, names in bound if "S" in names)


def splits(says, parser, names, seed):
    """Whether it holds, at each choice of the ends and the cut that meets the premises."""
    premises, (conclusion,) = (
        parser.read(text, lambda: parser.several(parser.statement, ";"), names)
        for text in says.split("|")[1:]
    )
    draw = Draw(seed)
    matrices = {name: draw.dense(2, 2) for name in "AB"}
    for ends in product((-1, 0.5, 1), (-1, 0, 1.5, 2), (-2, -1, 0, 0.5, 1, 2)):
        known = matrices | dict(zip("uvw", map(numerical.matrix, ends), strict=True))
        if all(numerical.is_true(x, known) for x in premises):
            yield numerical.is_true(conclusion, known)


@pytest.mark.parametrize("op", ["sum", "prod"])
def test_a_range_splits_and_needs_each_premise(op, monkeypatch):
    supplied = cut_in_two(op, monkeypatch)
    for seed in range(3):
        assert set(splits(RANGE_SPLIT, *supplied, seed)) == {True}
    for old, new in [("integer(c - a); ", ""), ("a - 1", "a - 2"), ("b >= c", "b >= c - 1")]:
        assert old in RANGE_SPLIT
        assert not all(splits(RANGE_SPLIT.replace(old, new), *supplied, 0)), old


@pytest.mark.parametrize("name", DEFINITIONS)
def test_a_definition_means_what_the_oracle_takes_it_to(name):
    def family(x):
        a, u = x.any(x.n, x.n), x.pick(1, -1, x.unit or 1) * x.diagonal(x.n) ** 0
        special = x.pick(a, a + a.T, a - a.conj().T, x.psd(x.n), x.diagonal(x.n), u)
        x.sizes["m"] = x.n
        return {"A": special, **({"a": x.real(), "b": x.real()} if name in ("min", "max") else {})}

    for seed in range(30):
        known, ([defined],) = instance(DEFINITIONS[name], family, seed)
        with mp.workdps(oracle.DIGITS):
            args = [mp.matrix(x.tolist()) for x in known.values()]
            expected = (oracle.PREDICATES | oracle.OPERATIONS)[name](*args)
        if defined.shape == TRUTH:
            assert numerical.is_true(defined, known) == expected
        else:
            assert numerical.value(defined, known).item() == pytest.approx(complex(expected))
