"""Exact values and truths agree with mpmath, and the verdicts on quantifiers with z3."""

import operator
from contextlib import suppress

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp

from exactframes.exact import decide, spectra
from exactframes.exact.budget import OutOfReach
from exactframes.exact.scalars import Undefined
from exactframes.language.evaluate import Evaluator, evaluate
from exactframes.language.express import to_expr
from exactframes.language.operators import ADJECTIVES
from exactframes.language.parser import parse_claims, parse_expression, parse_statement
from exactframes.prover.counterexamples.instances import holds
from exactframes.prover.counterexamples.truth import is_true
from tests.prover import oracle

ENTRIES = ("0", "0", "1", "1", "-1", "2", "1/2")
FORMS = ("{0}", "({0} + {0}')", "({0}'*{0})", "({0} - {0}')", "({0}'*{0} + I)")
SCALARS = ("0", "1", "-2", "12/5", "sqrt(8)", "(1 + sqrt(2))", "(sqrt(2) - 1)", "pi", "exp(2)", "i")


@st.composite
def matrices(draw, order=None):
    order = order or draw(st.integers(1, 3))
    entries = st.sampled_from(ENTRIES + ("i",) * (order < 3))
    rows = (", ".join(draw(entries) for _ in range(order)) for _ in range(order))
    return draw(st.sampled_from(FORMS)).format(f"[{'; '.join(rows)}]")


def outcome(compute, *args):
    try:
        return compute(*args)
    except (Undefined, oracle.NoValue):
        return None


def check_value(text):
    node = parse_expression(text)
    with mp.workdps(oracle.DIGITS):
        ours, theirs = outcome(evaluate, node), outcome(oracle.value, node, {})
        assert (ours is None) == (theirs is None)
        for x, y in zip(ours.entries, theirs, strict=True) if ours else ():
            assert abs(decide.approximately(x) - y) < 1e-12
            with suppress(OutOfReach):
                assert abs(oracle.value(to_expr(x), {})[0] - y) < 1e-40


@pytest.mark.parametrize("function", ["rank", "adj", "fro", "eigmin", "eigmax", "rho", "sqrtm"])
@given(matrix=matrices())
def test_a_function_of_a_matrix(function, matrix):
    check_value(f"{function}({matrix})")


@pytest.mark.parametrize(
    "form", ["log({}*{})", "log({}/{})", "exp(log({})/3)*{}", "sqrt(log({} + {}))", "min({}, {})"]
)
@given(x=st.sampled_from(SCALARS), y=st.sampled_from(SCALARS))
def test_a_function_of_scalars(form, x, y):
    check_value(form.format(x, y))


@st.composite
def atoms(draw):
    order = draw(st.integers(1, 3))
    a, b, x = draw(matrices(order)), draw(matrices(order)), draw(st.sampled_from(SCALARS))
    op = draw(st.sampled_from(("=", "!=", "<", "<=", ">", ">=")))
    word = draw(st.sampled_from(ADJECTIVES))
    forms = (f"{a} {op} {b}", f"{word}({a})", f"eigenvalue({x}, {a})", f"integer(det({a}))")
    return draw(st.sampled_from((*forms, f"{word}(inv({a}))", f"eigmax({a}) {op} {x}")))


@settings(max_examples=150)
@given(atoms(), st.sampled_from(("and", "or", "=>", "<=>", "and not")), atoms())
def test_a_statement(first, connective, second):
    node = parse_statement(f"{first} {connective} {second}", {})
    with mp.workdps(oracle.DIGITS):
        assert outcome(is_true, Evaluator({}), node) == outcome(oracle.is_true, node, {})


@given(matrices())
def test_eigenvalues_and_a_negative_direction(text):
    a = evaluate(parse_expression(text))
    values = spectra.eigenvalues(a)
    assert all(decide.is_zero(decide.polynomial_at(a.charpoly(), x)) for x in values)
    with mp.workdps(oracle.DIGITS):
        for y in mp.eig(oracle.value(parse_expression(text), {}))[0]:
            assert sum(abs(decide.approximately(x) - y) < 1e-12 for x in values) == 1
    a += a.adjoint()
    v = spectra.negative_direction(a)
    assert spectra.is_psd(a) if v is None else decide.sign((v.adjoint() @ a @ v)[0, 0]) < 0


@pytest.mark.parametrize(
    "statement",
    [
        *("psd(A)", "A'*A > 0", "rank(A) = 2", "upper(A)", "integer(t)", "sqrt(t) >= 0"),
        *("eigmax(A + A') = t", "rho(A) = 0", "sqrtm(A'*A) = A", "log(t) = 0", "min(t, 0) = 0"),
        *("exists(real s, s^2 = t)", "forall(x: 2 x 1, A*x = 0 => x = 0)"),
    ],
)
def test_nothing_is_decided_that_depends_on_a_symbol(statement):
    (claim,) = parse_claims(f"matrix A: 2 x 2; real t; claim: {statement}")
    with pytest.raises(OutOfReach):
        holds(Evaluator({}), claim.goal)


A, B = z3.Reals("a b")
WORDS = {"1": 1, "{a}": A, "{b}": B, "{a}^2": A * A, "{a}*{b}": A * B, "{b}^2": B * B}
GROUPS = (["1", "{a}", "{b}"], ["{a}^2", "{a}*{b}", "{b}^2"], ["1", "{a}^2", "{b}^2"], ["1", "{a}"])
OPS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
BINDERS = (
    ("exists(x: 2 x 1, {})", "x[1, 1]", "x[2, 1]"),
    ("not forall(complex z, not ({}))", "re(z)", "im(z)"),
    ("exists(real s, exists(real t, {}))", "s", "t"),
)


@st.composite
def polynomials(draw):
    terms = [(draw(st.integers(-2, 2)), word) for word in draw(st.sampled_from(GROUPS))]
    text = " + ".join(f"({c})*{word}" for c, word in terms)
    return f"({text})", z3.Sum([z3.RealVal(c) * WORDS[word] for c, word in terms])


@st.composite
def conditions(draw):
    (p, x), (q, y), (r, z) = (draw(polynomials()) for _ in range(3))
    op, compare = draw(st.sampled_from(list(OPS.items())))
    definite = z3.And(x >= 0, z >= 0, x * z >= y * y)
    choices = [
        (f"{p} {op} 0", compare(x, 0)),
        (f"{p}/{q} {op} 1", z3.And(y != 0, compare(x / y, 1))),
        (f"norm([{p}; {q}]) {op} 1", compare(x * x + y * y, 1)),
        (f"({p} = 0 <=> {q} {op} 0)", (x == 0) == compare(y, 0)),
        (f"psd([{p}, {q}; {q}, {r}])", definite),
        (f"not psd([{p}, {q}; {q}, {r}])", z3.Not(definite)),
    ]
    return choices[draw(st.integers(0, len(choices) - 1))]


@settings(max_examples=150)
@given(st.lists(conditions(), min_size=1, max_size=3), st.sampled_from(BINDERS))
def test_a_quantifier(parts, binder):
    form, a, b = binder
    text = form.format(" and ".join(text for text, _ in parts).format(a=a, b=b))
    solver = z3.Solver()
    solver.set(timeout=500)
    solver.add(*(formula for _, formula in parts))
    with suppress(OutOfReach, Undefined):
        verdict = is_true(Evaluator({}), parse_statement(text, {}))
        assert solver.check() != (z3.unsat if verdict else z3.sat)
