"""Scalars as polynomials in their symbols, and the exact roots of those in one symbol.

A list of coefficients runs from the constant up.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import prod
from typing import Any

from flint import fmpq_poly

from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach, tick
from exactframes.exact.scalars import ONE, ZERO, Atom, Monomial, Scalar, term

# A product of symbols, with each as often as its power, oldest first.
Word = tuple[Atom, ...]


@lru_cache(maxsize=4096)
def coefficients(x: Scalar) -> Mapping[Word, Scalar]:
    """The constant beside each product, none of them zero. OutOfReach if x is no polynomial."""
    found: dict[Word, dict[Monomial, Any]] = {}
    for monomial, value in x.terms.items():
        varying = [(atom, e) for atom, e in monomial if not atom.constant]
        if any(atom.kind != "symbol" or e < 0 or e.denominator != 1 for atom, e in varying):
            raise OutOfReach("a value is not a polynomial in its symbols")
        word = tuple(atom for atom, e in varying for _ in range(e.numerator))
        found.setdefault(word, {})[tuple(f for f in monomial if f[0].constant)] = value
    parts = ((word, Scalar(terms)) for word, terms in found.items())
    return {word: part for word, part in parts if not decide.is_zero(part)}


def degree(x: Scalar) -> int:
    """−1 for zero."""
    return max(map(len, coefficients(x)), default=-1)


def variables(x: Scalar) -> set[Atom]:
    return {atom for word in coefficients(x) for atom in word}


def substituted(x: Scalar, values: Mapping[Atom, Scalar]) -> Scalar:
    tick()
    return Scalar.sum(
        prod((values[a] if a in values else term(((a, 1),)) for a in word), start=part)
        for word, part in coefficients(x).items()
    )


def listed(x: Scalar) -> list[Scalar]:
    """The coefficients of a polynomial in one symbol. The last is not zero."""
    if len(variables(x)) > 1:
        raise OutOfReach("a polynomial has several symbols")
    powers = {len(word): part for word, part in coefficients(x).items()}
    return [powers.get(k, ZERO) for k in range(degree(x) + 1)]


def roots(polynomial: Sequence[Scalar], real: bool = False) -> list[Scalar]:
    """Each root once; or each real one, from the least. The last coefficient is not zero."""
    return list(_roots(tuple(polynomial), real))


@lru_cache(maxsize=1024)
def _roots(polynomial: tuple[Scalar, ...], real: bool) -> list[Scalar]:
    if len(polynomial) < 2:
        return []
    if all(x.is_rational for x in polynomial):
        found = _rational_roots(fmpq_poly([x.terms.get((), 0) for x in polynomial]), real)
        return sorted(found, key=decide.BY_SIZE) if real else found
    unit = functions.reciprocal(polynomial[-1])
    monic = [x * unit for x in polynomial[:-1]] + [ONE]
    if len(monic) > 2 and all(x.is_algebraic for x in monic):
        found = _rational_roots(_rational_multiple(monic), real)
        found = [x for x in found if decide.is_zero(decide.polynomial_at(monic, x))]
    else:
        found = [x for x in _by_formula(monic) if not real or functions.is_real(x)]
    return sorted(found, key=decide.BY_SIZE) if real else found


def has_closed_form(x: Scalar) -> bool:
    """False if it needs a root of a polynomial past degree 2, which is slow and has no spelling."""
    return all(atom.kind != "root" for atom in x.atoms)


@lru_cache(maxsize=256)
def simplest(x: Scalar) -> Scalar:
    """A real constant as a root of its own least polynomial, if it is built from other roots."""
    if not x.is_algebraic or has_closed_form(x):
        return x
    near = decide.ball(x, 128)
    found = _rational_roots(_rational_multiple([-x, ONE]), real=True)
    root, *others = (root for root in found if decide.ball(root, 128).overlaps(near))
    return x if others else root


def _by_formula(monic: list[Scalar]) -> list[Scalar]:
    if len(monic) > 3:
        raise OutOfReach("roots past degree 2 are found only for algebraic coefficients")
    if len(monic) == 2:
        return [-monic[0]]
    middle = functions.divide(monic[1], Scalar.of(-2))
    gap = functions.sqrt(middle * middle - monic[0])
    return [middle - gap, middle + gap] if gap.terms else [middle]


def _rational_roots(polynomial: Any, real: bool) -> list[Scalar]:
    found: list[Scalar] = []
    for factor, _ in polynomial.numer().factor()[1]:
        whole = tuple(int(value) for value in factor.coeffs())
        count = len(decide.real_roots(whole)) if len(whole) > 2 else 1
        found += functions.polynomial_roots(whole, count)
        found += [] if real else functions.nonreal_roots(whole, count)
    return found


def _rational_multiple(monic: list[Scalar]) -> Any:
    """A rational polynomial that a monic one with algebraic coefficients divides."""

    def times_t(vector: list[Scalar]) -> list[Scalar]:
        return [a - vector[-1] * c for a, c in zip([ZERO, *vector[:-1]], monic, strict=False)]

    return decide.annihilator([ONE] + [ZERO] * (len(monic) - 2), times_t)
