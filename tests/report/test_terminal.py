import io
import sys

import pytest

from exactframes.report.terminal import print_audit, print_result
from tests.report.samples import LEDGER, entry


@pytest.mark.parametrize("columns", [40, 80, 100])
def test_the_table_fits_and_loses_nothing(capsys, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    long = entry("x" * 50, "proved", "word " * 60, details={"where": "far away " * 9})
    assert print_audit([*LEDGER, long]) == [*LEDGER, long]
    out = capsys.readouterr().out
    assert max(map(len, out.splitlines())) == max(columns, 80)
    words = " ".join(out.split())
    for result in (*LEDGER, long):
        row = f"{result.name} {result.verdict} {result.basis} {result.details['where']}"
        assert row.strip() in words and result.details["claim"].strip() in words
    assert "counterexample: K = 9/4 T = [-3/2, 0; 0, 3/2]" in words
    assert "corrected claim: Dividing by K decrypts." in words
    assert words.count("UNEXPECTED") == 1
    assert "6 statements: 3 proved, 1 refuted, 1 undecided, 1 observed." in words
    assert words.endswith("Not what the ledger expects: hard. For study only.")


def test_an_expected_erratum_is_no_surprise(capsys):
    print_audit(LEDGER[:3])
    words = " ".join(capsys.readouterr().out.split())
    assert "UNEXPECTED" not in words and "Each verdict is the one that the ledger expects" in words


def test_each_row_is_printed_before_the_next_is_computed(capsys):
    def slowly():
        for result in LEDGER:
            yield result
            assert result.name in capsys.readouterr().out

    assert len(print_audit(slowly())) == len(LEDGER)


def test_control_characters_and_what_the_encoding_lacks_are_spelled_out(monkeypatch):
    raw = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(raw, encoding="ascii"))
    result = entry("\x1b[2J", "proved", "[red]Θ")
    print_audit([result])
    print_result(result)
    assert b"\x1b" not in raw.getvalue() and rb"[red]\u0398" in raw.getvalue()


def test_one_result(capsys):
    print_result(LEDGER[1])
    assert capsys.readouterr().out.splitlines() == [
        "scheme2.decrypt-factor: refuted",
        "  scope: every size",
        "  basis: certificate",
        "  counterexample: K = 9/4",
        "                  T = [-3/2, 0; 0, 3/2]",
        "  The sides differ in row 1, column 1.",
        "  The attack later divides by K.",
    ]
