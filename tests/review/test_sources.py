"""LaTeX as a document: its formulas, macros, prose and files."""

import os
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactframes import InputError, LimitError
from exactframes.reviewer.document import Break, Formula, Hint, Prose, spell
from exactframes.reviewer.sources import read_document, read_formula


@pytest.fixture
def read(tmp_path, monkeypatch):
    (tmp_path / "project").mkdir()
    monkeypatch.chdir(tmp_path / "project")

    def run(text, name="a.tex", **others):
        for file, content in {name: text, **others}.items():
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_document(name)

    return run


def maths(document):
    return [spell(formula.tokens).replace(" ", "") for formula in document.formulas()]


def words(document):
    return " ".join("".join(p.text for p in document.parts if isinstance(p, Prose)).split())


ALPHABET = r"\def\each#1{\ifx\each#1\else\one{#1}\expandafter\each\fi}"
ONE = r"\def\one#1{\expandafter\def\csname b#1\endcsname{\mathbf{#1}}}"
MACROS = [
    (r"\newcommand{\T}{^\top}", r"A\T", r"A^\top"),
    (r"\newcommand*\inv[1]{#1^{-1}}", r"\inv A\inv{\inv{B}}", "A^{-1}B^{-1}^{-1}"),
    (r"\newcommand{\n}[2][2]{|#2|_#1}", r"\n{x}\n[F]{A}", "|x|_2|A|_F"),
    (r"\def\a{1}\providecommand{\a}{2}\providecommand{\b}{3}", r"\a\b", "13"),
    (r"\def\a{1}\renewcommand{\a}{2}", r"\a", "2"),
    (r"\def\ip<#1,#2>{#1^T#2}", r"\ip<x+{a,b},y>", "x+{a,b}^Ty"),
    (r"\def\a{1}\let\b=\a\def\a{2}", r"\a\b", "21"),
    (r"\let\old\vec\renewcommand{\vec}[1]{\old{\bf#1}}", r"\vec x", r"\vec{\bfx}"),
    (r"\def\a{1}\edef\a{\a2}", r"\a", "12"),
    (r"\DeclareMathOperator*{\tr}{tr}", r"\tr A", r"\operatorname{tr}A"),
    (r"\DeclarePairedDelimiter\ab{|}{|}", r"\ab*{x}\ab[\big]{y}", r"\left|x\right|\left|y\right|"),
    (r"\DeclarePairedDelimiterX\ip[2]{<}{>}{#1,#2}", r"\ip{x}{y}", r"\left<x,y\right>"),
    (r"\NewDocumentCommand\n{s o m}{#3\IfValueT{#2}{_#2}}", r"\n*{x}\n[F]A", "xA_F"),
    (r"\NewDocumentCommand\p{s O{2} m}{\IfBooleanTF#1{-}{+}#3^#2}", r"\p x\p*[3]y", "+x^2-y^3"),
    (r"\newenvironment{m}{\begin{bmatrix}}{\end{bmatrix}}", r"\begin{m}a\end{m}",
     r"\begin{bmatrix}a\end{bmatrix}"),
    (r"\def\m#1#2{\begin{#1}#2\end{#1}}", r"\m{pmatrix}a", r"\begin{pmatrix}a\end{pmatrix}"),
    (r"\def\R{\ensuremath{\mathbb R}\xspace}", r"\R^n", r"\mathbbR^n"),
    (r"\def\a{\@ifstar\@s\@p}\def\@s#1{S#1}\def\@p#1{P#1}", r"\a*x\a y", "SxPy"),
    (r"\def\s#1{x\ifx\\#1\\\else_#1\fi}", r"\s{}\s\alpha", r"xx_\alpha"),
    (r"\def\s#1{x\ifthenelse{\equal{#1}{}}{}{_#1}}", r"\s{}\s k", "xx_k"),
    (r"\newif\ifa\atrue\ifa\def\x{1}\else\def\x{2}\fi", r"\x", "1"),
    (r"\ifx\x\undefined\def\x{1}\fi\ifdefined\x\else\def\x{2}\fi", r"\x", "1"),
    (ONE + ALPHABET + r"\each AB\each", r"\bA\bB\bC", r"\mathbf{A}\mathbf{B}\bC"),
    (ONE + r"\foreach\x in {A,...,C}{\one\x}", r"\bC\bD", r"\mathbf{C}\bD"),
    (r"\def\a#1{\def\b##1{#1##1}}\a1", r"\b2", "12"),
    (r"\def\a{1}\begin{proof}\def\a{2}\end{proof}", r"\a", "1"),
    (r"\def\({\left(}\def\){\right)}\def\part{\partial}", r"\(\part\)", r"\left(\partial\right)"),
    (r"\renewcommand{\bar}[1]{\mkern1mu\overline{#1}}", r"\bar x", r"\barx"),
    (r"\def\a{\@insides x}", r"\a", r"\a"),
    ("", r"\ifnum1<2 a\else b\fi \iff", r"\ifnum1<2a\elseb\fi\iff"),
]  # fmt: skip


@pytest.mark.parametrize(("preamble", "formula", "expected"), MACROS)
def test_macros(read, preamble, formula, expected):
    assert maths(read(f"{preamble}\n\\[{formula}\\]")) == [expected]


@pytest.mark.parametrize(
    ("text", "environment"),
    [
        ("$a=b$", ""),
        (r"\(a=b\)", ""),
        (r"\ensuremath{a=b}", ""),
        ("$$a=b$$", "display"),
        (r"\begin {align*}a=b\end{align*}", "align*"),
        (r"\begin{alignat}{2}a=b\end{alignat}", "alignat"),
        (r"\begin{empheq}[box=\fbox]{align}a=b\end{empheq}", "empheq"),
        (r"\def\be{\begin{equation}}\def\ee{\end{equation}}\be a=b\ee", "equation"),
        (r"\newenvironment{e}{\align}{\endalign}\begin{e}a=b\end{e}", "align"),
        (r"\newcommand{\eq}[1]{\begin{gather}#1\end{gather}}\eq{a=b}", "gather"),
        (r"\NewEnviron{e}{\[\BODY\]}\begin{e}a=b\end{e}", "display"),
        (r"\renewenvironment{equation}{\foo}{}\begin{equation}a=b\end{equation}", "equation"),
    ],
)
def test_delimiters(read, text, environment):
    document = read(text + " after")
    (formula,) = document.formulas()
    assert (maths(document), formula.environment, formula.trouble) == (["a=b"], environment, "")
    assert words(document) == "after"


@pytest.mark.parametrize(
    "hidden",
    [
        "% $x$\n",
        r"\verb|$x$| \url{a%b$}",
        "\\begin{verbatim}\n$x$ % \\iffalse\\end{verbatim}",
        r"\iffalse $x$ \ifx ab $x$ \else $x$ \fi \iff $x$ \fi",
        r"\if0 $x$ \fi",
        r"\newif\ifdraft \ifdraft $x$ \fi",
        r"\excludecomment{old}\begin{old}$x$\end{old}",
        r"\newcommand{\drop}[1]{}\drop{\[x\]}",
        r"\documentclass{article}\title{$x$}\begin{document}",
        r"\$5 or \$6 \\[2pt]",
    ],
)
def test_what_is_not_typeset_as_maths_is_left_out(read, hidden):
    assert maths(read(hidden + " $y$ \\end{document} $z$")) == ["y"]


def test_solutions_are_read_though_this_edition_hides_them(read):
    assert maths(read(r"\excludecomment{solution}\begin{solution}$x$\end{solution}")) == ["x"]


def test_prose_breaks_and_hints(read):
    text = r"""\newtheorem{mythm}{Main Theorem}
\section*[Short]{A $B$}\label{s}
It is \emph{not}~so \cite[p.~1]{x}, by \eqref{e}.

\begin{mythm}\item one % exactframes: pd matrix P: n x n
\begin{align} a &= b % exactframes: skip
\intertext{and so} &= c \end{align}\end{mythm}"""
    shown = [
        (p.kind, p.name) if isinstance(p, Break)
        else spell(p.tokens) if isinstance(p, Formula)
        else (type(p), p.text.strip())
        for p in read(text).parts
    ]  # fmt: skip
    assert shown == [
        *[("heading", "2"), (Prose, "A"), "B", ("paragraph", "")],
        *[(Prose, r"It is not so , by \ref{e}."), ("paragraph", "")],
        *[("begin", "theorem"), ("item", ""), (Prose, "one"), (Hint, "pd matrix P: n x n")],
        *[(Hint, "skip"), "a &= b", (Prose, "and so"), "&= c", ("end", "theorem")],
    ]


def test_each_token_has_its_place(read):
    document = read("\\newcommand{\\inv}[1]{#1^{-1}}\n\\[\n A % c\n = \\inv{\nB}\\]")
    text = document.texts["a.tex"]
    places = {
        token.text: (token.span.line, text[token.span.start : token.span.end])
        for token in document.formulas()[0].tokens
    }
    assert [places[x] for x in "A=B^"] == [(3, "A"), (4, "="), (5, "B"), (4, "\\inv{\nB}")]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_another_encoding_or_line_ending_gives_the_same_parts(read, encoding, ending):
    text = "Schrödinger's % note\n\n\\[\na × b = c\n\\]\n"
    assert read(text.replace("\n", ending).encode(encoding)) == read(text)


def test_included_files(read):
    others = {
        "mine.cls": r"\RequirePackage{style/notation,amsmath} $hidden$",
        "style/notation.sty": r"\def\x{X}\iffalse",
        "one.tex": "\n$1\\x$ \\endinput $no$",
        "parts/two.tex": r"$2$\input{three}",
        "parts/three.tex": "$3$",
        "four.tex": r"\documentclass[a]{subfiles}\begin{document}$4$\end{document}",
    }
    text = r"\documentclass{mine}\begin{document}\input one \import{parts/}{two}\subfile{four}$5$"
    document = read(text + r"\include{five}", **others)
    assert maths(document) == ["1X", "2", "3", "4", "5"]
    places = [f"{x.span.file}:{x.span.line}" for x in document.formulas()[:3]]
    assert places == ["one.tex:2", "parts/two.tex:1", "parts/three.tex:1"]
    assert document.notes == ("a.tex:1: five was not found, and is left out",)


MAIN = r"\documentclass{book}\def\x{1}\begin{document}\def\y{2}\input{parts/a}\def\x{3}"


def test_a_chapter_has_the_macros_of_its_main_file(read, monkeypatch):
    other = r"\documentclass{book}\def\x{9}"
    document = read(r"$\x\y$", "parts/a.tex", **{"main.tex": MAIN, "cover.tex": other})
    assert (maths(document), list(document.texts)) == (["12"], ["parts/a.tex"])
    monkeypatch.chdir("parts")
    assert maths(read_document("a.tex")) == [r"\x\y"]
    Path("../.git").mkdir()
    assert maths(read_document("a.tex")) == ["12"]


def test_a_chapter_with_no_main_file_has_the_preamble_beside_it(read):
    assert maths(read(r"$\x$", **{"macros.tex": r"\def\x{1}"})) == ["1"]


@pytest.mark.parametrize("name", ["../secret", "ABSOLUTE", "link", "up/secret", ".git/config"])
def test_nothing_outside_the_project_is_read(read, tmp_path, name):
    for suffix in (".tex", ".sty"):
        (tmp_path / f"secret{suffix}").write_text(r"\def\x{S} $S$")
        os.symlink(tmp_path / f"secret{suffix}", f"link{suffix}")
    os.symlink(tmp_path, "up")
    name = name.replace("ABSOLUTE", str(tmp_path / "secret"))
    document = read(f"\\usepackage{{{name}}}\\input{{{name}}} $\\x$", **{".git/config": "$S$"})
    assert maths(document) == [r"\x"]
    assert "is outside the project's folder" in document.notes[0]


def test_a_pipe_is_not_included(read):
    os.mkfifo("pipe.tex")
    assert maths(read(r"\input{pipe} $a$")) == ["a"]


@pytest.mark.parametrize(
    ("text", "trouble"),
    [
        (r"\def\a{\a}\[\a\]", r"the macro \a is recursive"),
        (r"\def\a{x\b}\def\b{\a y}\[\a\]", "is recursive"),
        (r"\def\a#1{\a{#1#1}}\[\a x\]", "is recursive"),
        (r"\def\a#1{#1#1}\[\a\a\]", "is recursive"),
        ("\\[" + "{" * 500 + "}" * 500 + "\\]", "nesting limit"),
        ("\\def\\a#1{#1}\\[" + "\\a{" * 3000 + "}" * 3000 + "\\]", "nesting limit"),
        ("\\[" + "x+" * 10_001 + "\\]", "formula length limit"),
        (r"\[\frac{a}{b\]", "braces do not match"),
        (r"\def\a#1{#1}\[\a{b\]", "braces do not match"),
        (r"\begin{align}a=b", r"\begin{align} is not closed"),
        ("$a=b\n\n", "$ is not closed"),
    ],
    ids=range(11),
)
def test_one_bad_formula_does_not_stop_the_rest(read, text, trouble):
    bad, good = read(text + r"\[c=d\]").formulas()
    assert trouble in bad.trouble
    assert (spell(good.tokens), good.trouble) == ("c=d", "")


@pytest.mark.parametrize(
    ("text", "note"),
    [(r"\def\a{\a}\a", "recursive"), (r"\iffalse", r"no \fi"), (r"\begin{comment}", "no end")],
)
def test_what_is_lost_from_prose_is_noted(read, text, note):
    (found,) = read("\n" + text).notes
    assert found.startswith("a.tex:2: ") and note in found


def test_refusals(read, monkeypatch):
    with pytest.raises(InputError, match=r"b.tex:1: a file includes itself: a.tex -> b.tex -> a"):
        read(r"\input{b}", **{"b.tex": r"\input{a}"})
    with pytest.raises(InputError, match="is not text"):
        read(b"%PDF-1.5\n")
    with pytest.raises(LimitError, match="inclusion depth"):
        read(r"\input{0}", **{f"{k}.tex": f"\\input{{{k + 1}}}" for k in range(40)})
    monkeypatch.setenv("EXACTFRAMES_MAX_DOCUMENT_SIZE", "50000")
    monkeypatch.setenv("EXACTFRAMES_MAX_EXPANSION", "50000")
    with pytest.raises(LimitError, match=r"a\.tex: the file .* document size"):
        read("x" * 50_001)
    with pytest.raises(LimitError, match="with the files that it includes"):
        read(r"\input{0}", **{f"{k}.tex": f"\\input{{{k + 1}}}" * 2 * (k < 25) for k in range(26)})
    with pytest.raises(LimitError, match="expansion limit"):
        read(r"\def\a{\a}\a " * 5)
    with pytest.raises(LimitError, match="expansion limit"):
        read(r"\section{" * 500)


@pytest.mark.parametrize(
    "text", ["a=b", " $a=b$ ", "$$a=b$$", r"\[a=b\]", r"\begin{align*}a=b\end{align*}"]
)
def test_one_formula(text):
    document = read_formula(text)
    assert maths(document) == ["a=b"] and document.formulas()[0].environment


@pytest.mark.parametrize("text", ["", "$$", "{a", r"\def\a{\a}\a"])
def test_no_formula(text):
    with pytest.raises(InputError, match="cannot read the formula"):
        read_formula(text)


PIECES = r"""
    \def \newcommand \let \edef \a \b #1 # { } [ ] $ $$ \[ \] \( \) \ifx \iffalse \else \fi \csname
    \endcsname \expandafter \begin{align} \end{align} \begin \intertext \input \section % x = \\ \
    \NewDocumentCommand \newenvironment \DeclarePairedDelimiterX \foreach \ensuremath \verb \@ifstar
    ``` ```{math} ````{note} ::: :::{math} > - <!-- --> ` --- (\#eq:a) {eq}`a` \newtheorem \newif
""".split()  # noqa: SIM905


@pytest.mark.parametrize("name", ["a.tex", "a.md"])
def test_any_text_is_read_with_true_places(read, monkeypatch, name):
    monkeypatch.setenv("EXACTFRAMES_MAX_MACRO_SIZE", "200")

    @given(st.lists(st.sampled_from([*PIECES, *" \n\n\n"]), min_size=10, max_size=60))
    def check(pieces):
        text = "".join(pieces)
        document = read(text, name)
        tokens = [token for formula in document.formulas() for token in formula.tokens]
        for span in [each.span for each in (*document.parts, *tokens)]:
            assert 0 <= span.start <= span.end <= len(text)
            assert span.line == text.count("\n", 0, span.start) + 1

    check()
