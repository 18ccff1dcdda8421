"""`exactframes review`, `prove --latex` and `ef.review`."""

import importlib.util
import json
import os
import pty
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

import exactframes as ef
from exactframes.reviewer import api, findings

ROOT = Path(__file__).parents[2]
DRAFT = r"""\newcommand{\T}{^\top}
Let $A \in \mathbb{R}^{m \times n}$, $x \in \mathbb{R}^n$ and $b \in \mathbb{R}^m$. Then
\begin{align}
  \|Ax - b\|^2 &= (Ax - b)\T (Ax - b) \\
	&= x\T A\T A x + 2 b\T A x + b\T b.
\end{align}
"""
SOUND = DRAFT.replace("+ 2", "- 2")


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def test_a_slip_is_shown_with_its_source_and_its_fix(cli):
    run = cli("review", write("a.tex", DRAFT))
    head, *lines = run.out.splitlines()
    assert (run.status, run.err) == (1, "")
    assert head.startswith("a.tex:5:3: slip: ")
    assert lines[:4] == [
        r"   5 |   &= x\T A\T A x + 2 b\T A x + b\T b.",
        r"     |    ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^",
        r" fix |   &= x\T A\T A x - 2 b\T A x + b\T b.",
        r"     |                  ~",
    ]
    assert lines[-1] == "1 slip in 2 links: 1 holds."


def test_a_sound_document_gets_one_line(cli):
    run = cli("review", write("a.tex", SOUND))
    assert (run.status, run.out) == (0, "No slip found in 2 links: 2 hold.\n")
    listed = cli("review", "a.tex", "--all").out.splitlines()
    assert [line.split(": ")[:2] for line in listed[:2]] == [[f"a.tex:{k}", "holds"] for k in "45"]
    assert cli("review", write("b.md", "")).out == "No displayed relations were found.\n"


def test_json_is_what_python_returns(cli):
    printed = json.loads(cli("review", write("a.tex", DRAFT), "--json").out)
    results = ef.review(Path("a.tex"))
    assert printed == {"version": 1, "results": [result.to_json() for result in results]}
    assert [(x.name, x.verdict) for x in results] == [("a.tex:4", "proved"), ("a.tex:5", "refuted")]
    assert ef.prove_text(printed["results"][1]["repairs"][0]["statement"])[0].proved


def test_a_bad_file_does_not_stop_the_others(cli):
    run = cli("review", "gone.tex", write("b.ipynb", "{"), write("a.tex", DRAFT), "", "--json")
    verdicts = [result["verdict"] for result in json.loads(run.out)["results"]]
    assert (run.status, verdicts) == (2, ["error", "error", "proved", "refuted", "error"])
    assert "error: cannot read gone.tex" in run.err and "b.ipynb is not a notebook" in run.err
    assert cli("review", "a.tex", "--timeout", "-1").status == 2


@pytest.mark.parametrize("names", [("main.tex", "a.tex"), ("./a.tex", "main.tex", "main.tex")])
def test_a_chapter_is_reviewed_once(cli, names):
    write("a.tex", DRAFT)
    write("main.tex", r"\documentclass{book}\begin{document}\input{a}\input{gone}\end{document}")
    run = cli("review", *names)
    assert run.out.endswith("1 slip in 2 links: 1 holds.\n")
    assert run.err == "warning: main.tex:1: gone was not found, and is left out\n"


def test_python_warns_of_what_is_left_out(cli):
    with pytest.warns(UserWarning, match="gone was not found"):
        assert ef.review(write("a.tex", r"\input{gone}")) == []
    with pytest.raises(ef.InputError, match="must be a file's path"):
        ef.review(3)


def test_a_macro_loop_costs_one_display_and_is_named(cli):
    run = cli("review", write("a.tex", SOUND + r"\def\a{\a} \[ x = \a \]"))
    assert (run.status, run.out) == (0, "No slip found in 3 links: 2 hold, 1 unread.\n")
    assert run.err.startswith(r"warning: a.tex:7: the display is not read: the macro \a is recur")


def test_standard_input(cli):
    assert cli("review", "-", stdin=DRAFT.encode()).out.startswith("-:5:3: slip")


def test_saved_claims_get_the_same_verdicts(cli):
    assert cli("review", write("a.tex", DRAFT), "--claims", "out").status == 1
    assert sorted(os.listdir("out")) == ["a.tex-4.txt", "a.tex-5.txt"]
    assert [cli("prove", f"out/a.tex-{line}.txt").status for line in "45"] == [0, 1]
    write("out/a.tex-5.txt", "mine")
    os.remove("out/a.tex-4.txt")
    assert cli("review", "a.tex", "--claims", "out").status == 2
    assert [path.read_text() for path in Path("out").iterdir()] == ["mine"]


def test_source_cannot_move_the_cursor(cli):
    run = cli("review", write("a.tex", DRAFT.replace("b.\n", "b. % \x1b[2J\n")))
    assert "\x1b" not in run.out and r"\x1b[2J" in run.out


@pytest.mark.parametrize("fail", [lambda: time.sleep(60), lambda: os._exit(9)], ids=["hang", "end"])
def test_a_link_that_hangs_or_crashes_is_open_and_the_rest_go_on(cli, monkeypatch, fail):
    judge = findings.judge

    def failing(link, *rest):
        if link.sign.span.line == 4:
            assert 0 < signal.getitimer(signal.ITIMER_REAL)[0] < 20
            signal.setitimer(signal.ITIMER_REAL, 0.1)  # the link's own timer, brought forward
            fail()
        return judge(link, *rest)

    monkeypatch.setattr(findings, "judge", failing)
    run = cli("review", write("a.tex", SOUND))
    assert (run.status, run.out) == (0, "No slip found in 2 links: 1 holds, 1 open.\n")


@pytest.mark.parametrize(
    ("fail", "why"), [(lambda: os._exit(9), "ended early"), (lambda: 1 / 0, "a fault in")]
)
def test_a_review_that_cannot_start_is_an_error(cli, monkeypatch, fail, why):
    monkeypatch.setattr(api, "review_document", lambda *_, **__: fail())
    run = cli("review", write("a.tex", SOUND))
    assert run.status == 2 and why in run.err


def test_a_long_file_has_a_progress_bar_on_a_terminal_only(cli):
    write("long.md", "$$ a \\approx b $$\n\n" * 25)
    assert cli("review", "long.md").err == ""
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "exactframes", "review", "long.md"]
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs, env=environment) as run:
        os.close(theirs)
        drawn = b""
        with suppress(OSError):  # how Linux ends a terminal's output
            while piece := os.read(ours, 4096):
                drawn += piece
        assert b"25 links" in run.stdout.read()
    os.close(ours)
    assert b"long.md" in drawn and b"100%" in drawn


def test_the_function_is_not_hidden_by_a_module():
    assert ef.review is api.review
    assert importlib.util.find_spec("exactframes.review") is None


@pytest.mark.parametrize(
    ("formula", "status"),
    [
        (r"(AB)^{-1} = B^{-1} A^{-1}", 0),
        (r"$\nabla_x x^\top A x = (A + A^\top) x$", 0),
        (r"\begin{align} (A+B)^2 &= (A+B)(A+B) \\ &= A^2 + 2AB + B^2 \end{align}", 1),
        (r"A + B", 2),
        (r"\frac{A = B", 2),
    ],
)
def test_prove_takes_latex(cli, formula, status):
    run = cli("prove", "--latex", formula)
    assert run.status == status
    assert run.err.startswith("error: --latex: ") == (status == 2)
