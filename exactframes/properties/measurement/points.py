"""Values for a matrix's symbols: small ones for counterexamples, and generic ones for searches."""

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property

from exactframes.exact import decide
from exactframes.exact.budget import OutOfReach, OutOfTime
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import IMAGINARY_UNIT, ONE, PI, ZERO, Scalar, Undefined
from exactframes.language import tree
from exactframes.language.claims import Claim
from exactframes.language.evaluate import Evaluator
from exactframes.language.existence import divisors
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.instances import judge
from exactframes.prover.counterexamples.search import Search

Point = dict[str, Scalar]

_TRIES = 120
_MOST_SYMBOLS_TO_SHRINK = 64


class Domain:
    """The symbols of some entries, and the values at which those entries exist.

    `premises` holds the symbols' assumptions, as in `Given`.
    """

    def __init__(self, entries: Sequence[Expr], premises: Claim | None = None) -> None:
        self.premises = premises
        entries = [*entries, *(premises.symbols if premises else ())]
        self.nodes = list(tree.walk(entry for entry in entries if entry.op != "number"))
        self.symbols = sorted((n for n in self.nodes if n.op == "symbol"), key=_natural_order)

    @cached_property
    def divisors(self) -> list[Expr]:
        """What the entries divide by, where it depends on a symbol."""
        return [node for node in divisors(self.nodes) if tree.symbols([node])]

    @cached_property
    def angles(self) -> set[Expr]:
        """The t of cos(t), sin(t) or exp(i·t), but not of cos(π·t): multiples of π suit them."""
        waves = [node.args[0] for node in self.nodes if node.op in ("cos", "sin", "exp")]
        terms = (part for wave in waves for part in (wave.args if wave.op == "add" else [wave]))
        return set(tree.symbols(t for t in terms if tree.PI not in tree.walk([t])))

    def declared(self, node: Expr) -> Expr:
        """Restore the symbols declared positive, which a `Scalar` records only as nonnegative."""
        positive = (symbol for symbol in self.symbols if symbol.kind == "positive")
        swaps = {tree.symbol(symbol.name, "nonnegative"): symbol for symbol in positive}
        return tree.substitute(node, swaps) if swaps else node

    def admits(self, point: Point, nonzero: Sequence[Expr] = ()) -> bool:
        """Whether it is shown that here the entries exist and none of `nonzero` is zero."""
        value = Evaluator(point)
        if not self.meets_premises(point):
            return False
        try:
            return not any(decide.is_zero(value(x)[0, 0]) for x in (*nonzero, *self.divisors))
        except OutOfTime:
            raise
        except (Undefined, OutOfReach):
            return False

    def meets_premises(self, point: Point) -> bool:
        if self.premises is None:
            return True
        return judge(self.premises, {name: Matrix([[x]]) for name, x in point.items()}) is False

    def small_points(self, tries: int = _TRIES) -> Iterator[Point]:
        """Points that meet the assumptions, simplest first. An entry may be undefined at one."""
        search = Search(self.premises) if self.premises else None
        for point in self._free_points(tries):
            if search is None or self.meets_premises(point):
                yield point
            elif (found := search.trial()) is not None:
                yield point | {name: value[0, 0] for name, value in found.items()}

    def _free_points(self, tries: int) -> Iterator[Point]:
        chance = random.Random(0)
        yield {s.name: PI * Fraction(1, 2) if s in self.angles else ONE for s in self.symbols}
        for attempt in range(tries if self.symbols else 0):
            reach = 1 + attempt // 8 if attempt < 80 else 10 ** (attempt // 4 - 18)
            yield {s.name: self._draw(s, chance, reach) for s in self.symbols}

    def _draw(self, symbol: Expr, chance: random.Random, reach: int) -> Scalar:
        least = {"positive": 1, "nonnegative": 0}.get(symbol.kind, -reach)
        top, bottom = chance.randint(least, reach), chance.randint(1, max(1, min(reach - 3, 99)))
        value = Scalar.of(Fraction(top, bottom))
        if symbol in self.angles and reach < 8:
            value = PI * Fraction(top, (2, 4, 6)[min(reach, 3) - 1])
        if symbol.kind == "complex":
            value += IMAGINARY_UNIT * chance.randint(-reach, reach)
        return value

    def generic_point(self) -> Point:
        """Values between 0 and 1 that are unlikely to satisfy any equation by chance."""
        chance = random.Random(1)

        def draw() -> Scalar:
            return Scalar.of(Fraction(chance.randint(2000, 9000), 10007))

        return {
            s.name: draw() + IMAGINARY_UNIT * draw() if s.kind == "complex" else draw()
            for s in self.symbols
        }

    def find(self, nonzero: Sequence[Expr] = ()) -> Point | None:
        """A point at which the entries exist and none of `nonzero` is zero, mostly of 0s and 1s."""
        point = next((p for p in self.small_points() if self.admits(p, nonzero)), None)
        if point is None:
            return None
        used = {symbol.name for symbol in tree.symbols([*nonzero, *self.divisors])}
        used.update(symbol.name for symbol in (self.premises.symbols if self.premises else ()))
        for symbol in self.symbols:
            one = PI * Fraction(1, 2) if symbol in self.angles else ONE
            for plain in (one,) if symbol.kind == "positive" else (ZERO, one):
                trial = {**point, symbol.name: plain}
                worth_trying = len(used) <= _MOST_SYMBOLS_TO_SHRINK
                if symbol.name not in used or (worth_trying and self.admits(trial, nonzero)):
                    point = trial
                    break
        return point


def _natural_order(symbol: Expr) -> tuple[str, int, str]:
    return symbol.name.rstrip("0123456789"), len(symbol.name), symbol.name
