"""Where a LaTeX source has matrices, and their rows and cells."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from exactframes import limits
from exactframes.errors import InputError
from exactframes.language.grid import Grid
from exactframes.language.tree import Expr
from exactframes.readers import grids, margins, signs
from exactframes.readers.found import Skipped
from exactframes.readers.grids import Index
from exactframes.readers.latex.macros import brace_pairs, check_ending
from exactframes.readers.latex.parser import BOLD_NUMBER, latex_entry
from exactframes.readers.latex.tokens import undecorated
from exactframes.readers.names import subscripted_angles
from exactframes.readers.parsing import CLOSERS, DOTS, closing
from exactframes.readers.symbols import BARRED, bars_as_signs, spellings
from exactframes.readers.values import Reading

_NAMES = r"[A-Za-z]{0,12}(?:[mM]atrix|NiceArray)\*?|(?:block|d)?array|tabular|IEEEeqnarraybox\*?"
MARK = re.compile(
    rf"\\(begin|end)\s*\{{({_NAMES})\}}|\\([pb]?matrix|k?bordermatrix|s?[pbvP]?mqty)\s*([{{(\[])"
)
_ROW_END = re.compile(
    r"\\\\\*?(?:\s*\[\s*-?[0-9.]*\s*(?:[a-z]{2}|\\[a-z]+)\s*\])?"
    r"|\\(?:cr(?:cr)?|tabularnewline|newline)(?![A-Za-z])"
)
_OPTION = re.compile(r"\s*\[((?:[lrctb|: ]|\*\{?\d+\}?)*|[0-9.]+|[a-z]{2}[-a-z ,=0-9.]{3,99})\]")
_DOTS = re.compile(r"\\[A-Za-z]*dots|\.\s?\.\s?\.|[…⋯⋮⋱]|\\dotfill")
_DIVIDER = re.compile(r"\||\\(?:vert|mid|vline|vrule|\|)|:")
_SPAN = re.compile(r"\\multicolumn\s*\{?1\}?\s*\{(?:[^{}]|\{[^{}]*\}){0,40}\}")


@dataclass
class Environment:
    """A matrix environment: `start` to `end` in the source, with its cells in `inside`."""

    name: str
    start: int
    line: int
    inside: slice
    end: int = -1  # while it is open
    children: list["Environment"] = field(default_factory=list)

    @property
    def is_layout(self) -> bool:
        """Whether authors also use this environment for what is not a matrix."""
        return self.name in ("array", "tabular", "matrix")


def environments(text: str) -> list[Environment]:
    """The outermost matrix environments."""
    pairs = brace_pairs(text)
    opened = [Environment("", 0, 1, slice(0, 0))]
    line, counted = 1, 0
    for match in MARK.finditer(text):
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        while 0 <= opened[-1].end <= match.start():
            opened.pop()
        if match[1] == "end":
            if opened[-1].name == match[2] and opened[-1].end < 0:
                opened[-1].inside = slice(opened[-1].inside.start, match.start())
                opened[-1].end = match.end()
            elif opened[-1].end < 0 and len(opened) > 1:
                opened.pop()
            continue
        body = Environment(match[2] or match[3], match.start(), line, slice(match.end(), None))
        if match[3]:
            start, closer = match.start(4), CLOSERS[match[4]]
            close = pairs.get(start, -1) if closer == "}" else closing(text, closer, start, 20_000)
            body.inside, body.end = slice(match.end(), close), close + 1 if close >= 0 else -1
        else:
            body.inside = slice(_after_preamble(text, match, pairs), None)
        opened[-1].children.append(body)
        opened.append(body)
        limits.NESTING.check(len(opened) - 1, "the depth of environments")
    return opened[0].children


def _after_preamble(text: str, opening: re.Match[str], pairs: dict[int, int]) -> int:
    place = opening.end()
    if option := _OPTION.match(text, place):
        place = option.end()
    has_columns = re.search("(?i)array|tabular|^amatrix", opening[2])
    if has_columns and (brace := re.compile(r"\s*\{").match(text, place)):
        place = pairs.get(brace.end() - 1, place - 1) + 1
    return option.end() if (option := _OPTION.match(text, place)) else place


def _rows(text: str, line: int) -> Iterator[tuple[str, int]]:
    for row in _ROW_END.split(undecorated(_SPAN.sub("", text))):
        if row.strip(" \n\t{}"):
            yield row, line + row.count("\n", 0, len(row) - len(row.lstrip()))
        line += row.count("\n")


def _plain(cell: str) -> str:
    cell = " ".join(cell.replace("$", " ").split())
    return re.sub(r"^\\v(?:line|rule) ?(?=\S)|(?<=\S) ?\\v(?:line|rule)$", "", cell)


def _table(text: str, line: int, reading: Reading) -> tuple[list[str], Index, list[int]]:
    cells, rows, lines = grids.Cells(), [], []
    for row, row_line in _rows(text, line):
        rows.append(cells.split(row.strip(), "&"))
        lines.append(row_line)
        grids.check_order(len(rows), len(rows[-1]))
    empty = cells[""]
    texts = ["-" if cell == "--" else cell for cell in map(_plain, cells)]
    blank = np.array([not cell.strip("{} ") for cell in texts])
    kept = [place for place, row in enumerate(rows) if not blank[row].all()]
    rows, lines = [rows[place] for place in kept], [lines[place] for place in kept]
    widths = [len(row) for row in rows]
    if len(set(widths)) > 1:
        width = grids.commonest(int(np.flatnonzero(~blank[row])[-1]) + 1 for row in rows)
        if max(widths) == len(rows) and 2 * sum(blank[row[0]] for row in rows) >= len(rows):
            # A sparse matrix leaves out its zeros, and the `&` after a row's last entry.
            rows = [np.pad(r, (0, len(rows) - len(r)), constant_values=empty) for r in rows]
        else:
            rows = [row[:width] if blank[row[width:]].all() else row for row in rows]
    index = grids.stacked(rows, lines)
    ruled = np.array([bool(_DIVIDER.fullmatch(cell)) for cell in texts])
    dashed = np.array([bool(re.fullmatch(r"-+", cell)) for cell in texts])
    dashes = (dashed | ruled | blank)[index].all(axis=1)
    crossed = dashes | (dashed | np.array([cell == "+" for cell in texts]))[index].all(axis=1)
    dividers = (ruled | blank)[index[~crossed]].all(axis=0) & ~crossed.all()
    dividers |= (ruled | blank)[index].all(axis=0)
    if dividers.any() and not dividers.all():
        index = index[:, ~dividers]
        dashes = (dashed | blank)[index].all(axis=1)
    squares = len(index) - dashes.sum() == index.shape[1]
    inner = dashes.any() and not dashes[0] and not dashes[-1]
    if inner and (squares or dividers.any()) and not dashed[index[~dashes]].any():
        reading.note("a row of dashes is read as a rule")
        index, lines = index[~dashes], list(compress(lines, ~dashes))
    return texts, index, lines


def grid_of(text: str, body: Environment, reading: Reading) -> Grid:
    """The entries of one environment."""
    if body.end < 0:
        raise InputError(f"this {body.name} is never closed")
    inside = text[body.inside]
    check_ending(inside)
    if ("dot" in inside or "." in inside or not inside.isascii()) and _DOTS.search(inside):
        raise Skipped(DOTS)
    if body.children:
        return _nested(text, body, reading)
    if re.search(r"\\(?:multicolumn|multirow|Block|begin)\b", _SPAN.sub("", inside)):
        raise Skipped("it has cells that span several rows or columns")
    preamble = text[body.start : body.inside.start]
    if body.name == "blockarray" or re.search("(first|last)-", preamble):
        raise Skipped("it has labels round its entries")
    line = body.line + preamble.count("\n")
    if body.is_layout and re.search(r"[=<>]|\\(?:[lg]eq?|neq?|in|to)\b", inside):
        raise Skipped("it lays out equations or conditions")
    texts, index, lines = _table(inside, line, reading)
    strings = [re.sub("[ {}]", "", texts[place]) for place in index[:, 0].tolist()]
    if index.shape[1] == 1 and all(len(row) > 2 and not row.strip("+-0") for row in strings):
        return signs.grid_of(strings, lines)
    if body.name.endswith("bordermatrix") and min(index.shape) > 1:
        index, lines = index[1:, 1:], lines[1:]
    elif body.name in ("tabular", "array"):
        labels = [re.sub(r"\\(?:text|math)\w+|[{}]", "", cell).strip() for cell in texts]
        if body.name == "tabular" or (not labels[index[0, 0]] and "\\hline" in inside):
            index, header = margins.trimmed(labels, index, reading)
            lines = lines[header:]

    def parse(cell: str) -> Expr:
        if body.name == "tabular" and margins.is_prose(cell):
            raise Skipped("it is a table of text")
        return latex_entry(cell, reading)

    grid = grids.from_cells(subscripted_angles(texts), index, parse, lines)
    if BOLD_NUMBER in reading.notes and any(name[0].isupper() for name in spellings(grid)):
        raise Skipped("it has a bold 0 or 1 beside capital letters, so its entries are blocks")
    return _bars(grid, inside, reading)


def _bars(grid: Grid, source: str, reading: Reading) -> Grid:
    """Design theorists write a bar for a minus sign, and then have no other."""
    if BARRED not in reading.notes:
        return grid
    if "-" in source:
        del reading.notes[BARRED]
    elif re.search(r"\\(?:bar|overline)\s*\{?\s*1", source):
        return bars_as_signs(grid, reading, "as it is over 1")
    return grid


def _nested(text: str, body: Environment, reading: Reading) -> Grid:
    """A matrix whose every cell is a matrix, as equation editors export a large one."""
    starts = [body.inside.start, *(child.end for child in body.children)]
    stops = [*(child.start for child in body.children), body.inside.stop]
    outline = "@".join(text[start:stop] for start, stop in zip(starts, stops, strict=True))
    rows = [row.split("&") for row, _ in _rows(outline, 0)]
    cells = [cell.strip(" \n\t{}") for row in rows for cell in row]
    if cells != ["@"] * len(body.children) or any(child.end < 0 for child in body.children):
        raise Skipped("its entries are blocks")
    children = iter(body.children)
    return grids.joined([[grid_of(text, next(children), reading) for _ in row] for row in rows])
