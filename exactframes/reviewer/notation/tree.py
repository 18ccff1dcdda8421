"""An expression as it was written, before anything is known of its shapes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property


class Unread(Exception):
    """Its message is the notation that stopped the reading."""


@dataclass(frozen=True)
class Node:
    """`start` and `end` count the marks of the side that the node was read from.

    | `op` | `name` | `args` | `below`, `above` |
    |---|---|---|---|
    | symbol | the letter, with its font and accents | | its scripts |
    | call | | the function, and any arguments that were read | the arguments, if not read |
    | opaque | what it is, in words | | all its marks |
    | sum, prod | the index | the term, then both ends if they are known | else the range |
    | derivative | grad, partial or hessian | the operand, then the variable if it is shown | |
    | apply | tr, det, E and the like | the arguments | the condition of a mean |
    | entry, norm | | the operand | the subscript |
    | block | the number of columns | the cells, row by row | |

    The rest have only `args`: add, neg, mul, dot, cross, frac, kron, hadamard, power, transpose,
    adjoint, pinv, bars, inner and group. A number has only a `name`.
    """

    op: str
    args: tuple["Node", ...] = ()
    name: str = ""
    below: tuple[str, ...] = ()
    above: tuple[str, ...] = ()
    start: int = field(default=0, compare=False)
    end: int = field(default=0, compare=False)

    @cached_property
    def key(self) -> str:
        """The same for the same text, whatever its brackets."""
        if self.op == "group":
            return self.args[0].key
        scripts = "".join(
            f"{sign}{{{' '.join(marks)}}}"
            for sign, marks in (("_", self.below), ("^", self.above))
            if marks
        )
        if self.op in ("symbol", "number"):
            return self.name + scripts
        name = "" if self.op == "frac" else self.name
        return f"{self.op}:{name}{scripts}({', '.join(x.key for x in self.args)})"

    @cached_property
    def letters(self) -> frozenset[str]:
        """Each name and each mark of a script, but for the indices that are bound within."""
        own = {*self.below, *self.above, *([self.name] if self.op == "symbol" else [])}
        found = frozenset(own).union(*(x.letters for x in self.args))
        return found - {self.name} if self.op in ("sum", "prod") else found

    @property
    def bare(self) -> "Node":
        return self.args[0].bare if self.op == "group" else self

    @property
    def is_name(self) -> bool:
        """Whether an equation with it on the left can be its definition."""
        return self.bare.op in ("symbol", "call")

    @property
    def is_zero(self) -> bool:
        return self.bare.name in ("0", "\\mathbf{0}") and self.bare.op in ("number", "symbol")

    def walk(self) -> Iterator["Node"]:
        yield self
        for x in self.args:
            yield from x.walk()

    @cached_property
    def names(self) -> tuple["Node", ...]:
        """The symbols, function values and opaque parts that it is built of."""
        if self.op in ("symbol", "call", "opaque"):
            return (self,)
        return tuple({name.key: name for x in self.args for name in x.names}.values())


def number(text: str) -> Node:
    return Node("number", name=text)


def symbol(name: str) -> Node:
    return Node("symbol", name=name)


def apply(name: str, *args: Node) -> Node:
    return Node("apply", args, name)


def renamed(node: Node, old: str, new: tuple[str, ...]) -> Node:
    """With the index `old` spelt `new` in every script. On its own, it is renamed to one mark."""
    if old not in node.letters:
        return node

    def marks(script: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(y for x in script for y in (new if x == old else (x,)))

    is_index = node.op == "symbol" and node.name == old
    if is_index and new[1:]:
        raise Unread("an index that is an expression")
    args = tuple(renamed(x, old, new) for x in node.args)
    name = new[0] if is_index else node.name
    return replace(node, args=args, name=name, below=marks(node.below), above=marks(node.above))


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    """With each of these symbols replaced. None may occur where it cannot be reached."""
    if node.op == "symbol" and node.key in values:
        return Node("group", (values[node.key],))
    letters = {key.partition("_")[0] for key in values}
    is_relative = node.op == "symbol" and node.name in values
    is_bound = node.op == "derivative" and letters & node.letters
    if is_relative or is_bound or letters & {*node.below, *node.above}:
        raise Unread("a substitution into a part that is not read")
    return replace(node, args=tuple(substituted(x, values) for x in node.args))


def outline(node: Node) -> str:
    """The same for texts that differ only in brackets, in the order of terms, or by a factor 1."""
    node = node.bare
    if node.op == "power" and node.args[1].key == "1":
        return outline(node.args[0])
    if node.op not in ("add", "mul"):
        inner = ", ".join(outline(x) for x in node.args)
        return f"{node.op}:{node.name}{node.below}({inner})" if node.args else node.key
    parts = [outline(x) for x in _flat(node, node.op) if x.key != "1" or node.op == "add"]
    if len(parts) == 1:
        return parts[0]
    return f"{node.op}({', '.join(sorted(parts) if node.op == 'add' else parts)})"


def _flat(node: Node, op: str) -> list[Node]:
    node = node.bare
    return [y for x in node.args for y in _flat(x, op)] if node.op == op else [node]
