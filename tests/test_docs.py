"""The examples in the README and the docs run, and print what they show."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.picture import picture
from benchmarks.public import sources, stated
from benchmarks.speed import HEADLINE
from exactframes import limits
from exactframes.checker.guards import LIMITS
from exactframes.checker.rules import RULES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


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
def test_links(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", read(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", read(target).lower())
            assert anchor in [re.sub(r"[^\w -]", "", x).replace(" ", "-") for x in headings], name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    text, names = read(page), {}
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
    text = read("docs/reference/interface.md")
    rows = re.findall(r"(?m)^\| `(\w+)` \| ([\d,]+) ", text)
    assert {name.lower().replace("_", " "): int(n.replace(",", "")) for name, n in rows} == known


def test_each_rule_is_named():
    text = read("docs/certificates.md")
    assert [name for name in RULES if f"`{name}`" not in text] == []


def test_each_page_that_names_the_cipher_says_that_it_protects_nothing():
    texts = {page.name: " ".join(read(page).split()) for page in PAGES}
    assert [
        name for name, x in texts.items() if "cipher" in x and "protects nothing" not in x
    ] == []


def test_the_picture_shows_what_prove_prints():
    assert read("docs/result.svg") == picture(), "run python -m benchmarks.picture"


def test_the_speed_table_has_the_headline_rows():
    section = read("docs/measurements.md").split("## Speed\n")[1].split("\n## ")[0]
    works = re.findall(r"(?m)^\| (.*?) \|", section)[1:]
    assert works == [work for part in HEADLINE.values() for work in part]


def test_the_count_of_public_statements_that_can_be_stated_is_current():
    items = [item for source in sources() for item in source["item"]]
    count = sum(stated(item) is not None for item in items)
    assert f"| all | {len(items)} | {count} |" in read("docs/measurements.md")
    assert f" {count} can be stated" in read("README.md")
