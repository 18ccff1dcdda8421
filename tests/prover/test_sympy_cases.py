"""Verdicts on SymPy's sums, derivatives, entries and means."""

import runpy

import pytest
import sympy as sp
from sympy import stats

import exactframes as ef
from exactframes.exact.matrices import Matrix
from exactframes.language.evaluate import Evaluator
from exactframes.language.objects import statements

n = sp.Symbol("n", integer=True, positive=True)
k, p = sp.symbols("k p", integer=True)
t = sp.Symbol("t", real=True)
a, f = sp.IndexedBase("a"), sp.Function("f")


def test_the_outside_claims(cases):
    claims = runpy.run_path(str(cases / "sympy_claims.py"))["CASES"]
    found = {name: ef.prove(x, given=given).verdict for name, (x, given, _) in claims.items()}
    assert found == {name: verdict for name, (_, _, verdict) in claims.items()}


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sp.Sum(a[k], (k, 0, n - 1)), n * a[0]),
        (sp.Sum(a[k], (k, 1, n)), n * a[1]),
        (sp.Sum(1, (k, 1, p)), sp.Max(p, 0)),
        (sp.Derivative(f(t) ** 2, t), 2 * f(t)),
    ],
)
def test_a_counterexample_goes_into_subs(left, right):
    values = ef.prove(left, right, timeout=5).counterexample
    gap = (left - right).subs(values).doit()
    assert gap.is_number
    assert gap != 0


@pytest.mark.parametrize(
    ("left", "right", "given", "said"),
    [
        (stats.Expectation(stats.Normal("X", 0, 1)), 0, [], "distribution"),
        (sp.Derivative(f(t), t), 1, [sp.Eq(f(t), t)], "one t only"),
        (sp.Sum(a[k], (k, 1, n)), 0, [sp.Eq(a[k], 0)], "one k only"),
        (sp.Sum(1 / 3, (k, 1, 3)), 1, [], "rounded"),
    ],
)
def test_a_counterexample_to_what_was_not_meant_is_withheld(left, right, given, said):
    result = ef.prove(left, right, given, timeout=5)
    assert result.verdict == "undecided"
    assert said in result.message


T, v = sp.MatrixSymbol("T", 4, 4), sp.MatrixSymbol("v", 4, 1)
j = sp.Symbol("j", integer=True)
EXPLICIT = {
    T: sp.ImmutableMatrix(4, 4, lambda r, c: 2**r * 3**c + r),
    v: sp.ImmutableMatrix([2, 3, 5, 7]),
}
CUT = sp.HadamardPower(T[:2, 2:], p)
RULE = sp.FunctionMatrix(4, 4, sp.Lambda((j, k), j * p + k**2))


@pytest.mark.parametrize("place", [-3, -1, 0, 2])
@pytest.mark.parametrize(
    ("value", "spelled"),
    [
        (sp.Sum(k**2 + 1, (k, 0, p)), None),
        (sp.Product(2 * k + 1, (k, 1, p)), None),
        (sp.Sum(j + 2 * k, (j, k, 1), (k, p, 1)), None),
        (sp.Sum(k * sp.Sum(k + p, (k, 0, k)), (k, 1, 3)), None),
        (sp.Sum(k * T[k, 3 - k] * v[k, 0] ** p, (k, 0, 3)), None),
        (
            sp.Sum(T[k, j] * j, (j, 0, k - 1), (k, 0, 3)) + T[-1, -2],
            T[2, 1] + T[3, 1] + 3 * T[3, 2],
        ),
        (sp.Trace(T[1:3, ::2] * CUT), (T[1:3, ::2].as_explicit() * CUT.as_explicit()).trace()),
        (sp.Trace(RULE * T), (RULE.as_explicit() * T.as_explicit()).trace()),
    ],
    ids=range(8),
)
def test_the_translation_has_sympys_value(value, spelled, place):
    def relations(bridge):
        return statements.goals(bridge, (value, 0))[0]

    node = statements.read(relations, None, proves=True).value.left
    known = {
        x.name: Matrix([[int(e) for e in row] for row in m.tolist()]) for x, m in EXPLICIT.items()
    }
    found = Evaluator({**known, "p": Matrix([[place]])})(node)[0, 0].rational
    assert found == (spelled or value).subs(p, place).doit().subs(EXPLICIT).doit()
