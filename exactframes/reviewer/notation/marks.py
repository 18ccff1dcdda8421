"""A mark is a token with one spelling for its meaning, and its place in the source."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from exactframes.reviewer.document import Span, Token

_SIZED = re.compile(r"^\\(left|right)(?=\W)")


@dataclass(frozen=True, slots=True)
class Mark:
    r"""`text` is the meaning and `shown` is LaTeX for it. An upright word has the text `@word`.

    A `\text` or a `\label` keeps its tokens in `inner`.
    """

    text: str
    shown: str
    span: Span
    inner: tuple[Token, ...] = ()


def latex(marks: Sequence[Mark]) -> str:
    return joined([mark.shown for mark in marks])


def joined(pieces: Sequence[str]) -> str:
    """With a space where one is needed, or is a help to the eye."""
    sized = [x[:5] == "\\left" for x in pieces if _SIZED.match(x)]
    depths = list(accumulate(1 if opens else -1 for opens in sized))
    if depths and (depths[-1] or min(depths) < 0):
        pieces = [_SIZED.sub("", x) for x in pieces]
    text = ""
    for piece in pieces:
        is_tight = text[-1:] in ("", "{", "(", "[", "^", "_") or piece[:1] in "})]^_{,'"
        is_number = text[-1:] in "0123456789." and piece[:1] in "0123456789."
        is_sign = text[-2:] in ("{-", "(-") or text == "-"
        text += piece if is_tight or is_number or is_sign else " " + piece
    return text


def hull(first: Span, last: Span) -> Span:
    if first.file != last.file:
        return first
    line = min(first.line, last.line)
    return Span(first.file, line, min(first.start, last.start), max(first.end, last.end))
