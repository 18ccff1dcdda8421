"""The scalar normal form and its zero test, against mpmath at high precision."""

from fractions import Fraction

import mpmath
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach
from exactframes.exact.scalars import Undefined
from exactframes.language import tree
from exactframes.language.evaluate import scalar_of
from exactframes.language.express import to_expr
from exactframes.language.parser import parse_expression
from exactframes.language.printing import to_text

SYMBOLS = [tree.symbol("x"), tree.symbol("p", "positive"), tree.symbol("z", "complex")]


def scalar(text, values=None):
    return scalar_of(parse_expression(text, SYMBOLS), values)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(5 + 2*sqrt(6)) - sqrt(2) - sqrt(3)",
        "2*cos(pi/6) - sqrt(3)",
        "cos(2*pi/5) - (sqrt(5) - 1)/4",
        "(2 + sqrt(5))^(1/3) - (1 + sqrt(5))/2",
        "cos(x)^2 + sin(x)^2 - 1",
        "cos(3*x) - 4*cos(x)^3 + 3*cos(x)",
        "1/(x - 1) - 1/(x + 1) - 2/(x^2 - 1)",
        "sqrt(p^2) - p",
        "sqrt(x^4) - x^2",
        "sqrt(-4) - 2*i",
        "(-8)^(1/3) - 1 - sqrt(3)*i",
        "norm(z)^2 - z*conj(z)",
        "1/(sqrt(2) + sqrt(3)) - sqrt(3) + sqrt(2)",
        "(1 + x^2)/sqrt(1 + x^2) - sqrt(1 + x^2)",
        "x*(sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2))",
    ],
)
def test_identities_vanish(text):
    assert decide.vanishes(scalar(text))


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(x^2) - x",
        "sqrt(x)*sqrt(x - 1) - sqrt(x^2 - x)",
        "conj(sqrt(x)) - sqrt(x)",
        "sqrt(1/x) - 1/sqrt(x)",
        "sqrt(exp(2*i*x)) - exp(i*x)",
        "sqrt(10^400 + 1) - 10^200",
        "sqrt(5 - 2*sqrt(6)) - sqrt(2) + sqrt(3)",
        "conj(z) - z",
    ],
)
def test_near_identities_do_not(text):
    assert not decide.vanishes(scalar(text))


def test_a_hidden_zero_is_no_divisor():
    with pytest.raises(Undefined):
        scalar("1/(sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2))")


def test_signs():
    assert decide.sign(scalar("pi - 355/113")) == -1
    assert decide.sign(scalar("sqrt(10^400 + 1) - 10^200")) == 1
    assert decide.sign(scalar("2*cos(pi/4) - sqrt(2)")) == 0
    assert not functions.is_real(scalar("1 + i/10^200"))


ATOMS = {"x": -mpmath.mpf(3) / 4, "p": mpmath.mpf(5) / 2, "z": mpmath.mpc(-1, 2)}
EXACT = {"x": Fraction(-3, 4), "p": Fraction(5, 2), "z": scalar("-1 + 2*i")}
LEAVES = [*ATOMS.items(), ("2", 2), ("3", 3), ("(-1)", -1), ("i", 1j)]


def _root(value, degree):
    if abs(mpmath.im(value)) < 1e-40:
        value = mpmath.re(value)
    return mpmath.root(value, degree) if abs(value) > 1e-40 else mpmath.mpf(0)


UNARY = {
    "sqrt({})": lambda a: _root(a, 2),
    "({})^(1/3)": lambda a: _root(a, 3),
    "conj({})": mpmath.conj,
    "norm({})": abs,
    "({})^2": lambda a: a * a,
    "1/({})": lambda a: 1 / mpmath.mpc(a) if abs(a) > 1e-40 else mpmath.nan,
    "cos({})": mpmath.cos,
}
BINARY = {"({} + {})": lambda a, b: a + b, "({})*({})": lambda a, b: a * b}


def _combined(forms, *children):
    def join(form, *parts):
        return form.format(*(p[0] for p in parts)), lambda: forms[form](*(p[1]() for p in parts))

    return st.builds(join, st.sampled_from(list(forms)), *children)


EXPRESSIONS = st.recursive(
    st.sampled_from(LEAVES).map(lambda leaf: (leaf[0], lambda: leaf[1])),
    lambda child: _combined(UNARY, child) | _combined(BINARY, child, child),
    max_leaves=4,
)


@settings(max_examples=300)
@given(EXPRESSIONS)
def test_the_normal_form_keeps_the_value(sample):
    """Simplify with symbols, print, read back, and only then put numbers in."""
    text, reference = sample
    with mpmath.workdps(60):
        expected = reference()
        assume(mpmath.isfinite(expected) and abs(expected) < 1e9)
    try:
        value = scalar(to_text(to_expr(scalar(text))), EXACT)
    except (OutOfReach, Undefined):
        assume(False)
    assert decide.approximately(value) == pytest.approx(complex(expected), abs=1e-9)
