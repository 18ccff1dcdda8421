from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactframes.errors import InputError
from exactframes.reviewer.context.statements import Side
from exactframes.reviewer.findings import review_document
from exactframes.reviewer.notation.chains import chains_of
from exactframes.reviewer.notation.cleaning import marks_of
from exactframes.reviewer.notation.style import Style
from exactframes.reviewer.sources import read_formula


def marks(text):
    return marks_of(read_formula(text).parts[0].tokens)


def key(text):
    return Side.of(marks(text), Style()).node.key


@pytest.mark.parametrize(
    ("text", "same"),
    [
        (r"\mathbf{FPF}^\mathsf T", r"\mathbf F \mathbf P \mathbf F^\top"),
        (r"{\bf x}^{\rm T}_k", r"(\bm{x}_{k})^\intercal"),
        (r"\hat{x_k}", r"\widehat x_k"),
        (r"\left\lVert x \right\rVert^2_2", r"(||x||_2)^2"),
        (r"|a||b|", r"(|a|)(|b|)"),
        (r"A^{-T}", r"(A^{-1})^T"),
        (r"x^T(t) A", r"(x(t))^T A"),
        (r"\sum_i a_i + b_i + c", r"(\sum_i (a_i + b_i)) + c"),
        (r"\nabla f(x)^T d", r"(\nabla f(x))^T d"),
        (r"\det A \det B", r"\det(A) \det(B)"),
        (r"{1 \over 2} x", r"\tfrac12 x"),
        (r"\frac{dx}{dt}", r"\dot x"),
        (r"\underbrace{(a + b)}_{c} d", r"\big[a + b\big] d"),
    ],
)
def test_two_spellings_have_one_tree(text, same):
    assert key(text) == key(same)


@pytest.mark.parametrize(
    ("text", "other"),
    [(r"\mathbf{x}", "x"), ("x^{(i)}", "x^i"), ("P_{k|k-1}", "P_{k|k}"), ("g(x)", "g x")],
)
def test_different_things_have_different_trees(text, other):
    assert key(text) != key(other)


@pytest.mark.parametrize(
    ("text", "chains"),
    [
        (r"a &= b \\ &\quad + c \\ &\le d", ["a b+c d"]),
        (r"a &= b^+ \\ c &= d", ["a b^+", "c d"]),
        (r"a &= b \\ -c + d &= e", ["a b", "-c+d e"]),
        (r"a = b, \qquad c = d", ["a b", "c d"]),
        (r"a &= b & c &= d", ["a b", "c d"]),
        (r"a &= b && \text{since } p = q \\ &= c", ["a b c"]),
        (r"a_i = b, \quad i = 1, \dots, n", ["a_i b"]),
        (r"a &= \left( b \right. \\ & \left. + c \right)", ["a (b+c)"]),
    ],
)
def test_rows_make_chains(text, chains):
    found = (x for x in chains_of(marks(text)) if x.signs and not x.aside)
    assert [" ".join("".join(m.text for m in s) for s in x.sides) for x in found] == chains


PIECES = r"""A B x y 0 1 2 i = = + - ^ _ ' ( ) [ ] | \| & \\ , . / {x} {} ^T ^{-1} \frac \sum _{i=1}
    ^n \nabla \partial d \left( \right) \right. \hat \mathbf \text{a} \in \le \langle \rangle \det
    \begin{bmatrix} \end{bmatrix} \mathbb{E} \otimes \int \min \sqrt \dots \quad \sim \times"""


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(PIECES.split()), min_size=1, max_size=12))
def test_any_run_of_tokens_gets_findings_or_a_clear_refusal(pieces):
    with suppress(InputError):
        document = read_formula(" ".join(pieces))
        display = replace(document.parts[0], environment="display")
        for result in review_document(replace(document, parts=(display,)), timeout=0.3):
            assert (result.details["finding"] == "unread") <= (result.statement == "")
            assert "fault" not in result.message
