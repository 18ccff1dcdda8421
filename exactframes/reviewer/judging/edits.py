"""The small edits of one side that undo the usual slips, as splices on its marks."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, combinations, pairwise

from exactframes.reviewer.context.statements import Side
from exactframes.reviewer.document import Span
from exactframes.reviewer.notation.marks import Mark, hull, joined, latex
from exactframes.reviewer.notation.tree import Node

TRANSPOSE, INVERSE = "^ \\top", "^ { - 1 }"
Piece = str | tuple[int, int]  # marks to write, with spaces between; or a range of the side's own


@dataclass(frozen=True)
class Edit:
    """It puts `pieces` in place of the marks from `start` to `end`. `slip` is the kind undone."""

    slip: str
    message: str
    start: int
    end: int
    pieces: tuple[Piece, ...]
    letter: Node | None = None  # the one that it takes out

    def texts(self, marks: Sequence[Mark], spell: Callable[[Mark], str]) -> list[str]:
        pieces = ((0, self.start), *self.pieces, (self.end, len(marks)))
        return [
            text
            for x in pieces
            for text in (x.split() if isinstance(x, str) else map(spell, marks[x[0] : x[1]]))
        ]

    def typeset(self, marks: Sequence[Mark]) -> str:
        return joined(self.texts(marks, lambda mark: mark.shown))

    def in_source(self, marks: Sequence[Mark], texts: Mapping[str, str], transpose: str) -> str:
        """The whole side as the author typed it, but for the edit."""
        whole, cut = widened(span_of(marks), texts), extent(marks, self.start, self.end, texts)
        if cut is None:
            return self.typeset(marks)
        written = ""
        for piece in self.pieces:
            if isinstance(piece, str):
                text = transpose if piece == TRANSPOSE else joined(piece.split())
            elif (span := extent(marks, *piece, texts)) is not None:
                text = texts[span.file][span.start : span.end]
            else:
                text = latex(marks[piece[0] : piece[1]])
            is_tight = (
                written[-1:] in ("", "(") or piece in (TRANSPOSE, INVERSE) or text[:1] in "^)"
            )
            written += text if is_tight else f" {text}"
        source = texts[whole.file]
        before, after = source[whole.start : cut.start], source[cut.end : whole.end]
        gaps = (
            " " * (a[-1:].isalpha() and b[:1].isalpha())
            for a, b in ((before, written), (written, after))
        )
        return f"{before}{next(gaps)}{written}{next(gaps)}{after}".strip()


def extent(marks: Sequence[Mark], start: int, end: int, texts: Mapping[str, str]) -> Span | None:
    """Where these marks are in the source, if that text gives them and no others."""
    if start >= end:
        return None
    span = span_of(marks[start:end])
    for other in (x.span for x in (*marks[:start], *marks[end:])):
        is_around = other.start < span.start and span.end < other.end
        if other.start < span.end and span.start < other.end and not is_around:
            return None
    text = texts.get(span.file, "")[span.start : span.end]
    return span if text and _unmatched(text) == (0, 0) else None


def _unmatched(text: str) -> tuple[int, int]:
    """The numbers of braces that close, and that open, with no partner."""
    depths = list(
        accumulate((1 if x == "{" else -1 for x in re.findall(r"(?<!\\)[{}]", text)), initial=0)
    )
    return -min(depths), depths[-1] - min(depths)


def widened(span: Span, texts: Mapping[str, str]) -> Span:
    r"""With the whole of each `\mathbf{...}` that it starts or ends within."""
    source, start, end = texts.get(span.file, ""), span.start, span.end
    for _ in range(8):
        closes, opens = _unmatched(source[start:end])
        before = re.search(r"(\\[A-Za-z]+ ?)?\{ ?$", source[max(0, start - 20) : start])
        after = re.match(r" ?\}", source[end : end + 2])
        is_within = before and after and before[1] and not closes and not opens
        start -= len(before[0]) if before and (closes or is_within) else 0
        end += len(after[0]) if after and (opens or is_within) else 0
    return replace(span, start=start, end=end)


def span_of(marks: Sequence[Mark]) -> Span:
    span = marks[0].span
    for mark in marks:
        span = hull(span, mark.span)
    return span


class Editor:
    """`is_scalar` tells a part that no transpose or reordering would change."""

    def __init__(self, side: Side, is_scalar: Callable[[Node], bool]) -> None:
        self.marks, self.is_scalar = side.marks, is_scalar
        self.root = side.node
        self.nodes = [] if side.node is None else list(_parts(side.node))

    def shown(self, node: Node) -> str:
        return latex(self.marks[node.start : node.end])

    def edit(self, slip: str, message: str, node: Node, *pieces: Piece | Node) -> Edit:
        ranges = tuple((x.start, x.end) if isinstance(x, Node) else x for x in pieces)
        return Edit(slip, message.replace("%s", self.shown(node)), node.start, node.end, ranges)

    def terms(self) -> Iterator[Node]:
        """Each term of each sum, where a whole side, a cell or a summand is a sum of one."""
        wholes = [
            x for node in self.nodes if node.op in _HOLDERS for x in node.args[: _HOLDERS[node.op]]
        ]
        for whole in (self.root, *wholes):
            if whole is not None and whole.end:
                yield from (x for x in (whole.args if whole.op == "add" else [whole]) if x.end)

    def signs(self) -> Iterator[Edit]:
        for term in self.terms():
            before = self.marks[term.start - 1].text if term.start else ""
            if term.op == "neg":
                is_first = (
                    before in ("", "(", "[", "{", "&", "\\\\", "+") or before[:6] == "\\begin"
                )
                message = f"change the sign of {self.shown(term.args[0])}"
                yield self.edit("sign", message, term, *["+"] * (not is_first), term.args[0])
            elif before == "+":
                message = f"change the sign of {self.shown(term)}"
                yield Edit("sign", message, term.start - 1, term.end, ("-", (term.start, term.end)))
            elif not term.is_zero:
                yield self.edit("sign", "change the sign of %s", term, "-", term)

    def stripped(self, node: Node) -> tuple[Piece, ...]:
        """Without its last superscript, which may be typed before its subscript."""
        base = node.args[0]
        if base.end == node.end and node.op != "power":  # as in A^{-T}
            return (*self.stripped(base), INVERSE)
        if base.end:
            return ((base.start, base.end),)
        texts = [x.text for x in self.marks[node.start : node.end]]
        first = next(k for k, x in enumerate(texts) if x in ("^", "'"))
        later = [k for k, x in enumerate(texts) if k > first and x in ("_", "(")]
        rest = node.start + later[0] if later else node.end
        return (node.start, node.start + first), (rest, node.end)

    def raised(self, node: Node, script: str) -> tuple[Piece | Node, ...]:
        is_simple = node.op in ("group", "block", "call", "norm", "bars") or (
            node.op == "symbol" and not node.above
        )
        return (node, script) if is_simple else ("(", node, ")", script)

    def factors(self) -> Iterator[Node]:
        """What could carry a superscript."""
        covered = {id(x.args[0]) for x in self.nodes if x.op in ("transpose", "adjoint", "power")}
        kinds = ("symbol", "call", "group", "block", "power", "norm", "bars", "apply", "pinv")
        return (x for x in self.nodes if x.op in kinds and id(x) not in covered)

    def transposes(self) -> Iterator[Edit]:
        for node in (x for x in self.nodes if x.op in ("transpose", "adjoint")):
            yield self.edit("transpose", "remove the transpose of %s", node, *self.stripped(node))
        for node in (x for x in self.factors() if not self.is_scalar(x)):
            yield self.edit("transpose", "transpose %s", node, *self.raised(node, TRANSPOSE))
        for a, b in self.neighbours():
            if (a.op == "transpose") != (b.op == "transpose"):
                pieces = [
                    y
                    for x in (a, b)
                    for y in (
                        self.stripped(x) if x.op == "transpose" else self.raised(x, TRANSPOSE)
                    )
                ]
                both = Node("mul", start=a.start, end=b.end)
                yield self.edit(
                    "transpose", "move the transpose in %s to the other factor", both, *pieces
                )

    def inverses(self) -> Iterator[Edit]:
        inverted = [x for x in self.nodes if x.op == "power" and x.args[1].key == "neg:(1)"]
        for node in (x for x in inverted if x.args[1].end):
            yield self.edit("inverse", "remove the inverse of %s", node, *self.stripped(node))
        for node in (x for x in inverted if not x.args[1].end):
            yield self.edit(
                "inverse", "remove the inverse of %s", node, *self.stripped(node), TRANSPOSE
            )
        for node in (x for x in self.factors() if x not in inverted):
            yield self.edit("inverse", "invert %s", node, *self.raised(node, INVERSE))
        for node in (x for x in self.nodes if x.op == "transpose"):
            yield self.edit("inverse", "invert %s", node, *self.raised(node, INVERSE))
            yield self.edit("inverse", "make %s an inverse", node, *self.stripped(node), INVERSE)
        for node in (x for x in inverted if x.args[1].end and not self.is_scalar(x)):
            yield self.edit("inverse", "make %s a transpose", node, *self.stripped(node), TRANSPOSE)
        for node in (x for x in self.nodes if x.op == "frac" and all(y.end for y in x.args)):
            top, bottom = node.args
            yield self.edit("inverse", "turn %s over", node, "\\frac {", bottom, "} {", top, "}")

    def products(self) -> Iterator[list[Node]]:
        for node in (x for x in self.nodes if x.op in ("mul", "kron")):
            yield [x for x in node.args if x.end and not (self.is_scalar(x) and node.op == "mul")]

    def neighbours(self) -> Iterator[tuple[Node, Node]]:
        return ((a, b) for x in self.products() for a, b in pairwise(x) if a.end == b.start)

    def orders(self) -> Iterator[Edit]:
        for factors in self.products():
            for a, b in (x for x in combinations(factors[:8], 2) if x[0].key != x[1].key):
                both = Node("mul", start=a.start, end=b.end)
                message = f"swap {self.shown(a)} and {self.shown(b)}"
                between = [(a.end, b.start)] * (a.end < b.start)
                yield self.edit("order", message, both, b, *between, a)

    def numbers(self, scalars: Sequence[str]) -> Iterator[Edit]:
        """`scalars` are the sizes and scalars that might have been left out, as marks."""
        for node in (
            x for x in self.nodes if x.op == "number" and x.name.isdigit() and x.name != "0"
        ):
            value = int(node.name[:6])
            for new in dict.fromkeys([2 * value, value // 2, value + 1, value - 1]):
                if new:
                    yield self.edit("factor", f"change %s to {new}", node, " ".join(str(new)))
        for term in self.terms():
            body = term.args[0] if term.op == "neg" else term
            factors = body.args if body.op == "mul" else ()
            for factor in (x for x in factors if x.end and self.is_scalar(x)):
                if factor.op in ("number", "frac", "symbol", "power"):
                    yield self.edit("factor", "remove the factor %s", factor)
            has_number = bool(factors) and factors[0].op == "number"
            for extra in ["2"] * (not has_number) + [*scalars] if body.end and body.names else ():
                shown = joined(extra.split())
                pieces: tuple[Piece | Node, ...] = (extra, body)
                if has_number:
                    pieces = (factors[0], extra, (factors[1].start, body.end))
                yield self.edit("factor", f"multiply %s by {shown}", body, *pieces)
                over = f"\\frac {{ 1 }} {{ {extra} }}"
                yield self.edit("factor", f"divide %s by {shown}", body, over, body)

    def powers(self) -> Iterator[Edit]:
        for node in (x for x in self.nodes if x.op == "power" and x.args[1].key == "2"):
            yield self.edit("power", "remove the square of %s", node, *self.stripped(node))
        for node in (x for x in self.factors() if x.op != "power"):
            if self.is_scalar(node):
                yield self.edit("power", "square %s", node, *self.raised(node, "^ 2"))

    def gaps(self) -> Iterator[Edit]:
        """Put back a matrix that is elsewhere on this side, but not next to itself."""
        products = list(self.products())
        lost = {
            x.key: x
            for factors in products
            for x in factors
            if len(x.names) == 1 and x.op != "group"
        }
        for a, b in self.neighbours():
            for x in (x for x in lost.values() if x.names[0] not in (*a.names, *b.names)):
                yield self.edit("gap", f"put {self.shown(x)} before %s", b, x, b)

    def letters(self, others: Mapping[str, tuple[Node, str]]) -> Iterator[Edit]:
        """`others` has each symbol that might be meant, with its marks."""
        for node in (x for x in self.nodes if x.op == "symbol"):
            for other, marks in others.values():
                if other.key != node.key and self.is_scalar(other) == self.is_scalar(node):
                    message = f"write {joined(marks.split())} for {self.shown(node)}"
                    yield Edit("letter", message, node.start, node.end, (marks,), node)


_HOLDERS = {
    "group": 1,
    "norm": 1,
    "bars": 1,
    "apply": 2,
    "frac": 2,
    "inner": 2,
    "block": 99,
    "sum": 1,
}


def _parts(node: Node) -> Iterator[Node]:
    """Those with a range of their own, and not inside a function's arguments or a sum's range."""
    if node.end:
        yield node
    inner = (
        ()
        if node.op == "call"
        else node.args[:1]
        if node.op in ("sum", "prod", "derivative")
        else node.args
    )
    for x in inner:
        if not (node.op == "power" and x is node.args[1] and x.key == "neg:(1)"):
            yield from _parts(x)
