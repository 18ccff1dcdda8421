import pytest

import exactframes as ef
from exactframes.report.html import render_report
from exactframes.report.terminal import print_audit
from exactframes.result.outline import outline
from tests.report.samples import entry


def outlined(*texts):
    return outline(ef.all_of(r for text in texts for r in ef.prove_text(text)).statement)


def test_a_shared_setting_is_given_once_and_each_assumption_keeps_its_place():
    text = "real x; claim a: x^2 >= 0; assume x > 1; claim b: x > 0"
    assert outlined(text) == [text]


def test_an_assumption_does_not_seem_to_reach_the_next_file():
    first, second = "real x; assume x > 1; claim a: x > 0", "real x; claim b: x^2 >= 0"
    assert outlined(first, second) == [f"(1) {first}", f"(2) {second}"]


def test_a_statement_of_several_lines_stays_one():
    text = "real x\nlet A = [x, 0;\n0, x]\nclaim c: tr(A) =\nx + x"
    assert outlined(text) == ["real x; let A = [x, 0; 0, x]; claim c: tr(A) = x + x"]


@pytest.mark.parametrize("joint", ["\n", "; "])
def test_only_a_definition_is_ever_cut(joint):
    long = " + ".join(["x"] * 100)
    relations = [f"assume {long} > 0", f"claim c: {long} = y"]
    (line,) = outline(joint.join([f"let y = {long}", *relations]))
    assert line.endswith("; ".join(relations))
    assert ("the rest is in --json" in line) == (joint == "\n")


def test_no_statement_gives_no_line():
    assert outline("") == []


def test_a_step_by_hand_is_shown_once_and_counted(capsys):
    note = "By hand, not checked by machine: An induction."
    marked = entry("a", "proved", "All.", notes=(note,), details={"by_hand": "An induction."})
    results = [marked, entry("b", "proved", "One.", message="Counted.")]
    print_audit(results)
    words = " ".join(capsys.readouterr().out.split())
    assert "by hand: An induction." in words and words.count("An induction.") == 1
    assert "computed: Counted." in words and "1 leans on a step made by hand." in words
    page = render_report("", results)
    assert page.count(note) == page.count("certificate, and the step by hand") == 1
