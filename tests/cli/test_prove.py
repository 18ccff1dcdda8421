import json
from pathlib import Path

import pytest

GOLDEN = Path(__file__).parents[1] / "golden"
TRUE, FALSE = "matrix A: n x n; claim t: A'' = A", "matrix A: n x n; claim f: A' = A"


def test_exit_statuses_and_their_ranks(cli):
    for name, text in {"true": TRUE, "false": FALSE, "bad": "claim: x ="}.items():
        Path(name).write_text(text)
    assert cli("prove", "true").status == 0
    assert cli("prove", "true", "false").status == 1
    assert cli("prove", "true", "--timeout", 0).status == 3
    run = cli("prove", "bad", "missing", "false", "true", "--json")
    verdicts = [(r["name"], r["verdict"]) for r in json.loads(run.out)["results"]]
    assert verdicts == [("bad", "error"), ("missing", "error"), ("f", "refuted"), ("t", "proved")]
    assert run.status == 2 and "line 1, column 11" in run.err
    assert cli("prove").status == cli("prove", "true", "--timeout", "nan").status == 2


def test_json_of_a_counterexample(cli):
    run = cli(
        "prove", "-", "--json", stdin=b"real c; matrix A: n x n; claim k: det(c*A) = c*det(A)"
    )
    (result,) = json.loads(run.out)["results"]
    assert (result["verdict"], result["basis"]) == ("refuted", "computation")
    assert isinstance(result["counterexample"]["c"], str)
    assert [len(row) for row in result["counterexample"]["A"]] == [2, 2]


def test_a_saved_certificate_is_rechecked_and_not_overwritten(cli):
    text = "matrix Q: n x n\nassume Q'*Q = I\nclaim unitary: Q*Q' = I"
    assert cli("prove", "-e", text, "--certificates", "out").status == 0
    run = cli("recheck", "out/unitary.json")
    assert run.status == 0 and "claim unitary: Q*Q' = I(n)" in run.out
    assert cli("prove", "-e", text, "--certificates", "out").status == 2
    assert cli("prove", "-e", text, "--certificates", "out", "--force").status == 0
    saved = Path("out/unitary.json").read_text()
    assert cli("recheck", "-", stdin=saved.replace("Q*Q' = I", "Q*Q = I").encode()).status == 1


@pytest.mark.parametrize("content", [b"", b"{", b"\xff\xfe\xfd", b"[" * 100_000], ids=range(4))
def test_a_file_that_is_not_json_is_bad_input(cli, content):
    run = cli("recheck", "-", stdin=content)
    assert run.status == 2 and "not JSON" in run.err


def test_an_endless_certificate_meets_the_size_limit(cli, monkeypatch):
    monkeypatch.setenv("EXACTFRAMES_MAX_CERTIFICATE_SIZE", "1000")
    run = cli("recheck", "-", stdin=b" " * 2000)
    assert run.status == 2 and "EXACTFRAMES_MAX_CERTIFICATE_SIZE" in run.err


@pytest.mark.parametrize(
    ("text", "variable"),
    [
        ("matrix A: 100000 x 100000; claim: A[1, 1] = A[1, 2]", "MATRIX_ORDER"),
        ("cos(pi/1000003) = 1", "FIELD_DEGREE"),
    ],
)
def test_limits_met_while_proving_are_named(cli, text, variable):
    run = cli("prove", "-e", text)
    assert run.status == 2 and f"EXACTFRAMES_MAX_{variable}" in run.err


def test_golden_claims_keep_their_verdicts(cli):
    results = json.loads(cli("prove", GOLDEN / "claims-1.txt", "--json").out)["results"]
    assert len(results) > 8
    for result in results:
        assert result["verdict"] == ("refuted" if "false" in result["name"] else "proved")


def test_the_golden_certificate_is_accepted(cli):
    assert cli("recheck", GOLDEN / "certificate-1.json").status == 0
