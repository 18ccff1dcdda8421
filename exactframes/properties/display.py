"""Exact scalars in their plainest form, and as text for messages."""

from cmath import phase
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from math import lcm, prod, tau

from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach
from exactframes.exact.scalars import (
    ONE,
    PI,
    ZERO,
    Atom,
    Scalar,
    Undefined,
    as_fraction,
    root_of_unity,
    term,
)
from exactframes.language import express, tree
from exactframes.language.printing import to_text
from exactframes.language.tree import Expr
from exactframes.numerals import format_rational

_LONGEST = 240
_LARGEST_ORDER = 4096
_MOST_DEGREE_TO_TIDY = 48
_MOST_QUOTIENT_TERMS = 32


def degree_bound(scalars: Iterable[Scalar]) -> int:
    """At least the degree of the field of these algebraic numbers: a measure of cost."""
    degrees: dict[Atom, int] = {}
    waiting = list(scalars)
    while waiting:
        for atom, exponent in (factor for monomial in waiting.pop().terms for factor in monomial):
            if atom.kind == "power" and atom not in degrees:
                waiting.append(atom.data)
            own = int(atom.period or 1) if atom.kind == "root" else exponent.denominator
            degrees[atom] = lcm(degrees.get(atom, 1), own)
    return prod(n - n // atom.data if atom.kind == "unity" else n for atom, n in degrees.items())


def _guesses(x: Scalar) -> Iterator[Scalar]:
    """Plainer scalars that may equal x."""
    if x.is_algebraic:
        plain = all(atom.kind == "power" and atom.data.is_rational for atom in x.atoms)
        if len(x.terms) > 1 and not plain and degree_bound([x]) <= _MOST_DEGREE_TO_TIDY:
            yield from low_roots(minimal_polynomial(x))
    elif any(atom.kind == "power" and not atom.constant for atom in x.atoms):
        # With x = top/bottom, clearing the denominator of x + marker gives top + marker·bottom.
        marker = Scalar.symbol(("marker",))
        cleared = decide.without_denominators(x + marker)
        top = Scalar({m: c for m, c in cleared.terms.items() if marker.atoms.isdisjoint(dict(m))})
        whole = exact_quotient(top, functions.divide(cleared - top, marker))
        if whole is not None:
            yield whole


def exact_quotient(top: Scalar, bottom: Scalar) -> Scalar | None:
    """top/bottom by long division in the atoms that are not algebraic, if nothing remains."""
    atoms = sorted((a for a in top.atoms | bottom.atoms if not a.algebraic), key=lambda a: a.serial)

    def leading(x: Scalar) -> Scalar:
        powers = {m: [dict(m).get(atom, 0) for atom in atoms] for m in x.terms}
        highest = max(powers.values())
        return Scalar({m: c for m, c in x.terms.items() if powers[m] == highest})

    quotient = ZERO
    with suppress(Undefined):
        unit = functions.reciprocal(leading(bottom))
        for _ in range(_MOST_QUOTIENT_TERMS):
            if not top.terms:
                return quotient
            step = leading(top) * unit
            quotient, top = quotient + step, top - step * bottom
    return None


def low_roots(coefficients: tuple[int, ...]) -> list[Scalar]:
    """The complex roots of a polynomial of degree 1 or 2, from its constant up; else none."""
    if len(coefficients) == 2:
        return [Scalar.of(Fraction(-coefficients[0], coefficients[1]))]
    if len(coefficients) != 3:
        return []
    c, b, a = coefficients
    gap = functions.sqrt(Scalar.of(Fraction(b * b - 4 * a * c, 4 * a * a)))
    return [side * gap - Fraction(b, 2 * a) for side in (-1, 1)]


@lru_cache(maxsize=1024)
def tidy(x: Scalar) -> Scalar:
    """x as a quadratic surd, or without its denominator, where that is shown to be the same."""
    if x.is_rational:
        return x
    return next((guess for guess in _guesses(x) if decide.vanishes(x - guess)), x)


def turn_of(x: Scalar) -> Fraction | None:
    """The t in [0, 1) with x = exp(2πi·t), if x is a root of unity. Floats only suggest it."""
    if not x.is_algebraic or not abs(decide.ball(x)).contains(1):
        return None
    angle = phase(decide.approximately(x)) / tau
    turn = Fraction(angle).limit_denominator(_LARGEST_ORDER)
    close = abs(turn - Fraction(angle)) < 1e-12
    return turn % 1 if close and decide.is_zero(x - root_of_unity(turn)) else None


def _polar(x: Scalar) -> Expr | None:
    """x as one term times a root of unity, if it is stored as a sum, as ω² is as −1 − ω."""
    rests = {tuple(factor for factor in m if factor[0].kind != "unity") for m in x.terms}
    if len(rests) != 1 or len(x.terms) == 1:
        return None
    (rest,), size = rests, abs(next(iter(x.terms.values())))
    roots = {tuple(f for f in m if f[0].kind == "unity"): c / size for m, c in x.terms.items()}
    turn = turn_of(Scalar(roots))
    if turn is None:
        return None
    root = tree.call("exp", express.product(2 * turn, [tree.PI, tree.IMAGINARY_UNIT], []))
    return express.product(
        as_fraction(size), [express.to_expr(term(rest))] * bool(rest) + [root], []
    )


def expression(x: Scalar) -> Expr:
    """x as a tree. A real sum of roots of unity is written with cosines."""
    if x.is_rational:
        return express.to_expr(x)
    if (polar := _polar(x)) is not None:
        return polar
    x = tidy(x)
    roots = {atom for atom in x.atoms if atom.kind == "unity"}
    if not (
        roots and x.is_constant and all(a.real for a in x.atoms - roots) and functions.is_real(x)
    ):
        return express.to_expr(x)
    weights: dict[Fraction, Scalar] = defaultdict(lambda: ZERO)
    for monomial, value in x.terms.items():
        half_turns = 1 - abs(1 - 2 * Fraction(sum(e for a, e in monomial if a in roots)) % 2)
        weight = term(tuple(factor for factor in monomial if factor[0] not in roots), value)
        weights[min(half_turns, 1 - half_turns)] += weight if 2 * half_turns < 1 else -weight
    terms = []
    for angle, weight in sorted(weights.items()):
        wave = [tree.call("cos", express.to_expr(PI * angle))] if angle else []
        for monomial, value in weight.terms.items() if 2 * angle != 1 else ():
            rest = [express.to_expr(term(monomial))] if monomial else []
            terms.append(express.product(as_fraction(value), rest + wave, []))
    return express.signed_sum(terms)


def decimal(x: Scalar) -> str:
    """A constant to about six digits. For display only."""

    def digits(part: Scalar) -> str:
        if decide.vanishes(part):
            return "0"
        balls = (decide.ball(part, 4**k).real for k in range(4, 10))
        good = next((ball for ball in balls if ball.rel_accuracy_bits() > 30), None)
        return "0" if good is None else str(good.str(6, radius=False))

    if functions.is_real(x):
        return digits(x)
    real, imaginary = digits(functions.real_part(x)), digits(functions.imaginary_part(x))
    return f"{real} + {imaginary}*i".replace("+ -", "- ")


def exact_text(x: Scalar) -> str:
    """x in the claims language. A root that it cannot spell is named by its polynomial."""
    try:
        return to_text(expression(x))
    except OutOfReach:
        if not x.is_algebraic:
            raise
    polynomial = decide.polynomial_at(list(minimal_polynomial(x)), Scalar.symbol("t"))
    return f"the root of {to_text(express.to_expr(polynomial))} near {decimal(x)}"


def minimal_polynomial(x: Scalar) -> tuple[int, ...]:
    """Of an algebraic number: whole coefficients, from the constant up."""
    multiple = decide.annihilator([ONE], lambda vector: [vector[0] * x])
    *others, last = (factor.coeffs() for factor, _ in multiple.numer().factor()[1])
    own = next((c for c in others if decide.is_zero(decide.polynomial_at(c, x))), last)
    return tuple(map(int, own))


def shorten(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 40]} ... {text[-35:]}"


def as_typed(entry: Expr) -> str:
    """An entry as text, where 2887/5000 is the decimal 0.5774 that it was surely written as."""
    bottom = entry.data.denominator if entry.op == "number" else 1
    places = next((k for k in range(2, 40) if 10**k % bottom == 0), None)
    if bottom % 5 or bottom < 20 or places is None:
        return to_text(entry)
    digits = format_rational(abs(entry.data) * 10**places).zfill(places + 1)
    return f"{'-' * (entry.data < 0)}{digits[:-places]}.{digits[-places:]}"


def show(x: Scalar) -> str:
    """x for a message: cut short if it is long, and with its size if that is hard to see."""
    text = shorten(as_typed(expression(x)) if x.is_rational else exact_text(x))
    if x.is_constant and len(text) > 48 and all(atom.kind == "unity" for atom in x.atoms):
        return f"about {decimal(x)}"
    plain = not x.is_constant or len(text) <= 12 or "." in text
    return text if plain else f"{text} (about {decimal(x)})"


def brief(x: Scalar) -> str:
    """A constant exactly if that is short, and else roughly."""
    return show(x) if len(exact_text(x)) <= 32 else f"about {decimal(x)}"


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
