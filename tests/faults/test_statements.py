"""SymPy's predicates, connectives and logarithm keep the meaning that SymPy gives them."""

from itertools import product

import numpy as np
import pytest
import sympy as sp
from sympy.logic.boolalg import Xnor

import exactframes as ef
from exactframes.frames import Frame

Q = sp.Q
m, n = sp.symbols("m n", integer=True, positive=True)
A, B = (sp.MatrixSymbol(name, n, n) for name in "AB")
F, T, C = sp.MatrixSymbol("F", m, n), sp.MatrixSymbol("T", 3, 2), sp.MatrixSymbol("C", 2, 2)
x, y = sp.symbols("x y", real=True)
p, q = sp.symbols("p q", positive=True)
z, w, k = sp.Symbol("z", complex=True), sp.Symbol("w"), sp.Symbol("k", integer=True)
M, pd = sp.ImmutableMatrix, Q.positive_definite


def eq(left, right):
    return sp.Eq(left, right, evaluate=False)


def log(value):
    return sp.log(value, evaluate=False)


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (pd(A * A.T), [Q.invertible(A)]),
        (pd(A + B), [pd(A) & pd(B)]),
        (Q.invertible(A), [pd(A)]),
        (Q.symmetric(A), [pd(A)]),
        (pd(M([[2, 1], [1, 2]])), []),
        (~pd(M([[1, 2], [2, 1]])), []),
        (Q.ge(F.T * F, 0), []),
        (Q.gt(A + B, A), [pd(B)]),
        (Q.upper_triangular(A * B), [Q.upper_triangular(A), Q.upper_triangular(B)]),
        (Q.lower_triangular(A.T), [Q.upper_triangular(A)]),
        (Q.upper_triangular(M([[1, 2], [0, 1]])), []),
        (Q.triangular(A), [Q.diagonal(A)]),
        (Q.triangular(A), [Q.unit_triangular(A)]),
        (Q.unit_triangular(M([[1, 0], [5, 1]])), []),
        (Q.integer_elements(M([[1, 0], [5, 1]])), []),
        (Q.fullrank(M([[1, 0], [0, 1], [1, 1]])), []),
        (Q.fullrank(F.T), [Q.fullrank(F)]),
        (Q.invertible(A), [Q.fullrank(A)]),
        (pd(T.T * T), [Q.fullrank(T)]),
        (Q.antihermitian(A - A.adjoint()), []),
        (sp.Equivalent(Q.singular(A), ~Q.invertible(A.T)), []),
        (sp.Implies(Q.orthogonal(A), Q.invertible(A)), []),
        (sp.Xor(Q.singular(A), Q.invertible(A)), []),
        (x**2 >= 1, [(x >= 1) | (x <= -1)]),
        (sp.Max(x, y) + sp.Min(x, y) - x - y >= 0, []),
        (sp.Ge(sp.Max(x, y, p), p, evaluate=False), []),
        (~Q.positive(sp.I), []),
        (~Q.nonzero(sp.I), []),
        (eq(log(p * q), log(p) + log(q)), []),
        (eq(log(x * y), log(x) + log(y)), [x > 0, Q.positive(y)]),
        (sp.log(x) <= x - 1, []),
        (eq(sp.log(p, 2, evaluate=False) * log(2), log(p)), []),
    ],
    ids=str,
)
def test_proved(claim, given):
    assert ef.prove(claim, given=given, timeout=60).proved


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (pd(A * A.T), []),
        (pd(A), [Q.orthogonal(A)]),
        (Q.symmetric(A * B), [pd(A), pd(B)]),
        (Q.ge(A, B) | Q.lt(A, B), []),
        (Q.lt(A, B), [~Q.ge(A, B)]),
        (Q.triangular(A + B), [Q.triangular(A), Q.triangular(B)]),
        (Q.unit_triangular(A), [Q.diagonal(A)]),
        (Q.lower_triangular(M([[1, 2], [0, 1]])), []),
        (pd(F.T * F), [Q.fullrank(F)]),
        (Q.fullrank(T), []),
        (Q.positive(1 + sp.I * x) & (1 / x**2 > 0), []),
        (Q.positive(z**2 + 1), []),
        (Q.symmetric(A.T * A.adjoint().T), [Q.complex_elements(A)]),
        (Q.positive(z) | Q.nonpositive(z), []),
        (Q.nonzero(z) | Q.zero(z), []),
        (Q.nonpositive(z + 1), [~Q.positive(z + 1)]),
        (Q.nonnegative(sp.sqrt(x)) | Q.negative(sp.sqrt(x)), []),
        (eq(w, 1), [Q.imaginary(w) | sp.Eq(w, 1)]),
        (Q.real(w) | sp.Eq(w, 1), []),
        (Q.even(k + 1), []),
        (eq(log(x * y), log(x) + log(y)), []),
        (eq(log(x**2), 2 * log(x)), []),
        (eq(log(p + q), log(p) + log(q)), []),
        (eq(sp.Max(x, y), x), []),
    ],
    ids=str,
)
def test_refuted(claim, given):
    result = ef.prove(claim, given=given, timeout=60)
    assert result.refuted
    assert not claim.subs(result.counterexample).free_symbols


def test_a_counterexample_goes_into_subs():
    found = ef.prove(pd(A - B), given=[pd(A), pd(B)]).counterexample
    assert A.subs(found).is_positive_definite and B.subs(found).is_positive_definite
    assert not (A - B).subs(found).doit().is_positive_definite
    for claim in (sp.Eq(sp.log(x**2), 2 * sp.log(x)), sp.Implies(x > y, sp.Max(x, y) > 1)):
        assert claim.subs(ef.prove(claim).counterexample) == sp.false


@pytest.mark.parametrize(
    "connective", [sp.And, sp.Or, sp.Xor, Xnor, sp.Nand, sp.Nor, sp.Equivalent, sp.ITE]
)
def test_truth_tables(connective):
    for row in product((False, True), repeat=3):
        atoms = [Q.positive(place if truth else -place) for place, truth in enumerate(row, 1)]
        result = ef.prove(connective(*atoms))
        assert result.verdict == ("proved" if connective(*row) else "refuted")


@pytest.mark.parametrize(
    "name",
    [
        "positive",
        "negative",
        "nonnegative",
        "nonpositive",
        "nonzero",
        "zero",
        "real",
        "imaginary",
        "integer",
        "noninteger",
        "even",
        "odd",
        "extended_positive",
        "extended_nonzero",
        "extended_real",
        "complex",
        "finite",
    ],
)
def test_a_predicate_of_a_number_agrees_with_sympy(name):
    for value in map(sp.sympify, (0, 2, -3, "1/2", "I", "1 + I", "sqrt(2)")):
        result = ef.prove(~getattr(Q, name)(value))
        assert result.verdict == ("refuted" if getattr(value, f"is_{name}") else "proved"), value


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (eq(log(z**2), 2 * log(z)), []),
        (Q.real(log(z)), []),
        (Q.positive(log(x) ** 2 + 1), []),
        (x > 0, [eq(log(x), z)]),
        (x > 0, [log(x) ** 2 < 0]),
        (x > 0, [y * log(x) >= 0]),
        (x > 0, [log(x) - log(y) > 0]),
        (sp.Implies(sp.Eq(sp.log(x), z), x > 0), []),
    ],
    ids=str,
)
def test_a_logarithm_does_not_make_its_argument_positive(claim, given):
    result = ef.prove(claim, given=given, timeout=1.5)
    assert not result.proved and "contradictory" not in result.details


def test_a_second_meaning_gets_a_note():
    result = ef.prove(pd(M([[2, 1], [0, 2]])))
    assert result.refuted and "is_positive_definite" in " ".join(result.notes)
    result = ef.prove(Q.unitary(C), given=[Q.orthogonal(C)], timeout=1)
    assert not result.proved and "need not then be unitary" in " ".join(result.notes)
    assert "Loewner" in " ".join(ef.prove(Q.ge(A * A.T, 0)).notes)


@pytest.mark.parametrize(
    ("claim", "named"),
    [
        (Q.positive(A), "positive_definite"),
        (~Q.nonnegative(A), "positive_definite"),
        (sp.Ge(A, B, evaluate=False), "Q.ge"),
        (Q.ge(F, 0), "square"),
        (pd(F), "not square"),
        (Q.integer_elements(A), "sizes"),
        (Q.unit_triangular(F), "sizes"),
        (Q.prime(k + 1) | (k > 0), "prime"),
        (w | (x > 0), "Symbol"),
        (eq(sp.log(A), 0), "scalar"),
        (Q.symmetric(A, B), "1 argument"),
    ],
    ids=str,
)
def test_refused(claim, named):
    with pytest.raises(ef.InputError, match=named):
        ef.prove(claim)


@pytest.mark.parametrize("name", ["not", "or", "and", "log", "max", "pd", "re"])
def test_a_symbol_hides_no_word_that_is_needed(name):
    s = sp.Symbol(name, real=True)
    claim = ~Q.positive(-s) | (pd(M([[s, 0], [0, 1]])) & Q.positive(sp.Max(s, sp.log(2)) + z))
    assert ef.prove(claim).counterexample[s] < 0
    assert list(ef.prove(s > 0).counterexample) == [name]


def test_a_counterexample_to_one_part_is_a_value_at_which_the_others_exist():
    assert not ef.prove(sp.Ne(x, 0) & ((1 / x > 0) | (1 / x < 1))).refuted


def test_assuming():
    with sp.assuming(pd(A), (x > 1) | (x < -1)):
        assert ef.prove(Q.invertible(A)).proved and ef.prove(x**2 > 1).proved
        assert abs(ef.prove(x > 0).counterexample[x]) > 1


def test_check_and_frame_take_no_more_than_before():
    for entry, read in product((sp.log(p), sp.Max(x, y), sp.Min(x, 1)), (ef.check, Frame)):
        with pytest.raises(ef.InputError, match=type(entry).__name__):
            read([[entry, 0], [0, 1]])
    for fact in ((x > 1) | (x < -1), pd(M([[x, 0], [0, 1]])), Q.ge(M([[x, 0], [0, 1]]), 0)):
        with sp.assuming(fact), pytest.raises(ef.InputError, match="assuming"):
            ef.check([[1, x], [0, 1]])


_COLUMN = np.array([[1 / 3], [np.sqrt(2)], [np.pi]])
_GRAM = _COLUMN @ _COLUMN.T
_NEARLY = M([[1, 1 / 3], [1 / 3, np.nextafter(1 / 9, 1)]])


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (pd(M(_GRAM + np.eye(3))), "proved"),
        (pd(M(_GRAM - np.eye(3))), "refuted"),
        (pd(M(np.triu(_GRAM))), "refuted"),
        (pd(M(_GRAM)), "undecided"),
        (~pd(M(_GRAM)), "undecided|proved"),
        (pd(_NEARLY), "undecided"),
        (~pd(_NEARLY), "undecided"),
        (Q.gt(_NEARLY, 0), "undecided"),
        (pd(_NEARLY + x**2 * sp.eye(2)), "undecided"),
        (pd(M(np.diag([1 / 3, 1e-17 / 3]))), "undecided"),
        (~Q.ge(M(_GRAM), 0), "undecided"),
        (Q.fullrank(M(_GRAM[:, :2])), "undecided"),
        (~Q.fullrank(M(_GRAM[:, :2])), "undecided"),
        (Q.fullrank(M((_GRAM + np.eye(3))[:, :2])), "proved"),
        (Q.diagonal(M(_GRAM)), "refuted"),
        (Q.diagonal(M([[1, 0.1 + 0.2 - 0.3 + 1e-17 / 3], [0, 1 / 3]])), "undecided"),
        (Q.integer(sp.Float(np.sqrt(2) ** 2)), "undecided"),
        (Q.integer(sp.Float(np.sqrt(2))), "refuted"),
        (Q.invertible(_NEARLY) | Q.negative(1), "undecided"),
        (sp.Implies(x > 1 / 3, x > 0), "proved"),
        (sp.Implies(x < -1, x > 1 / 3), "refuted"),
    ],
    ids=range(21),
)
def test_rounded_floats(claim, verdict):
    assert ef.prove(claim, timeout=2 if "undecided" in verdict else 60).verdict in verdict.split(
        "|"
    )
