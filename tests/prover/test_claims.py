"""Labelled claims get their verdicts, and an evaluator apart from the product's agrees."""

import tomllib
from contextlib import suppress
from pathlib import Path

import pytest

from exactframes import checker
from exactframes.exact.budget import OutOfReach, OutOfTime, time_limit
from exactframes.language.parser import parse_claims
from exactframes.prover.api import settle
from exactframes.prover.counterexamples.instances import judge, written
from exactframes.prover.counterexamples.search import Search
from tests.prover.oracle import agrees


def labelled():
    for path in sorted(Path(__file__).parent.glob("*_claims.toml")):
        for name, case in tomllib.loads(path.read_text(encoding="utf-8")).items():
            reach = case.get("beyond_reach", ())
            yield pytest.param(
                case["text"], case.get("verdict", "proved"), "claim" in reach, id=name
            )
            if "twin" in case:
                twin = case["text"].replace(*case["twin"])
                yield pytest.param(twin, "refuted", "twin" in reach, id=f"{name}-twin")


class Collector(Search):
    def tried(self, values):
        if judge(self.claim, values) is not None:
            self.found.append(values)


@pytest.mark.parametrize(("text", "verdict", "beyond_reach"), list(labelled()))
def test_verdict(text, verdict, beyond_reach):
    (claim,) = parse_claims(text)
    result = settle(claim, 1 if beyond_reach else 120)
    assert result.verdict in ((verdict, "undecided") if beyond_reach else (verdict,)), repr(result)
    if result.refuted:
        assert agrees(claim, result.details["sizes"], result.counterexample, False)
    assert (result.basis == "certificate") == (result.certificate is not None)
    if result.certificate is not None:
        assert result.certificate["claims"][0]["statement"] == claim.text
        assert len(checker.check(result.certificate)) == 1
    if verdict == "proved":
        search = Collector(claim)
        search.found, search.trials = [], 20
        for _ in range(6):
            with suppress(OutOfTime), time_limit(1):
                search.trial()
        for values in search.found[-2:]:
            with suppress(OutOfReach):
                sizes = {name: values[name] for name in claim.size_names}
                assert agrees(claim, sizes, written(claim, values), True)
