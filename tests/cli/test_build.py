import json
from pathlib import Path

import pytest

NAMES = {"array": "hadamard-array", "hadamard": "hadamard", "design": "orthogonal-design"}
BUILT = [("array", n) for n in (1, 2, 8)] + [("design", n) for n in (1, 3, 16, 32)]
BUILT += [("hadamard", n) for n in (1, 2, 12, 28)]


@pytest.mark.parametrize(
    ("kind", "order", "format"),
    [
        (kind, order, format)
        for kind, order in BUILT
        for format in ("latex", "csv", "sympy", "signs")
        if kind == "hadamard" or format != "signs"
    ],
)
def test_whatever_it_writes_is_read_back(cli, kind, order, format):
    built = cli("build", kind, order, "--format", format)
    run = cli("check", "-", "--is", NAMES[kind], "--json", stdin=built.raw)
    (result,) = json.loads(run.out)["results"]
    assert (result["verdict"], result["shape"]) == ("proved", [order, order])


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["hadamard", 6], 2, "cannot exist"),
        (["hadamard", 92], 3, "out of reach"),
        (["array", 16], 2, "1, 2, 4 or 8"),
        (["design", 0], 2, "at least 1"),
        (["design", "two"], 2, "not a number"),
        (["design", "9" * 5000], 2, "EXACTFRAMES_MAX_MATRIX_ORDER"),
        (["array", 2, "--format", "signs"], 2, "cannot show variables"),
    ],
)
def test_refusals_leave_no_file(cli, arguments, status, words):
    run = cli("build", *arguments, "-o", "out")
    assert run.status == status and words in run.err and not Path("out").exists()


def test_the_array_of_order_one_is_in_a(cli):
    assert cli("build", "array", 1, "--format", "csv").out == "A\n"


def test_the_output_file(cli):
    assert cli("build", "hadamard", 2, "-o", "h.csv").status == 0
    assert cli("build", "array", 2, "-o", "h.csv").status == 2
    assert Path("h.csv").read_text() == "1,1\n1,-1\n"
    assert cli("build", "array", 2, "-o", "h.csv", "--force").status == 0
    assert Path("h.csv").read_text() == "A,B\n-B,A\n"
