"""Where a SymPy object stands: under which sums and derivatives, and what its indices can be."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from math import prod
from typing import Any

import sympy

from exactframes.language.tree import Expr


@dataclass(frozen=True)
class Counter:
    """A variable that runs from `first` to `last`, which are SymPy's. `node` stands for it.

    In an index it is called `alias`, since an inner range may use the same symbol.
    """

    symbol: Any
    alias: Any
    first: Any
    last: Any
    node: Expr


@dataclass(frozen=True)
class Scope:
    """`varied` is what the enclosing derivatives are by."""

    counters: tuple[Counter, ...] = ()  # outermost first
    varied: frozenset[Any] = frozenset()

    def counter(self, symbol: Any) -> Counter | None:
        return next((x for x in self.counters[::-1] if symbol in (x.symbol, x.alias)), None)

    def moves(self, value: Any) -> bool:
        """Whether an enclosing sum or derivative may change it."""
        moving = self.varied.union(x.symbol for x in self.counters)
        return bool(moving) and not moving.isdisjoint(sympy.preorder_traversal(value))


@dataclass(frozen=True)
class Axis:
    """SymPy's index k is the language's k + `offset`, which is from 1 to `extent`."""

    offset: Any
    extent: Any


@dataclass
class Plan:
    """What one reading of a claim found that bears on all of it, and so on the next reading.

    `joined` holds each IndexedBase, with its rank, and each function, with its number of arguments,
    that is one object rather than an unknown for each place. `by_entries` holds those that a
    derivative is by. `axes` is keyed by one of these, or by KroneckerDelta, and a position.
    """

    wholes: set[Any] = field(default_factory=set)
    ranges: dict[Any, tuple[Any, Any]] = field(default_factory=dict)  # of free indices
    joined: set[Any] = field(default_factory=set)
    by_entries: set[Any] = field(default_factory=set)
    axes: dict[Any, Axis] = field(default_factory=dict)
    spare: dict[Any, Any] = field(default_factory=dict)  # sizes that the claim does not give
    taken: set[str] = field(default_factory=set)  # names that no bound variable may have
    has_means: bool = False

    def copy(self) -> "Plan":
        parts = {name: x.copy() for name, x in vars(self).items() if not isinstance(x, bool)}
        return replace(self, **parts)


class Position:
    """The scope of what is being read, and what the reading has met under any."""

    def __init__(self) -> None:
        self.scope = Scope()
        self.bound: set[Any] = set()
        self.bound_names: set[str] = set()
        self.spans: dict[Any, list[tuple[Any, Any]]] = {}  # of the indices along each axis

    @contextmanager
    def within(self, scope: Scope) -> Iterator[None]:
        before, self.scope = self.scope, scope
        try:
            yield
        finally:
            self.scope = before


def without_idx(value: Any) -> Any:
    return value.xreplace({index: index.label for index in value.atoms(sympy.Idx)})


def is_small_polynomial(value: Any) -> bool:
    kinds = (sympy.Symbol, sympy.Rational, sympy.Add, sympy.Mul)
    nodes = list(sympy.preorder_traversal(value))
    powers = [node for node in nodes if not isinstance(node, kinds)]
    is_natural = all(type(p) is sympy.Pow and p.exp.is_Integer and p.exp > 0 for p in powers)
    return is_natural and len(nodes) < 40 and prod(int(p.exp) for p in powers) < 10


def lower_bound(index: Any, ranges: Mapping[Any, tuple[Any, Any]]) -> Any:
    """Each symbol in turn goes to an end of its range. None unless the slope in it is a number."""
    for symbol, (first, last) in ranges.items():
        if index.has(symbol):
            index = index.expand()
            rest = index.xreplace({symbol: sympy.S.Zero})
            slope = ((index - rest) / symbol).expand()
            if not slope.is_Integer:
                return None
            index = rest + slope * (first if slope > 0 else last)
    return index.expand()


def least(polynomial: Any, floors: Mapping[Any, int]) -> int | None:
    """Its value at the symbols' floors, if it plainly grows from there."""
    if polynomial is None or not polynomial.free_symbols <= floors.keys():
        return None
    moved = polynomial.xreplace({x: x + floors[x] for x in polynomial.free_symbols})
    terms = moved.expand().as_coefficients_dict()
    grows = all(count > 0 for term, count in terms.items() if term != 1)
    return int(terms.get(sympy.S.One, 0)) if grows else None
