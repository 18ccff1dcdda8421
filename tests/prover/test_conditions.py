"""What a claim with connectives and quantifiers takes for granted is told, and nothing else is."""

import pytest

import exactframes as ef


def settled(text):
    (result,) = ef.prove_text(text)
    return result


@pytest.mark.parametrize(
    "text",
    [
        "forall(complex t, t^2 = -1 => t > 0)",
        "forall(complex t, eigenvalue(t, [0, -1; 1, 0]) => t > 0)",
        "skew matrix A: n x n; claim: forall(complex t, eigenvalue(t, A) => t >= 0)",
        "size n; claim: forall(complex x: n x 1, i*x'*x >= 0)",
        "exists(complex t, t^2 = -1 and t <= 5)",
    ],
)
def test_a_bound_on_a_variable_says_that_it_is_real(text):
    assert settled(text).refuted


def test_a_real_form_makes_a_matrix_hermitian():
    text = "complex matrix A: n x n; claim: forall(complex x: n x 1, x'*A*x >= 0) => psd(A)"
    assert settled(text).proved


def test_a_condition_holds_though_its_range_is_empty():
    result = settled("size n; claim: n != 1 or exists(k = 2..n, k/(n - 1) < 0)")
    assert result.proved and result.conditions == ("n - 1 is not zero",)


@pytest.mark.parametrize(
    ("text", "condition"),
    [
        ("forall(A: 2 x 2, inv(A)*A = I)", "A is invertible (other A are left out)"),
        ("forall(real x, exp(log(x)) = x)", "x is positive (other x are left out)"),
        ("forall(complex a, min(a, 1) <= 1)", "a is real (other a are left out)"),
    ],
)
def test_the_values_that_are_left_out_are_listed(text, condition):
    result = settled(text)
    assert result.proved and result.conditions == (condition,)


def test_a_goal_that_is_a_condition_gets_a_note():
    granted = settled("matrix A: n x n; claim: invertible(A) and inv(A)*A = I")
    assumed = settled("matrix A: n x n; claim: invertible(A) => inv(A)*A = I")
    assert "invertible(A) is taken for granted" in granted.notes[0]
    assert assumed.proved and not assumed.notes
