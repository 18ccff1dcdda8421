"""The extreme eigenvalues of a Hermitian matrix, which are a frame's optimal bounds."""

from collections.abc import Sequence
from math import lcm
from typing import Any

from flint import fmpq, fmpq_poly

from exactframes.exact import decide, functions
from exactframes.exact.budget import tick
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Scalar
from exactframes.properties.display import degree_bound


def _parts(x: Scalar) -> tuple[Scalar, Scalar]:
    return functions.real_part(x), functions.imaginary_part(x)


def _in_gaussian_field(values: Sequence[Scalar]) -> bool:
    return all(part.is_rational for x in values for part in _parts(x))


def work(values: Sequence[Scalar], order: int) -> int:
    """The cost of `extremes`: roughly the bits in the characteristic polynomial over Q."""
    field = degree_bound(values)
    coefficients = [c for x in values for c in x.terms.values()]
    bits = max(c.p.bit_length() for c in coefficients)
    bits += lcm(*{int(c.q) for c in coefficients}).bit_length()
    # FLINT finds the polynomial over Q and Q(i). Elsewhere it takes `order` products of matrices.
    products = 0 if _in_gaussian_field(values) else field * order**4
    return int((order * field) ** 2 * bits + products)


def _realified(matrix: Matrix) -> Matrix:
    """[A, -B; B, A], which has each eigenvalue of the Hermitian A + iB twice."""
    parts = [[_parts(x) for x in row] for row in matrix.rows]
    upper = [[*(a for a, _ in row), *(-b for _, b in row)] for row in parts]
    lower = [[*(b for _, b in row), *(a for a, _ in row)] for row in parts]
    return Matrix(upper + lower)


def _outermost(factors: list[Any], side: int, radius: Any) -> Scalar:
    """The greatest root (side 1) or the least (-1) of coprime polynomials with only real roots.

    For those, Descartes' rule of signs is exact. So no root is isolated, which for the crowded
    eigenvalues of a nearly tight frame of floats would take minutes.
    """

    def reaches_past(factor: Any, point: Any) -> bool:
        moved = fmpq_poly(factor)(fmpq_poly([side * point, side]))
        return len({c > 0 for c in moved.coeffs() if c}) > 1

    low, high = -radius, radius
    while len(factors) > 1:
        tick()
        middle = (low + high) / 2
        if past := [factor for factor in factors if reaches_past(factor, middle)]:
            factors, low = past, middle
        else:
            high = middle
    coefficients = tuple(map(int, factors[0].coeffs()))
    return functions.polynomial_roots(coefficients, len(coefficients) - 1)[-1 if side > 0 else 0]


def extremes(matrix: Matrix) -> tuple[Scalar, Scalar]:
    """The least and the greatest nonzero eigenvalue of a Hermitian matrix that is not zero."""
    if matrix.rational is None and _in_gaussian_field(matrix.entries):
        matrix = _realified(matrix)
    if matrix.rational is None:
        found = [x for x in matrix.real_eigenvalues() if not decide.is_zero(x)]
        return found[0], found[-1]
    factors = [f for f, _ in matrix.rational.charpoly().numer().factor()[1] if f[0]]
    radius = fmpq(sum(map(abs, matrix.rational.entries()), fmpq(1)).ceil())
    return _outermost(factors, -1, radius), _outermost(factors, 1, radius)
