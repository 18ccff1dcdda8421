"""Plain tables: CSV, tab-separated and spaced numbers, and rows of signs."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from exactframes.errors import InputError
from exactframes.language.grid import Grid
from exactframes.language.tree import Expr
from exactframes.readers import grids, margins, signs
from exactframes.readers.entries import entry, has_stars
from exactframes.readers.found import Found, Skipped, failure, quoted
from exactframes.readers.grids import Index
from exactframes.readers.names import subscripted_angles
from exactframes.readers.parsing import DOTS
from exactframes.readers.symbols import Options, finish
from exactframes.readers.tables import delimiters
from exactframes.readers.tables.drawings import Line
from exactframes.readers.tables.lines import Block, blocks, titled
from exactframes.readers.values import SIGNED_NUMBER, Reading

Mask = NDArray[np.bool_]

_NOT_A_SIGN = re.compile(r"-[0-9]+|[-+]?[0-9]*\.[0-9]+")
_DOTS = re.compile(r"\.\.\.|[…⋯⋮⋱]")


def read_table(text: str, options: Options, format: str) -> list[Found]:
    listed = blocks(text)
    results: list[Found] = []
    for block, following in pairwise([*listed, Block()]):
        if block.rows:
            try:
                below = [] if following.rows else following.titles
                results += _read_block(block, below, options, format)
            except InputError as error:
                results.append(failure(error, block.rows[0][0], None, format))
    return results


def _read_block(block: Block, below: list[Line], options: Options, format: str) -> Iterator[Found]:
    lines = [line for _, line in block.rows]
    strings = _sign_rows(lines) if format in ("table", "signs") else None
    if strings is None and format == "signs":
        strings = [re.sub(r"[\s,;|]", "", line) for line in lines]
    if strings is None:
        lines = _separated(lines)
        split, format = delimiters.splitter(lines, format)
        widths = [len(split(line)) for line in lines] if block.breaks else [0] * len(lines)
    else:
        lines, format = strings, "signs"
        widths = [1 if line.isdecimal() and len(line) < 5 else len(line) for line in lines]
    parts = _parts(block.breaks, widths)
    for part in parts:
        rows = [(block.rows[place][0], lines[place]) for place in part]
        titles = list(block.titles) if part.start == 0 else []
        reading, first = Reading("table"), rows[0][0]
        if len(parts) > 1:
            reading.note("a blank line is read as the end of a matrix")
        try:
            if any(_DOTS.search(row) for _, row in rows if "..." in row or not row.isascii()):
                raise Skipped(DOTS)
            if strings is None:
                grid = _from_cells(rows, split, titles, reading)
            else:
                grid = _from_signs(rows, titles, reading)
            grid, label = titled(grid, titles, below[:20], reading)
            yield finish(grid, reading, options, first, label, format)
        except InputError as error:
            yield failure(error, first, None, format)


def _parts(breaks: list[int], widths: Sequence[int]) -> list[range]:
    """Blank lines part matrices where that makes each whole; otherwise they mean nothing."""
    parts = [range(start, end) for start, end in pairwise([0, *breaks, len(widths)])]
    whole = all(len({widths[row] for row in part[1:]}) == 1 for part in parts)
    squares = all(len(part) - (widths[part[0]] == 1) == widths[part[-1]] for part in parts)
    if whole and (squares or len({widths[part[-1]] for part in parts}) > 1):
        return parts
    return [range(len(widths))]


def _sign_rows(lines: list[str]) -> list[str] | None:
    """The rows as strings of signs, if that is what they are."""
    texts = [line.strip(" \t,;\"'") for line in lines]
    if any(" " in text for text in texts) and any(re.search("[-+][-+]", text) for text in texts):
        joined = (re.sub("[ |]", "", text) for text in texts)  # spaces set off blocks
        texts = [a if b.strip("+-0") else b for a, b in zip(texts, joined, strict=True)]
    column = all(text in ("1", "+1", "-1", "0") for text in texts)
    if column or _runs_together(texts):
        return None
    return texts if 2 * sum(map(signs.is_row, texts)) > len(texts) else None


def _from_signs(rows: list[Line], titles: list[Line], reading: Reading) -> Grid:
    first, height, width = rows[0][1], len(rows) - 1, len(rows[-1][1])
    sized = first.split() in ([str(height)], [str(height), str(width)]) and len(first) != width
    if height > 1 and (sized or (first[0].isalpha() and not signs.is_row(first[0] + "0"))):
        titles.append(rows[0])
        rows = rows[1:]
    for place, (line, text) in enumerate(rows, 1):
        if not signs.is_row(text):
            column = len(text) - len(text.lstrip("-+0"))
            shown = quoted(text[column : column + 1])
            raise InputError(f"row {place}, column {column + 1}: {shown} is not a sign", line)
    if any("1" in text for _, text in rows):
        reading.note("each character is read as one entry, with 1 for 1 and - for -1")
    return signs.grid_of([text for _, text in rows], [line for line, _ in rows])


def _runs_together(lines: list[str]) -> bool:
    """Whether these are rows of 1 and -1 that lost their spaces, as text from a PDF file does."""
    whole = all(re.fullmatch("(?:-?1|0)++", line) for line in lines)
    square = whole and all(len(line) - line.count("-") == len(lines) for line in lines)
    return square and len(set(map(len, lines))) > 1


def _separated(lines: list[str]) -> list[str]:
    """Without a `;` that ends each row, and with spaces put into `+1-1+1`."""
    if len(lines) > 1 and all(line.endswith(";") for line in lines[:-1]):
        lines = [line.rstrip(";") for line in lines]
    if _runs_together(lines) or all(re.fullmatch(r"(?:[-+]1|0)++", line) for line in lines):
        return [re.sub("([-+]?1|0)", r" \1", line) for line in lines]
    return lines


def _bare(cell: str) -> str:
    """Without a spreadsheet's text mark or Markdown's emphasis."""
    cell = cell.strip().strip("`").removeprefix("'")
    return cell[2:-2] if len(cell) > 4 and cell[:2] == cell[-2:] == "**" else cell


def _is_heading(cells: list[str], height: int, width: int) -> bool:
    """Whether the filled cells of a first row are the matrix's size or its name."""
    if not cells or len(cells) == width:
        return False
    if cells in ([str(height)], [str(height), str(width)]):
        return True
    named = len(cells) == 1 and (width > 2 or len(cells[0]) > 1)
    phrase = len(cells) < width - 1 and margins.is_prose(cells[0])
    return cells[0][0].isalpha() and (named or phrase)


def _rectangular(data: list[Index], width: int, blank: Mask, lines: list[int]) -> Index:
    """The rows as one array, without the empty columns that a spreadsheet leaves at its sides."""
    data = [row[:width] if blank[row[width:]].all() else row for row in data]
    if any(len(row) != width for row in data):
        data = [row[: np.flatnonzero(~blank[row]).max(initial=0) + 1] for row in data]
    index = grids.stacked(data, lines, margin=1)
    start, stop = 0, index.shape[1]
    while start < stop - 1 and blank[index[:, start]].all():
        start += 1
    while start < stop - 1 and blank[index[:, stop - 1]].all():
        stop -= 1
    return index[:, start:stop]


def _from_cells(
    rows: list[Line], split: delimiters.Splitter, titles: list[Line], reading: Reading
) -> Grid:
    cells = grids.Cells()
    empty = cells[""]
    mark = next((mark for mark in " ,;\t" if len(split(f"1{mark}1")) == 2), None)
    data = []
    for line, text in rows:
        try:
            quick = cells.signs(text, mark) if mark else None
            data.append(cells.row(split(text)) if quick is None else quick)
            grids.check_order(len(data) - 2, len(data[-1]) - 2)
        except InputError as error:
            raise error.at(line) from None
    width = grids.commonest(len(row) for row in data[::-1])
    if titles and not re.search("[=:]|[*×]$", titles[-1][1]):
        # A line of words as wide as the table is its header, whose corner may mark labels.
        header = split(titles[-1][1])
        whole = len(header) == width > 1 and all(map(str.strip, header[1:]))
        if whole and margins.is_corner(_bare(header[0])):
            data, rows = [cells.row(header), *data], [titles.pop(), *rows]
    texts = list(map(_bare, cells))
    blank = np.array([not text for text in texts])
    while len(data) > 2:
        above = [texts[cell] for cell in data[0].tolist() if texts[cell]]
        filled = int((~blank[data[-1]]).sum())
        if not _is_heading(above, len(data) - 1, filled):
            side = [texts[row[0]] for row in data[1:]] if len(data[0]) == width - 1 else []
            if margins.counts_upwards(side):
                data[0] = np.insert(data[0], 0, empty)  # pandas and R leave the corner out
            break
        titles.append(rows[0])
        data, rows = data[1:], rows[1:]
    lines = [line for line, _ in rows]
    index = _rectangular(data, width, blank, lines)
    if index.shape[1] < width:
        reading.note("an empty column at the table's edge is left out")
    index, header_rows = margins.trimmed(texts, index, reading)
    return _parsed(texts, index, lines[header_rows:], reading)


def _parsed(texts: list[str], index: Index, lines: list[int], reading: Reading) -> Grid:
    odd = [p for p in grids.places_used(index, len(texts)) if not SIGNED_NUMBER.fullmatch(texts[p])]
    pointed = next((text for text in texts if "." in text and SIGNED_NUMBER.fullmatch(text)), "")
    others = delimiters.with_points([texts[place] for place in odd], pointed, reading)
    others = subscripted_angles(others)
    for place, text in zip(odd, others, strict=True):
        texts[place] = text
    reading.stars = has_stars(others)
    # Among numbers, a word is a remark that has strayed in, unless it is also seen negated.
    words = {text for text in others if margins.is_prose(text)}
    if margins.letters(list(set(others) - words)) or any(word[0] == "-" for word in words):
        words = set()

    def parse(text: str) -> Expr:
        value = entry(text, reading)
        if text == "-" and (full := next((t for t in texts if _NOT_A_SIGN.fullmatch(t)), None)):
            raise InputError(f"beside {quoted(full)}, a lone `-` may be -1, zero or no value")
        if text in words or (" " in text and margins.is_prose(text) and "*" not in text):
            raise InputError(f"{quoted(text)} is text, not a number")
        return value

    return grids.from_cells(texts, index, parse, lines)
