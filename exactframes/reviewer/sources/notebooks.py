"""The Markdown cells of a notebook, with the line of the file on which each of their lines is."""

import json
import re
from typing import Any

from exactframes.errors import InputError, refusing_depth
from exactframes.reviewer.sources.tokens import Source

_STRING = re.compile(r'"((?:[^"\\]++|\\.)*+)"(\s*+:)?')


def _with_lines(text: str) -> Any:
    """The JSON, in which each string that is no key starts with its line and a space."""
    line, place = 1, 0

    def numbered(match: re.Match[str]) -> str:
        nonlocal line, place
        line, place = line + text.count("\n", place, match.start()), match.start()
        return match[0] if match[2] else f'"{line} {match[1]}"'

    return json.loads(_STRING.sub(numbered, text))


def markdown_cells(name: str, text: str) -> tuple[Source, list[tuple[int, int]]]:
    """The cells as one text, and where in it each starts and ends."""
    try:
        with refusing_depth():
            json.loads(text)
            notebook = _with_lines(text)
    except ValueError as error:
        raise InputError(f"{name} is not a notebook: {error}") from None
    cells = notebook.get("cells") if isinstance(notebook, dict) else None
    if not isinstance(cells, list) or not all(isinstance(cell, dict) for cell in cells):
        raise InputError(f"{name} is not a notebook of format 4: it has no list of cells")
    pieces: list[str] = []
    lines: list[int] = []
    ranges, size = [], 0
    for cell in cells:
        if str(cell.get("cell_type")).partition(" ")[2] != "markdown":
            continue
        strings = cell.get("source", [])
        strings = strings if isinstance(strings, list) else [strings]
        if not all(isinstance(string, str) for string in strings):
            raise InputError(f"{name} is not a notebook: a cell's source is not text")
        start, line = size, 1
        for string in [*strings, "0 \n\n"]:
            number, _, piece = string.partition(" ")
            piece = piece.replace("\r\n", "\n").replace("\r", "\n").replace("\0", " ")
            piece = piece.encode("utf-8", "replace").decode()  # JSON allows half a character
            line = int(number) or line
            is_fresh = not pieces or pieces[-1].endswith("\n")
            if piece:
                lines += [line] * (is_fresh + piece.count("\n", 0, -1))
                pieces.append(piece)
                size += len(piece)
        ranges.append((start, size))
    return Source(name, "".join(pieces), [*lines, lines[-1] if lines else 1]), ranges
