"""What an expression can stand for while it is read, and arithmetic on that.

Until `symbols.finish` has seen the whole matrix, a symbol's name is its spelling in the source.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction

from exactframes import limits
from exactframes.language import tree
from exactframes.language.grid import Grid
from exactframes.language.tree import Expr
from exactframes.numerals import parse_rational
from exactframes.readers import grids, scalars
from exactframes.readers.found import Schematic

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
SIGNED_NUMBER = re.compile(r"[-+]?+(?>" + NUMBER + ")")


@dataclass(frozen=True)
class Array:
    """A matrix, or a flat list as one row. A `bare` one is brackets that no call has wrapped."""

    grid: Grid
    flat: bool = False
    bare: bool = False


@dataclass(frozen=True)
class Word:
    """A string, an option or a ring. `value` is the option's value or the ring's generator."""

    text: str
    value: "Value | None" = None


@dataclass(frozen=True)
class Bundle:
    """A list or dictionary that is not itself a matrix."""

    items: "tuple[Value, ...]"


Value = Expr | Array | Word | Bundle


@dataclass
class Budget:
    """The terms that a file's own arithmetic has made so far."""

    spent: int = 0

    def spend(self, terms: int) -> None:
        self.spent += terms
        limits.EXPANSION.check(self.spent, "what the file computes")


@dataclass
class Reading:
    """What was noticed while one matrix was read.

    `stars` says that `x*` is a conjugate, `declared` holds spellings known to be free symbols,
    `real` those declared real, and `unread` maps those whose value the source computes to the line
    where it does.
    """

    dialect: str
    stars: bool = False
    notes: dict[str, None] = field(default_factory=dict)
    decimals: int | None = None
    declared: set[str] = field(default_factory=set)
    real: set[str] = field(default_factory=set)
    unread: dict[str, int] = field(default_factory=dict)
    budget: Budget = field(default_factory=Budget)

    def note(self, text: str) -> None:
        self.notes[text] = None

    def note_decimals(self, places: int) -> None:
        self.decimals = max(self.decimals or 0, places)

    def absorb(self, other: "Reading") -> None:
        self.notes |= other.notes
        self.unread |= other.unread
        if other.decimals is not None:
            self.note_decimals(other.decimals)

    def number(self, text: str) -> Expr:
        if len(text) < 19 and text.lstrip("+-").isdecimal():
            return tree.number(int(text))
        whole, _, fraction = text.partition(".")
        fraction, _, exponent = fraction.partition("e")
        if len(text) < 100 and len(exponent) < 5 and fraction.isdecimal():
            places = len(fraction) - int(exponent or 0)
            value = Fraction(int(whole + fraction) * 10 ** max(-places, 0), 10 ** max(places, 0))
        else:
            value, places = parse_rational(text), _decimal_places(text)
        if value.denominator != 1:
            self.note_decimals(places)
        return tree.number(value)


def _decimal_places(text: str) -> int:
    digits, _, exponent = text.lower().partition("e")
    return len(digits.partition(".")[2]) - (int(parse_rational(exponent)) if exponent else 0)


def scalar(value: Value) -> Expr:
    if isinstance(value, Array) and value.grid.shape == (1, 1):
        return value.grid.rows()[0][0]
    if not isinstance(value, Expr):
        raise Schematic("it has a list or text where a number belongs")
    return value


def as_grid(value: Value) -> Grid:
    return value.grid if isinstance(value, Array) else grids.single(scalar(value))


def mapped(change: Callable[[Expr], Expr], value: Value) -> Value:
    if isinstance(value, Array):
        return replace(value, grid=value.grid.map(change))
    return change(scalar(value))


def transposed(value: Value, dialect: str) -> Value:
    if not isinstance(value, Array):
        raise Schematic("it transposes a letter, so its entries are blocks")
    if value.flat and dialect not in ("matlab", "code"):
        return replace(value, flat=dialect != "julia")
    return Array(value.grid.transposed())


_SCALAR: dict[str, Callable[[Expr, Expr], Expr]] = {
    "+": scalars.add,
    "*": scalars.mul,
    "/": scalars.div,
    "^": scalars.power,
}
# The languages whose arithmetic on arrays goes entry by entry unless it is told otherwise.
_ENTRYWISE = ("python", "mathematica", "r")


def combine(op: str, left: Value, right: Value, reading: Reading) -> Value:
    """`+ * / ^`, the same after a dot, or `@`, each as the source's language means it."""
    dialect = reading.dialect
    change = _SCALAR.get(op[-1], scalars.mul)
    if isinstance(left, Expr) and isinstance(right, Expr):
        return change(left, right)
    dotted = op[0] == "."
    for one, other in ((left, right), (right, left)):
        repeats = op == "+" or (op == "*" and scalars.integer(other) is not None)
        if isinstance(one, Array) and one.bare and repeats and dialect in ("python", "sage"):
            raise Schematic("it repeats or joins Python lists, which is not evaluated")
    if isinstance(left, Array) and isinstance(right, Array):
        return _of_arrays(op, left, right, reading)
    scales = op == "*" or (op == "/" and isinstance(left, Array))
    shifts = op == "+" and dialect in (*_ENTRYWISE, "matlab", "gap")
    tabulates = op == "^" and isinstance(right, Array) and dialect in _ENTRYWISE
    if not (scales or shifts or tabulates or dotted):
        raise Schematic(f"it applies `{op}` to a matrix and a scalar, which is not evaluated")
    reading.budget.spend(len(as_grid(left).entries) + len(as_grid(right).entries))
    if isinstance(left, Array):
        return mapped(lambda entry: change(entry, scalar(right)), left)
    return mapped(lambda entry: change(scalar(left), entry), right)


def _of_arrays(op: str, left: Array, right: Array, reading: Reading) -> Array:
    if op == "+" or op[0] == ".":
        reading.budget.spend(left.grid.index.size)
        return replace(left, grid=grids.entrywise(_SCALAR[op[-1]], left.grid, right.grid))
    multiplies = op == "*" and reading.dialect in ("matlab", "julia", "gap", "sage", "sympy")
    if (op != "@" and not multiplies) or left.flat or right.flat:
        raise Schematic(f"it applies `{op}` to two arrays, which is not evaluated")
    reading.budget.spend(4 * left.grid.index.size * right.grid.shape[1])
    return Array(grids.product(left.grid, right.grid))
