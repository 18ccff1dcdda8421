"""Where a Markdown page has its code and its headings, as markdown-it finds them."""

import re
from dataclasses import dataclass
from typing import Literal

from markdown_it import MarkdownIt
from markdown_it.token import Token

_PARSER = MarkdownIt("commonmark", {"html": False}).disable("reference")
_FRONT_MATTER = re.compile(r"---[ \t]*\n(?=[\w-]+:).*?\n(?:---|\.\.\.)[ \t]*(?=\n|\Z)", re.DOTALL)


@dataclass(frozen=True)
class Block:
    """Its content runs from `inside` to `closer`. `info` is a fence's, or a heading's level."""

    kind: Literal["code", "heading"]
    info: str
    start: int
    inside: int
    closer: int
    end: int


def front_matter(text: str) -> str:
    match = _FRONT_MATTER.match(text)
    return match[0] if match else ""


def blocks(text: str, start: int, end: int, is_nested: bool) -> list[Block]:
    """Those of `text[start:end]`. The content of a directive may be indented as a whole."""
    lines = text[start:end].split("\n")
    starts = [start]
    for line in lines:
        starts.append(min(starts[-1] + len(line) + 1, end))
    indents = [len(line) - len(line.lstrip(" ")) for line in lines if is_nested and line.strip()]
    indent = min(indents, default=0)
    tokens: list[Token] = []
    _PARSER.block.parse("\n".join(line[indent:] for line in lines), _PARSER, {}, tokens)
    found = []
    for token in tokens:
        first, last = token.map or (0, 0)
        if token.type in ("fence", "code_block"):
            closer = min(first + 1 + token.content.count("\n"), last)
            places = starts[first], starts[first + 1], starts[closer], starts[last]
            found.append(Block("code", token.info.strip(), *places))
        elif token.type == "heading_open":
            # In a display, a line that is only `=` or `-` underlines nothing.
            if token.markup[0] != "#" and (last - first > 2 or len(lines[last - 1].strip()) < 3):
                continue
            inside = starts[first] + lines[first].find(token.markup + " ") + len(token.markup)
            inside = inside if token.markup[0] == "#" else starts[first]
            places = starts[first], inside, starts[first + 1], starts[last]
            found.append(Block("heading", token.tag[1], *places))
    return found
