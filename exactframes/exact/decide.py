"""Zero tests and signs. Balls only ever show that a value is not zero; algebra shows that it is."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from itertools import dropwhile
from math import ceil
from threading import RLock
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from exactframes import limits
from exactframes.exact.budget import OutOfReach, tick
from exactframes.exact.scalars import (
    ONE,
    ZERO,
    Atom,
    Exponent,
    Monomial,
    Scalar,
    Undefined,
    monomial_product,
)

_PRECISIONS = tuple(64 * 4**k for k in range(8))  # bits
_MOST_TRANSCENDENTAL_BITS = 2**14
_setting_precision = RLock()  # FLINT has one precision for the whole process


@contextmanager
def _precision(bits: int) -> Iterator[None]:
    with _setting_precision:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before


def real_roots(coefficients: tuple[int, ...]) -> list[Any]:
    """Disjoint balls round the real roots of a squarefree polynomial, from the least."""
    with _setting_precision:
        return _real_roots(coefficients, ctx.prec)


@lru_cache(maxsize=4096)
def _real_roots(coefficients: tuple[int, ...], bits: int) -> list[Any]:
    with _precision(bits):
        roots = fmpz_poly(list(coefficients)).complex_roots()
    return sorted((root.real for root, _ in roots if root.imag.is_zero()), key=_middle)


def nonreal_roots(coefficients: tuple[int, ...]) -> list[Any]:
    """Balls round the other roots, each before its conjugate, in one order at any precision."""
    with _setting_precision:
        fine, found = _upper_roots(coefficients, ctx.prec), []
        for coarse in _upper_roots(coefficients, _PRECISIONS[0]):
            root, *others = (x for x in fine if x.overlaps(coarse))
            if others:
                raise OutOfReach("two roots are too close to tell apart")
            found += [root, root.conjugate()]
    return found


@lru_cache(maxsize=4096)
def _upper_roots(coefficients: tuple[int, ...], bits: int) -> list[Any]:
    with _precision(bits):
        roots = [root for root, _ in fmpz_poly(list(coefficients)).complex_roots()]
    if any(root.imag.contains(0) and not root.imag.is_zero() for root in roots):
        raise OutOfReach("a root is too close to the real axis to place")
    return [root for root in roots if root.imag > 0]


def _middle(x: Any) -> Fraction:
    return exactly(x.mid())


def exactly(point: Any) -> Fraction:
    """The value of a ball of radius zero."""
    mantissa, exponent = point.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def ball(x: Scalar, bits: int = 64) -> Any:
    """An `acb` ball that holds the constant x."""
    with _precision(bits):
        return _ball(x, {})


def _ball(x: Scalar, known: dict[tuple[Atom, Exponent], Any]) -> Any:
    total = acb(0)
    for monomial, coefficient in x.terms.items():
        product = acb(coefficient)
        for factor in monomial:
            if factor not in known:
                tick()
                known[factor] = _factor_ball(*factor, known)
            product *= known[factor]
        total += product
    return total


def _factor_ball(atom: Atom, exponent: Exponent, known: dict[tuple[Atom, Exponent], Any]) -> Any:
    e = fmpq(exponent.numerator, exponent.denominator)
    if atom.kind == "unity":
        return acb(2 * e).exp_pi_i()
    if atom.kind == "exp":
        return (_ball(atom.data, known) * acb(e)).exp()
    if atom.kind == "pi":
        base = acb(arb.pi())
    elif atom.kind == "root":
        base = acb((real_roots if atom.real else nonreal_roots)(atom.data[0])[atom.data[1]])
    elif atom.kind == "log":
        base = acb(_ball(atom.data, known).real.log())
    elif atom.kind == "power":
        base = _ball(atom.data, known)
    else:
        raise OutOfReach("the value depends on a symbol")
    value = (acb(base.real) if atom.nonnegative else base) ** acb(e)
    return value.conjugate() if atom.conjugated else value


def without_denominators(x: Scalar) -> Scalar:
    """x times powers of the sums that it divides by, so that it divides by none."""
    while True:
        factors = {f for m in x.terms for f in m if f[1] < 0 and f[0].kind == "power"}
        if not factors:
            return x
        # Newest first: its base holds only older atoms, so this ends.
        atom, lowest = max(factors, key=lambda factor: (factor[0].serial, -factor[1]))
        groups: dict[Exponent, dict[Monomial, Any]] = defaultdict(dict)
        for monomial, value in x.terms.items():
            rest = tuple(factor for factor in monomial if factor[0] is not atom)
            groups[dict(monomial).get(atom, 0)][rest] = value
        x = Scalar.sum(
            Scalar(terms) * monomial_product((), ((atom, exponent + ceil(-lowest)),))
            for exponent, terms in groups.items()
        )


def vanishes(x: Scalar) -> bool:
    """True only if x is zero wherever it is defined. False shows nothing, unless x is algebraic."""
    if x.is_rational:
        return not x.terms
    return all(_algebraic_is_zero(part) for part in algebraic_coefficients(x))


def algebraic_coefficients(x: Scalar) -> list[Scalar]:
    """The coefficients of x's numerator, as a polynomial in the atoms that are not algebraic."""
    coefficients: dict[Monomial, dict[Monomial, Any]] = defaultdict(dict)
    for monomial, value in without_denominators(x).terms.items():
        free = tuple(factor for factor in monomial if not factor[0].algebraic)
        coefficients[free][tuple(factor for factor in monomial if factor[0].algebraic)] = value
    return [Scalar(terms) for terms in coefficients.values()]


def annihilator(start: list[Scalar], step: Any) -> Any:
    """The least monic `fmpq_poly` p with p(step)(start) = 0 in form, for a linear map `step`."""
    vectors, goal = [start], 4
    while True:
        while len(vectors) < goal:
            tick()
            vectors.append(step(vectors[-1]))
        places = list({(k, m): 0 for v in vectors for k, x in enumerate(v) for m in x.terms})
        limits.FIELD_DEGREE.check(len(places) // len(start), "a number field's degree")
        flat = [v[k].terms.get(m, 0) for k, m in places for v in vectors]
        reduced, rank = fmpq_mat(len(places), goal, flat).rref()
        if rank < goal:
            return fmpq_poly([*(-reduced[k, rank] for k in range(rank)), 1])
        goal = min(2 * goal, max(len(places), goal) + 1)


def cofactor_polynomial(x: Scalar) -> list[Any]:
    """The coefficients of a q with q(0) not 0 and x^k·q(x) = 0 in form, for algebraic x."""
    coefficients = annihilator([ONE], lambda vector: [vector[0] * x]).coeffs()
    return list(dropwhile(lambda value: not value, coefficients))


def polynomial_at(coefficients: list[Any], x: Scalar) -> Scalar:
    total = ZERO
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def _algebraic_is_zero(x: Scalar) -> bool:
    if x.is_rational:
        return not x.terms
    if all(atom.kind == "unity" for atom in x.atoms):
        return False  # their monomials are a basis
    if any(not ball(x, bits).contains(0) for bits in _PRECISIONS[:3]):
        return False
    # With x^k·q(x) = 0 and q(0) not 0, exactly one of x and q(x) is zero; a ball shows the other.
    cofactor = polynomial_at(cofactor_polynomial(x), x)
    if not cofactor.terms:
        return False
    for bits in _PRECISIONS:
        if not ball(cofactor, bits).contains(0):
            return True
        if not ball(x, bits).contains(0):
            return False
    raise OutOfReach("a number is too close to zero to tell")


def is_zero(x: Scalar) -> bool:
    """Whether the constant x is zero. Raises OutOfReach if neither answer can be shown."""
    if x.is_algebraic:
        return _algebraic_is_zero(x)
    if not ball(x).contains(0):
        return False
    if vanishes(x):
        return True
    if not ball(x, _MOST_TRANSCENDENTAL_BITS).contains(0):
        return False
    raise OutOfReach("a transcendental number is too close to zero to tell")


def sign(x: Scalar) -> int:
    """The sign of a constant that is known to be real: see `functions.is_real`."""
    if x.is_rational:
        value = x.terms.get((), 0)
        return int(value > 0) - int(value < 0)
    if is_zero(x):
        return 0
    for bits in _PRECISIONS:
        value = ball(x, bits)
        if not value.imag.contains(0):
            raise Undefined("a number that is not real has no sign")
        if value.real > 0 or value.real < 0:
            return 1 if value.real > 0 else -1
    raise OutOfReach("a number is too close to zero to tell its sign")


def _compare(a: Scalar, b: Scalar) -> int:
    return sign(a - b)


BY_SIZE = cmp_to_key(_compare)  # a sorting key for real constants


def approximately(x: Scalar) -> complex:
    """For display and for guiding a search. It decides nothing."""
    value = x.rational
    return complex(ball(x, 128).mid() if value is None else Fraction(value))


def floor(x: Scalar) -> int:
    """Of a constant that is known to be real."""
    if (value := x.rational) is not None:
        return value.numerator // value.denominator
    for bits in _PRECISIONS[:4]:
        if (near := ball(x, bits).real).rad() < 0.25:
            whole = round(exactly(near.mid()))
            return whole - (sign(x - whole) < 0)
    raise OutOfReach("a number is too large to round")
