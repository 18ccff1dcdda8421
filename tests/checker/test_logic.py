"""The steps on connectives, quantifiers and the order: each has a use, and a misuse that fails."""

import copy
import json
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactframes import checker
from exactframes.checker.replay import lemmas
from exactframes.checker.rules import DEFINITIONS, RULES

GOLDEN = Path(__file__).parents[1] / "golden"
SQUARE = "matrix A, B: n x n\n"
ZERO = "zeros(n, n)"


def is_accepted(statement, steps):
    claim = {"statement": statement, "sizes": [], "mode": "words", "steps": steps}
    try:
        return bool(checker.check({"format": checker.FORMAT, "version": 2, "claims": [claim]}))
    except checker.Rejected:
        return False


def rule(name, *args, cites=(), **fields):
    return {"rule": name, "with": list(args), "from": list(cites), **fields}


# A true statement, its steps, and what to replace in both to get a false one.
PAIRS = {
    "congruence": (
        SQUARE + "assume psd(A)\nclaim: psd(B'*A*B)",
        [{"plus": "B'*$1*B"}],
        [("B'*", "B*"), (": psd", ": pd"), ("assume psd(A)", f"assume A != {ZERO}")],
    ),
    "a strict congruence needs more": (
        SQUARE + "assume pd(A)\nclaim: psd(B'*A*B)",
        [{"plus": "B'*$1*B"}],
        [(": psd", ": pd")],
    ),
    "no product of matrices": (
        SQUARE + "assume psd(A)\nassume psd(B)\nclaim: psd(A+B)",
        [{"plus": "$1+$2"}],
        [("+", "*"), ("+", "-"), (": psd", ": pd")],
    ),
    "a complex square is no gram": (
        "complex matrix A: n x n\nclaim: psd(A'*A)",
        [{"plus": "A'*A"}],
        [("'", "^T")],
    ),
    "the order is not total": (
        "matrix A: 1 x 1\nclaim: psd(A) or pd(-A)",
        [{"shows": "conj(A) = A"}, rule("trichotomy", "A", cites=[1])],
        [("1 x 1", "2 x 2"), ("matrix", "complex matrix")],
    ),
    "a witness is one value": (
        "real a\nassume exists(real t, t^2 = a)\nclaim: a >= 0",
        [{"shows": "w^2 = a", "witness": "w", "from": [1]}, {"plus": "w^2", "by": "-$2"}],
        [("real t", "complex t"), ("exists", "forall"), ("t^2 = a", "t^2 = a or 1 = 1")],
    ),
    "a witness is new": (
        "real a\nassume exists(real t, t = 1)\nclaim: a = 1 or 1 = 1",
        [{"shows": "w = 1", "witness": "w", "from": [1]}, {"shows": "1 = 1"}, {"from": [2, 3]}],
        [(" or 1 = 1", "", "w ", "a ", '"w"', '"a"')],
    ),
    "an instance of a real variable is real": (
        "real a\nassume forall(real t, t^2 >= 0)\nclaim: a^2 >= 0",
        [{"shows": "conj(a) = a"}, {"at": "a", "from": [1, 2]}],
        [("real a", "complex a", "a^2 >= 0", "psd(a^2)"), ("forall", "exists", "^2", "")],
    ),
    "a supposition stays in its scope": (
        "real a\nclaim: 1 = 1",
        [{"shows": "0 = 0", "steps": [{}]}, {"by": "$1"}],
        [("1 = 1", "0 != 0", '{"by": "$1"}', '{"from": [1]}')],
    ),
    "what a scope learns stays in it": (
        "real a\nclaim: a != 0 => a*a != 0 or 1 = 1",
        [{"steps": [{"shows": "a != 0", "from": [1]}, {"shows": "1 = 1"}, {"from": [3]}]}],
        [("a != 0 => a*a != 0 or 1 = 1", "a != 0")],
    ),
    "a proviso is of the whole claim": (
        SQUARE + "claim: psd(A) and sqrtm(A) = sqrtm(A)",
        [{"shows": "psd(A)", "proviso": True}, {"shows": "0*A = 0*A"}, {"from": [1, 2]}],
        [("psd(A)", "pd(A)"), ("psd(A)", "psd(B)")],
    ),
    "a rank is whole, and no more": (
        SQUARE + "claim: rank(A) >= 0",
        [{"plus": "rank(A)"}],
        [(">=", ">"), ("rank", "eigmin"), ("rank", "det")],
    ),
    "a rule needs its premise": (
        SQUARE + "assume pd(A)\nclaim: det(A) > 0",
        [rule("definite", "A", cites=[1])],
        [("pd", "psd"), ("pd(A)", "pd(B)"), ("pd(A)", "pd(A) or pd(B)"), ("pd(A)", "not pd(A)")],
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", PAIRS)
def test_a_use_is_accepted_and_each_misuse_is_not(name):
    statement, steps, changes = PAIRS[name]
    statement = statement.replace("0*A", ZERO)
    steps = json.loads(json.dumps(steps).replace("0*A", ZERO))
    assert is_accepted(statement, steps)
    for change in changes:
        text = json.dumps([statement, steps])
        for old, new in zip(change[::2], change[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        assert not is_accepted(*json.loads(text)), change


def test_a_quantifier_lends_no_inverse_to_the_rest():
    statement = "real a\nassume forall(real t, 1/(t - a) = 1/(t - a))\nclaim: a != 0"
    for step in ({"proviso": True}, {}, {"at": "0", "from": [1]}):
        assert not is_accepted(statement, [step])


def test_a_witness_is_unknown_outside_its_scope():
    statement = "real a\nassume exists(real t, t = a)\nclaim: a = a"
    inner = [{"shows": "w = a", "witness": "w", "from": [1]}, {}]
    assert is_accepted(statement, [{"shows": "0 = 0", "steps": inner}, {}])
    assert not is_accepted(statement, [{"shows": "0 = 0", "steps": inner}, {"shows": "w = w"}, {}])


_MEANINGS = {
    "and": lambda a, b: a and b,
    "or": lambda a, b: a or b,
    "=>": lambda a, b: b or not a,
    "<=>": lambda a, b: a == b,
}
formulas = st.recursive(
    st.sampled_from("abc"),
    lambda part: st.tuples(part) | st.tuples(part, st.sampled_from(list(_MEANINGS)), part),
    max_leaves=7,
)


def written(formula):
    if isinstance(formula, str):
        return f"{formula} = 1"
    if len(formula) == 1:
        return f"not ({written(formula[0])})"
    return f"({written(formula[0])}) {formula[1]} ({written(formula[2])})"


def truth(formula, row):
    if isinstance(formula, str):
        return row[formula]
    if len(formula) == 1:
        return not truth(formula[0], row)
    return _MEANINGS[formula[1]](truth(formula[0], row), truth(formula[2], row))


@given(formulas, formulas)
def test_what_follows_is_what_a_truth_table_says(known, wanted):
    rows = [dict(zip("abc", row, strict=True)) for row in product([False, True], repeat=3)]
    statement = f"real a, b, c\nassume {written(known)}\nclaim: {written(wanted)}"
    expected = all(truth(wanted, row) for row in rows if truth(known, row))
    assert is_accepted(statement, [{"from": [1]}]) == expected


def golden():
    return json.loads((GOLDEN / "certificate-2.json").read_text(encoding="utf-8"))


def every(steps):
    for step in steps:
        yield step
        yield from every(step.get("steps", []))


def test_the_golden_certificate_has_each_kind_of_step_and_is_accepted():
    document = golden()
    fields = {key for claim in document["claims"] for step in every(claim["steps"]) for key in step}
    assert fields >= {"rule", "steps", "mode", "witness", "at", "proviso", "by", "plus"}
    assert fields >= {"forms", "indices", "each", "induction", "order"}
    assert len(checker.check(document)) == len(document["claims"])


@given(st.data())
def test_no_change_of_one_step_proves_the_opposite(data):
    """Each golden claim has instances, so its negation is false."""
    document = golden()
    claim = data.draw(st.sampled_from(document["claims"]))
    head, _, goal = claim["statement"].strip().rpartition("claim it: ")
    claim["statement"] = f"{head}claim it: not ({goal})"
    steps = list(every(claim["steps"]))
    step, other = data.draw(st.tuples(st.sampled_from(steps), st.sampled_from(steps)))
    key = data.draw(st.sampled_from(sorted(other) or ["by"]))
    step[key] = copy.deepcopy(other.get(key, "0"))
    with pytest.raises(checker.Rejected):
        checker.check({**document, "claims": [claim]})


def test_what_a_released_certificate_may_cite_keeps_its_meaning():
    now = DEFINITIONS | {f"rule {name}": says for name, says in RULES.items()}
    now |= {f"rule {name}": lemma["says"] for name, lemma in lemmas().items()}
    pinned = json.loads((GOLDEN / "theorems-2.json").read_text(encoding="utf-8"))
    assert {name: now.get(name) for name in pinned} == pinned


@pytest.mark.parametrize(
    ("statement", "steps"),
    [
        ("claim: 1 = 1", [{"shows": "forall(w = 1..tr(I(w)), w = w)", "steps": [{}]}, {}]),
        ("assume forall(k = 1..tr(I(k)), k = k)\nreal k\nclaim: k = k", [{}]),
        ("assume exists(k = 1...2*5, k = 1)\nclaim: 1 = 1", [{}]),
        ("assume exists(X: 2 x 2, X^(1/2) = X)\nclaim: 1 = 1", [{}]),
    ],
)
def test_a_binder_is_no_size_and_has_no_fractional_power(statement, steps):
    claim = {"statement": statement, "sizes": [], "mode": "words", "steps": steps}
    with pytest.raises(checker.Rejected, match=r"is also a size|must be whole|two dots"):
        checker.check({"format": checker.FORMAT, "version": 2, "claims": [claim]})


@pytest.mark.parametrize("name", ["etc...", "...", "1...3"])
def test_the_name_of_a_claim_may_have_dots(name):
    statement = f"real x\nclaim {name}: x*x >= 0\n"
    claim = {"statement": statement, "sizes": [], "mode": "words", "steps": [{"plus": "x^2"}]}
    assert checker.check({"format": checker.FORMAT, "version": 1, "claims": [claim]})


def test_an_inequality_leaves_out_no_value_of_a_variable():
    nonreal = [
        {"witness": "u", "from": [1], "shows": "conj(u) = u and u^2 = -1"},
        {"shows": "conj(u) = u", "from": [2]},
        {"shows": "u^2 = -1", "from": [2]},
        {"shows": "0 > 0", "plus": "u'*u + 1", "by": "-$3*u - $4"},
        {"shows": "0 = 0"},
        {"from": [5, 6]},
    ]
    true = "forall(complex t, conj(t) != t or t^2 != -1)"
    steps = [{"shows": true, "steps": nonreal}, {"from": [1]}]
    assert is_accepted(f"claim: {true}", steps)
    assert not is_accepted("claim: forall(complex t, t^2 = -1 => t > 0)", steps)
