"""Definiteness, extreme eigenvalues and square roots of constant matrices."""

from functools import reduce

from exactframes.exact import decide, functions
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Scalar, Undefined


def is_hermitian(a: Matrix) -> bool:
    return (a - a.adjoint()).is_zero()


def is_psd(a: Matrix, strict: bool = False) -> bool:
    """The roots of det(tI + A) are real, so none is positive if no coefficient is negative."""
    return is_hermitian(a) and all(decide.sign(x) >= strict for x in (-a).charpoly())


def _eigenvalues(a: Matrix) -> list[Scalar]:
    if not is_hermitian(a):
        raise Undefined("an extreme eigenvalue of a matrix that is not Hermitian")
    return a.real_eigenvalues()


def eigmin(a: Matrix) -> Scalar:
    return _eigenvalues(a)[0]


def eigmax(a: Matrix) -> Scalar:
    return _eigenvalues(a)[-1]


def radius(a: Matrix) -> Scalar:
    """The eigenvalues of A ⊗ conj(A) are the products λ·conj(μ), and ρ² is the greatest."""
    return functions.sqrt(a.kron(a.conjugate()).real_eigenvalues()[-1], nonnegative=True)


def sqrtm(a: Matrix) -> Matrix:
    """By Lagrange's interpolation at the distinct eigenvalues."""
    if not is_psd(a):
        raise Undefined("a square root of a matrix that is not positive semidefinite")
    values, unit, total = a.real_eigenvalues(), Matrix.identity(a.shape[0]), Matrix.zeros(*a.shape)
    for value in values:
        others = (other for other in values if other is not value)
        factors = ((a - unit.scaled(x)).scaled(functions.reciprocal(value - x)) for x in others)
        total += reduce(Matrix.__matmul__, factors, unit).scaled(functions.sqrt(value))
    return total
