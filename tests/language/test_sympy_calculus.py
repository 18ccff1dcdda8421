"""The claims text that SymPy's sums, derivatives, entries and means become."""

import pytest
import sympy as sp
from sympy import stats
from sympy.stats.rv import RandomMatrixSymbol, RandomSymbol
from sympy.tensor.array.array_derivatives import ArrayDerivative

import exactframes as ef
from exactframes.language.objects import statements

m, n = sp.symbols("m n", integer=True, positive=True)
i, j, k = sp.symbols("i j k", integer=True, nonnegative=True)
p, q = sp.symbols("p q", integer=True)
s, t = sp.symbols("s t", real=True)
A, B = (sp.MatrixSymbol(name, n, n) for name in "AB")
F, T, x = sp.MatrixSymbol("F", m, n), sp.MatrixSymbol("T", 4, 4), sp.MatrixSymbol("x", n, 1)
a, w = sp.IndexedBase("a"), sp.IndexedBase("w", shape=(n,), positive=True)
f, g = sp.Function("f"), sp.Function("g", positive=True)
X, z = RandomSymbol("X"), RandomMatrixSymbol("z", n, 1)
D, Sum = sp.Derivative, sp.Sum


def read(value, given=()):
    def relations(bridge):
        goals = statements.goals(bridge, (value, value))
        return goals[0], [r for fact in given for r in statements.assumed(bridge, fact)]

    reading = statements.read(relations, None, proves=True)
    return reading.bridge.premises.claim("c", *reading.value), reading.bridge


TEXTS = [
    (D(t**2 * s, t, 2, s), "diff(diff(diff(s*t^2, t), t), s)"),
    (D(sp.Trace(A), A), "grad(tr(A), A)"),
    (ArrayDerivative(sp.Trace(A), A), "grad(tr(A), A)"),
    (D(x.T * x, x, 2), "hessian(x^T*x, x)"),
    (D(sp.Trace(A), A[i, j]), "diff(tr(A), A[i_ + 1, j + 1])"),
    (D(s * t, sp.ImmutableMatrix([s, t])), "[diff(s*t, s); diff(s*t, t)]"),
    (f(s) + D(f(t), t), "diff(f(t), t) + f(s)"),
    (D(f(s), t), "diff(f_s, t)"),
    (f(s) + a[k], "ak + f_s"),
    (D(a[k] ** 2, a[j]), "diff(a[k + 1]^2, a[j + 1])"),
    (Sum(k, (k, 1, n)), "sum(k = 1..n, k)"),
    (Sum(k, (k, 3, 2)), "sum(k = 3..2, k)"),
    (Sum(k, (k, 5, 2)), "-sum(k = 3..4, k)"),
    (Sum(k, (k, 0, p)), "sum(k = 0..p, k) - sum(k = p + 1..-1, k)"),
    (sp.Product(k, (k, 1, p)), "prod(k = 1..p, k)*inv(prod(k = p + 1..0, k))"),
    (Sum(j, (j, k, n), (k, 1, n)), "sum(k = 1..n, sum(j = k..n, j))"),
    (k + Sum(k, (k, 0, k)), "k + sum(k_ = 0..k, k_)"),
    (Sum(k * Sum(k, (k, 0, k)), (k, 1, n)), "sum(k = 1..n, k*sum(k_ = 0..k, k_))"),
    (Sum(k * A[k, k], (k, 0, n - 1)), "sum(k = 1..n, (k - 1)*A[k, k])"),
    (Sum(A**k, (k, 0, j)), "sum(k = 0..j, A^k)"),
    (a[0] + Sum(a[k], (k, 0, n - 1)), "a[1] + sum(k = 1..n, a[k])"),
    (Sum(a[k], (k, 1, n)), "sum(k = 1..n, a[k])"),
    (Sum(a[k - 1], (k, 0, n)), "sum(k = 1..n + 1, a[k])"),
    (a[p] + Sum(a[k], (k, 1, n)), "a[p + M] + sum(k = 1..n, a[k + M])"),
    (Sum(a[k, j], (k, 0, n - 1)), "sum(k = 1..n, a[k, j + 1])"),
    (Sum(f(k), (k, 1, n)), "sum(k = 1..n, f(k))"),
    (A[-1, 2], "A[n, 3]"),
    (sp.KroneckerDelta(i, j), "I(N)[i_ + 1, j + 1]"),
    (sp.Identity(n)[i, j], "I(n)[i_ + 1, j + 1]"),
    (T[1:3, 3], "[T[2, 4]; T[3, 4]]"),
    (T[::2, 0], "[T[1, 1]; T[3, 1]]"),
    (F[j, :], "F[j + 1, :]"),
    (F[:, -1], "F[:, n]"),
    (A[1 : m + 1, :m], "matrix(j = 1..m, k = 1..m, A[j + 1, k])"),
    (sp.HadamardProduct(A, B), "A .* B"),
    (sp.HadamardPower(A, 2), "A .* A"),
    (sp.HadamardPower(A, -1), "matrix(j = 1..n, k = 1..n, A[j, k]^(-1))"),
    (sp.DiagMatrix(x), "diag(x)"),
    (sp.DiagMatrix(x.T), "diag((x^T)^T)"),
    (sp.DiagonalOf(A), "diag(A)"),
    (sp.DiagonalMatrix(A), "diag(diag(A))"),
    (sp.OneMatrix(m, n), "ones(m, n)"),
    (sp.FunctionMatrix(m, n, sp.Lambda((j, k), j)), "matrix(j = 1..m, k = 1..n, j - 1)"),
    (sp.exp(t * A), "expm(t*A)"),
    (stats.Expectation(X**2), "E(X^2)"),
    (stats.Variance(A * z), "cov(A*z)"),
    (stats.Covariance(z, A * z), "cov(z, A*z)"),
    (stats.Expectation(X) * sp.Symbol("E"), "E_*E(X)"),
    (stats.Variance(sp.I * X), "cov(i*X, conj(i*X))"),
]


@pytest.mark.parametrize(("value", "text"), TEXTS, ids=range(len(TEXTS)))
def test_an_object_becomes_its_text(value, text):
    claim, _ = read(value)
    assert claim.show(claim.goal.left) == text


REFUSED = [
    (Sum(t**k, (k, 0, sp.oo)), "finite"),
    (Sum(k, (k, 0, n / 2)), "n/2"),
    (Sum(A[k - 1, 0], (k, 0, n - 1)), "out of range"),
    (Sum(A[k, 0], (k, 0, n)), "out of range"),
    (Sum(sp.Trace(sp.MatrixSymbol("S", k, k)), (k, 1, n)), "changes with k"),
    (Sum(a[k, k, k], (k, 1, n)), "two indices"),
    (Sum(D(k**2, k), (k, 1, n)), "whole number"),
    (D(n**2, n), "whole number"),
    (D(sp.conjugate(sp.Symbol("c")), sp.Symbol("c")), "complex"),
    (D(A * x, x), "layout"),
    (D(sp.Trace(A), A, 2), "layout"),
    (D(sp.Trace(A), A) * D(sp.Determinant(A), A), "order"),
    (D(f(t), (t, n)), "order n"),
    (D(f(t) ** 2, f(t)), r"by f\(t\)"),
    (D(f(s, t), t), "one real argument"),
    (D(f(sp.I * t), t), "must be real"),
    (sp.Subs(t**2, t, s), "Subs"),
    (T[:3:2, 0], "step"),
    (sp.HadamardPower(A, sp.S.Half), "1/2"),
    (sp.HadamardPower(2, A), "exponent"),
    (sp.DiagMatrix(F), "row or a column"),
    (sp.DiagonalOf(x), "not square"),
    (stats.Expectation(X, X > 0), "condition"),
    (stats.Expectation(f(X)), "not random"),
    (stats.Variance(z.T), "row"),
    (stats.Probability(X > 0), "Probability"),
    (D(stats.Expectation(stats.Normal("Y", t, 1)), t), "changes"),
]


@pytest.mark.parametrize(("value", "named"), REFUSED, ids=range(len(REFUSED)))
def test_what_has_no_one_meaning_is_named(value, named):
    with pytest.raises(ef.InputError, match=named):
        read(value)


def test_signs_are_assumed_of_every_member_and_value():
    text = read(Sum(w[k], (k, 0, n - 1)) + D(g(t), t))[0].text
    assert "w[_k] > 0)" in text
    assert "forall(real _t, g(_t) > 0)" in text


def test_a_fact_about_one_member_stays_with_it():
    text = read(Sum(a[k], (k, 1, n)), [sp.Q.positive(a[1])])[0].text
    assert "assume a[1] > 0" in text
    assert "forall" not in text


def test_an_end_that_may_not_be_whole_is_a_condition():
    assert list(read(Sum(k, (k, 1, t)))[1].conditions) == ["t is a whole number"]
    assert not read(Sum(k, (k, 1, t)), [sp.Q.integer(t)])[1].conditions


def test_only_prove_reads_them():
    with pytest.raises(ef.InputError, match="Sum"):
        ef.check(sp.Matrix([[Sum(k, (k, 1, 2))]]), "orthogonal")
