"""Statements, one after another, to shape-checked trees and claims."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from operator import mul
from typing import cast

from exactframes import limits
from exactframes.errors import InputError, LimitError
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.operators import BUILT_IN, KEYWORDS, OPERATORS
from exactframes.language.parser.inference import Inference, unknowns
from exactframes.language.parser.syntax import Raw, Source, spaced_shape
from exactframes.language.sizes import SCALAR, Shape, Size
from exactframes.language.tree import Expr, Kind
from exactframes.numerals import parse_rational

Span = tuple[int, int]

_CONSTANTS = {"i": tree.IMAGINARY_UNIT, "pi": tree.PI, "π": tree.PI}
# `integer` is no keyword: it is a declaration only where a name follows.
_INTEGER = r"(?:(?:positive|nonnegative)\s+)?integer(?=\s+[^\W\d])"
HEAD = re.compile(rf"(complex\s+matrix|real\s+matrix|{_INTEGER}|{'|'.join(KEYWORDS)})\b")
_CLAIM_NAME = re.compile(r"\s*([\w.-]*)\s*:")


class Undeclared(InputError):
    """A name has no declaration."""


class Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.names: dict[str, Expr] = {}
        self.matrices: set[str] = set()
        self.integers: set[str] = set()
        self.notes: dict[str, None] = {}
        self.sizes: list[str] = []
        self.lets: list[tuple[str, Expr]] = []
        self.assumptions: list[Relation] = []
        self.lines: list[str] = []
        self.bare: list[Shape] = []
        self.claims: list[Claim] = []
        self.latest: list[Shape] = []

    @contextmanager
    def at(self, offset: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise error.at(*self.source.place(offset)) from None

    def read(self, spans: Sequence[Span]) -> list[Claim]:
        for span in spans:
            self.statement(*span, last=span == spans[-1])
        return self.claims

    def statement(self, start: int, end: int, last: bool) -> None:
        text, parse = self.source.text[start:end], self.source.parse
        head = HEAD.match(text)
        if head is None:
            if not last or self.claims or re.match(r"\w+\s+\w", text):
                raise self.source.error(f"a statement starts with {', '.join(KEYWORDS)}", start)
            return self.claim(f"claim: {text}", "", start, end)
        word, body = head[0].split()[-1], start + head.end()
        self.latest = []
        if word == "claim":
            name = _CLAIM_NAME.match(text, head.end())
            if name is None:
                return self.claim(f"claim:{text[head.end() :]}", "", body, end)
            return self.claim(text, name[1], start + name.end(), end)
        if word == "assume":
            self.assumptions.append(self.relation(body, end))
        elif word == "let":
            target, value = parse("definition", body, end)
            self.declare(target, self.shaped(value)[0])
            self.lets.append((target.data, self.names[target.data]))
        elif word == "matrix":
            targets, *extents = parse("matrices", body, end)
            rows, columns = (self.size(extent, declaring=True) for extent in extents)
            kind: Kind = "complex" if text.startswith("complex") else "real"
            for target in targets:
                self.declare(target, tree.symbol(target.data, kind, (rows, columns)))
                self.matrices.add(target.data)
            text = spaced_shape(text)
        else:
            for target in parse("names", body, end):
                if word == "size":
                    self.declare(target, tree.size(Size.of(target.data)))
                    self.sizes.append(target.data)
                else:
                    sign = head[0].split()[0].replace("integer", "real")
                    self.declare(target, tree.symbol(target.data, cast(Kind, sign)))
                    self.integers.update([target.data] if word == "integer" else [])
        self.lines.append(text)
        self.bare += self.latest
        return None

    def claim(self, text: str, name: str, start: int, end: int) -> None:
        known, notes = len(self.names), dict(self.notes)
        goal = self.relation(start, end)
        defined = {label for label, _ in self.lets}
        bare = enumerate([*self.bare, *self.latest], 1)
        claim = Claim(
            name=name or f"claim{len(self.claims) + 1}",
            goal=goal,
            assumptions=tuple(self.assumptions),
            lets=tuple(self.lets),
            symbols=tuple(
                v for k, v in self.names.items() if v.op == "symbol" and k not in defined
            ),
            text="\n".join([*self.lines, text]) + "\n",
            implied_sizes=tuple((k, str(s[0]), str(s[1])) for k, s in bare if s != SCALAR),
            matrices=frozenset(self.matrices),
            sizes=tuple(self.sizes),
            integers=frozenset(self.integers),
            notes=tuple(self.notes),
        )
        self.claims.append(claim)
        self.notes = notes
        # A size that this claim is the first to name stays declared for the claims below it.
        if named := list(self.names)[known:]:
            self.lines.append(f"size {', '.join(named)}")
            self.sizes += named

    def declare(self, target: Raw, value: Expr) -> None:
        if target.data in KEYWORDS:
            raise self.source.error(f"{target.data} is a keyword, not a name", target.offset)
        if target.data in self.names:
            role = "a size" if self.names[target.data].op == "size" else "declared"
            raise self.source.error(f"{target.data} is already {role}", target.offset)
        self.names[target.data] = value

    def size(self, node: Raw, declaring: bool = False) -> Size:
        value = self._size(node, declaring)
        if not value.is_positive:
            raise self.source.error("a size is a positive whole number or a name", node.offset)
        with self.at(node.offset):
            limits.NUMBER_LENGTH.check(len(str(value)), "a size")
        return value

    def _size(self, node: Raw, declaring: bool) -> Size:
        if node.op == "name":
            if declaring and node.data not in self.names:
                self.names[node.data] = tree.size(Size.of(node.data))
            if node.data in self.names and self.names[node.data] is tree.size(Size.of(node.data)):
                return Size.of(node.data)
            raise self.source.error(f"{node.data} is not the name of a size", node.offset)
        if node.op == "number" and node.data.isdigit() and len(node.data) < 100:
            return Size.of(int(node.data))
        if node.op in ("add", "mul", "group"):
            first, *rest = (self._size(arg, declaring) for arg in node.args)
            return reduce(mul, rest, first) if node.op == "mul" else sum(rest, first)
        message = "a size is a positive whole number, a name, or a sum or product of those"
        raise self.source.error(message, node.offset)

    def relation(self, start: int, end: int) -> Relation:
        node = self.source.parse("relation", start, end)
        left, right = self.shaped(node)
        with self.at(node.offset):
            relation = Relation(left, node.data, right)
            if node.data not in ("=", "!=") and not self.assumptions:
                for side in relation.sides:
                    _refuse_complex(side)
        return relation

    def shaped(self, root: Raw) -> list[Expr]:
        """The tree of an expression, or of a relation's two sides."""
        bare: list[Raw] = []
        self.resolve(root, bare, 1)
        bare.sort(key=lambda node: node.offset)
        try:
            return self._shaped(root, bare, plain_zeros=True)
        except LimitError:
            raise
        except InputError as error:
            try:
                return self._shaped(root, bare, plain_zeros=False)
            except InputError:
                raise error from None

    def _shaped(self, root: Raw, bare: list[Raw], plain_zeros: bool) -> list[Expr]:
        shapes = Inference(lambda leaf: leaf.data.shape, plain_zeros).shapes(root) if bare else {}
        for node, shape in shapes.items():
            if any(unknowns(size) for size in shape):
                form = "I(n)" if node.op == "I" else "zeros(m, n)"
                message = f"nothing here fixes the size of this {node.op}; write {form}"
                raise self.source.error(message, node.offset)
        self.latest = [shapes.get(node, SCALAR) for node in bare]
        return [self.build(n, shapes) for n in (root.args if root.op == "relation" else [root])]

    def resolve(self, node: Raw, bare: list[Raw], depth: int) -> None:
        """Look names up, leaving leaves that hold their tree, and the bare `I` and `0`."""
        with self.at(node.offset):
            if depth > 20:
                limits.NESTING.check(depth - 1, "the expression's depth")
            if (node.op, node.data) == ("number", "0"):
                node.op = "0"
            elif (node.op, node.data) == ("name", "I") and "I" not in self.names:
                node.op = "I"
            elif node.op == "number":
                node.op, node.data = "leaf", tree.number(parse_rational(node.data))
            elif node.op == "name":
                node.op, node.data = "leaf", self.lookup(node.data)
            elif node.op == "call":
                self.resolve_call(node)
            elif node.op == "entry":
                places = [self.size(place).fixed for place in node.args[1:]]
                if len(places) != 2 or None in places:
                    raise InputError("an entry is picked by two whole numbers, as in A[1, 2]")
                node.args, node.data = node.args[:1], places
        if node.op in ("I", "0"):
            bare.append(node)
        for arg in node.args:
            self.resolve(arg, bare, depth + (node.op != "group"))

    def lookup(self, name: str) -> Expr:
        found = self.names.get(name) or _CONSTANTS.get(name)
        if found is not None:
            return found
        if name in BUILT_IN:
            raise InputError(f"{name} is a function; write {name}(...)")
        raise Undeclared(f"{name} is not declared; add `real {name}` or `matrix {name}: m x n`")

    def resolve_call(self, node: Raw) -> None:
        name, given = node.data, len(node.args)
        if name in self.names:
            raise InputError(f"{name} is declared, so it is not a function; write {name}*(...)")
        if name not in BUILT_IN[2:]:
            raise InputError(f"{name} is not a function; there are {', '.join(BUILT_IN[2:])}")
        wanted = {"zeros": 2, "kron": max(given, 2)}.get(name, 1)
        if given != wanted:
            raise InputError(f"{name} takes {wanted} argument{'s' * (wanted > 1)}, not {given}")
        if name in ("I", "zeros"):
            sizes = [self.size(arg, declaring=True) for arg in node.args]
            value = tree.identity(sizes[0]) if name == "I" else tree.zero((sizes[0], sizes[1]))
            node.op, node.args, node.data = "leaf", [], value
        else:
            node.op, node.data = name, None

    def build(self, node: Raw, shapes: dict[Raw, Shape]) -> Expr:
        if node.op == "leaf":
            return cast(Expr, node.data)
        if node.op in ("I", "0"):
            shape = shapes.get(node, SCALAR)
            return tree.identity(shape[0]) if node.op == "I" else tree.zero(shape)
        args = [self.build(arg, shapes) for arg in node.args]
        with self.at(node.offset):
            if node.op in ("transpose", "adjoint") and node.data and node.data[-1] in self.names:
                self.mind_the_letter(node.data, args[0])
            return args[0] if node.op == "group" else tree.apply(node.op, args, node.data)

    def mind_the_letter(self, suffix: str, base: Expr) -> None:
        """^T and ^H always transpose. With that letter declared, a power may have been meant."""
        letter, advice = self.names[suffix[-1]], f"write ^({suffix}) for a power"
        if base.is_scalar and letter.is_scalar:
            raise InputError(f"^{suffix} is ambiguous here; {advice}")
        if base.is_square and letter.is_square and (base.is_scalar or letter.is_scalar):
            self.notes[f"^{suffix} is read as a transpose; {advice}."] = None


def _refuse_complex(side: Expr) -> None:
    """Without a conjugate or a norm, an expression in a complex symbol is not real."""
    nodes = list(tree.walk([side]))
    ops = {node.op for node in nodes}
    if "adjoint" not in ops and all(OPERATORS[op].analytic for op in ops & OPERATORS.keys()):
        for node in nodes:
            if node.op == "symbol" and node.kind == "complex":
                raise InputError(f"an inequality is between real scalars; {node.name} is complex")
