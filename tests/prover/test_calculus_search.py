"""The search refutes false claims about sums, derivatives and means, and no true one."""

import tomllib
from fractions import Fraction
from pathlib import Path

import pytest

from exactframes.exact import functions
from exactframes.exact.budget import OutOfReach
from exactframes.exact.curves import TIME, Curve
from exactframes.exact.matrices import Matrix
from exactframes.language.parser import parse_claims
from exactframes.language.typeset.latex import Latex
from exactframes.language.typeset.mathml import MathML
from exactframes.prover.counterexamples.instances import judge, read_back, written
from exactframes.prover.counterexamples.search import Search
from exactframes.prover.counterexamples.shrinking import shrink
from exactframes.result import Result, statements
from tests.prover import oracle
from tests.prover.test_order_search import Collector, agrees


def labelled(verdict):
    paths = (Path(__file__).parent / f"calculus_{x}.toml" for x in ("claims", "false", "true"))
    return [
        pytest.param(case["text"], id=f"{path.stem}-{label}")
        for path in paths
        for label, case in tomllib.loads(path.read_text(encoding="utf-8")).items()
        if case["verdict"] == verdict
    ]


def counterexample(text):
    (claim,) = parse_claims(text)
    search = Search(claim)
    smallest = shrink(search, next(filter(None, (search.trial() for _ in range(600)))))
    sizes, found = {name: smallest[name] for name in claim.size_names}, written(claim, smallest)
    assert judge(claim, read_back(claim, sizes, found)) is False
    assert oracle.holds_at(claim, sizes, found) is False
    return found


@pytest.mark.parametrize("text", labelled("refuted"))
def test_a_near_miss_falls(text):
    counterexample(text)


@pytest.mark.parametrize("text", labelled("proved"))
def test_a_true_claim_soon_has_instances_and_holds_at_each(text):
    (claim,) = parse_claims(text)
    search = Collector(claim)
    search.found = []
    assert not any(search.trial() for _ in range(24))
    assert search.found
    assert all(agrees(claim, values, True) for values in search.found[-2:])


def test_members_functions_and_outcomes_are_named_and_typeset():
    found = counterexample("real x[0..1], f(t); random real u; x[0]*f(x[1])*cov(u) = 0")
    table = [f"{what} outcome {k}" for k in (1, 2) for what in ("probability of", "u at")]
    assert list(found) == ["x[0]", "x[1]", "f(t)", *table]
    result = Result(name="", verdict="refuted", counterexample=found)
    for notation in (Latex(), MathML()):
        assert all(math for math, _ in statements.counterexample(result, notation))


def test_a_function_is_not_written_in_a_name_that_means_something_else():
    assert "f(s)" in counterexample("matrix t: 2 x 1; real f(s); f(0)*t = f(1)*t")


def scalars(values):
    return {name: Matrix([[x]]) for name, x in values.items()}


@pytest.mark.parametrize(
    ("goal", "verdict"),
    [
        ("sum(k = 1..0, 1/(k - k)) = 0", True),
        ("prod(k = 2..1, k) = 1", True),
        ("sum(k = 1..0, k/a) = 1", None),
        ("sum(k = 1..0, k*x[a]) = 1", None),
        ("sum(k = 1..0, k*sum(j = 1..2, 1/x[j])) = 1", None),
        ("sum(k = 1..0, sum(j = 1..2, k/x[j])) = 1", None),
        ("sum(k = 1..0, sum(j = 1..k, 1/x[j])) = 1", False),
        ("sum(k = 1..0, I(2)[a, k]) = 1", None),
        ("sum(k = 0..2, x[k]) = 7", None),
        ("sum(k = 1..h, 1) = 7", None),
        ("x[h] = 7", None),
        ("x[a] = 7", None),
        ("x[sqrt(2)^2] = 0", True),
        ("I(2)[a - 1, 1] = 7", None),
        ("I(2)^h = 0", None),
        ("zeros(2, 2)^(a - 1) = I", None),
        ("zeros(2, 2)^a = I", True),
        ("forall(k = 1..5, x[k] < 2)", True),
        ("exists(k = 1..5, x[k] > 1)", False),
        ("exists(k = 1..2, x[k] = 7*x[a])", None),
        ("exists(k = 1..2, sum(j = 1..2, k/x[j]) = 7)", None),
        ("exists(k = 1..2, sum(j = 1..k, k/x[j]) = 7)", False),
        ("exists(k = 1..2, I(2)[a, k] = 7)", None),
        ("exists(k = 1..2, k = sum(j = 1..2, x[j]))", True),
    ],
)
def test_what_must_exist(goal, verdict):
    (claim,) = parse_claims(f"real a, h, x[1..2]; {goal}")
    assert judge(claim, scalars({"a": 0, "h": Fraction(1, 2), "x[1]": 1, "x[2]": 0})) is verdict


def test_a_sum_under_a_quantifier_keeps_its_own_variable():
    (claim,) = parse_claims("real x[1..2]; let c = sum(k = 1..2, x[k]); exists(k = 5..6, c < k)")
    assert judge(claim, scalars({"x[1]": 1, "x[2]": 0})) is True


@pytest.mark.parametrize(
    ("text", "odds", "verdict"),
    [
        ("E(u) = 1", ("1/2", "1/2"), True),
        ("cov(u) = 1", ("1/2", "1/2"), True),
        ("u = 0", ("1/2", "1/2"), False),
        ("u = 0", ("1", "0"), None),
        ("u = 0", ("1/2", "1/3"), None),
        ("1/(u - 2) = 7", ("1/2", "1/2"), None),
        ("assume u < 1; u = 7", ("1/2", "1/2"), None),
    ],
)
def test_every_outcome_counts(text, odds, verdict):
    (claim,) = parse_claims(f"random real u; {text}")
    table = {f"probability of outcome {k}": Fraction(p) for k, p in enumerate(odds, 1)}
    assert judge(claim, scalars({**table, "u at outcome 1": 0, "u at outcome 2": 2})) is verdict


@pytest.mark.parametrize(
    ("assumption", "entry", "verdict"),
    [
        ("f(s) > 0", TIME * TIME + 1, False),
        ("f(s) > 0", (TIME * 7 - 100) ** 2, None),
        ("f(s) = 0", TIME * (TIME * TIME - 1), None),
        ("f(s)^2 + diff(f(s), s)^2 = 1", functions.cos(TIME), False),
        ("f(s) < 10^30", functions.exp(TIME), None),
    ],
)
def test_what_is_assumed_of_a_function_is_shown_for_every_argument(assumption, entry, verdict):
    (claim,) = parse_claims(f"real f(t); assume forall(real s, {assumption}); f(0) = 7")
    assert judge(claim, {"f": Curve(Matrix([[entry]]))}) is verdict


@pytest.mark.parametrize("make", [functions.reciprocal, functions.sqrt, functions.absolute])
def test_a_function_that_is_not_smooth_is_refused(make):
    with pytest.raises(OutOfReach):
        Curve(Matrix([[make(TIME)]]))
