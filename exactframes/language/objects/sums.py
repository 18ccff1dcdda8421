"""Sum and Product. By Karr's convention, a reversed range undoes the terms between its ends."""

from typing import Any

import sympy
from sympy.matrices.expressions.matexpr import MatrixElement

from exactframes.errors import InputError
from exactframes.language import indexed, tree
from exactframes.language.objects import indices
from exactframes.language.objects.bridge import Bridge, Readers
from exactframes.language.objects.scope import without_idx
from exactframes.language.tree import Expr

_KARR = (
    "As in SymPy, a sum from a to b < a - 1 is minus the sum from b + 1 to a - 1, and a product is "
    "the inverse. If no range is reversed, declare the symbols in its ends nonnegative or positive."
)


def _ranged(bridge: Bridge, value: Any) -> Expr:
    op = "sum" if type(value) is sympy.Sum else "prod"
    return _over(bridge, op, value.function, tuple(value.limits))


def _over(bridge: Bridge, op: str, term: Any, limits: tuple[Any, ...]) -> Expr:
    """The last of the limits is the outermost."""
    if not limits:
        return bridge.expr(term)
    name = "Sum" if op == "sum" else "Product"
    if len(limits[-1]) != 3 or any(end.is_infinite for end in limits[-1][1:]):
        raise InputError(f"cannot state a {name} over {limits[-1]}: it needs two finite ends")
    symbol = without_idx(limits[-1][0])
    others = {x for x in term.free_symbols if getattr(x, "label", x) == symbol} - {limits[-1][0]}
    if others and type(limits[-1][0]) is sympy.Idx:
        raise InputError(f"cannot state a {name} in which two different things are called {symbol}")
    first, last = (indices.whole(bridge, end, f"an end of a {name}") for end in limits[-1][1:])
    ends = indices.free(bridge, sympy.Tuple(first, last))
    bridge.sizes |= {
        x for x in ends if x.is_integer and x.is_positive and x not in bridge.plan.ranges
    }
    offset = int(first == 0 and _is_an_index(symbol, term))

    def part(start: Any, stop: Any) -> Expr:
        span = [indices.counted(bridge, end, offset) for end in (start, stop)]
        with indices.running(bridge, symbol, start, stop, offset) as x:
            return indexed.ranged(op, x, span[0], span[1], _over(bridge, op, term, limits[:-1]))

    if indices.is_at_least(bridge, last - first, -1):
        return part(first, last)
    bridge.notes[_KARR] = None
    undone = part(last + 1, first - 1)
    undone = tree.neg(undone) if op == "sum" else tree.call("inv", undone)
    if indices.is_at_least(bridge, first - last, 1):
        return undone
    # One of the two ranges is always empty.
    return (tree.add if op == "sum" else tree.mul)(part(first, last), undone)


def _is_an_index(symbol: Any, term: Any) -> bool:
    places = term.atoms(MatrixElement, sympy.Indexed, sympy.MatrixSlice)
    return any(x.has(symbol) for place in places for x in place.args[1:])


READERS: Readers = {sympy.Sum: _ranged, sympy.Product: _ranged}
