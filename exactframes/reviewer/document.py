"""A document of any format, as a run of prose, formulas, breaks and the author's hints."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Span:
    """`start` and `end` are offsets into `Document.texts[file]`, and `line` is the user's line."""

    file: str
    line: int
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Token:
    r"""A command such as `\frac`, a whole `\begin{name}` or `\end{name}`, or one character.

    A run of white space is " ". What a macro's body gave has the span of the whole call.
    """

    text: str
    span: Span


@dataclass(frozen=True)
class Formula:
    """Mathematics with its macros expanded, and without its outer delimiters.

    `environment` is "" if it is inline, and else "display" or a name such as "align*".
    `trouble` says why the tokens are not the whole of it, if they are not.
    """

    tokens: tuple[Token, ...]
    environment: str
    span: Span
    trouble: str = ""


@dataclass(frozen=True)
class Prose:
    r"""Words without markup. A reference to an equation is kept, as `\ref{label}`."""

    text: str
    span: Span


@dataclass(frozen=True)
class Break:
    """`name` is that of a theorem-like environment, or a heading's level, from "1" at the top."""

    kind: Literal["paragraph", "item", "heading", "begin", "end"]
    name: str
    span: Span


@dataclass(frozen=True)
class Hint:
    """What follows `exactframes:` in a comment."""

    text: str
    span: Span


Part = Formula | Prose | Break | Hint


@dataclass(frozen=True)
class Document:
    """`texts` holds each file as it was decoded. `notes` say what was left out, and why."""

    parts: tuple[Part, ...]
    texts: Mapping[str, str]
    notes: tuple[str, ...] = ()

    def formulas(self) -> list[Formula]:
        return [part for part in self.parts if isinstance(part, Formula)]


def spell(tokens: Iterable[Token]) -> str:
    """The tokens as TeX, with a space only where a command would run into a letter."""
    pieces = [""]
    for token in tokens:
        is_joined = pieces[-1][1:].isalpha() and token.text[0].isalpha()
        pieces += [" ", token.text] if is_joined else [token.text]
    return "".join(pieces)
