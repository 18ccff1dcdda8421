"""Quotients, principal roots, conjugates and exponentials of scalars."""

from fractions import Fraction
from functools import lru_cache, reduce
from math import floor
from typing import Any

from flint import fmpq, fmpz

from exactframes.exact.decide import (
    cofactor_polynomial,
    is_zero,
    polynomial_at,
    sign,
    vanishes,
)
from exactframes.exact.scalars import (
    IMAGINARY_UNIT,
    ONE,
    PI,
    ZERO,
    Atom,
    Exponent,
    Monomial,
    Scalar,
    Undefined,
    as_fraction,
    atom_power,
    make_atom,
    root_of_unity,
    term,
)

_HALF_TURN = next(iter((IMAGINARY_UNIT * PI).terms))


def divide(top: Scalar, bottom: Scalar) -> Scalar:
    return top * reciprocal(bottom)


@lru_cache(maxsize=1024)
def reciprocal(x: Scalar) -> Scalar:
    """1/x. Raises Undefined if x is zero."""
    if is_zero(x) if x.is_constant else vanishes(x):
        raise Undefined("a division by zero")
    if len(x.terms) == 1:
        ((monomial, value),) = x.terms.items()
        if all(atom.kind != "root" for atom, _ in monomial):
            factors = (_raised(atom, -exponent) for atom, exponent in monomial)
            return reduce(Scalar.__mul__, factors, Scalar.of(1 / value))
    if x.is_algebraic:
        coefficients = cofactor_polynomial(x)
        return polynomial_at(coefficients[1:], x) * Scalar.of(-1 / coefficients[0])
    first = min(x.terms, key=lambda monomial: [(atom.serial, e) for atom, e in monomial])
    scale = _content(x) * (1 if x.terms[first] > 0 else -1)
    return atom_power(_power_atom(x * (1 / scale)), -1) * Scalar.of(1 / scale)


def _content(x: Scalar) -> Any:
    """The positive rational that leaves coprime whole coefficients."""
    top = reduce(fmpz.gcd, (value.p for value in x.terms.values()), fmpz(0))
    return fmpq(top, reduce(fmpz.lcm, (value.q for value in x.terms.values())))


def _raised(atom: Atom, exponent: Exponent) -> Scalar:
    """What the atom stands for at any exponent, in normal form."""
    if atom.kind == "unity":
        return root_of_unity(Fraction(exponent))
    base = atom.wraps_to
    if exponent < 0 and base is not None and (len(base.terms) == 1 or atom.algebraic):
        whole = floor(exponent)
        return reciprocal(base) ** -whole * atom_power(atom, exponent - whole)
    return atom_power(atom, exponent)


def _power_atom(base: Scalar, nonnegative: bool = False, conjugated: bool = False) -> Atom:
    nonnegative = nonnegative or is_plainly_nonnegative(base)
    return make_atom(
        "power",
        base,
        lambda: conjugate(base) if conjugated else base,
        period=1,
        real=nonnegative,
        nonnegative=nonnegative,
        conjugated=conjugated,
        constant=base.is_constant,
        algebraic=base.is_algebraic,
    )


def is_plainly_nonnegative(x: Scalar) -> bool:
    """True only if x is a nonnegative constant, or each of its terms is nonnegative."""
    if all(value > 0 and _is_square(monomial) for monomial, value in x.terms.items()):
        return True
    return x.is_constant and is_real(x) and sign(x) >= 0


def _is_square(monomial: Monomial) -> bool:
    rest = tuple(f for f in monomial if not (f[0].nonnegative or (f[0].real and f[1] % 2 == 0)))
    if any(atom.kind != "symbol" or atom.real for atom, _ in rest):
        return False
    return conjugate(term(rest)) == term(rest)


def power(x: Scalar, exponent: Exponent, nonnegative: bool = False) -> Scalar:
    """The principal value of x^exponent. The caller may vouch that x is `nonnegative`."""
    if exponent.denominator == 1:
        return x**exponent.numerator if exponent >= 0 else reciprocal(x) ** -exponent.numerator
    if is_zero(x) if x.is_constant else vanishes(x):
        return reciprocal(ZERO) if exponent < 0 else ZERO
    # (ab)^e = a^e·b^e needs a >= 0, so only such factors come out.
    content = _content(x)
    result = _rational_power(content, Fraction(exponent))
    x *= 1 / content
    if len(x.terms) == 1:
        ((monomial, value),) = x.terms.items()
        kept = []
        for atom, own in monomial:
            if atom.nonnegative:
                result *= _raised(atom, own * exponent)
            elif atom.kind == "symbol" and atom.real and own % 2 == 0:
                result *= _raised(_power_atom(atom_power(atom, 2)), own * exponent / 2)
            else:
                kept.append((atom, own))
        if all(atom.kind == "unity" for atom, _ in kept):
            turn = (sum(e for _, e in kept) + Fraction(int(value < 0), 2)) % 1
            return result * root_of_unity((turn - int(turn > Fraction(1, 2))) * exponent)
        # What is left may be negative where the factors taken out are zero.
        x, nonnegative = term(tuple(kept), value), nonnegative and len(kept) == len(monomial)
    if x.is_constant and is_real(x) and sign(x) < 0:
        result, x = result * root_of_unity(Fraction(exponent) / 2), -x
    return result * _raised(_power_atom(x, nonnegative), exponent)


@lru_cache(maxsize=1024)
def _rational_power(value: Any, exponent: Fraction) -> Scalar:
    result = ONE
    for whole, direction in ((value.p, 1), (value.q, -1)):
        for base, count in _factors(whole):
            atom = _power_atom(Scalar.of(base))
            result *= _raised(atom, exponent * count * direction)
    return result


def _factors(whole: Any) -> list[tuple[Any, int]]:
    """Prime powers, as far as trial division goes; the last base may be composite."""
    if whole.bit_length() <= 64:
        return [(prime, int(count)) for prime, count in whole.factor()]
    found = []
    for prime in (p for p in range(2, 1000) if whole % p == 0 and fmpz(p).is_prime()):
        count = 0
        while whole % prime == 0:
            whole, count = whole // prime, count + 1
        found.append((fmpz(prime), count))
    if whole.bit_length() <= 64:
        return found + _factors(whole)
    root = whole.isqrt()
    rest = [(b, 2 * k) for b, k in _factors(root)] if root * root == whole else [(whole, 1)]
    return found + rest


def sqrt(x: Scalar, nonnegative: bool = False) -> Scalar:
    return power(x, Fraction(1, 2), nonnegative)


def conjugate(x: Scalar) -> Scalar:
    if all(atom.real for monomial in x.terms for atom, _ in monomial):
        return x
    parts = []
    for monomial, value in x.terms.items():
        part = term(tuple(factor for factor in monomial if factor[0].real), value)
        for atom, exponent in monomial:
            if not atom.real:
                part *= _conjugate_factor(atom, exponent)
        parts.append(part)
    return Scalar.sum(parts)


@lru_cache(maxsize=4096)
def _conjugate_factor(atom: Atom, exponent: Exponent) -> Scalar:
    if atom.kind == "unity":
        return root_of_unity(-Fraction(exponent))
    if atom.kind == "symbol":
        return atom_power(make_atom("symbol", atom.data, conjugated=not atom.conjugated), exponent)
    if atom.kind == "exp":
        return exp(conjugate(atom.data) * exponent)
    if exponent.denominator == 1:
        return power(atom.data if atom.conjugated else conjugate(atom.data), exponent)
    # On the negative axis, the conjugate of a root is not the root of the conjugate.
    return _raised(_power_atom(atom.data, conjugated=not atom.conjugated), exponent)


def is_real(x: Scalar) -> bool:
    """Decided for a constant. Otherwise True only if x is real wherever it is defined."""
    if (mirrored := conjugate(x)) is x:
        return True
    gap = x - mirrored
    return is_zero(gap) if gap.is_constant else vanishes(gap)


def real_part(x: Scalar) -> Scalar:
    return x if x.is_rational else (x + conjugate(x)) * Fraction(1, 2)


def imaginary_part(x: Scalar) -> Scalar:
    return ZERO if x.is_rational else (conjugate(x) - x) * IMAGINARY_UNIT * Fraction(1, 2)


def absolute(x: Scalar) -> Scalar:
    if x.is_constant and is_real(x):
        return x * sign(x)
    return x if is_plainly_nonnegative(x) else sqrt(x * conjugate(x), nonnegative=True)


def exp(x: Scalar) -> Scalar:
    result = ONE
    for monomial, value in x.terms.items():
        if monomial == _HALF_TURN:
            result *= root_of_unity(as_fraction(value) / 2)
            continue
        unit = term(monomial)
        real = conjugate(unit) == unit
        atom = make_atom("exp", unit, real=real, nonnegative=real, constant=unit.is_constant)
        result *= atom_power(atom, as_fraction(value))
    return result


def cos(x: Scalar) -> Scalar:
    return (exp(IMAGINARY_UNIT * x) + exp(-IMAGINARY_UNIT * x)) * Fraction(1, 2)


def sin(x: Scalar) -> Scalar:
    return (exp(-IMAGINARY_UNIT * x) - exp(IMAGINARY_UNIT * x)) * IMAGINARY_UNIT * Fraction(1, 2)


def polynomial_roots(coefficients: tuple[int, ...], count: int) -> list[Scalar]:
    """The `count` real roots of an irreducible polynomial, from the least."""
    if len(coefficients) == 2:
        return [Scalar.of(Fraction(-coefficients[0], coefficients[1]))]
    if len(coefficients) == 3 and count:
        c, b, a = coefficients
        gap = sqrt(Scalar.of(Fraction(b * b - 4 * a * c, 4 * a * a)))
        return [side * gap - Fraction(b, 2 * a) for side in (-1, 1)]
    flags = {"real": True, "constant": True, "algebraic": True}
    degree = len(coefficients) - 1
    return [
        atom_power(make_atom("root", (coefficients, place), lambda: ZERO, degree, **flags))
        for place in range(count)
    ]
