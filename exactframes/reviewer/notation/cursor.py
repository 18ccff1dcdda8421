"""A place in a run of marks, and the steps that need no grammar."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from exactframes.reviewer.notation.style import Style
from exactframes.reviewer.notation.tree import Node, Unread

_OPENERS = ("(", "[", "{", "\\{", "\\langle", "\\lfloor", "\\lceil")
_CLOSERS = (")", "]", "}", "\\}", "\\rangle", "\\rfloor", "\\rceil")


def depth_change(text: str) -> int:
    opens = text in _OPENERS or text.startswith("\\begin{")
    return opens - (text in _CLOSERS or text.startswith("\\end{"))


class Cursor:
    """It reads `texts[at:stop]`."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.texts, self.at, self.stop = texts, 0, len(texts)

    def peek(self, ahead: int = 0) -> str:
        return self.texts[self.at + ahead] if self.at + ahead < self.stop else ""

    def take(self, *wanted: str) -> bool:
        found = self.peek() in wanted
        self.at += found
        return found

    def closing(self, start: int) -> int:
        """The place of the bracket that closes the one at `start`."""
        depth = 0
        for at in range(start, self.stop):
            depth += depth_change(self.texts[at])
            if not depth:
                return at
        raise Unread(f"a {self.texts[start]} that is not closed")

    def outermost(self, start: int, stop: int, *signs: str) -> list[int]:
        """The places of these signs outside all brackets."""
        depth, found = 0, []
        for at in range(start, stop):
            if not depth and self.texts[at] in signs:
                found.append(at)
            depth += depth_change(self.texts[at])
        return found

    def pieces(self, start: int, stop: int, *signs: str) -> list[tuple[int, int]]:
        cuts = self.outermost(start, stop, *signs)
        return list(zip([start, *(at + 1 for at in cuts)], [*cuts, stop], strict=True))

    def argument(self) -> tuple[int, int]:
        """The range of a command's argument or of a script, which it steps over."""
        if not self.peek():
            raise Unread(f"{self.texts[self.at - 1]} with nothing after it")
        start = self.at
        if self.peek() != "{":
            self.at += 1
            return start, start + 1
        stop = self.closing(start)
        self.at = stop + 1
        start += 1
        while self.texts[start] == "{" and self.closing(start) == stop - 1:
            start, stop = start + 1, stop - 1
        return start, stop

    def scripts(self) -> dict[str, tuple[int, int]]:
        found = {}
        while self.peek() in ("_", "^") and self.peek() not in found:
            sign = self.peek()
            self.at += 1
            found[sign] = self.argument()
        return found

    def raw(self, start: int, stop: int) -> tuple[str, ...]:
        """The marks, less the braces round a single one."""
        out: list[str] = []
        for text in self.texts[start:stop]:
            if text == "}" and out[-2:-1] == ["{"]:
                del out[-2]
            else:
                out.append("|" if text == "\\mid" else text)
        return tuple(out)

    def node(self, op: str, start: int, *args: Node, name: str = "") -> Node:
        return Node(op, args, name, start=start, end=self.at)

    def opaque(self, what: str, start: int) -> Node:
        return Node("opaque", (), what, self.raw(start, self.at), start=start, end=self.at)


class Reader(Cursor, ABC):
    """What the constructs need of the grammar that calls them."""

    style: Style
    bars: list[str]

    @abstractmethod
    def within(self, start: int, stop: int) -> Node: ...
    @abstractmethod
    def expression(self) -> Node: ...
    @abstractmethod
    def signed(self) -> Node: ...
    @abstractmethod
    def juxtaposed(self, until_function: bool = False) -> Node: ...
    @abstractmethod
    def primary(self) -> Node: ...
    @abstractmethod
    def factor(self) -> Node: ...
    @abstractmethod
    def call(self, head: Node, start: int) -> Node: ...
