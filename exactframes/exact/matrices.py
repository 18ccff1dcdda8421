"""Dense matrices of exact scalars. Rational ones are FLINT's."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import fmpq_mat

from exactframes import limits
from exactframes.exact import decide, functions, polynomials
from exactframes.exact.budget import OutOfReach, tick
from exactframes.exact.scalars import ONE, ZERO, Scalar, Undefined, dot

# Expansion by minors meets 2^n of them, but no terms that cancel later.
_MOST_FOR_MINORS = 7
_SHORT_ROW = 64


class Matrix:
    """Immutable. Built from rows of anything `Scalar.of` takes, or from an `fmpq_mat`."""

    __slots__ = ("_rational", "_rows", "shape")

    def __init__(self, source: Any) -> None:
        """Each of the two forms is made from the other when it is first asked for."""
        if isinstance(source, fmpq_mat):
            self._rational: Any = source
            self._rows: list[list[Scalar]] = []
            self.shape = (source.nrows(), source.ncols())
        else:
            self._rational, self._rows = ..., _scalar_rows(source)
            self.shape = (len(source), len(source[0]))

    @property
    def rows(self) -> list[list[Scalar]]:
        if not self._rows:
            self._rows = _scalar_rows(self._rational.tolist())
        return self._rows

    @property
    def rational(self) -> Any:
        """The `fmpq_mat`, or None if some entry is not plainly rational."""
        if self._rational is ...:
            forms = [entry.terms for row in self._rows for entry in row]
            values = None if any(map(any, forms)) else [terms.get((), 0) for terms in forms]
            self._rational = None if values is None else fmpq_mat(*self.shape, values)
        return self._rational

    @staticmethod
    def zeros(rows: int, columns: int) -> "Matrix":
        limits.MATRIX_ORDER.check(max(rows, columns), "a matrix's order")
        return Matrix(fmpq_mat(rows, columns))

    @staticmethod
    def identity(order: int) -> "Matrix":
        matrix = Matrix.zeros(order, order)
        for place in range(order):
            matrix.rational[place, place] = 1
        return matrix

    @staticmethod
    def of(shape: tuple[int, int], entry: Callable[[int, int], Any]) -> "Matrix":
        """From a function of the row and column, counted from 0."""
        return Matrix([[entry(r, c) for c in range(shape[1])] for r in range(shape[0])])

    @staticmethod
    def block(grid: Sequence[Sequence["Matrix"]]) -> "Matrix":
        return Matrix(
            [
                [entry for cell in cells for entry in cell.rows[row]]
                for cells in grid
                for row in range(cells[0].shape[0])
            ]
        )

    @property
    def entries(self) -> list[Scalar]:
        return [entry for row in self.rows for entry in row]

    @property
    def is_constant(self) -> bool:
        return self.rational is not None or all(entry.is_constant for entry in self.entries)

    def __getitem__(self, place: tuple[int, int]) -> Scalar:
        return self.rows[place[0]][place[1]]

    def __repr__(self) -> str:
        return f"Matrix({self.rows})"

    def map(self, change: Callable[[Scalar], Scalar]) -> "Matrix":
        return Matrix([[change(entry) for entry in row] for row in self.rows])

    def __add__(self, other: "Matrix") -> "Matrix":
        if self.rational is not None and other.rational is not None:
            return Matrix(self.rational + other.rational)
        pairs = zip(self.rows, other.rows, strict=True)
        return Matrix([[a + b for a, b in zip(*pair, strict=True)] for pair in pairs])

    def __neg__(self) -> "Matrix":
        return self.map(Scalar.__neg__) if self.rational is None else Matrix(-self.rational)

    def __sub__(self, other: "Matrix") -> "Matrix":
        if self.rational is not None and other.rational is not None:
            return Matrix(self.rational - other.rational)
        return self + -other

    def scaled(self, factor: Any) -> "Matrix":
        factor = Scalar.of(factor)
        if self.rational is not None and factor.is_rational:
            return Matrix(self.rational * factor.terms.get((), 0))
        return self.map(lambda entry: entry * factor)

    def __matmul__(self, other: "Matrix") -> "Matrix":
        tick()
        if self.rational is not None and other.rational is not None:
            return Matrix(self.rational * other.rational)
        columns = list(zip(*other.rows, strict=True))
        rows = []
        for row in self.rows:
            tick()
            rows.append([dot(row, column) for column in columns])
        return Matrix(rows)

    def __pow__(self, exponent: int) -> "Matrix":
        limits.EXPONENT.check(abs(exponent), "an exponent")
        base = self if exponent >= 0 else self.inverse()
        result = Matrix.identity(self.shape[0])
        for bit in bin(abs(exponent))[2:]:
            result = result @ result @ base if bit == "1" else result @ result
            if abs(exponent) > 8 and result.rational is not None:
                bits = max(entry.height_bits() for entry in result.rational.entries())
                limits.NUMBER_LENGTH.check(bits * 3 // 10, "a number's length")
        return result

    def transpose(self) -> "Matrix":
        if self.rational is not None:
            return Matrix(self.rational.transpose())
        return Matrix(list(zip(*self.rows, strict=True)))

    def conjugate(self) -> "Matrix":
        return self if self.rational is not None else self.map(functions.conjugate)

    def adjoint(self) -> "Matrix":
        return self.transpose().conjugate()

    def kron(self, other: "Matrix") -> "Matrix":
        order = max(a * b for a, b in zip(self.shape, other.shape, strict=True))
        limits.MATRIX_ORDER.check(order, "a Kronecker product's order")
        is_rational = self.rational is not None and other.rational is not None
        lefts, rights = (x.rational.tolist() if is_rational else x.rows for x in (self, other))
        rows = []
        for left in lefts:
            tick()
            rows += [[a * b for a in left for b in right] for right in rights]
        return Matrix(fmpq_mat(rows) if is_rational else rows)

    def trace(self) -> Scalar:
        if not self._rows:
            return Scalar.of(sum(self._rational[k, k] for k in range(self.shape[0])))
        return Scalar.sum(row[place] for place, row in enumerate(self.rows))

    def vanishes(self) -> bool:
        """True only if every entry is zero wherever it is defined."""
        if self.rational is not None:
            return not any(self.rational.entries())
        return all(decide.vanishes(entry) for entry in self.entries)

    def is_zero(self) -> bool:
        """Whether a constant matrix is zero."""
        if self.rational is not None:
            return self.vanishes()
        return all(decide.is_zero(entry) for entry in self.entries)

    def det(self) -> Scalar:
        if self.rational is not None:
            return Scalar.of(self.rational.det())
        if self.shape[0] > _MOST_FOR_MINORS:
            return self.charpoly()[0] * (-1 if self.shape[0] % 2 else 1)
        minors = {0: ONE}  # of the rows so far, by their set of columns
        for row in self.rows:
            parts: dict[int, list[Scalar]] = {}
            for used, minor in minors.items():
                for column, entry in enumerate(row):
                    if entry.terms and not used >> column & 1:
                        signed = -entry if (used >> column).bit_count() % 2 else entry
                        parts.setdefault(used | 1 << column, []).append(signed * minor)
            minors = {used: Scalar.sum(terms) for used, terms in parts.items()}
        return next(iter(minors.values()), ZERO)

    def _leverrier(self) -> tuple[list[Scalar], "Matrix"]:
        """The Faddeev–LeVerrier recursion: det(tI − M), and the adjugate up to sign."""
        order = self.shape[0]
        coefficients, product = [ONE], Matrix.zeros(order, order)
        for step in range(1, order + 1):
            partial = product + Matrix.identity(order).scaled(coefficients[-1])
            if step < order:
                product = self @ partial
                coefficients.append(product.trace() * Fraction(-1, step))
        last = dot(self.rows[0], [row[0] for row in partial.rows])
        return [-last, *reversed(coefficients)], partial

    def charpoly(self) -> list[Scalar]:
        """The coefficients of det(tI − M), from the constant up."""
        if self.rational is not None:
            return [Scalar.of(value) for value in self.rational.charpoly().coeffs()]
        return self._leverrier()[0]

    def adjugate(self) -> "Matrix":
        return self._leverrier()[1].scaled(1 if self.shape[0] % 2 else -1)

    def inverse(self) -> "Matrix":
        """Raises Undefined if there is none."""
        if self.rational is not None:
            if not self.rational.det():
                raise Undefined("an inverse of a singular matrix")
            return Matrix(self.rational.inv())
        coefficients, adjugate = self._leverrier()
        return adjugate.scaled(functions.reciprocal(-coefficients[0]))

    def echelon(self) -> tuple["Matrix", list[int]]:
        """The reduced row echelon form of a constant matrix, and its pivot columns."""
        if self.rational is not None:
            reduced, rank = self.rational.rref()
            rows = reduced.tolist()[:rank]
            return Matrix(reduced), [next(k for k, x in enumerate(row) if x) for row in rows]
        if not self.is_constant:
            raise OutOfReach("the rank of a matrix depends on its symbols")
        rows, pivots = list(self.rows), list[int]()
        for column in range(self.shape[1]):
            top = len(pivots)
            usable = (k for k in range(top, len(rows)) if not decide.is_zero(rows[k][column]))
            found = next(usable, None)
            if found is None:
                continue
            rows[top], rows[found] = rows[found], rows[top]
            unit = functions.reciprocal(rows[top][column])
            rows[top] = [entry * unit for entry in rows[top]]
            for k, row in enumerate(rows):
                if k != top and row[column].terms:
                    tick()
                    rows[k] = [a - row[column] * b for a, b in zip(row, rows[top], strict=True)]
            pivots.append(column)
        return Matrix(rows), pivots

    def rank(self) -> int:
        return len(self.echelon()[1])

    def pinv(self) -> "Matrix":
        """The Moore–Penrose inverse, from a factorisation M = CR of full rank."""
        reduced, pivots = self.echelon()
        if self.shape == (len(pivots), len(pivots)):
            return self.inverse()
        if not pivots:
            return Matrix.zeros(self.shape[1], self.shape[0])
        left = Matrix([[row[column] for column in pivots] for row in self.rows]).adjoint()
        right = Matrix(reduced.rows[: len(pivots)]).adjoint()
        return right @ (left @ self @ right).inverse() @ left

    def real_eigenvalues(self) -> list[Scalar]:
        """The distinct real eigenvalues of a matrix of algebraic numbers, from the least."""
        if self.rational is None and not all(entry.is_algebraic for entry in self.entries):
            raise OutOfReach("eigenvalues are found only for algebraic entries")
        return polynomials.roots(self.charpoly(), real=True)

    def norm(self) -> Scalar:
        """The operator 2-norm."""
        return _norm(tuple(map(tuple, self.rows)))


def _scalar_rows(source: Iterable[Iterable[Any]]) -> list[list[Scalar]]:
    rows = []
    for row in source:
        rows.append([x if type(x) is Scalar else Scalar.of(x) for x in row])
        if len(rows[0]) > _SHORT_ROW:
            tick()
    return rows


@lru_cache(maxsize=512)
def _norm(rows: tuple[tuple[Scalar, ...], ...]) -> Scalar:
    a = Matrix(rows)
    if a.shape == (1, 1):
        return functions.absolute(a[0, 0])
    gram = a @ a.adjoint() if a.shape[0] < a.shape[1] else a.adjoint() @ a
    if (gram - Matrix.identity(gram.shape[0]).scaled(gram[0, 0])).vanishes():
        return functions.sqrt(gram[0, 0], nonnegative=True)
    return functions.sqrt(gram.real_eigenvalues()[-1], nonnegative=True)
