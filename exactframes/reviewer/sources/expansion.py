"""A stream of tokens with the document's macros expanded. Nothing here can touch a file."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from exactframes import limits
from exactframes.errors import LimitError, refusing_depth
from exactframes.readers.latex.macros import ENDLESS
from exactframes.reviewer.document import Span, Token
from exactframes.reviewer.sources.branches import Branches
from exactframes.reviewer.sources.definitions import (
    DEFINERS,
    FALSE,
    TRUE,
    Definitions,
    Macro,
    Parameter,
    primitive,
)
from exactframes.reviewer.sources.tokens import Stream, Tokens, joined, name_of, trimmed

_IDLE = {"\\relax", "\\protect", "\\xspace", "\\global", "\\long", "\\delimsize", "\\ignorespaces"}


class Expander:
    def __init__(self, stream: Stream, known: Definitions) -> None:
        self.stream, self.known = stream, known
        self.in_maths = False
        self.trouble = ""  # why the last `ENDLESS` was given
        self.branches = Branches(stream, known)
        self.made: Counter[int] = Counter()  # tokens, by where the outermost call starts
        self.callers: dict[int, str] = {}

    def take(self) -> Token | None:
        """The next token that is no macro, definition or test."""
        while token := self.stream.take():
            if len(token.text) == 1:
                return token
            if left := self.step(token):
                return left
        return None

    def step(self, token: Token) -> Token | None:
        """Expand `token` once, on to the stream, or give it back if it is not to be expanded."""
        if macro := self.known.macros.get(token.text):
            if not macro.alias:
                return self.call(token, macro)
            token = Token(macro.alias, token.span)
        name = token.text
        if name in DEFINERS:
            DEFINERS[name](self.stream, self.known, name)
        elif name in _BUILT_IN:
            with refusing_depth():
                _BUILT_IN[name](self, token)
        elif name.startswith(("\\if", "\\If")) or name in ("\\else", "\\fi"):
            return self.branches.choose(token, self.in_maths)
        elif name not in _IDLE:
            return token
        return None

    def call(self, token: Token, macro: Macro) -> Token | None:
        # A macro that rests on LaTeX's insides lays out the page, and only TeX could follow it.
        if any(x not in self.known.macros and x not in _BUILT_IN for x in macro.internals):
            return token
        if not all(self.stream.accept(mark) for mark in macro.prefix if mark != " "):
            return token
        self.stream.last, self.stream.deepest = token.span, 0
        arguments = [self.argument(parameter) for parameter in macro.parameters]
        span = joined(token.span, self.stream.last)
        try:
            if self.stream.deepest:
                limits.NESTING.check(self.stream.deepest, f"an argument of {token.text[:40]}")
        except LimitError as error:
            self.trouble = str(error)
            return Token(ENDLESS, span)
        caller = self.callers.setdefault(span.start, token.text)
        allowed = limits.MACRO_SIZE.value + 8 * (span.end - span.start)
        made = None if macro.endless else _filled(macro, arguments, span, allowed)
        if made is not None and self.spend(span, len(made)) <= allowed:
            self.stream.put(made)
            return None
        return self.give_up(caller, span)

    def spend(self, span: Span, count: int) -> int:
        self.made[span.start] += count + 4
        self.known.spent += count + 4
        if self.known.spent > 0:
            limits.EXPANSION.check(self.known.spent, f"{span.file}:{span.line}: what macros make")
        return self.made[span.start]

    def give_up(self, name: str, span: Span) -> Token:
        if name in self.known.macros:  # its next use fails at once
            self.known.macros[name] = replace(self.known.macros[name], endless=True)
        pending = self.stream.pending
        while pending and span.start <= pending[-1].span.start < span.end:
            pending.pop()
        self.trouble = (
            f"the macro {name[:40]} is recursive, or is past the macro size limit of "
            f"{limits.MACRO_SIZE.value:,}; set {limits.MACRO_SIZE.variable} to raise it"
        )
        return Token(ENDLESS, span)

    def argument(self, parameter: Parameter) -> Tokens:
        match parameter.kind:
            case "until":
                return self.stream.until(*parameter.marks, long=False)
            case "flag":
                return TRUE if self.stream.accept(*parameter.marks) else FALSE
            case "optional":
                found = self.stream.option(*parameter.marks)
                return parameter.default if found is None else found
        return self.stream.argument(long=not self.in_maths)

    def expand_after(self, token: Token) -> None:
        first, second = self.stream.solid(), self.stream.solid()
        if second and (left := second if second.text in DEFINERS else self.step(second)):
            self.stream.put([left])
        self.stream.put([first] if first else [])

    def command_name(self, token: Token) -> None:
        letters: list[Token] = []
        while len(letters) < 80 and (letter := self.take()) and len(letter.text) == 1:
            letters.append(letter)
        self.stream.put([Token("\\" + name_of(letters), joined(token.span, self.stream.last))])

    def environment(self, token: Token) -> None:
        r"""`\begin{#1}`, once its name is filled in."""
        name = name_of(self.stream.argument(long=False))[:60]
        self.stream.put([Token(f"{token.text}{{{name}}}", joined(token.span, self.stream.last))])

    def expanded_definition(self, token: Token) -> None:
        name, macro = primitive(self.stream)
        inner = Expander(Stream(self.stream.source, 0, 0), self.known)
        inner.stream.put(macro.body)
        body = []
        while each := inner.stream.take():
            left = inner.stream.take() if each.text == "\\noexpand" else inner.step(each)
            body += [left] if left else []
        self.known.define(name, replace(macro, body=tuple(body)), token.text == "\\xdef")

    def if_next(self, token: Token) -> None:
        mark = "*" if token.text == "\\@ifstar" else name_of(self.stream.argument())
        yes, no = self.stream.argument(), self.stream.argument()
        found = (
            self.stream.accept(mark) if token.text == "\\@ifstar" else self.stream.peek() == mark
        )
        self.stream.put(yes if found else no)

    def first_choice(self, token: Token) -> None:
        count = 4 if token.text == "\\mathchoice" else 2
        choices = [self.stream.argument() for _ in range(count)]
        self.stream.put(choices[0])

    def loop(self, token: Token) -> None:
        r"""`\foreach \x in {A,...,Z} {…}` and `\@for\x:=A,B\do{…}`, which define alphabets."""
        variable = name_of(self.stream.argument())
        if token.text == "\\foreach":
            self.stream.until("{", long=False)
            listed = name_of(self.stream.until("}"))
        else:
            listed = name_of(self.stream.until("\\do", long=False)).removeprefix(":=")
        body = trimmed(self.stream.argument())
        items = list(listed) if token.text == "\\@tfor" else listed.replace(" ", "").split(",")
        if len(items) == 3 and items[1] == "..." and len(items[0]) == len(items[2]) == 1:
            items = [chr(code) for code in range(ord(items[0]), min(ord(items[2]), 127) + 1)]
        if self.in_maths or not all(item.isalnum() for item in items):
            self.stream.put([Token("\\unreadloop", token.span)])
            return
        for item in reversed(items):
            made = [
                Token(text, each.span)
                for each in body
                for text in (item if each.text == variable else [each.text])
            ]
            self.spend(token.span, len(made))
            self.stream.put(made)


def _filled(macro: Macro, arguments: list[Tokens], span: Span, allowed: int) -> list[Token] | None:
    """The body with the arguments in it, unless that is more than `allowed`."""
    made: list[Token] = []
    body = iter(macro.body)
    for token in body:
        text = token.text
        if text == "#" and (text := next(body, token).text) in "123456789"[: len(arguments)]:
            argument = arguments[int(text) - 1]
            # A default was written in the definition, and belongs to the call as the body does.
            if argument is macro.parameters[int(text) - 1].default or argument in (TRUE, FALSE):
                argument = tuple(Token(each.text, span) for each in argument)
            made += argument
            if len(made) > allowed:
                return None
        else:
            made.append(Token(text, span))
    return made


_BUILT_IN: dict[str, Callable[[Expander, Token], None]] = {
    "\\expandafter": Expander.expand_after,
    "\\csname": Expander.command_name,
    "\\begin": Expander.environment,
    "\\end": Expander.environment,
    "\\edef": Expander.expanded_definition,
    "\\xdef": Expander.expanded_definition,
    "\\@ifstar": Expander.if_next,
    "\\@ifnextchar": Expander.if_next,
    "\\mathchoice": Expander.first_choice,
    "\\texorpdfstring": Expander.first_choice,
    "\\foreach": Expander.loop,
    "\\@for": Expander.loop,
    "\\@tfor": Expander.loop,
}
