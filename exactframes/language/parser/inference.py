"""The sizes that a bare `I` or `0` takes from its context.

Each gets unknown sizes; sums, products and blocks give equations between sizes; the equations
are solved by substitution. An equation that cannot hold is passed over here: building the tree
then reports it, with the sizes that clash.
"""

from collections.abc import Callable, Sequence
from itertools import count
from math import isqrt

from exactframes.language import indexed
from exactframes.language.operators import OPERATORS, Operator
from exactframes.language.parser.syntax import Raw
from exactframes.language.sizes import ONE, Shape, Size

# A number of rows or columns, as the sizes of the blocks that it is cut into.
Cuts = tuple[Size, ...]
Layout = tuple[Cuts, Cuts]

_SCALAR: Layout = ((ONE,), (ONE,))


def unknowns(size: Size) -> list[str]:
    return sorted(name for name in size.names if name.startswith("?"))


def _total(cuts: Cuts) -> Size:
    return cuts[0] if len(cuts) == 1 else sum(cuts, Size(()))


def _bare(node: Raw) -> Raw:
    return _bare(node.args[0]) if node.op in ("neg", "group") else node


class Inference:
    """`shape_of` gives the shape of a leaf. With `plain_zeros`, a 0 among numbers is a number."""

    def __init__(self, shape_of: Callable[[Raw], Shape], plain_zeros: bool) -> None:
        self.shape_of = shape_of
        self.plain_zeros = plain_zeros
        self.open: dict[Raw, Shape] = {}
        self.solved: dict[str, Size] = {}
        self.waiting: list[tuple[Cuts, Cuts]] = []
        self.in_blocks: list[Size] = []
        self.ordered: list[Size] = []
        self.stacked: list[Size] = []  # the rows of what vec takes
        self.known: set[Size] = set()
        self.fresh = (Size.of(f"?{k}") for k in count())

    def shapes(self, root: Raw) -> dict[Raw, Shape]:
        """The shape of each bare `I` and `0`. It has unknowns where the context is silent."""
        self.visit(root)
        self.solve()
        # So are the sides of an inequality that nothing else fixes.
        for name in (name for size in self.ordered for name in unknowns(self.value(size))):
            self._solve(Size.of(name), ONE)
        self.solve()
        # A lone 0, as in `0 = 0`, is a number.
        needed = [shape[0] for node, shape in self.open.items() if node.op == "I"] + self.in_blocks
        keep = {name for size in needed for name in unknowns(self.value(size))}
        for size in [size for shape in self.open.values() for size in shape]:
            for name in set(unknowns(self.value(size))) - keep:
                self._solve(Size.of(name), ONE)
        return {node: (self.value(r), self.value(c)) for node, (r, c) in self.open.items()}

    def solve(self) -> None:
        while self._retry() or self._align_cuts() or self._unstack():
            pass

    def value(self, size: Size) -> Size:
        return size.substitute(self.solved) if size.names & self.solved.keys() else size

    def _solve(self, left: Size, right: Size) -> bool:
        """Use one equation. False if it must wait for others."""
        gap = self.value(left) - self.value(right)
        for name in unknowns(gap):
            rest = gap.substitute({name: Size(())})
            slope = (rest - gap).divide(Size.of(name))
            found = rest.divide(slope) if slope is not None and name not in slope.names else None
            if found is not None and found.is_positive:
                step = {name: found}
                self.solved = {k: v.substitute(step) for k, v in self.solved.items()} | step
                return True
        return not unknowns(gap)

    def same(self, left: Cuts, right: Cuts) -> None:
        if left == right:
            return
        cut_alike = len(left) == len(right) > 1
        if cut_alike or not self._solve(_total(left), _total(right)):
            self.waiting.append((left, right))

    def _retry(self) -> bool:
        before = len(self.solved)
        for left, right in self.waiting:
            self._solve(_total(left), _total(right))
        return len(self.solved) > before

    def _align_cuts(self) -> bool:
        """Where totals leave a choice, blocks that meet are taken to be cut alike."""
        for left, right in self.waiting:
            if len(left) == len(right) > 1:
                for a, b in zip(left, right, strict=True):
                    before = len(self.solved)
                    self._solve(a, b)
                    if len(self.solved) > before:
                        return True
        return False

    def _unstack(self) -> bool:
        """vec(I) has n*n rows, and that equation is not linear in n."""
        for rows in map(self.value, self.stacked):
            for name in unknowns(rows):
                for left, right in self.waiting:
                    gap = self.value(_total(left) - _total(right))
                    root = Size.of(isqrt(abs(dict(gap.terms).get((), 0))) or 1)
                    for size in [*sorted(self.known), root] if unknowns(gap) == [name] else []:
                        if not gap.substitute({name: size}).terms:
                            return self._solve(Size.of(name), size)
        return False

    def is_scalar(self, layout: Layout) -> bool:
        return layout is _SCALAR or all(self.value(_total(cuts)) == ONE for cuts in layout)

    def match(self, layouts: Sequence[Layout]) -> Layout:
        for other in layouts[1:]:
            self.same(layouts[0][0], other[0])
            self.same(layouts[0][1], other[1])
        return max((x[0] for x in layouts), key=len), max((x[1] for x in layouts), key=len)

    def visit(self, node: Raw) -> Layout:
        op = node.op
        if op in ("I", "0"):
            rows = next(self.fresh)
            self.open[node] = (rows, rows if op == "I" else next(self.fresh))
            return (rows,), (self.open[node][1],)
        if not node.args:
            rows, columns = self.shape_of(node)
            self.known.update((rows, columns, rows + columns))
            return _SCALAR if rows == columns == ONE else ((rows,), (columns,))
        if op == "block":
            return self._block(node)
        plain = self.plain_zeros and op in ("mul", "kron")
        args = [_SCALAR if plain and _bare(a).op == "0" else self.visit(a) for a in node.args]
        first = args[0]
        if op in indexed.OPS or op == "entry":
            return self._indexed(node, args)
        if op == "relation" and set(node.data) - {"=", "!="}:
            self.same(*first)
            self.ordered.append(_total(first[0]))
        if op in ("add", "relation"):
            return self.match(args)
        if op == "mul":
            if self.is_scalar(first) or self.is_scalar(args[1]):
                return args[1] if self.is_scalar(first) else first
            self.same(first[1], args[1][0])
            return first[0], args[1][1]
        if op == "kron":
            rows = columns = ONE
            for arg in args:
                rows, columns = rows * _total(arg[0]), columns * _total(arg[1])
            return (rows,), (columns,)
        if op in OPERATORS:
            return self._call(OPERATORS[op], args)
        if op in ("div", "pow"):
            self.match([_SCALAR, args[-1]])
        if op == "pow":
            self.same(*first)
        if op in ("transpose", "adjoint"):
            return first[1], first[0]
        return first

    def _indexed(self, node: Raw, args: Sequence[Layout]) -> Layout:
        op, first, last, one = node.op, args[0], args[-1], (ONE,)
        if op == "hadamard":
            return self.match(args)
        if op in ("vec", "diag"):
            return self._reshaped(node, first)
        if op in ("cov", "jacobian", "hessian"):
            self.same(first[1], one)
            self.same(last[1], one)
        if op in ("cov", "jacobian"):
            return first[0], last[0]
        if op in ("grad", "hessian"):
            self.match([_SCALAR, first])
            return last if op == "grad" else (last[0], last[0])
        if op in ("sum", "prod"):
            self.match([_SCALAR, *args[:-1]])
            self.same(last[0], last[op == "prod"])
            return last
        self.match([_SCALAR, *args[1:]])
        if op == "matrix":
            return (node.data[0],), (node.data[1],)
        picked = {"entry": _SCALAR, "row": (one, first[1]), "column": (first[0], one)}
        return picked.get(op, first)

    def _reshaped(self, node: Raw, layout: Layout) -> Layout:
        rows, columns = map(_total, layout)
        is_zero = _bare(node.args[0]).op == "0"
        if node.op == "vec":
            self.same((columns,), (ONE if is_zero else columns,))
            self.stacked.append(rows)
            return (rows * columns,), (ONE,)
        if is_zero:
            width = next(self.fresh)
            self.same((rows,), (columns * width,))
            return (rows,), (width,)
        if self.value(columns) == ONE:
            return layout[0], layout[0]
        self.same(*layout)
        return layout[0], (ONE,)

    def _call(self, row: Operator, args: Sequence[Layout]) -> Layout:
        cuts: dict[str, Cuts] = {"1": (ONE,)}
        for labels, argument in zip(row.takes, args, strict=True):
            for label, own in zip(labels, argument, strict=True):
                self.same(cuts.setdefault(label, own), own)
        if row.gives in ([], ["1", "1"]):
            return _SCALAR
        if [row.gives] == row.takes:
            return args[0]
        return cuts[row.gives[0]], cuts[row.gives[1]]

    def _block(self, node: Raw) -> Layout:
        known = {cell: self.visit(cell) for cell in node.args if _bare(cell).op != "0"}
        numbers = self.plain_zeros and all(map(self.is_scalar, known.values()))
        if numbers:
            return (ONE,) * len(node.data), (ONE,) * node.data[0]
        cells = iter([known.get(cell) or self.visit(cell) for cell in node.args])
        rows = [[next(cells) for _ in range(width)] for width in node.data]
        for row in rows:
            for cell in row[1:]:
                self.same(row[0][0], cell[0])
        widths = [tuple(_total(cell[1]) for cell in row) for row in rows]
        for other in widths[1:]:
            if len(other) == len(widths[0]) and not self._clash(widths[0], other):
                for a, b in zip(widths[0], other, strict=True):
                    self.same((a,), (b,))
            else:
                self.same(widths[0], other)
        heights = tuple(_total(row[0][0]) for row in rows)
        self.in_blocks += [*heights, *(width for row in widths for width in row)]
        return heights, widths[0]

    def _clash(self, left: Cuts, right: Cuts) -> bool:
        gaps = (self.value(a) - self.value(b) for a, b in zip(left, right, strict=True))
        return any(gap.terms and not unknowns(gap) for gap in gaps)
