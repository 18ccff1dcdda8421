"""Mode `entries`: every size is a number, and a matrix is the list of its rows."""

from collections.abc import Hashable

from exactframes.checker.guards import Rejected
from exactframes.checker.nodes import Node, cut
from exactframes.checker.scalars.ring import UNIT, Poly, frozen
from exactframes.checker.sizes import Shape, fixed
from exactframes.checker.values import Values

Rows = list[list[Poly]]


class Entries(Values[Rows]):
    has_entries = True

    def _places(self, shape: Shape) -> list[list[tuple[int, int]]]:
        rows, columns = fixed(shape[0]), fixed(shape[1])
        self.field.guard.spend(rows * columns)
        return [[(r, c) for c in range(columns)] for r in range(rows)]

    def multiple(self, x: Poly, shape: Shape) -> Rows:
        return [[x if r == c else {} for r, c in row] for row in self._places(shape)]

    def scalar(self, a: Rows) -> Poly:
        return a[0][0]

    def polys(self, a: Rows) -> list[Poly]:
        return [x for row in a for x in row]

    def key(self, a: Rows) -> Hashable:
        return tuple(frozen(x) for x in self.polys(a))

    def scaled(self, a: Rows, x: Poly) -> Rows:
        self.field.guard.spend(len(a) * len(a[0]) // 4)
        return [[self.field.mul(entry, x) for entry in row] for row in a]

    def product(self, a: Rows, b: Rows) -> Rows:
        field, columns = self.field, self.transposed(b)
        field.guard.spend(len(a) * len(columns) * (1 + len(b) // 16))
        return [
            [
                field.add(field.mul(x, y) for x, y in zip(r, c, strict=True) if x and y)
                for c in columns
            ]
            for r in a
        ]

    def transposed(self, a: Rows) -> Rows:
        self.field.guard.spend(len(a) * len(a[0]) // 4)
        return [list(column) for column in zip(*a, strict=True)]

    def conjugated(self, a: Rows) -> Rows:
        self.field.guard.spend(len(a) * len(a[0]) // 4)
        return [[self.field.conjugate(x) for x in row] for row in a]

    def inverse(self, a: Rows, shape: Shape) -> Rows:
        """Cramer's rule."""
        unit = self.field.reciprocal(self._det(a), self.given)

        def cofactor(r: int, c: int) -> Poly:
            minor = [row[:c] + row[c + 1 :] for row in a[:r] + a[r + 1 :]]
            return self.field.scale(self._det(minor), (-1) ** (r + c))

        return self.scaled([[cofactor(c, r) for r, c in row] for row in self._places(shape)], unit)

    def _det(self, a: Rows) -> Poly:
        """Laplace's expansion, row by row. A minor is filed under the bits of its columns."""
        minors = {0: UNIT}
        for row in a:
            self.field.guard.spend(len(minors) * len(row))
            parts: dict[int, list[Poly]] = {}
            for used, minor in minors.items():
                for c, x in enumerate(row):
                    if x and not used >> c & 1:
                        sign: Poly = {(): (-1) ** (used >> c).bit_count()}
                        parts.setdefault(used | 1 << c, []).append(self.field.mul(sign, x, minor))
            minors = {used: self.field.add(terms) for used, terms in parts.items()}
        return self.field.add(minors.values())

    def special(self, node: Node, args: list[Rows]) -> Rows:
        field, op, places = self.field, node.op, self._places(node.shape)
        if op == "symbol":
            name, kind = node.data[:2]
            return [[field.symbol((name, place), kind) for place in row] for row in places]
        if op == "add":
            return [[field.add(a[r][c] for a in args) for r, c in row] for row in places]
        if op == "kron":
            a, b = args
            return [[field.mul(x, y) for x in r for y in s] for r in a for s in b]
        if op == "block":
            bands = (zip(*cells, strict=True) for cells in cut(args, node.data))
            return [[x for piece in pieces for x in piece] for band in bands for pieces in band]
        if op == "tr":
            return [[field.add(row[k] for k, row in enumerate(args[0]))]]
        if op == "det":
            return [[self._det(args[0])]]
        if op == "entry":
            r, c = (fixed(place) for place in node.data)
            return [[args[0][r - 1][c - 1]]]
        raise Rejected(f"{op} is not available in mode entries")
