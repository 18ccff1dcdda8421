"""The page that `review --report` writes."""

import html
import json
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest

from exactframes.cli import main
from exactframes.report.formulas import runs_of, typeset

HOSTILE = "<script>alert(1)</script><img src=x onerror=alert(1)>"
DRAFT = rf"""\section{{Least squares {HOSTILE}}}
{HOSTILE} Let $A \in \mathbb{{R}}^{{m \times n}}$, $x \in \mathbb{{R}}^n$, $b \in \mathbb{{R}}^m$.
\begin{{align}}
  \|Ax - b\|^2 &= (Ax - b)^T (Ax - b) \\
  &= x^T A^T A x + 2 b^T A x + b^T b. % {HOSTILE}
\end{{align}}
Also $\text{{{HOSTILE}}}$, $\style{{position:fixed}}{{x}}$, $\color{{" onclick="}}x$ and $x^^$.
\[ \frac{{a}}{{b}} \approx {" + ".join(["c"] * 150)} \]
\input{{<b>}}
"""


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "<i>.tex").write_text(DRAFT, encoding="utf-8")
    with pytest.raises(SystemExit, match="1"):
        main(["review", str(folder / "<i>.tex"), "--report", str(folder / "page.html")])
    return folder / "page.html"


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.found = []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.found.append((tag, dict(attributes)))


def test_each_link_is_marked_and_the_slip_has_its_fix(page):
    text = page.read_text(encoding="utf-8")
    assert re.findall(r'<details class="link (\S+)"', text) == ["holds", "slip", "unread"]
    assert re.search(r'class="source new">.*x\^T A\^T A x <mark>-</mark> 2 b', text)
    tags = [attributes for _, attributes in Tags(text).found]
    assert {x["href"] for x in tags if "href" in x} <= {"#" + x["id"] for x in tags if "id" in x}


def test_the_text_stays_text(page):
    text = page.read_text(encoding="utf-8")
    found = Tags(text).found
    assert not {tag for tag, _ in found} & {"script", "img", "i", "link"}
    assert not [name for _, names in found for name in names if name.startswith(("on", "src"))]
    assert "position:fixed" not in text and text.count(html.escape(HOSTILE)) >= 2
    assert "&lt;b&gt; was not found" in text


def test_an_old_report_is_kept(cli):
    Path("old.html").write_text("mine")
    Path("a.md").write_text("")
    assert cli("review", "a.md", "--report", "old.html").status == 2
    assert Path("old.html").read_text() == "mine"
    assert cli("review", "a.md", "--report", "old.html", "--force").status == 0
    assert "No displayed relations" in Path("old.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("latex", "part"),
    [
        (r"\bm{\Sigma} \mathbf{AB}", "𝜮</mi></mrow><mrow><mi>𝐀</mi><mi>𝐁"),
        (r"A \preceq B\label{x}", "<mo>⪯</mo><mi>B</mi></mrow>"),
        (r"\norm{x}", "‖</mo><mi>x</mi>"),
        (r"\text{if $s$}", "</mtext><mi>s</mi>"),
        (r"a < b", "<mo>&lt;</mo>"),
        (r"\href{javascript:x}{a}", "<mrow><mrow><mi>a"),
    ],
)
def test_typesetting(latex, part):
    assert part in typeset(latex)


@pytest.mark.parametrize("latex", ["x^", "{" * 2000 + "}" * 2000, "x" * 7000], ids=range(3))
def test_what_cannot_be_set_is_left_to_be_shown_as_source(latex):
    assert typeset(latex) == ""


def test_a_message_is_cut_into_words_and_latex():
    message = r"It is false; multiply \bar{x}^\top \, \text{a b} by P_{b, t}, and it holds."
    runs = runs_of(message)
    assert "".join(text for _, text in runs) == message
    assert [text for is_latex, text in runs if is_latex] == [
        r"\bar{x}^\top \, \text{a b}",
        "P_{b, t}",
    ]


# The page allows no script, so the test measures it from a frame around it.
PROBE = """<iframe src="page.html" style="width:%dpx;height:900px" onload="
const page = this.contentDocument, box = x => x.getBoundingClientRect();
const [top_, bottom] = page.querySelector('mfrac').children;
const slip = page.querySelector('.link.slip');
const closed = box(slip).height;
slip.querySelector('summary').click();
document.body.textContent = JSON.stringify({
  stacked: box(top_).bottom <= box(bottom).top,
  opens: box(slip).height > closed,
  fits: page.documentElement.scrollWidth <= page.documentElement.clientWidth,
  colours: new Set([...page.querySelectorAll('.link')].map(
    x => getComputedStyle(x).borderLeftColor)).size,
  requests: this.contentWindow.performance.getEntriesByType('resource').length,
  heading: page.querySelector('.document h3').textContent,
});"></iframe>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_in_a_browser_as_narrow_as_a_phone(page, tmp_path):
    probe = page.with_name("probe.html")
    probe.write_text(PROBE % 380, encoding="utf-8")
    flags = """--headless --disable-gpu --disable-quic --no-first-run --disable-sync --dump-dom
        --disable-background-networking --disable-component-update --allow-file-access-from-files"""
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["chromium", *flags.split(), f"--user-data-dir={tmp_path}", probe.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    assert json.loads(html.unescape(re.search("<body>(.*)</body>", dom, re.DOTALL)[1])) == {
        "stacked": True,
        "opens": True,
        "fits": True,
        "colours": 3,
        "requests": 0,
        "heading": f"Least squares {HOSTILE}",
    }
