"""A change to a part of a claim: the tree that it gives, and the text."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from exactframes.errors import InputError
from exactframes.language import indexed, tree
from exactframes.language.parser.syntax import Raw, Source
from exactframes.language.sizes import ONE, SCALAR, Shape
from exactframes.language.tree import Expr
from exactframes.numerals import parse_rational
from exactframes.prover.repairs.parts import SUM, Converter, Part, Span, spans_of
from exactframes.result.record import Splice

_NAMES = {"member": "family", "value": "function"}


@dataclass(frozen=True)
class Change:
    """`site` becomes `template`: claims text in which `_0`, `_1`, ... stand for the `holes`.

    `tree` is the template's value, where it is known already.
    """

    site: Part
    template: str
    holes: tuple[Part, ...] = ()
    tree: Expr | None = None

    def holds(self, other: "Change") -> bool:
        """Whether this changes only the sign of a term, and the other is within that term."""
        if self.template not in ("_0", "-_0") or self.holes != (self.site.body,):
            return False
        return self.site is not other.site and self.site in other.site.above()


@dataclass(frozen=True)
class Edit:
    """`words` describe it, with {0}, {1}, ... for the `named` parts and {new} for the new text."""

    cost: float
    slip: str
    words: str
    named: tuple[Part, ...]
    changes: tuple[Change, ...]
    others: tuple["Edit", ...] = ()  # made with it; their changes are among its own
    where: str = ""  # for one that is made in several places


@lru_cache(maxsize=4096)
def _template(text: str) -> Part:
    root = Source(text).parse("expression", 0, len(text))
    spans = spans_of(root, text)
    for node in spans:
        _resolve(node)
    return Converter(text, spans, {}, {})(root)


def _resolve(node: Raw) -> None:
    if node.op == "name" and node.data[0] == "_" and node.data[1:].isdigit():
        node.op, node.data = "hole", int(node.data[1:])
    elif (node.op, node.data) in (("name", "I"), ("number", "0")):
        node.op = node.data
    elif node.op == "number":
        node.op, node.data = "leaf", tree.number(parse_rational(node.data))
    elif node.op == "call":
        node.op, node.data = node.data, None


class Builder:
    """The trees of parts, after some changes. An InputError says that shapes do not fit."""

    def __init__(self, names: Mapping[str, Expr], changes: Sequence[Change] = ()) -> None:
        self.names, self.changes = names, changes
        self.changed: dict[Part, Change | None] = {}  # None for the rest of a run
        self.stale: set[Part] = set()
        self.holes: tuple[Part, ...] = ()
        self.lets: dict[Part, Expr] = {}
        for change in changes:
            first, *rest = change.site.args if change.site.is_run else [change.site]
            self.changed |= {first: change, **dict.fromkeys(rest)}
            self.stale.update(first.above())

    def __call__(self, part: Part, hint: Shape | None = None) -> Expr:
        """`hint` is the shape of the terms beside it."""
        if (change := self.changed.get(part)) is not None:
            if change.tree is not None:
                return change.tree
            inside = [x for x in self.changes if x is not change and change.holds(x)]
            inner = Builder(self.names, inside)
            inner.holes = change.holes
            return inner(_template(change.template), hint)
        if part.value is not None and part not in self.stale and not (hint and part.is_flexible):
            return part.value
        op = part.op
        if op == "leaf":
            found: Expr = part.data
            return found
        if op == "name":
            if part.data not in self.names:
                raise InputError(f"{part.data} is not declared")
            return self.names[part.data]
        if op == "hole":
            return self(self.holes[part.data], hint)
        if op == "let":
            if part.data not in self.lets:
                self.lets[part.data] = self(part.data)
            return self.lets[part.data]
        if op in ("I", "0"):
            shape = hint or part.data or SCALAR
            return tree.identity(shape[0]) if op == "I" else tree.zero(shape)
        args = [x for x in part.args if self.changed.get(x, x) is not None]
        return self._operation(part, args, hint)

    def _is_flexible(self, part: Part) -> bool:
        if (change := self.changed.get(part)) is not None:
            parts = change.holes if change.tree else (_template(change.template), *change.holes)
            return any(x.is_flexible for x in parts)
        if part.op == "hole":
            return bool(self.holes[part.data].is_flexible)
        if part in self.stale and part.op in ("neg", "plus", "product", "div"):
            return any(map(self._is_flexible, part.args))
        return part.is_flexible

    def _alike(self, parts: list[Part], hint: Shape | None) -> list[Expr]:
        rigid = {x: self(x) for x in parts if not self._is_flexible(x)}
        hint = next((x.shape for x in rigid.values()), hint)
        return [rigid.get(x) or self(x, hint) for x in parts]

    def _block(self, cells: list[Part], width: int) -> Expr:
        """A bare I or 0 takes its size from its row and its column."""
        rigid = {k: self(x) for k, x in enumerate(cells) if not self._is_flexible(x)}
        heights = {k // width: x.shape[0] for k, x in rigid.items()}
        widths = {k % width: x.shape[1] for k, x in rigid.items()}
        values = []
        for k, cell in enumerate(cells):
            rows, columns = heights.get(k // width), widths.get(k % width)
            values.append(rigid.get(k) or self(cell, (rows, columns) if rows and columns else None))
        return tree.block([values[k : k + width] for k in range(0, len(values), width)])

    def _operation(self, part: Part, args: list[Part], hint: Shape | None) -> Expr:
        op = part.op
        if op in ("group", "plus", "neg"):
            return tree.neg(self(args[0], hint)) if op == "neg" else self(args[0], hint)
        if op == "add":
            return tree.add(*self._alike(args, hint))
        if op == "relation":
            sides = self._alike(args[::2], None)
            signs = (x.template if (x := self.changed.get(y)) else y.data for y in args[1::2])
            return tree.connect("and", *map(tree.compare, signs, sides, sides[1:]))
        if op == "div":
            return tree.div(self(args[0], hint), self(args[1]))
        if op == "product":
            rigid = {x: self(x) for x in args if not self._is_flexible(x)}
            hint = hint if all(x.is_scalar for x in rigid.values()) else None
            return tree.mul(*(rigid.get(x) or self(x, hint) for x in args))
        if op == "block" and len(set(part.data)) == 1:
            return self._block(args, part.data[0])
        values = [self(x) for x in args]
        op = "member" if op == "entry" and values[0].op == "family" else op
        if op in _NAMES and values[0].op != _NAMES[op]:
            raise InputError(f"expected a {_NAMES[op]}")
        if op == "entry":
            of, *places = values
            if not places[1:]:
                if ONE not in of.shape:
                    raise InputError("one index is for a column or a row")
                places.insert(of.shape[1] == ONE, tree.number(1))
            return indexed.element(of, *places)
        if op.startswith("inverse "):
            return tree.apply(op.split()[1], [tree.call("inv", *values)])
        return tree.apply(op, values * 2 if op == "cov" and not values[1:] else values, part.data)


def _pieces(change: Change) -> Iterator[str | Span]:
    """The new text, as literal pieces and spans of the old."""
    site, text = change.site, change.template
    if site.op == "sign":
        yield text
        return
    root, at = _template(text), 0
    level = change.holes[root.data].level if root.op == "hole" else root.level
    yield "(" * (level < site.need)
    for hole in sorted((x for x in root.walk() if x.op == "hole"), key=lambda x: x.start):
        part, need = change.holes[hole.data], site.need if hole is root else hole.need
        is_short = hole is not root and part.level < need
        if need == SUM and (hole.parent is None or hole.parent.op != "add"):
            part = part.bare
        yield text[at : hole.start] + "(" * is_short
        yield part.start, part.end
        yield ")" * is_short
        at = hole.end
    yield text[at:] + ")" * (level < site.need)


def splices(change: Change, text: str) -> list[Splice]:
    """The least changes to the text: a hole that can stay where it is does."""
    site, pieces = change.site, [x for x in _pieces(change) if x]
    first = pieces[0] if isinstance(pieces[0], str) else text[pieces[0][0]]
    if site.parent is not None and site.parent.op == "add" and site.place:
        space = " " * (text[site.start + 1] == " ")
        if first[0] not in "+-":
            pieces.insert(0, "+" + space)
        elif isinstance(pieces[0], str):
            pieces[0] = first[0] + space + first[1:].lstrip()
    found, at, new = [], site.start, ""
    for piece in [*pieces, (site.end, site.end)]:
        if isinstance(piece, str):
            new += piece
        elif at <= piece[0] and piece[1] <= site.end:
            old = text[at : piece[0]]
            if "".join(old.split()) != "".join(new.split()):
                kept = int(old[-1:] == new[-1:] == " ")
                found.append(Splice(at, piece[0] - kept, new[: len(new) - kept]))
            at, new = piece[1], ""
        else:
            new += text[slice(*piece)]
    return found


def spliced(text: str, changes: Sequence[Splice], start: int = 0, end: int | None = None) -> str:
    """A span of the text, after the changes."""
    pieces = []
    for change in changes:
        pieces += [text[start : change.start], change.text]
        start = change.end
    return "".join(pieces) + text[start:end]
