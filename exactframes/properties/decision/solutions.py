"""The values of its one symbol at which a matrix satisfies some equations.

Resultants give a rational polynomial that every solution satisfies. Each of its roots is then put
into the matrix and checked exactly.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import combinations, islice
from math import gcd, lcm
from typing import Any

from flint import fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach, tick
from exactframes.exact.scalars import (
    IMAGINARY_UNIT,
    PI,
    Atom,
    Scalar,
    Undefined,
    root_of_unity,
)
from exactframes.properties.display import low_roots
from exactframes.properties.measurement.measured import Measured

# A resultant cannot be interrupted, so what goes into one is kept small.
_MOST_DEGREE = 64
_MOST_EQUATIONS = 12


@dataclass(frozen=True)
class Solutions:
    """`values` are checked. They are all there are if `complete`, up to `period` for an angle."""

    values: list[Scalar]
    complete: bool
    period: Scalar | None = None


class _Ring:
    """A polynomial ring for some scalars.

    An atom is a symbol, a radical, a root of unity or an exponential. Each has a variable that
    stands for its q-th root, where q is the common denominator of its exponents.
    """

    def __init__(self, scalars: Sequence[Scalar]) -> None:
        self.q: dict[Atom, int] = {}
        waiting = list(scalars)
        while waiting:
            for atom, exponent in (f for monomial in waiting.pop().terms for f in monomial):
                if atom.kind in ("pi", "root", "log") or (atom.kind == "power" and exponent < 0):
                    raise OutOfReach("an equation is not polynomial")
                if atom not in self.q and atom.kind == "power" and atom.wraps_to is not None:
                    waiting.append(atom.wraps_to)
                self.q[atom] = lcm(self.q.get(atom, 1), exponent.denominator)
        self.atoms = sorted(self.q, key=lambda atom: (atom.conjugated, atom.serial))
        self.context = fmpq_mpoly_ctx.get(("v", len(self.atoms)), "lex")
        self.unknowns = [atom for atom in self.atoms if atom.kind in ("symbol", "exp")]

    def polynomial(self, x: Scalar, shift: bool = True) -> Any:
        """x in the ring. With `shift`, negative powers are cleared, which keeps its zeros."""
        rows = [[int(dict(m).get(a, 0) * self.q[a]) for a in self.atoms] for m in x.terms]
        lowest = [min(0, *column) for column in zip(*rows, strict=True)]
        if any(lowest) and not shift:
            raise OutOfReach("an equation is not polynomial")
        powers = (tuple(e - low for e, low in zip(row, lowest, strict=True)) for row in rows)
        return self.context.from_dict(dict(zip(powers, x.terms.values(), strict=True)))

    def resultant(self, left: Any, right: Any, atom: Atom) -> Any:
        """A polynomial free of the atom that vanishes wherever both do."""
        place = self.atoms.index(atom)
        tick()
        if left.degrees()[place] <= 0:
            return left
        if max(left.total_degree(), 1) * right.total_degree() > 8 * _MOST_DEGREE:
            raise OutOfReach("the equations are of too high a degree")
        return left.resultant(right, place)

    def in_unknowns(self, x: Scalar) -> Any:
        """x with its radicals and roots of unity eliminated. It is zero wherever x is."""
        result = self.polynomial(x)
        for atom in sorted(self.atoms, key=lambda atom: -atom.serial):
            variable, q = self.context.gen(self.atoms.index(atom)), self.q[atom]
            if atom.kind == "unity":
                coefficients = enumerate(fmpz_poly.cyclotomic(q).coeffs())
                result = self.resultant(result, sum(c * variable**k for k, c in coefficients), atom)
            elif atom.kind == "power" and atom.wraps_to is not None:
                relation = variable**q - self.polynomial(atom.wraps_to, shift=False)
                result = self.resultant(result, relation, atom)
        return result

    def eliminant(self, equations: Sequence[Scalar]) -> Any:
        """An `fmpq_poly` in the first unknown with every solution as a root. It may be zero."""
        polynomials = [self.in_unknowns(x) for x in equations]
        for other in self.unknowns[1:]:
            pairs = islice(combinations(polynomials, 2), 4 * _MOST_EQUATIONS)
            polynomials = [self.resultant(a, b, other) for a, b in pairs]
        place = self.atoms.index(self.unknowns[0])
        if any(p.total_degree() > 8 * _MOST_DEGREE for p in polynomials):
            raise OutOfReach("the equations are of too high a degree")
        usable = (p for p in polynomials if p.total_degree() == p.degrees()[place])
        sparse = ({int(sum(powers)): c for powers, c in p.terms()} for p in usable if p)
        dense = (fmpq_poly([terms.get(k, 0) for k in range(max(terms) + 1)]) for terms in sparse)
        return reduce(fmpq_poly.gcd, dense, fmpq_poly([]))


def _turns(factor: Any) -> list[Fraction]:
    """The roots of a cyclotomic polynomial as parts of a full turn. Empty for any other."""
    order = int(factor.is_cyclotomic())
    return [Fraction(k, order) for k in range(order) if gcd(k, order) == 1]


def _roots(factor: Any, real: bool) -> list[Scalar] | None:
    """The real or the complex roots of an irreducible polynomial, where they can be named."""
    coefficients = tuple(int(c) for c in factor.coeffs())
    if real:
        return functions.polynomial_roots(coefficients, len(decide.real_roots(coefficients)))
    return [*map(root_of_unity, _turns(factor))] or low_roots(coefficients) or None


def _angles(factor: Any, period: Scalar) -> list[Scalar] | None:
    """The real t at which exp(2πi·t/period) is a root. None if they cannot be named."""
    if not any(abs(root).contains(1) for root, _ in factor.complex_roots()):
        return []
    return [period * turn for turn in _turns(factor)] or None


def solve(
    matrix: Measured, equations: Sequence[Scalar], holds: Callable[[Measured], bool]
) -> Solutions | None:
    """For a matrix in one symbol. None if the solutions are not shown to be finitely many."""
    (symbol,) = matrix.domain.symbols
    used = list(equations[:_MOST_EQUATIONS])
    if symbol.kind == "complex":
        used += map(functions.conjugate, list(used))
    ring = _Ring(used)
    kinds, period = {atom.kind for atom in ring.unknowns}, None
    if kinds == {"exp"} and len(ring.unknowns) == 1 and symbol.kind == "real":
        own = IMAGINARY_UNIT * Scalar.symbol(symbol.name)
        rate = functions.divide(ring.unknowns[0].data, own)  # the atom is exp(i·rate·symbol)
        if not (rate.is_constant and functions.is_real(rate)):
            return None
        period = functions.divide(PI * 2 * ring.q[ring.unknowns[0]], rate)
    elif kinds != {"symbol"} or any(ring.q[atom] != 1 for atom in ring.unknowns):
        return None
    eliminant = ring.eliminant(used)
    if eliminant.is_zero():
        return None
    values, complete = [], True
    for factor, _ in eliminant.numer().factor()[1]:
        roots = _angles(factor, period) if period else _roots(factor, symbol.kind != "complex")
        complete = complete and roots is not None
        for root in roots or ():
            outcome = _holds_at(matrix, root, holds)
            values += [root] if outcome else []
            complete = complete and outcome is not None
    values.sort(key=_left_to_right)
    if period is not None and not _repeats(matrix, period):
        return Solutions(values, False)
    return Solutions(values, complete, period)


def _left_to_right(value: Scalar) -> tuple[float, float]:
    near = decide.approximately(value)
    return round(near.real, 9), -near.imag


def _repeats(matrix: Measured, period: Scalar) -> bool:
    """Whether a period of the equations is one of the matrix too, at least up to sign."""
    name = matrix.domain.symbols[0].name
    later = matrix.at({name: Scalar.symbol(name) + period}).values
    pairs = list(zip(later, matrix.values, strict=True))
    return any(all(decide.vanishes(a - b * sign) for a, b in pairs) for sign in (1, -1))


def _holds_at(matrix: Measured, value: Scalar, holds: Callable[[Measured], bool]) -> bool | None:
    """None if unknown: `holds` can miss an identity between numbers that are not algebraic."""
    (symbol,) = matrix.domain.symbols
    least = {"positive": 1, "nonnegative": 0}.get(symbol.kind)
    if least is not None and decide.sign(value) < least:
        return False
    try:
        instance = matrix.at({symbol.name: value})
    except Undefined:
        return False
    return holds(instance) or (False if all(x.is_algebraic for x in instance.values) else None)
