"""Matrix sizes: polynomials in size names, such as `3`, `n` or `m*n + 1`."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from math import prod

from exactframes.numerals import format_rational


@dataclass(frozen=True, order=True)
class Size:
    """A sum of terms, each a sorted tuple of names with a nonzero coefficient."""

    terms: tuple[tuple[tuple[str, ...], int], ...]

    @staticmethod
    def of(value: "int | str | Size") -> "Size":
        if isinstance(value, Size):
            return value
        return _collect({(value,): 1} if isinstance(value, str) else {(): value})

    @property
    def fixed(self) -> int | None:
        """The size as a number, if it has no names."""
        return None if self.names else sum(count for _, count in self.terms)

    @property
    def names(self) -> frozenset[str]:
        return frozenset(name for names, _ in self.terms for name in names)

    @property
    def is_positive(self) -> bool:
        """Whether this is at least 1 whatever the names stand for."""
        return bool(self.terms) and all(count > 0 for _, count in self.terms)

    def at(self, values: Mapping[str, int]) -> int:
        return sum(count * prod(values[name] for name in names) for names, count in self.terms)

    def substitute(self, values: Mapping[str, "Size"]) -> "Size":
        total = Size(())
        for names, count in self.terms:
            factors = (values.get(name) or Size.of(name) for name in names)
            total += prod(factors, start=Size.of(count))
        return total

    def __add__(self, other: "Size") -> "Size":
        total = Counter(dict(self.terms))
        total.update(dict(other.terms))
        return _collect(total)

    def __sub__(self, other: "Size") -> "Size":
        return self + other * Size.of(-1)

    def __mul__(self, other: "Size") -> "Size":
        total: Counter[tuple[str, ...]] = Counter()
        for left, a in self.terms:
            for right, b in other.terms:
                total[tuple(sorted(left + right))] += a * b
        return _collect(total)

    def divide(self, divisor: "Size") -> "Size | None":
        """The exact quotient, if there is one."""
        quotient, rest = Size(()), self
        lead, lead_count = divisor.terms[0]
        while rest.terms:
            names, count = rest.terms[0]
            if count % lead_count or Counter(lead) - Counter(names):
                return None
            left = tuple(sorted((Counter(names) - Counter(lead)).elements()))
            step = Size(((left, count // lead_count),))
            quotient, rest = quotient + step, rest - step * divisor
        return quotient

    def __str__(self) -> str:
        parts = [
            "*".join(names if count == 1 and names else (format_rational(count), *names))
            for names, count in self.terms
        ]
        return " + ".join(parts).replace("+ -", "- ") or "0"


def _collect(terms: Mapping[tuple[str, ...], int]) -> Size:
    """Terms by falling degree, then by name: a monomial order, which `divide` needs."""
    kept = (term for term in terms.items() if term[1])
    return Size(tuple(sorted(kept, key=lambda term: (-len(term[0]), term[0]))))


Shape = tuple[Size, Size]
ONE = Size.of(1)
SCALAR: Shape = (ONE, ONE)


def shape_text(shape: Shape) -> str:
    return " x ".join(f"({size})" if len(size.terms) > 1 else str(size) for size in shape)
