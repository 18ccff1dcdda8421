"""Verdicts on SymPy's sums, derivatives, entries and means."""

import runpy

import pytest
import sympy as sp
from sympy import stats

import exactframes as ef

n = sp.Symbol("n", integer=True, positive=True)
k, p = sp.symbols("k p", integer=True)
t = sp.Symbol("t", real=True)
a, f = sp.IndexedBase("a"), sp.Function("f")


@pytest.mark.skip(reason="the provers do not take sums, derivatives and means yet")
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
