"""Sums, products and signs: the part of the grammar that every syntax shares."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate
from typing import NamedTuple

from exactframes import limits
from exactframes.errors import InputError
from exactframes.language.tree import Expr
from exactframes.readers import scalars
from exactframes.readers.arithmetic import combine, mapped
from exactframes.readers.found import Skipped, quoted
from exactframes.readers.names import GREEK_NAMES, plain_name
from exactframes.readers.values import Reading, Value, scalar

DOTS = "it has dots in place of entries"
CLOSERS = {"(": ")", "[": "]", "{": "}"}
STEP = dict.fromkeys(CLOSERS, 1) | dict.fromkeys(CLOSERS.values(), -1)  # in depth
_ANGLES = GREEK_NAMES - {"pi", "omega"}


class Token(NamedTuple):
    """`kind` is number, name, function, string and so on; for an operator, the operator."""

    kind: str
    text: str
    spaced: bool = False  # whether space comes before it
    line: int | None = None


END = Token("end", "")


def closing(text: str, closer: str, start: int = 0, reach: int | None = None) -> int:
    """Where the bracket at `start` is closed, within `reach` characters of it, or -1."""
    marks, depth = re.compile(f"[{re.escape(text[start] + closer)}]"), 0
    for match in marks.finditer(text, start, start + 1 + (reach or len(text))):
        depth += -1 if match[0] == closer else 1
        if depth == 0:
            return match.start()
    return -1


def top_level(tokens: Sequence[Token]) -> Iterator[tuple[int, Token]]:
    """The tokens after which no bracket is open, with their places."""
    depths = accumulate(STEP.get(token.kind, 0) for token in tokens)
    return ((place, tokens[place]) for place, depth in enumerate(depths) if depth == 0)


def function_power(exponent: Value) -> Expr:
    """The 2 of `cos^2 x`. In `cos^-1 x`, it is no power."""
    if (scalars.integer(scalar(exponent)) or 0) < 1:
        raise Skipped("it uses an inverse function, which is not evaluated")
    return scalar(exponent)


class Parser(ABC):
    """Reads tokens straight into values."""

    starters: frozenset[str]  # the kinds of token that can begin a factor

    def __init__(self, tokens: Sequence[Token], reading: Reading) -> None:
        self.tokens = list(tokens)
        self.reading = reading
        self.place = 0
        self.modes = ["top"]  # for each level of nesting: spaced, commas or group

    @abstractmethod
    def power(self) -> Value:
        """An atom with its exponents and other suffixes."""

    def cell_ends(self) -> bool:
        """Whether the space before the next token separates two entries."""
        return False

    def peek(self, ahead: int = 0) -> Token:
        place = self.place + ahead
        return self.tokens[place] if 0 <= place < len(self.tokens) else END

    def take(self) -> Token:
        self.place += 1
        return self.peek(-1)

    def accept(self, *kinds: str) -> bool:
        found = self.peek().kind in kinds
        self.place += found
        return found

    def expect(self, kind: str) -> None:
        if not self.accept(kind):
            raise self.unexpected(f"; `{kind}` is missing")

    def unexpected(self, advice: str = "") -> InputError:
        token = self.peek()
        if token.kind == "dots":
            return Skipped(DOTS)
        if token.text in ("±", "∓", "\\pm", "\\mp"):
            return Skipped("it has a ± sign, so it stands for several matrices")
        if token.text in ("⊗", "⊕", "\\otimes", "\\oplus"):
            return Skipped("it has a tensor product or direct sum, so its entries are blocks")
        if token.kind == "end":
            return InputError(f"the expression ends too soon{advice}", self.peek(-1).line)
        if token.kind == "junk" and not token.text.isascii():
            advice = "; if the file is in a legacy code page, name its encoding"
        what = "line break" if token.kind == "\n" else quoted(token.text)
        return InputError(f"unexpected {what}{advice}", token.line)

    @contextmanager
    def nested(self, mode: str | None = None) -> Iterator[None]:
        if len(self.modes) > 10:
            limits.NESTING.check(len(self.modes), "the depth of brackets")
        self.modes.append(mode or self.modes[-1])
        yield
        self.modes.pop()

    def whole(self) -> Value:
        value = self.sum()
        if self.peek().kind != "end":
            raise self.unexpected()
        return value

    def sum(self) -> Value:
        terms = [self.product()]
        while self.peek().kind in ("+", "-", ".+", ".-") and not self.cell_ends():
            sign = self.take().kind
            term = self.product()
            terms.append(mapped(scalars.neg, term) if sign[-1] == "-" else term)
        if all(isinstance(term, Expr) for term in terms):
            return scalars.add(*map(scalar, terms))
        total = terms[0]
        for term in terms[1:]:
            total = combine("+", total, term, self.reading)
        return total

    def product(self) -> Value:
        value = self.signed()
        divisor: int | None = None  # where the last factor began, if it was a divisor
        while True:
            op = self.peek().kind
            if op in ("*", "/", ".*", "./", "@"):
                self.place += 1
                divisor = self.place if op == "/" else None
                value = combine(op, value, self.signed(), self.reading)
            elif op in self.starters and not self.cell_ends():
                self._check_juxtaposed(divisor)
                divisor = None
                value = combine("*", value, self.power(), self.reading)
            else:
                return value

    def _check_juxtaposed(self, divisor: int | None) -> None:
        last, token = self.peek(-1), self.peek()
        if last.kind == token.kind == "number" and self.reading.dialect != "mathematica":
            raise InputError(
                f"{quoted(last.text)} and {quoted(token.text)} stand side by side; "
                "a separator may be missing",
                token.line,
            )
        if divisor is None or self.reading.dialect == "mathematica" or token.kind == "matrix":
            return
        clear = token.spaced or token.kind in ("(", "function") or token.text == "e"
        imaginary = token.text in ("i", "j") and self.tokens[divisor - 2].text != "1"
        if self.place - divisor == 1 and not clear and not imaginary:
            raise InputError(
                f"{quoted(f'/{last.text}{token.text}')} is ambiguous: put the whole divisor in "
                "brackets, or write `*` after it",
                token.line,
            )
        self.reading.note("`a/b c` is read as (a/b)*c")

    def signed(self) -> Value:
        negative = False
        while self.peek().kind in ("+", "-"):
            negative ^= self.take().kind == "-"
        value = self.power()
        return mapped(scalars.neg, value) if negative else value

    def bare_argument(self) -> Expr:
        """The argument of a function that has no brackets, as in `cos 2θ sin φ`."""
        with self.nested():
            value = scalar(self.signed())
        while self.peek().kind == "name" and not self.cell_ends():
            token = self.peek()
            if token.text == "e" and self.peek(1).kind == "^":
                break
            names = {plain_name(name).rstrip("0123456789") for name in scalars.symbol_names(value)}
            if names - {"pi"} or value.op == "div":
                self.reading.note(
                    "a function with no brackets takes the factors after it up to the first angle"
                )
                follows = plain_name(token.text) in (*GREEK_NAMES, "t")
                if (names & _ANGLES and token.text != "t") or (value.op == "div" and not follows):
                    break
            value = scalars.mul(value, scalar(self.power()))
        turns = self.peek(1).kind == "name" and "pi" in scalars.symbol_names(value)
        if self.peek().kind == "/" and (self.peek(1).kind == "number" or turns):
            self.reading.note("a function with no brackets, as in `cos x/2`, is read as cos(x/2)")
            self.place += 1
            value = scalars.div(value, scalar(self.power()))
        if value.op == "number" and abs(value.data) >= 15:
            self.reading.note("an angle with no degree sign is read in radians")
        return value
