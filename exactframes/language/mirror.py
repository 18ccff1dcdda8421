"""The same expression as a tree of the language and as nodes of the checker."""

from functools import reduce
from operator import add, mul
from typing import Any

from exactframes.checker.calculus.differential import derivative
from exactframes.checker.guards import Guard
from exactframes.checker.nodes import Node
from exactframes.checker.syntax import Parser
from exactframes.exact.budget import tick
from exactframes.language import indexed, tree
from exactframes.language.sizes import Size
from exactframes.language.tree import Expr


class Mirror:
    """In a tree, conj(A^T) is A', a constant exponent is one number, and an outcome is implied."""

    def __init__(self) -> None:
        self.parser = Parser(Guard(tick))
        self._nodes: dict[Expr, Node] = {}
        self._trees: dict[Node | Expr, Expr] = {}

    def node(self, x: Expr) -> Node:
        if x not in self._nodes:
            self._nodes[x] = self._node(x)
        return self._nodes[x]

    def _node(self, x: Expr) -> Node:
        op, make, data = x.op, self.parser.node, x.data
        args, shape = list(map(self.node, x.args)), (x.shape[0].terms, x.shape[1].terms)
        if op == "adjoint":
            return make("conj", make("transpose", *args))
        if op in tree.DERIVATIVES:
            return derivative(self.parser, op, *args)
        if op in tree.FUNCTIONS:
            return self.parser.applied(op, args)
        if op == "family":
            data = (*data[:2], *(self.node(as_written(end)) for end in data[2:4]), *data[4:])
        elif op in ("size", "entry", "matrix"):
            places = tuple(Size.of(k).terms for k in data) if op == "entry" else shape
            data = data.terms if op == "size" else places
        return make(op, *args, data=data, shape=shape)

    def tree(self, x: Node | Expr) -> Expr:
        if x not in self._trees:
            self._trees[x] = self._built(x) if x.args else self._leaf(x)
        return self._trees[x]

    def _built(self, x: Node | Expr) -> Expr:
        args, data = [self.tree(arg) for arg in x.args], x.data
        if x.op == "conj" and args[0].op == "transpose":
            return tree.adjoint(args[0].args[0])
        if x.op == "outcome":
            return args[0]
        if x.op in ("entry", "matrix") and isinstance(x, Node):
            data = tuple(Size(k).fixed if x.op == "entry" else Size(k) for k in data)
        return tree.apply(x.op, args, data)

    def _leaf(self, x: Node | Expr) -> Expr:
        if isinstance(x, Expr):
            return x
        op, data = x.op, x.data
        shape: Any = tuple(map(Size, x.shape))
        if op == "family":
            first, last = map(self.size, data[2:4])
            return indexed.family(data[0], data[1], shape, first, last, bool(data[4:]))
        if op in ("symbol", "bound", "function"):
            makers = {"symbol": tree.symbol, "bound": tree.bound, "function": indexed.function}
            make = indexed.random if data[2:] else makers[op]
            return make(data[0].replace("#", "_"), data[1], shape)
        if op in ("identity", "zero", "ones"):
            filled = tree.zero if op == "zero" else indexed.ones
            return tree.identity(shape[0]) if op == "identity" else filled(shape)
        if op in ("number", "size"):
            return tree.number(data) if op == "number" else tree.size(Size(data))
        return tree.PI if op == "pi" else tree.IMAGINARY_UNIT

    def size(self, end: Node) -> Size:
        """Of what is made of sizes and whole numbers by +, − and ×."""
        if end.op in ("add", "mul"):
            return reduce(add if end.op == "add" else mul, map(self.size, end.args))
        if end.op == "neg":
            return Size(()) - self.size(end.args[0])
        if end.op == "size":
            return Size(end.data)
        return Size.of(int(end.data)) if end.op == "number" and end.data else Size(())


def as_written(size: Size) -> Expr:
    """A size, which may be less a number, as one would type it: N - 1 is a difference."""
    terms = []
    for names, count in size.terms:
        factors = [tree.size(Size.of(name)) for name in names]
        terms.append(tree.mul(*[tree.number(count)] * (count != 1 or not names), *factors))
    return tree.add(*terms or [tree.number(0)])
