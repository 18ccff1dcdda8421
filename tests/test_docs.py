"""The examples in the README and the docs run, and print what they show."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from exactframes import limits
from exactframes.checker.guards import LIMITS
from exactframes.checker.rules import RULES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def run_console(block):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "PYTHONPATH": str(ROOT), "COLUMNS": "80"}
    for command, expected in re.findall(r"(?m)^\$ (.*\n(?:>.*\n)*)((?:(?!\$ ).*\n)*)", block):
        script = "exec 2>&1\n" + re.sub(r"(?m)^> ?", "", command)
        done = subprocess.run(
            ["bash", "-c", script], capture_output=True, env=environment, check=False
        )
        pattern = ".*".join(map(re.escape, re.split(r"\.\.\.\n?", expected)))
        assert re.fullmatch(pattern, done.stdout.decode(), re.DOTALL), (
            command + done.stdout.decode()
        )


def run_python(block, names):
    if ">>>" not in block:
        exec(block, names)
        return
    test = doctest.DocTestParser().get_doctest(block, names, "example", None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False)
    assert outcome.attempted and not outcome.failed
    names.update(test.globs)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path, monkeypatch):
    text, names = page.read_text(encoding="utf-8"), {}
    for target in re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", text):
        assert (page.parent / target).exists(), target
    monkeypatch.chdir(tmp_path)
    for kind, block in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", text):
        if kind == "console":
            run_console(block)
        elif kind == "python":
            run_python(block, names)


def test_a_wrong_example_would_fail():
    with pytest.raises(AssertionError):
        run_console("$ echo one\ntwo\n")
    with pytest.raises(AssertionError):
        run_python(">>> 1\n2\n", {})


def test_the_table_of_limits_is_whole():
    known = {x.name: x.default for x in vars(limits).values() if isinstance(x, limits.Limit)}
    assert all(known.setdefault(name, value) == value for name, value in LIMITS.items())
    text = (ROOT / "docs/interface.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| `(\w+)` \| ([\d,]+) ", text)
    assert {name.lower().replace("_", " "): int(n.replace(",", "")) for name, n in rows} == known


def test_each_rule_is_named():
    text = (ROOT / "docs/certificates.md").read_text(encoding="utf-8")
    assert [name for name in RULES if f"`{name}`" not in text] == []
