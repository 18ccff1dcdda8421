"""Results with adjectives, the Loewner order and logic, typeset."""

import re
from xml.etree import ElementTree

import pytest

import exactframes as ef
from exactframes.language.typeset.latex import Latex
from exactframes.language.typeset.mathml import MathML
from exactframes.result import Result, statements
from exactframes.result.outline import outline

HEAD = "real a, b\ncomplex z\nmatrix A, B: n x n\n"
_SIGNS = {
    r"\succeq": "⪰", r"\succ": "≻", r"\preceq": "⪯", r"\prec": "≺", r"\implies": "⟹", r"\iff": "⟺",
    r"\neg": "¬", r"\forall": "∀", r"\exists": "∃", r"\in": "∈", r"\le": "≤", r"\times": "×",
}  # fmt: skip


def read(formula):
    """LaTeX as it looks."""
    text = re.sub(r"\\(?:text|mathbb|mathrm)\{(.*?)\}", r"\1", " ".join(formula))
    text = re.sub(r"\\big[lr]|\\left|\\right", "", text)
    text = re.sub(r"\\[a-z]+", lambda word: _SIGNS.get(word[0], word[0]), text)
    return " ".join(text.split()).replace("( ", "(").replace(" )", ")")


def typeset(text, notation):
    (found,) = statements.statements(
        Result(name="c", verdict="undecided", statement=text), notation
    )
    return found


CASES = [
    ("A >= B", "A ⪰ B"),
    ("0 < A <= B", "0 ≺ A and A ⪯ B"),
    ("tr(A) <= a", r"\operatorname{tr} (A) ≤ a"),
    ("psd(A - B) and not pd(A)", "A - B is positive semidefinite and A is not positive definite"),
    ("skew(A) or skew(z*A)", "A is skew-symmetric or z A is skew-Hermitian"),
    ("eigenvalue(a + 1, A*B)", "a + 1 is an eigenvalue of A B"),
    ("a > 0 or a = b and b > 0", "a > 0 or (a = b and b > 0)"),
    ("(a > 0 or a = b) and b > 0", "(a > 0 or a = b) and b > 0"),
    ("not a > 0 and b > 0", "¬ (a > 0) and b > 0"),
    ("not (a > 0 and b > 0)", "¬ (a > 0 and b > 0)"),
    ("(a > 0 => b > 0) => a = b", "(a > 0 ⟹ b > 0) ⟹ a = b"),
    ("a > 0 <=> (b > 0 => a = b)", "a > 0 ⟺ (b > 0 ⟹ a = b)"),
    ("forall(real t, t > a) => A > 0", "(∀ t ∈ R : t > a) ⟹ A ≻ 0"),
    ("forall(real t, t > a => A > 0)", "∀ t ∈ R : t > a ⟹ A ≻ 0"),
    ("exists(pd complex X: n x n, X' = A)", "∃ X ∈ C^{n × n} (positive definite) : X^{H} = A"),
    ("exists(X: n x n, pd(X) => X = A)", "∃ X ∈ R^{n × n} : X is positive definite ⟹ X = A"),
    ("forall(X: n x n, pd(A) => X = A)", "∀ X ∈ R^{n × n} : A is positive definite ⟹ X = A"),
    ("forall(integer k, k > a)", "∀ k ∈ Z : k > a"),
    ("exists(positive c, c = a)", "∃ c ∈ R : c > 0 and c = a"),
]


@pytest.mark.parametrize(("text", "expected"), CASES)
def test_a_statement(text, expected):
    assert read(typeset(HEAD + text, Latex()).goals[0]) == expected
    for part in typeset(HEAD + text, MathML()).goals[0]:
        root = ElementTree.fromstring(part)
        assert all(len(e) == 2 for e in root.iter() if e.tag in ("msup", "msub"))


def test_adjectives_stand_in_the_declaration_alone():
    text = (
        "pd matrix P, Q: n x n\nmatrix A: n x n\nupper invertible matrix U: 2 x 2\nassume psd(A)\n"
    )
    found = typeset(text + "P > 0", Latex())
    assert list(map(read, found.symbols)) == [
        "P , Q ∈ R^{n × n} (positive definite)",
        "A ∈ R^{n × n}",
        "U ∈ R^{2 × 2} (upper triangular, invertible)",
    ]
    assert list(map(read, found.assumptions)) == ["A is positive semidefinite"]


def test_a_variable_is_told_from_a_later_symbol_of_its_name():
    found = typeset("real a\nassume exists(real t, t > a)\nreal t\nt = a", Latex())
    assert "t\\_" in read(found.assumptions[0])


def test_assumptions_with_logic_get_a_line_each():
    found = typeset(HEAD + "assume a > 0 => b > 0\nassume a = 1\nb > 0", MathML())
    assert [word for word, _ in found.lines(wrapping=True)] == ["for", "if", "if", "claim"]


def test_each_form_of_a_result():
    text = "psd matrix A, B: n x n\nA >= B or exists(real t, eigmin(A) > t and sqrtm(B) < 0)"
    (result,) = ef.prove_text(text, timeout=1)
    assert r"\succeq" in result.latex() and r"\texttt" not in result.latex()
    assert "<mo>⪰</mo>" in result._repr_html_() and "<mo>∃</mo>" in result._repr_html_()


def test_an_entry_may_have_the_name_of_a_function():
    assert statements.scalar("rho*max + abs(rank)", Latex()).startswith(r"\rho")


def test_words_stay_text():
    assert Latex().words(r" a\b ") == r"\text{ a\textbackslash{}b }"
    assert MathML().words("<b> ") == "<mtext>&lt;b&gt;&#160;</mtext>"


def test_an_outline_keeps_a_statement_in_one_piece():
    text = "real a, b\nassume a > 0\nor b > 0\nclaim: not\nnot a >\nb and b > 0\n"
    assert outline(text) == ["real a, b; assume a > 0 or b > 0; claim: not not a > b and b > 0"]
