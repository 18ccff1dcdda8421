"""Expressions of MATLAB, Mathematica, Python, GAP, Maple, Julia and R."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.numerals import format_rational
from exactframes.readers import scalars
from exactframes.readers.arithmetic import combine, mapped, transposed
from exactframes.readers.code import calls
from exactframes.readers.code.lists import ListParser
from exactframes.readers.code.tokens import PYTHONS, tokenize
from exactframes.readers.found import Skipped, quoted, unevaluated_use
from exactframes.readers.names import GREEK_NAMES
from exactframes.readers.parsing import CLOSERS, Token, function_power, top_level
from exactframes.readers.symbols import BARRED, EULER, substituted
from exactframes.readers.values import (
    SIGNED_NUMBER,
    Array,
    Bundle,
    Reading,
    Value,
    Word,
    as_grid,
    scalar,
)

_NUMPY = ("np", "numpy", "jnp", "torch", "tf", "cp", "scipy")
_MODULES = {*_NUMPY, "math", "cmath", "Math", "sp", "sympy", "sy", "smp", "sym", "qt", "qutip"}
_MODULES |= {"random", "linalg", "sparse", "pd", "mp", "mpmath"}
_CONSTANTS = {
    **dict.fromkeys(("True", "true", "S.One"), scalars.ONE),
    **dict.fromkeys(("False", "false", "S.Zero"), scalars.ZERO),
    **dict.fromkeys(("im", "S.ImaginaryUnit"), scalars.IMAGINARY_UNIT),
    "S.NegativeOne": scalars.MINUS_ONE,
    "S.Half": scalars.div(scalars.ONE, scalars.TWO),
    "S.Pi": tree.PI,
    "Degree": scalars.radians(scalars.ONE),
    "GoldenRatio": scalars.div(scalars.add(scalars.ONE, scalars.sqrt(tree.number(5))), scalars.TWO),
}
_NOT_NUMBERS = ("nan", "inf", "infinity", "na", "null", "none", "indeterminate", "zoo", "oo")
ELEMENT_TYPE = re.compile(r"(Int|Float|ComplexF)\d*|Complex|Rational|Any|Num|Real")


@dataclass(frozen=True)
class Binding:
    """An assignment. `value` is None where the right side could not be evaluated."""

    value: Value | None
    line: int
    reading: Reading


class CodeParser(ListParser):
    starters = frozenset(("number", "imaginary", "name", "function", "(", "√", "[", "{", "list"))

    def __init__(
        self, tokens: Sequence[Token], reading: Reading, known: Mapping[str, Binding] | None = None
    ) -> None:
        super().__init__(tokens, reading)
        self.known = known or {}

    def sum(self) -> Value:
        value = super().sum()
        while self.accept("/."):
            value = self._replaced(value)
        return value

    def _replaced(self, value: Value) -> Value:
        """Mathematica's `value /. w -> x`, with one rule or a list of them."""
        if self.peek(1).kind == "->":
            name = self.take().text
            self.place += 1
            rules: Value = Word(name, super().sum())
        else:
            rules = self._atom()
        values = {}
        for rule in rules.items if isinstance(rules, Bundle) else [rules]:
            if not isinstance(rule, Word) or rule.value is None:
                raise Skipped("it applies a rule that is not evaluated")
            values[rule.text] = scalar(rule.value)
        grid = substituted(as_grid(value), values)
        self.reading.budget.spend(len(grid.entries))
        return replace(value, grid=grid) if isinstance(value, Array) else grid.entries[0]

    def power(self) -> Value:
        value = self._suffixes(self._atom())
        if self.peek().kind not in ("^", ".^"):
            return value
        op, token = self.take().kind, self.peek()
        braced = token.kind == "{" and self.peek(2).kind == "}"
        letter = self.peek(braced).text
        if letter in ("*", "†", "T", "H") and self.peek(braced).kind != "string":
            self.place += 3 if braced else 1
            return self._marked(value, letter)
        start = self.place
        with self.nested():
            if token.kind == "{" and "," not in self.inside[start]:
                exponent = self._suffixes(self._group())
            else:
                exponent = self.signed()
        value = combine(op, value, exponent, self.reading)
        kinds = (token.kind for _, token in top_level(self.tokens[start : self.place]))
        if self.reading.dialect == "matlab" and any(kind in ("^", ".^") for kind in kinds):
            raise InputError("MATLAB groups a^b^c from the left, others from the right: bracket it")
        return value

    def _marked(self, value: Value, mark: str) -> Value:
        """A transpose, adjoint or conjugate sign. On a capital letter, it shows a block."""
        if mark != "*" and isinstance(value, Expr):
            capitals = {name for name in scalars.symbol_names(value) if name[0].isupper()}
            if mark == "T" or capitals - {"I"} - self.reading.declared:
                raise Skipped("it transposes a letter, so its entries are blocks")
            if mark == "'" and self.reading.dialect not in ("matlab", "julia"):
                self.reading.note("`'` is read as the complex conjugate")
        elif mark != "*":
            value = transposed(value, self.reading.dialect)
        return value if mark in ("T", ".'") else mapped(scalars.conj, value)

    def _suffixes(self, value: Value) -> Value:
        while True:
            token = self.peek()
            if self.accept("'", "†", ".'"):
                value = self._marked(value, token.kind)
            elif self.accept("\u0304"):
                negates = scalars.is_number(value)
                if not negates and self.reading.dialect != "mathematica":
                    self.reading.note(BARRED)
                value = mapped(scalars.neg if negates else scalars.conj, value)
            elif self.accept("°"):
                value = scalars.radians(scalar(value))
            elif token.text == "*" and self._is_conjugate(value):
                self.place += 1
                self.reading.note("a trailing `*` is read as the complex conjugate")
                value = mapped(scalars.conj, value)
            elif self.reading.dialect in ("julia", "code", "table") and self.accept("//"):
                value = combine("/", value, self._atom(), self.reading)
            elif token.kind == "." and self.reading.dialect in ("mathematica", "maple"):
                self.tokens[self.place] = token._replace(kind="@")
            elif self.peek(1).kind == "name" and self.accept("."):
                value = self._method(value, self.take().text)
            else:
                return value

    def _is_conjugate(self, value: Value) -> bool:
        if not self.reading.stars or self.peek().spaced or not isinstance(value, Expr):
            return False
        names = scalars.symbol_names(value) - {"i", "j", "I", "pi", "π"}
        after = self.peek(1)
        if names and after.kind in self.starters and not after.spaced:
            raise InputError(
                f"`*` before {quoted(after.text)} may be a product or, as elsewhere in this "
                "matrix, a conjugate; write conj(...)",
                after.line,
            )
        return bool(names)

    def _method(self, value: Value, name: str) -> Value:
        arguments = self._arguments() if self._opens("(") else []
        if isinstance(value, Word) and value.value is not None and name == "gen":
            return value.value
        result = calls.call(name, [value, *arguments], self.reading)
        if result is not None:
            return result
        if scalars.is_symbol(value) and self.peek(-1).kind == "name":
            dotted = f"{value.name}.{name}"
            if dotted in self.known:
                return self._bound(dotted, self.known[dotted])
            return _CONSTANTS.get(dotted) or self._part(value.name, f".{name}")
        raise unevaluated_use("." + name)

    def _opens(self, *kinds: str) -> bool:
        return self.peek().kind in kinds and not self.cell_ends()

    def _atom(self) -> Value:
        token = self.peek()
        if token.kind == "(" and "," not in self.inside[self.place]:
            return self._group()
        if token.kind in CLOSERS:
            return self._list()
        if token.kind == "<":
            return self._angled()
        if token.kind not in (*self.starters, "string"):
            raise self.unexpected()
        self.place += 1
        if token.kind == "number":
            return self.reading.number(token.text)
        if token.kind == "imaginary":
            return scalars.mul(self.reading.number(token.text), scalars.IMAGINARY_UNIT)
        if token.kind == "string":
            return Word(token.text)
        if token.kind == "list":
            return self._simple_list(token)
        if token.kind == "√":
            with self.nested():
                return scalars.sqrt(scalar(self._atom()))
        return self._named(token)

    def _group(self) -> Value:
        closer = CLOSERS[self.take().kind]
        with self.nested("group"):
            self._join_lines()
            value = self.sum()
            self.expect(closer)
        return value

    def _named(self, token: Token) -> Value:
        name, module = token.text, ""
        while name in _MODULES and self.peek().kind == "." and self.peek(1).kind == "name":
            module, name = module or name, self.peek(1).text
            self.place += 2
        binding = None if module else self.known.get(name)
        dialect = self.reading.dialect
        broadcast = self.peek().kind == "." and self.peek(1).kind == "("
        self.place += broadcast
        if self._opens("[") and ELEMENT_TYPE.fullmatch(name) and dialect != "mathematica":
            return self._list()
        if dialect == "mathematica" and self.peek().text == "@":  # f@x is f[x]
            self.place += 1
            with self.nested():
                applied = calls.call(name, [self._atom()], self.reading)
            if applied is None:
                raise unevaluated_use(name + "@")
            return applied
        if binding is None and (index := self._running_index(name)):
            self.reading.note("a letter with an index in brackets, as in x(k), is one symbol")
            return self._part(name, f"[{index}]")
        # In Mathematica, and in plain text, `a (b + c)` is a product.
        multiplies = dialect in ("mathematica", "table") and not calls.is_function(name)
        indexes = self.peek(1).kind == "number" and self.peek(2).kind == ")"
        if self._opens("[") or (self._opens("(") and (not multiplies or indexes)):
            return self._applied(name, binding, module in _NUMPY or broadcast)
        if binding is not None:
            return self._bound(name, binding)
        if token.kind == "function":
            return self._function(name)
        if name in ("rand", "randn"):
            return calls.call(name, [], self.reading) or scalars.ZERO
        if name.lower() in _NOT_NUMBERS and name not in self.reading.declared:
            raise InputError(f"{quoted(name)} is not a number", token.line)
        if module and name in ("e", "E", "I"):
            return scalars.IMAGINARY_UNIT if name == "I" else EULER
        constant = None if name in self.reading.declared else _CONSTANTS.get(name)
        return constant or tree.symbol("pi" if name in ("π", "Pi", "PI", "M_PI") else name)

    def _running_index(self, name: str) -> str:
        """Take the `(k)` or `[2*n+1]` that comes next, if that letter has no value."""
        if not re.fullmatch("[a-z]", name) or not self._opens("(", "[") or name in ("i", "j"):
            return ""
        closer = CLOSERS[self.peek().kind]
        inside = list(takewhile(lambda t: t.kind != closer, map(self.peek, range(1, 7))))
        text = "".join(token.text for token in inside)
        index = re.fullmatch(r"(?:[0-9]\*)?([ikmn])(?:[-+][0-9])?", text)
        binding = self.known.get(index[1]) if index else None
        if not index or (binding and binding.value is not None):
            return ""
        if closer == ")" and self.reading.dialect not in ("matlab", "code"):
            return ""
        self.place += len(inside) + 2
        return text.replace("*", "")

    def _function(self, name: str) -> Expr:
        """A function in typed mathematics, as in `cos^2 x`."""
        exponent = None
        if self.accept("^"):
            exponent = function_power(self._group() if self.peek().kind == "{" else self._atom())
        if self.peek().kind == "(":
            argument = self._group()
        else:
            argument = self._atom() if name == "sqrt" else self.bare_argument()
        value = scalars.FUNCTIONS[name](scalar(argument))
        return value if exponent is None else scalars.power(value, exponent)

    def _bound(self, name: str, binding: Binding) -> Value:
        if binding.value is None:
            self.reading.unread[name] = binding.line
            return tree.symbol(name)
        self.reading.absorb(binding.reading)
        if isinstance(binding.value, Expr):
            self.reading.note(f"{name} has the value given on line {binding.line}")
        return binding.value

    def _applied(self, name: str, binding: Binding | None, numpy: bool) -> Value:
        """A call, or an element of an array."""
        opener = self.peek().kind
        doubled = opener == "[" == self.peek(1).kind and not calls.is_function(name)
        args = self._arguments()
        string = args[0].text if args and isinstance(args[0], Word) else ""
        if name in ("matrix", "mat", "sym", "str2sym") and re.search(r"[;\[/]", string):
            return self._quoted(string, name in ("matrix", "mat"))
        if name == "Subscript" and args and scalars.is_symbol(args[0]):
            name, args = args[0].name, args[1:]
        elif binding is None and (opener == "(" or name[0].isupper() or len(name) > 3):
            value = calls.call(name, args, self.reading, numpy)
            if value is not None:
                return value
        if doubled and len(args) == 1 and isinstance(args[0], Array):
            args = list(args[0].grid.rows()[0])
        while self._opens("[") and not self.peek().spaced:
            args += self._arguments()
        places = [place for arg in args if (place := scalars.integer(arg)) is not None]
        called = opener == "(" and (len(name) > 1 and name not in self.reading.declared)
        indexes = bool(args) and len(places) == len(args)
        if not indexes or (called and binding is None and name not in GREEK_NAMES):
            raise unevaluated_use(name + "(...)")
        if name == "Z" and opener == "(":
            raise Skipped("its entries lie in a finite field")
        if binding is None or binding.value is None:
            if binding is not None:
                self.reading.unread[name] = binding.line
            return self._part(name, f"[{','.join(map(format_rational, places))}]")
        return self._element(self._bound(name, binding), places, opener == "[" and not doubled)

    def _quoted(self, text: str, rows: bool) -> Value:
        """MATLAB's syntax in a string, as in NumPy's `matrix("1 1; 1 -1")`."""
        reading = replace(self.reading, dialect="matlab")
        with self.nested():
            parser = CodeParser(list(tokenize(f"[{text}]" if rows else text, "matlab")), reading)
            value = parser.whole()
        self.reading.absorb(reading)
        return value

    def _part(self, name: str, suffix: str) -> Expr:
        if name in self.reading.unread:
            self.reading.unread[name + suffix] = self.reading.unread[name]
        return tree.symbol(name + suffix)

    def _element(self, value: Value, places: list[int], in_brackets: bool) -> Value:
        dialect = self.reading.dialect
        first = 0 if in_brackets and dialect in PYTHONS else 1
        if isinstance(value, Array) and not (in_brackets and dialect == "code"):
            index = value.grid.index[0] if value.flat else value.grid.index
            inside = zip(places, index.shape, strict=False)
            if len(places) == index.ndim and all(0 <= p - first < side for p, side in inside):
                return value.grid.entries[int(index[tuple(place - first for place in places)])]
        raise Skipped("it takes part of an array in a way that is not evaluated")

    def _entry(self, text: str) -> Expr:
        if SIGNED_NUMBER.fullmatch(text.strip()):
            return self.reading.number(text.strip())
        tokens = list(tokenize(" ".join(text.split()), self.reading.dialect))
        return scalar(CodeParser(tokens, self.reading, self.known).whole())
