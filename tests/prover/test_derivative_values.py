"""Derivatives and exponentials have the values that dual numbers and mpmath give."""

from contextlib import suppress
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from mpmath import mp

from exactframes.exact.budget import OutOfReach
from exactframes.exact.curves import TIME, Curve
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Undefined
from exactframes.language import tree
from exactframes.language.evaluate import evaluate
from exactframes.language.express import to_expr
from exactframes.language.parser import parse_claims, parse_expression
from tests.prover import duals, oracle

DECLARED = """
matrix A, X, B[1..2], Y(t): n x n; matrix a, x: n x 1; random matrix z: n x 1; real t; integer j
"""
# M is a square matrix, V a column and S a scalar. K and L are new variables.
LEAVES = {
    "M": ["A", "X", "X", "Y(t)", "B[2]", "ones(n, n)"],
    "V": ["a", "x", "x", "X[:, j]"],
    "S": ["t", "t", "2", "x[j]", "X[1, n]"],
}
RULES = {
    "M": [
        *("M + M", "M*M", "S*M", "M'", "inv(M)", "adj(M)", "M^3", "M^-2", "M^j", "M .* M", "M/S"),
        *("V*V'", "diag(V)", "Y(S)", "sum(K = 1..2, B[K]*M^K)", "prod(K = 1..2, M + B[K])"),
        *("matrix(K = 1..n, L = 1..n, M[L, K]*V[K])", "cov(M*z + V, z)", "diff(M, t)"),
        *("grad(S, X)", "jacobian(V, x)", "hessian(S, x)", "diff(M, X[j, 1])"),
    ],
    "V": ["V - V", "M*V", "S*V", "V .* V", "diag(M)", "M[j, :]'", "grad(S, x)", "E(M*z*z'*V)"],
    "S": [
        *("S + S", "S*S", "S/S", "S^2", "tr(M)", "det(M)", "V'*V", "M[j, n]", "vec(M)'*vec(M)"),
        *("tr(kron(M, M))", "sum(K = 1..n, V[K]^3)", "prod(K = 1..n, V[K])", "diff(S, x[j])"),
        "sum(K = j..1, K*S)",
    ],
}
SMOOTH = ["exp(S)", "cos(S)", "sin(S)", "log(1 + S^2)", "sqrt(2 + S^2)", "norm(V)", "fro(M)"]
TOPS = ["grad(S, X)", "grad(S, x)", "jacobian(V, x)", "hessian(S, x)", "diff(M, t)"]
TOPS += ["diff(V, X[j, n])", "diff(diff(S, t), t)"]


def expanded(rule, depth, rules, random):
    def part(letter):
        if letter in "KL":
            return f"{letter.lower()}{depth}"
        if letter not in rules:
            return letter
        is_leaf = not depth or random.random() < 0.2
        if is_leaf:
            return f"({random.choice(LEAVES[letter])})"
        return f"({expanded(random.choice(rules[letter]), depth - 1, rules, random)})"

    return "".join(map(part, rule))


def point(random):
    """The same values, as the product takes them and as `duals` does."""
    n = random.choice((1, 2, 2, 2, 3))

    def draw(columns):
        return duals.grid(n, columns, lambda r, c: Fraction(random.randint(-3, 4)))

    plain = {"A": draw(n), "X": draw(n), "a": draw(1), "x": draw(1)}
    plain |= {"t": [[Fraction(random.randint(-3, 3), 2)]], "j": [[Fraction(random.randint(1, n))]]}
    members = {1: draw(n), 2: draw(n)}
    table = [(Fraction(k, 3), {"z": draw(1)}) for k in (1, 2)]
    path = Matrix(draw(n)) + Matrix(draw(n)).scaled(TIME) + Matrix(draw(n)).scaled(TIME**3)
    body = tree.block([[to_expr(x, lambda _: tree.symbol("s")) for x in row] for row in path.rows])
    flat = plain | {f"B[{k}]": x for k, x in members.items()}
    for k, (p, drawn) in enumerate(table, 1):
        flat |= {f"probability of outcome {k}": [[p]], f"z at outcome {k}": drawn["z"]}
    values = {name: Matrix(x) for name, x in flat.items()} | {"n": n, "Y": Curve(path)}
    return values, plain | {"n": n, "B": members, "Y": ("s", body), "the table": table}


def is_close(exact, rows):
    found = [oracle.value(to_expr(x), {})[0] for x in exact.entries]
    wanted = [duals.inexact(x) for row in rows for x in row]
    return all(abs(x - y) <= 1e-50 * (1 + abs(y)) for x, y in zip(found, wanted, strict=True))


def compare(random, rules, depth):
    """Whether there was a value to compare."""
    text = expanded(random.choice(TOPS), depth, rules, random)
    node = parse_claims(f"{DECLARED}claim c: {text} = 0")[0].goal.left
    values, known = point(random)
    try:
        found = evaluate(node, values)
    except (Undefined, OutOfReach):
        return False
    with mp.workdps(oracle.DIGITS):
        wanted = duals.value(node, known)
        if rules is RULES:
            assert [[x.rational for x in row] for row in found.rows] == wanted, text
        else:
            assert is_close(found, wanted), text
    return True


@seed(1)
@settings(max_examples=120, deadline=None, database=None)
@given(st.integers(0, 2**32))
def test_a_rational_derivative_is_exactly_that_of_dual_numbers(number):
    compare(Random(number), RULES, 2)


def test_most_generated_derivatives_have_a_value():
    assert sum(compare(Random(number), RULES, 1) for number in range(60)) > 40


@pytest.mark.parametrize("outer", SMOOTH)
def test_the_chain_rule(outer):
    rules = {**RULES, "S": [outer, f"{outer}*S"]}
    assert sum(compare(Random(number), rules, 1) for number in range(12)) > 6


@pytest.mark.parametrize(
    "text",
    [
        *("[0, 1; -1, 0]", "[1, 2; 3, 4]", "[2, 1; 0, 2]", "[pi, 1; 1, 0]", "[i, 1; 0, sqrt(2)]"),
        *("[1, 1, 5; 0, 1, 2; 0, 0, 3]", "pi*[0, -1, 2; 1, 0, -2; -2, 2, 0]"),
        *("[0, 1, 1, 0; -1, 0, 0, 1; 0, 0, 0, 1; 0, 0, -1, 0]", "[1, 1, 0; 1, 1, 0; 0, 0, 2]"),
        "[1, 1, 2, 3; 0, 1, 4, 5; 0, 0, 1, 6; 0, 0, 0, -1]",
    ],
)
def test_the_exponential(text):
    with mp.workdps(oracle.DIGITS):
        node = parse_expression(f"expm({text})")
        assert is_close(evaluate(node), oracle.value(node, {}).tolist())


@pytest.mark.parametrize(
    "text",
    [
        *("diff(expm(Y(t)), t)", "diff(expm(t*X + A)'*expm(t*A)/t, t)", "grad(tr(A*expm(X)), X)"),
        *("jacobian(expm(x*a')*x, x)", "diff(expm(i*t*X + A)', t)", "grad(expm(A + t*X)[1, n], t)"),
    ],
)
def test_a_derivative_through_an_exponential(text):
    node = parse_claims(f"{DECLARED}claim c: {text} = 0")[0].goal.left
    compared = 0
    for values, known in (point(Random(number)) for number in range(5)):
        with suppress(Undefined, OutOfReach), mp.workdps(oracle.DIGITS):
            assert is_close(evaluate(node, values), duals.value(node, known))
            compared += values["n"] > 1
    assert compared


def test_an_exponential_with_no_closed_form_is_out_of_reach():
    with pytest.raises(OutOfReach):
        evaluate(parse_expression("expm([0, 1, 0; 0, 0, 1; 1, 1, 0])"))
