import re

import pytest

from exactframes.readers import read_string
from tests.readers.oracle import (
    ALAMOUTI,
    H2,
    H4,
    ROTATION,
    SKEW,
    UNIT_H2,
    assert_matrix,
    assert_reads,
    only,
)


def matrix(body):
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"


BODY = r"1 & 1 \\ -1 & 1"
M = matrix(BODY)
HALF = "[1/2, 1/2; -1/2, 1/2]"


@pytest.mark.parametrize(
    "text",
    [
        *(
            rf"\begin{{{name}}}{BODY}\end{{{name}}}"
            for name in ("matrix", "Bmatrix", "vmatrix", "Vmatrix", "smallmatrix", "bNiceMatrix")
        ),
        rf"\begin{{bmatrix*}}[r]{BODY}\end{{bmatrix*}}",
        rf"\left(\begin{{array}}{{@{{}}r|r@{{}}}}{BODY}\\ \hline\end{{array}}\right)",
        rf"\left[ {{\begin{{array}}{{*{{20}}{{c}}}}{BODY}\end{{array}}}} \right]",
        rf"\bigl(\begin{{array}}[t]{{cc}}{BODY}\end{{array}}\bigr).",
        rf"\left\|\begin{{array}}{{cc}}{BODY}\end{{array}}\right\|",
        r"\left(\begin{tabular}{cc}$1$ & $1$ \\ $-1$ & $1$\end{tabular}\right)",
        r"\left(\matrix{1&1\cr-1&1\cr}\right)",
        r"\pmatrix{1&1\cr\noalign{\smallskip}-1&1}",
        r"\bordermatrix{ & a & b \cr c & 1 & 1 \cr d & -1 & 1}",
        rf"\mqty({BODY})",
        rf"\pmqty{{{BODY}}}",
        BODY,
        matrix(r"+ & + \\[2pt] - & +"),
        matrix(r"\phantom{-}1 & \;1 \\* {-}1 & \hphantom{-}1 \\"),
        matrix(r"1 & \textcolor{red}{1} \\ \text{-}1 & {\color{blue} 1}"),
        matrix(r"1 & \mathbf{1} \\ \overline{1} & \multicolumn{1}{c|}{1}"),
        matrix("1 & 1 \\\\ % 5 & 5 \\\\\n −1 & 1"),
        matrix(r"1 & | & 1 \\ - & + & - \\ -1 & | & 1"),
        matrix(r"1 & \vline & 1 \\ \hline -1 & \vline & 1"),
        matrix(r"1 && 1 \\ && \\ -1 && 1"),
        matrix(r"1 & 1 & \\ -1 & 1"),
        matrix(r"1 & 1 \\\\ -1 & 1"),
        matrix(r"1 & -1 \\ 1 & 1") + "^T",
        r"\left[\begin{matrix}1 & -1 \\ 1 & 1\end{matrix}\right]^{\mathsf{T}}_{2\times 2}",
        matrix(r"\begin{matrix}1 & 1\end{matrix} \\ \begin{matrix}-1 & 1\end{matrix}"),
        rf"The matrix {M} is orthogonal.",
        "Example 2.1\n" + M,
        rf"Of order 2: {M}",
        rf"\section{{Order 2}} \textbf{{Case 2}} {M}",
        rf"Let $H_2 = {M}$, and see Table 2.",
        rf"\begin{{equation}}\label{{eq:2}} H = {M} \tag{{3}} \end{{equation}}",
        rf"\[ H = {M} \qquad (3) \]",
        rf"\begin{{array}}{{ll}} H = & {M} \end{{array}}",
        rf"\newcommand{{\mat}}[1]{{\begin{{bmatrix}}#1\end{{bmatrix}}}} $\mat{{{BODY}}}$",
        r"\def\m{-1}\def\bm{\begin{pmatrix}}\def\em{\end{pmatrix}} \bm 1&1\\ \m&1\em",
        r"\newcommand\s[2][-]{#1#2} \let\t\s" + matrix(r"1 & \s[+]1 \\ \t{1} & 1"),
        rf"\newenvironment{{m}}{{\left[\begin{{matrix}}}}{{\end{{matrix}}\right]}}\begin{{m}}{BODY}\end{{m}}",
        rf"\newcommand{{\x}}{{\x\x}} \x ${M}$",
        rf"\iffalse {matrix('1&2')} \fi ${M}$ \end{{document}} {matrix('3&4')}",
    ],
)
def test_environments_and_their_decoration(text):
    assert_reads(text, SKEW)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (r"\frac12", "1/2"),
        (r"\tfrac1{\sqrt2}", "1/sqrt(2)"),
        (r"\frac{1}{2}\sqrt{3}", "sqrt(3)/2"),
        (r"\frac\pi4 x", "pi/4*x"),
        (r"{1+i \over 2}", "(1 + i)/2"),
        (r"\nicefrac{-1}{3}", "-1/3"),
        (r"1/\sqrt 2", "1/sqrt(2)"),
        (r"-i/\sqrt{2}", "-i/sqrt(2)"),
        (r"\sqrt[3]{2}", "2^(1/3)"),
        (r"\sqrt{2+\sqrt2}", "sqrt(2 + sqrt(2))"),
        (r"\sqrt{-1}", "i"),
        (r"2^{-1/2}", "1/sqrt(2)"),
        (r"0{,}5", "1/2"),
        (r"1.5\times10^{-2}", "0.015"),
        (r"x_1^*", "conj(x1)"),
        (r"{x_{1}}^{\ast}", "conj(x1)"),
        (r"x^{\star}_{12}", "conj(x12)"),
        (r"x_1^\dagger", "conj(x1)"),
        (r"x_1^{\rm H}", "conj(x1)"),
        (r"\bar x_1", "conj(x1)"),
        (r"\bar{x}_{1}", "conj(x1)"),
        (r"\overline{x_1 + y}", "conj(x1 + y)"),
        (r"\overline{\alpha}\beta", "conj(alpha)*beta"),
        (r"x_1*", "conj(x1)"),
        (r"(a+b)^*", "conj(a + b)"),
        (r"\operatorname{conj}(z)", "conj(z)"),
        (r"x_1^{*2}", "conj(x1)^2"),
        (r"x_1^2x_2", "x1^2*x2"),
        (r"x_1x_2^*", "x1*conj(x2)"),
        (r"x_{1,2}", "x1_2"),
        (r"x(3)", "x3"),
        (r"s^*(2n+1)", "conj(s2np1)"),
        (r"\mathbf{-}1", "-1"),
        (r"\tilde{x}_1 - x_1", "x1_tilde - x1"),
        (r"\Re\{z\} + j\mathrm{Im}(z)", "z"),
        (r"|a|^2 - |b|\,|c|", "norm(a)^2 - norm(b)*norm(c)"),
        (r"2(bc - ad)", "2*(b*c - a*d)"),
        (r"e^{i\pi/4}", "exp(i*pi/4)"),
        (r"\mathrm{e}^{-\mathrm{i}\frac{\theta}{2}}", "exp(-i*theta/2)"),
        (r"e^{\frac{2\pi \imath}{3}}", "exp(2*pi*i/3)"),
        (r"e^{j2\pi/3}", "exp(2*pi*i/3)"),
        (r"e^{i(\phi+\lambda)}\cos\frac{\theta}{2}", "exp(i*(phi + lambda))*cos(theta/2)"),
        (r"\exp\left(i\varphi\right)", "exp(i*varphi)"),
        (r"e^2", "e^2"),
        (r"\cos\alpha\sin\beta", "cos(alpha)*sin(beta)"),
        (r"\cos 2\theta", "cos(2*theta)"),
        (r"\cos\omega t", "cos(omega*t)"),
        (r"\cos^2\theta_1", "cos(theta1)^2"),
        (r"\sin\theta\, e^{i\phi}", "sin(theta)*exp(i*phi)"),
        (r"-i\sin(\theta/2)", "-i*sin(theta/2)"),
        (r"\sin{\theta}\cos{\phi}", "sin(theta)*cos(phi)"),
        (r"\cos\theta + u_x^2\left(1-\cos\theta\right)", "cos(theta) + u_x^2*(1 - cos(theta))"),
        (r"\sin\theta u_x", "sin(theta)*u_x"),
        (r"\cos 30^\circ", "sqrt(3)/2"),
        (r"\cos(45^{\circ})", "sqrt(2)/2"),
        (r"\cos\frac{3\pi}{8}", "cos(3*pi/8)"),
        (r"\cos\pi/n", "cos(pi/n)"),
        (r"2e+2f", "2*e + 2*f"),
        (r"2^{-\frac12}y", "y/sqrt(2)"),
        (r"{x^{\frac32}}^*", "conj(x^1.5)"),
        (r"-x2^* + x1", "x1 - conj(x2)"),
        (r"cos\theta + sqrt(2) exp(i pi)", "cos(theta) - sqrt(2)"),
        (r"\tan x", "sin(x)/cos(x)"),
        (r"c_\theta s_\theta", "cos(theta)*sin(theta)"),
        (r"\omega^{2\cdot 3}", "omega^6"),
        (r"\omega^10", "omega^10"),
        (r"\zeta_8^3", "zeta8^3"),
        (r"ω²", "omega^2"),
        (r"\cdot", "0"),
        (r"", "0"),
    ],
)
def test_entries(cell, expected):
    assert_reads(matrix(rf"{cell} & 7 \\ 8 & 9"), f"[{expected}, 7; 8, 9]")


@pytest.mark.parametrize(
    "text",
    [
        rf"\frac12{M}",
        rf"U = \frac{{1}}{{2}} \cdot {M},",
        rf"$U := {{1\over2}}\times\left[\begin{{array}}{{cc}}{BODY}\end{{array}}\right]$",
        rf"(1/2) {M}",
        rf"1/2\,{M}",
        rf"2^{{-1}}{M}",
        rf"0.5{M}",
        rf"{M}/2",
        rf"{M} \cdot \frac{{1}}{{2}}.",
        rf"\frac{{{M}}}{{2}}",
        rf"\frac14\left(2{M}\right)",
        rf"\frac12\!{M}",
        "\\frac{1}{2}\n\n" + M,
        "H = \\frac{1}{2} % scale\n" + M,
        rf"\begin{{align}} U &= \frac12 \\ &\quad\times {M} \end{{align}}",
        rf"\begin{{align}} U = \frac12 & {M} \end{{align}}",
        rf"U = \frac12 \quad {M}",
        rf"\frac12 \quad {M}",
        rf"\frac12 \resizebox{{3cm}}{{!}}{{${M}$}}",
        rf"$\frac12$ ${M}$",
        rf"\newcommand{{\half}}{{\tfrac{{1}}{{2}}}} \[\half{M}\]",
        rf"U \equiv \displaystyle\frac12 {{\small {M}}}",
        rf"\frac12 \renewcommand{{\arraystretch}}{{1.5}} \setlength{{\arraycolsep}}{{2pt}} {M}",
    ],
)
def test_factors(text):
    assert_reads(text, HALF)


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        (rf"-{M}", "[-1, -1; 1, -1]", None),
        (rf"e^{{i\pi}}{M}", "[-1, -1; 1, -1]", None),
        (rf"a{M}", "[a, a; -a, a]", "scalar factor"),
        (rf"\frac{{1}}{{\sqrt{{N}}}}{M}", "[N^-0.5, N^-0.5; -N^-0.5, N^-0.5]", "scalar factor"),
        (rf"U{M}U^*", SKEW, "longer expression"),
        (rf"I - \frac12{M}", "[-1/2, -1/2; 1/2, -1/2]", "factor just before"),
        (rf"\frac12{M}\mathbf{{x}}", HALF, "longer expression"),
        (rf"\frac12{M}^{{-1}}", HALF, "longer expression"),
        (rf"\det{M}", SKEW, "longer expression"),
        (rf"\exp{M}", SKEW, "longer expression"),
        (matrix(r"a & \bar b \\ b & a"), "[a, conj(b); b, a]", "not as a minus"),
        (matrix(r"a & \bar 1 \\ 1 & \bar a"), "[a, -1; 1, -a]", "as it is over 1"),
        (matrix(r"1 \\ & 1 \\ & & -1"), "[1, 0, 0; 0, 1, 0; 0, 0, -1]", "empty cell"),
        (matrix(r"1 & - \\ - & - \\ 1 & 1"), "[1, -1; -1, -1; 1, 1]", None),
        (matrix(r"a&b&c \\ d&e&f \\ g&h&i"), "[a, b, c; d, e, f; g, h, i_]", "one more letter"),
        (matrix(r"1 & j \\ j & 1"), "[1, i; i, 1]", "imaginary unit"),
        (matrix(r"c_1 & -s_1 \\ s_1 & c_1"), "[c1, -s1; s1, c1]", "cosine"),
        (matrix(r"1 & \omega \\ 1 & 1"), "[1, omega; 1, 1]", "--let"),
        (matrix(r"a & b \\ -b & a") + "$ where $a^2+b^2=1$", "[a, b; -b, a]", "restrict"),
    ],
)
def test_doubtful_readings_are_noted(text, expected, note):
    assert_reads(text, expected, note)


OMEGA = matrix(r"1 & \omega \\ 1 & 1")


@pytest.mark.parametrize(
    "text",
    [
        rf"$${OMEGA}$$ where $\omega = e^{{2\pi i/3}}$.",
        rf"\[{OMEGA}, \qquad \omega=\exp(2\pi i/3). \]",
        rf"\[{OMEGA} \text{{ with }} \omega = -\frac12+\frac{{\sqrt3}}{{2}}\,i \]",
        rf"\begin{{equation}}{OMEGA},\label{{eq:f}}\end{{equation}} where $\omega$ is a primitive "
        "cube root of unity.",
        r"Throughout, $\omega=e^{2\pi i/3}$." + "\n\nMuch later:\n" + rf"\[{OMEGA}\]",
        rf"Put $\omega=e^{{i\pi/4}}$ first. \[{OMEGA}\] Here $\omega=z^2$ and $z=e^{{i\pi/3}}$.",
    ],
)
def test_definitions_in_the_text(text):
    assert_reads(text, "[1, exp(2*pi*i/3); 1, 1]", "has the value given on line")
    assert_reads(text, "[1, 5; 1, 1]", lets={"ω": "5"})


@pytest.mark.parametrize(
    "text",
    [
        r"$${}$$ For $a = 1$ it is singular.",
        r"When $a=e^{{i\pi}}$ it is real: $${}$$",
        r"$${}$$ where $a = 0, 1, 2$.",
        r"$${}$$ where $a=\pm1$.",
        r"$${}$$ where $|a|=1$.",
        r"$${}$$ where $b^2 + a=1$.",
    ],
)
def test_a_special_case_is_not_a_definition(text):
    assert_reads(text.format(matrix(r"1 & a \\ 1 & 1")), "[1, a; 1, 1]")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (matrix(r"1 & \cdots & 1 \\ \vdots \\ 1 & ... & 1"), "dots"),
        (matrix(r"A & B \\ -B^T & A^{\top}"), "blocks"),
        (matrix(r"H_{n-1} & H_{n-1} \\ H_{n-1} & -H_{n-1}"), "blocks"),
        ("H_4 = " + matrix(r"H_2 & H_2 \\ H_2 & -H_2"), "blocks"),
        (matrix(r"H & H \\ H & -H"), "blocks"),
        (matrix(r"I & 0 \\ 0 & X"), "blocks"),
        (matrix(r"I_2 & 0 \\ 0 & 1"), "blocks"),
        (matrix(r"A & BR \\ -BR & A"), "blocks"),
        (matrix(r"\mathbf{A} & \bm B \\ 0 & 1"), "blocks"),
        (matrix(r"0 & \mathbf{1} \\ \mathbf{1} & Q"), "blocks"),
        (matrix(r"0 & e^T \\ e & Q"), "blocks"),
        (matrix(r"0 & \sigma_x \\ \sigma_x & 0"), "blocks"),
        (matrix(r"1 & * \\ 0 & 1"), "in place of an entry"),
        (matrix(r"| & | \\ v_1 & v_2 \\ | & |"), "in place of an entry"),
        (matrix(r"1 & \pm 1 \\ 0 & 1"), "±"),
        (matrix(r"1 & i \\ j & k"), "quaternions"),
        (matrix(r"1 & \log 2 \\ 0 & 1"), "not evaluated"),
        (matrix(r"1 & \sin^{-1} x \\ 0 & 1"), "inverse function"),
        (matrix(r"\multicolumn{2}{c}{A} \\ 0 & 1"), "span"),
        (rf"{M} \pmod 3", "residues"),
        (rf"\unknown{M}", "stands before it"),
        (rf"\frac{{1}}{{\log 2}}{M}", "stands before it"),
        (r"\left\{\begin{array}{ll} 1 & x > 0 \\ 0 & \text{else} \end{array}\right.", "lays out"),
    ],
)
def test_sketches_are_skipped(text, reason):
    found = only(text)
    assert found.grid is None
    assert reason in found.skipped


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (matrix("1 & 1 & 1 \\\\\n 1 & 1 \\\\\n 1 & 1 & 1"), "line 2: row 2 has 2 entries"),
        (matrix(r"1 & 1 \\ 1 & 1 1"), "row 2, column 2"),
        (matrix(r"1 & 1/2\sqrt2 \\ 1 & 1"), "ambiguous"),
        (matrix(r"1 & 1/2\pi \\ 1 & 1"), "ambiguous"),
        (matrix(r"1 & 2\frac12 \\ 1 & 1"), "sum or a product"),
        (matrix(r"1 & 0.3\overline3 \\ 1 & 1"), "recurring"),
        (matrix(r"1 & x^2^3 \\ 1 & 1"), "double superscript"),
        (matrix(r"1 & x^-1 \\ 1 & 1"), "needs braces"),
        (matrix(r"1 & \frac10 \\ 1 & 1"), "division by zero"),
        (matrix(r"1 & i \\ j & 1"), "--let j"),
        (matrix(r"1 & j \\ j^2 & 1"), "cube root"),
        (matrix(r"1 & (1 \\ 1 & 1"), "missing"),
        (matrix(""), "empty"),
        (r"\begin{pmatrix} 1 & 1 \\ 1 & 1", "never closed"),
    ],
)
def test_faults_are_named(text, message):
    assert message in str(only(text).error)


def test_a_paper_gives_each_matrix_with_its_line_and_name():
    paper = r"""\documentclass{article}
\newcommand{\mat}[1]{%
  \begin{bmatrix}#1\end{bmatrix}}
\begin{document}
100\% of $H = \frac1{\sqrt2}\mat{1 & 1 \\
  1 & -1}$ and
\begin{align}
  \mathbf{G}_2 &= \mat{x_1 & x_2 \\ -x_2^* & x_1^*}, &
  R(\theta) &= \mat{\cos\theta & -\sin\theta \\ \sin\theta & \cos\theta} \mat{x \\ y} \\
  K &= \mat{H & 0 \\ 0 & H}
\end{align}
\begin{tabular}{lr} Method & Time \\ ours & 3 \\ theirs & 4 \end{tabular}
\begin{tabular}{c|cccc} Run & $A$ & $B$ & $C$ & $D$ \\ \hline
1 & + & + & + & + \\ 2 & $-$ & + & $-$ & + \\ 3 & -- & + & + & -- \\ 4 & - & - & + & +
\end{tabular}
\end{document}"""
    h, g, r, vector, k, design = found = read_string(paper)
    assert [item.line for item in found] == [5, 8, 9, 9, 10, 13]
    assert [item.label for item in found] == ["H", "G_2", "R(theta)", None, "K", None]
    for item, expected in ((h, UNIT_H2), (g, ALAMOUTI), (r, ROTATION), (design, H4)):
        assert_matrix(item, expected)
    assert (g.complex_symbols, r.complex_symbols) == (True, False)
    assert "single row or column" in vector.skipped
    assert "names a matrix" in k.skipped


def test_a_single_letter_is_the_array_of_order_one():
    assert only(matrix("A")).grid.entries[0].name == "A"


def test_a_factor_belongs_to_one_matrix():
    other = matrix(r"1 & 1 \\ 1 & -1")
    first, second, third = read_string(rf"\frac12{M}\otimes{other} = 2 \\ {other}")
    assert_matrix(first, HALF)
    assert_matrix(second, H2)
    assert_matrix(third, H2)
    assert first.notes
    assert second.notes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (matrix(r"c\theta & -s\theta \\ \text{s}\theta & \mathrm{c}\,\theta"), ROTATION),
        (matrix(r"c\theta & s\theta \\ c & 1"), "[c*theta, s*theta; c, 1]"),
        (matrix(r"c\phi_1 s\phi_1 & \phi_1"), "[cos(phi1)*sin(phi1), phi1]"),
        (r"Let $c=\cos\theta$ and $s=\sin\theta$: $$" + matrix(r"c&-s\\s&c") + "$$", ROTATION),
        (
            matrix("c_{12} & c_{23}") + r"$ where $c_{ij}=\cos\theta_{ij}$",
            "[cos(theta12), cos(theta23)]",
        ),
        (matrix("c_1 & c_3") + r"$ with $c_k=\cos(k\pi/8)$", "[cos(pi/8), cos(3*pi/8)]"),
        (matrix("c_1 & c_3") + r"$ with $c_k=2$", "[c1, c3]"),
        (matrix(r"1 & W^{-1}") + r"$ where $W = e^{i\pi/2}$", "[1, -i]"),
        (matrix(r"2\angle 90^\circ & 1\angle{-\pi/2}"), "[2*i, -i]"),
        (matrix(r"0,6 &amp; -0,8"), "[0.6, -0.8]"),
        ("# Code\n$$" + matrix(r"x\_1 & x\_2 \\\\ -x\_2^\* & x\_1^\*") + "$$", ALAMOUTI),
    ],
)
def test_shorthands(text, expected):
    assert_reads(text, expected)


def test_the_inverse_of_an_undefined_w_is_a_block():
    assert "blocks" in only(matrix(r"W & 1 \\ 1 & W^{-1}")).skipped


@pytest.mark.parametrize(
    ("rows", "bar", "symbols"),
    [
        ("a b c d; !b a d !c; !c !d a b; !d c !b a", "-", None),
        ("a b c d; !b a d !c; !c !d a b; !d c b a", "-", None),  # with a typo
        ("a b c d; !b a d !c; !c !d a b; !d c !b a", "conj", "complex"),
        ("a b !b; !b a b; b !b a", "conj", None),  # Hermitian
        ("a b c !b; !b a b c; c !b a b; b c !b a", "conj", None),
        ("a b; !b !a", "conj", None),
        ("1 1 1; 1 z !z; 1 !z z", "conj", None),
    ],
)
def test_bars_are_signs_only_in_a_design(rows, bar, symbols):
    expected = re.sub(r"!(\w)", rf"{bar}(\1)", re.sub(r"(?<!;) ", ", ", rows))
    latex = matrix(rows.replace("; ", r"\\").replace(" ", "&").replace("!", r"\bar "))
    typed = re.sub(r"!(\w)", "\\1\u0304", rows.replace("; ", "\n"))
    for text in (latex, typed):
        assert_reads(text, f"[{expected}]", symbols=symbols)
