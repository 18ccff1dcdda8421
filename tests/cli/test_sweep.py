from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.image import imread

from exactframes import cipher
from exactframes.attacks.sweep import Histogram, Sweep, experiment
from exactframes.attacks.sweep import job as module
from tests.attacks.sweep import reference

ROWS = [[30, 31], [Fraction(61, 2), 32, 31, 30]]
TEXT = b"Hi, frames"
AROUND = ("sweep", "text.ct", "--key", "key.json")


@pytest.fixture
def blocks(cli):
    key = cipher.make_key(5, ROWS)
    cipher.save_key(key, "key.json")
    Path("text.txt").write_bytes(TEXT)
    cipher.encrypt_file(key, "text.txt", "text.ct", garbage=5000, seed=1)
    with cipher.open_ciphertext("text.ct") as opened:
        found = list(opened)
    Path("bare.ct").write_text("".join(" ".join(map(str, block)) + "\n" for block in found))
    return found


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(module, "_LARGE", 1)
    monkeypatch.setattr(experiment, "_PIECE", len(TEXT) * 81)


def assert_counts(csv, guesses, blocks, length):
    guesses = list(guesses)
    _, below, *rows, above = (line.split(",") for line in csv.splitlines())
    counts = tuple(int(count) for _, count in rows)
    zero = sum(not all(map(any, guess)) for guess in guesses)
    found = Histogram(int(rows[0][0]), counts, int(below[1]), int(above[1]), len(guesses), zero)
    reference.assert_same(found, guesses, blocks, length)


def test_around_a_key_in_every_format_without_the_padding(cli, blocks):
    run = cli(*AROUND, "--plaintext", "text.txt", "-o", "h.csv", "-o", "h.PNG", "-o", "h.svg")
    assert run.status == 0 and "protects nothing" in run.err
    assert "729\n" in run.out and "7,290\n" in run.out and "in the plaintext" in run.out
    assert_counts(Path("h.csv").read_text(), reference.around(ROWS, 1), blocks, len(TEXT))
    assert imread("h.PNG").shape[1] > 600
    labels = {text.text for text in ElementTree.parse("h.svg").iterfind(".//{*}text")}
    assert {"H", "f", "sp"} <= labels


@pytest.mark.parametrize(
    ("arguments", "length"),
    [
        (["text.ct"], 10),
        (["text.ct", "--length", "5"], 5),
        (["-", "--length", "10", "--values", "-999:999"], 10),
        (["bare.ct", "--sizes", "2,4"], 12),
    ],
)
def test_over_a_range(cli, blocks, arguments, length):
    run = cli("sweep", *arguments, "--range", "0:1", "-o", "-", stdin=Path("text.ct").read_bytes())
    assert_counts(run.out, reference.over([2, 4], 0, 1), blocks, length)
    assert "19 of scale zero" in run.err


def test_candidates(cli, blocks):
    streamed = cli(*AROUND, "--candidates", "-").out
    assert len(streamed.splitlines()) == 729
    assert streamed.splitlines()[364] == "30,31;61/2,32,31,30\tHi, frames"
    assert "most frequent" in cli(*AROUND, "--candidates", "all.txt").out
    assert Path("all.txt").read_text() == streamed


def test_the_key_alone_decodes_the_plaintext(cli, blocks):
    run = cli(*AROUND, "--radius", "0", "--plaintext", "text.txt")
    assert "in the plaintext: 10 (100.0%)" in run.out


def test_an_estimate_runs_nothing(cli, blocks):
    run = cli(*AROUND, "--radius", "50", "--estimate", "--workers", "4", "-o", "h.csv")
    assert run.out.startswith("1,061,520,150,601 guesses of 10 values each: about ")
    assert run.out.endswith(" on 4.\n") and not Path("h.csv").exists()
    run = cli("sweep", "text.ct", "--range", "1:1e1000", "--estimate")
    assert run.out.startswith("about 10^6000 guesses") and "trillion years" in run.out


def test_a_large_sweep_resumes_by_itself(cli, blocks, large, monkeypatch):
    count, calls = experiment._count, []

    def interrupted(target, piece):
        calls.append(piece)
        if len(calls) == 4:
            raise KeyboardInterrupt
        return count(target, piece)

    monkeypatch.setattr(experiment, "_count", interrupted)
    command = (*AROUND, "--workers", "1", "-o", "h.csv")
    first = cli(*command)
    assert first.status == 130 and not Path("h.csv").exists()
    assert "729 guesses of 10 values" in first.err and "saved in h.csv.checkpoint" in first.err
    monkeypatch.setattr(module, "_LOG_EVERY", 0)
    second = cli(*command)
    assert "243 of 729 guesses are done" in second.err and "44%: 324 guesses" in second.err
    assert len(calls) == 10 and not Path("h.csv.checkpoint").exists()
    assert_counts(Path("h.csv").read_text(), reference.around(ROWS, 1), blocks, len(TEXT))


def test_a_named_checkpoint_is_kept(cli, blocks, large):
    options = ("--workers", "1", "-o", "-")
    assert "Pass --checkpoint" in cli(*AROUND, *options).err
    first, second = (cli(*AROUND, *options, "--checkpoint", "state") for _ in range(2))
    assert first.out == second.out and "729 of 729" in second.err


def test_the_cores_or_the_scheduler_are_passed_on(cli, blocks, monkeypatch):
    run, seen = Sweep.run, []
    monkeypatch.setattr(Sweep, "run", lambda self, **options: seen.append(options) or run(self))
    monkeypatch.setattr("exactframes.workers.cores", lambda: 7)
    cli(*AROUND)
    cli(*AROUND, "--scheduler", "recorded-only")
    assert (seen[0]["workers"], seen[1]["scheduler"]) == (7, "recorded-only")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("text.ct", "either --key"),
        ("text.ct --key key.json --range 1:2", "either --key"),
        ("text.ct --range 1:2 --radius 2", "--radius goes with"),
        ("text.ct --range 12", "LOW:HIGH"),
        ("text.ct --range 1:x", "--range: 'x'"),
        ("text.ct --range 1:2 --values 9:0", "--values is empty"),
        ("text.ct --range 1:2 --sizes 4,2", "--sizes differs"),
        ("text.ct --range 1:2 --length 11", "--length"),
        ("text.ct --range 1:2 --length 0", "--length"),
        ("text.ct --range 1:2 --workers 0", "--workers"),
        ("text.ct --range 1:1000 -o h.csv", "EXACTFRAMES_MAX_SWEEP_SIZE"),
        ("text.ct --range 1:2 -o h.jpg", "format of h.jpg"),
        ("text.ct --range 1:2 -o - --candidates -", "two outputs"),
        ("text.ct --range 1:2 -o h.csv --checkpoint ./h.csv", "two outputs"),
        ("text.ct --range 1:2 --candidates text.txt", "--force"),
        ("text.ct --range 1:2 --checkpoint text.txt", "not a whole sweep checkpoint"),
        ("- --key -", "standard input"),
        ("bare.ct --range 1:2", "needs --sizes"),
        ("bare.ct --range 1:2 --sizes 4,4", "sizes give 16"),
        ("bare.ct --range 1:2 --sizes 2,4 --length 13", "from 1 to 12"),
        ("text.txt --range 1:2 --sizes 2", "line 1"),
        ("gone.ct --range 1:2", "gone.ct"),
    ],
)
def test_bad_input_changes_nothing(cli, blocks, arguments, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    run = cli("sweep", *arguments.split())
    assert run.status == 2 and cause in run.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_other_schemes_other_sizes_and_a_damaged_file(cli, blocks):
    other = cipher.generate_key(3, [2, 2, 2, 2], seed=1)
    cipher.save_key(other, "three.json")
    cipher.save_key(cipher.generate_key(5, [4, 2], seed=1), "sizes.json")
    cipher.encrypt_file(other, "text.txt", "three.ct")
    Path("cut.ct").write_bytes(Path("text.ct").read_bytes()[:-1])
    assert "scheme 2 or 5" in cli("sweep", "three.ct", "--range", "1:2").err
    assert "scheme 2 or 5" in cli("sweep", "bare.ct", "--key", "three.json").err
    assert "wrong key" in cli("sweep", "text.ct", "--key", "sizes.json").err
    assert cli("sweep", "cut.ct", "--key", "key.json").status == 1
