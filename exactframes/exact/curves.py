"""Matrices that are smooth functions of one real number: sums of terms c·tᵏ·exp(λt)."""

from dataclasses import dataclass
from functools import lru_cache

from exactframes.exact import functions
from exactframes.exact.budget import OutOfReach
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import ZERO, Monomial, Scalar, term

TIME = Scalar.symbol(("the argument",))
(_TIME,) = TIME.atoms


@dataclass(frozen=True, eq=False)
class Curve:
    """`matrix` is the value at TIME. No other form is taken, so it exists at every argument."""

    matrix: Matrix

    def __post_init__(self) -> None:
        for x in self.matrix.entries:
            for monomial in x.terms:
                _split(monomial)

    def at(self, argument: Scalar, order: int = 0) -> Matrix:
        """The derivative of that order."""
        return self.matrix.map(lambda x: _at(x, argument, order))


@lru_cache(maxsize=1024)
def _split(monomial: Monomial) -> tuple[Scalar, int, Scalar]:
    """c, k and λ."""
    degree, rate = 0, ZERO
    for atom, exponent in monomial:
        if atom is _TIME and exponent.denominator == 1 and exponent > 0:
            degree = exponent.numerator
        elif atom.kind == "exp" and (slope := functions.divide(atom.data, TIME)).is_constant:
            rate += slope * exponent
        elif not atom.constant:
            raise OutOfReach("a function is not made of polynomials and exponentials")
    return term(tuple(factor for factor in monomial if factor[0].constant)), degree, rate


@lru_cache(maxsize=4096)
def _at(x: Scalar, argument: Scalar, order: int) -> Scalar:
    parts = []
    for monomial, value in x.terms.items():
        constant, degree, rate = _split(monomial)
        weights = [ZERO] * degree + [constant * value]
        for _ in range(order):
            higher = enumerate([*weights[1:], ZERO], 1)
            weights = [rate * w + y * k for w, (k, y) in zip(weights, higher, strict=True)]
        growth = functions.exp(rate * argument)
        parts += [w * argument**k * growth for k, w in enumerate(weights) if w.terms]
    return Scalar.sum(parts)
