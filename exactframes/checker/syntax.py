"""The claims language, read into shape-checked nodes. Nothing here simplifies."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from exactframes.checker.guards import Guard, Rejected, need
from exactframes.checker.sizes import ONE, SCALAR, Shape, Size, fixed, least, plus, times

T = TypeVar("T")

KINDS = ("real", "complex", "positive", "nonnegative")
KEYWORDS = (*KINDS, "matrix", "size", "assume", "let", "claim")
FUNCTIONS = ("inv", "pinv", "tr", "det", "conj", "norm", "sqrt", "cos", "sin", "exp")
# Functions that stand for an expression in x: the shape that x must have, if any, and the text.
DEFINITIONS: dict[str, tuple[Shape | None, str]] = {"abs": (SCALAR, "norm(x)")}

_TOKEN = re.compile(
    r"""claim\b[ \t\n]*[\w.-]*[ \t\n]*: | [^\W\d]\w* | \$[0-9]+ | [<>!]= | [^ \t\n0-9.]
      | ([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)? | \.""",
    re.VERBOSE,
)


@dataclass(frozen=True, eq=False)
class Node:
    op: str
    args: tuple["Node", ...]
    data: Any
    shape: Shape


@dataclass(frozen=True)
class Fact:
    """`gap op 0`, with op one of = != > >=. An inequality also says that the gap is real."""

    gap: Node
    op: str


def _shape(op: str, shapes: list[Shape], data: Any) -> Shape:
    first, last = shapes[0], shapes[-1]
    if op == "add":
        need(all(shape == first for shape in shapes), "the terms of a sum differ in shape")
    if op in ("div", "pow", "sqrt", "cos", "sin", "exp"):
        need(last == SCALAR, f"{op} needs a scalar")
    if op in ("pow", "inv", "tr", "det"):
        need(first[0] == first[1], f"{op} needs a square matrix")
    if op == "entry":
        inside = (fixed(place) <= least(extent) for place, extent in zip(data, first, strict=True))
        need(all(inside), "there may be no such entry")
    if op == "mul" and SCALAR in shapes:
        return last if first == SCALAR else first
    if op == "mul":
        need(first[1] == last[0], "the factors of a product do not fit")
        return first[0], last[1]
    if op == "kron":
        return times(first[0], last[0]), times(first[1], last[1])
    if op == "block":
        rows = cut(shapes, data)
        widths = {plus(*(shape[1] for shape in row)) for row in rows}
        level = all(shape[0] == row[0][0] for row in rows for shape in row)
        need(level and len(widths) == 1, "the blocks do not fit")
        return plus(*(row[0][0] for row in rows)), widths.pop()
    if op in ("transpose", "pinv"):
        return first[1], first[0]
    return SCALAR if op in ("tr", "det", "norm", "entry") else first


def is_name(word: str) -> bool:
    return bool(re.fullmatch(r"[^\W\d]\w*", word)) and word not in KEYWORDS


def cut(cells: list[T], widths: tuple[int, ...]) -> list[list[T]]:
    rest = iter(cells)
    return [[next(rest) for _ in range(width)] for width in widths]


class Parser:
    """Equal nodes are one object. `names` maps what is declared to its node."""

    def __init__(self, guard: Guard) -> None:
        self.guard = guard
        self.nodes: dict[tuple[Any, ...], Node] = {}
        self.names: dict[str, Node] = {}
        self.implied: dict[int, tuple[str, str]] = {}
        self.in_statement = False
        self.start("")

    def start(self, text: str) -> None:
        self.guard.spend(len(text) // 4)
        self.matches = list(_TOKEN.finditer(text))
        self.tokens = [match[0] for match in self.matches] + ["", "", ""]
        self.at = self.depth = 0
        self.bare: list[re.Match[str]] = []

    def read(self, text: str, rule: Callable[[], T], names: dict[str, Node]) -> T:
        """All of one text, with these names."""
        self.start(text)
        self.names = names
        found = rule()
        self.expect("")
        return found

    def node(self, op: str, *args: Node, data: Any = None, shape: Shape = SCALAR) -> Node:
        if args:
            shape = _shape(op, [arg.shape for arg in args], data)
        return self.nodes.setdefault((op, args, data, shape), Node(op, args, data, shape))

    def next(self) -> str:
        need(self.tokens[self.at], "the text ends early")
        self.at += 1
        return self.tokens[self.at - 1]

    def take(self, *wanted: str) -> str:
        return self.next() if self.tokens[self.at] in wanted else ""

    def has_name_after(self) -> bool:
        """Whether a name follows the next token, on the same line."""
        if not is_name(self.tokens[self.at + 1]):
            return False
        this, following = self.matches[self.at : self.at + 2]
        return "\n" not in this.string[this.end() : following.start()]

    def expect(self, wanted: str) -> None:
        need(self.tokens[self.at] == wanted, f"unexpected {self.tokens[self.at][:30]!r}")
        self.at += 1

    def several(self, rule: Callable[[], T], separator: str = ",") -> list[T]:
        found = [rule()]
        while self.take(separator):
            found.append(rule())
        return found

    def new_name(self) -> str:
        name = self.next()
        need(is_name(name) and name not in self.names, f"{name[:30]!r} cannot be declared")
        return name

    def size(self) -> Size:
        size = self._size_sum()
        need(size, "a size is at least 1")
        return size

    def _size_sum(self) -> Size:
        return plus(*self.several(lambda: times(*self.several(self._size_factor, "*")), "+"))

    def _size_factor(self) -> Size:
        word = self.tokens[self.at]
        if self.take("("):
            return self._inside(self._size_sum, ")")
        if re.fullmatch("0{0,80}[0-9]{1,18}", word):
            return (((), int(self.next())),)
        own = self.node("size", data=(((word,), 1),))
        self.names.setdefault(self.next() if word in self.names else self.new_name(), own)
        need(self.names[word].op == "size", f"{word} is not a size")
        size: Size = self.names[word].data
        return size

    def _inside(self, rule: Callable[[], T], closing: str) -> T:
        self.depth += 1
        self.guard.within("nesting", self.depth)
        found = rule()
        self.depth -= 1
        self.expect(closing)
        return found

    def relation(self) -> Fact:
        left, op, right = self.sum(), self.next(), self.sum()
        need(op in ("=", "!=", "<", "<=", ">", ">="), f"unexpected {op[:30]!r}")
        need(op in ("=", "!=") or left.shape == SCALAR, "an inequality needs scalars")
        if op[0] == "<":
            left, op, right = right, op.replace("<", ">"), left
        return Fact(self.node("add", left, self.node("neg", right)), op)

    def sum(self) -> Node:
        terms = [self._product()]
        while sign := self.take("+", "-"):
            terms.append(self._product() if sign == "+" else self.node("neg", self._product()))
        return self.node("add", *terms) if len(terms) > 1 else terms[0]

    def _product(self) -> Node:
        value = self._signed()
        while sign := self.take("*", "/"):
            value = self.node("mul" if sign == "*" else "div", value, self._signed())
        return value

    def _minus(self) -> bool:
        """Read any signs. Whether they come to a minus."""
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        return negative

    def _signed(self) -> Node:
        return self.node("neg", self._postfix()) if self._minus() else self._postfix()

    def _transposes(self) -> bool:
        """Whether ^ comes next, then any signs, then a lone T or H."""
        at = self.at + 1
        while self.tokens[at] in ("+", "-"):
            at += 1
        is_lone = self.tokens[at] in ("T", "H") and self.tokens[at + 1] not in ("(", "[")
        return self.tokens[self.at] == "^" and is_lone

    def _postfix(self) -> Node:
        value = self._atom()
        while self.tokens[self.at] in ("'", "^"):
            if self._transposes():
                value = self._transposed(value)
            elif self.next() == "'":
                value = self.node("conj", self.node("transpose", value))
            else:
                value = self.node("pow", value, self._exponent())
        return value

    def _transposed(self, value: Node) -> Node:
        self.expect("^")
        value = self.node("inv", value) if self._minus() else value
        letter = self.next()
        if self.in_statement and letter in self.names:
            scalars = value.shape == SCALAR == self.names[letter].shape
            need(not scalars, f"^{letter} is ambiguous, as {letter} is a declared scalar")
        value = self.node("transpose", value)
        return self.node("conj", value) if letter == "H" else value

    def _exponent(self) -> Node:
        """a^b^c is a^(b^c), but ^-1 is a suffix, as ^T is."""
        negative, start = self._minus(), self.at
        value = self._atom()
        is_inverse = negative and self.tokens[start] == "1" and self.at == start + 1
        if not (is_inverse or self._transposes()) and self.take("^"):
            value = self.node("pow", value, self._exponent())
        return self.node("neg", value) if negative else value

    def _atom(self) -> Node:
        word = self.next()
        if word == "(":
            value = self._inside(self.sum, ")")
        elif word == "[":
            rows = self._inside(lambda: self.several(lambda: self.several(self.sum), ";"), "]")
            cells = (cell for row in rows for cell in row)
            value = self.node("block", *cells, data=tuple(map(len, rows)))
        elif self.take("("):
            hidden = self.in_statement and word in self.names
            need(not hidden, f"{word[:30]!r} is declared, so it is not a function")
            value = self._inside(lambda: self._call(word), ")")
        else:
            value = self._leaf(word)
        while self.take("["):
            place = tuple(self._inside(lambda: self.several(self.size), "]"))
            need(len(place) == 2, "an entry has a row and a column")
            value = self.node("entry", value, data=place)
        return value

    def _call(self, name: str) -> Node:
        if name in ("I", "zeros"):
            sizes = self.several(self.size)
            need(len(sizes) == (1 if name == "I" else 2), f"{name} has the wrong arguments")
            return self.node("identity" if name == "I" else "zero", shape=(sizes[0], sizes[-1]))
        value, *rest = self.several(self.sum)
        if name in DEFINITIONS and not rest:
            shape, text = DEFINITIONS[name]
            need(shape in (None, value.shape), f"the argument of {name} has the wrong shape")
            other = Parser(self.guard)
            other.nodes = self.nodes
            return other.read(text, other.sum, {"x": value})
        known = bool(rest) if name == "kron" else name in FUNCTIONS and not rest
        need(known, f"{name[:30]!r} is no function of {1 + len(rest)} arguments")
        for factor in rest:
            value = self.node("kron", value, factor)
        return value if rest else self.node(name, value)

    def _leaf(self, word: str) -> Node:
        if word in self.names:
            return self.names[word]
        if word in ("I", "0"):
            self.bare.append(self.matches[self.at - 1])
            shape = self._implied_shape()
            need(word == "0" or shape[0] == shape[1], "an identity matrix is square")
            return self.node("identity" if word == "I" else "zero", shape=shape)
        if word in ("i", "pi", "π"):
            return self.node("i" if word == "i" else "pi")
        if not re.match(r"\.?[0-9]", word):
            raise Rejected(f"unexpected {word[:30]!r}")
        shift = word.lower().partition("e")[2].lstrip("+-")
        self.guard.number(3 * (len(word) + int(shift[:12] or 0) * (1 if len(shift) < 12 else 9**9)))
        return self.node("number", data=Fraction(Decimal(word)))

    def _implied_shape(self) -> Shape:
        """The shape that the certificate gives the latest bare I or 0. It is printed back."""
        if len(self.bare) not in self.implied:
            return ONE, ONE
        other = Parser(self.guard)
        rows, columns = self.implied[len(self.bare)]
        known = dict(self.names)
        shape = other.read(rows, other.size, known), other.read(columns, other.size, known)
        need(len(known) == len(self.names), "an implied size uses an undeclared name")
        return shape
