import pytest
import sympy as sp

import exactframes as ef
from exactframes.testing import assert_proved, assert_refuted

n, m = sp.symbols("n m", integer=True, positive=True)
A, B = sp.MatrixSymbol("A", n, n), sp.MatrixSymbol("B", n, n)


def one(text, **options):
    (result,) = ef.prove_text(text, **options)
    return result


def test_matrix_symbols_are_about_every_size():
    result = ef.prove((A + B) ** 2, A**2 + 2 * A * B + B**2, given=[sp.Eq(A * B, B * A)])
    assert (result.verdict, result.scope, result.basis) == ("proved", "every size", "certificate")
    assert set(ef.prove(A * B, B * A).counterexample) == {"A", "B"}


def test_sympys_own_kronecker_mistake_is_refuted():
    x, y = sp.MatrixSymbol("X", m, m), sp.MatrixSymbol("Y", m, m)
    kron = sp.KroneckerProduct
    assert ef.prove(kron(A, x) + kron(B, y), kron(A + B, x + y)).refuted


def test_blocks_traces_and_determinants():
    zero = sp.ZeroMatrix(n, n)
    triangular = sp.Determinant(sp.BlockMatrix([[A, B], [zero, B]]))
    assert ef.prove(triangular, sp.Determinant(A) * sp.Determinant(B)).proved
    assert ef.prove(sp.Trace(A * B + sp.Identity(n)), sp.Trace(B * A) + n).proved


def test_explicit_matrices_and_inequalities():
    theta = ef.hadamard_array(4)
    assert ef.prove(theta.T * theta, sum(x**2 for x in theta.row(0)) * sp.eye(4)).proved
    x, p = sp.Symbol("x"), sp.Symbol("p", positive=True)
    assert ef.prove(x**2 + p > 2 * x, given=[p > 1]).proved
    assert ef.prove(x**2 + p > 2 * x).refuted


def test_a_conjugate_makes_plain_symbols_complex():
    assert ef.prove(sp.Adjoint(A), A.T).refuted
    assert ef.prove(sp.Adjoint(A), A.T, symbols="real").notes == ("Taken as real: A.",)
    assert ef.prove(A, 0, given=[(A.T * A, 0)]).proved
    assert ef.prove(A, 0, given=[(A.T * A, 0)], symbols="complex").refuted


def test_a_result_is_no_bool():
    with pytest.raises(TypeError, match="not a bool"):
        bool(one("1 = 1"))


def test_conditions_name_each_inverse():
    result = one("matrix A: n x n; real c; let S = A + I; claim: S*inv(S)/c = I/c")
    assert result.conditions == ("S is invertible", "c is not zero")


def test_the_first_failure_at_size_three_is_found_there():
    result = one("matrix A, B, C: n x n; let K = A*B - B*A; claim: K^2*C = C*K^2")
    assert result.details["sizes"] == {"n": 3}
    entries = {x for rows in result.counterexample.values() for row in rows for x in row}
    assert entries <= {"0", "1", "-1"}


@pytest.mark.parametrize(
    "text",
    [
        "real x; assume x > 1; assume x < 0; claim: x = 5",
        "real x; assume x^2 + 1 = 0; claim: x = x",
        "matrix A: n x n; assume A = I; assume A = 0; claim: A = 2*A",
        "matrix A, B: n x n; assume A*B - B*A = I; claim: A = A",
        "matrix A: n x n; assume A'*A = -I; claim: A = A",
        "matrix A: n x n; assume A^2 = 0; claim: A*inv(A) = I",
        "matrix A: n x n; claim: inv(A - A) = inv(A - A)",
        "matrix Q: 1 x 2; assume Q'*Q = I; claim: Q = Q",
        "assume 1 = 2; claim: 0 = 0",
        "claim: 1/0 = 1/0",
        "claim: 1/(sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)) = 1",
        "claim: i >= i",
    ],
)
def test_a_claim_with_no_instance_is_no_success(text):
    result = one(text)
    assert result.verdict == "undecided"
    assert "no instance" in result.message
    assert result.details == {"contradictory": True}


def test_undecided_says_what_was_tried():
    true_but_deep = "matrix A: n x n; assume A^3 = 0; claim: tr(A) = 0"
    result = one(true_but_deep, timeout=0.5)
    assert result.verdict == "undecided"
    assert "exact instances" in result.message and "Gröbner" in result.message
    assert one(true_but_deep, timeout=0).verdict == "undecided"


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("real i; claim: i^2 = -1", "refuted"),
        ("real pi; claim: sin(pi) = 0", "refuted"),
        ("matrix I, A: n x n; claim: I*A = A", "refuted"),
        ("matrix I: n x n; claim: I*inv(I)*I = I", "proved"),
        ("0.1 + 0.2 = 0.3", "proved"),
        ("0.7071 = 1/sqrt(2)", "refuted"),
        ("2^3^2 = 512", "proved"),
        ("-2^2 = -4", "proved"),
        ("matrix A: 2x3; claim: (A^T)^H = A", "proved"),
        ("matrix A: n x n; claim: A^-1^T = (A^T)^-1", "proved"),
        ("matrix A: n x n; claim: tr(A - A + I) = n", "proved"),
        ("matrix A: n x n; claim: tr(A - A + I) <= 5", "refuted"),
        ("matrix A: n x n; assume n >= 7; claim: A = A'", "refuted"),
        ("matrix A: n x n; claim: A^n = A", "refuted"),
        ("matrix A, B: 1 x 1; claim: A*B = B*A", "proved"),
        ("real x; claim: x/x = 1", "proved"),
        ("real x; claim: sqrt(x)*sqrt(x) = x", "proved"),
        ("real x, y; claim: sqrt(x)*sqrt(y) = sqrt(x*y)", "refuted"),
        ("complex z; claim: z*conj(z) >= 0", "proved"),
        ("real x; claim: x^2 > 0", "refuted"),
        ("real x; claim: (x^2 - 2)^2 > 0", "refuted"),
        ("real x; claim: (x - 1234567/1000)^2 >= 1/10^12", "refuted"),
        ("real x, y; assume x^2 + y^2 = 0; claim: x = 0", "proved"),
        ("complex x, y; assume x^2 + y^2 = 0; claim: x = 0", "refuted"),
        ("real c; assume c^2 = 2; claim: c = sqrt(2)", "refuted"),
        ("10^5000 + 1 = 10^5000", "refuted"),
        ("matrix A: n x n; claim: 10^5000*A + A = (10^5000 + 1)*A", "proved"),
    ],
)
def test_the_meaning_of_the_language(text, verdict):
    assert one(text).verdict == verdict


def test_assumptions_hold_only_below():
    text = "matrix A: n x n\nclaim before: A = A'\nassume A' = A\nclaim after: A = A'"
    assert [result.verdict for result in ef.prove_text(text)] == ["refuted", "proved"]


def test_the_pytest_helpers():
    assert_proved("matrix A: n x n; claim: A'' = A")
    assert_proved(ef.check(ef.hadamard_array(2)))
    assert_refuted(A * B, B * A)
    with pytest.raises(AssertionError, match=r"(?s)refuted.*A = \[.*B = \["):
        assert_proved(A * B, B * A)
    with pytest.raises(AssertionError, match="undecided"):
        assert_refuted("real x; claim: x = 1", timeout=0)


@pytest.mark.parametrize(
    "text",
    [
        "positive x; claim -1 != x",
        "nonnegative y; claim -1 != 1/y",
        "matrix A: n x n; claim -1 != norm(A)",
        "matrix A: n x n; real x; claim cos(x - x)*exp(x - x)*A = A + sin(x - x)*I",
    ],
)
def test_a_side_that_is_below_and_an_angle_that_is_zero(text):
    assert ef.prove_text(text)[0].basis == "certificate"


def test_a_large_value_shrinks_to_a_round_one():
    (result,) = ef.prove_text("positive x; claim norm(x - 777) = 777 - x")
    assert result.counterexample == {"x": "1000"}
