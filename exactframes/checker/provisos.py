"""What must hold for each thing that a statement writes to exist."""

from abc import ABC, abstractmethod

from exactframes.checker.guards import Guard
from exactframes.checker.nodes import Node, Nodes, free_in, is_plainly_real, is_plainly_whole
from exactframes.checker.rules import PROVISOS
from exactframes.checker.sizes import SCALAR


def sign_of(node: Node) -> int | None:
    """Of a number, a negative or a quotient of numbers."""
    if node.op == "number":
        return int(node.data > 0) - int(node.data < 0)
    signs = [sign_of(arg) for arg in node.args] if node.op in ("neg", "div") else [None]
    if signs[0] is None or signs[-1] is None or (node.op == "div" and not signs[1]):
        return None
    return -signs[0] if node.op == "neg" else signs[0] * signs[-1]


class Provisos(Nodes, ABC):
    """While it is `in_statement`, `provisos` collects them for the nodes that are `made`."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard)
        self.provisos: list[Node] = []
        self.in_statement = False

    @abstractmethod
    def defined(self, definition: str, values: list[Node]) -> Node: ...

    def made(self, op: str, *args: Node) -> Node:
        return self.noted(self.node(op, *args))

    def noted(self, node: Node) -> Node:
        self.provisos += self._needs(node) if self.in_statement else ()
        return node

    def _needs(self, node: Node) -> list[Node]:
        """What it takes for this one node to exist."""
        op, args = node.op, node.args
        if op == "pow" and sign_of(args[1]) is None:
            return [self.defined(PROVISOS["power" if node.shape == SCALAR else "pow"], list(args))]
        if op in ("div", "inv") or (op == "pow" and sign_of(args[1]) == -1):
            return [self.defined(PROVISOS["inv"], [args[op == "div"]])]
        if op == "member":
            return self.within(args[1], *args[0].data[2:4])
        if op in ("element", "row", "column"):
            ends = [self.node("size", data=size) for size in args[0].shape][op == "column" :]
            pairs = zip(args[1:], ends, strict=False)
            return [fact for x, end in pairs for fact in self.within(x, self.number(1), end)]
        if op in ("sum", "prod"):
            return [self.node("integer", x) for x in args[1:3] if not is_plainly_whole(x)]
        if op == "value" and not is_plainly_real(args[1]):
            return [self.is_real(args[1])]
        return [self.defined(PROVISOS[op], [args[0]])] if op in PROVISOS and op != "pow" else []

    def needs(self, node: Node, known: dict[Node, list[Node]]) -> list[Node]:
        """What it takes for all of an expression to exist."""
        if node not in known:
            found = [fact for arg in node.args for fact in self.needs(arg, known)]
            known[node] = list(dict.fromkeys(self.for_each(node, found) + self._needs(node)))
        return known[node]

    def for_each(self, node: Node, facts: list[Node]) -> list[Node]:
        """Each term of a sum must exist, and each entry of a matrix."""
        ranges = [node.args[:3]] if node.op in ("sum", "prod") else []
        if node.op == "matrix":
            ends = (self.node("size", data=size) for size in node.shape)
            ranges = [(x, self.number(1), end) for x, end in zip(node.args, ends, strict=False)]
        for x, first, last in reversed(ranges):
            facts = [self.each(x, first, last, y) if free_in(x, y) else y for y in facts]
        return facts
