"""Shape-checked expressions and statements.

Every function has some value everywhere: where an inverse, say, does not exist, one that nothing
can find out. So a statement is true or false at each value of its symbols.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Any, TypeVar

from exactframes.checker.guards import Guard, need
from exactframes.checker.sizes import ONE, SCALAR, Shape, fixed, least, plus, times

T = TypeVar("T")

TRUTH: Shape = ((), ())  # the shape of a statement
# Each says something of one gap. `>=` and `>` say that a scalar is real and has that sign; `psd`
# and `pd`, that a matrix is Hermitian and definite; `upper`, that it is zero below its diagonal.
ATOMS = ("=", "!=", ">=", ">", "psd", "pd", "upper", "integer")
REAL_VALUED = ("rank", "rho", "eigmin", "eigmax", "log")
# How many of each one's first arguments are the variables that it binds.
BINDERS = {"forall": 1, "exists": 1, "sum": 1, "prod": 1, "matrix": 2}
# `sum` and `prod` have a variable, its ends and a term; it takes first, first + 1, ... up to last.
# A place outside its matrix holds zero. `value` is a derivative, of order `data`, of a function.
INDEXED = ("member", "value", "element", "row", "column", "hadamard", "diag", "vec", "ones")
WHOLES = ("sum", "prod", "matrix", "E", "cov")  # their values are not made of their arguments'
_CONNECTIVES = ("not", "and", "or", "forall", "exists")
_OF_SQUARES = (
    "pow", "inv", "tr", "det", "adj", "sqrtm", "expm", "eigmin", "eigmax", "rho", "psd", "pd",
)  # fmt: skip
_DUALS = {"=": "!=", "!=": "=", "and": "or", "or": "and", "forall": "exists", "exists": "forall"}


@dataclass(frozen=True, eq=False)
class Node:
    """A binder's first arguments are its variables, whose op is `bound`.

    `free` holds the data of each such variable in the node whose binder is not. A node `varies` if
    it has a random symbol or family outside every mean.
    """

    op: str
    args: tuple["Node", ...]
    data: Any
    shape: Shape
    free: frozenset[Any]
    varies: bool
    serial: int


def _indexed_shape(op: str, shapes: list[Shape], data: Any) -> Shape:
    (rows, columns), last = shapes[0], shapes[-1]
    if op in ("hadamard", "cov"):
        fits = last == shapes[0] if op == "hadamard" else columns == last[1] == ONE
        need(fits, f"the arguments of {op} do not fit")
        return last if op == "hadamard" else (rows, last[0])
    scalars = shapes[:-1] if op in ("sum", "prod") else shapes[1:]
    need(all(shape == SCALAR for shape in scalars), "an index is a scalar")
    need(op != "prod" or last[0] == last[1], "prod needs square factors")
    need(op != "diag" or columns in (ONE, rows), "diag needs a column or a square matrix")
    found: dict[str, Shape] = {
        "row": (ONE, columns),
        "column": (rows, ONE),
        "diag": (rows, rows if columns == ONE else ONE),
        "vec": (times(rows, columns), ONE),
        "matrix": data,
        **dict.fromkeys(("sum", "prod"), last),
        **dict.fromkeys(("element", "range", "delta"), SCALAR),
    }
    return found.get(op, shapes[0])


def _shape(op: str, shapes: list[Shape], data: Any) -> Shape:
    first, last = shapes[0], shapes[-1]
    if op in _CONNECTIVES:
        parts = shapes[1:] if op in ("forall", "exists") else shapes
        need(all(shape == TRUTH for shape in parts), "a statement is needed here")
        return TRUTH
    need(TRUTH not in shapes, "a statement cannot be part of an expression")
    if op == "add":
        need(all(shape == first for shape in shapes), "the terms of a sum differ in shape")
    if op in ("div", "pow", "sqrt", "cos", "sin", "exp", "log", "integer"):
        need(last == SCALAR, f"{op} needs a scalar")
    if op in (*INDEXED, *WHOLES, "range", "delta", "outcome"):
        return _indexed_shape(op, shapes, data)
    if op in _OF_SQUARES:
        need(first[0] == first[1], f"{op} needs a square matrix")
    if op in ATOMS:
        return TRUTH
    if op == "entry":
        inside = (fixed(place) <= least(extent) for place, extent in zip(data, first, strict=True))
        need(all(inside), "there may be no such entry")
    if op == "mul" and SCALAR in shapes:
        return last if first == SCALAR else first
    if op == "mul":
        need(first[1] == last[0], "the factors of a product do not fit")
        return first[0], last[1]
    if op == "kron":
        return times(first[0], last[0]), times(first[1], last[1])
    if op == "block":
        rows = cut(shapes, data)
        widths = {plus(*(shape[1] for shape in row)) for row in rows}
        level = all(shape[0] == row[0][0] for row in rows for shape in row)
        need(level and len(widths) == 1, "the blocks do not fit")
        return plus(*(row[0][0] for row in rows)), widths.pop()
    if op in ("transpose", "pinv"):
        return first[1], first[0]
    return SCALAR if op in ("tr", "det", "norm", "entry", *REAL_VALUED) else first


def cut(cells: list[T], widths: tuple[int, ...]) -> list[list[T]]:
    rest = iter(cells)
    return [[next(rest) for _ in range(width)] for width in widths]


def free_in(variable: Node, *nodes: Node) -> bool:
    return any(variable.data in node.free for node in nodes)


def is_plainly_real(node: Node) -> bool:
    """By its form alone. Where a function of real matrices does not exist, it is taken as real."""
    op, args = node.op, node.args
    if op in ("symbol", "bound", "family", "function"):
        return bool(node.data[1] != "complex")
    if op in ("norm", *REAL_VALUED):
        return True
    if op == "sqrt" or (op == "pow" and node.shape == SCALAR and not is_plainly_whole(args[1])):
        return is_plainly_positive(args[0]) and is_plainly_real(args[-1] if args[1:] else args[0])
    return op != "i" and all(map(is_plainly_real, args))


def is_plainly_whole(node: Node) -> bool:
    if node.op in ("add", "neg", "mul"):
        return all(map(is_plainly_whole, node.args))
    return node.op in ("size", "zero") or (node.op == "number" and node.data % 1 == 0)


def is_plainly_positive(node: Node) -> bool:
    if node.op in ("add", "mul"):
        return all(map(is_plainly_positive, node.args))
    is_signed = node.op == "symbol" and node.data[1] == "positive"
    return is_signed or node.op in ("size", "pi") or (node.op == "number" and node.data > 0)


def walk(roots: list[Node]) -> list[Node]:
    found = list(seen := dict.fromkeys(roots))
    for node in found:
        found += [arg for arg in dict.fromkeys(node.args) if arg not in seen]
        seen.update(dict.fromkeys(node.args))
    return found


class Nodes:
    """Equal nodes are one object. `not` stands only on an atom."""

    def __init__(self, guard: Guard) -> None:
        self.guard = guard
        self.nodes: dict[tuple[Any, ...], Node] = {}

    def node(self, op: str, *args: Node, data: Any = None, shape: Shape = SCALAR) -> Node:
        if args:
            shape = _shape(op, [arg.shape for arg in args], data)
        if (key := (op, args, data, shape)) not in self.nodes:
            free = frozenset([data] if op == "bound" else ()).union(*(arg.free for arg in args))
            variables = args[: BINDERS.get(op, 0)]
            # A variable's own name cannot be free in the ends of its range.
            need(op not in ("sum", "prod") or not free_in(args[0], *args[1:3]), "a range is wrong")
            indices = (
                args[1:3] if op in ("member", "element", "row", "column", "sum", "prod") else ()
            )
            need(not any(x.varies for x in indices), "an index cannot be random")
            is_ranged = op in ("sum", "prod")
            need(
                not is_ranged or all(map(is_plainly_real, indices)), "the ends of a range are real"
            )
            varies = op not in ("E", "cov") and any(arg.varies for arg in args)
            varies |= op in ("symbol", "family") and "random" in data[2:]
            free = free.difference(x.data for x in variables)
            self.nodes[key] = Node(*key, free, varies, len(self.nodes))
        return self.nodes[key]

    def number(self, value: int | Fraction) -> Node:
        return self.node("number", data=Fraction(value))

    def fresh(self) -> Node:
        """A variable that no text can name."""
        return self.node("bound", data=(f"#{len(self.nodes)}", "real"))

    def within(self, x: Node, first: Node, last: Node) -> list[Node]:
        """That x is one of first, first + 1, ... up to last."""
        steps = self.node("integer", x if is_plainly_whole(first) else self.minus(x, first))
        return [steps, *(self.node(">=", self.minus(*pair)) for pair in ((x, first), (last, x)))]

    def each(self, x: Node, first: Node, last: Node, fact: Node) -> Node:
        outside = map(self.negated, self.within(x, first, last))
        return self.node("forall", x, self.node("or", *outside, fact))

    def minus(self, left: Node, right: Node) -> Node:
        return self.node("add", left, self.node("neg", right))

    def joined(self, op: str, parts: list[Node]) -> Node:
        return self.node(op, *parts) if parts[1:] else parts[0]

    def is_real(self, x: Node) -> Node:
        return self.node("=", self.minus(self.node("conj", x), x))

    def negated(self, node: Node) -> Node:
        self.guard.spend(1)
        need(node.shape == TRUTH, "a statement is needed here")
        if node.op not in _DUALS:
            return node.args[0] if node.op == "not" else self.node("not", node)
        args = (self.negated(arg) if arg.shape == TRUTH else arg for arg in node.args)
        return self.node(_DUALS[node.op], *args)

    def opened(self, quantified: Node, value: Node) -> Node:
        """Its statement, of this value. The value has no free variable, so none is captured."""
        variable, body = quantified.args
        need(value.shape == variable.shape and not value.free, "the value has the wrong shape")
        return self.replaced(body, {variable: value})

    def _renamed(self, binder: Node, x: Node, *others: Node) -> Node:
        taken = {y.data[0] for y in walk([binder, *others]) if y.op in ("bound", "symbol")}
        name = next(name for k in count(1) if (name := x.data[0] + "_" * k) not in taken)
        new = {x: self.node("bound", data=(name, x.data[1]), shape=x.shape)}
        return self.node(binder.op, *(self.replaced(y, new) for y in binder.args), data=binder.data)

    def replaced(self, root: Node, values: dict[Node, Node]) -> Node:
        """With values for free variables or for symbols. A random one under a mean is left."""
        done = dict(values)
        open_ones = {x.data for x in values if x.op == "bound"}
        has_symbols = len(open_ones) < len(values)

        def visit(node: Node) -> Node:
            if node not in done and node.args and (has_symbols or open_ones & node.free):
                self.guard.spend(1)
                own = node.args[: BINDERS.get(node.op, 0)]
                if caught := [x for x in own if free_in(x, *values.values())]:
                    done[node] = visit(self._renamed(node, caught[0], *values.values()))
                    return done[node]
                is_mean = node.op in ("E", "cov")
                hidden = [x for x in values if x in own or (is_mean and x.varies)]
                inner = {x: y for x, y in values.items() if x not in hidden}
                is_caught = any(
                    y.varies and (x.op != "bound" or free_in(x, node)) for x, y in inner.items()
                )
                need(not (is_mean and is_caught), "a random value is captured by a mean")
                args = (self.replaced(x, inner) if hidden else visit(x) for x in node.args)
                done[node] = self.node(node.op, *args, data=node.data)
            return done.get(node, node)

        return visit(root)
