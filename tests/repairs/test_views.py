"""Repairs reach the user: in Python, on the command line and in a notebook."""

import json
import os
import pickle
import subprocess
import sys

import pytest
import sympy

import exactframes as ef
from exactframes.language.parser import parse_claims
from exactframes.prover import supervision

FALSE = "matrix A, B: n x n\nclaim it: (A*B)' = B'*A\n"
MISFIT = "matrix X: n x p\nclaim fine: X = X\n\nlet G = X*X # Gram\nclaim it: psd(G)\n"


def test_a_refuted_claim_shows_its_repairs():
    (result,) = ef.prove_text(FALSE)
    result = pickle.loads(pickle.dumps(result))
    first, _, last = result.to_json()["repairs"]
    mended = FALSE.replace("*A\n", "*A'\n")
    assert first == {"kind": "edit", "message": "transpose the last A", "statement": mended}
    assert last["statement"] == FALSE.replace("claim", "assume A' = A\nclaim")
    assert "  repair: transpose the last A\n          (A*B)' = B'*A'\n" in repr(result)
    assert "<b>Repair:</b> holds if A is symmetric" in result._repr_html_()
    assert "Repair: transpose the last A." in result.latex()


def test_none_is_sought_until_it_is_asked_for(monkeypatch):
    calls = []
    monkeypatch.setattr(supervision, "_repairs", lambda *args: calls.append(args) or ())
    (result,) = ef.prove_text(FALSE)
    ledger = ef.Ledger()
    ledger.entry("it", where="", claim="", expect="refuted")(lambda: result)
    assert (ledger["it"].run().to_json()["repairs"], calls) == ([], [])
    assert (result.repairs, result.repairs, len(calls)) == ((), (), 1)


def test_sympy_objects_get_repairs():
    A, B = (sympy.MatrixSymbol(name, sympy.Symbol("n"), sympy.Symbol("n")) for name in "AB")
    result = ef.prove((A + B) ** 2, A**2 + 2 * A * B + B**2)
    assert "holds if A and B commute" in [x.message for x in result.repairs]
    assert "A*B + B*A" in next(x.statement for x in result.repairs if x.kind == "edit")


def test_shapes_that_do_not_fit_stay_an_error_and_gain_repairs():
    with pytest.raises(
        ef.InputError, match=r"line 4, column 10: cannot multiply.*; to repair it"
    ) as e:
        ef.prove_text(MISFIT)
    assert e.value.repairs[0].statement == "matrix X: n x p\nlet G = X'*X\nclaim it: psd(G)\n"


@pytest.mark.parametrize("text", ["matrix A: n x n; A*Z = A", "matrix A: n x n; A* = A"])
def test_other_errors_have_none(text):
    with pytest.raises(ef.InputError) as error:
        ef.prove_text(text)
    assert error.value.repairs == ()
    assert "repair" not in str(error.value)


def test_the_command_keeps_its_verdicts_and_status():
    command = [sys.executable, "-m", "exactframes", "prove", "--json", "-e", FALSE, "-e", MISFIT]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    refuted, error = json.loads(run.stdout)["results"]
    assert (run.returncode, refuted["verdict"], error["verdict"]) == (2, "refuted", "error")
    assert refuted["repairs"][0]["message"] == "transpose the last A"
    assert error["repairs"][0]["message"] in error["message"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the stand-in must reach the worker")
def test_a_worker_that_dies_over_repairs_loses_only_those(monkeypatch):
    monkeypatch.setattr(supervision, "_repairs", lambda *_: os._exit(9))
    (result,) = supervision.settle_each(parse_claims(FALSE), 20)
    assert (result.verdict, result.repairs) == ("refuted", ())
