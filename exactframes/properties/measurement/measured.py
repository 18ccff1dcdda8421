"""A matrix with the exact values of its entries.

Its inner products are computed when they are first read, as a fault often shows in the first few.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from math import prod

import numpy as np
from flint import fmpq_mat

from exactframes import limits
from exactframes.errors import InputError
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Scalar, Undefined
from exactframes.language.claims import Claim
from exactframes.language.evaluate import Evaluator
from exactframes.language.grid import Grid
from exactframes.language.tree import Expr
from exactframes.properties.display import expression
from exactframes.properties.measurement.gram import Gram, Pair, numbered
from exactframes.properties.measurement.points import Domain, Point
from exactframes.properties.reading.given import Given
from exactframes.readers.grids import compact, kron


@dataclass(frozen=True, eq=False)
class Measured:
    """`values` are those of `grid.entries`. If `turned`, it is the transpose of the user's."""

    grid: Grid
    values: Sequence[Scalar]
    domain: Domain
    turned: bool = False

    @staticmethod
    def of(grid: Grid, premises: Claim | None = None) -> "Measured":
        value = Evaluator({})
        values = []
        for place, entry in enumerate(grid.entries):
            try:
                if not entry.is_scalar:
                    raise Undefined("a matrix stands where a scalar should")
                values.append(Scalar.of(entry.data) if entry.op == "number" else value(entry)[0, 0])
            except Undefined as error:
                row, column = np.argwhere(grid.index == place)[0] + 1
                raise InputError(f"row {row}, column {column}: {error}") from None
        return Measured(grid, values, Domain(grid.entries, premises))

    @staticmethod
    def of_scalars(rows: Sequence[Sequence[Scalar]], source: Domain) -> "Measured":
        """A matrix computed from one in the symbols of `source`."""
        values, index = numbered(x for row in rows for x in row)
        entries = tuple(source.declared(expression(x)) for x in values)
        domain = Domain([*source.nodes, *entries], source.premises)
        return Measured(Grid(entries, index.reshape(len(rows), -1)), values, domain)

    @property
    def shape(self) -> tuple[int, int]:
        return self.grid.shape

    @property
    def is_square(self) -> bool:
        return self.shape[0] == self.shape[1]

    @property
    def noun(self) -> str:
        return "row" if self.turned else "column"

    @cached_property
    def gram(self) -> Gram:
        return Gram(self.values, self.grid.index)

    @cached_property
    def transposed(self) -> "Measured":
        return Measured(self.grid.transposed(), self.values, self.domain, not self.turned)

    @property
    def tall(self) -> "Measured":
        """For a frame: the side whose columns are orthogonal, and equally long, if it is tight."""
        return self.transposed if self.shape[0] < self.shape[1] else self

    @property
    def wide(self) -> "Measured":
        """For a frame: the side whose columns are the vectors."""
        return self.transposed if self.shape[0] > self.shape[1] else self

    def side(self, as_frame: bool) -> "Measured":
        """The matrix or its transpose: the one whose columns should be orthogonal."""
        return self.tall if as_frame else self

    @cached_property
    def is_constant(self) -> bool:
        return all(value.is_constant for value in self.values)

    def head_first(self, columns: int) -> Iterator["Measured"]:
        """The first columns alone, if there are many more, and then the whole."""
        if self.shape[1] > 4 * columns:
            yield replace(self, grid=Grid(self.grid.entries, self.grid.index[:, :columns]))
        yield self

    def __getitem__(self, place: Pair) -> Scalar:
        return self.values[int(self.grid.index[place])]

    def inner_product(self, j: int, k: int) -> Scalar:
        """Entry (j, k) of MᴴM, or of MMᴴ if turned, for the user's M."""
        return self.gram[k, j] if self.turned else self.gram[j, k]

    def first_place(self, number: int) -> Pair | None:
        """Where `values[number]` first stands, in reading order."""
        found = self.grid.index == number
        return divmod(int(found.argmax()), self.shape[1]) if found.any() else None

    def dense(self) -> Matrix:
        if all(value.is_rational for value in self.values):
            rationals = np.array([value.terms.get((), 0) for value in self.values], dtype=object)
            return Matrix(fmpq_mat(rationals[self.grid.index].tolist()))
        return Matrix([[self.values[place] for place in row] for row in self.grid.index.tolist()])

    def at(self, point: Point) -> "Measured":
        """The matrix at these values. Raises Undefined where an entry does not exist."""
        value = Evaluator(point)
        values = [value(entry)[0, 0] for entry in self.grid.entries]
        return Measured(self.grid, values, Domain([]), self.turned)

    def edited(self, changes: Mapping[Pair, Expr]) -> "Measured":
        index = self.grid.index.astype(np.int32)
        for number, place in enumerate(changes, len(self.grid.entries)):
            index[place] = number
        grid = compact(Grid((*self.grid.entries, *changes.values()), index))
        return Measured.of(grid, self.domain.premises)


def measure(given: Given) -> tuple[Measured, ...]:
    """One for each Kronecker factor."""
    return tuple(Measured.of(grid, given.premises) for grid in given.factors)


def written_out(given: Given) -> Measured:
    """The Kronecker product of the factors."""
    what = "the product, written out,"
    limits.MATRIX_ORDER.check(max(given.shape), what)
    limits.DISTINCT_ENTRIES.check(prod(len(grid.entries) for grid in given.factors), what)
    return Measured.of(reduce(kron, given.factors), given.premises)
