"""Functions of one real number that have given adjectives at every argument."""

from collections.abc import Set
from fractions import Fraction

from exactframes.exact import functions
from exactframes.exact.curves import TIME
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import IMAGINARY_UNIT
from exactframes.prover.counterexamples.adjectives import having
from exactframes.prover.counterexamples.families import Families

Dimensions = tuple[int, int]


def polynomial(shape: Dimensions, degree: int, families: Families) -> Matrix:
    total = Matrix.zeros(*shape)
    for _ in range(degree + 1):
        draw = families.random.choice((families.dense, families.sparse))
        total = total.scaled(TIME) + draw(*shape)
    return total


def isometry(shape: Dimensions, families: Families) -> Matrix:
    """The first rows or columns of a product of turns. Half of the time it starts from I."""
    random, order = families.random, max(shape)
    total = families.unitary(order) if random.random() < 0.5 else Matrix.identity(order)
    for _ in range(random.choice((1, 2)) if order > 2 or families.is_complex else 1):
        rows, angle = Matrix.identity(order).rows, TIME * random.choice((1, 1, -1, 2))
        j, k = random.sample(range(order), 2) if order > 1 else (0, 0)
        if families.is_complex and (order == 1 or random.random() < 0.5):
            rows[j][j] = functions.exp(IMAGINARY_UNIT * angle)
        elif order > 1:
            rows[j][j] = rows[k][k] = functions.cos(angle)
            rows[j][k], rows[k][j] = -functions.sin(angle), functions.sin(angle)
        total = total @ Matrix(rows)
    return Matrix.of(shape, lambda r, c: total[r, c])


def _shear(order: int, families: Families) -> Matrix:
    """Upper triangular, with 1 on the diagonal."""
    full = polynomial((order, order), 1, families)
    return Matrix.of(full.shape, lambda r, c: full[r, c] if r < c else int(r == c))


def _nonzero(order: int, families: Families) -> Matrix:
    """Diagonal."""
    options = (TIME * TIME + 1, TIME * TIME + TIME + 1, 1, 1, 2, -1)
    return Matrix.of((order, order), lambda r, c: families.random.choice(options) * int(r == c))


def path(words: Set[str], shape: Dimensions, degree: int, families: Families) -> Matrix:
    """It has the strongest of the adjectives, and mostly all."""
    order, full = shape[0], polynomial(shape, degree, families)
    unit = Matrix.identity(order)
    is_upper, is_lower = (bool(words & {word, "diagonal"}) for word in ("upper", "lower"))
    is_flat = (is_upper or is_lower) and bool(words & {"psd", "pd", "symmetric", "hermitian"})

    def cut(a: Matrix) -> Matrix:
        below, above = not (is_upper or is_flat), not (is_lower or is_flat)
        return Matrix.of(shape, lambda r, c: a[r, c] * int(r == c or (below if r > c else above)))

    if words & {"orthogonal", "unitary"}:
        families.is_complex &= "orthogonal" not in words
        if words - {"orthogonal", "unitary", "invertible", "normal"}:
            return turned(having(words, shape, families, True), families, is_upper or is_lower)
        return isometry(shape, families)
    if words & {"psd", "pd"} or {"invertible", "symmetric"} <= words:
        factor = cut(polynomial(shape, 1, families))
        shift = families.random.choice((1, 1, Fraction(1, 10))) if words - {"psd"} else 0
        return factor.adjoint() @ factor + unit.scaled(shift)
    if words & {"symmetric", "hermitian", "skew"}:
        mirrored = full.transpose() if "symmetric" in words else full.adjoint()
        return cut(full - mirrored if "skew" in words else full + mirrored)
    if "normal" in words:
        return turned(having(words, shape, families, True), families, False) + unit.scaled(TIME)
    if "invertible" in words:
        left, right = cut(_shear(order, families).transpose()), cut(_shear(order, families))
        return left @ _nonzero(order, families) @ right
    return cut(full)


def turned(a: Matrix, families: Families, is_fixed: bool = False) -> Matrix:
    basis = Matrix.identity(a.shape[0]) if is_fixed else isometry(a.shape, families)
    return basis @ a @ basis.adjoint()


def special(shape: Dimensions, families: Families) -> Matrix:
    """One that keeps some equation: an isometry, a projector, of determinant 1, and the like."""
    random, order = families.random, shape[0]
    if shape == (1, 1) and random.random() < 0.7:
        waves = (functions.cos(TIME), functions.sin(TIME), functions.exp(TIME))
        return Matrix([[random.choice((*waves, functions.exp(-TIME), 0, 1, -1))]])
    way = random.randrange(6 if order == shape[1] else 3)
    if way < 2:
        return isometry(shape, families)
    if way == 2:
        scale = random.choice((1, TIME, TIME * TIME + 1))
        return families.matrix(shape, [], 0.9).scaled(scale)
    if way == 3:
        return turned(families.spectral(*shape), families)
    shear = _shear(order, families)
    if way == 4:
        return shear @ families.matrix(shape, [], 0.9) @ shear.inverse()
    return shear.transpose() @ _shear(order, families)
