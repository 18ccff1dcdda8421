"""Definiteness, eigenvalues and square roots of constant matrices.

With symbols in a matrix, each function raises OutOfReach unless its answer is the same for all.
"""

from exactframes.exact import decide, functions, polynomials
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import ONE, ZERO, Scalar, Undefined


def is_hermitian(a: Matrix) -> bool:
    return (a - a.adjoint()).is_zero()


def is_psd(a: Matrix, strict: bool = False) -> bool:
    """The roots of det(tI + A) are real, so none is positive if no coefficient is negative."""
    return is_hermitian(a) and all(decide.sign(x) >= strict for x in (-a).charpoly())


def negative_direction(a: Matrix) -> Matrix | None:
    """A column v with vᴴAv < 0, or None if there is none, for Hermitian A.

    Elimination keeps `rows` equal to BᴴAB, where B has the columns in `basis`.
    """
    rows, basis = [list(row) for row in a.rows], Matrix.identity(a.shape[0]).rows
    while rows:
        signs = [decide.sign(row[k]) for k, row in enumerate(rows)]
        if -1 in signs:
            return Matrix([basis[signs.index(-1)]]).transpose()
        (pivot, *top), first = rows.pop(0), basis.pop(0)
        rows = [row[1:] for row in rows]
        if not signs[0]:
            for k, x in enumerate(top):
                if not decide.is_zero(x):
                    step = functions.divide(rows[k][k] + 1, functions.conjugate(x))
                    return (Matrix([basis[k]]) - Matrix([first]).scaled(step)).transpose()
            continue
        for k, x in enumerate(top):
            if x.terms:
                ratio = functions.divide(x, pivot)
                mirrored = functions.conjugate(ratio)
                basis[k] = [p - ratio * q for p, q in zip(basis[k], first, strict=True)]
                rows[k] = [p - mirrored * q for p, q in zip(rows[k], top, strict=True)]
    return None


def kernel(a: Matrix) -> list[Matrix]:
    """A basis, as columns."""
    reduced, pivots = a.echelon()
    places, rows = range(a.shape[1]), dict(zip(pivots, reduced.rows, strict=False))
    return [
        Matrix([[-rows[j][k] if j in rows else ONE if j == k else ZERO] for j in places])
        for k in places
        if k not in rows
    ]


def eigenvalues(a: Matrix) -> list[Scalar]:
    """Each once, real or not."""
    return polynomials.roots(a.charpoly())


def _of_hermitian(a: Matrix) -> list[Scalar]:
    if not is_hermitian(a):
        raise Undefined("an extreme eigenvalue of a matrix that is not Hermitian")
    return a.real_eigenvalues()


def eigmin(a: Matrix) -> Scalar:
    return _of_hermitian(a)[0]


def eigmax(a: Matrix) -> Scalar:
    return _of_hermitian(a)[-1]


def eigenvectors(a: Matrix) -> list[Matrix]:
    """A basis of each eigenspace whose eigenvalue has a closed form."""
    unit = Matrix.identity(a.shape[0])
    values = filter(polynomials.has_closed_form, eigenvalues(a))
    return [v for x in values for v in kernel(a - unit.scaled(x))]


def radius(a: Matrix) -> Scalar:
    """Balls set aside the eigenvalues that are surely smaller than another."""
    values = eigenvalues(a)
    sizes = [abs(decide.ball(x)) for x in values]
    rivals = (x for x, size in zip(values, sizes, strict=True) if not any(size < s for s in sizes))
    return max(dict.fromkeys(map(_modulus, rivals)), key=decide.BY_SIZE)


def _modulus(x: Scalar) -> Scalar:
    """In a form that equal moduli mostly share, since it is slow to show two forms equal."""
    if all(atom.real for atom in x.atoms):
        return polynomials.simplest(functions.absolute(x))
    return functions.sqrt(polynomials.simplest(x * functions.conjugate(x)), nonnegative=True)


def sqrtm(a: Matrix) -> Matrix:
    """The sum of √λ·q(A)/q(λ), where q is the characteristic polynomial less its factors t − λ."""
    if not is_psd(a):
        raise Undefined("a square root of a matrix that is not positive semidefinite")
    unit, total = Matrix.identity(a.shape[0]), Matrix.zeros(*a.shape)
    for value in a.real_eigenvalues():
        rest = a.charpoly()
        while decide.is_zero(size := decide.polynomial_at(rest, value)):
            rest = [decide.polynomial_at(rest[k:], value) for k in range(1, len(rest))]
        part = Matrix.zeros(*a.shape)
        for coefficient in reversed(rest):
            part = part @ a + unit.scaled(coefficient)
        total += part.scaled(functions.reciprocal(size)).scaled(functions.sqrt(value))
    return total
