"""Entries as trees. Arithmetic on plain numbers is done at once, under the limits."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import TypeGuard

from exactframes import limits
from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.tree import Expr

ZERO, ONE, MINUS_ONE, TWO = (tree.number(value) for value in (0, 1, -1, 2))
IMAGINARY_UNIT = tree.IMAGINARY_UNIT
cos, sin, sqrt = (partial(tree.call, name) for name in ("cos", "sin", "sqrt"))


def is_number(value: object) -> TypeGuard[Expr]:
    return isinstance(value, Expr) and value.op == "number"


def is_symbol(value: object) -> TypeGuard[Expr]:
    return isinstance(value, Expr) and value.op == "symbol"


def integer(value: object) -> int | None:
    return int(value.data) if is_number(value) and value.data.denominator == 1 else None


def symbol_names(*values: Expr) -> set[str]:
    return {node.name for node in tree.symbols(values)}


def _folded(node: Expr) -> Expr:
    if any(arg.op != "number" for arg in node.args):
        return node
    value = tree.rational_value(node)
    return node if value is None else tree.number(value)


def add(*terms: Expr) -> Expr:
    kept = [term for term in terms if term is not ZERO] or [ZERO]
    if len(kept) == 1 or any(term.op != "number" for term in kept):
        return tree.add(*kept)
    total = Fraction(0)
    for term in kept:
        total += term.data
        limits.NUMBER_LENGTH.check(total.denominator.bit_length() * 3 // 10, "a sum's length")
    return tree.number(total)


def neg(value: Expr) -> Expr:
    return value.args[0] if value.op == "neg" else tree.neg(value)


def mul(left: Expr, right: Expr) -> Expr:
    for one, other in ((left, right), (right, left)):
        if one is ONE:
            return other
        if one is MINUS_ONE:
            return neg(other)
    return ZERO if ZERO in (left, right) else _folded(tree.mul(left, right))


def div(top: Expr, bottom: Expr) -> Expr:
    if bottom is ZERO:
        raise InputError("division by zero")
    return top if top is ZERO or bottom is ONE else _folded(tree.div(top, bottom))


def power(base: Expr, exponent: Expr) -> Expr:
    if base is ZERO and exponent.op == "number" and exponent.data < 0:
        raise InputError("division by zero")
    return _folded(tree.power(base, exponent))


def conj(value: Expr) -> Expr:
    return value if value.op == "number" else tree.call("conj", value)


def exp(value: Expr) -> Expr:
    return ONE if value is ZERO else tree.call("exp", value)


def root(value: Expr, index: Expr) -> Expr:
    """A radical sign: an odd root of a negative number is the real one."""
    if value.op == "number" and value.data < 0 and (integer(index) or 0) % 2:
        return neg(root(neg(value), index))
    return power(value, div(ONE, index))


def root_of_unity(order: Expr) -> Expr:
    if (integer(order) or 0) < 1:
        raise InputError("the order of a root of unity must be a positive whole number")
    return exp(div(tree.mul(TWO, tree.PI, IMAGINARY_UNIT), order))


def radians(degrees: Expr) -> Expr:
    return div(mul(degrees, tree.PI), tree.number(180))


def complex_number(real: Expr, imaginary: Expr) -> Expr:
    return add(real, mul(imaginary, IMAGINARY_UNIT))


def _hyperbolic(value: Expr, sign: Expr) -> Expr:
    return div(add(exp(value), mul(sign, exp(neg(value)))), TWO)


# Functions of one scalar, by their names in lower case.
_FUNCTIONS: dict[str, Callable[[Expr], Expr]] = {
    "sqrt er": sqrt,
    "cbrt cuberoot": lambda x: root(x, tree.number(3)),
    "exp": exp,
    "cos": cos,
    "sin": sin,
    "tan": lambda x: div(sin(x), cos(x)),
    "cot": lambda x: div(cos(x), sin(x)),
    "sec": lambda x: div(ONE, cos(x)),
    "csc": lambda x: div(ONE, sin(x)),
    "cosh": lambda x: _hyperbolic(x, ONE),
    "sinh": lambda x: _hyperbolic(x, MINUS_ONE),
    "tanh": lambda x: div(_hyperbolic(x, MINUS_ONE), _hyperbolic(x, ONE)),
    "cosd": lambda x: cos(radians(x)),
    "sind": lambda x: sin(radians(x)),
    "cospi": lambda x: cos(mul(tree.PI, x)),
    "sinpi": lambda x: sin(mul(tree.PI, x)),
    "cis": lambda x: exp(mul(IMAGINARY_UNIT, x)),
    "cispi": lambda x: exp(mul(tree.mul(IMAGINARY_UNIT, tree.PI), x)),
    "radians deg2rad": radians,
    "conj conjugate complexconjugate superstar overbar": conj,
    "abs": lambda x: tree.call("norm", x),
    "re real": lambda x: div(add(x, conj(x)), TWO),
    "im imag": lambda x: div(add(x, neg(conj(x))), tree.mul(TWO, IMAGINARY_UNIT)),
}
FUNCTIONS = {name: function for names, function in _FUNCTIONS.items() for name in names.split()}

_FOLDING: dict[str, Callable[..., Expr]] = {
    "add": add,
    "neg": neg,
    "mul": mul,
    "div": div,
    "pow": power,
    "conj": conj,
}


def rebuild(node: Expr, args: Sequence[Expr]) -> Expr:
    return _FOLDING[node.op](*args) if node.op in _FOLDING else tree.rebuild(node, args)


def lone_mark(mark: str, note: Callable[[str], None]) -> Expr:
    """A cell that holds only a sign, or a dot."""
    if mark in ("+", "-"):
        return ONE if mark == "+" else MINUS_ONE
    note("a lone dot is read as 0")
    return ZERO
