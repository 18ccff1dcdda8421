"""A product of entries, summed over its inner indices, as a product of matrices.

The indices are the vertices of a graph and the matrices its edges. A path is a product, a cycle a
trace, two edges side by side an entrywise product, and a column at a vertex a diagonal matrix.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce

from exactframes.exact.budget import OutOfReach
from exactframes.language import indexed, tree
from exactframes.language.sizes import ONE, Size
from exactframes.language.tree import Expr


@dataclass(frozen=True, eq=False)
class Piece:
    """A scalar, a column with the index of its rows, or a matrix with those of rows and columns."""

    value: Expr
    legs: tuple[Expr, ...] = ()

    def starting_at(self, leg: Expr) -> Expr:
        return self.value if self.legs[0] is leg else tree.transpose(self.value)

    def other(self, leg: Expr) -> Expr:
        return self.legs[self.legs[0] is leg]


class Network:
    """`atom` gives the one spelling of what products and traces cannot express."""

    def __init__(
        self, pieces: Iterable[Piece], sizes: dict[Expr, Size], atom: Callable[[Expr], Expr]
    ) -> None:
        self.pieces, self.sizes, self.atom = list(pieces), sizes, atom
        self.ends: Sequence[Expr | None] = ()

    def contracted(self, ends: Sequence[Expr | None]) -> Expr:
        """The matrix whose rows and columns have these two indices. None is a side of size 1."""
        self.ends = ends
        while inner := [x for piece in self.pieces for x in piece.legs if x not in ends]:
            moves = (self._plain_path, self._loop, self._leaf, self._parallel, self._path)
            if not any(move(x) for move in moves for x in dict.fromkeys(inner)):
                raise OutOfReach("these entries make up no product of matrices")
        for x in filter(None, ends):
            while self._loop(x) or self._parallel(x):
                pass
        scalars = [piece.value for piece in self.pieces if not piece.legs]
        row, column = ends
        if row and (edges := self._edges(row)):
            middle = [edges[0].starting_at(row)]
            factors = [*self._scaling(row), *middle, *self._scaling(edges[0].other(row))]
        else:
            factors = [self._weight(row, self._values(row))] if row else []
            factors += (
                [tree.transpose(self._weight(column, self._values(column)))] if column else []
            )
        return tree.mul(*scalars, *factors) if scalars or factors else tree.number(1)

    def _edges(self, x: Expr) -> list[Piece]:
        return [piece for piece in self.pieces if len(piece.legs) == 2 and x in piece.legs]

    def _columns(self, x: Expr) -> list[Piece]:
        return [piece for piece in self.pieces if piece.legs == (x,)]

    def _entrywise(self, values: Sequence[Expr]) -> Expr:
        return self.atom(reduce(indexed.hadamard, values)) if values[1:] else values[0]

    def _weight(self, x: Expr, values: Sequence[Expr]) -> Expr:
        """Their entrywise product. A column that is itself a product stays one."""
        plain = [value for value in values if value.op != "mul"]
        if 0 < len(plain) < len(values):
            return tree.mul(
                self._diagonal(plain), self._weight(x, [v for v in values if v.op == "mul"])
            )
        return self._entrywise(values) if values else self.atom(indexed.ones((self.sizes[x], ONE)))

    def _values(self, x: Expr) -> list[Expr]:
        return [piece.value for piece in self._columns(x)]

    def _diagonal(self, values: Sequence[Expr]) -> Expr:
        return self.atom(indexed.diag(self._entrywise(values)))

    def _scaling(self, x: Expr) -> list[Expr]:
        return [self._diagonal(self._values(x))] if self._columns(x) else []

    def _replace(self, old: Sequence[Piece], value: Expr, *legs: Expr) -> bool:
        self.pieces = [piece for piece in self.pieces if piece not in old] + [Piece(value, legs)]
        return True

    def _loop(self, x: Expr) -> bool:
        for edge in (edge for edge in self._edges(x) if edge.legs == (x, x)):
            if x not in self.ends and [y for y in self.pieces if x in y.legs] == [edge]:
                return self._replace([edge], tree.call("tr", edge.value))
            return self._replace([edge], self.atom(indexed.diag(edge.value)), x)
        return False

    def _leaf(self, x: Expr) -> bool:
        edges, columns = self._edges(x), self._columns(x)
        if len(edges) == 1:
            end = edges[0].other(x)
            value = tree.mul(edges[0].starting_at(end), self._weight(x, self._values(x)))
            return self._replace([*edges, *columns], value, end)
        if edges:
            return False
        first, *rest = sorted(self._values(x), key=lambda value: value.op != "mul")
        value = tree.mul(tree.transpose(first), self._weight(x, rest))
        return self._replace(columns, value)

    def _parallel(self, x: Expr) -> bool:
        edges = self._edges(x)
        for edge in edges:
            if len(beside := [y for y in edges if y.other(x) is edge.other(x)]) > 1:
                value = self._entrywise([y.starting_at(x) for y in beside])
                return self._replace(beside, value, x, edge.other(x))
        return False

    def _plain_path(self, x: Expr) -> bool:
        return not self._columns(x) and self._path(x)

    def _path(self, x: Expr) -> bool:
        edges = self._edges(x)
        if len(edges) != 2 or any(edge.legs == (x, x) for edge in edges):
            return False
        start, end = (edge.other(x) for edge in edges)
        value = tree.mul(edges[0].starting_at(start), *self._scaling(x), edges[1].starting_at(x))
        return self._replace([*edges, *self._columns(x)], value, start, end)
