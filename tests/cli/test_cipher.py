import json
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cipher import reference

REAL = Path(reference.__file__).read_bytes()[:1500] + b"\0\0"


@pytest.mark.parametrize("scheme", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("form", ["binary", "text"])
def test_a_real_file_survives_and_the_chosen_attack_recovers_it(cli, scheme, form):
    Path("in").write_bytes(REAL)
    runs = [
        cli("keygen", "--scheme", scheme, "-o", "key"),
        cli("encrypt", "--key", "key", "--format", form, "in", "-o", "sealed"),
        cli("decrypt", "--key", "key", "sealed", "-o", "out"),
        cli("attack", "chosen", "--key", "key", "sealed", "-o", "broken"),
    ]
    assert all(run.status == 0 and not run.raw and "protects nothing" in run.err for run in runs)
    assert Path("out").read_bytes() == Path("broken").read_bytes() == REAL
    assert all(f"step {step}:" in runs[3].err for step in (1, 2, 3, 4)) and "queries" in runs[3].err
    assert stat.S_IMODE(os.stat("key").st_mode) == 0o600


def test_rows_give_the_key_that_another_implementation_would_use(cli):
    cli("keygen", "--scheme", 5, "--rows", "1,2,3,4; -5, 6/7, 0.5, 8", "-o", "key")
    matrix = reference.matrix(5, [[1, 2, 3, 4], [-5, "6/7", "1/2", 8]])
    text = reference.foreign_text(matrix, b"hello", lambda: -77)
    assert cli("decrypt", "--key", "key", "-", "-o", "-", stdin=text).raw == b"hello\0\0\0"


def test_range_sizes_and_seed(cli):
    words = ("keygen", "--scheme", 4, "--sizes", "2,8", "--range", "-3:-2", "--seed", 1, "-o", "-")
    fields = json.loads(cli(*words).out)
    assert fields["sizes"] == [2, 8, 8] and set(fields["rows"][0]) == {"-3", "-2"}
    assert json.loads(cli(*words).out) == fields


def test_numbers_past_4300_digits(cli):
    long = "7" * 4400
    assert cli("keygen", "--scheme", 2, "--range", f"{long}:{long}1", "-o", "key").status == 0
    words = ("encrypt", "--key", "key", "--garbage", long, "--format", "text", "-", "-o", "sealed")
    assert cli(*words, stdin=b"long").status == 0
    assert cli("decrypt", "--key", "key", "sealed", "-o", "-").raw == b"long"


def test_a_wrong_key_leaves_no_output(cli):
    for name in ("key", "other"):
        cli("keygen", "--scheme", 5, "-o", name)
    cli("encrypt", "--key", "key", "-", "-o", "sealed", stdin=REAL)
    for words in (["decrypt"], ["attack", "chosen"]):
        for output in ("out", "-"):
            run = cli(*words, "--key", "other", "sealed", "-o", output)
            assert (run.status, run.raw) == (1, b"") and "key" in run.err
    assert sorted(os.listdir()) == ["key", "other", "sealed"]


def test_input_and_output_may_be_one_path(cli):
    Path("file").write_bytes(REAL)
    cli("keygen", "--scheme", 2, "-o", "key")
    assert cli("encrypt", "--key", "key", "file", "-o", "file").status == 2
    for verb in ("encrypt", "decrypt"):
        assert cli(verb, "--key", "key", "file", "-o", "file", "--force").status == 0
    assert cli("decrypt", "--key", "key", "file", "-o", "file", "--force").status == 2
    assert Path("file").read_bytes() == REAL


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("keygen --scheme 2 --rows 0,0,0,0 -o new", "scale zero"),
        ("keygen --scheme 2 --rows 1,,2,3 -o new", "not a number"),
        ("keygen --scheme 2 --rows 1,2 --range 1:2 -o new", "no --range"),
        ("keygen --scheme 2 --range 5-7 -o new", "LOW:HIGH"),
        ("keygen --scheme 5 --sizes 4,x -o new", "--sizes"),
        ("keygen --scheme 5 --sizes 4,3 -o new", "order 2, 4 or 8"),
        ("keygen --scheme 5 --sizes " + ",".join("8" * 20) + " -o new", "MAX_BLOCK_SIZE"),
        ("keygen --scheme 0 -o new", "1, 2, 3, 4 or 5"),
        ("keygen --scheme 2 -o key", "--force"),
        ("encrypt --key key missing -o new", "cannot read missing"),
        ("encrypt --key key --garbage 0 key -o new", "at least 1"),
        ("encrypt --key key - -o key --force", "replace the key"),
        ("encrypt --key - - -o new", "only one input"),
        ("decrypt --key key key -o new", "line 1"),
    ],
)
def test_bad_input(cli, words, message):
    cli("keygen", "--scheme", 2, "-o", "key")
    run = cli(*words.split())
    assert run.status == 2 and message in run.err and os.listdir() == ["key"]


def test_encrypt_loads_neither_sympy_nor_flint(cli):
    cli("keygen", "--scheme", 5, "-o", "key")
    words = ["-X", "importtime", "-m", "exactframes", "encrypt", "--key", "key", "key", "-o", "out"]
    imports = subprocess.run([sys.executable, *words], capture_output=True, check=True).stderr
    assert b"numpy" in imports and b"sympy" not in imports and b"flint" not in imports
