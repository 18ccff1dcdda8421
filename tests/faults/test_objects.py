"""SymPy, NumPy and SciPy objects mean what their users take them to mean, or are refused."""

import copy
import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from scipy import sparse
from sympy.matrices.expressions.special import GenericIdentity, GenericZeroMatrix
from sympy.polys.matrices import DomainMatrix

import exactframes as ef
from exactframes.frames import Frame

n = sp.Symbol("n")
A, B = sp.MatrixSymbol("A", n, n), sp.MatrixSymbol("B", n, n)
C = sp.MatrixSymbol("C", 2, 2)
t, x, y = sp.Symbol("t", real=True), sp.Symbol("x"), sp.Symbol("y")
neg, nonpos = sp.Symbol("x", negative=True), sp.Symbol("y", nonpositive=True)
c, z = sp.Symbol("c", nonzero=True), sp.Symbol("z", imaginary=True)
i, j, k = sp.symbols("i j k", integer=True)
even, odd, prime = sp.Symbol("e", even=True), sp.Symbol("o", odd=True), sp.Symbol("p", prime=True)
E, S = sp.MatrixSymbol("E", even, even), sp.MatrixSymbol("S", odd, odd)
a, f, Q = sp.IndexedBase("a"), sp.Function("f"), sp.Q
two = sp.Idx("two", 2)


def eq(left, right):
    return sp.Eq(left, right, evaluate=False)


def ne(left, right):
    return sp.Ne(left, right, evaluate=False)


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (neg + 1 / neg <= -2, []),
        (eq(sp.sqrt(nonpos**2 - 2 * nonpos + 1), 1 - nonpos), []),
        (eq(A, B), [(c * A, c * B)]),
        (eq(sp.Adjoint(z * A), -z * sp.Adjoint(A)), []),
        (k**2 >= k, []),
        (odd**2 - odd >= 0, []),
        (eq(a[(i + 1) ** 2], a[i**2 + 2 * i + 1]), []),
        (eq(sp.IndexedBase("b", shape=(3,))[-1], sp.IndexedBase("b", shape=(3,))[2]), []),
        (sp.Le(sp.Idx("r", 5) ** 2, 16, evaluate=False), []),
        (eq(A[0, 0], A[0, 0]), []),
        (eq(x**y, x**y), []),
        (eq(C[-1, -1], C[1, 1]), []),
        (eq(A * A.T, sp.Identity(n)), [Q.orthogonal(A)]),
        (Q.symmetric(A * B * A), [Q.symmetric(A) & Q.symmetric(B)]),
        (sp.Trace(B.T * B) >= 0, [Q.real_elements(A)]),
        (Q.positive(t**2 + x**2 + 1) & Q.nonzero(t**2 + 1), []),
        ((a[k] + a[sp.Mod(k, 3)]) ** 2 >= 4 * a[k] * a[sp.Mod(k, 3)], []),
        (x * y > 0, [Q.negative(x), Q.negative(y)]),
        (f(t) ** 2 + 1 > 2 * f(t) - 1, []),
    ],
    ids=str,
)
def test_proved(claim, given):
    assert ef.prove(claim, given=given).proved


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (eq(sp.Determinant(-E), sp.Determinant(E)), []),
        (eq(sp.Determinant(S), 0), [(S.T, -S)]),
        (eq(a[i], a[j]), [sp.Eq(i, j)]),
        (eq(a[i, j], a[0, j]), [sp.Eq(i, 0)]),
        (eq(a[a[i]], a[a[j]]), [sp.Eq(i, j)]),
        (eq(f(x), f(y)), [sp.Eq(x, y)]),
        (eq(f(sp.sin(t) ** 2 + sp.cos(t) ** 2), f(1)), []),
        (eq((f(two) - f(0)) * (f(two) - f(1)), 0), []),
        (sp.IndexedBase("b", shape=(3,))[k] ** 2 * (2 - k) >= 0, []),
        (f(1 / x) ** 2 + x**2 > 0, []),
        (ne(prime**2, 16), []),
        (ne(sp.Symbol("q", rational=True) ** 2, 2), []),
        (ne(even + odd, 2), []),
    ],
    ids=str,
)
def test_true_but_perhaps_out_of_reach(claim, given):
    result = ef.prove(claim, given=given, timeout=1)
    assert not result.refuted and "contradictory" not in result.details


@pytest.mark.parametrize(
    "claim",
    [
        neg < -1,
        eq(z**2, -1),
        k**2 > k,
        eq(even * odd, 0),
        prime < 3,
        eq(sp.Symbol("w", irrational=True), 1),
        eq(sp.Symbol("w", real=False) ** 2, -1),
        eq(a[i], a[j]),
        eq(sp.Function("im")(t), 0),
        eq(sp.Function("sec")(t) * sp.cos(t), 1),
        eq(sp.Symbol("pi", real=True), sp.Symbol("i", positive=True) + sp.pi),
        eq(sp.Symbol(r"\lambda_{1}"), sp.Dummy("x") + x),
        eq(sp.conjugate(x), x),
        ne(sp.cos(t), -1),
        eq(A * B + n * A, B * A + n * A),
        eq(sp.Trace(sp.MatrixSymbol("u", 1, 1)), 0),
        eq(sp.Determinant(-S), sp.Determinant(S)),
    ],
    ids=str,
)
def test_a_counterexample_goes_into_subs_and_meets_the_assumptions(claim):
    found = ef.prove(claim).counterexample
    for put in (lambda side: side.subs(found), lambda side: side.xreplace(found)):
        left, right = (put(side).doit() for side in claim.args)
        assert not left.free_symbols and not right.free_symbols
        assert type(claim)(left, right) == sp.false
    for symbol in claim.atoms(sp.Symbol):
        for fact, value in symbol.assumptions0.items() if symbol in found else ():
            assert getattr(found[symbol], f"is_{fact}") == value


def test_a_counterexample_still_maps_names_to_texts():
    result = ef.prove(t**2 > 0)
    found = result.counterexample
    assert found == {"t": "0"} and list(found.items()) == [("t", "0")]
    assert json.dumps(found) == json.dumps(result.to_json()["counterexample"]) == '{"t": "0"}'
    for twin in (copy.deepcopy(result), pickle.loads(pickle.dumps(result))):
        assert twin.counterexample == found and twin.counterexample[t] == 0


@pytest.mark.parametrize(
    "claim", [Q.nonnegative(sp.sqrt(t)), Q.positive(1 + sp.I * t), Q.positive(z), Q.nonzero(sp.I)]
)
def test_a_sign_says_that_it_is_real(claim):
    assert ef.prove(claim).refuted


def test_a_size_that_could_be_zero_is_a_condition():
    m = sp.Symbol("m", integer=True, nonnegative=True)
    assert ef.prove(sp.Trace(sp.Identity(m + 1)) >= 2).conditions == ("m is at least 1",)
    M = sp.MatrixSymbol("M", m + 1, m + 1)
    assert "contradictory" not in ef.prove(M.T, M, given=[sp.Eq(m, 0)], timeout=2).details


def test_each_spelling_of_a_member_is_substituted():
    b = sp.IndexedBase("b", shape=(3,))
    found = ef.prove(b[-1] + b[2], 0).counterexample.copy()
    assert (b[-1] + b[2]).subs(found) == 2 * found[b[2]] != 0


def test_a_frame_keeps_its_reading():
    frame = Frame([[sp.Abs(x) ** 2, 0], [0, 1]], symbols="complex")
    assert frame.analyse([1, 0])[0] == x * sp.conjugate(x)
    with sp.assuming(Q.positive(x)):
        narrow = Frame([[x, 0], [0, 1]])
    assert narrow == Frame([[x, 0], [0, 1]])
    for hold in (list, sp.Matrix, np.array):
        assert Frame([[1, 0], [0, 1], [1, 1]]).analyse(hold([0.1, 0.2]))[2] == sp.Rational(3, 10)


@pytest.mark.parametrize(
    "matrix",
    [C.as_explicit(), [[sp.Trace(A), 0], [0, 1]], sp.Inverse(sp.ones(2).as_immutable())],
    ids=range(3),
)
def test_check_refuses_what_has_no_entries(matrix):
    with pytest.raises(ef.InputError):
        ef.check(matrix)


def test_assuming():
    with sp.assuming(sp.Idx("r") > 2):
        assert ef.prove(sp.Idx("r") >= 1).proved
    with sp.assuming(Q.real(x + y)):
        assert ef.check([[x, y], [-y, x]]).proved
    assert ef.prove(A.T * A, sp.Identity(n)).refuted
    with sp.assuming(Q.orthogonal(A), Q.prime(C[0, 0])):
        result = ef.prove(A.T * A, sp.Identity(n))
        assert result.proved and "Q.orthogonal(A)" in result.notes[0]
        assert "Not used" in ef.prove(C.T * C, (C.T * C).T).notes[0]
        with pytest.raises(ef.InputError, match=r"prime.*sympy.assuming"):
            ef.prove(C, C.T)
    with sp.assuming(x > y, Q.positive(y)):
        assert ef.prove(x > 0).proved
    with sp.assuming(Q.even(x), ~Q.zero(x)):
        assert ef.prove(x**2 > 4).counterexample[x] in (2, -2)
    with sp.assuming(Q.zero(x)):
        assert not ef.check([[1, x], [x, 1]]).refuted


def test_check_respects_assumptions():
    result = ef.check(sp.Matrix([[1, z], [z, 1]]))
    assert result.proved and sp.expand(result.scale) == 1 - z**2
    for symbol in (neg, even, prime, z, sp.Symbol("w", noninteger=True)):
        value = ef.check([[1, symbol], [0, 1]]).counterexample[symbol]
        assert all(getattr(value, f"is_{fact}") == x for fact, x in symbol.assumptions0.items())
    assert not ef.check([[1, sp.sqrt(neg**2 - 2 * neg + 1) + neg - 1], [0, 1]]).refuted
    assert not ef.check([[1, 0], [0, 2 * k - 1]], "frame").refuted
    assert not ef.check([[1, 0], [0, c]], "frame").refuted
    assert not ef.check([[a[(i + 1) ** 2], 0], [0, a[i**2 + 2 * i + 1]]]).refuted
    assert ef.check([[z, 0], [0, z]], "orthogonal-design").proved
    assert pickle.loads(pickle.dumps(Frame([[1, z], [z, 1]]))).is_tight


class cos(sp.Function):
    pass


@pytest.mark.parametrize(
    ("value", "named"),
    [
        (cos(t), "cos"),
        (sp.atan(t), "atan"),
        (sp.oo, "Infinity"),
        (sp.Abs(C, evaluate=False), "Abs"),
        (sp.Symbol("w", infinite=True), "infinite"),
        (sp.Symbol("w", polar=True), "polar"),
        (sp.Symbol("w", commutative=False), "commute"),
        (A.applyfunc(sp.sin), "ElementwiseApplyFunction"),
        (GenericIdentity(), "GenericIdentity"),
        (GenericZeroMatrix(), "GenericZeroMatrix"),
        (sp.Determinant(sp.BlockDiagMatrix()), "empty"),
        (sp.Array([5, 5])[k], "IndexedBase"),
        (sp.IndexedBase(C)[0, 0], "IndexedBase"),
        (f(sp.atan(t)), "atan"),
        (sp.Idx("r", 3) + sp.Idx("r", 4), "ranges"),
        (np.ma.masked, "masked"),
        (DomainMatrix([[sp.GF(5)(1)]], (1, 1), sp.GF(5)), "GF"),
        (A[sp.floor(t), 0], "floor"),
        (A[i / 2, j], "index"),
        (np.zeros((2, 2, 2)), "has 3"),
        ([[[1, 2]], [[3, 4]]], "list"),
        (np.ma.masked_equal([[1, 0]], 0), "masked"),
        (np.array([1], "timedelta64[ns]"), "timedelta"),
        (np.ndarray, "type"),
        ({1: 2}, "dict"),
        (float("nan"), "finite"),
        (sp.Float(2) ** 10**9, "limit"),
    ],
    ids=range(27),
)
def test_what_is_not_understood_is_named(value, named):
    with pytest.raises(ef.InputError, match=named):
        ef.prove(value, value)


JUNK = [None, "x", b"x", -1, 1.5, True, [], [[]], {}, object(), np.ndarray, np.array(1), A, x, a]


@pytest.mark.parametrize("junk", JUNK, ids=range(len(JUNK)))
def test_no_raw_exception_escapes(junk):
    matrix = [[1, 0], [0, 1]]
    calls = [lambda: ef.prove(junk), lambda: ef.prove(1, junk), lambda: ef.prove(1, 1, [junk])]
    calls += [lambda: ef.check(junk), lambda: ef.check([[junk]]), lambda: ef.check_file(junk)]
    calls += [lambda: ef.prove_text(junk), lambda: ef.prove_text("1 = 1", timeout=junk)]
    calls += [lambda: ef.all_of(junk), lambda: ef.all_of([junk]), lambda: ef.Ledger(junk)]
    for option in ("given", "name", "symbols", "timeout"):
        calls.append(lambda option=option: ef.prove(1, 1, **{option: junk}))
    for option in ("property", "gram", "symbols", "lets", "format", "timeout", "certificate"):
        calls.append(lambda option=option: ef.check(matrix, **{option: junk}))
        calls.append(lambda option=option: ef.check_file(__file__, **{option: junk}))
    refused = 0
    for call in calls:
        try:
            call()
        except ef.InputError:
            refused += 1
    assert refused >= 5


def test_an_expression_that_is_too_deep():
    deep = t
    for _ in range(3000):
        deep = sp.UnevaluatedExpr(deep)
    with pytest.raises(ef.LimitError):
        ef.prove(deep, 1)


@pytest.mark.parametrize(
    ("number", "meant"),
    [
        (0.1, Fraction(1, 10)),
        (1e23, 10**23),
        (2.0**60, 2**60),
        (3 * 2.0**-24, Fraction(3, 2**24)),
        (0.123456789012345, Fraction(123456789012345, 10**15)),
        (np.float32(0.1), Fraction(13421773, 2**27)),
        (np.array(0.25), Fraction(1, 4)),
        (sp.Float("1e400"), 10**400),
        (sp.Float("0.1", 5), Fraction(1, 10)),
        (sp.Float("-0.1", 50), Fraction(-1, 10)),
        (Decimal("0.1"), Fraction(1, 10)),
        (0.1 + 0.5j, sp.Rational(1, 10) + sp.I / 2),
    ],
    ids=range(12),
)
def test_what_a_float_means(number, meant):
    assert ef.prove(number, meant).proved
    assert ef.prove(number, meant * 2).refuted


def test_rounding_alone_refutes_nothing():
    for left, right in [(t * (1 / 3), t / 3), (0.1 + 0.2, 0.3), (np.sqrt(2), sp.sqrt(2))]:
        result = ef.prove(left, right)
        assert result.verdict == "undecided" and "Rational(1, 3)" in result.notes[-1]
    assert ef.prove(3 * t - 1, 0, given=[(t, 1 / 3)]).verdict == "undecided"
    nearly = sp.Determinant(sp.ImmutableMatrix([[1 / 3, 1], [1, 3]]))
    for claim in (eq(nearly, 0), ne(nearly, 0), eq(sp.sin(np.pi * k), 0)):
        assert ef.prove(claim).verdict == "undecided"
    assert ef.prove(nearly, 1).refuted and ef.prove(np.pi * t, 3 * t).refuted
    assert ef.prove(t**2 + np.pi > 3 * t).proved


def test_a_matrix_of_decimals_is_read_by_itself_before_any_arithmetic():
    turn = sp.ImmutableMatrix([[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]])
    rounded = sp.ImmutableMatrix([[1, 1], [1, -1]]) * 2**-0.5
    assert ef.check(sp.MatPow(turn, 3), "unitary").proved
    assert ef.check(sp.KroneckerProduct(turn, rounded), "orthogonal").proved


CONTAINERS = [np.array, np.ndarray.tolist, list, sparse.csr_array, sparse.dia_matrix, sp.Matrix]
CONTAINERS += [lambda array: array.astype(object), sp.Array]


@pytest.mark.parametrize(
    ("array", "verdict"),
    [
        (np.array([[2, 3, 6], [3, -6, 2], [6, 2, -3]]) * 2.0**-24, "proved"),
        (np.array([[2, 3, 6], [3, -6, 2], [6, 2, -3]]) / 10, "proved"),
        (np.array([[1, 2, 2], [2, 1, -2], [2, -2, 1]]) * (1 / 3), "proved"),
        (np.array([[2, 3, 6], [3, -6, 2], [6, 2, -3]]) / 7 + 1e-9, "refuted"),
        (np.float32([[0.6, 0.8], [-0.8, 0.6]]), "proved"),
    ],
)
def test_floats_get_one_verdict_in_any_container(array, verdict, tmp_path):
    np.save(tmp_path / "saved.npy", array)
    results = [ef.check(hold(array)) for hold in CONTAINERS] + [ef.check(tmp_path / "saved.npy")]
    assert {(r.verdict, r.scale) for r in results} == {(verdict, results[0].scale)}
    assert all(ef.prove(hold(array), array).proved for hold in CONTAINERS)


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.dia_array, sparse.dok_array])
def test_a_sparse_matrix_keeps_its_shape(kind):
    wide, tall = kind(np.arange(6).reshape(2, 3)), kind(np.arange(6).reshape(3, 2))
    with pytest.raises(ef.InputError, match="2 x 3 with 3 x 2"):
        ef.prove(wide, tall)
    assert ef.prove(wide, sp.Matrix(2, 3, range(6))).proved


def test_threads_give_the_verdicts_of_one():
    texts = [
        f"real x{k}; claim: sqrt({k} + x{k}^2)*cos(pi/{k}) {op} cos(pi/{k})*sqrt(x{k}^2 + {k})"
        for k in range(3, 15)
        for op in ("=", "!=")
    ]
    texts += ["matrix A, B: n x n; claim: norm(A*B - B*A) <= 2*norm(A)*norm(B)"] * 8
    with ThreadPoolExecutor(16) as pool:
        together = list(pool.map(lambda text: ef.prove_text(text, timeout=2)[0].verdict, texts))
    assert together == ["proved", "refuted"] * 12 + ["proved"] * 8


def test_a_zero_of_order_one_among_blocks_keeps_its_size():
    zero, one = sp.ZeroMatrix(1, 1), sp.ImmutableMatrix
    row, column = sp.BlockMatrix([[zero, one([[1, 2]])]]), sp.BlockMatrix([[one([3, 4])], [zero]])
    assert (row * column).as_explicit() == one([[4]])
    assert ef.prove(row * column, 4).proved
    assert ef.prove(row * column, 0).refuted
    tall = sp.BlockMatrix([[zero], [sp.MatrixSymbol("u", n, 1)]])
    assert ef.prove(tall, tall).proved


def test_a_conjunction_is_about_the_values_at_which_all_of_it_exists():
    assert ef.prove(sp.And(x**2 > 0, 1 / x**2 > 0)).proved
    assert not ef.prove(sp.And(x >= 0, sp.sqrt(x) >= 0)).refuted
    assert ef.prove(sp.And(x > 0, 1 / x**2 > 0)).counterexample[x] < 0


@pytest.mark.parametrize("places", [(-1, -2), (sp.oo, sp.oo + 1)])
def test_an_endless_sequence_has_no_last_member(places):
    endless = sp.IndexedBase("a", shape=(sp.oo,))
    with pytest.raises(ef.InputError, match="no finite place"):
        ef.prove(*(endless[place] for place in places))
