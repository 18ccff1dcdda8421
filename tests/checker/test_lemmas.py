"""A lemma is not trusted: it counts only if its steps replay, from the rules and earlier lemmas."""

import copy

import pytest

from benchmarks.lemmas import writing as script
from exactframes import checker
from exactframes.checker import replay
from exactframes.checker.rules import RULES

LEMMAS = replay.lemmas()


def check(name, says=None, steps=None):
    lemma, order = LEMMAS[name], list(LEMMAS)
    replay.check_lemma(says or lemma["says"], steps or lemma["steps"], order[: order.index(name)])


@pytest.fixture
def install(monkeypatch):
    """Other lemmas in place of those that are shipped."""
    replay._proved_lemma.cache_clear()
    yield lambda table: monkeypatch.setattr(replay, "lemmas", lambda: table)
    replay._proved_lemma.cache_clear()


def citing(name):
    return [{"rule": name, "with": ["a"], "from": []}]


def certificate(goal, name):
    claim = {"statement": f"real a\nclaim: {goal}", "sizes": [], "mode": "words"}
    return {"format": checker.FORMAT, "version": 2, "claims": [{**claim, "steps": citing(name)}]}


@pytest.mark.parametrize("name", LEMMAS)
def test_a_lemma_replays(name):
    check(name)


@pytest.mark.parametrize("name", LEMMAS)
def test_a_damaged_lemma_is_rejected(name):
    says, steps = LEMMAS[name]["says"], copy.deepcopy(LEMMAS[name]["steps"])
    with pytest.raises(checker.Rejected):
        check(name, says=says + "; 0 = 1")
    with pytest.raises(checker.Rejected):
        check(name, steps=steps[1:])


@pytest.mark.parametrize("name", [x for x in LEMMAS if LEMMAS[x]["says"].split("|")[1].strip()])
def test_a_lemma_needs_its_first_premise(name):
    parameters, premises, conclusions = LEMMAS[name]["says"].split("|")
    weaker = ";".join(["0 = 0", *premises.split(";")[1:]])
    with pytest.raises(checker.Rejected):
        check(name, says=f"{parameters}|{weaker}|{conclusions}")


TRUE = {"says": "a: 1 x 1 | | a = a", "steps": [{}]}


def test_a_lemma_may_cite_an_earlier_one(install):
    install({"first": TRUE, "second": {**TRUE, "steps": citing("first")}})
    assert checker.check(certificate("a = a", "second"))


@pytest.mark.parametrize("steps", [citing("second"), [{"steps": citing("second")}]])
def test_a_lemma_may_not_cite_a_later_one(install, steps):
    install({"first": {**TRUE, "steps": steps}, "second": TRUE})
    with pytest.raises(checker.Rejected, match="no rule 'second'"):
        checker.check(certificate("a = a", "first"))


@pytest.mark.parametrize("steps", [citing("own"), [{"steps": citing("own")}], [{}], []])
def test_a_false_lemma_is_rejected_whenever_it_is_cited(install, steps):
    install({"own": {"says": "a: 1 x 1 | | a = 0", "steps": steps}})
    for _ in range(2):
        with pytest.raises(checker.Rejected, match=r"no rule 'own'|do not agree|no step"):
            checker.check(certificate("a = 0", "own"))


@pytest.mark.parametrize(
    ("says", "step"),
    [
        ("a: 1 x 1 | | conj(a) = a", {}),
        ("a: 1 x 1 | | a/a = 1", {}),
        ("a: 1 x 1 | 1/a = 1/a | a != 0", {}),
        ("a: 1 x 1 | log(a) = 0 | a > 0", {"proviso": True}),
        ("A: n x n | | A*inv(A) = I(n)", {"rule": "inverse", "with": ["A"], "from": []}),
        ("A: n x n | | A^T = A", {"steps": [{}], "mode": "entries"}),
    ],
)
def test_a_lemma_takes_nothing_for_granted(says, step):
    with pytest.raises(checker.Rejected):
        replay.check_lemma(says, [step])


def test_the_rules_are_few_and_hide_no_lemma():
    assert len(RULES) <= 90
    assert not set(RULES) & set(LEMMAS)


def test_the_file_has_what_the_script_says_in_its_order():
    assert [(name, x["says"]) for name, x in LEMMAS.items()] == [
        (name, says) for name, (says, _) in script.LEMMAS.items()
    ]
    assert script.PATH.read_text(encoding="utf-8") == script.text_of(LEMMAS)


@pytest.mark.parametrize("name", ["real-modulus", "trace-bound", "square-rank"])
def test_the_script_proves_a_lemma_anew(name):
    check(name, steps=script.derive(name))
