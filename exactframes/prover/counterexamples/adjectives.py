"""Small exact matrices that are built to have given adjectives."""

from collections.abc import Sequence, Set
from fractions import Fraction
from typing import Any

from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import IMAGINARY_UNIT, Scalar
from exactframes.prover.counterexamples.families import Families

_HERMITIAN = frozenset(("hermitian", "psd", "pd"))
_NORMAL = _HERMITIAN | {"skew", "unitary", "normal"}
# Squares, so that roots are rational too.
_POSITIVE = ((1, 4, 9), (1, 4), (1, 2, 3), (1, 1, Fraction(1, 4)), (1, 100), (Fraction(1, 100), 1))
_REAL = ((0, 1), (1, -1), (0, 1, -1, 2, -2), (-1, -2, 3), (-1, -1, 5))
# Real and imaginary parts.
_UNITS = ((1, 0), (-1, 0), (0, 1), (Fraction(3, 5), Fraction(4, 5)))
_IMAGINARY = ((0, 0), (0, 1), (0, 1), (0, -1), (0, 2))
_COMPLEX = ((0, 0), (1, 0), (-1, 0), (2, 0), (0, 1), (1, 1), (-1, 1), (-1, 2))


def having(words: Set[str], shape: tuple[int, int], families: Families, split: bool) -> Matrix:
    """It has the strongest of the adjectives, and mostly all. With `split`, its eigenvalues have
    rational parts.
    """
    order, random = shape[0], families.random
    if not families.is_complex:
        words = {{"symmetric": "hermitian", "orthogonal": "unitary"}.get(x, x) for x in words}
    if words & {"upper", "lower"} and not words & _NORMAL:
        return _triangular(words, shape, families)
    if words & {"upper", "lower"}:
        return _spectrum(words, order, families, is_diagonal=True)
    if "orthogonal" in words:
        return _complex_orthogonal(order, families)
    if "symmetric" in words and not words & _NORMAL:
        half = families.sparse(order, order)
        return half + half.transpose()
    if not words & _NORMAL:
        return _similar(words, order, families) if split else families.dense(*shape)
    if not split and "unitary" not in words and words & (_HERMITIAN | {"skew"}):
        return _by_entries(words, order, families)
    if "unitary" in words and not words & (_HERMITIAN | {"skew"}) and random.random() < 0.4:
        return families.unitary(order)
    basis = _orthogonal_columns(order, families, is_real="symmetric" in words)
    return basis @ _spectrum(words, order, families) @ basis.inverse()


def _triangular(words: Set[str], shape: tuple[int, int], families: Families) -> Matrix:
    def entry(r: int, c: int) -> Any:
        if ("upper" in words and r > c) or ("lower" in words and r < c):
            return 0
        return full[r, c] if full[r, c].terms or r != c else int("invertible" in words)

    full = families.random.choice((families.dense, families.sparse))(*shape)
    return Matrix([[entry(r, c) for c in range(shape[1])] for r in range(shape[0])])


def _by_entries(words: Set[str], order: int, families: Families) -> Matrix:
    random = families.random
    draw = random.choice((families.dense, families.sparse))
    if "skew" in words or not words & {"psd", "pd"}:
        half = _triangular({"upper"}, (order, order), families)
        return half - half.adjoint() if "skew" in words else half + half.adjoint()
    factor = draw(random.choice((1, order, random.randint(1, order))), order)
    gram = factor.adjoint() @ factor
    if words & {"pd", "invertible"} and gram.rank() < order:
        gram += Matrix.identity(order).scaled(random.choice((1, 1, Fraction(1, 10))))
    return gram


def _spectrum(words: Set[str], order: int, families: Families, is_diagonal: bool = False) -> Matrix:
    """A normal matrix that is diagonal, but for 2×2 blocks that stand for conjugate pairs."""
    random = families.random
    values: Sequence[tuple[Any, Any]] = _COMPLEX
    if "unitary" in words:
        values = _UNITS
    elif words & {"psd", "pd"}:
        values = [(x, 0) for x in (*random.choice(_POSITIVE), *[0] * random.randint(0, 2))]
    elif words & _HERMITIAN:
        values = [(x, 0) for x in random.choice(_REAL)]
    elif "skew" in words:
        values = _IMAGINARY
    values = [
        (x, y)
        for x, y in values
        if not (words & _HERMITIAN and y) and not (words & {"psd", "pd"} and x < 0)
        if not ("skew" in words and x) and (x or y or not words & {"pd", "invertible"})
    ] or [(0, 0)]
    rows: list[list[Any]] = [[0] * order for _ in range(order)]
    k = 0
    while k < order:
        x, y = random.choice(values)
        if families.is_complex:
            rows[k][k] = Scalar.of(x) + IMAGINARY_UNIT * y
        elif y and k + 1 < order and not is_diagonal:
            rows[k][k : k + 2], rows[k + 1][k : k + 2] = [x, -y], [y, x]
            k += 1
        else:
            rows[k][k] = random.choice([x for x, y in values if not y] or [0])
        k += 1
    return Matrix(rows)


def _orthogonal_columns(order: int, families: Families, is_real: bool) -> Matrix:
    """A multiple of a unitary matrix. Each is drawn afresh, so two results seldom commute."""
    if order == 2 and families.random.random() < 0.7:
        x, y = families.random.choice(((1, 0), (1, 1), (1, -1), (1, 2), (2, -1)))
        turn = IMAGINARY_UNIT * y if families.is_complex and not is_real else Scalar.of(y)
        return Matrix([[x, -turn if turn.is_rational else turn], [turn, x]])
    return (Families(families.random) if is_real else families).unitary(order)


def _similar(words: Set[str], order: int, families: Families) -> Matrix:
    core = _spectrum(words, order, families)
    above = families.nilpotent(order, order).rows
    # An entry just above the diagonal would spoil a 2×2 block.
    free = [[0 if core[c, r].terms else x for c, x in enumerate(v)] for r, v in enumerate(above)]
    shear = families.nilpotent(order, order).transpose() + Matrix.identity(order)
    size, skewness = families.random.choice(((1, 1), (1, 1), (1, 4), (Fraction(1, 4), 4), (0, 2)))
    return shear @ (core.scaled(size) + Matrix(free).scaled(skewness)) @ shear.inverse()


def _complex_orthogonal(order: int, families: Families) -> Matrix:
    """A real one, after a turn by an imaginary angle."""
    rows = [list(row) for row in Matrix.identity(order).rows]
    if order > 1:
        cos, sin = Scalar.of(Fraction(5, 4)), IMAGINARY_UNIT * Fraction(3, 4)
        rows[0][:2], rows[1][:2] = [cos, -sin], [sin, cos]
    return Families(families.random).unitary(order) @ Matrix(rows)
