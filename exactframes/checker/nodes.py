"""Shape-checked expressions and statements.

Every function has some value everywhere: where an inverse, say, does not exist, one that nothing
can find out. So a statement is true or false at each value of its symbols.
"""

from dataclasses import dataclass
from typing import Any, TypeVar

from exactframes.checker.guards import Guard, need
from exactframes.checker.sizes import SCALAR, Shape, fixed, least, plus, times

T = TypeVar("T")

TRUTH: Shape = ((), ())  # the shape of a statement
# Each says something of one gap. `>=` and `>` say that a scalar is real and has that sign; `psd`
# and `pd`, that a matrix is Hermitian and definite; `upper`, that it is zero below its diagonal.
ATOMS = ("=", "!=", ">=", ">", "psd", "pd", "upper", "integer")
REAL_VALUED = ("rank", "rho", "eigmin", "eigmax", "log")
_CONNECTIVES = ("not", "and", "or", "forall", "exists")
_DUALS = {"=": "!=", "!=": "=", "and": "or", "or": "and", "forall": "exists", "exists": "forall"}


@dataclass(frozen=True, eq=False)
class Node:
    """A quantifier's arguments are its variable, whose op is `bound`, and its statement.

    `free` holds the data of each such variable in the node whose quantifier is not.
    """

    op: str
    args: tuple["Node", ...]
    data: Any
    shape: Shape
    free: frozenset[Any] = frozenset()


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
    if op in ("pow", "inv", "tr", "det", "adj", "sqrtm", "eigmin", "eigmax", "rho", "psd", "pd"):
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
            is_binding = op in ("forall", "exists")
            self.nodes[key] = Node(*key, free - args[0].free if is_binding else free)
        return self.nodes[key]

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
        done = {variable: value}

        def visit(node: Node) -> Node:
            if variable.data in node.free and node not in done:
                self.guard.spend(1)
                done[node] = self.node(node.op, *map(visit, node.args), data=node.data)
            return done[node] if variable.data in node.free else node

        return visit(body)
