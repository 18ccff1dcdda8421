"""The ledger computes its verdicts: change the mathematics, and they change."""

import json
import os
import re
from pathlib import Path

import pytest

import exactframes as ef
from exactframes.ledger import Audit
from proofs_checks import arrays, ledger, perturbation
from tests.proofs_checks.pairs import result_of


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


@pytest.mark.parametrize("columns", [80, 100])
@pytest.mark.parametrize("is_terminal", [False, True])
def test_the_overview_is_short_and_starts_with_what_is_wrong(
    cli, monkeypatch, columns, is_terminal
):
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setattr("sys.stdout.isatty", lambda: is_terminal)
    monkeypatch.setattr(Audit, "results", lambda _, entries, n: (result_of(e.id) for e in entries))
    run = cli("audit")
    out = re.sub(r"\x1b\[[\d;]*m", "", run.out)
    assert run.status == 0 and len(out.splitlines()) <= 130
    assert max(map(len, out.splitlines())) <= 80
    _, wrong, proved, observed, end = re.split(
        r"(?m)^(?:WRONG|PROVED|ONLY OBSERVED|\* leans).*", out
    )
    blocks = [" ".join(block.split()) for block in wrong.strip().split("\n\n")]
    for entry, block in zip([e for e in ledger if e.fault], blocks, strict=True):
        fix = ledger[f"{entry.id}.corrected"] if entry.expect == "refuted" else None
        assert entry.where in block and entry.id in block and entry.claim in block
        assert block.endswith(f"right: {fix.claim}" if fix else entry.remark)
        assert ("* false:" in block) == bool(entry.by_hand)
        assert ("* right:" in block) == bool(fix and fix.by_hand)
    rest = [e for e in ledger if not e.fault and not e.id.endswith(".corrected")]
    for verdict, text in (("proved", proved), ("observed", observed)):
        found = [(line.split()[-1], line[0] == "*") for line in text.splitlines() if line]
        assert found == [(e.id, bool(e.by_hand)) for e in rest if e.expect == verdict]
    assert f"{len(list(ledger))} statements" in end and end.endswith("protects nothing.\n")
    assert cli("audit", "--detail").out.count("claim:") == len(list(ledger))


def write_ledger(*rows):
    Path("mine.py").write_text(
        "import os, exactframes as ef\nledger = ef.Ledger()\n"
        "prove = lambda text: ef.prove_text(text)[0]\n"
        + "".join(
            f"ledger.entry({name!r}, where='§1', claim='Said of {name}.', expect={expect!r})"
            f"(lambda: {code})\n"
            for name, expect, code in rows
        ),
        encoding="utf-8",
    )


def test_the_overview_puts_surprises_first_and_offers_no_unproved_correction(cli):
    write_ledger(
        ("fine", "proved", "prove('1 = 1')"),
        ("slip", "refuted", "prove('real x; x = 0')"),
        ("slip.corrected", "proved", "prove('1 = 2')"),
    )
    run = cli("audit", "--ledger", "mine.py")
    order = ["slip.corrected", "UNEXPECTED", "WRONG", "x = ", "PROVED", "§1: Said of fine."]
    assert run.status == 1 and sorted(order, key=run.out.index) == order
    assert "right:" not in run.out


@pytest.mark.parametrize("has_fork", [True, False])
def test_an_entry_that_ends_its_worker_is_undecided_and_the_rest_go_on(cli, monkeypatch, has_fork):
    if not has_fork:
        monkeypatch.delattr(os, "fork")
    write_ledger(
        ("first", "proved", "prove('1 = 1')"),
        ("fatal", "proved", "os._exit(9)"),
        ("seen", "observed", "ef.Result(name='', verdict='observed')"),
        ("last", "refuted", "prove('1 = 2')"),
    )
    run = cli("audit", "--ledger", "mine.py", "--workers", "2", "--json")
    results = json.loads(run.out)["results"]
    assert [r["verdict"] for r in results] == ["proved", "undecided", "observed", "refuted"]
    assert run.status == 3 and "status 9" in results[1]["message"]


def test_workers_give_the_results_of_one_process(cli):
    run = cli("audit", "--only", "cipher.[dag]*,figure.1,scheme4.h*", "--workers", "3", "--json")
    results = json.loads(run.out)["results"]
    assert len(results) == 6
    assert results == [json.loads(json.dumps(result_of(r["name"]).to_json())) for r in results]


def test_nothing_is_remembered_from_one_audit_to_the_next():
    mine, verdicts = ef.Ledger(), iter(["proved", "refuted", "undecided"])
    enter = mine.entry("a", where="", claim="", expect="proved")
    enter(lambda: ef.Result(name="", verdict=next(verdicts)))
    audit = Audit(lambda: ("", mine))
    seen = [*audit.results(list(mine), 0), *audit.results(list(mine), 0), mine["a"].run()]
    assert [result.verdict for result in seen] == ["proved", "refuted", "undecided"]
