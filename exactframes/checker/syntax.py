"""The claims language, read into shape-checked nodes. Nothing here simplifies."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from typing import TypeVar

from exactframes.checker.calculus.differential import DERIVATIVES, derivative
from exactframes.checker.calculus.indices import Indices
from exactframes.checker.guards import Guard, Rejected, need
from exactframes.checker.nodes import (
    BINDERS,
    REAL_VALUED,
    TRUTH,
    Node,
    is_plainly_whole,
    walk,
)
from exactframes.checker.provisos import Provisos, sign_of
from exactframes.checker.rules import ADJECTIVES, DEFINITIONS
from exactframes.checker.sizes import ONE, SCALAR, Shape, Size, least, plus, times

T = TypeVar("T")

KINDS = ("real", "complex", "positive", "nonnegative")
KEYWORDS = (*KINDS, "matrix", "size", "assume", "let", "claim")
FUNCTIONS = (
    "inv", "pinv", "tr", "det", "conj", "norm", "sqrt", "cos", "sin", "exp", *REAL_VALUED, "adj",
    "sqrtm", "expm", "diag", "vec", "upper", "integer",
)  # fmt: skip
_PRODUCTS = {"*": "mul", "/": "div", ".*": "hadamard"}
_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")

_TOKEN = re.compile(
    r"""claim\b[ \t\n]*[\w.-]*[ \t\n]*: | [^\W\d]\w* | \$[0-9]+ | <?=> | [<>!]= | \.\.+ | \.\*
      | [^ \t\n0-9.] | ([0-9]+(\.(?!\.)[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)? | \.""",
    re.VERBOSE,
)


def is_name(word: str) -> bool:
    return bool(re.fullmatch(r"[^\W\d]\w*", word)) and word not in KEYWORDS


class Parser(Provisos):
    """`names` maps what is declared to its node."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard)
        self.differentiated: list[Node] = []
        self.names: dict[str, Node] = {}
        self.implied: dict[int, tuple[str, str]] = {}
        self.start("")

    @cached_property
    def indices(self) -> Indices:
        return Indices(self)

    def start(self, text: str) -> None:
        self.guard.spend(len(text) // 4)
        self.matches = list(_TOKEN.finditer(text))
        self.tokens = [match[0] for match in self.matches] + ["", "", ""]
        need(not any(token.startswith("...") for token in self.tokens), "a range has two dots")
        self.at = self.depth = 0
        self.bare: list[re.Match[str]] = []

    def read(self, text: str, rule: Callable[[], T], names: dict[str, Node]) -> T:
        """All of one text, with these names."""
        self.start(text)
        self.names = names
        found = rule()
        self.expect("")
        return found

    def bind(self, parameters: str, values: list[Node]) -> dict[str, Node]:
        """The names in `A: m x n, B: n x 1`, for values of those shapes."""
        names = {"1": self.node("size", data=ONE)}
        need(parameters.count(":") == len(values), f"this takes {parameters.count(':')} arguments")
        for parameter, value in zip(parameters.split(","), values, strict=True):
            name, rows, _, columns = parameter.replace(":", "").split()
            need(value.shape != TRUTH, "a statement cannot be part of an expression")
            names[name] = value
            for label, size in zip((rows, columns), value.shape, strict=True):
                node = self.node("size", data=size)
                need(names.setdefault(label, node) is node, f"{name} has the wrong shape")
        del names["1"]
        return names

    def defined(self, definition: str, values: list[Node]) -> Node:
        """What `parameters | text` stands for."""
        other = Parser(self.guard)
        other.nodes = self.nodes
        parameters, text = definition.split("|")
        return other.read(text, other.anything, other.bind(parameters, values))

    def next(self) -> str:
        need(self.tokens[self.at], "the text ends early")
        self.at += 1
        return self.tokens[self.at - 1]

    def take(self, *wanted: str) -> str:
        return self.next() if self.tokens[self.at] in wanted else ""

    def is_on_the_line(self, place: int) -> bool:
        """Whether there is a token at this place, on the line of the one before it."""
        if place >= len(self.matches):
            return False
        before, this = self.matches[place - 1 : place + 1]
        return "\n" not in this.string[before.end() : this.start()]

    def _take_word(self, word: str) -> bool:
        """A declared name hides it."""
        return word not in self.names and bool(self.take(word))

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

    def statement(self) -> Node:
        found = self.anything()
        need(found.shape == TRUTH, "a statement is needed here")
        return found

    def term(self) -> Node:
        found = self.sum()
        need(found.shape != TRUTH, "a statement cannot be part of an expression")
        return found

    def anything(self) -> Node:
        """A statement, or an expression. The latter takes less of the stack this way."""
        is_negated = self.tokens[self.at] == "not" and "not" not in self.names
        left = self._joined("or", None if is_negated else self.sum())
        if not (arrow := self.take("=>", "<=>")):
            return left
        right = self._joined("or")
        ways = [(left, right), (right, left)] if arrow == "<=>" else [(left, right)]
        return self.joined("and", [self.node("or", self.negated(a), b) for a, b in ways])

    def _joined(self, word: str, first: Node | None = None) -> Node:
        part = partial(self._joined, "and") if word == "or" else self._chain
        parts = [part(first)]
        while self._take_word(word):
            parts.append(part(None))
        return self.joined(word, parts)

    def _chain(self, first: Node | None) -> Node:
        if not first and self._take_word("not"):
            return self.negated(self._chain(None))
        left, links = first or self.sum(), []
        while op := self.take(*_COMPARISONS):
            links.append(self._compared(left, op, left := self.sum()))
        return self.joined("and", links or [left])

    def _compared(self, left: Node, op: str, right: Node) -> Node:
        if op[0] == "<":
            left, op, right = right, op.replace("<", ">"), left
        if op[0] == ">" and left.shape != SCALAR:
            op = "pd" if op == ">" else "psd"
        elif op[0] == ">" and self.in_statement and not (left.free or right.free):
            self.provisos += [self.is_real(left), self.is_real(right)]
        return self.node(op, self.minus(left, right))

    def _quantified(self, op: str) -> Node:
        """In a claim, the values at which something does not exist are left out."""
        words = []
        while re.fullmatch(r"\w+", self.tokens[self.at + 1]):
            words.append(self.next())
        name, shape, count, ends = self.new_name(), SCALAR, len(self.names), []
        if self.take(":"):
            need(set(words) <= {"real", "complex", "matrix", *ADJECTIVES}, "a binder is wrong")
            shape = self.shape()
        elif not words and self.take("="):
            words, ends = ["integer"], self.several(self.term, "..")
            need(len(ends) == 2, "a range has two ends")
            need(not any(x.op == "number" and x.data % 1 for x in ends), "a range has whole ends")
        else:
            need(words and set(words) <= {*KINDS, "integer"}, "a binder is wrong")
        need(name not in self.names, f"{name} is also a size")
        need(shape == SCALAR or len(self.names) == count, "a size is not declared")
        need(not ("complex" in words and {"real", "integer"} & set(words)), "a binder is wrong")
        x = self.node(
            "bound", data=(name, "complex" if "complex" in words else "real"), shape=shape
        )
        facts = [self.applied(word, [x]) for word in words if word in (*ADJECTIVES, "integer")]
        for word, sign in (("positive", ">"), ("nonnegative", ">=")):
            facts += [self._compared(x, sign, self.node("zero"))] if word in words else []
        if ends:
            facts += [self._compared(x, ">=", ends[0]), self._compared(x, "<=", ends[1])]
        self.expect(",")
        self.names[name] = x
        before, body = len(self.differentiated), self.statement()
        del self.names[name]
        guards = [fact for fact in self.provisos if x.data in fact.free]
        # A mean needs its argument at every outcome, and a guard speaks of one.
        written = walk([body, *self.differentiated[before:]])
        is_averaged = any(y.op in ("E", "cov") and y.free for y in written)
        need(not (is_averaged and any(y.varies for y in guards)), "a mean may not exist here")
        facts += guards
        self.provisos = [fact for fact in self.provisos if x.data not in fact.free]
        if op == "forall":
            return self.node(op, x, self.joined("or", [*map(self.negated, facts), body]))
        return self.node(op, x, self.joined("and", [*facts, body]))

    def shape(self) -> Shape:
        rows = self.size()
        self.expect("x")
        return rows, self.size()

    def _raised(self, base: Node, exponent: Node) -> Node:
        sign = sign_of(exponent)
        if sign is not None and self.in_statement and base.free and base.shape != SCALAR:
            number = exponent.args[0] if exponent.op == "neg" else exponent
            need(number.op == "number" and number.data % 1 == 0, "a matrix's power must be whole")
        return self.made("pow", base, exponent)

    def sum(self) -> Node:
        terms = [self._product()]
        while sign := self.take("+", "-"):
            terms.append(self._product() if sign == "+" else self.node("neg", self._product()))
        return self.node("add", *terms) if len(terms) > 1 else terms[0]

    def _product(self) -> Node:
        value = self._signed()
        while sign := self.take(*_PRODUCTS):
            value = self.made(_PRODUCTS[sign], value, self._signed())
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
                value = self._raised(value, self._exponent())
        return value

    def _transposed(self, value: Node) -> Node:
        self.expect("^")
        value = self.made("inv", value) if self._minus() else value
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
            value = self._raised(value, self._exponent())
        return self.node("neg", value) if negative else value

    def _atom(self) -> Node:
        word = self.next()
        if word == "(":
            value = self._inside(self.anything, ")")
        elif word == "[":
            rows = self._inside(lambda: self.several(lambda: self.several(self.sum), ";"), "]")
            cells = (cell for row in rows for cell in row)
            value = self.node("block", *cells, data=tuple(map(len, rows)))
        elif self.names.get(word, self.number(0)).op in ("family", "function"):
            is_family = self.names[word].op == "family"
            self.expect("[" if is_family else "(")
            index = self._inside(self.term, "]" if is_family else ")")
            value = self.node("value", self.names[word], index, data=0)
            value = self.made("member", *value.args) if is_family else self.noted(value)
        elif self.take("("):
            hidden = self.in_statement and word in self.names
            need(not hidden, f"{word[:30]!r} is declared, so it is not a function")
            value = self._inside(lambda: self._call(word), ")")
        else:
            value = self._leaf(word)
        while self.take("["):
            places = self._inside(lambda: self.several(lambda: self.take(":") or self.term()), "]")
            value = self._picked(value, places)
        return value

    def _picked(self, of: Node, places: list[Node | str]) -> Node:
        if len(places) == 1 and ONE in of.shape:
            places.insert(int(of.shape[1] == ONE), self.number(1))
        given = [place for place in places if isinstance(place, Node)]
        need(len(places) == 2 and given, "an entry has a row and a column")
        need(all(place.shape == SCALAR for place in given), "an index is a scalar")
        if len(given) == 1:
            return self.made("row" if places[1] == ":" else "column", of, *given)
        constants = (self.indices.constant(x) if is_plainly_whole(x) else None for x in given)
        numbers = [x or Fraction(0) for x in constants]
        if all(x % 1 == 0 and 1 <= x <= least(n) for x, n in zip(numbers, of.shape, strict=True)):
            return self.node("entry", of, data=tuple((((), int(x)),) for x in numbers))
        return self.made("element", of, *given)

    def _call(self, name: str) -> Node:
        if name in ("I", "zeros", "ones"):
            sizes = self.several(self.size)
            need(len(sizes) == (1 if name == "I" else 2), f"{name} has the wrong arguments")
            op = {"I": "identity", "zeros": "zero"}.get(name, name)
            return self.node(op, shape=(sizes[0], sizes[-1]))
        if name in ("forall", "exists"):
            return self._quantified(name)
        if name in ("sum", "prod", "matrix"):
            return self._ranged(name)
        args = self.several(self.term)
        if name in ("E", "cov"):
            need(len(args) <= 1 + (name == "cov"), f"{name} has the wrong arguments")
            # A fact may be about one outcome only.
            need(all(x.op != "fact" for x in walk(args)), "a mean is not of a fact")
            return self.node(name, *([args[0], args[-1]] if name == "cov" else args))
        if name == "rate" and not self.in_statement:
            need(len(args) == 1 and args[0].op == "value", "rate is of a function's value")
            return self.node("value", *args[0].args, data=args[0].data + 1)
        if name in DERIVATIVES:
            need(len(args) == 2, f"{name} has two arguments")
            need(all(x.op != "fact" for x in walk(args)), "a derivative is not of a fact")
            found = derivative(self, name, *args)
            self.provisos += self.needs(found, {}) if self.in_statement else ()
            self.differentiated += args
            return found
        return self.applied(name, args)

    def _ranged(self, op: str) -> Node:
        ranges, count = [], len(self.provisos)
        for _ in range(BINDERS[op]):
            name = self.new_name()
            self.expect("=")
            ends = self.several(self.term, "..")
            need(len(ends) == 2, "a range has two ends")
            self.expect(",")
            ranges.append((self.node("bound", data=(name, "real")), *ends))
        for x, _, _ in ranges:
            need(self.names.setdefault(x.data[0], x) is x, f"{x.data[0]} is also a size")
        term = self.term()
        for x, _, _ in ranges:
            need(self.names.pop(x.data[0], None), "two variables have one name")
        if op == "matrix":
            shape = tuple(self._extent(*ends) for _, *ends in ranges)
            node = self.node(op, ranges[0][0], ranges[1][0], term, data=shape)
        else:
            node = self.node(op, *ranges[0], term)
        self.provisos[count:] = self.for_each(node, self.provisos[count:])
        return self.noted(node)

    def _extent(self, first: Node, last: Node) -> Size:
        """Of a range from 1 to a size."""

        def size(x: Node) -> Size:
            if x.op in ("add", "mul"):
                return (plus if x.op == "add" else times)(*map(size, x.args))
            need(x.op == "size" or (x.op == "number" and is_plainly_whole(x)), "that is no size")
            found: Size = x.data if x.op == "size" else plus((((), int(x.data)),))
            return found

        need(size(first) == ONE and size(last), "the ranges of a matrix run from 1 to a size")
        return size(last)

    def applied(self, name: str, args: list[Node]) -> Node:
        if name in ("min", "max") and self.in_statement:
            self.provisos += map(self.is_real, args)
        if name in DEFINITIONS:
            return self.defined(DEFINITIONS[name], args)
        value, *rest = args
        known = bool(rest) if name == "kron" else name in FUNCTIONS and not rest
        need(known, f"{name[:30]!r} is no function of {1 + len(rest)} arguments")
        for factor in rest:
            value = self.node("kron", value, factor)
        return value if rest else self.made(name, value)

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
