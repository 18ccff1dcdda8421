import re
from xml.etree import ElementTree

import pytest

from exactframes.language import indexed, tree
from exactframes.language.parser import parse_claims
from exactframes.language.sizes import ONE, SCALAR
from exactframes.language.typeset.latex import Latex, to_latex
from exactframes.language.typeset.layout import Typesetter
from exactframes.language.typeset.logic import StatementSetter
from exactframes.language.typeset.mathml import MathML
from exactframes.result import Result, statements

HEAD = """real t, q(t)
integer j
matrix A, B: n x n
matrix v: n x 1
psd matrix x[1..N]: n x n
positive w_1[1..N]
random matrix z: n x 1
"""
CASES = [
    ("x[j + 1]'", r"x_{j + 1}^{\mathrm{T}}"),
    ("w_1[j]", "(w_{1})_{j}"),
    ("t*q(2*t)", r"t \cdot q (2 t)"),
    ("A[j, 1]*v[j]", "(A)_{j , 1} (v)_{j}"),
    ("A[:, j]*A[j, :]", "(A)_{: , j} (A)_{j , :}"),
    ("sum(k = 1..N, x[k] + A)*B", r"(\sum_{k = 1}^{N} (x_{k} + A)) B"),
    ("B - prod(k = 0..j, A*B)", r"B - \prod_{k = 0}^{j} A B"),
    ("sum(k = 1..N, A) .* B", r"(\sum_{k = 1}^{N} A) \odot B"),
    ("kron(A .* B, A)", r"(A \odot B) \otimes A"),
    ("(A*B) .* ones(n, n)", r"(A B) \odot \mathbf{1}_{n \times n}"),
    ("matrix(r = 1..n, c = 1..2, r)", r"[ r ]_{r = 1 , \ldots , n ; c = 1 , \ldots , 2}"),
    ("vec(diag(v))", r"\operatorname{vec} (\operatorname{diag} (v))"),
    ("expm(A)", r"\operatorname{expm} (A)"),
    ("E(z)'", r"(\mathbb{E} [ z ])^{\mathrm{T}}"),
    ("cov(z) + cov(z, v)", r"\operatorname{cov} (z) + \operatorname{cov} (z , v)"),
    ("diff(q(t), t)", r"\frac{\partial}{\partial t} (q (t))"),
    ("grad(tr(A), A)", r"\nabla_{A} (\operatorname{tr} (A))"),
    ("jacobian(A*v, v)", r"\frac{\partial}{\partial v^{\mathrm{T}}} (A v)"),
    ("hessian(t, v)", r"\nabla_{v}^{2} (t)"),
]


def goal(text):
    return parse_claims(f"{HEAD}claim: {text}")[0].goal


def bare(latex):
    return re.sub(r" \\right(\))|\\left(\() |\\left|\\right", r"\1\2", latex)


@pytest.mark.parametrize(("text", "expected"), CASES)
def test_each_node_in_both_notations(text, expected):
    node = goal(f"{text} = {text}").left
    assert bare(to_latex(node)) == expected
    root = ElementTree.fromstring(Typesetter(MathML()).expr(node))
    parts = {"msup": 2, "msub": 2, "mfrac": 2, "munderover": 3}
    assert all(len(e) == parts[e.tag] for e in root.iter() if e.tag in parts)


def test_the_order_of_a_derivative():
    node = indexed.value(indexed.function("f", "real", SCALAR), tree.number(0), 2)
    assert bare(to_latex(node)) == "f^{(2)} (0)"


def test_a_range_goes_back_into_its_binder():
    head, *_ = StatementSetter(Latex()).formula(goal("forall(k = 1..N, w_1[k] > 0)").statement)
    assert head == r"\forall k = 1 , \ldots , N :"


def test_declarations():
    result = Result(name="c", verdict="undecided", statement=f"{HEAD}claim: t = t\n")
    (found,) = statements.statements(result, Latex())
    shown = [bare(" ".join(formula)) for formula in found.symbols]
    assert not found.assumptions
    assert r"z \in \mathbb{R}^{n \times 1} \text{ (random)}" in shown
    assert r"q : \mathbb{R} \to \mathbb{R} \text{ (smooth)}" in shown
    assert r"(w_{1})_{1} , \ldots , (w_{1})_{N} \in \mathbb{R} \text{ (positive)}" in shown
    assert any(x.startswith("x_{1}") and "positive semidefinite" in x for x in shown)


def test_a_name_stays_text():
    node = indexed.member(indexed.family(r"<\x>", "real", SCALAR, ONE, ONE), tree.number(1))
    assert r"\x" not in to_latex(node)
    assert r"&lt;\x&gt;" in Typesetter(MathML()).expr(node)
