"""A claim's expressions as they were written, each part with its span of the text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from exactframes.language.parser.syntax import Raw
from exactframes.language.tree import Expr

Span = tuple[int, int]

# How tightly each form binds.
SUM, SIGNED, PRODUCT, POWER, ATOM = range(5)
_LEVELS = {"add": SUM, "neg": SIGNED, "hadamard": SIGNED, "product": PRODUCT, "div": PRODUCT}
_LEVELS |= dict.fromkeys(("pow", "adjoint", "transpose"), POWER)
# What its first argument needs, and the others if they differ.
_NEEDS: dict[str, tuple[int, ...]] = {"neg": (SIGNED,), "plus": (SIGNED,)}
_NEEDS |= {"product": (PRODUCT,), "pow": (ATOM,)}
_NEEDS |= {"div": (PRODUCT, POWER), "hadamard": (PRODUCT, POWER)}
_NEEDS |= dict.fromkeys(("adjoint", "transpose", "entry", "row", "column"), (ATOM, SUM))
_TRANSPOSE = re.compile(r"'|\^[-+\s]*[TH]")
_COMPARISON = re.compile(r"[<>!]?=|[<>]")


@dataclass(eq=False)
class Part:
    """The ops are those of the tree, and these:

    leaf (data: its tree), let (data: the part that it names), I and 0 (data: a shape, if known),
    group, product (any number of factors), plus (a term with its + sign), relation (sides, with a
    `sign` between each two), and in a template, hole (data: its number) and name.
    A run of terms or factors is a part too. Its parent does not list it, but lists its args.
    """

    op: str
    args: list["Part"]
    data: Any = None
    start: int = 0
    end: int = 0
    parent: "Part | None" = None
    is_run: bool = False
    users: list["Part"] = field(default_factory=list)  # of what a let names
    value: Expr | None = None  # as written; None if its shapes do not fit

    def __post_init__(self) -> None:
        for arg in () if self.is_run else self.args:
            arg.parent = self
        # Whether a bare I or 0 in it may take its size from the terms beside it.
        passes = self.op in ("neg", "plus", "group", "product", "div", "add")
        test = all if self.op == "add" else any
        self.is_flexible: bool = self.op in ("I", "0") or (
            passes and test(x.is_flexible for x in self.args)
        )

    @property
    def level(self) -> int:
        return _LEVELS.get(self.op, ATOM)

    @property
    def place(self) -> int:
        """Among its parent's arguments."""
        first = self.args[0] if self.is_run else self
        return self.parent.args.index(first) if self.parent else 0

    @property
    def need(self) -> int:
        """How tightly a text must bind to stand in its place."""
        needs = _NEEDS.get(self.parent.op if self.parent else "", (SUM,))
        return needs[min(self.place, len(needs) - 1)]

    @property
    def body(self) -> "Part":
        """A term without its sign."""
        return self.args[0] if self.op in ("plus", "neg") else self

    @property
    def bare(self) -> "Part":
        return self.args[0].bare if self.op == "group" else self

    @property
    def terms(self) -> list["Part"]:
        return self.args if self.op == "add" else [self]

    @property
    def factors(self) -> list["Part"]:
        return self.args if self.op == "product" else [self]

    def run(self, first: int, last: int) -> "Part":
        """Some consecutive terms or factors."""
        args = self.args[first : last + 1]
        if len(args) in (1, len(self.args)):
            return self if args[1:] else args[0]
        return Part(self.op, args, None, args[0].start, args[-1].end, self, is_run=True)

    def walk(self) -> Iterator["Part"]:
        yield self
        for arg in self.args:
            yield from arg.walk()

    def above(self) -> Iterator["Part"]:
        """Every part whose value depends on this one's."""
        for user in [self.parent] if self.parent else self.users:
            yield user
            yield from user.above()


def spans_of(root: Raw, text: str) -> dict[Raw, Span]:
    """The span of each node, from the one offset that the parser keeps of it."""
    spans: dict[Raw, Span] = {}

    def visit(node: Raw) -> Span:
        inner = [visit(arg) for arg in node.args]
        start = min([node.offset, *(a for a, _ in inner)])
        end = max([node.offset, *(b for _, b in inner)])
        if node.op == "group":
            start, end = text.rindex("(", 0, start), text.index(")", end) + 1
        elif node.op in ("call", "block", "entry"):
            end = text.index(")" if node.op == "call" else "]", end) + 1
        elif not node.args:
            end = start + len(node.data)
        elif node.op in ("adjoint", "transpose") and (mark := _TRANSPOSE.match(text, node.offset)):
            end = mark.end()
        spans[node] = start, end
        return start, end

    visit(root)
    return spans


class Converter:
    """From the parser's nodes to parts. `lets` gives what each defined name stands for."""

    def __init__(
        self, text: str, spans: dict[Raw, Span], lets: dict[str, Part], shapes: dict[Raw, Any]
    ) -> None:
        self.text, self.spans, self.lets, self.shapes = text, spans, lets, shapes

    def __call__(self, node: Raw) -> Part:
        op, text = node.op, self.text
        if node not in self.spans:  # a function's name, or the variable of a sum
            is_function = node.data.op == "function"
            end = node.offset + len(node.data.name) * is_function
            return Part("leaf", [], node.data, node.offset, end)
        start, end = self.spans[node]
        if op == "leaf" and text[start:end] in self.lets:
            part = Part("let", [], self.lets[text[start:end]], start, end)
            part.data.users.append(part)
            return part
        args = [self(arg) for arg in node.args]
        if op in ("adjoint", "transpose") and (node.data or "").startswith("-"):
            # A^-T has no span for its inverse, so both count as one part.
            return Part("inverse " + op, args[0].args, None, start, end)
        if op in ("mul", "div", "hadamard") and args[0].op == "neg":
            rest = self._joined(op, [args[0].args[0], args[1]], end)
            return Part("neg", [rest], None, start, end)
        if op in ("mul", "div", "hadamard"):
            return self._joined(op, args, end)
        if op == "add":
            args[1:] = [self._signed(x, before.end) for before, x in pairwise(args)]
        if op == "relation":
            signs = [_COMPARISON.search(text, x.end) for x in args[:-1]]
            marks = [Part("sign", [], x[0], *x.span()) for x in signs if x]
            args = [x for pair in zip(args, marks, strict=False) for x in pair] + args[-1:]
        return Part(op, args, self.shapes.get(node) if op in ("I", "0") else node.data, start, end)

    def _joined(self, op: str, args: list[Part], end: int) -> Part:
        factors = [*args[0].factors, args[1]] if op == "mul" else args
        return Part("product" if op == "mul" else op, factors, None, args[0].start, end)

    def _signed(self, term: Part, after: int) -> Part:
        at = self.text.find("+", after, term.start)
        return term if at < 0 else Part("plus", [term], None, at, term.end)
