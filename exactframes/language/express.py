"""Exact scalars as expressions of the same value, written as a person would write them."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from exactframes.exact.budget import OutOfReach
from exactframes.exact.scalars import (
    IMAGINARY_UNIT,
    Atom,
    Exponent,
    Monomial,
    Scalar,
    as_fraction,
    term,
)
from exactframes.language import tree
from exactframes.language.tree import Expr

SymbolOf = Callable[[Atom], Expr]


def _plain_symbol(atom: Atom) -> Expr:
    kind: tree.Kind = "nonnegative" if atom.nonnegative else "real" if atom.real else "complex"
    return tree.symbol(str(atom.data), kind)


def to_expr(x: Scalar, symbol_of: SymbolOf = _plain_symbol) -> Expr:
    """Raises OutOfReach for a root of a polynomial past degree 2, which has no spelling."""
    terms = [(as_fraction(value), *_factors(m, symbol_of)) for m, value in _ordered(x)]
    return signed_sum([product(*parts) for parts in _as_waves(x, symbol_of) or terms])


def signed_sum(terms: list[Expr]) -> Expr:
    return tree.add(*terms) if terms else tree.number(0)


def product(coefficient: Fraction, above: list[Expr], below: list[Expr]) -> Expr:
    """coefficient·Π above / Π below, with no needless 1."""
    if not above and not below:
        return tree.number(coefficient)
    top, bottom = abs(coefficient.numerator), coefficient.denominator
    result = tree.mul(*([tree.number(top)] if top != 1 or not above else []), *above)
    below = ([tree.number(bottom)] if bottom != 1 else []) + below
    result = tree.div(result, tree.mul(*below)) if below else result
    return tree.neg(result) if coefficient < 0 else result


def _ordered(x: Scalar) -> list[tuple[Monomial, Any]]:
    def key(item: tuple[Monomial, object]) -> tuple[object, ...]:
        named = [(str(a.data), -e) for a, e in item[0] if a.kind == "symbol"]
        turn = sum(e for a, e in item[0] if a.kind == "unity")
        return sum(e for _, e in named), sorted(named), turn, len(item[0])

    return sorted(x.terms.items(), key=key)


def _is_wave(atom: Atom) -> bool:
    if atom.kind != "exp":
        return False
    return any(a.kind == "unity" and e == Fraction(1, 4) for a, e in next(iter(atom.data.terms)))


def _as_waves(x: Scalar, symbol_of: SymbolOf) -> list[tuple[Fraction, list[Expr], list[Expr]]]:
    """x with cosines and sines, if its exponentials of imaginary angles come in pairs ±θ."""
    groups: dict[Monomial, Scalar] = {}
    for monomial, value in _ordered(x):
        wave = tuple(factor for factor in monomial if _is_wave(factor[0]))
        rest = term(tuple(factor for factor in monomial if factor not in wave), value)
        groups[wave] = groups[wave] + rest if wave in groups else rest
    mirror = {wave: tuple((atom, -e) for atom, e in wave) for wave in groups}
    if not any(groups) or any(other not in groups for other in mirror.values()):
        return []
    terms = []
    for wave, ahead in groups.items():
        pieces: list[tuple[Scalar, list[Expr]]] = [] if wave else [(ahead, [])]
        if wave and wave[0][1] > 0:
            behind = groups[mirror[wave]]
            angle = to_expr(Scalar.sum(a.data * e for a, e in wave) * -IMAGINARY_UNIT, symbol_of)
            pieces.append((ahead + behind, [tree.call("cos", angle)]))
            pieces.append(((ahead - behind) * IMAGINARY_UNIT, [tree.call("sin", angle)]))
        for weight, function in pieces:
            for monomial, value in _ordered(weight):
                above, below = _factors(monomial, symbol_of)
                terms.append((as_fraction(value), above + function, below))
    return terms


def _factors(monomial: Monomial, symbol_of: SymbolOf) -> tuple[list[Expr], list[Expr]]:
    above: list[Expr] = []
    below: list[Expr] = []
    turn, radicand, exponents = Fraction(0), Fraction(1), []
    for atom, exponent in sorted(monomial, key=lambda factor: _name(factor[0])):
        if atom.kind == "unity":
            turn += exponent
        elif atom.kind == "exp":
            exponents.append(atom.data * exponent)
        elif atom.kind == "power" and atom.data.is_rational and exponent == Fraction(1, 2):
            radicand *= atom.data.rational
        else:
            (above if exponent > 0 else below).append(
                _factor(atom, abs(Fraction(exponent)), symbol_of)
            )
    front = [] if radicand == 1 else [tree.call("sqrt", tree.number(radicand))]
    if turn == Fraction(1, 4):
        front.append(tree.IMAGINARY_UNIT)
    elif turn:
        angle = product(2 * (turn % 1), [tree.PI, tree.IMAGINARY_UNIT], [])
        front.append(tree.call("exp", angle))
    if exponents:
        above.append(tree.call("exp", to_expr(Scalar.sum(exponents), symbol_of)))
    return front + above, below


def _name(atom: Atom) -> str:
    return str(atom.data) if atom.kind == "symbol" else ""


def _factor(atom: Atom, exponent: Exponent, symbol_of: SymbolOf) -> Expr:
    if atom.kind == "root":
        raise OutOfReach("a root of a polynomial of degree 3 or more has no closed form here")
    if atom.kind == "power":
        base = to_expr(atom.data, symbol_of)
    elif atom.kind == "log":
        base = tree.call("log", to_expr(atom.data, symbol_of))
    else:
        base = tree.PI if atom.kind == "pi" else symbol_of(atom)
    if exponent != 1:
        half = exponent == Fraction(1, 2)
        base = tree.call("sqrt", base) if half else tree.power(base, Fraction(exponent))
    return tree.call("conj", base) if atom.conjugated else base
