import re
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactframes.language import tree
from exactframes.language.parser import parse_claims, parse_expression
from exactframes.language.typeset.latex import escape, to_latex
from exactframes.language.typeset.layout import Typesetter
from exactframes.language.typeset.mathml import MathML

HEAD = "real a, b, rate, theta_1, k2\ncomplex z\nmatrix A, B: n x n\ncomplex matrix Z: m x n\n"


def parsed(text):
    return parse_claims(f"{HEAD}claim: {text} = {text}")[0].goal.left


CASES = [
    ("a - (b - 1)", "a - (b - 1)"),
    ("a + -b*2", r"a - b \cdot 2"),
    ("a*-b", "a (- b)"),
    ("-a^2", "- a^{2}"),
    ("(-a)^2", "(- a)^{2}"),
    ("(a^2)^b", "(a^{2})^{b}"),
    ("2*(1/2)", r"2 \cdot \frac{1}{2}"),
    ("(a/b)^2", r"(\frac{a}{b})^{2}"),
    ("a*rate*theta_1*k2", r"a \cdot \textit{rate} \cdot \theta_{1} k_{2}"),
    ("-A*B/a", r"- \frac{1}{a} A B"),
    ("(A + B)/a", r"\frac{1}{a} (A + B)"),
    ("(A*B)'", r"(A B)^{\mathrm{T}}"),
    ("Z'", r"Z^{\mathrm{H}}"),
    ("(i*A)'", r"(\mathrm{i} A)^{\mathrm{H}}"),
    ("(sqrt(a)*A)'", r"(\sqrt{a} A)^{\mathrm{H}}"),
    ("inv(A')*pinv(A)", r"(A^{\mathrm{T}})^{- 1} A^{+}"),
    ("kron(A*B, A + B, A)", r"(A B) \otimes (A + B) \otimes A"),
    ("kron(A, B)*kron(B, A)", r"(A \otimes B) (B \otimes A)"),
    ("abs(a - z)^2", "| a - z |^{2}"),
    ("norm(A - I)", r"\| A - I_{n} \|"),
    ("conj(z)*conj(z + 1)", r"\overline{z} \operatorname{conj} (z + 1)"),
    (
        "eigmin(A) + eigmax(B)",
        r"\lambda_{\operatorname{min}} (A) + \lambda_{\operatorname{max}} (B)",
    ),
    ("rho(A)^2", r"(\rho (A))^{2}"),
    ("fro(A + B)^2", r"\| A + B \|_{\mathrm{F}}^{2}"),
    ("sqrtm(A*B)'", r"((A B)^{1 / 2})^{\mathrm{T}}"),
    ("max(a, min(-b, 1))", r"\operatorname{max} (a , \operatorname{min} (- b , 1))"),
    ("re(z)*log(a)", r"\operatorname{Re} (z) \operatorname{log} (a)"),
    ("rank(adj(A))", r"\operatorname{rank} (\operatorname{adj} (A))"),
    ("2*n*A[1, 1]", "2 n (A)_{1 , 1}"),
    ("[a, 0; -1, pi]", r"\begin{bmatrix} a & 0 \\ - 1 & \pi \end{bmatrix}"),
]


@pytest.mark.parametrize(("text", "expected"), CASES)
def test_latex(text, expected):
    latex = to_latex(parsed(text))
    assert re.sub(r" \\right(\))|\\left(\() |\\left|\\right", r"\1\2", latex) == expected


@pytest.mark.parametrize(("text", "_"), CASES)
def test_mathml_is_one_element_whose_scripts_and_fractions_have_two_parts(text, _):
    root = ElementTree.fromstring(Typesetter(MathML()).expr(parsed(text)))
    assert all(len(e) == 2 for e in root.iter() if e.tag in ("msup", "msub", "mfrac", "mover"))


def test_let_names_are_used():
    product = parsed("A*B")
    assert to_latex(tree.adjoint(product), {product: "Theta"}) == r"\Theta^{\mathrm{T}}"


class Reader:
    """Spells a layout as it is read: bars and scripts group, and nothing else does."""

    def digits(self, text):
        return f"<{text}>"

    def sign(self, symbol):
        return {"−": "-", "⋅": "*"}.get(symbol, symbol)

    def row(self, *parts):
        return "".join(parts)

    def fenced(self, left, inner, right):
        return f"({inner})"

    def fraction(self, top, bottom):
        return f"(({top})/({bottom}))"

    def above(self, base, script):
        return f"{base}^({script})"


arithmetic = st.recursive(
    st.fractions(-5, 5, max_denominator=3).map(tree.number),
    lambda inner: st.one_of(
        st.builds(tree.neg, inner),
        st.builds(tree.power, inner, st.integers(-2, 2)),
        *(st.builds(build, inner, inner) for build in (tree.add, tree.sub, tree.mul, tree.div)),
    ),
    max_leaves=8,
)


@settings(max_examples=300)
@given(arithmetic)
def test_no_needed_bracket_or_sign_is_lost(node):
    layout = Typesetter(Reader()).expr(node)
    assert "><" not in layout  # two numbers side by side would read as one
    text = re.sub(r"(?<=[)>])(?=[(<])", "*", layout).replace("<", "").replace(">", "")
    assert tree.rational_value(parse_expression(text)) == tree.rational_value(node)


def test_a_number_past_pythons_digit_limit():
    assert to_latex(tree.number(10**5000)) == "1" + "0" * 5000


def test_text_stays_text():
    assert escape(r"\input{x}_%") == r"\textbackslash{}input\{x\}\_\%"
    assert escape("Θᵀ 中") == r"\ensuremath{\Theta}\ensuremath{{}^{T}} [U+4E2D]"
    assert Typesetter(MathML()).name("<b>") == "<mi>&lt;b&gt;</mi>"
