"""What a claim with connectives and quantifiers takes for granted is told, and nothing else is."""

import pytest
import sympy as sp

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


@pytest.mark.parametrize(
    ("text", "is_true"),
    [
        ("real x; assume forall(k = 1..2, k/x > 0); claim x > 0", True),
        ("size n; claim exists(k = 1..2, k/(n - 1) > 0)", True),
        ("forall(j = 0..2, exists(k = 1..2, k/j > 0))", True),
        ("complex z; claim exists(k = 1..2, max(k, z) >= k)", True),
        ("exists(real x, x = 0 and forall(k = 1..2, k/x = 5))", False),
        ("exists(real x, x = -1 and forall(real y, max(y, sqrt(x)) = 5))", False),
        ("exists(complex z, z = i and forall(real y, max(y, z) = 5))", False),
    ],
)
def test_a_condition_belongs_to_the_variables_in_it(text, is_true):
    (result,) = ef.prove_text(text, timeout=1)
    assert result.verdict != ("refuted" if is_true else "proved")


@pytest.mark.parametrize(
    "text", ["forall(k = 1...3, k = 7)", "exists(k = 1/2..3, k = 2)", "exists(k = 1...2*5, k = 7)"]
)
def test_a_range_has_whole_ends(text):
    with pytest.raises(ef.InputError, match="whole ends and two dots"):
        ef.prove_text(text)


@pytest.mark.parametrize(
    ("text", "is_empty"),
    [
        ("matrix A: n x n; claim forall(pd skew X: n x n, A = X)", True),
        ("forall(k = 3..1, k = 7)", True),
        ("matrix A: n x n; claim pd(A) and skew(A) => A = 7*I", True),
        ("matrix A: n x n; claim psd(A) and skew(A) => A = 0", False),
        ("size n; claim forall(psd X: n x n, sqrtm(X)^2 = X)", False),
    ],
)
def test_a_premise_that_nothing_meets_gets_a_note(text, is_empty):
    result = settled(text)
    assert result.proved and any("No instance" in note for note in result.notes) == is_empty


@pytest.mark.parametrize(
    "text",
    [
        "kron(a, b) = kron(b, a)",
        "kron(A, x) = kron(x, A)",
        "rank([x, y]) <= 1",
        "let M = [x, y]; rank(M) <= 1",
        "let d = x - y; A*d = 0 => x = y or A = 0",
        "fro(x + y) = fro(x) + fro(y) or fro(x - y) = fro(x) + fro(y)",
        "norm(x/2 + y/2)*norm(x/2 - y/2) = abs(norm(x/2)^2 - norm(y/2)^2)",
    ],
)
def test_what_a_function_of_matrices_takes_is_a_column(text):
    assert settled(text).refuted


@pytest.mark.parametrize(
    "text",
    [
        "det(a + b) = det(a) + det(b)",
        "symmetric(a)",
        "tr(a*b*c) = tr(b*a*c)",
        "rank([a*x, b*y]) <= 1",
        "rank(([a*x, b*y])) <= 1",
        "rank([a*x, b*y]') <= 1",
        "let s = a*b; let r = b*a; tr(s*c) = tr(r*c)",
        "let s = a; let t = s; symmetric(t)",
        "let M = [a*x, b*y]; rank(M) <= 1",
        "det([x, y]'*[x, y]) = 0",
        "let w = z; im(w) = 0",
        "let B = A; conj(B) = B",
        "im(i*z) = z",
        "eigenvalue(t, A) => im(t) = 0",
    ],
)
def test_a_name_that_real_scalars_would_make_trivial_must_be_declared(text):
    with pytest.raises(ef.InputError, match="is not declared, and under"):
        ef.prove_text(text)


def test_lets_that_are_too_long_to_write_out_need_declarations():
    lets = "let s0 = a; " + "".join(f"let s{k + 1} = s{k} + s{k}; " for k in range(30))
    with pytest.raises(ef.InputError, match="too long to choose shapes for; declare"):
        ef.prove_text(lets + "s30 = 2*s29")
    assert settled(f"real a; {lets} claim: s3 = 8*a").proved


def test_a_rounded_assumption_proves_nothing_strict():
    r = sp.Symbol("r", real=True)
    assert ef.prove(sp.Ne(3 * r, 1), given=[sp.Eq(r, 1 / 3)]).verdict == "undecided"
    assert ef.prove(3 * r < 1, given=[r <= 1 / 3]).verdict == "undecided"
    assert ef.prove(sp.Q.ne(r + 1 / 3, r + sp.Rational(1, 3))).verdict == "undecided"


def test_a_computed_verdict_outlives_the_search_for_a_certificate():
    (result,) = ef.prove_text("rho([0, 1, 0; 0, 0, 1; 1, 1, 0]) > 1", timeout=1.5)
    assert result.proved


@pytest.mark.parametrize(
    ("right", "verdict"), [("2*x[k]", "proved"), ("2*sum(j = 1..n, x[j])", "refuted")]
)
def test_a_sum_does_not_capture_the_place_of_a_derivative(right, verdict):
    head = "matrix x: n x 1; let f = sum(k = 1..n, x[k]^2)"
    assert settled(f"{head}; claim: forall(k = 1..n, diff(f, x[k]) = {right})").verdict == verdict


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        ("matrix x: n x 1; claim: grad(norm(x), x) = x/norm(x)", ("norm(x) is not zero",)),
        ("matrix x: n x 1; claim: grad(norm(x)^2, x) = 2*x", ()),
        ("matrix x: n x 1; claim: sum(k = 1..n, x[k]^2) = x'*x", ()),
        ("matrix x: n x 1; integer j; claim: x[j]^2 >= 0", ("x[j] is in range",)),
        ("real w[1..N]; claim: sum(k = 1..N, w[k]/w[k]) = N", ("w[k] is not zero for each k",)),
        ("exists(real t, diff(abs(t), t) = 1)", ("norm(t) is not zero (other t are left out)",)),
    ],
)
def test_what_indices_sums_and_derivatives_need_is_listed(text, conditions):
    result = settled(text)
    assert result.proved and result.conditions == conditions
