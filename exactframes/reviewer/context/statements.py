"""What a formula declares or assumes: "A ∈ ℝ^{m×n}", "x ∼ N(μ, Σ)", "K := PC'"."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from exactframes.reviewer.context.facts import Fact, Kind, Known, Length, Life, Shape
from exactframes.reviewer.notation import vocabulary as words
from exactframes.reviewer.notation.chains import Chain
from exactframes.reviewer.notation.cursor import Cursor
from exactframes.reviewer.notation.marks import Mark, latex
from exactframes.reviewer.notation.parser import parse
from exactframes.reviewer.notation.style import Style
from exactframes.reviewer.notation.tree import Node, Unread, apply

SIGNS = {
    **dict.fromkeys(("=", ":=", "=:", "\\equiv"), "="),
    **dict.fromkeys(("\\le", "\\preceq"), "<="),
    **dict.fromkeys(("\\ge", "\\succeq"), ">="),
    **dict.fromkeys(("<", "\\prec"), "<"),
    **dict.fromkeys((">", "\\succ"), ">"),
    "\\ne": "!=",
}


@dataclass(frozen=True)
class Side:
    """One side of a relation. Without a `node`, `trouble` is the notation that stopped it."""

    marks: tuple[Mark, ...]
    node: Node | None
    trouble: str = ""

    @staticmethod
    def of(marks: Sequence[Mark], style: Style) -> "Side":
        try:
            return Side(tuple(marks), parse([x.text for x in marks], style))
        except Unread as error:
            return Side(tuple(marks), None, str(error))
        except RecursionError:
            return Side(tuple(marks), None, "nesting this deep")


def length(texts: Sequence[str]) -> Length:
    """`n + 1` is a sum, and anything else that is no name or number is a name of its own."""
    texts = [x for x in texts if x not in ("{", "}")]
    if texts[:1] == ["("] and texts[-1] == ")" and texts.count("(") == 1:
        texts = texts[1:-1]
    if "-" in texts or "(" in texts:
        return (" ".join(texts),)
    parts = " ".join(texts).split(" + ")
    digits = (x.replace(" ", "") if x.replace(" ", "").isdigit() else x for x in parts)
    return tuple(re.sub(r" _ (.*)", r"_{\1}", x) for x in digits if x)


def dimensions(texts: Sequence[str]) -> Shape | None:
    """Of `m × n`."""
    pieces = Cursor(texts).pieces(0, len(texts), "\\times", ",")
    if len(pieces) != 2:
        return None
    rows, columns = (length(texts[a:b]) for a, b in pieces)
    kinds: dict[tuple[bool, bool], Kind] = {(True, True): "scalar", (False, True): "column"}
    kinds[True, False] = "row"
    kind = kinds.get((rows == ("1",), columns == ("1",)), "matrix")
    return Shape(kind, rows, columns) if rows and columns else None


def space(marks: Sequence[Mark]) -> tuple[Shape, str] | None:
    """The shape of a member of ℝ^{m×n}, S^n_+ or (0, 1), with any adjective that it has."""
    cursor = Cursor([x.text for x in marks])
    while cursor.peek() == "{":
        cursor.at += 1
    head = cursor.peek()
    letter = words.letter_of(head) if words.is_letter(head) else head.removeprefix("@")
    if head in ("(", "["):
        is_signed = cursor.peek(1) == "0" and cursor.peek(2) == ","
        return Shape("scalar"), ("pd" if head == "(" else "psd") * is_signed
    cursor.at += 1
    cursor.take("}")
    try:
        scripts = {sign: cursor.texts[a:b] for sign, (a, b) in cursor.scripts().items()}
    except Unread:
        return None
    above, below = scripts.get("^", ()), "".join(scripts.get("_", ()))
    sign = {"+": "psd", "++": "pd", ">0": "pd"}.get(below, "")
    if letter in ("SO", "O") or [x.text for x in marks[:2]] == ["S", "O"]:
        return Shape("matrix", is_square=True), "orthogonal"
    if letter == "S" and above and head != "S":
        size = length(above) if dimensions(above) is None else ()
        return Shape("matrix", size, size, True), sign or "symmetric"
    if letter in ("N", "Z") and "mathbb" in head and not above:
        return Shape("scalar"), ""
    if letter not in ("R", "C", "F", "K", "Re") or "mathcal" in head or cursor.peek():
        return None
    if not above or list(above) == ["+"]:
        return (Shape("scalar", is_complex=letter == "C"), sign) if head[1:] else None
    shape = dimensions(above) or Shape("column", length(above), ("1",))
    return replace(shape, is_complex=letter == "C"), ""


def listed(chains: Sequence[Chain], at: int, style: Style) -> list[Node]:
    """The subjects of a chain: its first side, and the names just before it, as in `A, B ∈ S`."""
    found: list[Node] = []
    for k in range(at, -1, -1):
        if k < at and [x.text for x in chains[k].sides[0]] == ["\\dots"] and found:
            last = found[0]  # x_1, ..., x_N stands for each x_i
            found.insert(0, replace(last, below=("i",)) if last.below else last)
        elif k < at and (chains[k].signs or [x.text for x in chains[k + 1].lead] != [","]):
            break
        node = Side.of(chains[k].sides[0], style).node
        if node is not None and (k == at or node.op == "symbol"):
            found.insert(0, node.bare)
    return found


def declare(
    known: Known, chains: Sequence[Chain], at: int, style: Style, is_new: bool, life: Life
) -> None:
    """Take in the memberships, distributions and assignments of a chain."""
    chain = chains[at]
    for sign, right in zip(chain.signs, chain.sides[1:], strict=True):
        if sign.text == "\\gets":
            for name in listed(chains, at, style):
                known.overwrite(name)
        if sign.text not in ("\\in", "\\sim"):
            continue
        for name in listed(chains, at, style):
            what = f"{latex(chain.sides[0])} {sign.shown} {latex(right)}"
            if sign.text == "\\sim" and name.is_name:
                known.declare(name, Shape(is_random=True))
                for sides in _moments(name, Side.of(right, style).node):
                    known.add(Fact("=", sides, what, sign.span, life=life))
            elif name.is_name and (found := space(right)) is not None:
                known.declare(name, found[0], is_new)
                if found[1]:
                    known.add(Fact(found[1], (name,), what, sign.span, life=life))


def _moments(name: Node, law: Node | None) -> Iterator[tuple[Node, Node]]:
    is_normal = law is not None and law.op == "call" and len(law.args) == 3
    if law is not None and is_normal and words.letter_of(law.args[0].name) == "N":
        yield apply("E", name), law.args[1]
        yield apply("Var", name), law.args[2]


def assume(
    known: Known, chains: Sequence[Chain], at: int, style: Style, life: Life, redefines: bool
) -> None:
    """Take in the equations and inequalities of a chain that is not itself under review."""
    chain = chains[at]
    sides = [Side.of(marks, style) for marks in chain.sides]
    head = sides[0]
    for k, sign in enumerate(chain.signs):
        left, right = sides[k], sides[k + 1]
        if sign.text not in SIGNS or left.node is None or right.node is None:
            head = right
            continue
        what = f"{latex(left.marks)} {sign.shown} {latex(right.marks)}"
        lefts = [left.node]
        if SIGNS[sign.text] != "=":
            head = right
            lefts = listed(chains, at, style) if not k and right.node.is_zero else lefts
        elif (
            head.node is not None and head.node.is_name and left.node.op in ("transpose", "adjoint")
        ):
            lefts = [head.node]
        for node in lefts:
            is_case = SIGNS[sign.text] == "=" and node.op == "symbol"
            is_case &= not right.node.names or right.node.op == "symbol"
            short: Life = "paragraph" if is_case and life == "section" else life
            pair = (right.node, node) if sign.text == "=:" else (node, right.node)
            fact = Fact(SIGNS[sign.text], pair, what, sign.span, life=short)
            known.state(fact, not k and not is_case and (redefines or sign.text == ":="))
