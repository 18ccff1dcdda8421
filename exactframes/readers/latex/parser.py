"""LaTeX mathematics: one entry of a matrix, or a matrix with the factors round it."""

import re
from collections.abc import Sequence
from itertools import takewhile

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.readers import scalars
from exactframes.readers.arithmetic import combine, mapped, transposed
from exactframes.readers.found import Skipped, quoted, unevaluated_use
from exactframes.readers.latex.tokens import tokenize
from exactframes.readers.parsing import CLOSERS, Parser, Token, function_power
from exactframes.readers.symbols import BARRED, CONSTANTS
from exactframes.readers.values import Array, Reading, Value, scalar

INVERTED = "it transposes or inverts a letter, so its entries are blocks"
BOLD_NUMBER = "a bold number is read as that number, not as a block"
_STARTERS = "number name function frac sqrt bar accent bold font ( { matrix angle |"


def latex_entry(text: str, reading: Reading) -> Expr:
    tokens = [token for token in tokenize(text) if token.kind != "gap" and token.text != "$"]
    bare = [token for token in tokens if token.kind not in ("{", "}", "bold", "font")]
    if not bare:
        reading.note("an empty cell is read as 0")
        return scalars.ZERO
    if len(bare) == 1 and (bare[0].kind in ("+", "-") or bare[0].text in (".", "\\cdot", "·")):
        return scalars.lone_mark(bare[0].kind, reading.note)
    if len(bare) == 1 and (bare[0].kind in ("*", "|") or bare[0].text == "?"):
        raise Skipped(f"it has {quoted(bare[0].text)} in place of an entry")
    if re.fullmatch(r"[-+]? ?0,[0-9]+", text):
        reading.note("a comma between digits is read as a decimal point")
        return latex_entry(text.replace(",", "."), reading)
    if len(tokens) > 1 and tokens[-1].kind in (",", "."):
        tokens.pop()
    return scalar(LatexParser(tokens, reading).whole())


def _letters(value: Expr) -> set[str]:
    return scalars.symbol_names(value) - CONSTANTS


def is_capital(name: str) -> bool:
    """Whether this is a Latin capital, as `A` and `A_1` are and `Theta` is not."""
    return bool(re.match("[A-Z](?![a-z])", name))


class LatexParser(Parser):
    starters = frozenset(_STARTERS.split())

    def __init__(self, tokens: Sequence[Token], reading: Reading, matrix: Array | None = None):
        super().__init__(tokens, reading)
        self.matrix = matrix

    def unexpected(self, advice: str = "") -> InputError:
        token, error = self.peek(), super().unexpected(advice)
        if isinstance(error, Skipped):
            return error
        if token.kind in ("=", "relation", "text"):
            return Skipped(f"it has {quoted(token.text)}, so it lays out text or equations")
        if token.kind in ("junk", "boundary") and token.text[0] == "\\":
            return unevaluated_use(token.text)
        return error

    def sum(self) -> Value:
        value = super().sum()
        return combine("/", value, super().sum(), self.reading) if self.accept("over") else value

    def power(self) -> Value:
        with self.nested():
            return self._scripts(self._atom())

    def _split_number(self) -> None:
        """A command or script without braces takes one digit."""
        token = self.peek()
        if token.kind == "number" and len(token.text) > 1:
            digits = [Token("number", token.text[0]), *tokenize(token.text[1:])]
            self.tokens[self.place : self.place + 1] = digits

    def _argument(self, whole_number: bool = False) -> Value:
        if not whole_number:
            self._split_number()
        elif self.peek().kind == "number" and len(self.peek().text) > 1:
            self.reading.note(f"the digits {quoted(self.peek().text)} are read as if in braces")
        with self.nested():
            return self._atom()

    def _closed(self, closer: str) -> Value:
        starters = self.starters
        self.starters = starters - {"|"} if closer == "|" else starters | {"|"}
        value = self.sum()
        self.starters = starters
        self.expect(closer)
        return value

    def _atom(self) -> Value:
        token = self.peek()
        if token.kind not in self.starters:
            raise self.unexpected()
        self.place += 1
        kind = token.kind
        if kind == "number":
            return self._number(token)
        if kind == "name":
            return tree.symbol(token.text)
        if kind == "matrix" and self.matrix is not None:
            return self.matrix
        if kind in CLOSERS:
            return self._closed(CLOSERS[kind])
        if kind == "|":
            return scalars.FUNCTIONS["abs"](scalar(self._closed("|")))
        if kind == "frac":
            return combine("/", self._argument(), self._argument(), self.reading)
        if kind == "sqrt":
            if self.peek().text == "[":
                index = scalar(self._argument())
                return scalars.root(scalar(self._argument(True)), index)
            return scalars.sqrt(scalar(self._argument(True)))
        if kind == "function":
            return self._function(token.text)
        if kind == "angle":
            return self._phase()
        return self._styled(token, self._argument())

    def _number(self, token: Token) -> Expr:
        ahead = "".join(self.peek(step).text for step in range(1, 7))
        if self.peek().kind == "frac" and re.match(r"\{\d+\}\{\d+\}|\d\d", ahead):
            mixed = self.peek(-2).kind not in ("^", "_", "frac", "sqrt", "number", "}")
            if mixed:
                raise InputError(f"{token.text[:20]} before a fraction may be a sum or a product")
        if self.peek().kind == "bar" and re.match(r"\{?\d", ahead):
            raise InputError("barred digits may be a recurring decimal; write a fraction")
        return self.reading.number(token.text)

    def _phase(self) -> Expr:
        """The factor after the modulus of a phasor, as in 1∠120°."""
        angle = self.bare_argument()
        if angle.op == "number" and angle is not scalars.ZERO:
            raise InputError("the angle of a phasor may be in degrees or radians; add ^\\circ")
        return scalars.exp(scalars.mul(scalars.IMAGINARY_UNIT, angle))

    def _function(self, name: str) -> Expr:
        exponent = function_power(self._argument()) if self.accept("^") else scalars.ONE
        bracketed = self.peek(self.peek().kind == "{").kind == "("
        if bracketed:
            argument = scalar(self._argument())
        elif self.peek().kind == "{":
            argument = scalar(self.power())
            if self.peek().kind == "/" or (self.peek().kind == "name" and not _letters(argument)):
                self.reading.note(f"\\{name} is applied to what is in its braces alone")
        else:
            argument = self.bare_argument()
        if argument.op == "pow" and not bracketed:
            self.reading.note(f"\\{name} x^2, with no brackets, is read as {name}(x^2)")
        value = scalars.FUNCTIONS[name](argument)
        return value if exponent is scalars.ONE else scalars.power(value, exponent)

    def _styled(self, style: Token, value: Value) -> Value:
        if scalars.is_symbol(value) and self.accept("_"):
            value = self._subscripted(value)
        if style.kind == "bar":
            if scalars.is_number(value):
                return scalars.neg(value)
            if isinstance(value, Expr) and _letters(value):
                self.reading.note(BARRED)
            return mapped(scalars.conj, value)
        if style.kind == "font" or not isinstance(value, Expr):
            return value
        if style.kind == "accent":
            if value.op != "symbol":
                raise unevaluated_use(style.text)
            return value if value.name in "ij" else tree.symbol(f"{value.name} {style.text[1:]}")
        if _letters(value) or style.text in ("\\mathbb", "\\mathds", "\\mathbbm", "\\vec"):
            raise Skipped("it has bold or script letters, so its entries are blocks")
        if value in (scalars.ZERO, scalars.ONE):
            self.reading.note(BOLD_NUMBER)
        return value

    def _script(self) -> list[Token]:
        """The tokens of a subscript or superscript, without braces and fonts."""
        start, depth = self.place, 0
        while (token := self.take()).kind != "end":
            depth += (token.kind == "{") - (token.kind == "}")
            if depth <= 0 and token.kind not in ("font", "bold"):
                span = self.tokens[start : self.place]
                return [token for token in span if token.kind not in ("{", "}", "font", "bold")]
        raise InputError("a subscript or superscript is not finished")

    def _subscripted(self, value: Value) -> Value:
        script = self._script()
        if isinstance(value, Array):
            return value  # it states the size
        if any(token.kind == "dots" for token in script):
            raise Skipped("it has dots in a subscript")
        base = scalar(value)
        text = "".join(token.text for token in script)
        sized = any(token.kind == "*" for token in script) or base.op == "number"
        if base.op == "symbol":
            sized |= base.name in "IJO" or (
                is_capital(base.name) and bool(re.search("[nmkN]", text))
            )
            sized |= base.name == "sigma" and text in ("x", "y", "z")
        if sized:
            raise Skipped("a subscript shows that its entries are blocks")
        if base.op == "conj":
            return scalars.conj(self._indexed(base.args[0], text))
        return self._indexed(base, text)

    def _indexed(self, base: Expr, text: str) -> Expr:
        if base.op != "symbol" or base.name.count("_") > 3:
            raise Skipped("it has a subscript on an expression")
        return tree.symbol(f"{base.name}_{text}")

    def _scripts(self, value: Value) -> Value:
        """Subscripts belong to the name, so they are put on before any superscript."""
        raised: list[int] = []
        while True:
            kind, after = self.peek().kind, self.peek(1)
            named = scalars.is_symbol(value) and bool(_letters(value))
            if self.accept("_"):
                value = self._subscripted(value)
            elif kind == "{" and after.kind == "}":
                self.place += 2
            elif kind == "^":
                raised.append(self.place + 1)
                self.place += 1
                self._skip_exponent()
            elif kind in ("'", "†", "°", "barred") or self._is_trailing_star(value):
                raised.append(self.place)
                self.place += 1
            elif self._has_digits(value):
                self.reading.note("digits straight after a letter are read as its subscript")
                value = self._indexed(scalar(value), self.take().text)
            elif named and (index := self._time_index()):
                self.reading.note("a letter with an index in brackets, as in x(1), is one symbol")
                value = self._indexed(scalar(value), "".join(token.text for token in index))
                self.place += len(index) + 2
            else:
                break
        if named and kind == "(" and not raised and "_" not in scalar(value).name:
            self.reading.note("a letter before a bracket is read as a factor, not a function")
        # Counted from the end, since reading an exponent may split a number's token in two.
        *starts, end = (len(self.tokens) - place for place in (*raised, self.place))
        if sum(self.tokens[start - 1].kind == "^" for start in raised) > 1:
            raise InputError("a double superscript is ambiguous; add braces")
        for start in starts:
            self.place = len(self.tokens) - start
            value = self._raised(value)
        self.place = len(self.tokens) - end
        return value

    def _has_digits(self, value: Value) -> bool:
        """Whether this is `x1`, written for `x_1`."""
        letter, digits = self.peek(-1), self.peek()
        plain = letter.kind == "name" and value is tree.symbol(letter.text)
        attached = digits.kind == "number" and digits.text.isdecimal() and not digits.spaced
        return plain and attached and letter.text not in ("i", "j", "pi")

    def _time_index(self) -> list[Token]:
        """The tokens of the `(1)`, `[t]` or `(2n+1)` that comes next, if one does."""
        ahead = [self.peek(step) for step in range(1, 6)]
        inside = list(takewhile(lambda token: token.kind != ")", ahead))
        single = len(inside) == 1 and inside[0].kind in ("number", "name")
        timed = re.fullmatch("[0-9]*[nkt](?:[-+][0-9]+)?", "".join(t.text for t in inside))
        closed = self.peek(len(inside) + 1).kind == ")"
        return inside if self.peek().kind == "(" and closed and (single or timed) else []

    def _skip_exponent(self) -> None:
        if self.peek().kind in ("-", "+") and self.peek(1).kind in ("number", "name"):
            raise InputError("a signed exponent needs braces, as in x^{-1}")
        for _ in range({"frac": 3, "sqrt": 2}.get(self.peek().kind, 1)):
            if self.peek(-1).kind != "^":
                self._split_number()
            self._script()

    def _is_trailing_star(self, value: Value) -> bool:
        ends = self.peek(1).kind in ("end", "}", ")", "+", "-", "/", "over")
        if self.peek().text not in ("*", "\\ast") or not ends or not isinstance(value, Expr):
            return False
        self.reading.note("a trailing `*` is read as the complex conjugate")
        return True

    def _raised(self, value: Value) -> Value:
        start = self.place
        script = self._script()
        marks = "".join(t.text if t.kind in ("name", "number") else t.kind for t in script)
        if isinstance(value, Array):
            return self._marked_matrix(value, marks)
        base = scalar(value)
        # W is the Fourier matrix's root of unity, if it turns out to have a value.
        twiddle = marks == "-1" and base.op == "symbol" and base.name.startswith("W")
        matrix_mark = marks in ("t", "'", "H", "†", "-1", "-T") and not twiddle
        if marks == "T" or (matrix_mark and any(map(is_capital, _letters(base)))):
            raise Skipped(INVERTED)
        if marks == "barred" and base.op == "number":
            return scalars.neg(base)
        if marks in ("*", "†", "H", "barred"):
            return scalars.conj(base)
        if marks == "°":
            return scalars.radians(base)
        if starred := re.fullmatch(r"\*([0-9]+)|([0-9]+)\*", marks):
            return scalars.power(scalars.conj(base), self.reading.number(starred[1] or starred[2]))
        label = re.fullmatch(r"('+|\([0-9]+\)|[RIQ]|[-+])(\*?)", marks)
        if label and base.op == "symbol" and base.name not in CONSTANTS:
            self.reading.note(f"the superscript {quoted(label[1])} is read as part of a name")
            named = tree.symbol(f"{base.name}^{label[1]}")
            return scalars.conj(named) if label[2] else named
        self.place = start
        return scalars.power(base, scalar(self._argument(True)))

    def _marked_matrix(self, matrix: Array, marks: str) -> Value:
        if marks not in ("T", "t", "'", "H", "†", "*"):
            raise Skipped("a power of a matrix is not evaluated")
        if marks == "*":
            self.reading.note("`*` on the matrix is read as the conjugate transpose")
        transpose = transposed(matrix, "latex")
        return transpose if marks in "Tt'" else mapped(scalars.conj, transpose)
