"""The ledger computes its verdicts: change the mathematics, and they change."""

import json
import re
from pathlib import Path

import pytest

import exactframes as ef
from proofs_checks import arrays, ledger, perturbation


@pytest.mark.parametrize(("row", "column"), [(0, 0), (2, 5), (7, 3)])
def test_one_changed_sign_refutes_the_array(monkeypatch, cli, row, column):
    theta = ef.hadamard_array(8).as_mutable()
    theta[row, column] *= -1
    monkeypatch.setattr(ef, "hadamard_array", lambda order: theta, raising=False)
    result = ledger["array.h8"].run()
    assert result.refuted and set(result.counterexample) == set("ABCDEFGH")
    run = cli("audit", "--only", "array.h8")
    assert run.status == 1 and "UNEXPECTED" in run.out


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("3*gamma^2", "2*gamma^2"),
        ("3*gamma*", "2*gamma*"),
        ("+ beta^3", ""),
        ("3*gamma^2", "4*gamma^2"),
    ],
)
def test_one_changed_coefficient_refutes_the_bound(monkeypatch, old, new):
    """A larger coefficient leaves a true bound, but not its equality case."""
    monkeypatch.setattr(perturbation, "BOUND", perturbation.BOUND.replace(old, new))
    assert ledger["perturbation.bound"].run().refuted


def test_the_bound_is_derived_from_the_norm_rules(cli):
    assert cli("audit", "--only", "perturbation.bound", "--certificates", "out").status == 0
    certificate = json.loads(Path("out/perturbation.bound.json").read_text())
    rules = {step.get("rule") for claim in certificate["claims"] for step in claim["steps"]}
    assert {"norm-sum", "norm-product", "norm-kron"} <= rules
    assert cli("recheck", "out/perturbation.bound.json").status == 0


def test_the_search_for_arrays_can_say_no():
    assert [arrays.array_exists(order) for order in (2, 3, 4, 6)] == [True, False, True, False]


def test_each_refuted_entry_has_a_correction_and_a_kind_of_fault():
    for entry in ledger:
        if entry.expect == "refuted":
            assert entry.fault and ledger[f"{entry.id}.corrected"].expect == "proved"


def test_the_ledger_covers_the_notes_on_the_paper(cases):
    rows = re.findall(
        r"(?m)^\| `([\w.-]+)` \|.*\| (\w+)[^|]*\|$", (cases.parent / "PAPER_NOTES.md").read_text()
    )
    assert len(rows) > 30
    for name, word in rows:
        verdict = {"the": "refuted", "rests": "proved", "see": "proved"}.get(word, word)
        assert ledger[name].expect == verdict, name


def test_json_and_unknown_entries(cli):
    run = cli("audit", "--only", "scheme1.dct,scheme1.w*", "--json")
    results = json.loads(run.out)["results"]
    assert [(r["name"], r["verdict"]) for r in results] == [
        ("scheme1.dct", "refuted"),
        ("scheme1.weak", "proved"),
    ]
    assert run.status == 0 and results[0]["counterexample"]["C"][1] == ["0", "0"]
    run = cli("audit", "--only", "nothing")
    assert run.status == 2 and "array.h8" in run.err


def test_a_bad_entry_in_a_users_ledger_does_not_stop_the_rest(cli):
    Path("mine.py").write_text(
        "import exactframes as ef\nledger = ef.Ledger()\n"
        "for name, text in [('bad', '1 ='), ('good', '1 = 1')]:\n"
        "    ledger.entry(name, where='', claim='', expect='proved')"
        "(lambda text=text: ef.prove_text(text)[0])\n"
    )
    run = cli("audit", "--ledger", "mine.py", "--json")
    assert [r["verdict"] for r in json.loads(run.out)["results"]] == ["error", "proved"]
    assert run.status == 2


def test_the_printed_array_is_the_one_in_the_paper(cases):
    source = (cases.parent / "paper.tex").read_text(encoding="utf-8")
    body = source.partition(r"H[8,8,1]=\begin{bmatrix}")[2].partition(r"\end")[0]
    assert re.findall(r"-?[A-H]", body) == arrays.PRINTED.split()
