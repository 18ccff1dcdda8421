"""Index notation: an entry of an expression as a sum of products of entries and other scalars.

Each summed variable has a factor range(variable, count), for the values 1 to count; that of a mean
has range(variable), and outcome(z, variable) is a random symbol there. delta(u, v) is that entry of
an identity matrix. Nothing cancels here, so nothing needs to exist.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import prod

from exactframes.checker.calculus.places import Places
from exactframes.checker.calculus.triangles import Term, reshaped
from exactframes.checker.guards import need
from exactframes.checker.nodes import Node, Nodes, cut, free_in, is_plainly_real, walk
from exactframes.checker.sizes import ONE, SCALAR, Size

Form = dict[tuple[Node, ...], Fraction]

_MOST_WRITTEN = 16  # terms of a sum, or factors of a power, that are written out
_UNIT: list[Term] = [(Fraction(1), ())]


class Indices(Places):
    """`row` and `column` are the variables at which a whole expression is taken."""

    def __init__(self, nodes: Nodes) -> None:
        super().__init__(nodes)
        self.one, self.row, self.column = nodes.number(1), nodes.fresh(), nodes.fresh()
        self._names: dict[tuple[Node, tuple[tuple[Node, int], ...]], Node] = {}

    def form(self, node: Node) -> Form:
        """Equal forms have equal values."""
        need(not node.free, "a variable is outside its binder")
        axes = zip((self.row, self.column), node.shape, strict=True)
        places = [self.one if size == ONE else x for x, size in axes]
        counts = {x: self.extent(size) for x, size in zip(places, node.shape, strict=True)}
        total: Form = {}
        for term in self.entry(self.tidy(node), *places):
            for value, factors in self._contracted(term, counts):
                key = self.labelled(factors)
                total[key] = total.get(key, Fraction(0)) + value
        return {key: value for key, value in total.items() if value}

    def extent(self, size: Size) -> Node:
        return self.index(self.node("size", data=size))

    def times(self, *parts: list[Term]) -> list[Term]:
        self.nodes.guard.spend(prod(map(len, parts)))
        found = _UNIT
        for part in parts:
            found = [(a * b, f + g) for a, f in found for b, g in part]
        return found

    def factor(self, node: Node) -> list[Term]:
        return [(Fraction(1), (self.tidy(node),))]

    def delta(self, size: Size, u: Node, v: Node) -> list[Term]:
        return self.factor(self.node("delta", u, v, data=size))

    def axis(self, size: Size) -> tuple[Node, list[Term]]:
        """A variable that is summed along it."""
        if size == ONE:
            return self.one, _UNIT
        x = self.nodes.fresh()
        return x, self.factor(self.node("range", x, self.extent(size)))

    def scalar(self, x: Node) -> list[Term]:
        return self.entry(x, self.one, self.one)

    def entry(self, x: Node, p: Node, q: Node) -> list[Term]:
        """p and q are in range."""
        op, args, entry, times = x.op, x.args, self.entry, self.times
        self.nodes.guard.spend(1)
        if (same := self._rewritten(x)) is not None:
            return entry(self.tidy(same), p, q)
        if op in ("number", "zero", "ones"):
            return [(x.data if op == "number" else Fraction(op == "ones"), ())]
        if op == "identity":
            return self.delta(x.shape[0], p, q)
        if op == "add":
            return [term for arg in args for term in entry(arg, p, q)]
        if op == "neg":
            return times([(Fraction(-1), ())], entry(args[0], p, q))
        if op == "transpose":
            return entry(args[0], q, p)
        if op == "conj":
            return [(c, tuple(map(self._conjugate, f))) for c, f in entry(args[0], p, q)]
        if op == "hadamard" or (op == "mul" and SCALAR in (args[0].shape, args[1].shape)):
            return times(*(self.scalar(y) if y.shape == SCALAR else entry(y, p, q) for y in args))
        if op in ("mul", "tr"):
            k, summed = self.axis(args[0].shape[1])
            if op == "tr":
                return times(summed, entry(args[0], k, k))
            return times(summed, entry(args[0], p, k), entry(args[1], k, q))
        if op in ("element", "row", "column"):
            return self._at(x, p, q)
        if op == "diag" and args[0].shape[1] == ONE:
            return times(self.delta(x.shape[0], p, q), entry(args[0], p, self.one))
        if op == "diag":
            return entry(args[0], p, p)
        if op == "matrix":
            return self.scalar(self._moved(args[2], {args[0]: p, args[1]: q}))
        if op in ("sum", "E"):
            return self._total(x, p, q)
        return self.factor(x if x.shape == SCALAR else self.node("element", x, p, q))

    def _total(self, x: Node, p: Node, q: Node) -> list[Term]:
        k = self.nodes.fresh()
        if x.op == "sum":
            over, values = self.node("range", k, self._count(x)), {x.args[0]: self._kth(x, k)}
        else:
            random = (y for y in walk([x.args[0]]) if y.varies and not y.args)
            over, values = self.node("range", k), {z: self.node("outcome", z, k) for z in random}
        return self.times(self.factor(over), self.entry(self._moved(x.args[-1], values), p, q))

    def _moved(self, x: Node, values: dict[Node, Node]) -> Node:
        return self.tidy(self.nodes.replaced(x, values))

    def _count(self, x: Node) -> Node:
        return self.node("add", self.nodes.minus(x.args[2], x.args[1]), self.one)

    def _kth(self, x: Node, k: Node) -> Node:
        return self.index(self.node("add", k, self.nodes.minus(x.args[1], self.one)))

    def _at(self, x: Node, p: Node, q: Node) -> list[Term]:
        a, given = x.args[0], list(x.args[1:])
        places, parts = [p, q], []
        for side in {"element": (0, 1), "row": (0,), "column": (1,)}[x.op]:
            places[side], summed = self.axis(a.shape[side])
            parts += [summed, self.delta(a.shape[side], places[side], given.pop(0))]
        return self.times(*parts, self.entry(a, *places))

    def _conjugate(self, x: Node) -> Node:
        if x.op in ("range", "delta") or is_plainly_real(x):
            return x
        if x.op == "element":
            return self.node("element", self._conjugate(x.args[0]), *x.args[1:])
        return x.args[0] if x.op == "conj" else self.node("conj", x)

    def _rewritten(self, x: Node) -> Node | None:
        """The same in other words, if that has more of a structure."""
        op, args, node = x.op, x.args, self.node
        if op == "size" and len(x.data) == 1 and x.data[0][0][1:]:
            (first, *rest), count = x.data[0]
            parts = (((first,), count),), ((tuple(rest), 1),)
            return node("mul", *(node("size", data=part) for part in parts))
        if op == "div":
            return node("mul", args[0], node("inv", args[1]))
        if op == "inv" and args[0].op == "number" and args[0].data:
            return self.nodes.number(1 / args[0].data)
        if op == "vec" and (ONE in args[0].shape or args[0].op == "zero"):
            is_row = args[0].shape[1] != ONE and args[0].op != "zero"
            plain = node("zero", shape=x.shape) if args[0].op == "zero" else args[0]
            return node("transpose", plain) if is_row else plain
        if op == "cov":
            y, z = args[0], node("conj", node("transpose", args[1]))
            means = node("mul", node("E", y), node("E", z))
            return self.nodes.minus(node("E", node("mul", y, z)), means)
        if op == "block" and not _is_picker(x):
            return self._in_blocks(x)
        if op == "pow" and (count := self.constant(args[1])) is not None:
            base = args[0]
            if count % 2 == 0 and count > 0 and base.op == "norm" and ONE in base.args[0].shape:
                square = node("mul", node("conj", node("transpose", *base.args)), *base.args)
                return node("pow", node("tr", square), self.nodes.number(count / 2))
            if count % 2 == 0 and count > 0 and base.op == "sqrt":
                return node("pow", base.args[0], self.nodes.number(count / 2))
            if count % 1 == 0 and 0 <= count <= _MOST_WRITTEN:
                return self._product([base] * int(count), x)
        count = self.constant(self._count(x)) if op in ("sum", "prod") else None
        if count is not None and count <= (_MOST_WRITTEN if op == "prod" or not _indexes(x) else 1):
            values = (self._kth(x, self.nodes.number(k + 1)) for k in range(int(count)))
            terms = [self.nodes.replaced(args[3], {args[0]: value}) for value in values]
            if op == "sum":
                return node("add", node("zero", shape=x.shape), *terms)
            return self._product(terms, x)
        return None

    def _product(self, factors: list[Node], like: Node) -> Node:
        if not factors:
            return self.node("identity", shape=like.shape)
        return self.node("mul", self._product(factors[:-1], like), factors[-1])

    def _in_blocks(self, x: Node) -> Node:
        """Σ Jᵣ·Xᵣc·Jcᵀ, where Jₖ is a block column of an identity."""
        rows, parts = cut(list(x.args), x.data), []
        heights = [row[0].shape[0] for row in rows]
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                right = self.node("transpose", self._picker([y.shape[1] for y in row], c))
                parts.append(
                    self.node("mul", self.node("mul", self._picker(heights, r), cell), right)
                )
        return self.node("add", *parts)

    def _picker(self, sizes: list[Size], k: int) -> Node:
        if set(sizes) == {ONE}:
            order = (((), len(sizes)),)
            unit = self.node("identity", shape=(order, order))
            return self.node("column", unit, self.nodes.number(k + 1))
        ops = ("identity" if j == k else "zero" for j in range(len(sizes)))
        cells = [self.node(op, shape=(size, sizes[k])) for op, size in zip(ops, sizes, strict=True)]
        return self.node("block", *cells, data=(1,) * len(sizes)) if cells[1:] else cells[0]

    def _contracted(self, term: Term, counts: dict[Node, Node]) -> Iterator[Term]:
        """With no delta that a sum can absorb, and no sum that is a plain count."""
        value, factors = term
        self.nodes.guard.spend(len(factors))
        ranges = {x.args[0]: x for x in factors if x.op == "range"}
        known = counts | {k: x.args[-1] for k, x in ranges.items()}
        for place, x in enumerate(factors if value else ()):
            rest, simpler = factors[:place] + factors[place + 1 :], None
            if x.op == "delta":
                simpler = self._without_delta(x, rest, ranges, known)
            elif x.op == "range" and not free_in(x.args[0], *rest):
                least = self.least(x.args[1]) if x.args[1:] else 0
                if least is not None and least >= 0:
                    simpler = self.times([(Fraction(1), rest)], *map(self.scalar, x.args[1:]))
            elif x.op in ("number", "add", "mul") or self._rewritten(_inside(x)) is not None:
                simpler = self.times([(Fraction(1), rest)], self.scalar(x))
            elif picked := self._picked(x, known):
                simpler = [(Fraction(1), (*rest, self._moved(x, picked)))]
            if simpler is not None:
                for c, found in simpler:
                    yield from self._contracted((value * c, found), counts)
                return
        parts = reshaped(self, factors, self.labelled) if value else None
        for c, found in parts or ():
            yield from self._contracted((value * c, found), counts)
        if parts is None:
            yield term

    def _picked(self, x: Node, counts: dict[Node, Node]) -> dict[Node, Node]:
        """Within a factor, an entry of a matrix that is given by its entries, if it is in range."""
        for y in walk([x]):
            if y.op == "element" and y.args[0].op == "matrix" and y.free <= x.free and not y.varies:
                j, k, entry = y.args[0].args
                if all(u is self.one or counts.get(u) is self.extent(n) for u, n in slots(y)):
                    return {y: self.nodes.replaced(entry, {j: y.args[1], k: y.args[2]})}
        return {}

    def _without_delta(
        self, x: Node, rest: tuple[Node, ...], ranges: dict[Node, Node], counts: dict[Node, Node]
    ) -> list[Term] | None:
        extent, (u, v) = self.extent(x.data), x.args
        if self.constant(self.nodes.minus(u, v)):
            return []
        if x in rest:
            return [(Fraction(1), rest)]
        if u is v:
            room = self.least(self.nodes.minus(extent, u))
            is_inside = (self.least(u) or 0) > 0 and room is not None and room >= 0
            is_said = any((u, x.data) in slots(y) for y in rest)
            return (
                [(Fraction(1), rest)] if counts.get(u) is extent or is_inside or is_said else None
            )
        ways = [(k, y) for k, y in ((u, v), (v, u)) if counts.get(k) is extent and k.op == "bound"]
        for k, y in sorted(ways, key=lambda way: (way[0] not in ranges, way[0] is self.row)):
            if k in ranges and not free_in(
                k, y, *(z.args[-1] for z in ranges.values() if z.args[1:])
            ):
                left = (self._moved(z, {k: y}) for z in rest if z is not ranges[k])
                return [(Fraction(1), (self.node("delta", y, y, data=x.data), *left))]
            if k not in ranges and not free_in(k, y):
                kept = ("range", "delta")
                moved = tuple(z if z.op in kept else self._moved(z, {k: y}) for z in rest)
                is_first = not any(z.op == "delta" and k in z.args for z in rest)
                return [(Fraction(1), (x, *moved))] if moved != rest and is_first else None
        return None

    def _named(self, x: Node, labels: tuple[tuple[Node, int], ...]) -> Node:
        if (x, labels) not in self._names:
            values = {k: self.node("bound", data=(f"#c{label}", "real")) for k, label in labels}
            self._names[x, labels] = self._moved(x, values)
        return self._names[x, labels]

    def labelled(self, factors: tuple[Node, ...]) -> tuple[Node, ...]:
        """With its summed variables named by their roles, and its factors in order."""
        colours = {x.args[0]: 0 for x in factors if x.op == "range"}

        def named(among: list[Node], marked: Node | None = None) -> list[Node]:
            labels = [(k, -1 if k is marked else colour) for k, colour in colours.items()]
            found = (self._named(x, tuple(y for y in labels if y[0].data in x.free)) for x in among)
            return sorted(found, key=lambda x: x.serial)

        while len(classes := set(colours.values())) < len(colours):
            roles = {
                k: (colour, [x.serial for x in named([x for x in factors if free_in(k, x)], k)])
                for k, colour in colours.items()
            }
            order = sorted(roles.values())
            colours = {k: order.index(role) for k, role in roles.items()}
            if len(set(colours.values())) == len(classes):  # those that are alike are set apart
                tied = min(c for c in colours.values() if list(colours.values()).count(c) > 1)
                alike = [k for k, colour in colours.items() if colour == tied]
                colours |= dict.fromkeys(alike[1:], tied + 1)
        return tuple(named(list(factors)))


def _inside(x: Node) -> Node:
    return x.args[0] if x.op == "element" else x


def _is_picker(block: Node) -> bool:
    is_plain = (y.op in ("zero", "identity", "number") for y in block.args)
    return all(is_plain) and any(y.shape != SCALAR for y in block.args)


def slots(x: Node) -> list[tuple[Node, Size]]:
    """The indices that must be in range for a factor not to be zero, each with its size."""
    if x.op == "delta":
        return [(u, x.data) for u in x.args]
    return list(zip(x.args[1:], x.args[0].shape, strict=True)) if x.op == "element" else []


def _indexes(total: Node) -> bool:
    """Whether a sum's variable picks entries, and so may run along an axis."""
    picks = (x for x in walk([total.args[3]]) if x.op in ("element", "row", "column"))
    return any(free_in(total.args[0], *x.args[1:]) for x in picks)
