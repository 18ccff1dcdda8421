"""What an expression can stand for while it is read, and what is noticed on the way.

Until `symbols.finish` has seen the whole matrix, a symbol's name is its spelling in the source.
"""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from exactframes import limits
from exactframes.language import tree
from exactframes.language.grid import Grid
from exactframes.language.tree import Expr
from exactframes.numerals import parse_rational
from exactframes.readers import grids
from exactframes.readers.found import Skipped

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
        raise Skipped("it has a list or text where a number belongs")
    return value


def as_grid(value: Value) -> Grid:
    return value.grid if isinstance(value, Array) else grids.single(scalar(value))
