"""Small exact matrices of the kinds at which claims tend to fail, or assumptions to hold."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from random import Random
from typing import Any

from exactframes.exact.budget import tick
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import IMAGINARY_UNIT, PI, Scalar, Undefined

_SMALL = (0, 1, 1, -1, 2, 2, -2, 3, Fraction(1, 2), Fraction(-1, 2), Fraction(3, 5), Fraction(4, 5))
_ANGLES = tuple(Fraction(k, 12) for k in (6, 6, 12, 3, 4, 2, -6, 8, 18))
_TRIPLES = ((3, 4, 5), (3, 4, 5), (4, 3, 5), (5, 12, 13))


class Families:
    """One set of related draws: those built on an orthogonal basis share it, and so commute."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.is_complex = False
        self.scale = Scalar.of(random.choice((2, 5, 3, Fraction(1, 2))))
        self.favourite = random.choice((None, None, self.isometry, self.scaled_isometry))
        self._unused: dict[int, list[int]] = {}
        self._bases: dict[tuple[int, bool], Matrix] = {}

    def angle(self) -> Scalar:
        return PI * self.random.choice(_ANGLES)

    def scalar(self) -> Scalar:
        random, chance = self.random, self.random.random()
        if self.favourite == self.scaled_isometry and chance < 0.6:
            return self.scale ** random.choice((1, 2, 2))
        if chance < 0.8:
            return self._entry(lambda: random.choice(_SMALL))
        size = random.choice((4, 10, 10, 100, 10**4, 10**9))
        return self._entry(
            lambda: Fraction(random.randint(-size, size), random.choice((1, 4, size)))
        )

    def _entry(self, draw: Callable[[], Any]) -> Scalar:
        value = Scalar.of(draw())
        return value + IMAGINARY_UNIT * draw() if self.is_complex else value

    def _filled(
        self, shape: tuple[int, int], values: Sequence[Any], keep: Callable[[int, int], bool]
    ) -> Matrix:
        def draw() -> Any:
            tick()
            return self.random.choice(values)

        return Matrix(
            [
                [self._entry(draw) if keep(r, c) else 0 for c in range(shape[1])]
                for r in range(shape[0])
            ]
        )

    def dense(self, rows: int, columns: int) -> Matrix:
        return self._filled((rows, columns), range(-2, 4), lambda r, c: True)

    def sparse(self, rows: int, columns: int) -> Matrix:
        share = self.random.choice((1 / max(rows, columns), 0.6))
        return self._filled(
            (rows, columns), (1, 1, -1, 0), lambda r, c: self.random.random() < share
        )

    def diagonal(self, rows: int, columns: int, values: Sequence[Any] = (0, 1, -1, 2, 3)) -> Matrix:
        return self._filled((rows, columns), values, lambda r, c: r == c)

    def _real_diagonal(self, rows: int, columns: int, values: Sequence[Any]) -> Matrix:
        return Matrix(
            [[self.random.choice(values) * (r == c) for c in range(columns)] for r in range(rows)]
        )

    def unitary(self, order: int) -> Matrix:
        """A signed permutation, often turned in a plane or two."""
        random, places = self.random, self.random.sample(range(order), order)
        units = (1, -1, IMAGINARY_UNIT) if self.is_complex else (1, 1, -1)
        result = Matrix([[random.choice(units) * (c == p) for c in range(order)] for p in places])
        for _ in range(random.choice((0, 1, 1, 2)) if order > 1 else 0):
            (a, b, c), (j, k) = random.choice(_TRIPLES), random.sample(range(order), 2)
            rows = [[Fraction(r == s) for s in range(order)] for r in range(order)]
            rows[j][j] = rows[k][k] = Fraction(a, c)
            rows[j][k], rows[k][j] = Fraction(-b, c), Fraction(b, c)
            result = Matrix(rows) @ result
        return result

    def _basis(self, order: int) -> Matrix:
        if (order, self.is_complex) not in self._bases:
            self._bases[order, self.is_complex] = self.unitary(order)
        return self._bases[order, self.is_complex]

    def isometry(self, rows: int, columns: int) -> Matrix:
        if rows < columns:
            return self.isometry(columns, rows).transpose()
        # Often the next columns of the shared basis, and so orthogonal to those drawn before.
        unused = self._unused.setdefault(rows, [])
        if len(unused) < columns:
            unused += [c for c in self.random.sample(range(rows), rows) if c not in unused]
        chosen, unused[:columns] = unused[:columns], []
        is_shared = rows > columns and self.random.random() < 0.8
        basis = self._basis(rows) if is_shared else self.unitary(rows)
        return Matrix([[row[c] for c in chosen] for row in basis.rows])

    def scaled_isometry(self, rows: int, columns: int) -> Matrix:
        return self.isometry(rows, columns).scaled(self.scale)

    def low_rank(self, rows: int, columns: int) -> Matrix:
        rank = self.random.randint(1, max(1, min(rows, columns) - 1))
        return self.dense(rows, rank) @ self.sparse(rank, columns)

    def matching(self, rows: int, columns: int) -> Matrix:
        """At most one 1 in each row and column: sums of Jordan blocks and cycles, of any rank."""
        most = min(rows, columns)
        rank = self.random.randint(most // 2, max(1, most - 1))
        ends = (self.random.sample(range(count), rank) for count in (rows, columns))
        ones = set(zip(*ends, strict=True))
        return Matrix([[int((r, c) in ones) for c in range(columns)] for r in range(rows)])

    def spectral(self, rows: int, columns: int) -> Matrix:
        """Orthogonal projectors, reflections, partial isometries, and other normal matrices."""
        values = self.random.choice(((0, 1), (0, 1), (1, -1), (1, 2, 3), (0, 1, -1, 2)))
        left = self._basis(rows) if self.random.random() < 0.6 else self.unitary(rows)
        right = left if rows == columns else self._basis(columns)
        return left @ self._real_diagonal(rows, columns, values) @ right.adjoint()

    def isotropic(self, rows: int, columns: int) -> Matrix:
        """Over the complex numbers, XᵀX = 0."""
        column = [1, IMAGINARY_UNIT if self.is_complex else 1, *[0] * rows][:rows]
        return Matrix([[x] for x in column]) @ self.sparse(1, columns)

    def nilpotent(self, order: int, _: int) -> Matrix:
        return self._filled((order, order), (1, 1, 0, -1), lambda r, c: r < c)

    def oblique(self, order: int, _: int) -> Matrix:
        """Idempotents and involutions that are not symmetric."""
        shear = self.nilpotent(order, order) + Matrix.identity(order)
        shear = shear.transpose() if self.random.random() < 0.5 else shear
        values = self.random.choice(((0, 1), (1, -1)))
        return shear @ self._real_diagonal(order, order, values) @ shear.inverse()

    def symmetric(self, order: int, _: int) -> Matrix:
        half = self.random.choice((self.dense, self.sparse))(order, order)
        return self.random.choice(
            (half + half.adjoint(), half - half.adjoint(), half.adjoint() @ half)
        )

    def rotation(self, order: int, _: int) -> Matrix:
        """Quarter turns in pairs of coordinates, so that the square is −I at an even order."""
        return Matrix([[(c == r ^ 1) * (c - r) for c in range(order)] for r in range(order)])

    def multiple(self, rows: int, columns: int) -> Matrix:
        return self._real_diagonal(rows, columns, (1,)).scaled(self.scalar())

    def relative(self, shape: tuple[int, int], others: Sequence[Matrix]) -> Matrix | None:
        """A multiple, transpose or inverse of a matrix that was drawn before."""
        other = self.random.choice(others)
        changed = [other, other.adjoint(), other.scaled(self.scalar())]
        with suppress(Undefined):
            if other.shape[0] == other.shape[1] and other.rational is not None:
                changed += [Matrix.identity(other.shape[0]) - other, other.inverse()]
        fitting = [matrix for matrix in changed if matrix.shape == shape]
        return self.random.choice(fitting) if fitting else None

    def matrix(self, shape: tuple[int, int], others: Sequence[Matrix], structured: float) -> Matrix:
        """With probability `structured`, one of a special kind."""
        random = self.random
        if random.random() > structured:
            return random.choice((self.dense, self.dense, self.sparse))(*shape)
        if self.favourite and structured > 0.5 and random.random() < 0.6:
            return self.favourite(*shape)
        if others and random.random() < 0.15 and (found := self.relative(shape, others)):
            return found
        kinds: list[Callable[[int, int], Matrix]] = [self.sparse, self.diagonal, self.low_rank]
        kinds += [self.multiple, self.scaled_isometry]
        kinds += [self.isometry, self.spectral] * 2 + [self.isotropic] * self.is_complex
        if shape[0] == shape[1]:
            kinds += [self.nilpotent, self.oblique, self.oblique, self.symmetric, self.rotation]
        return random.choice(kinds)(*shape)
