"""Sizes: polynomials in size names. Each name stands for a whole number from 1 up."""

from collections import Counter
from collections.abc import Iterable

from exactframes.checker.guards import need

# Terms (names, coefficient), highest degree first.
Size = tuple[tuple[tuple[str, ...], int], ...]
Shape = tuple[Size, Size]

ONE: Size = (((), 1),)
SCALAR: Shape = (ONE, ONE)


def _gather(terms: Iterable[tuple[tuple[str, ...], int]]) -> Size:
    counts: Counter[tuple[str, ...]] = Counter()
    for names, count in terms:
        counts[names] += count
        need(len(counts) < 64 and len(names) < 64 and abs(count) < 2**64, "a size is too large")
    return tuple(sorted((t for t in counts.items() if t[1]), key=lambda t: (-len(t[0]), t[0])))


def plus(*sizes: Size) -> Size:
    return _gather(term for size in sizes for term in size)


def times(first: Size, *rest: Size) -> Size:
    for size in rest:
        if size != ONE:
            first = _gather((tuple(sorted(m + n)), a * b) for m, a in first for n, b in size)
    return first


def over(size: Size, divisor: Size) -> Size | None:
    """The quotient, if it is a polynomial with whole coefficients."""
    quotient: Size = ()
    while size:
        (names, count), (lead, unit) = size[0], divisor[0]
        if count % unit or Counter(lead) - Counter(names):
            return None
        left = tuple(sorted((Counter(names) - Counter(lead)).elements()))
        quotient = plus(quotient, ((left, count // unit),))
        size = plus(size, times(((left, -(count // unit)),), divisor))
    return quotient


def least(size: Size) -> int:
    """The value when each name is 1."""
    return sum(count for _, count in size)


def fixed(size: Size) -> int:
    need(not size[0][0], "a size must be a number here")
    return size[0][1]
