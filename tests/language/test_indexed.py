"""Families, indices, sums, functions, derivatives and means, as text."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactframes.errors import InputError
from exactframes.language import indexed, tree
from exactframes.language.parser import make_claim, parse_claims, parse_expression
from exactframes.language.printing import to_text
from exactframes.language.reality import is_plainly_real
from exactframes.language.relevance import focused
from exactframes.language.sizes import SCALAR

HEAD = (
    "matrix A, B, Y(t), M[0..N - 1]: n x n; matrix F: m x n; matrix v, x[1..N]: n x 1; "
    "real s, t, q(t), w[1..N]; complex c; integer j, l; random matrix z: n x 1; random real u; "
    "let y = v; let R = rank(t*A)\n"
)
NAMES = parse_claims(f"{HEAD}claim: 1 = 1")[0].names


def claim(text):
    return parse_claims(text)[-1]


def term(text):
    return parse_expression(text, NAMES)


def remade(found):
    return make_claim("c", found.goal, found.assumptions, found.lets, found.integers)


FORMS = {
    "S": [
        "s", "t", "2", "u", "w[K]", "q(S)", "(M)[K, K]", "(V)[K]", "(V')[K]", "A[1, 1]", "tr(M)",
        "(s*S + tr(M))", "(S*S)", "(S)^(S)", "sum(@ = K..K, S)", "prod(@ = 0..K, S)", "E(S)",
        "cov(S)", "diff(S, s)", "diff(S, A[j, l])", "diff(S, v[j])", "(S .* S)",
        "(vec(M))[K]",
    ],
    "V": [
        "v", "z", "x[K]", "(M)[:, K]", "((M)[K, :])'", "diag(M)", "(M*V)", "(A*V - V .* V)",
        "grad(S, v)", "ones(n, 1)", "sum(@ = 1..N, V)", "E(V)",
    ],
    "M": [
        "A", "Y(S)", "~[j]", "diag(V)", "(M .* M)", "(M*M .* M*M)", "(-(M .* M))", "(A*M + I)",
        "matrix(@ = 1..n, @ = 1..n, S)", "prod(@ = 1..K, M)", "cov(V, V)", "jacobian(V, v)",
        "hessian(S, v)", "grad(S, B)", "expm(M)", "(M)^(K)", "((-A) .* M)", "diff(M, t)",
    ],
}  # fmt: skip


@st.composite
def terms(draw, kind, scope=(), depth=3):
    if kind == "K":
        return draw(st.sampled_from(["j", "1", "n", "2*l - 1", *scope]))
    forms = [x for x in FORMS[kind] if depth or not re.search("[SVM]", x)]
    form, fresh = draw(st.sampled_from(forms)), [f"k{depth}", f"r{depth}"]
    inner = (*scope, *fresh[: form.count("@")])

    def part(mark):
        if mark[0] == "@":
            return fresh.pop(0)
        return draw(terms(mark[0], scope if mark[0] == "K" else inner, depth - 1))

    return re.sub("[SVMK@]", part, form)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.sampled_from("SVM").flatmap(terms))
def test_what_is_printed_reads_back_as_the_same_tree(text):
    found = claim(f"{HEAD}claim: {text.replace('~', 'M')} = 0")
    node = found.goal.left
    assert term(to_text(node)) is node
    assert remade(found).goal == found.goal
    assert tree.substitute(node, {tree.PI: tree.number(3)}) is node


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("v[j]", "v[j, 1]"),
        ("(v')[j]", "(v')[1, j]"),
        ("v[1]", "v[1, 1]"),
        ("x[j][l]", "(x[j])[l, 1]"),
        ("cov(z)", "cov(z, z)"),
        ("A.*B*A", "(A .* B)*A"),
        ("A*B.*A", "(A*B) .* A"),
        ("A + B .* A^2", "A + (B .* (A^2))"),
        ("2.*A", "2*A"),
        ("A^2.*B", "A^2*B"),
        ("A^2 .*B", "(A^2) .* B"),
        ("A .* I", "A .* I(n)"),
        ("F .* 0", "F .* zeros(m, n)"),
        ("A + sum(k = 0..N, I)", "A + sum(k = 0..N, I(n))"),
        ("prod(k = 1..N, I - A)", "prod(k = 1..N, I(n) - A)"),
        ("(I - A)[j, l]", "(I(n) - A)[j, l]"),
        ("v + I[:, j]", "v + I(n)[:, j]"),
        ("vec(I)'*vec(A)", "vec(I(n))'*vec(A)"),
        ("vec(I) + [1; 2; 3; 4]", "vec(I(2)) + [1; 2; 3; 4]"),
        ("vec(F) + vec(0)", "vec(F) + vec(zeros(m*n, 1))"),
        ("v + diag(I)", "v + diag(I(n))"),
        ("A + diag(0)", "A + diag(zeros(n, 1))"),
        ("v + diag(0)", "v + diag(zeros(n, n))"),
        ("diag(v) + I", "diag(v) + I(n)"),
        ("A + E(I) + cov(z, 0)", "A + E(I(n)) + cov(z, zeros(n, 1))"),
        ("jacobian(F*v, v) + 0", "jacobian(F*v, v) + zeros(m, n)"),
        ("hessian(0, v) + I", "hessian(0, v) + I(n)"),
        ("grad(0, F) + 0", "grad(0, F) + zeros(m, n)"),
        ("diff(t*I, t) + Y(0)*M[0]", "diff(t*I(n), t) + Y(0)*M[0]"),
        ("matrix(a = 1..m, b = 1..n, 0)*I", "matrix(a = 1..m, b = 1..n, 0)*I(n)"),
    ],
)
def test_two_spellings(text, meaning):
    assert term(text) is term(meaning)


@pytest.mark.parametrize(
    ("text", "op"),
    [
        ("A[1, 1]", "entry"),
        ("[A, A][1, 1 + 1]", "entry"),
        ("A[2, 2]", "element"),
        ("A[2 - 1, 1]", "entry"),
        ("A[n, 1]", "element"),
        ("v[2]", "element"),
        ("sum(i = 1..n, v[i])", "sum"),
        ("diff(norm(t*v) + rank(A) + norm(A), t)", "diff"),
    ],
)
def test_the_node(text, op):
    assert term(text).op == op


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A[@0, 1]", "outside the range 1..n"),
        ("A[1, @n + 1]", "outside"),
        ("v[j, @2]", "outside"),
        ("F[@m + 1, :]", "outside the range 1..m"),
        ("M[@N]", "outside the range 0..N - 1"),
        ("x[@-N]", "outside"),
        ("v[@1.5]", "whole number"),
        ("v[@i]", "imaginary unit"),
        ("sum(k = 1..@2.5, k)", "whole number"),
        ("A@[j]", "one index"),
        ("A@[:, :]", "write A"),
        ("A@[1, 1, 1]", "write A"),
        ("A[1@:2, 1]", "colon stands alone"),
        ("v@[v]", "is a scalar"),
        ("x@[j, l]", "is a family"),
        ("@x", "is a family"),
        ("@x(1)", "write x"),
        ("@Y", "is a function"),
        ("@Y[1, 1]", "is a function"),
        ("@Y(s, t)", "1 argument"),
        ("A^2@[j, l]", "the exponent's"),
        ("A^-1@[j, l]", "the exponent's"),
        ("A @.* F", "one shape"),
        ("sum(@j = 1..N, j)", "already declared"),
        ("sum(@n = 1..N, 1)", "already a size"),
        ("sum(k = 1..N, sum(@k = 1..N, k))", "enclosing"),
        ("matrix(k = 1..n, @k = 1..n, k)", "enclosing"),
        ("sum(k = 1..@k, 1)", "not declared"),
        ("sum(k = 1..N, 1) + @k", "not declared"),
        ("sum(T = 1..N, s@^T)", "ambiguous"),
        ("@sum(v)", "written like"),
        ("@prod(k = 1..N, v)", "square"),
        ("tr(@k = 1..N)", "a range belongs"),
        ("matrix(a = @0..n, b = 1..n, 1)", "count from 1"),
        ("matrix(a = 1..@j, b = 1..n, 1)", "name of a size"),
        ("@grad(A, v)", "of a scalar"),
        ("@diff(s, v)", "use grad"),
        ("@jacobian(v, A)", "a column"),
        ("@cov(A)", "a column"),
        ("grad(s, @y)", "defined by let"),
        ("diff(s, @n)", "a size"),
        ("diff(s, @j)", "whole number"),
        ("diff(s, @c)", "complex"),
        ("diff(s, @u)", "random"),
        ("diff(s, @pi)", "a constant"),
        ("diff(s, @p)", "not declared"),
        ("grad(s, @x[1])", "a family"),
        ("diff(s, @q(t))", "declared real name"),
        ("grad(s, @A[1, 1])", "declared real name"),
        ("sum(k = 1..N, diff(k, @k))", "whole number"),
        ("forall(k = 1..N, diff(k, @k) = 1) and 1", "whole number"),
        ("diff(1 + @eigmax(Y(t)), t)", "eigmax has no derivative"),
        ("diff(s*@R, t)", "rank has no derivative"),
        ("grad(@norm(A), A)", "norm of a matrix"),
        ("diff(v@[t], t)", "in an index"),
        ("diff(s, v@[v[1]])", "in an index"),
        ("diff(@sum(k = 1..t, k), t)", "in a range"),
    ],
)
def test_an_error_at_its_place(text, words):
    with pytest.raises(InputError, match=words) as caught:
        parse_claims(f"{HEAD}claim: {text.replace('@', '')} = 0")
    # A sum has the place of its first sign.
    column = 8 + text.index("@") + 2 * bool(re.search(r"@\w \+", text))
    assert (caught.value.line, caught.value.column) == (2, column)


@pytest.mark.parametrize(
    ("declaration", "plain", "facts"),
    [
        ("psd upper matrix A[0..N - 1]: n x n", "matrix A[0..N - 1]: n x n",
         ["forall(_k = 0..N - 1, psd(A[_k]))", "forall(_k = 0..N - 1, upper(A[_k]))"]),
        ("positive w[1..2*N], a", "real w[1..2*N]; positive a", ["forall(_k = 1..2*N, w[_k] > 0)"]),
        ("nonnegative integer m[1..3]", "real m[1..3]",
         ["forall(_k = 1..3, m[_k] >= 0)", "forall(_k = 1..3, integer(m[_k]))"]),
        ("orthogonal matrix R(t): n x n", "matrix R(s): n x n",
         ["forall(real _t, orthogonal(R(_t)))"]),
        ("positive q(t)", "real q(t)", ["forall(real _t, q(_t) > 0)"]),
        ("pd random complex matrix S: 2x2", "random complex matrix S: 2 x 2", ["pd(S)"]),
        ("positive random u", "random positive u", []),
        ("nonnegative random integer u", "random nonnegative integer u", []),
    ],
)  # fmt: skip
def test_what_a_declaration_assumes(declaration, plain, facts):
    found = claim(f"{declaration}; claim: 1 = 1")
    spelled = claim("; ".join([plain, *(f"assume {x}" for x in facts), "claim: 1 = 1"]))
    assert (found.assumptions, found.names) == (spelled.assumptions, spelled.names)
    assert found.declared == set(range(len(facts)))
    assert not found.implied_sizes
    assert remade(found).assumptions == found.assumptions


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("real w[3..1]", "empty"),
        ("real w[-1..N]", "size less a number"),
        ("real w[1..N - M]", "size less a number"),
        ("real w[N]", "like 1..N"),
        ("real N; real w[1..N]", "name of a size"),
        ("real w[1..w]", "already a size"),
        ("size n[1..3]", "cannot be a family"),
        ("random real w(t)", "cannot be random"),
        ("pd matrix A[1..N]: m x n", "not square"),
        ("real psd(t); claim: psd(1)", "expected ="),
        ("claim: v[j] = 0", "needs the names declared"),
        ("claim: A[2, 2] = 0", "needs the names declared"),
        ("claim: E(X*Y) = E(X)*E(Y)", "what is random"),
        ("claim: diff(inv(A), t) = diff(A, t)", "does not contain t"),
        ("claim: sum(k = 1..n, k) = n", "ends a range"),
    ],
)
def test_a_text_that_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        parse_claims(text)


@pytest.mark.parametrize("name", ["E", "sum", "prod", "cov", "diag", "ones", "diff", "random"])
def test_a_declared_name_hides_a_word(name):
    for head in (f"matrix {name}: n x n", f"positive {name}, b", f"positive integer {name}"):
        found = claim(f"{head}\n{name}*{name} = {name}")
        assert found.goal.right is found.symbols[0]
        assert found.is_plain
        assert not found.goal.right.is_random
    assert claim(f"real {name}(t); claim: {name}(1) = 0").goal.left.op == "value"


@pytest.mark.parametrize(
    ("text", "declarations"),
    [
        ("grad(x'*A*x, x) = (A + A')*x", "matrix x: n x 1; matrix A: n x n"),
        ("grad(tr(A*X), X) = A'", "matrix A: m x n; matrix X: n x m"),
        ("jacobian(c*x, x) = c*I", "real c; matrix x: n x 1"),
        ("diff(t^2*A, t) = 2*t*A", "real t; matrix A: m x n"),
        ("hessian(x^3, x) = 6*x", "real x"),
        ("x .* y = diag(x)*y", "matrix x, y: n x 1"),
        ("vec(A)'*vec(B) = tr(A'*B)", "matrix A, B: m x n"),
        ("diag(A) = (A .* I)*ones(n, 1)", "size n; matrix A: n x n"),
        ("sum(k = 0..2, A^k) = I + A + A^2", "matrix A: n x n"),
    ],
)
def test_a_text_that_declares_nothing(text, declarations):
    assert claim(text).text.splitlines()[:-1] == declarations.split("; ")


def test_statements_that_start_or_break_at_the_new_forms():
    lone = claim("matrix A: n x n\nmatrix(j = 1..n, k = 1..n, A[j, k]) = A and\nA\n .* A = A")
    assert [x.args[0].op for x in lone.goal.left.args] == ["matrix", "hadamard"]


def test_a_zero_in_a_range_or_an_index_counts_among_the_bare_ones():
    found = claim("matrix A[0..N]: n x n; claim: sum(k = 0..N, A[0][0 + 1, 1]*I) = A[0]")
    assert found.implied_sizes == ((5, "n", "n"),)


def test_a_dot_that_a_number_takes_gets_a_note():
    assert "2 .*" in claim(f"{HEAD}claim: A^2.*B = A").notes[0]
    assert not claim(f"{HEAD}claim: 2.*A = A^2 .* B").notes


def test_a_claim_knows_its_families_and_functions():
    text = "positive w[1..N], p[1..K], q(t); real a; assume a = w[1]; claim: a > 0"
    found = claim(text)
    assert [x.name for x in found.indexed] == ["w", "p", "q"]
    assert (found.size_names, found.is_plain) == (["K", "N"], False)
    near = focused(found)
    assert [x.name for x in near.indexed] == ["w"]
    kept = [a == b for a, b in zip(near.assumptions, found.assumptions, strict=True)]
    assert kept == [True, False, False, True]
    assert is_plainly_real(found.indexed[0])
    assert not is_plainly_real(claim("complex w[1..N]; claim: w[1] = 0").goal.left)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("let a = sum(k = 1..N, k); claim: sum(k = 1..N, k*a) = 0",
         "sum(k = 1..N, k*sum(k_ = 1..N, k_))"),
        ("let a = 2*i; claim: sum(i = 1..N, i*a) = 0", "sum(i_ = 1..N, i_*(2*i))"),
        ("let a = sum(k = 1..N, k); integer k; claim: a*k = 0", "sum(k_ = 1..N, k_)*k"),
        ("real _k; positive w[1..N]; claim: w[1]*_k = 0", "w[1]*_k"),
    ],
)  # fmt: skip
def test_a_variable_is_renamed_where_its_name_is_in_use(text, shown):
    found = claim(f"size N; {text}")
    assert to_text(found.goal.left) == to_text(remade(found).goal.left) == shown


def test_the_derivative_of_a_function_prints_as_a_rate():
    assert to_text(indexed.value(NAMES["Y"], NAMES["t"], 2)) == "rate(rate(Y(t)))"


def test_substitution_respects_binders():
    k, total = tree.bound("k", "real", SCALAR), term("sum(k = 1..j, k*s)")
    assert tree.substitute(tree.add(k, total), {k: tree.PI}) is tree.add(tree.PI, total)
    captured = tree.substitute(total, {NAMES["s"]: k, NAMES["j"]: k})
    assert to_text(captured) == "sum(k_ = 1..k, k_*k)"
    assert tree.free_variables(captured) == {k}


def test_substitution_does_not_change_what_a_derivative_varies():
    s, t, slope = NAMES["s"], NAMES["t"], term("diff(s*t, t)")
    assert tree.substitute(slope, {s: t, t: s}) is term("diff(t*s, s)")
    for replacements in ({s: t}, {t: s}, {t: tree.number(1)}, {t: term("A[1, 1]")}):
        with pytest.raises(InputError):
            tree.substitute(slope, replacements)
