"""Enclosures of constants. They show that a number is positive or not zero, never that it is zero.

A ball (x, y, r) holds every complex number within r of x + iy, all in units of 2^-bits.
"""

from fractions import Fraction

from exactframes.checker.guards import CannotCompute
from exactframes.checker.scalars.ring import Poly, Rational, Ring

Ball = tuple[int, int, int]


class _TooWide(Exception):
    pass


def locate(ring: Ring, x: Poly) -> tuple[int, int] | None:
    """The signs of a constant's two parts as far as shown, once one is; 0 means not shown."""
    for bits in (64, 512, 4096):
        try:
            real, imaginary, radius = _Balls(ring, bits).of(x)
        except _TooWide:
            continue
        if max(abs(real), abs(imaginary)) > radius:
            return (real > radius) - (real < -radius), (imaginary > radius) - (imaginary < -radius)
    return None


class _Balls:
    def __init__(self, ring: Ring, bits: int) -> None:
        self.ring, self.bits, self.one = ring, bits, 1 << bits

    def rational(self, value: Rational) -> Ball:
        return value.numerator * self.one // value.denominator, 0, 1

    def mul(self, a: Ball, b: Ball) -> Ball:
        (x, y, r), (u, v, s) = a, b
        radius = (abs(x) + abs(y)) * s + (abs(u) + abs(v)) * r + r * s
        self.ring.guard.number(radius.bit_length())
        self.ring.guard.spend(1)
        return (x * u - y * v) >> self.bits, (x * v + y * u) >> self.bits, (radius >> self.bits) + 3

    def of(self, x: Poly) -> Ball:
        total = (0, 0, 0)
        for monomial, value in x.items():
            product = self.rational(value)
            for k, exponent in monomial:
                product = self.mul(product, self.factor(k, Fraction(exponent)))
            total = _add(total, product)
        return total

    def factor(self, k: int, exponent: Fraction) -> Ball:
        atom = self.ring.atoms[k]
        if atom.kind == "unity":
            angle, _, radius = self.mul(self.pi(), self.rational(2 * exponent))
            return self.exp((0, angle, radius))
        if atom.kind == "exp":
            return self.exp(self.mul(self.of(atom.base), self.rational(exponent)))
        if not (atom.constant and (atom.nonnegative or exponent.denominator == 1)):
            raise CannotCompute("only roots of positive constants can be estimated")
        base = self.pi() if atom.kind == "pi" else self.of(atom.base)
        if exponent.denominator > 1:
            base = self.positive_power(base, Fraction(1, exponent.denominator))
        if exponent < 0:
            mirror = (base[0], -base[1], base[2])
            base = self.mul(mirror, self.positive_power(self.mul(base, mirror), Fraction(-1)))
        result = (self.one, 0, 0)
        for _ in range(abs(exponent.numerator)):
            result = self.mul(result, base)
        return result

    def positive_power(self, a: Ball, exponent: Fraction) -> Ball:
        """The reciprocal or a root of a real number: monotone, so the two ends bound it."""
        if a[0] <= a[2]:
            raise _TooWide
        if exponent < 0:
            low, high = (self.one**2 // end for end in (a[0] + a[2], a[0] - a[2]))
        else:
            low, high = (self.root(end, exponent.denominator) for end in (a[0] - a[2], a[0] + a[2]))
        return low, 0, high - low + 1

    def root(self, value: int, degree: int) -> int:
        """Newton's method from above ends at the floor of the root."""
        self.ring.guard.number(self.bits * degree)
        value <<= self.bits * (degree - 1)
        guess = 1 << (value.bit_length() // degree + 1)
        while (better := ((degree - 1) * guess + value // guess ** (degree - 1)) // degree) < guess:
            self.ring.guard.number(value.bit_length())
            self.ring.guard.spend(1)
            guess = better
        return guess

    def pi(self) -> Ball:
        """Machin's formula. Each term is rounded by under a unit, and each tail is under one."""
        total = 0
        self.ring.guard.number(16 * self.bits)
        for weight, base in ((16, 5), (-4, 239)):
            scaled = self.one * weight // base
            for k in range(self.bits // 4 + 4):
                total += (-1) ** k * (scaled // (2 * k + 1))
                scaled //= base * base
        return total, 0, 4 * self.bits

    def exp(self, a: Ball) -> Ball:
        """Halve until |z| <= 1/2, where the series past n terms is under 2^-n; then square."""
        halvings = max((abs(a[0]) + abs(a[1]) + a[2]).bit_length() - self.bits + 1, 0)
        total = term = (self.one, 0, 0)
        for k in range(1, self.bits + 1):
            term = self.mul(self.mul(term, a), self.rational(Fraction(1, k << halvings)))
            total = _add(total, term)
        total = _add(total, (0, 0, 1))
        for _ in range(halvings):
            total = self.mul(total, total)
        return total


def _add(a: Ball, b: Ball) -> Ball:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]
