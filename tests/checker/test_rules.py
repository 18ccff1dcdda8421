"""The rules are trusted, so each is tried as a claim: the search must find no counterexample."""

import re

import pytest

from exactframes.checker.rules import RULES
from exactframes.language.parser import parse_claims
from exactframes.prover.counterexamples.search import Search

BETWEEN = re.compile(r"; (?![^[]*\])")  # two statements, not two rows of blocks
# No search refutes an `exists`. tests/soundness/test_theorems.py builds the witnesses.
SUPPLIED = {"kron-blocks", "range-split"}  # the checker supplies some of their names
SEARCHED = sorted(name for name in set(RULES) - SUPPLIED if "exists" not in RULES[name])


def claims(rule):
    parameters, premises, conclusions = rule.split("|")
    lines = [f"complex matrix {parameter}" for parameter in parameters.split(",")]
    lines += [f"assume {premise}" for premise in BETWEEN.split(premises) if premise.strip()]
    ends = BETWEEN.sub("; claim: ", conclusions)
    # After an assumption, an inequality may hold complex symbols; it then says that they are real.
    return parse_claims("\n".join(["assume 1 = 1", *lines, f"claim: {ends}"]))


def search(claim, trials):
    found = Search(claim)
    failed = any(found.trial() is not None for _ in range(trials))
    return failed, found.instances


@pytest.mark.parametrize("name", SEARCHED)
def test_a_rule_has_instances_and_no_counterexample(name):
    for claim in claims(RULES[name]):
        failed, instances = search(claim, 40)
        assert not failed and instances


def test_a_false_rule_would_be_caught():
    (claim,) = claims("A: m x n, B: n x m | A*B = I(m) | B*A = I(n)")
    assert search(claim, 40)[0]
