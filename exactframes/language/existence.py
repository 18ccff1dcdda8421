"""What it takes for an expression to exist. A claim is about the values at which all of it does.

An inverse, a quotient, a power or a function with a proviso can fail to. This is read off the tree
as it was written, so nothing that a prover divides by on its way becomes a condition.
"""

from collections.abc import Iterable
from functools import lru_cache
from math import prod

from exactframes.language import tree
from exactframes.language.operators import OPERATORS
from exactframes.language.sizes import ONE, Size
from exactframes.language.tree import Expr

_HIGHEST_DEGREE = 16  # of an exponent whose sign is worked out


def divisors(roots: Iterable[Expr]) -> list[Expr]:
    """What must be invertible wherever the expressions exist, apart from plain numbers."""
    found = [
        node.args[node.op == "div"]
        for node in tree.walk(roots)
        if node.op == "div"
        or (node.op in OPERATORS and OPERATORS[node.op].inverts)
        or (node.op == "pow" and _is_negative(node.args[1]))
    ]
    closed = (node for node in dict.fromkeys(found) if not tree.free_variables(node))
    return [node for node in closed if not tree.rational_value(node)]


def partial_calls(roots: Iterable[Expr]) -> list[Expr]:
    """Such as log(a). `definitions.provisos` says what each needs."""
    calls = (node for node in tree.walk(roots) if node.op in OPERATORS)
    return [node for node in calls if OPERATORS[node.op].provided]


def open_powers(roots: Iterable[Expr]) -> list[Expr]:
    """The powers whose existence `divisors` does not settle, as the exponent's sign may vary.

    A scalar's exists unless the base is 0 and the exponent is not 0 and has no positive real part.
    A matrix's needs a whole exponent, and an inverse where that is negative.
    """
    powers = (node for node in tree.walk(roots) if node.op == "pow")
    return [node for node in powers if _is_negative(node.args[1]) is None]


def _is_negative(exponent: Expr) -> bool | None:
    """True if it always is and False if it never is, for a number or a polynomial in sizes."""
    if exponent.op == "number":
        return bool(exponent.data < 0)
    if (size := _as_size(exponent)) is None:
        return None
    shifted = dict(size.substitute({name: Size.of(name) + ONE for name in size.names}).terms)
    if all(count > 0 for count in shifted.values()):
        return False
    return (() in shifted and all(count < 0 for count in shifted.values())) or None


@lru_cache(maxsize=1024)
def _as_size(node: Expr) -> Size | None:
    if node.op == "size":
        return Size.of(node.data)
    if node.op == "number":
        return Size.of(node.data.numerator) if node.data.denominator == 1 else None
    if node.op not in ("add", "neg", "mul", "pow"):
        return None
    parts = [part for arg in node.args if (part := _as_size(arg)) is not None]
    if len(parts) < len(node.args):
        return None
    if node.op == "add":
        return sum(parts, Size(()))
    if node.op == "pow":
        if (count := parts[1].fixed) is None or not 0 <= count <= _HIGHEST_DEGREE:
            return None
        parts = [parts[0]] * count
    if sum(len(part.terms[0][0]) for part in parts if part.terms) > _HIGHEST_DEGREE:
        return None
    return prod(parts, start=Size.of(-1 if node.op == "neg" else 1))
