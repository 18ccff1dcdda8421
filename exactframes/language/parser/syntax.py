"""The grammar of the claims language: text to statements of raw, unshaped nodes."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken, v_args

from exactframes import limits
from exactframes.errors import InputError
from exactframes.language.operators import KEYWORDS

_GRAMMAR = r"""
names: target ("," target)*
?target: NAME -> name
       | NAME OPEN sum ".." sum "]" -> family
       | NAME "(" NAME ")" -> function
matrices: names ":" sum "x" sum
definition: NAME "=" sum
statement: arrow
expression: sum

?arrow: disjunction (ARROW disjunction)*
?disjunction: conjunction (OR conjunction)*
?conjunction: negation (AND negation)*
?negation: NOT negation -> negated
         | chain
?chain: sum (COMPARISON sum)*

?sum: product ((PLUS | MINUS) product)*
?product: signed ((TIMES | OVER | ENTRYWISE) signed)*
?signed: (PLUS | MINUS)* postfix
?postfix: atom suffix*
suffix: PRIME | CARET (PLUS | MINUS)* atom
?atom: NUMBER -> number
     | NAME -> name
     | NAME "(" arguments ")" -> call
     | "(" arrow ")" -> group
     | QUANTIFIER "(" binder "," arrow ")" -> quantified
     | OPEN cells (";" cells)* "]" -> block
     | atom OPEN places "]" -> entry
cells: sum ("," sum)*
arguments: argument ("," argument)*
?argument: sum
         | NAME "=" sum ".." sum -> range_binder
places: place ("," place)*
?place: sum
      | COLON -> everything
binder: NAME+ -> scalar_binder
      | NAME+ ":" sum "x" sum -> matrix_binder
      | NAME "=" sum ".." sum -> range_binder

NOT: "\x01"
AND: "\x02"
OR: "\x03"
QUANTIFIER: "\x04" | "\x05"
ARROW.2: "<=>" | "=>"
COMPARISON: "<=" | ">=" | "!=" | "=" | "<" | ">"
PLUS: "+"
MINUS: "-"
TIMES: "*"
OVER: "/"
ENTRYWISE: ".*"
COLON: ":"
CARET: "^"
PRIME: "'"
OPEN: "["
DOTS: ".."
NAME: /[^\W\d]\w*/
NUMBER: /([0-9]+(\.(?!\.)[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?/
%ignore /\s+/
"""

# What word processors make of the ASCII signs. Each maps to one character, so columns stay put.
_TYPOGRAPHY = str.maketrans("−–‐·⋅∗’‘′\u200b", "---***''' ")
_DECLARING = [word for word in KEYWORDS if word not in ("assume", "claim", "matrix")]
_CONTINUES = re.compile(r"\s*(?:[-+*/^=<>]|\.\*|(and|or)\b)")
_HANGS = re.compile(r"\b(not|and|or)$")
_DECLARES = re.compile(
    r"\s*(?:(?:\w+ +){,16}matrix(?!\s*\()"
    rf"|(?:random +)?(?:integer(?=\s+\w)|{'|'.join(_DECLARING)}))\b"
)
_SIZED = re.compile(r"\b(?:I|zeros)\s*\(")
# The words of logic are names where they are declared. Elsewhere the grammar gets a sign for each.
_WORDS = {word: chr(k) for k, word in enumerate(("not", "and", "or", "forall", "exists"), 1)}
_WORD = re.compile(rf"\b(?:{'|'.join(_WORDS)})\b")
_STARTS = re.compile(rf"\s*({'|'.join(KEYWORDS)})[ \t]+[^\W\d]")


@dataclass(eq=False)
class Raw:
    """A node as written. `offset` is its place in the whole text."""

    op: str
    args: list["Raw"]
    offset: int
    data: Any = None


@dataclass(frozen=True)
class Source:
    """A claims text with comments blanked out."""

    text: str

    @staticmethod
    def of(text: str) -> "Source":
        text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        text = re.sub(r"[^\S\n]", " ", re.sub("#.*", "", text))
        return Source(text.translate(_TYPOGRAPHY))

    def place(self, offset: int) -> tuple[int, int]:
        return self.text.count("\n", 0, offset) + 1, offset - self.text.rfind("\n", 0, offset)

    def error(self, message: str, offset: int) -> InputError:
        return InputError(message, *self.place(offset))

    def statements(self) -> Iterator[tuple[int, int]]:
        """Each statement's span. One ends at `;` or a line's end, unless plainly unfinished."""
        text, start = self.text, 0
        opened: list[int] = []
        named = _sizes_named(text)
        for match in re.finditer(r"[][();\n]|\Z", text):
            mark, at = match[0], match.start()
            if mark in ("(", "["):
                opened.append(at)
                try:
                    limits.NESTING.check(len(opened), "the depth of brackets")
                except InputError as error:
                    raise error.at(*self.place(at)) from None
            elif mark in (")", "]"):
                if not opened or text[opened.pop()] + mark not in ("()", "[]"):
                    raise self.error(f"this {mark} has no opening bracket to match", at)
            elif opened:
                if not mark or _STARTS.match(text, at + 1):
                    raise self.error(f"this {text[opened[-1]]} is never closed", opened[-1])
            elif mark != "\n" or not self._goes_on(start, at, named):
                piece = text[start:at]
                named.update(_WORD.findall(piece) if _DECLARES.match(piece) else ())
                if piece.strip():
                    yield at - len(piece.lstrip()), start + len(piece.rstrip())
                start = at + 1

    def _goes_on(self, start: int, end: int, named: set[str]) -> bool:
        """`named` are the words of logic that the text has made names."""
        text = self.text
        while end > start and text[end - 1].isspace():
            end -= 1
        if end == start or _STARTS.match(text, end):
            return False
        ahead = _CONTINUES.match(text, end)
        if text[end - 1] in "+-*/^=<>,:" or (ahead and not ahead[1]):
            return True
        words = {x[1] for x in (ahead, _HANGS.search(text, max(start, end - 3), end)) if x} - named
        return bool(words) and not _DECLARES.match(text, start)

    def parse(self, rule: str, start: int, end: int, declared: Container[str] = ()) -> Any:
        """The text between two offsets, as one rule of the grammar."""
        text = self.text[start:end]
        if typed := re.search("[\x01-\x05]", text):
            raise self.error(f"unexpected character {typed[0]!r}", start + typed.start())
        if "..." in text:
            raise self.error(
                "a range has whole ends and two dots, as in k = 1..3", start + text.index("...")
            )
        if rule == "statement":
            text = spaced_binders(text)
            for word in set(_WORD.findall(text)):
                if word not in declared and word not in _sizes_named(text):
                    text = re.sub(rf"\b{word}\b", _WORDS[word].ljust(len(word)), text)
        if rule == "matrices":
            text = spaced_shape(text)
        try:
            parsed = _parser().parse(text, start=rule)
        except UnexpectedCharacters as error:
            at = start + (error.pos_in_stream or 0)
            raise self.error(f"unexpected character {error.char!r}", at) from None
        except UnexpectedToken as error:
            if error.token.type == "$END":
                raise self.error(f"the statement ends early; {_hint(error)}", end) from None
            at = start + (error.token.start_pos or 0)
            word = next((x for x, sign in _WORDS.items() if sign == error.token), error.token[:20])
            raise self.error(f"unexpected {word!r}; {_hint(error)}", at) from None
        _shift(parsed, start)
        return parsed


def _sizes_named(statement: str) -> set[str]:
    """The words in `I(...)` and `zeros(...)`, where a new name is declared as a size."""
    found: set[str] = set()
    end = 0
    while call := _SIZED.search(statement, end):
        depth, end = 1, call.end()
        while depth and end < len(statement):
            depth += (statement[end] == "(") - (statement[end] == ")")
            end += 1
        found.update(_WORD.findall(statement, call.end(), end))
    return found


def spaced_binders(statement: str) -> str:
    """With `spaced_shape` applied to each quantifier's shape."""
    return re.sub(r"(?<=[(])[\w\s]+:[^,]*", lambda binder: spaced_shape(binder[0]), statement)


def spaced_shape(declaration: str) -> str:
    """A matrix declaration with `2x3` or `m×n` written as `2 x 3` or `m x n`."""
    names, colon, shape = declaration.partition(":")
    shape = re.sub(r"×|(?:^|(?<=\W))([0-9]+)x(?=\w)", r"\1 x ", shape)
    # No name can follow a whole size, so the first x that does is the sign.
    sign = re.search(r"(?:\w\s+|\)\s*|(?<!\w)[0-9]+)x", shape)
    if sign and re.match(r"\w", shape[sign.end() :]):
        shape = f"{shape[: sign.end()]} {shape[sign.end() :]}"
    return names + colon + shape


def _hint(error: UnexpectedToken) -> str:
    expected = error.accepts or error.expected
    if "X" in expected:
        return "a shape is written like m x n"
    if "NUMBER" in expected:
        return "expected a name, a number or a bracket"
    if "NAME" in expected:
        return "expected a name"
    if "COLON" in expected:
        return "expected a colon and a shape, as in matrix A: m x n"
    if error.token.type in ("NAME", "NUMBER", "LPAR", "X"):
        return "write * between factors, and a comma between entries or names"
    if error.token == ":" and "RSQB" in expected:
        return "a colon stands alone, for a whole row or column, as in A[:, k]"
    if "DOTS" in expected and not {"COMPARISON", "COMMA"} & set(expected):
        return "a range is written like 1..N"
    if "COMPARISON" in expected or "EQUAL" in expected:
        return "expected =" + (", <, <=, > or >=" if "COMPARISON" in expected else "")
    return "expected an operator or the end of the statement"


def _shift(parsed: Any, start: int) -> None:
    pending = [parsed]
    while pending:
        item = pending.pop()
        if isinstance(item, Raw):
            item.offset += start
            pending += item.args
        else:
            pending += item


def _leaf(op: str, token: Token) -> Raw:
    return Raw(op, [], token.start_pos or 0, str(token))


def _negate(signs: tuple[Token, ...], value: Raw) -> Raw:
    odd = sum(sign == "-" for sign in signs) % 2
    return Raw("neg", [value], signs[0].start_pos or 0) if odd else value


def _number_with_dot_before(value: Raw, sign: Token) -> str | None:
    """In A^2.*B the dot is the number's."""
    while value.args:
        value = value.args[-1]
    is_dotted = value.op == "number" and value.data.endswith(".")
    return (
        str(value.data) if is_dotted and value.offset + len(value.data) == sign.start_pos else None
    )


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    def cells(self, *parts: Any) -> list[Any]:
        return list(parts)

    names = matrices = arguments = places = cells

    def family(self, name: Token, _: Token, *ends: Raw) -> Raw:
        return Raw("family", list(ends), name.start_pos or 0, str(name))

    def function(self, name: Token, _: Token) -> Raw:
        return _leaf("function", name)

    def everything(self, colon: Token) -> Raw:
        return _leaf("all", colon)

    def definition(self, name: Token, value: Raw) -> list[Raw]:
        return [_leaf("name", name), value]

    def chain(self, *parts: Any) -> Raw:
        return Raw("relation", list(parts[::2]), parts[1].start_pos, tuple(map(str, parts[1::2])))

    def arrow(self, *parts: Any) -> Raw:
        sign = parts[-2]
        op = next((word for word, own in _WORDS.items() if own == sign), str(sign))
        return Raw(op, list(parts[::2]), sign.start_pos)

    conjunction = disjunction = arrow

    def negated(self, sign: Token, value: Raw) -> Raw:
        return Raw("not", [value], sign.start_pos or 0)

    def quantified(self, sign: Token, binder: Raw, body: Raw) -> Raw:
        op = "forall" if sign == _WORDS["forall"] else "exists"
        return Raw(op, [binder, body], sign.start_pos or 0)

    def scalar_binder(self, *words: Token) -> Raw:
        return Raw("scalar", [], words[-1].start_pos or 0, list(map(str, words)))

    def matrix_binder(self, *parts: Any) -> Raw:
        return Raw("matrix", list(parts[-2:]), parts[-3].start_pos, list(map(str, parts[:-2])))

    def range_binder(self, name: Token, *ends: Raw) -> Raw:
        return Raw("range", list(ends), name.start_pos or 0, [str(name)])

    def expression(self, value: Raw) -> Raw:
        return value

    statement = expression

    def group(self, value: Raw) -> Raw:
        return Raw("group", [value], value.offset)

    def sum(self, first: Raw, *rest: Any) -> Raw:
        terms = [_negate((sign,), term) for sign, term in zip(rest[::2], rest[1::2], strict=True)]
        return Raw("add", [first, *terms], rest[0].start_pos)

    def product(self, value: Raw, *rest: Any) -> Raw:
        for sign, factor in zip(rest[::2], rest[1::2], strict=True):
            op = {"*": "mul", "/": "div", ".*": "hadamard"}[str(sign)]
            dotted = _number_with_dot_before(value, sign) if op == "mul" else None
            value = Raw(op, [value, factor], sign.start_pos, dotted)
        return value

    def signed(self, *parts: Any) -> Raw:
        return _negate(parts[:-1], parts[-1])

    def suffix(self, mark: Token, *parts: Any) -> Raw:
        at = mark.start_pos or 0
        if not parts:
            return Raw("adjoint", [], at)
        value = _negate(parts[:-1], parts[-1])
        if parts[-1].op == "name" and parts[-1].data in ("T", "H"):
            op = "transpose" if parts[-1].data == "T" else "adjoint"
            return Raw(op, [], at, "-" * (value.op == "neg") + parts[-1].data)
        return Raw("pow", [value], at)

    def postfix(self, value: Raw, *suffixes: Raw) -> Raw:
        """Suffixes apply from left to right, but a tower a^b^c groups to the right."""
        top: Raw | None = None
        for suffix in suffixes:
            if suffix.op == "pow" and top is not None:
                holder, place = (top.args[1], 0) if top.args[1].op == "neg" else (top, 1)
                suffix.args.insert(0, holder.args[place])
                holder.args[place] = suffix
            else:
                if suffix.data in ("-T", "-H"):
                    value = Raw("inv", [value], suffix.offset)
                suffix.args.insert(0, value)
                value = suffix
            last = suffix.args[-1]
            is_inverse = last.op == "neg" and (last.args[0].op, last.args[0].data) == (
                "number",
                "1",
            )
            top = suffix if suffix.op == "pow" and not is_inverse else None
        return value

    def number(self, token: Token) -> Raw:
        return _leaf("number", token)

    def name(self, token: Token) -> Raw:
        return _leaf("name", token)

    def call(self, name: Token, args: list[Raw]) -> Raw:
        return Raw("call", args, name.start_pos or 0, str(name))

    def block(self, bracket: Token, *rows: list[Raw]) -> Raw:
        cells = [cell for row in rows for cell in row]
        return Raw("block", cells, bracket.start_pos or 0, [len(row) for row in rows])

    def entry(self, value: Raw, bracket: Token, places: list[Raw]) -> Raw:
        return Raw("entry", [value, *places], bracket.start_pos or 0)


@cache
def _parser() -> Lark:
    starts = ["names", "matrices", "definition", "statement", "expression"]
    return Lark(_GRAMMAR, parser="lalr", start=starts, transformer=_Builder())
