"""Markdown and notebooks as documents."""

import json
from pathlib import Path

import pytest

from exactframes import InputError
from exactframes.reviewer.document import Break, Hint, Prose, spell
from exactframes.reviewer.sources import read_document


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(text, name="a.md", **others):
        for file, content in {name: text, **others}.items():
            Path(file).parent.mkdir(exist_ok=True)
            Path(file).write_text(content, encoding="utf-8")
        return read_document(name)

    return run


def maths(document):
    return [spell(formula.tokens).replace(" ", "") for formula in document.formulas()]


@pytest.mark.parametrize(
    "text",
    [
        "so\n$$\na\n> b\n$$",
        "so $$a > b$$ here",
        "\\[\na > b\n\\]",
        "\\\\[ a > b \\\\]",
        "\\begin{align}\na\n\n    > b\n\\end{align}",
        "$$\\begin{equation}a > b\\end{equation}$$",
        "```math\na > b\n```",
        "```{math}\n:nowrap:\n\na > b\n```",
        ":::{math}\na > b\n:::",
        "> $$\n> a\n> > b\n> $$",
        "> ```math\n> a > b\n> ```",
        "1. so\n\n   $$\n   a > b\n   $$",
        "- so\n\n    ```{math}\n    a > b\n    ```",
        "````{note}\n```{math}\na > b\n```\n````",
        "```{=latex}\n\\begin{equation}a > b\\end{equation}\n```",
    ],
)
def test_displays(read, text):
    document = read(f"Title\n\n{text}\n\nThen $c$.\n")
    display, inline = document.formulas()
    assert maths(document) == ["a>b", "c"]
    assert display.environment and not display.trouble and not inline.environment
    (sign,) = [token.span for token in display.tokens if token.text == ">"]
    assert document.texts["a.md"][sign.start :].startswith("> b")


def test_a_display_may_look_like_a_list_or_a_heading(read):
    assert maths(read("so\n$$\na\n=\nb\n- c\n+ d\n$$\n")) == ["a=b-c+d"]


@pytest.mark.parametrize("text", ["$x$", "$ x $", r"\(x\)", "{math}`x`", "$`x`$", "*$x$*th"])
def test_inline(read, text):
    document = read(f"For $5 or $6, and {text}.")
    assert maths(document) == ["x"] and not document.formulas()[0].environment


def test_jekyll_has_inline_maths_between_double_dollars(read):
    document = read("Let $$A$$ be so.\n\n$$A = B$$\n")
    assert [formula.environment for formula in document.formulas()] == ["", "display"]


@pytest.mark.parametrize(
    "text",
    [
        "`$x$` and ``a ` $$x$$``",
        "```python\n$$x$$\n```",
        "```{r}\na$x + b$x\n```",
        "~~~\n$x$\n~~~",
        "    $$x$$",
        "```{code-cell} ipython3\n$x$\n```",
        ":::{code-block}\n$x$\n:::",
        "<!--\n$$x$$\n\n```\nx\n```\n-->",
        "<pre>$x$</pre>",
        "% $x$",
        r"\$x\$ and \[1\]",
        "---\ntitle: $x$\n---",
    ],
)
def test_code_is_not_maths(read, text):
    assert maths(read(text + "\n\n$y$")) == ["y"]


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("```{math}\n:label: one\na\n```\nby {eq}`one`", "one"),
        ("$$a$$ (one)\n\nby [](#one)", "one"),
        ("$$a$$ {#eq-one}\n\nby @eq-one", "eq-one"),
        ("\\begin{equation}a (\\#eq:one)\\end{equation} by \\@ref(eq:one)", "eq:one"),
        ("$$a\\label{one}$$ by $\\eqref{one}$", "one"),
    ],
)
def test_labels(read, text, label):
    document = read(text)
    assert maths(document) == [f"a\\label{{{label}}}"]
    assert document.parts[-1].text.strip() == f"by \\ref{{{label}}}"


def test_structure(read):
    text = (
        "## One\nIt is **not** so.\n\nTwo\n===\n```{prf:lemma}\n:label: x\n- a\n```\n"
        "<!-- exactframes: skip -->\n::: {#thm-x}\n::: {.box}\nb\n:::\n:::\n"
    )
    parts = [p for p in read(text).parts if getattr(p, "kind", "") != "paragraph"]
    assert [(p.kind, p.name) if isinstance(p, Break) else p.text.strip() for p in parts] == [
        *[("heading", "2"), "One", "It is not so.", ("heading", "1"), "Two"],
        *[("begin", "lemma"), ("item", ""), "a", ("end", "lemma"), "skip"],
        *[("begin", "theorem"), "b", ("end", "theorem")],
    ]
    assert (type(parts[2]), type(parts[9])) == (Prose, Hint)


def test_a_display_that_is_not_closed_does_not_stop_the_rest(read):
    bad, good = read("$$\na = b\n\nAnd so on.\n\n$$\nc = d\n$$\n").formulas()
    assert (bad.trouble, spell(good.tokens)) == ("$$ is not closed", "c = d")


JUPYTER_BOOK = r"""
sphinx:
  config:
    mathjax3_config:
      tex:
        macros:
          # sets
          "R": "\\mathbb{R}"
          inv: ['#1^{-1}', 1]
"""
DEFINED = r"\newcommand{\R}{\mathbb{R}} \def\inv#1{#1^{-1}}"


@pytest.mark.parametrize(
    ("head", "others"),
    [
        (f"${DEFINED}$", {}),
        (DEFINED, {}),
        (f"---\nheader-includes:\n  - {DEFINED}\n---", {}),
        ("---\nmath:\n  '\\R': '\\mathbb{R}'\n  '\\inv': '#1^{-1}'\n---", {}),
        (r'<script>x = {macros: {R: "\\mathbb{R}", inv: ["#1^{-1}", 1]}}</script>', {}),
        ("{{< include _macros.qmd >}}", {"part/_macros.qmd": f"$${DEFINED}$$"}),
        ("", {"_config.yml": JUPYTER_BOOK}),
        ("", {"_quarto.yml": "include-in-header:\n - m.tex", "m.tex": DEFINED}),
        ("", {"part/index.Rmd": DEFINED + r"<!-- \def\R{old} -->"}),
    ],
)
def test_macros(read, head, others):
    document = read(head + "\n\n$$\\inv{A} \\R$$", "part/a.md", **others)
    assert maths(document) == [r"A^{-1}\mathbb{R}"]


def test_a_book_names_no_preamble_outside_its_folder(read):
    others = {"book/_quarto.yml": "include-in-header: ../m.tex", "m.tex": DEFINED}
    assert maths(read(r"$\R$", "book/a.qmd", **others)) == [r"\R"]


@pytest.mark.parametrize("indent", [1, None])
def test_a_notebook_has_the_lines_of_its_file(read, indent):
    cells = [
        {"cell_type": "markdown", "source": '$\\def\\x{X}$ "quoted": ```\n```'},
        {"cell_type": "code", "source": ["$$no$$"], "outputs": [{"text": ["$$no$$"]}]},
        {"source": ["é\r\n", "$$\n", "a \\\\\n", "= \\x\n", "$$"], "cell_type": "markdown"},
    ]
    text = json.dumps({"cells": cells}, indent=indent)
    document = read(text, "a.ipynb")
    assert maths(document) == [r"a\\=X"]
    (sign,) = [token.span for token in document.formulas()[0].tokens if token.text == "="]
    assert sign.line == text.count("\n", 0, text.index("= ")) + 1
    assert document.texts["a.ipynb"][sign.start :].startswith("= \\x")


@pytest.mark.parametrize(
    "text",
    ["", "{", "[]", '{"cells": [1]}', '{"cells": [{"cell_type": "markdown", "source": 1}]}',
     "[" * 100_000],
    ids=range(6),
)  # fmt: skip
def test_what_is_no_notebook_is_refused(read, text):
    with pytest.raises(InputError, match=r"a\.ipynb is not a notebook"):
        read(text, "a.ipynb")
