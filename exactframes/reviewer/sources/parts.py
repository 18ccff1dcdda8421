"""Collects a document's parts in order, joining runs of words."""

from typing import Literal

from exactframes.reviewer.document import Break, Part, Prose, Span
from exactframes.reviewer.sources.tokens import joined


class Parts:
    def __init__(self) -> None:
        self.found: list[Part] = []
        self.words: list[str] = []
        self.span: Span | None = None

    def say(self, words: str, span: Span) -> None:
        self.words.append(words)
        if words.strip():
            self.span = joined(self.span, span) if self.span else span

    def flush(self) -> list[Part]:
        """Prose keeps one space at an end that had any, so that `$n$th` stays one word."""
        if self.span:
            text = " ".join(f"<{''.join(self.words)}>".split())
            self.found.append(Prose(text[1:-1], self.span))
        self.words, self.span = [], None
        return self.found

    def add(self, part: Part) -> None:
        self.flush().append(part)

    def divide(
        self, kind: Literal["paragraph", "item", "heading", "begin", "end"], name: str, span: Span
    ) -> None:
        found = self.flush()
        is_idle = not found or (isinstance(found[-1], Break) and found[-1].kind != "heading")
        if kind != "paragraph" or not is_idle:
            found.append(Break(kind, name, span))
