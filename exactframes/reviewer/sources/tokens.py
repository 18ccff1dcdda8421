"""TeX's tokens, each with its place in a file, and the ways in which a command takes arguments."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence

from exactframes import limits
from exactframes.reviewer.document import Hint, Span, Token

Tokens = tuple[Token, ...]

PARAGRAPH = "\\par"
# A long document may use its macros in proportion: this many tokens for each character.
ALLOWANCE = 8
HINT = re.compile(r"[%\s]*+exactframes\s*+:(.*)", re.DOTALL | re.IGNORECASE)
_TOKEN = re.compile(
    r"(?P<comment>%[^\n]*+(?:\n[ \t]*+(?!\n))?)"
    r"|(?P<space>\s++)"
    r"|\\(?P<side>begin|end)\s*+\{\s*+(?P<name>[A-Za-z0-9*@:_-]{1,60}+)\s*+\}"
    r"|(?P<code>\\(?:verb\*?|lstinline(?:\[[^\]\n]{0,200}\])?)(?P<mark>[^A-Za-z\s{[])"
    r"[^\n]{0,500}?(?P=mark)|\\(?:url|href|lstinline|mintinline\{\w*\})\{[^{}\n]{0,500}\})"
    r"|\\[A-Za-z@]++|\\?.",
    re.DOTALL,
)
_QUOTATION = re.compile(r"[ \t]*+>")
_WORDS = re.compile(r"[^\\%${}~\n]++")


class Source:
    """A file's text. `lines` gives the user's line for each line of it, where the two differ."""

    def __init__(self, file: str, text: str, lines: Sequence[int] = ()) -> None:
        self.file, self.text, self.lines = file, text, lines
        self.starts = [0, *(match.end() for match in re.finditer("\n", text))]

    def span(self, start: int, end: int) -> Span:
        line = bisect_right(self.starts, start)
        return Span(self.file, self.lines[line - 1] if self.lines else line, start, end)


def joined(first: Span, last: Span) -> Span:
    if last.file != first.file or last.end <= first.end:
        return first
    return Span(first.file, first.line, first.start, last.end)


def name_of(tokens: Iterable[Token]) -> str:
    return "".join(token.text for token in tokens).strip()


def trimmed(tokens: Sequence[Token]) -> Tokens:
    solid = [place for place, token in enumerate(tokens) if token.text not in (" ", PARAGRAPH)]
    return tuple(tokens[solid[0] : solid[-1] + 1]) if solid else ()


def tokens_of(text: str) -> Tokens:
    """The tokens of a text that is in no file."""
    return tuple(iter(Stream(Source("", text)).take, None))


class Stream:
    """The tokens of a stretch of a source, without comments, behind those that were put back."""

    def __init__(
        self,
        source: Source,
        start: int = 0,
        end: int | None = None,
        on_hint: Callable[[Hint], None] | None = None,
    ) -> None:
        self.source, self.place, self.on_hint = source, start, on_hint
        self.end = len(source.text) if end is None else end
        self.pending: list[Token] = []
        self.last = source.span(start, start)
        self.quoted = 0  # how many of Markdown's `>` start each line
        self.deepest = 0  # of the braces in the arguments taken
        self.stops = {"\\end{document}"}  # no argument runs past these
        self.is_cut = False  # whether one has lacked its closer
        self.repeated = -2 * ALLOWANCE * (self.end - start)

    def take(self) -> Token | None:
        token = self.pending.pop() if self.pending else self._scan()
        if token:
            self.last = token.span
        return token

    def _scan(self) -> Token | None:
        while match := _TOKEN.match(self.source.text, self.place, self.end):
            text, kind = match[0], match.lastgroup
            span = self.source.span(*match.span())
            self.place = span.end
            for _ in range(self.quoted * ("\n" in text)):
                if mark := _QUOTATION.match(self.source.text, self.place, self.end):
                    self.place = mark.end()
            if kind == "comment":
                if self.on_hint and (hint := HINT.match(text)):
                    self.on_hint(Hint(hint[1].strip(), span))
                continue
            if kind == "space":
                text = PARAGRAPH if text.count("\n") > 1 else " "
            elif kind == "name":
                text = f"\\{match['side']}{{{match['name']}}}"
            elif kind == "code":
                text = "\\verb"
            elif text[1:].isspace():
                text = "\\ "
            return Token(text, span)
        return None

    def words(self) -> Token | None:
        """A run of plain text as one token, which spares prose a token for each letter."""
        match = None if self.pending else _WORDS.match(self.source.text, self.place, self.end)
        if match is None:
            return None
        self.place = match.end()
        return Token(match[0], self.source.span(*match.span()))

    def put(self, tokens: Sequence[Token]) -> None:
        self.pending += reversed(tokens)
        self.repeated += len(tokens)
        if self.repeated > 0 and len(tokens) > 8:
            place = f"{self.last.file}:{self.last.line}"
            limits.EXPANSION.check(self.repeated, f"{place}: what nested commands repeat")

    def peek(self, skipping: bool = True) -> str:
        """The next token's text, after white space if `skipping`. Nothing is used up."""
        last, seen = self.last, []
        while token := self.take():
            seen.append(token)
            if token.text != " " or not skipping or len(seen) > 8:
                break
        self.pending += reversed(seen)
        self.last = last
        return token.text if token else ""

    def solid(self) -> Token | None:
        while (token := self.take()) and token.text == " ":
            pass
        return token

    def accept(self, text: str) -> bool:
        return self.peek() == text and self.solid() is not None

    def until(self, *closer: str, long: bool = True) -> Tokens:
        """The tokens before `closer`, outside braces. Unless `long`, a blank line ends them too."""
        found: list[Token] = []
        depth, count = 0, len(closer)
        while token := self.take():
            found.append(token)
            if not depth and tuple(each.text for each in found[-count:]) == closer:
                return tuple(found[:-count])
            depth += (token.text == "{") - (token.text == "}")
            self.deepest = max(self.deepest, depth)
            if depth < 0 or token.text in self.stops or (token.text == PARAGRAPH and not long):
                self.put([found.pop()])
                break
        self.is_cut = True
        return tuple(found)

    def argument(self, long: bool = True) -> Tokens:
        if self.peek() in ("}", PARAGRAPH) or not (token := self.solid()):
            return ()
        return self.until("}", long=long) if token.text == "{" else (token,)

    def option(self, opener: str = "[", closer: str = "]") -> Tokens | None:
        return self.until(closer, long=False) if self.accept(opener) else None

    def skip_past(self, closer: str) -> bool:
        """Pass over text that is not TeX, such as a listing, and say if it had its end."""
        while self.pending:
            if self.pending.pop().text == closer:
                return True
        found = self.source.text.find(closer, self.place, self.end)
        self.place = self.end if found < 0 else found + len(closer)
        return found >= 0
