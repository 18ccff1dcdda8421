"""Mode `words`: a matrix of any size is a combination of products of letters.

The empty word is the identity. A block matrix is Σ Jᵣ·Xᵣc·Jcᵀ, where the letter Jₖ is the k-th
block column of an identity matrix. A ⊗ B is (A ⊗ I)(I ⊗ B), so a letter carries the orders of the
identities on its two sides.
"""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

from exactframes.checker.calculus.places import Places
from exactframes.checker.guards import Rejected, need
from exactframes.checker.nodes import Node, cut
from exactframes.checker.scalars.functions import Field
from exactframes.checker.scalars.ring import UNIT, Atom, Poly, frozen
from exactframes.checker.sizes import ONE, SCALAR, Shape, Size, over, plus, times
from exactframes.checker.values import Values


class Letter(NamedTuple):
    """I(left) ⊗ x ⊗ I(right), where x is rows × columns. By `kind`, x and `data` are:

    symbol: (name, is complex, transposed, conjugated). inv, pinv, adj, sqrtm, expm: the number of
    the argument. in: Jₖ, and out: Jₖᵀ, with (the sizes of the blocks, k).
    """

    kind: str
    data: Any
    rows: Size
    columns: Size
    left: Size = ONE
    right: Size = ONE

    @property
    def sides(self) -> Shape:
        return self.left, self.right

    @property
    def height(self) -> Size:
        return times(self.left, self.rows, self.right)


Word = tuple[Letter, ...]
Terms = dict[Word, Poly]


class Words(Values[Terms]):
    def __init__(self, field: Field, places: Places) -> None:
        super().__init__(field, places)
        self.arguments: list[Terms] = []
        self.numbers: dict[Hashable, int] = {}
        self.flipped: dict[tuple[int, bool], int] = {}
        self.invertible: set[tuple[int, Shape]] = set()
        self.traces: dict[Word, Poly] = {}

    def multiple(self, x: Poly, shape: Shape) -> Terms:
        return {(): x} if x else {}

    def scalar(self, a: Terms) -> Poly:
        need(set(a) <= {()}, "a 1 x 1 product did not reduce to a scalar")
        return a.get((), {})

    def polys(self, a: Terms) -> list[Poly]:
        return list(a.values())

    def key(self, a: Terms) -> int:
        key = frozenset((word, frozen(x)) for word, x in a.items())
        if self.numbers.setdefault(key, len(self.arguments)) == len(self.arguments):
            self.arguments.append(a)
        return self.numbers[key]

    def sum(self, parts: Iterable[Terms]) -> Terms:
        groups: dict[Word, list[Poly]] = {}
        for part in parts:
            for word, x in part.items():
                groups.setdefault(word, []).append(x)
        return {word: x for word, xs in groups.items() if (x := self.field.add(xs))}

    def scaled(self, a: Terms, x: Poly) -> Terms:
        return {word: z for word, y in a.items() if (z := self.field.mul(y, x))}

    def product(self, a: Terms, b: Terms) -> Terms:
        return self.sum(self.extended(self.scaled(a, x), word) for word, x in b.items())

    def extended(self, a: Terms, letters: Iterable[Letter]) -> Terms:
        for letter in letters:
            a = self.sum(self.scaled(self._append(word, letter), x) for word, x in a.items())
        return a

    def _append(self, word: Word, x: Letter) -> Terms:
        self.field.guard.spend(2 + len(word) // 8)
        if not word:
            return {(x,): UNIT}
        head, y = {word[:-1]: UNIT}, word[-1]
        if y.sides == x.sides and {y.kind, x.kind} == {"in", "out"} and y.data[0] == x.data[0]:
            cuts, k = x.data
            if y.kind == "out":  # JⱼᵀJₖ = δⱼₖI
                return head if y.data == x.data else {}
            if y.data[1] == k == len(cuts) - 1:  # Σ JₖJₖᵀ = I
                pairs = ([_cut(kind, cuts, j, x.sides) for kind in ("in", "out")] for j in range(k))
                minus = self.scaled(head, {(): -1})
                return self.sum([head, *(self.extended(minus, pair) for pair in pairs)])
        # (I ⊗ y)(x ⊗ I) = (x ⊗ I)(I ⊗ y), with an identity of order `gap` between the two.
        gap = over(y.left, times(x.left, x.rows)) if y.left != ONE or x.right != ONE else None
        if (
            gap
            and x.right == times(gap, y.columns, y.right)
            and not gap == x.rows == y.columns == ONE
        ):
            first = x._replace(right=times(gap, y.rows, y.right))
            return self.extended(head, [first, y._replace(left=times(x.left, x.columns, gap))])
        if x.columns == ONE:  # a 1 × 1 product is a scalar, and commutes
            for start in reversed(range(len(word))):
                if word[start].sides == x.sides and word[start].rows == ONE:
                    inner = tuple(_divided(z, x.sides) for z in (*word[start:], x))
                    return {word[:start]: self._closed(inner)}
                if x.sides not in (SCALAR, word[start].sides):
                    break
        return {(*word, x): UNIT}

    def _flip(self, x: Letter, transpose: bool) -> Letter:
        """The transpose of a letter, or its conjugate. Both commute with each function here."""
        kind, data = x.kind, x.data
        if kind == "symbol":
            data = (data[0], data[1], data[2] ^ transpose, data[3] ^ (data[1] and not transpose))
        elif kind in ("inv", "pinv", "adj", "sqrtm", "expm"):
            if (data, transpose) not in self.flipped:
                change = self.transposed if transpose else self.conjugated
                self.flipped[data, transpose] = self.key(change(self.arguments[data]))
            data = self.flipped[data, transpose]
        elif transpose:
            kind = "in" if kind == "out" else "out"
        rows, columns = (x.columns, x.rows) if transpose else (x.rows, x.columns)
        return Letter(kind, data, rows, columns, *x.sides)

    def _reversed(self, word: Word) -> Word:
        return tuple(self._flip(x, True) for x in reversed(word))

    def _barred(self, word: Word) -> Word:
        return tuple(self._flip(x, False) for x in word)

    def transposed(self, a: Terms) -> Terms:
        return self.sum(self.extended({(): x}, self._reversed(word)) for word, x in a.items())

    def conjugated(self, a: Terms) -> Terms:
        return self.sum({self._barred(word): self.field.conjugate(x)} for word, x in a.items())

    def inverse(self, a: Terms, shape: Shape) -> Terms:
        if self.given:
            self.invertible.add((self.key(a), shape))
        need((self.key(a), shape) in self.invertible, "a matrix is not known to be invertible")
        return {(Letter("inv", self.key(a), *shape),): UNIT}

    def _closed(self, word: Word) -> Poly:
        """A 1 × 1 word, which is its own transpose."""
        *start, end = self._reversed(word)
        twins = self.extended({(): UNIT}, start)
        return self._trace_atom([word, *((*w, end) for w in twins if twins == {w: UNIT})])

    def _trace_atom(self, spellings: list[Word]) -> Poly:
        word = min(spellings, key=repr)
        atom = Atom("free", conjugate=lambda: self.trace(self._barred(word), word[0].height))
        atom.nonnegative = any(  # tr(XᴴX)
            len(w) % 2 == 0 and w == self._barred(self._reversed(w)) for w in spellings
        )
        return self.field.atom(("trace", word), atom)

    def _trace_of(self, a: Terms, size: Size) -> Poly:
        return self.field.add(self.field.mul(x, self.trace(w, size)) for w, x in a.items())

    def trace(self, word: Word, size: Size) -> Poly:
        if not word:
            return self.size(size)
        if word not in self.traces:
            self.traces[word] = self._new_trace(word, size)
        return self.traces[word]

    def _new_trace(self, word: Word, size: Size) -> Poly:
        if size == ONE:
            return self.scalar(self.extended({(): UNIT}, word))
        # tr(X ⊗ Y) = tr X · tr Y
        second = word[0].right if word[0].right != ONE else over(size, word[0].left)
        if second and (first := over(size, second)) and ONE not in (first, second):
            k = next((j for j, x in enumerate(word) if not over(x.right, second)), len(word))
            if all(over(x.left, first) for x in word[k:]) and (*word, word[0])[k].height == size:
                ahead = self.extended({(): UNIT}, (_divided(x, (ONE, second)) for x in word[:k]))
                behind = self.extended({(): UNIT}, (_divided(x, (first, ONE)) for x in word[k:]))
                return self.field.mul(self._trace_of(ahead, first), self._trace_of(behind, second))
        # tr(xW) = tr(Wx) and tr W = tr Wᵀ: follow both until the word shrinks or nothing is new.
        orbit = [word]
        for w in orbit:
            for letters in ((*w[1:], w[0]), self._reversed(w)):
                terms = self.extended({(): UNIT}, letters)
                other = next(iter(terms), ())
                if terms != {other: UNIT} or len(other) < len(word):
                    return self._trace_of(terms, letters[0].height)
                if other not in orbit and len(orbit) < 256:
                    orbit.append(other)
        return self._trace_atom(orbit)

    def _opaque(self, op: str, a: Terms, shape: Shape) -> Poly:
        """A determinant, or the pseudo-inverse of a scalar."""
        atom = Atom("free", conjugate=lambda: self._opaque(op, self.conjugated(a), shape))
        return self.field.atom((op, self.key(a), shape), atom)

    def _widened(self, a: Terms, left: Size, right: Size) -> Terms:
        def widen(x: Letter) -> Letter:
            return x._replace(left=times(left, x.left), right=times(x.right, right))

        return self.sum(self.extended({(): x}, map(widen, word)) for word, x in a.items())

    def special(self, node: Node, args: list[Terms]) -> Terms:
        op, shapes = node.op, [arg.shape for arg in node.args]
        if op == "symbol":
            data = (node.data[0], node.data[1] == "complex", False, False)
            return {(Letter("symbol", data, *node.shape),): UNIT}
        if op == "add":
            return self.sum(args)
        if op == "kron":
            (a, b), ((m, n), (p, q)) = args, shapes
            if m == ONE:
                return self.product(b, self._widened(a, ONE, q))
            return self.product(self._widened(a, ONE, p), self._widened(b, n, ONE))
        if op == "block":
            rows = cut(list(zip(args, shapes, strict=True)), node.data)
            heights = tuple(row[0][1][0] for row in rows)
            parts = []
            for r, row in enumerate(rows):
                widths = tuple(shape[1] for _, shape in row)
                above: Terms = {(_cut("in", heights, r),) if len(heights) > 1 else (): UNIT}
                for c, (cell, _) in enumerate(row):
                    after = [_cut("out", widths, c)] if len(widths) > 1 else []
                    parts.append(self.extended(self.product(above, cell), after))
            return self.sum(parts)
        if op == "tr":
            return self.multiple(self._trace_of(args[0], shapes[0][0]), SCALAR)
        if op in ("pinv", "adj", "sqrtm", "expm") and node.shape != SCALAR:
            return {(Letter(op, self.key(args[0]), *node.shape),): UNIT}
        need(op in ("det", "pinv"), f"{op} is not available in mode words")
        return {(): self._opaque(op, args[0], shapes[0])}


def _cut(kind: str, cuts: tuple[Size, ...], k: int, sides: Shape = SCALAR) -> Letter:
    shape = (plus(*cuts), cuts[k]) if kind == "in" else (cuts[k], plus(*cuts))
    return Letter(kind, (cuts, k), *shape, *sides)


def _divided(x: Letter, sides: Shape) -> Letter:
    left, right = over(x.left, sides[0]), over(x.right, sides[1])
    if left is None or right is None:
        raise Rejected("a Kronecker factor does not divide")
    return x._replace(left=left, right=right)
