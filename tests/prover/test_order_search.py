"""The search refutes false claims about order, rank, spectra and logic, and no true one."""

import tomllib
from contextlib import suppress
from pathlib import Path
from random import Random

import pytest

from exactframes.exact.budget import OutOfReach
from exactframes.language import tree
from exactframes.language.evaluate import Evaluator
from exactframes.language.operators import ADJECTIVES
from exactframes.language.parser import parse_claims
from exactframes.language.sizes import Size
from exactframes.prover.counterexamples.adjectives import having
from exactframes.prover.counterexamples.families import Families
from exactframes.prover.counterexamples.instances import judge, read_back, written
from exactframes.prover.counterexamples.search import Search
from exactframes.prover.counterexamples.shrinking import shrink
from exactframes.prover.counterexamples.truth import is_true
from tests.prover import oracle


def labelled(name, verdict):
    cases = tomllib.loads((Path(__file__).parent / name).read_text(encoding="utf-8"))
    return [
        pytest.param(case["text"], id=label)
        for label, case in cases.items()
        if case["verdict"] == verdict
    ]


def agrees(claim, values, verdict):
    sizes = {name: values[name] for name in claim.size_names}
    return oracle.agrees(claim, sizes, written(claim, values), verdict)


def refutes(text, trials):
    (claim,) = parse_claims(text)
    search = Search(claim)
    found = next(filter(None, (search.trial() for _ in range(trials))))
    smallest = shrink(search, found)
    assert judge(claim, read_back(claim, smallest, written(claim, smallest))) is False
    assert agrees(claim, found, False)
    assert agrees(claim, smallest, False)


@pytest.mark.parametrize("text", labelled("wider_claims.toml", "refuted"))
def test_a_textbook_slip_falls_in_the_first_turn(text):
    refutes(text, 100)


@pytest.mark.parametrize("text", labelled("order_false.toml", "refuted"))
def test_a_near_miss_falls(text):
    refutes(text, 2000)


class Collector(Search):
    def tried(self, values):
        if judge(self.claim, values) is not None:
            self.found.append(dict(values))
        return super().tried(values)


@pytest.mark.parametrize("text", labelled("wider_claims.toml", "proved"))
def test_a_true_claim_soon_has_instances_and_holds_at_each(text):
    (claim,) = parse_claims(text)
    search = Collector(claim)
    search.found = []
    for trial in range(30):
        assert search.trial() is None
        assert search.instances or trial < 11
    for values in search.found[-3:]:
        with suppress(OutOfReach):
            assert agrees(claim, values, True)


@pytest.mark.parametrize("word", [word for word in ADJECTIVES if word != "invertible"])
def test_a_family_has_its_adjective(word):
    words = {"upper", "lower"} if word == "diagonal" else {word}
    for seed in range(24):
        families, order = Families(Random(seed)), Size.of(1 + seed % 3)
        families.is_complex = seed % 4 > 1
        value = having(words, (order.fixed, order.fixed), families, split=seed % 2 == 1)
        statement = tree.call(word, tree.symbol("A", "complex", (order, order)))
        assert is_true(Evaluator({"A": value}), statement)
        assert families.is_complex or value.rational is not None
