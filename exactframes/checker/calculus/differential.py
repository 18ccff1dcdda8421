"""Derivatives, by the structure of an expression. Each entry of the variable moves freely.

Each formula is right wherever it and the expression exist. What has none is rejected.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count

from exactframes.checker.calculus.places import Places
from exactframes.checker.guards import Rejected, need
from exactframes.checker.nodes import (
    Node,
    Nodes,
    is_plainly_real,
    is_plainly_whole,
    walk,
)
from exactframes.checker.sizes import ONE, SCALAR

DERIVATIVES = ("diff", "grad", "jacobian", "hessian")
_LONGEST = 64  # power of a matrix
# Each is linear in the argument at this place, and its other arguments must be constant.
_LINEAR = dict.fromkeys(("neg", "transpose", "conj", "tr", "diag", "vec", "E"), 0)
_LINEAR |= dict.fromkeys(("entry", "element", "row", "column"), 0) | {"matrix": 2, "sum": 3}


def derivative(nodes: Nodes, op: str, of: Node, by: Node) -> Node:
    """One of DERIVATIVES, written without them.

    It keeps each bound variable, if only times zero, since those decide how far a condition holds.
    """
    found = _formula(nodes, op, of, by)
    lost = (of.free | by.free) - found.free
    for x in (x for x in walk([of, by]) if x.op == "bound" and x.data in lost):
        scalar = nodes.node("tr", nodes.node("mul", nodes.node("transpose", x), x))
        zero = nodes.node(
            "mul", x if x.shape == SCALAR else scalar, nodes.node("zero", shape=found.shape)
        )
        found = nodes.node("add", found, zero)
    return found


def _formula(nodes: Nodes, op: str, of: Node, by: Node) -> Node:
    is_entry = op == "diff" and by.op in ("entry", "element")
    x = by.args[0] if is_entry else by
    is_free = x.op in ("symbol", "bound") and x.data[1] != "complex" and not x.varies
    need(is_free, "a derivative is by a real name")
    need(op != "diff" or by.shape == SCALAR, "diff is by a scalar")
    need(op not in ("grad", "hessian") or of.shape == SCALAR, f"{op} is of a scalar")
    need(op in ("diff", "grad") or x.shape[1] == of.shape[1] == ONE, f"{op} is of columns")
    if op == "hessian":
        return _formula(nodes, "jacobian", _formula(nodes, "grad", of, x), x)
    names = _unused(nodes, of, by)
    one = nodes.number(1)
    if op == "diff":
        places = [nodes.node("size", data=k) for k in by.data] if by.op == "entry" else by.args[1:]
        # The places go in last, so that no binder captures a variable of theirs.
        held = {nodes.fresh(): place for place in places} if is_entry else {}
        direction = _unit(nodes, x, *held) if is_entry else one
        return nodes.replaced(_Differential(nodes, x, direction, names).of(of), held)
    j, k = next(names), next(names)
    if op == "grad":
        entry = _Differential(nodes, x, _unit(nodes, x, j, k), names).of(of)
        return nodes.node("matrix", j, k, entry, data=x.shape)
    column = _Differential(nodes, x, _unit(nodes, x, k, one), names).of(of)
    entry = nodes.node("element", column, j, one)
    return nodes.node("matrix", j, k, entry, data=(of.shape[0], x.shape[0]))


def _unused(nodes: Nodes, *roots: Node) -> Iterator[Node]:
    taken = {x.data[0] for x in walk(list(roots)) if x.op in ("symbol", "bound")}
    names = (name for k in count(1) if (name := f"_d{k}") not in taken)
    return (nodes.node("bound", data=(name, "real")) for name in names)


def _unit(nodes: Nodes, x: Node, row: Node, column: Node) -> Node:
    """The matrix of x's shape with a 1 at that place."""
    left, right = (nodes.node("identity", shape=(size, size)) for size in x.shape)
    return nodes.node("mul", nodes.node("column", left, row), nodes.node("row", right, column))


class _Differential:
    """The change of an expression as x moves in one direction. None is zero."""

    def __init__(self, nodes: Nodes, x: Node, direction: Node, names: Iterator[Node]) -> None:
        self.nodes, self.node, self.names = nodes, nodes.node, names
        self.known: dict[Node, Node | None] = {x: direction}

    def of(self, node: Node) -> Node:
        return self.change(node) or self.node("zero", shape=node.shape)

    def change(self, node: Node) -> Node | None:
        if node not in self.known:
            self.nodes.guard.spend(1)
            if (square := self._without_root(node)) is not None:
                self.known[node] = self.change(square)
            elif node.op == "log" and node.args[0].op == "det" and self.change(node.args[0]):
                (a,) = node.args[0].args
                self.known[node] = self.node("tr", self.mul(self.node("inv", a), self.of(a)))
            else:
                moves = any(list(map(self.change, node.args)))
                self.known[node] = self._rule(node) if moves else None
        return self.known[node]

    def mul(self, first: Node, *rest: Node) -> Node:
        return self.mul(self.node("mul", first, rest[0]), *rest[1:]) if rest else first

    def adjoint(self, x: Node) -> Node:
        return self.node("conj", self.node("transpose", x))

    def power(self, x: Node, exponent: Node) -> Node:
        return self.node("pow", x, exponent)

    def _without_root(self, node: Node) -> Node | None:
        """An even power of a length, or of a root, is smooth even at zero."""
        if node.op != "pow" or (value := self._exponent(node)) is None or value % 2:
            return None
        base, half = node.args[0], self.nodes.number(value / 2)
        if base.op == "norm" and ONE in base.args[0].shape:
            return self.power(self._square(base.args[0], base.args[0]), half)
        return self.power(base.args[0], half) if base.op == "sqrt" else None

    def _exponent(self, power: Node) -> Fraction | None:
        """Its value, if that is a number. A formula may not lose a bound variable."""
        places, exponent = Places(self.nodes), power.args[1]
        value = places.constant(places.tidy(exponent))
        need(value is None or not exponent.free, "a variable cancels in an exponent")
        return value

    def _square(self, a: Node, b: Node) -> Node:
        return self.node("tr", self.mul(self.adjoint(a), b))

    def _rule(self, node: Node) -> Node:
        op, args, make = node.op, node.args, self.node
        moving = [k for k, arg in enumerate(args) if self.change(arg)]
        if op == "add":
            return self.nodes.joined("add", [self.of(args[k]) for k in moving])
        if op == "block":
            return make(op, *map(self.of, args), data=node.data)
        if op in ("mul", "kron", "hadamard", "cov") or moving == [_LINEAR.get(op)]:
            varied = ((*args[:k], self.of(args[k]), *args[k + 1 :]) for k in moving)
            return self.nodes.joined("add", [make(op, *x, data=node.data) for x in varied])
        if op == "div":
            top, bottom = args
            parts = self.of(top), self.mul(node, self.of(bottom))
            return make("div", self.nodes.minus(*parts) if 1 in moving else parts[0], bottom)
        if op == "value":
            return self.mul(self.of(args[1]), make(op, *args, data=node.data + 1))
        if op == "pow":
            return self._of_power(node)
        if op == "prod" and moving == [3]:
            return self._of_product(*args)
        return self._of_function(node, args[0], self.of(args[0]))

    def _of_function(self, node: Node, a: Node, da: Node) -> Node:
        op, make, two = node.op, self.node, self.nodes.number(2)
        if op == "inv":
            return make("neg", self.mul(node, da, node))
        if op == "det":  # Jacobi's formula
            return make("tr", self.mul(make("adj", a), da))
        if op == "adj":
            return self.of(self.mul(make("det", a), make("inv", a)))
        if op == "exp" or (op == "expm" and self._keeps_direction(a)):
            return self.mul(da, node)
        if op == "expm":  # the corner of a larger exponential
            unit, zero = (make(name, shape=a.shape) for name in ("identity", "zero"))
            larger = make("expm", make("block", a, da, zero, a, data=(2, 2)))
            row, column = (
                make("block", unit, zero, data=(2,)),
                make("block", zero, unit, data=(1, 1)),
            )
            return self.mul(row, larger, column)
        if op in ("sin", "cos"):
            found = self.mul(da, make("cos" if op == "sin" else "sin", a))
            return found if op == "sin" else make("neg", found)
        if op == "log":
            return make("div", da, a)
        if op == "sqrt" and self._stays_real(a):
            return make("div", make("div", da, node), two)
        if op == "norm" and ONE in a.shape:
            return make("div", make("div", self.of(self._square(a, a)), node), two)
        raise Rejected(f"there is no formula for this derivative of {op}")

    def _stays_real(self, a: Node) -> bool:
        """A principal root jumps where a complex number crosses the negative axis."""
        is_gram = a.op == "tr" and a.args[0].op == "mul"
        return is_plainly_real(a) or (is_gram and a is self._square(*[a.args[0].args[1]] * 2))

    def _keeps_direction(self, a: Node) -> bool:
        """Whether it is a scalar times a constant matrix, and so commutes with its change."""
        if a.shape == SCALAR or not self.change(a):
            return True
        is_product = a.op in ("mul", "div", "neg", "transpose", "conj")
        return is_product and all(map(self._keeps_direction, a.args))

    def _of_power(self, node: Node) -> Node:
        (a, exponent), make, number = node.args, self.node, self.nodes.number
        if (value := self._exponent(node)) is not None:
            exponent = number(value)
        if value is not None and value < 0 and value % 1 == 0:
            return self.of(make("inv", self.power(a, number(-value))))
        if value in (0, 1):
            return self.of(a) if value else make("zero", shape=node.shape)
        if node.shape == SCALAR:
            need(is_plainly_whole(exponent) or self._stays_real(a), "a complex root may jump")
            less = number(value - 1) if value else self.nodes.minus(exponent, number(1))
            parts = [self.mul(exponent, self.power(a, less), self.of(a))] if self.change(a) else []
            if self.change(exponent):
                parts.append(self.mul(node, make("log", a), self.of(exponent)))
            return self.nodes.joined("add", parts or [make("zero")])
        if value is not None and value % 1 == 0 and 0 < value <= _LONGEST:
            return self.of(self.mul(*[a] * int(value)))
        need(exponent.op == "size", "there is no formula for the derivative of this power")
        j = next(self.names)
        ahead, behind = self.nodes.minus(j, number(1)), self.nodes.minus(exponent, j)
        term = self.mul(self.power(a, ahead), self.of(a), self.power(a, behind))
        return make("sum", j, number(1), exponent, term)

    def _of_product(self, k: Node, first: Node, last: Node, term: Node) -> Node:
        """Leibniz's rule."""
        j, one, make = next(self.names), self.nodes.number(1), self.node
        before = make("prod", k, first, self.nodes.minus(j, one), term)
        after = make("prod", k, make("add", j, one), last, term)
        moved = self.nodes.replaced(self.of(term), {k: j})
        return make("sum", j, first, last, self.mul(before, moved, after))
