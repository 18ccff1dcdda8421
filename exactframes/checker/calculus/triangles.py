"""One form for a double sum whose inner range depends on the outer variable.

Every triangle becomes Σ over 1 ≤ k < j ≤ n, with or without the diagonal. That of f(j, k) and that
of f(k, j) make up the square with the diagonal, so only one of the two is kept.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import product

from exactframes.checker.calculus.places import Places
from exactframes.checker.nodes import Node, free_in

Factors = tuple[Node, ...]
Term = tuple[Fraction, Factors]


def reshaped(
    places: Places, factors: Factors, labelled: Callable[[Factors], Factors]
) -> list[Term] | None:
    """Terms that add up to this one. None if it is in that form, or has no triangle."""
    ranges = [x for x in factors if x.op == "range" and x.args[1:]]
    for outer, inner in product(ranges, [x for x in ranges if x.args[1].free]):
        j, k = outer.args[0], inner.args[0]
        tied = [x for x in ranges if free_in(j, x.args[1]) or free_in(k, x.args[1])]
        if tied == [inner] and free_in(j, inner.args[1]):
            rest = tuple(x for x in factors if x not in (outer, inner))
            return _Triangle(places, j, k, rest).reshaped(outer.args[1], inner.args[1], labelled)
    return None


class _Triangle:
    def __init__(self, places: Places, j: Node, k: Node, rest: Factors) -> None:
        self.places, self.j, self.k, self.rest = places, j, k, rest

    def over(self, count: Node, inner: Node | None, at: tuple[Node, Node]) -> Factors:
        """The term at these two values, summed over j to `count`, and over k to `inner` if any."""
        places, values = self.places, dict(zip((self.j, self.k), at, strict=True))
        ends = ((self.j, count), (self.k, inner))
        ranges = [places.node("range", x, end) for x, end in ends if end]
        moved = [places.nodes.replaced(x, values) for x in self.rest]
        return tuple(map(places.tidy, ranges + moved))

    def reshaped(
        self, n: Node, count: Node, labelled: Callable[[Factors], Factors]
    ) -> list[Term] | None:
        places, j, k, one = self.places, self.j, self.k, Fraction(1)
        minus, unit = places.nodes.minus, places.nodes.number(1)
        before = minus(j, unit)
        # k runs to n − j + extra. The new j is the old j + k − extra, and the new k is the old j.
        if (extra := places.constant(minus(count, minus(n, j)))) in (0, 1):
            old = minus(places.node("add", j, unit) if extra else j, k)
            return [(one, self.over(n, j if extra else before, (k, old)))]
        if (extra := places.constant(minus(count, before))) not in (0, 1):
            return None
        if extra and places.linear(n).get(None, 0) < 0:
            return [(one, self.over(places.node("add", n, unit), before, (before, k)))]
        lower, diagonal = self.over(n, before, (j, k)), self.over(n, None, (j, j))
        if extra:
            return [(one, lower), (one, diagonal)]
        if not free_in(k, *self.rest):
            return [(one, (*diagonal, places.tidy(before)))]
        upper, square = self.over(n, before, (k, j)), self.over(n, n, (j, k))
        own, other = ([x.serial for x in labelled(term)] for term in (lower, upper))
        if own == other:
            return [(one / 2, square), (-one / 2, diagonal)]
        is_kept = own < other and free_in(j, *self.rest)
        return None if is_kept else [(one, square), (-one, diagonal), (-one, upper)]
