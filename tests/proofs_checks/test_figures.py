import json
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest

from proofs_checks import figures

REMARKS = ("figure.key-equals-garbage", "figure.garbage-size")


def test_the_figures_and_remarks_are_observed_in_few_sweeps():
    results = [entry.run() for entry in figures.ledger]
    assert [r.name for r in results] == [*(f"figure.{n}" for n in range(1, 12)), *REMARKS]
    assert {(r.verdict, r.basis) for r in results} == {("observed", "experiment")}
    assert all("unknown plaintext" in r.scope for r in results)
    assert figures.trial.cache_info().currsize <= 23
    for result in results[:11]:
        found = json.loads(json.dumps(result.to_json()))["details"]["histogram"]
        assert found["below"] + sum(found["counts"]) + found["above"] == 32 * 3**12


def test_the_commands_give_the_ledgers_figure(cli):
    Path("message").write_bytes(figures.PLAINTEXT)
    cli("keygen", "--scheme", 5, "--range", "100:102", "--seed", 1, "-o", "key")
    cli("encrypt", "--key", "key", "--garbage", 128, "--seed", 1, "message", "-o", "sealed")
    rows = cli("sweep", "sealed", "--key", "key", "--values", "0:127", "-o", "-").out.split()
    counts = figures.ledger["figure.3"].run().details["histogram"]["counts"]
    assert [int(row.split(",")[1]) for row in rows[2:-1]] == counts


@pytest.mark.parametrize("name", REMARKS)
def test_one_seed_against_a_remark_leaves_it_undecided(monkeypatch, name):
    def trial(low, garbage, seed):
        against = seed == figures.SEEDS[-1]
        return SimpleNamespace(share=Fraction(1, 2) + Fraction(not against, garbage))

    monkeypatch.setattr(figures, "trial", trial)
    result = figures.ledger[name].run()
    assert result.verdict == "undecided" and "fails for some seed" in result.message
