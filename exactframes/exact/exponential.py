"""The matrix exponential, where it has a closed form. Else OutOfReach."""

from fractions import Fraction
from functools import reduce
from itertools import combinations

from exactframes.exact import decide, functions, polynomials, spectra
from exactframes.exact.budget import OutOfReach
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import ONE, ZERO, Monomial, Scalar, dot, term


def expm(a: Matrix) -> Matrix:
    """exp(X + Y) = exp(X)·exp(Y) where X and Y commute, as a multiple of I does with any."""
    order = a.shape[0]
    if all(not x.terms for r, row in enumerate(a.rows) for x in (*row[:r], *row[r + 1 :])):
        return Matrix.of(a.shape, lambda r, c: functions.exp(a[r, c]) if r == c else ZERO)
    centre = a.trace() * Fraction(1, order)
    rest = a - Matrix.identity(order).scaled(centre)
    if (rest**order).vanishes():
        return _at(_reciprocal_factorials(order), rest).scaled(functions.exp(centre))
    parts = _parts(a)
    if all((x @ y - y @ x).is_zero() for x, y in combinations(parts.values(), 2)):
        return reduce(Matrix.__matmul__, (_flow(b, term(m)) for m, b in parts.items()))
    if order > 2 or not a.is_constant:
        raise OutOfReach("a matrix exponential has no closed form here")
    # With trace 0, the square is r²·I.
    root = functions.sqrt(-rest.det())
    up, down = (functions.exp(centre + x) * Fraction(1, 2) for x in (root, -root))
    return _at([up + down, functions.divide(up - down, root)], rest)


def _parts(a: Matrix) -> dict[Monomial, Matrix]:
    """The algebraic matrices B for which A is the sum of monomial·B."""
    found: dict[Monomial, list[list[Scalar]]] = {}
    for r, row in enumerate(a.rows):
        for c, x in enumerate(row):
            for monomial, value in x.terms.items():
                free = tuple(factor for factor in monomial if not factor[0].algebraic)
                rows = found.setdefault(free, [[ZERO] * len(row) for _ in row])
                rows[r][c] += term(tuple(f for f in monomial if f[0].algebraic), value)
    return {monomial: Matrix(rows) for monomial, rows in found.items()}


def _flow(b: Matrix, time: Scalar) -> Matrix:
    """exp(time·B), by partial fractions.

    If the characteristic polynomial is (x − λ)^m·q(x), then λ adds q(B) times the first m terms
    of the Taylor series of exp(time·x)/q(x) at λ.
    """
    order, values = b.shape[0], spectra.eigenvalues(b)
    if not all(map(polynomials.has_closed_form, values)):
        raise OutOfReach("a matrix exponential needs eigenvalues that have no closed form")
    total, counted = Matrix.zeros(order, order), 0
    for value in values:
        shifted = b - Matrix.identity(order).scaled(value)
        taylor = shifted.charpoly()
        count = next(k for k, x in enumerate(taylor) if not decide.is_zero(x))
        q, series = taylor[count:], list[Scalar]()
        for k, weight in enumerate(_reciprocal_factorials(count)):
            used = min(k, len(q) - 1)
            known = dot(q[1 : used + 1], series[::-1][:used])
            series.append(functions.divide(time**k * weight - known, q[0]))
        total += (_at(q, shifted) @ _at(series, shifted)).scaled(functions.exp(time * value))
        counted += count
    if counted != order:
        raise OutOfReach("an eigenvalue was not found")
    return total


def _reciprocal_factorials(count: int) -> list[Scalar]:
    found = [ONE]
    for k in range(1, count):
        found.append(found[-1] * Fraction(1, k))
    return found


def _at(coefficients: list[Scalar], a: Matrix) -> Matrix:
    unit, total = Matrix.identity(a.shape[0]), Matrix.zeros(*a.shape)
    for coefficient in reversed(coefficients):
        total = total @ a + unit.scaled(coefficient)
    return total
