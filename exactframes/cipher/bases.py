"""A ciphertext's entries as rational coordinates in a basis of numbers.

The basis is 1 alone for schemes 2 to 5, and cosines for scheme 1. In coordinates every key is a
rational matrix, so one engine and one file format serve them all.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Rational
from typing import TYPE_CHECKING, Any

from exactframes.arguments import refusal
from exactframes.cipher.blocks import Number, quotient
from exactframes.numerals import format_rational, parse_rational

if TYPE_CHECKING:
    from exactframes.language.tree import Expr

_SHORT = re.compile(r"([+-]?[0-9]{1,600})(?:/([1-9][0-9]{0,599}))?")


def rational(value: Any, what: str = "an entry") -> Number:
    """A float or a string stands for the decimal or fraction that it spells."""
    if type(value) is int:
        return value
    if type(value) is str and (match := _SHORT.fullmatch(value)):
        return quotient(int(match[1]), int(match[2] or 1))
    if isinstance(value, Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, str | float | Decimal):
        number = parse_rational(str(value).replace("−", "-"))
    else:
        raise refusal(value, what, "an integer or a fraction")
    return number.numerator if number.denominator == 1 else number


@dataclass(frozen=True, eq=False)
class Basis:
    """The number 1, then those with these `names` in the claims language.

    `expand` gives an expression's coordinates, and `symbolic` the named numbers in SymPy.
    """

    names: tuple[str, ...] = ()
    expand: Callable[["Expr"], Sequence[Number]] | None = None
    symbolic: Callable[[], Sequence[Any]] = tuple
    _expanded: dict[Any, list[tuple[int, Number]]] = field(default_factory=dict)

    @property
    def degree(self) -> int:
        return 1 + len(self.names)

    @cached_property
    def _places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(("", *self.names))}

    @cached_property
    def _term(self) -> re.Pattern[str]:
        names = "|".join(map(re.escape, self.names))
        return re.compile(rf"([+-]?[0-9]+(?:/[0-9]+)?)(?:\*({names}))?(?=[+-]|$)")

    @cached_property
    def _symbolic(self) -> list[Any]:
        return [1, *self.symbolic()]

    def format(self, coordinates: Sequence[Number]) -> str:
        """An expression with no spaces, such as `3-5/2*cos(pi/16)`."""
        terms = (
            f"{'+' * (value > 0)}{format_rational(value)}{name and '*'}{name}"
            for value, name in zip(coordinates, self._places, strict=True)
            if value
        )
        return "".join(terms).removeprefix("+") or "0"

    def parse(self, text: str) -> Sequence[Number]:
        if self.expand is None or not self.names:
            return [rational(text)]
        coordinates: list[Number] = [0] * self.degree
        end = 0
        while end < len(text):
            if (match := self._term.match(text, end)) is None:
                from exactframes.language.parser import parse_expression

                return self.expand(parse_expression(text.replace("**", "^")))
            coordinates[self._places[match[2] or ""]] += rational(match[1])
            end = match.end()
        return coordinates

    def number(self, coordinates: Sequence[Number]) -> Any:
        """An int or a Fraction in the rational basis; else a SymPy expression."""
        if not self.names:
            return coordinates[0]
        import sympy

        pairs = zip(coordinates, self._symbolic, strict=True)
        return sympy.Add(*(sympy.Rational(c.numerator, c.denominator) * b for c, b in pairs if c))

    def coordinates(self, value: Any) -> Sequence[Number]:
        """Of anything that `number` or `format` gives."""
        if isinstance(value, str):
            return self.parse(value)
        if self.expand is None or not hasattr(type(value), "as_coefficients_dict"):
            return [rational(value), *[0] * len(self.names)]
        from exactframes.language.objects.bridge import Bridge

        total: list[Number] = [0] * self.degree
        for term, coefficient in value.as_coefficients_dict().items():
            if term not in self._expanded:
                expanded = self.expand(Bridge().expr(term))
                self._expanded[term] = [(k, part) for k, part in enumerate(expanded) if part]
            for place, part in self._expanded[term]:
                total[place] += rational(coefficient) * part
        return total

    def flatten(self, entries: Sequence[Any]) -> list[Number]:
        """A block's coordinates, entry after entry."""
        if self.expand is None:
            return [rational(entry) for entry in entries]
        return [part for entry in entries for part in self.coordinates(entry)]

    def split(self, row: Sequence[Number]) -> list[Sequence[Number]]:
        return [row[start : start + self.degree] for start in range(0, len(row), self.degree)]

    def entries(self, row: Sequence[Number]) -> tuple[Any, ...]:
        """The block with these coordinates."""
        return tuple(map(self.number, self.split(row))) if self.names else tuple(row)


RATIONAL = Basis()
