"""Scalars, as rational combinations of products of powers of atoms.

Each operation keeps the value, so an empty form is zero. Nothing rests on the converse.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, floor

from exactframes.checker.guards import Guard

Rational = int | Fraction
Monomial = tuple[tuple[int, Rational], ...]  # atom numbers, in order, with nonzero exponents
Poly = dict[Monomial, Rational]

UNIT: Poly = {(): 1}


@dataclass
class Atom:
    """What the atom to the power e means, by its kind:

    free, pi: the value to the power e, which is whole unless the value is nonnegative.
    unity: exp(2πi·e), where e has a power of `prime` as its denominator.
    exp: exp(e·base).
    power: the principal value of base^e.  mirror: the conjugate of (conj base)^e.
    """

    kind: str
    base: Poly = field(default_factory=dict)
    prime: int = 0
    conjugate: Callable[[], Poly] | None = None  # of a free atom that may not be real
    constant: bool = False
    nonnegative: bool = False
    nonzero: bool = False

    @property
    def is_power(self) -> bool:
        return self.kind in ("power", "mirror")


def constant(value: Rational) -> Poly:
    return {(): value.numerator if value.denominator == 1 else value} if value else {}


def frozen(x: Poly) -> Hashable:
    return frozenset(x.items())


class Ring:
    def __init__(self, guard: Guard) -> None:
        self.guard = guard
        self.atoms: list[Atom] = []
        self.numbers: dict[Hashable, int] = {}

    def number_of(self, key: Hashable, atom: Atom) -> int:
        if key not in self.numbers:
            self.numbers[key] = len(self.atoms)
            self.atoms.append(atom)
        return self.numbers[key]

    def atom(self, key: Hashable, atom: Atom, exponent: Rational = 1) -> Poly:
        return self.lowered(((self.number_of(key, atom), exponent),) if exponent else ())

    def is_constant(self, x: Poly) -> bool:
        return all(self.atoms[k].constant for monomial in x for k, _ in monomial)

    def add(self, parts: Iterable[Poly]) -> Poly:
        total: Poly = {}
        for part in parts:
            self.guard.spend(1 + len(part) // 4)
            for monomial, value in part.items():
                total[monomial] = self._sized(total.get(monomial, 0) + value)
        return {monomial: value for monomial, value in total.items() if value}

    def _sized(self, value: Rational) -> Rational:
        bits = value.numerator.bit_length() + value.denominator.bit_length()
        if bits > 1024:
            self.guard.number(bits)
        return value

    def scale(self, x: Poly, factor: Rational) -> Poly:
        return self.mul(x, constant(factor))

    def sub(self, x: Poly, y: Poly) -> Poly:
        return self.add([x, self.scale(y, -1)])

    def mul(self, x: Poly, *rest: Poly) -> Poly:
        for y in rest:
            self.guard.spend(len(x) * len(y))
            total: Poly = {}
            for m, a in x.items():
                for n, b in y.items():
                    for monomial, c in (self._merged(m, n) if m and n else {m or n: 1}).items():
                        total[monomial] = self._sized(total.get(monomial, 0) + a * b * c)
            x = {monomial: value for monomial, value in total.items() if value}
        return x

    def _merged(self, left: Monomial, right: Monomial) -> Poly:
        if len(left) + len(right) > 8:
            self.guard.spend((len(left) + len(right)) // 8)
        powers = dict(left)
        for k, exponent in right:
            powers[k] = self._sized(powers.get(k, 0) + exponent)
        return self.lowered(tuple(sorted(factor for factor in powers.items() if factor[1])))

    def lowered(self, monomial: Monomial) -> Poly:
        """Use base^1 = base, and that the p-th roots of unity sum to zero."""
        for place, (k, e) in enumerate(monomial):
            atom = self.atoms[k]
            if atom.kind == "unity" and not 0 <= e * atom.prime < atom.prime - 1:
                self.guard.spend(atom.prime)
                steps = (e % 1 - Fraction(j, atom.prime) for j in range(1, atom.prime))
                wraps = e % 1 * atom.prime >= atom.prime - 1
                lower = {_factor(k, s): -1 for s in steps} if wraps else {_factor(k, e % 1): 1}
                return self.mul(self.lowered(monomial[:place] + monomial[place + 1 :]), {**lower})
            if atom.is_power and e >= 1:
                rest = monomial[:place] + _factor(k, e % 1) + monomial[place + 1 :]
                return self.mul(self.lowered(rest), self.natural_power(atom.base, floor(e)))
        return {monomial: 1}

    def natural_power(self, x: Poly, exponent: int) -> Poly:
        result = UNIT
        for bit in bin(exponent)[2:]:
            result = self.mul(result, result, x if bit == "1" else UNIT)
        return result

    def vanishes(self, x: Poly) -> bool:
        """Multiply by each sum that x divides by, newest first, and see whether nothing is left."""
        while below := [(k, -e) for m in x for k, e in m if e < 0 and self.atoms[k].is_power]:
            k, most = max(below)
            parts = (self.scale(self._merged(m, ((k, ceil(most)),)), c) for m, c in x.items())
            x = self.add(parts)
        return not x

    def unity(self, turn: Fraction) -> Poly:
        """exp(2πi·turn), as a product over the primes in the denominator."""
        result, left, prime = UNIT, turn.denominator, 1
        while left > 1:
            self.guard.spend(1 + left.bit_length() // 256)
            prime, order = prime + 1, 1
            while left % prime == 0:
                left, order = left // prime, order * prime
            if order > 1:
                share = turn.numerator * pow(turn.denominator // order, -1, order) % order
                atom = Atom("unity", prime=prime, constant=True, nonzero=True)
                result = self.mul(result, self.atom(("unity", prime), atom, Fraction(share, order)))
        return result


def _factor(k: int, exponent: Rational) -> Monomial:
    return ((k, exponent),) if exponent else ()
