"""TeX's tests. One that only TeX could make passes in prose, and in a formula is left unread."""

import re

from exactframes.reviewer.document import Token
from exactframes.reviewer.sources.definitions import UNDEFINED, Definitions
from exactframes.reviewer.sources.tokens import Stream, name_of

_PRIMITIVE = re.compile(r"\\if(true|false|x|mmode)")
_OF_ARGUMENT = re.compile(r"\\If(Boolean|NoValue|Value|Blank)(TF|T|F)|\\if(blank|strempty)")
_IS_EMPTY = re.compile(r"\\isempty\{(.*)\}|\\equal\{(.*)\}\{\}")


class Branches:
    def __init__(self, stream: Stream, known: Definitions) -> None:
        self.stream, self.macros = stream, known.macros
        self.open = 0
        self.unclosed: Token | None = None  # a test that passed over the rest of the file

    def choose(self, token: Token, in_maths: bool) -> Token | None:
        """Go on in the branch that `token` leads to, or give it back if it is no known test."""
        name, stream = token.text, self.stream
        if name in ("\\else", "\\fi") and self.open:
            self.open -= 1
            if name == "\\else":
                self.skip(token)
        elif name == "\\ifthenelse" or _OF_ARGUMENT.fullmatch(name):
            return self.choose_argument(token)
        elif not self.needs_fi(name):
            return token
        else:
            holds = self.outcome(name, in_maths)
            if holds is None and in_maths:
                return token
            is_zero = name == "\\if" and stream.accept("0")
            self.open += (holds is not False and not is_zero) or self.skip(token)
        return None

    def choose_argument(self, token: Token) -> Token | None:
        value = name_of(self.stream.argument())
        match = _OF_ARGUMENT.fullmatch(token.text)
        if match is None:
            if not (empty := _IS_EMPTY.fullmatch(value)):
                return token
            value = empty[1] or empty[2] or ""
        kind, letters = (match[1], match[2] or "TF") if match else ("", "TF")
        wanted = {"Boolean": "\\BooleanTrue", "NoValue": "\\NoValue", "Value": "\\NoValue"}
        holds = (value == wanted.get(kind, "")) != (kind == "Value")
        branches = {letter: self.stream.argument() for letter in letters}
        self.stream.put(branches.get("T" if holds else "F", ()))
        return None

    def needs_fi(self, name: str) -> bool:
        """The tests of packages such as etoolbox take their branches in braces instead."""
        if not name.startswith("\\if") or name == "\\iff":
            return False
        return bool(_PRIMITIVE.fullmatch(name)) or self.stream.peek() != "{"

    def outcome(self, name: str, in_maths: bool) -> bool | None:
        if name == "\\ifx":
            first, second = (self.meaning(self.stream.solid()) for _ in range(2))
            is_unknown = first.startswith("\\") and second.startswith("\\")
            return first == second or (is_unknown and (first in UNDEFINED or second in UNDEFINED))
        if name == "\\ifdefined":
            return name_of(self.stream.argument()) in self.macros
        return {"\\iftrue": True, "\\iffalse": False, "\\ifmmode": in_maths}.get(name)

    def meaning(self, token: Token | None) -> str:
        name = token.text if token else ""
        if macro := self.macros.get(name):
            return f"macro {macro.alias}{name_of(macro.body[:200])}"
        return "macro " if name in ("\\empty", "\\@empty") else name

    def skip(self, start: Token) -> bool:
        r"""Pass over tokens to the matching \else or \fi, and say if it was \else."""
        depth, on_hint, self.stream.on_hint = 0, self.stream.on_hint, None
        name = ""
        while token := self.stream.words() or self.stream.take():
            macro = self.macros.get(token.text)
            name = macro.alias if macro else token.text
            if not depth and name in ("\\else", "\\fi"):
                break
            depth += self.needs_fi(name) - (name == "\\fi")
        else:
            self.unclosed = start
        self.stream.on_hint = on_hint
        return name == "\\else"
