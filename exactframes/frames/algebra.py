"""The linear algebra behind `Frame`, on exact matrices, and the way back to SymPy."""

from collections.abc import Mapping
from typing import Any

import sympy

from exactframes.designs.display import expression, minimal_polynomial
from exactframes.exact import decide, functions
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import ONE, ZERO, Scalar
from exactframes.language.sympy_bridge import to_sympy


def scalar_out(x: Scalar, originals: Mapping[str, Any]) -> Any:
    """x in SymPy. An eigenvalue with no closed form here is a `CRootOf`."""
    if all(atom.kind != "root" for atom in x.atoms):
        return to_sympy(expression(x), originals)
    coefficients = minimal_polynomial(x)
    roots = functions.polynomial_roots(coefficients, len(decide.real_roots(coefficients)))
    place = roots.index(x) if x in roots else [decide.is_zero(x - r) for r in roots].index(True)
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


def completion(analysis: Matrix, bound: Scalar) -> Matrix:
    """For ΘᴴΘ = A·I: a Ψ such that (Θ | Ψ) is square with (Θ | Ψ)ᴴ(Θ | Ψ) = A·I.

    Cut Θ into a square Θ₁ above Θ₂, and take a diagonal D of ±√A with Θ₁ + D invertible. A block
    reflection then gives Ψ = √A·[0; I] − [Θ₁ + D; Θ₂]·(D/√A)·(Θ₁ + D)⁻ᴴ·Θ₂ᴴ, with no other root.
    """
    (count, dimension), root = analysis.shape, functions.sqrt(bound, nonnegative=True)
    rows = [list(row) for row in analysis.rows]
    signs = [[int(j == k) for j in range(dimension)] for k in range(dimension)]
    for k in range(dimension):
        # The leading minor is affine in this entry with a nonzero slope, so one sign serves.
        rows[k][k] += root
        if decide.vanishes(Matrix([row[: k + 1] for row in rows[: k + 1]]).det()):
            rows[k][k] -= root * 2
            signs[k][k] = -1
    top, bottom = Matrix(rows[:dimension]), Matrix(rows[dimension:])
    rest = count - dimension
    corner = Matrix.block([[Matrix.zeros(dimension, rest)], [Matrix.identity(rest)]])
    weights = Matrix(signs) @ top.adjoint().inverse() @ bottom.adjoint()
    return corner.scaled(root) - Matrix(rows) @ weights
