"""The linear algebra behind `Frame`, on exact matrices, and the way back to SymPy."""

from collections.abc import Mapping
from typing import Any

import sympy

from exactframes.exact import decide, functions
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import ONE, ZERO, Scalar, atom_power
from exactframes.language.objects.values import to_sympy
from exactframes.properties.display import expression, minimal_polynomial, tidy


def scalar_out(x: Scalar, originals: Mapping[str, Any]) -> Any:
    """x in SymPy. An eigenvalue with no closed form here is a `CRootOf`."""
    if all(atom.kind != "root" for atom in x.atoms):
        return to_sympy(expression(x), originals)
    if len(x.atoms) == 1 and x == atom_power(atom := next(iter(x.atoms))):
        coefficients, place = atom.data
    else:
        coefficients = minimal_polynomial(x)
        roots = functions.polynomial_roots(coefficients, len(decide.real_roots(coefficients)))
        place = [decide.is_zero(x - root) for root in roots].index(True)
    return sympy.CRootOf(sympy.Poly(coefficients[::-1], sympy.Symbol("t")), place)


def matrix_out(matrix: Matrix, originals: Mapping[str, Any]) -> Any:
    entries = matrix.entries
    known = {x: scalar_out(x, originals) for x in set(entries)}
    return sympy.Matrix(*matrix.shape, [known[x] for x in entries])


def kernel(matrix: Matrix) -> Matrix:
    """A basis of the null space of a constant matrix, as columns. It must not be empty."""
    reduced, pivots = matrix.echelon()
    free = [column for column in range(matrix.shape[1]) if column not in pivots]
    rows = {p: [-reduced[r, f] for f in free] for r, p in enumerate(pivots)}
    rows |= {own: [ONE if f == own else ZERO for f in free] for own in free}
    return Matrix([rows[place] for place in sorted(rows)])


def cholesky(matrix: Matrix) -> Matrix:
    """L with independent columns and LLᴴ = the matrix, which is positive semidefinite.

    With symbols, that holds where no pivot is zero.
    """
    columns = []
    for place in range(matrix.shape[0]):
        pivot = tidy(matrix[place, place])
        if not decide.vanishes(pivot):
            unit = tidy(functions.reciprocal(pivot))
            column = Matrix([[tidy(row[place])] for row in matrix.rows])
            matrix -= column @ column.adjoint().scaled(unit)
            columns.append(column.scaled(functions.sqrt(unit, nonnegative=True)).entries)
    return Matrix(columns).transpose()
