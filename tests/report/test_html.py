import base64
import io
import os
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.image import imread

from exactframes import Result
from exactframes.language.typeset.latex import Latex
from exactframes.report.html import render_report
from exactframes.result.figures import draw_histogram
from exactframes.result.statements import sentence, statements
from tests.report.samples import BLOW_UP, CHECKED, HOSTILE, LEDGER, entry


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [found[attribute] for _, found in self.tags if attribute in found]


@pytest.fixture(scope="module")
def html():
    return render_report("An audit", LEDGER + CHECKED)


def test_the_page_needs_nothing_outside_itself(html):
    page = Page(html)
    assert not {"script", "link", "iframe", "object"} & {tag for tag, _ in page.tags}
    assert {source[:11] for source in page.values("src")} == {"data:image/"}
    assert set(page.values("href")) <= {f"#{anchor}" for anchor in page.values("id")}
    assert "url(" not in html and "http" not in html.replace("http-equiv", "")


def test_findings_come_first_and_hold_what_is_wrong(html):
    text = Page(html[html.index('id="findings"') : html.index('id="statements"')]).text
    for expected in ("expected proved", "Corrected: Dividing by K", "Rows 3 and 5", "cannot read"):
        assert expected in text
    assert "scheme3.orthogonal" not in text
    assert html.index("For study only.") < html.index('id="findings"')
    assert "Nothing is refuted" in render_report("", LEDGER[:1])
    assert "Nothing is refuted" not in html


def test_an_erratum_holds_its_counterexample_and_correction(html):
    card = html[html.index('id="r2"') : html.index('id="r4"')]
    assert "<mfrac><mn>9</mn><mn>4</mn></mfrac>" in card
    assert card.index("Correction") < card.index('id="r3"') < card.index("is not zero")
    assert html.count('id="r3"') == 1


def test_a_correction_alone_or_of_a_correction_is_still_shown():
    assert 'id="r1"' in render_report("", LEDGER[2:3])
    again = replace(LEDGER[2], name=LEDGER[2].name + ".corrected")
    assert 'id="r3"' in render_report("", [*LEDGER[1:3], again])


def test_grids(html):
    page = Page(html)
    cells = [found for tag, found in page.tags if tag == "td"]
    assert [cell.get("class") for cell in cells] == [None, None, "marked", None]
    assert len({cell["style"] for cell in cells}) == 4
    (png,) = (source for source in page.values("src") if "png" in source[:20])
    image = imread(io.BytesIO(base64.b64decode(png.partition(",")[2])))
    signs = [["1" if pixel[0] > 0.5 else "-1" for pixel in row] for row in image]
    assert signs == CHECKED[1].details["grid"]
    assert "top:7.812%;left:20.312%" in page.values("style")


def test_hostile_text_stays_text_wherever_it_is():
    hostile = entry(
        HOSTILE,
        "refuted",
        HOSTILE,
        scope=HOSTILE,
        message=HOSTILE,
        notes=(HOSTILE,),
        conditions=(HOSTILE,),
        statement=HOSTILE,
        counterexample={HOSTILE: HOSTILE, f"{HOSTILE}2": [["1"]]},
        details={"where": HOSTILE, "notice": HOSTILE, "grids": {HOSTILE: [[f'">{HOSTILE}']]}},
    )
    commented = Result(name="\u202e\ud800", verdict="proved", statement=f"# {HOSTILE}\n{BLOW_UP}")
    pages = [render_report(HOSTILE, [hostile, commented]), hostile._repr_html_()]
    for html in (*pages, commented._repr_html_()):
        assert "<script" not in html and "\u202e" not in html
        assert HOSTILE in Page(html.encode().decode()).text


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such file name")
def test_a_hostile_file_name_stays_text(cli):
    name = "<script>alert(1)<.csv"
    Path(name).write_text("1,1\n1,-1\n")
    assert cli("check", name, HOSTILE, "--report", "report.html").status == 2
    html = Path("report.html").read_text(encoding="utf-8")
    assert "<script" not in html and name in Page(html).text and HOSTILE in Page(html).text


def test_an_assumption_is_not_shown_for_the_claim_of_another_file():
    text = "real a\n\nassume a > 0\nclaim one: a != 0\n\nreal b\nclaim two: b = b\n"
    first, second = statements(Result(name="", verdict="proved", statement=text), Latex())
    assert (first.assumptions, second.assumptions) == ([("a >", "0")], [])


def test_claims_under_one_heading_share_it():
    other = BLOW_UP.replace("S'*S", "S*S'")
    result = Result(name="", verdict="proved", statement=f"{BLOW_UP}\n{other}")
    (shown,) = statements(result, Latex())
    assert [word for word, _ in shown.lines()] == ["for", "let", "if", "if", "claim", "claim"]
    assert [len(row) for _, row in shown.lines(wrapping=True)] == [2, 1, 2, 1, 1]


def test_a_line_may_break_after_a_sign_but_not_inside_brackets():
    text = "real a, b\nclaim: -(a + b) = -a - (a - b) + 1"
    (shown,) = statements(Result(name="", verdict="proved", statement=text), Latex())
    left, inner = r"- \left( a + b \right) =", r"\left( a - b \right) +"
    assert shown.goals == [(left, "- a -", inner, "1")]


@pytest.mark.parametrize("text", ["not ( a claim", "claim: " + "1 + " * 100_000 + "1 = 2"], ids=len)
def test_what_cannot_be_typeset_is_shown_as_text_and_cut(text):
    html = render_report("", [Result(name="x", verdict="undecided", statement=text)])
    assert "<math" not in html and text[:100] in html and len(html) < 40_000


def test_the_notebook_gets_a_fragment():
    html = LEDGER[1]._repr_html_()
    assert html.lstrip().startswith("<div") and "<math" in html and "<body" not in html


def test_the_figure_marks_the_characters_of_the_message_and_is_repeatable():
    svg = draw_histogram(0, range(128), b"$a$ <", title="$x$ " + HOSTILE)
    texts = [element.text for element in ElementTree.fromstring(svg).iterfind(".//{*}text")]
    assert {"$", "a", "sp", "<", "$x$ " + HOSTILE} <= set(texts)
    assert "b" not in texts
    assert svg == draw_histogram(0, range(128), b"$a$ <", title="$x$ " + HOSTILE)


def test_a_very_wide_figure_is_small_and_keeps_its_peak():
    counts = [0] * 2**20
    flat = draw_histogram(0, [1, *counts[1:]])
    counts[777_777] = 1
    assert flat != draw_histogram(0, counts) != draw_histogram(0, [0] * 2**20)
    assert len(flat) < 100_000


def test_a_checks_entries_and_condition_are_typeset():
    grid = [["s1", "-conj(s2)"], ["sqrt(2)/3", "no ( entry"]]
    conditions = ("s1^2 != 0", "s1 is small")
    html = replace(CHECKED[0], details={"grid": grid}, conditions=conditions)._repr_html_()
    cells = html[html.index("<table>") :].split("<td")[1:]
    for cell, part in zip(cells, ["<msub>", "<mover", "<msqrt>", ">no ( entry<"], strict=True):
        assert part in cell
    assert "<mo>≠</mo>" in html and "!= 0" not in html and "s1 is small" in html


@pytest.mark.parametrize(
    ("text", "statement", "formulas"),
    [
        ("A' + M is invertible", BLOW_UP, [r"A^{\mathrm{T}} + M"]),
        ("The left side is 1/2 and the right side is i.", "", [r"\frac{1}{2}", r"\mathrm{i} ."]),
        ("the key is invertible", BLOW_UP, []),
        ("A' is invertible", f"{BLOW_UP}\ncomplex matrix A: n x n\nclaim: A = A", []),
    ],
)
def test_formulas_in_a_sentence_are_typeset_only_where_their_meaning_is_known(
    text, statement, formulas
):
    parts = sentence(text, Result(name="", verdict="refuted", statement=statement), Latex())
    assert "".join(words for _, words in parts) == text
    assert [math for math, _ in parts if math] == formulas
