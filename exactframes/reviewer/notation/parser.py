"""The grammar of one side of a relation: sums, products, scripts and function values."""

from collections.abc import Sequence
from dataclasses import replace

from exactframes.reviewer.notation import constructs
from exactframes.reviewer.notation import vocabulary as words
from exactframes.reviewer.notation.cursor import Reader
from exactframes.reviewer.notation.operators import with_whole_sums
from exactframes.reviewer.notation.style import Style
from exactframes.reviewer.notation.tree import Node, Unread, number

_LONGEST = 1500  # marks
_DEEPEST = 30
_LOOSE = {"\\otimes": "kron", "\\odot": "hadamard", "\\circ": "compose", "\\oplus": "compose"}
_TIGHT = {"\\cdot": "dot", "\\times": "cross", "*": "cross"}
_ENDS = frozenset(["", "+", "-", "\\pm", "\\mp", "/", *_LOOSE, *_TIGHT])
_ORNAMENTS = frozenset(["*", "+", "-", "'"]) | words.commands(
    "star circ perp dagger wedge vee # sharp"
)


def parse(texts: Sequence[str], style: Style) -> Node:
    if len(texts) > _LONGEST:
        raise Unread("a formula this long")
    return Parser(texts, style).within(0, len(texts))


class Parser(Reader):
    def __init__(self, texts: Sequence[str], style: Style) -> None:
        super().__init__(texts)
        self.style, self.depth = style, 0
        self.bars: list[str] = []  # those that are open
        self.read: dict[tuple[int, int], Node | str] = {}

    def within(self, start: int, stop: int) -> Node:
        """The whole of a range, leaving the cursor where it was. No range is read twice."""
        if (start, stop) not in self.read:
            try:
                self.read[start, stop] = self.whole(start, stop)
            except Unread as error:
                self.read[start, stop] = str(error)
        if isinstance(found := self.read[start, stop], str):
            raise Unread(found)
        return found

    def primary(self) -> Node:
        return constructs.primary(self)

    def whole(self, start: int, stop: int) -> Node:
        saved = self.at, self.stop, self.bars
        self.at, self.stop, self.bars = start, stop, []
        try:
            if over := self.outermost(start, stop, "\\over"):
                parts = self.within(start, over[0]), self.within(over[0] + 1, stop)
                return Node("frac", parts, start=start, end=stop)
            if self.outermost(start, stop, "\\dots"):
                self.at = stop
                return self.opaque("an expression with dots", start)
            node = self.expression()
            if self.peek():
                raise Unread(constructs.described(self.peek()))
            return node
        finally:
            self.at, self.stop, self.bars = saved

    def expression(self) -> Node:
        start, terms = self.at, [self.signed()]
        while self.peek() in ("+", "-"):
            self.take("+")
            terms.append(self.signed())
        terms = with_whole_sums(terms)
        return self.node("add", start, *terms) if terms[1:] else terms[0]

    def signed(self) -> Node:
        start = self.at
        if self.take("-"):
            return self.node("neg", start, self.signed() if self.peek() != "-" else self.term())
        self.take("+")
        return self.term()

    def term(self) -> Node:
        start, node = self.at, self.product()
        while (op := _LOOSE.get(self.peek())) is not None:
            op = "hadamard" if self.peek() == "\\circ" and self.style.has_hadamard else op
            self.at += 1
            node = self.node(op, start, node, self.product())
            node = self.opaque("a composition", start) if op == "compose" else node
        return node

    def product(self) -> Node:
        start, node = self.at, self.juxtaposed()
        while (sign := self.peek()) in _TIGHT or sign == "/":
            self.at += 1
            right = self.signed() if self.peek() == "-" else self.juxtaposed()
            if sign != "/":
                node = self.node(_TIGHT[sign], start, node, right)
            elif right.op == "mul" and node.op == right.args[0].op == "number":
                half = Node("frac", (node, right.args[0]), "/", start=start, end=right.args[0].end)
                node = self.node("mul", start, half, *right.args[1:])
            else:
                # Authors differ on whether a/bc divides by c.
                node = self.node("frac", start, node, right, name="/" * (right.op == "mul"))
        return node

    def juxtaposed(self, until_function: bool = False) -> Node:
        start, factors = self.at, [self.factor()]
        while self.peek() not in _ENDS and self.peek() not in self.bars[-1:]:
            if until_function and self.peek()[0] == "@":
                break
            if self.peek() == "|" and self.peek(1) == "_":
                self.at += 1
                self.scripts()
                factors = [self.opaque("a value at a point", start)]
                continue
            factors.append(self.factor())
        return self.node("mul", start, *factors) if factors[1:] else factors[0]

    def factor(self) -> Node:
        self.depth += 1
        try:
            if self.depth > _DEEPEST:
                raise Unread("nesting this deep")
            start = self.at
            node = self.scripted(constructs.primary(self), start)
            if self.is_call(node):
                node = self.scripted(self.call(node, start), start)
            if self.take("!"):
                node = self.opaque("a factorial", start)
            return node
        finally:
            self.depth -= 1

    def scripted(self, node: Node, start: int) -> Node:
        """A subscript belongs to the name, even where it is typed after the superscript."""
        for _ in range(_DEEPEST):
            if self.peek() not in ("_", "^", "'"):
                return node
            if self.take("'"):
                node = self.raised(node, ("'",), start, (self.at - 1, self.at))
                continue
            sign = self.peek()
            self.at += 1
            place = self.argument()
            marks = tuple("'" if x == "\\prime" else x for x in self.raw(*place))
            if marks and sign == "^":
                node = self.raised(node, marks, start, place)
            elif marks:
                node = self.lowered(node, marks, start)
        raise Unread("this many scripts")

    def lowered(self, node: Node, marks: tuple[str, ...], start: int) -> Node:
        if node.op == "symbol":
            return replace(node, below=node.below + marks, end=self.at)
        if node.key in ("0", "1"):
            return Node("symbol", (), f"\\mathbf{{{node.key}}}", marks, start=start, end=self.at)
        if node.op == "norm" and not node.below:
            return replace(node, below=marks, end=self.at)
        if node.op == "inner" and marks in (("F",), ("2",)):
            return replace(node, end=self.at)
        is_late = node.op in ("transpose", "adjoint", "power", "pinv")
        if is_late and node.args[0].op in ("symbol", "norm"):
            # Its marks are not in one piece, so it has no range of its own.
            inner = replace(self.lowered(node.args[0], marks, start), start=0, end=0)
            return replace(node, args=(inner, *node.args[1:]), end=self.at)
        if node.op in ("group", "call") or is_late:
            return replace(self.node("entry", start, node), below=marks)
        return self.opaque("a subscript", start)

    def raised(
        self, node: Node, marks: tuple[str, ...], start: int, place: tuple[int, int]
    ) -> Node:
        style, sign = self.style, marks[-1]
        is_symbol = node.op == "symbol"
        letter = words.letter_of(node.name) if is_symbol else ""
        is_function = is_symbol and self.peek() == "(" and self.is_call(node)
        op = (
            "transpose" if sign in style.transposes else "adjoint" if sign in style.adjoints else ""
        )
        is_numbered = is_symbol and "".join(node.below).isdigit()  # as in "two such, A₁⁺ and A₂⁺"
        if sign in style.pinvs and not letter.islower() and not is_numbered:
            op = "pinv"
        if sign in ("'", "*", "\\star") and is_function and "mathbf" not in node.name:
            op = ""
        if op and len(marks) == 1:
            return self.node(op, start, node)
        if op and marks[:-1] in (("-",), ("-", "1")):
            inverse = self.node("power", start, node, Node("neg", (number("1"),)))
            return self.node(op, start, inverse)
        if is_symbol and op and marks[0] in ("(", "*", "\\star") and marks[-2] in (")", marks[0]):
            return self.node(
                op, start, replace(node, above=node.above + marks[:-1], start=0, end=0)
            )
        is_counted = letter in style.vectors or (letter.islower() and "mathbf" in node.name)
        is_name = (
            all(x in _ORNAMENTS for x in marks)
            or (marks[0] in ("(", "[") and self.closing(place[0]) == place[1] - 1)
            or (marks[0][0] == "@" or marks[0] == "\\text")
            or (len(marks) > 2 and all(len(x) == 1 and x.isalpha() for x in marks))
            or (is_counted and (marks != ("2",) or "mathbf" in node.name))
            or (is_function and letter.islower() and marks == ("-", "1"))
        )
        if is_symbol and is_name:
            return replace(node, above=node.above + marks, end=self.at)
        try:
            return self.node("power", start, node, self.within(*place))
        except Unread:
            if is_symbol:
                return replace(node, above=node.above + marks, end=self.at)
            return self.opaque("a superscript", start)

    def is_call(self, node: Node) -> bool:
        """Whether the bracket that follows holds arguments, and is no factor."""
        while node.op in ("transpose", "adjoint", "power", "pinv"):
            node = node.args[0]
        if node.op != "symbol" or self.peek() not in ("(", "[", "\\{"):
            return False
        start, stop = self.at + 1, self.closing(self.at)
        if node.name[0] == "@" or node.name.startswith(("\\mathcal", "\\mathbb")):
            return True
        signs = (",", ";", "\\mid", *words.LINKS, *words.OTHER_RELATIONS)
        if self.outermost(start, stop, *signs) or len(self.outermost(start, stop, "|")) % 2:
            return True
        if node.name in self.style.functions and self.peek() == "(":
            return True
        try:
            inner = self.within(start, stop)
        except Unread:
            return True
        is_step = inner.op == "add" and inner.args[0].key in ("k", "t") and len(inner.args) == 2
        is_step = is_step and inner.args[1].key in ("1", "neg:(1)") and node.name not in "ktn"
        return (inner.op in ("symbol", "number") and inner.name[:2] != "d{") or is_step

    def call(self, head: Node, start: int) -> Node:
        if head.op != "symbol":
            inner = replace(self.call(head.args[0], start), start=0, end=0)
            return replace(head, args=(inner, *head.args[1:]), end=self.at)
        first, stop = self.at + 1, self.closing(self.at)
        self.at = stop + 1
        try:
            arguments = [self.within(*piece) for piece in self.pieces(first, stop, ",", ";")]
        except Unread:
            return replace(self.node("call", start, head), below=self.raw(first, stop) or ("",))
        if head.above == ("'",) and [x.op for x in arguments] == ["symbol"]:
            value = Node("call", (replace(head, above=()), *arguments))
            return self.node("derivative", start, value, *arguments, name="partial")
        return self.node("call", start, head, *arguments)
