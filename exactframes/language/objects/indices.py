"""Whole-number expressions, and the variables that run over them. SymPy counts from 0."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import sympy

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.claims import Relation
from exactframes.language.objects.bridge import Bridge, plain_name
from exactframes.language.objects.premises import facts_of
from exactframes.language.objects.scope import (
    Counter,
    is_small_polynomial,
    least,
    lower_bound,
    without_idx,
)
from exactframes.language.operators import RESERVED
from exactframes.language.sizes import SCALAR
from exactframes.language.tree import Expr

FROM_ONE = "SymPy counts indices from 0, and the statement from 1. It is about those in range."
_DEEPEST = 8


def whole(bridge: Bridge, value: Any, what: str) -> Any:
    """An index or an end of a range, as a polynomial in symbols that are from now on whole."""
    plain = without_idx(value)
    if not is_small_polynomial(plain) or not all(x.is_Integer for x in plain.atoms(sympy.Number)):
        raise InputError(f"cannot state {value} as {what}: use integers, symbols, sums, products")
    bridge.plan.wholes |= free(bridge, plain)
    bridge.expr(value)  # for the symbols' assumptions, and each Idx's range
    for index in sorted(value.atoms(sympy.Idx), key=str):
        ends = (index.lower, index.upper)
        if free(bridge, index.label) and all(x is not None and _is_whole(x) for x in ends):
            bridge.plan.ranges.setdefault(index.label, ends)
    aliases = {x.symbol: x.alias for x in bridge.position.scope.counters}
    return plain.xreplace(aliases).expand()


def _is_whole(value: Any) -> bool:
    return is_small_polynomial(value) and bool(value.is_integer)


def free(bridge: Bridge, value: Any) -> set[Any]:
    return {x for x in value.free_symbols if bridge.position.scope.counter(x) is None}


def floor_of(bridge: Bridge, symbol: Any) -> int | None:
    """The least value of a whole symbol."""
    facts = facts_of(symbol) | bridge.facts.get(symbol, {})
    if symbol in bridge.sizes or facts.get("positive"):
        return 1
    return 0 if facts.get("nonnegative") else None


def lowest(bridge: Bridge, value: Any, of_free: bool = True) -> Any:
    """A lower bound in which no counter is left, nor with `of_free` any index that has a range."""
    ranges = {x.alias: (x.first, x.last) for x in reversed(bridge.position.scope.counters)}
    return lower_bound(value, ranges | bridge.plan.ranges if of_free else ranges)


def minimum(bridge: Bridge, bound: Any) -> int | None:
    """A number that a polynomial in free symbols is never below."""
    floors = {x: floor_of(bridge, x) for x in (() if bound is None else bound.free_symbols)}
    return least(bound, {x: floor for x, floor in floors.items() if floor is not None})


def is_at_least(bridge: Bridge, value: Any, number: int) -> bool:
    found = (minimum(bridge, lowest(bridge, value, of_free)) for of_free in (False, True))
    return any(x is not None and x >= number for x in found)


def shifted(node: Expr, by: int) -> Expr:
    """node + by, with the numbers gathered."""
    terms, rest, total = [node], [], tree.number(by).data
    for term in terms:
        if term.op == "add":
            terms += term.args
        elif term.op == "number":
            total += term.data
        else:
            rest.append(term)
    rest.sort(key=lambda term: term.op == "neg")
    return tree.add(*rest, *[tree.number(total)] * (bool(total) or not rest))


def counted(bridge: Bridge, value: Any, by: int = 0) -> Expr:
    return shifted(bridge.scalar(value), by)


def place(bridge: Bridge, value: Any, extent: Any, shown: Any) -> Any:
    """An index along a side of this extent. A negative number counts from the end."""
    index, extent = whole(bridge, value, "an index"), sympy.sympify(extent, strict=True)
    index += extent if index.is_Integer and index < 0 else 0
    if not all(is_at_least(bridge, x.last - x.first, 0) for x in bridge.position.scope.counters):
        return index
    # No range round it is empty, so it reaches its bounds.
    for room in (lowest(bridge, x, of_free=False) for x in (index, extent - 1 - index)):
        if room is not None and (minimum(bridge, -room) or 0) > 0:
            raise InputError(f"{shown} has an index that is out of range; they count from 0")
    if index.is_Symbol and free(bridge, index) - bridge.sizes:
        bridge.plan.ranges.setdefault(index, (sympy.S.Zero, extent - 1))
        node, known = bridge.scalar(index), bridge.premises.relations
        if floor_of(bridge, index) is None:
            known.append(Relation(node, ">=", tree.number(0)))
        known.append(Relation(node, "<=", counted(bridge, extent, -1)))
    return index


def variable(bridge: Bridge, label: str, used: Iterable[str] = ()) -> Expr:
    """A bound variable that hides nothing."""
    outer = (x for c in bridge.position.scope.counters for x in tree.free_variables(c.node))
    taken, name = (
        {*RESERVED, *used, *bridge.plan.taken, *(x.name for x in outer)},
        plain_name(label),
    )
    while name in taken:
        name += "_"
    bridge.position.bound_names.add(name)
    return tree.bound(name, "real", SCALAR)


@contextmanager
def running(bridge: Bridge, symbol: Any, first: Any, last: Any, offset: int) -> Iterator[Expr]:
    """Reads with the symbol bound. The variable that it yields is the symbol plus `offset`."""
    scope = bridge.position.scope
    if not isinstance(symbol, sympy.Symbol):
        raise InputError(f"cannot state {symbol} as a variable: it is no Symbol")
    if len(scope.counters) >= _DEEPEST:
        raise InputError(f"cannot state more than {_DEEPEST} ranges, one inside another")
    x = variable(bridge, symbol.name)
    bridge.position.bound.add(symbol)
    counter = Counter(symbol, sympy.Dummy(integer=True), first, last, shifted(x, -offset))
    with bridge.position.within(replace(scope, counters=(*scope.counters, counter))):
        yield x
