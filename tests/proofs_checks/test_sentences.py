"""Each sentence of the ledger is tied to the statement that was settled, and both are shown."""

import html
import re
from pathlib import Path

import pytest

import exactframes as ef
from exactframes.report.terminal import print_audit
from exactframes.result.card import render_result
from exactframes.result.outline import merged
from exactframes.testing import assert_proved, assert_refuted
from proofs_checks import ledger
from tests.proofs_checks.pairs import pair, pinned, result_of

NAMES = [entry.id for entry in ledger]
BY_HAND = {entry.id for entry in ledger if entry.by_hand}


def test_each_entry_is_pinned():
    assert list(pinned()) == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_the_sentence_and_its_statement_are_as_pinned(name):
    assert pair(name) == pinned()[name]


@pytest.mark.parametrize("name", NAMES)
def test_each_view_shows_what_was_settled(capsys, name):
    result = result_of(name)
    print_audit([result])
    terminal = "".join(capsys.readouterr().out.split())
    page = html.unescape(render_result(result))
    lines = [line for file in merged(result.statement) for line in file]
    assert lines or result.message
    texts = [line for line in lines if not line.startswith("let ")]
    texts += [ledger[name].claim, ledger[name].by_hand, *result.conditions, result.message]
    assert [text for text in texts if "".join(text.split()) not in terminal] == []
    assert result.statement in page and ledger[name].by_hand in page
    assert result.statement or result.message in page
    assert all("protectsnothing" in "".join(v.split()) for v in (terminal, page, result.latex()))


@pytest.mark.parametrize("name", [entry.id for entry in ledger if entry.expect == "proved"])
def test_the_certificate_has_each_claim_that_is_shown(name):
    result = result_of(name)
    proofs = result.certificate["claims"] if result.certificate else []
    assert len(proofs) == len(re.findall(r"(?m)^claim\b", result.statement))


def test_a_scope_that_needs_a_step_by_hand_has_one():
    needy = {name for name in NAMES if re.search("induction|by hand", result_of(name).scope)}
    assert needy and needy <= BY_HAND


def test_the_findings_list_the_steps_by_hand():
    text = (Path(__file__).parents[2] / "docs/findings.md").read_text(encoding="utf-8")
    section = text.partition("## Steps by hand")[2].partition("\n## ")[0]
    assert set(re.findall(r"`([\w.-]+)`", section)) == BY_HAND


def test_arrays_of_two_patterns_need_not_have_an_orthogonal_sum():
    """So `perturbation.additive.corrected` must ask for one pattern."""
    for pattern in ("[a, b; -b, a]", "[a, b; b, -a]"):
        assert_proved(f"real a, b; let A = {pattern}; claim A'*A = (a^2 + b^2)*I")
    assert_refuted("real a, b, c, d; let S = [a, b; -b, a] + [c, d; d, -c]; (S'*S)[1, 2] = 0")


def test_the_equality_case_needs_orthogonal_factors():
    """With ‖A‖ = γ = β = 1 alone, and a = A, the error can fall short of the bound."""
    assert_refuted(
        "let M = [1, 0; 0, 1/2]; let N = 8*M; let w = [0; 1]\n"
        "claim norm(M'*M*w - N'*M*w) = 7*norm(M*w)"
    )


def test_a_step_by_hand_is_in_the_notes_and_the_details():
    mine = ef.Ledger()
    for name, step in (("marked", "An induction."), ("plain", "")):
        enter = mine.entry(name, where="", claim="", expect="proved", remark="So.", by_hand=step)
        enter(lambda: ef.prove_text("1 = 1")[0])
    marked, plain = (entry.run().to_json() for entry in mine)
    assert marked["notes"] == ["By hand, not checked by machine: An induction.", "So."]
    assert marked["details"]["by_hand"] == "An induction."
    assert plain["notes"] == ["So."] and "by_hand" not in plain["details"]
