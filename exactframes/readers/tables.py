"""Plain tables: CSV, tab-separated and spaced numbers, and rows of signs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from exactframes.errors import InputError
from exactframes.language.grid import Grid
from exactframes.language.tree import Expr
from exactframes.readers import delimiters, grids, margins, printouts, scalars, signs
from exactframes.readers.entries import STAR, entry
from exactframes.readers.found import Found, Schematic, failure, quoted
from exactframes.readers.grids import Index
from exactframes.readers.parsing import DOTS
from exactframes.readers.symbols import Options, finish, spellings, substituted
from exactframes.readers.values import SIGNED_NUMBER, Reading

Line = tuple[int, str]

_COMMENT = re.compile(r"(?:^|(?<=\s))(?:#(?![A-Z][A-Z/0-9]{2}|\s*[,;\t|])|%|//)|^!")
_RULE = re.compile(r"[-=_*+|:─━┼═┌┐└┘├┤┬┴\s]*")
_DOTS = re.compile(r"\.\.\.|[…⋯⋮⋱]")
_ASSIGNMENT = re.compile(r"([^\W\d][\w(),\[\]]{0,30}) *:?= *(.*)")
_BANNER = re.compile(r"\d+ ?[×x] ?\d+\b.*|\[\d+ rows x \d+ columns\]|sep=.|>>.*|> .*")


@dataclass
class _Block:
    """Rows that follow one another, with the lines of text above them."""

    rows: list[Line] = field(default_factory=list)
    titles: list[Line] = field(default_factory=list)
    breaks: list[int] = field(default_factory=list)  # the rows that come after a blank line


def _lines(text: str) -> list[Line]:
    """The lines without comments, brackets and rules. A blank one is kept, as empty."""
    text = printouts.unwrapped(text).strip("\0")
    numbered = list(enumerate(text.split("\n"), 1))
    filled = [place for place, (_, line) in enumerate(numbered) if line.strip()]
    if len(filled) == 1 and re.search(r"\S[ ,]+[^;\s][^;]*;\s*\S", text[:20_000]):
        numbered = [(filled[0] + 1, row) for row in text.strip().split(";")]  # 1 1; 1 -1
    lines = []
    for number, line in printouts.side_by_side(numbered):
        if any(mark in line for mark in "#%/!") and (comment := _COMMENT.search(line)):
            line = line[: comment.start()]
            if not line.strip():
                continue
        line = printouts.unbracketed(line.strip(" "))
        lines.append((number, line if line.strip(' \t,;"') else ""))
    widths = [len(line) for _, line in lines if line and not _RULE.fullmatch(line)]
    dashes = [line for _, line in lines if line and _RULE.fullmatch(line)]
    runs = any(signs.is_row(line) and len(set(line)) > 1 and "+" in line for line in dashes)
    spaced = sum(bool(re.search(r"[\s,;|]", line)) for _, line in lines)
    if dashes and widths and 2 * spaced > len(widths) and (not runs or len(widths) > len(dashes)):
        return [(n, line) for n, line in lines if not _is_rule(line)]
    return [(n, line) for n, line in lines if not (_is_rule(line) and set(line) - set("+- "))]


def _is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line) and re.search(r"---|:-|-:|[=_*]{3}|[─━═]|^-+\|-", line))


def _is_title(line: str) -> bool:
    """Whether a line is text, whatever the table below it turns out to be."""
    if len(line) > 400:
        return False
    line = line.strip(' \t,;"')
    if _BANNER.fullmatch(line) or _ASSIGNMENT.fullmatch(line) or line.endswith((":", "=")):
        return True
    if re.fullmatch(r"[^ ,;\t]+ +[*×]", line):
        return True
    cells = [cell for cell in re.split(r"[\s,;|]+", line) if cell]
    wordy = sum(map(margins.is_prose, cells))
    return bool(wordy) and (2 * wordy >= len(cells) or (wordy > 1 and margins.is_prose(cells[0])))


def _blocks(lines: list[Line]) -> list[_Block]:
    blocks, blank = [_Block()], False
    for number, line in lines:
        if line and _is_title(line):
            if blocks[-1].rows:
                blocks.append(_Block())
            blocks[-1].titles.append((number, line))
        elif line:
            if blank and blocks[-1].rows:
                blocks[-1].breaks.append(len(blocks[-1].rows))
            blocks[-1].rows.append((number, line))
        blank = not line
    return blocks


def _parts(block: _Block, widths: Sequence[int]) -> list[range]:
    """Blank lines part matrices where that makes each whole; otherwise they mean nothing."""
    cuts = [0, *block.breaks, len(widths)]
    parts = [range(start, end) for start, end in zip(cuts, cuts[1:], strict=False)]
    tall = [part for part in parts if len(part) > 1]
    ends = {widths[part[-1]] for part in tall}
    squares = all(0 <= len(part) - widths[part[-1]] <= (widths[part[0]] == 1) for part in parts)
    whole = all(len({widths[row] for row in part[1:]}) == 1 for part in tall)
    if len(tall) == len(parts) > 1 and whole and (squares or len(ends) > 1):
        return parts
    return [range(len(widths))]


def _sign_rows(rows: list[Line]) -> list[str] | None:
    """The rows as strings of signs, if that is what they are."""
    texts = [line.strip(" \t,;\"'") for _, line in rows]
    if any(" " in text for text in texts):
        joined = [text.replace(" ", "").replace("|", "") for text in texts]
        if not any(re.search(r"[-+]0|0[-+.0]", text) for text in texts) or any(
            re.search("[-+][-+]", text) for text in texts
        ):
            texts = [a if "1" in b or "i" in b else b for a, b in zip(texts, joined, strict=True)]
    good = [signs.is_row(text) for text in texts]
    if 2 * sum(good) <= len(good) or all(len(t) < 3 and SIGNED_NUMBER.fullmatch(t) for t in texts):
        return None
    return texts


class _Table:
    def __init__(self, block: _Block, options: Options, format: str | None) -> None:
        self.block, self.options, self.format = block, options, format or "table"
        self.cells = grids.Cells()

    def read(self, definitions: list[Line]) -> Iterator[Found]:
        rows = self.block.rows
        strings = _sign_rows(rows) if self.format in ("table", "signs") else None
        data: Sequence[str] | list[Index]
        if strings is None and self.format == "signs":
            strings = [re.sub(r"[\s,;|]", "", line) for _, line in rows]
        if strings is not None:
            data, self.format = strings, "signs"
            widths = [len(text) if signs.is_row(text) and text[0] != "1" or len(text) > 4 else 1
                      for text in strings]  # fmt: skip
        else:
            data = self.split()
            widths = [len(row) for row in data]
        parts = _parts(self.block, widths)
        for part in parts:
            reading = Reading("table")
            if len(parts) > 1:
                reading.note("a blank line is read as the end of a matrix")
            titles = list(self.block.titles) if part.start == 0 else []
            yield self.matrix(
                data[part.start : part.stop], rows[part.start : part.stop], titles, definitions,
                reading,
            )  # fmt: skip

    def split(self) -> list[Index]:
        lines = [line for _, line in self.block.rows]
        if all(line.rstrip().endswith(";") for line in lines[:-1]) and len(lines) > 1:
            lines = [line.rstrip().rstrip(";") for line in lines]
        if all(re.fullmatch(r"(?:[-+]1|0)++", line) for line in lines):
            lines = [re.sub("([-+]1|0)", r" \1", line) for line in lines]
        step = max(1, len(lines) // 16)
        self.splitter, self.format = delimiters.splitter(lines[::-step], len(lines))
        rows = []
        for (number, _), line in zip(self.block.rows, lines, strict=True):
            try:
                rows.append(self.cells.row(self.splitter(line)))
                grids.check_order(len(rows) - 2, len(rows[-1]) - 2)
            except InputError as error:
                raise error.at(number) from None
        return rows

    def matrix(
        self,
        data: Sequence[str] | Sequence[Index],
        rows: list[Line],
        titles: list[Line],
        definitions: list[Line],
        reading: Reading,
    ) -> Found:
        label, first = None, rows[0][0]
        try:
            if any(_DOTS.search(line) for _, line in rows if "..." in line or not line.isascii()):
                raise Schematic(DOTS)
            strings = [row for row in data if isinstance(row, str)]
            if strings:
                grid = _from_signs(strings, rows, titles, reading)
            else:
                grid = self.from_cells(
                    [r for r in data if not isinstance(r, str)], rows, titles, reading
                )
            grid, label = _titled(grid, titles, definitions, reading)
            return finish(grid, reading, self.options, first, label, self.format)
        except InputError as error:
            return failure(error, first, label, self.format)

    def from_cells(
        self, data: list[Index], rows: list[Line], titles: list[Line], reading: Reading
    ) -> Grid:
        empty = self.cells[""]
        texts = [text.strip().strip("`").removeprefix("'") for text in self.cells]
        texts = [text[2:-2] if re.fullmatch(r"\*\*.+\*\*", text) else text for text in texts]
        blank = np.array([not text for text in texts])
        lines = [number for number, _ in rows]
        width = grids.usual(len(row) for row in data[-9:][::-1])
        if titles and not re.search("[=:]", titles[-1][1]):
            header = self.cells.row(self.splitter(titles[-1][1]))
            texts += [text.strip() for text in list(self.cells)[len(texts) :]]
            blank = np.array([not text for text in texts])
            if len(header) == width > 1 and not blank[header[1:]].any():
                self._keep_header(header, data, texts, titles, lines)
        while len(data) > 2 and _is_heading(
            data, [texts[c] for c in data[0] if not blank[c]], width
        ):
            titles.append(rows[len(rows) - len(data)] if len(rows) >= len(data) else rows[0])
            data, lines = data[1:], lines[1:]
        data = [row[:width] if blank[row[width:]].all() else row for row in data]
        if len(data[0]) == width - 1 and len(data) > 2:
            above = [texts[cell] for cell in data[0]]
            beside = [texts[row[0]] for row in data[1:]]
            if margins.counts(beside) and (margins.counts(above) or len(data) == width):
                data[0] = np.concatenate([[empty], data[0]]).astype(np.int32)  # pandas prints so
        if any(len(row) != width for row in data):
            data = [_unpadded(row, blank) for row in data]
        index = grids.stacked(data, lines)
        filled = np.flatnonzero(
            ~blank[index[0]] | ~blank[index[-1]] | ~blank[index[len(index) // 2]]
        )
        for edge in (np.s_[: filled[0]], np.s_[filled[-1] + 1 :])[::-1] if len(filled) else ():
            if index[:, edge].size and blank[index[:, edge]].all():
                index = np.delete(index, edge, axis=1)
        index, header_rows = margins.trimmed(texts, index, reading)
        lines = lines[header_rows:]
        used = grids.used(index, len(texts))
        pointed = delimiters.with_points([texts[place] for place in used], self.format, reading)
        for place, text in zip(used, pointed, strict=True):
            texts[place] = text
        reading.stars = any(STAR.search(text) and text.endswith("*") for text in pointed)
        wordy = [
            text for text in pointed if not SIGNED_NUMBER.fullmatch(text) and margins.is_prose(text)
        ]
        symbolic = (
            any(margins.letters([text]) for text in set(pointed) - set(wordy)) if wordy else True
        )

        def parse(text: str) -> Expr:
            value = entry(text, reading)
            if wordy and not symbolic and text in wordy and len(wordy) < len(pointed):
                raise InputError(f"{quoted(text)} is text, not a number")
            return value

        return grids.from_cells(texts, index, parse, lines)

    def _keep_header(
        self,
        header: Index,
        data: list[Index],
        texts: list[str],
        titles: list[Line],
        lines: list[int],
    ) -> None:
        """A line of words as wide as the table is a header, and its corner may mark labels."""
        data.insert(0, header)
        lines.insert(0, titles.pop()[0])


def _unpadded(row: Index, blank: Index) -> Index:
    filled = np.flatnonzero(~blank[row])
    return row[: filled[-1] + 1] if len(filled) else row


def _is_heading(data: list[Index], cells: list[str], width: int) -> bool:
    """Whether a first row is the matrix's size or its name."""
    sizes = [[str(len(data) - 1)], [str(len(data) - 1), str(width)]]
    if cells in sizes and len(cells) != width:
        return True
    named = bool(cells) and cells[0][:1].isalpha()
    return (
        named
        and (len(cells) == 1 < width - 1 or any(map(margins.is_prose, cells)))
        and (len(cells) != width)
    )


def _from_signs(strings: list[str], rows: list[Line], titles: list[Line], reading: Reading) -> Grid:
    lines = [number for number, _ in rows]
    size = strings[0] == str(len(strings) - 1) and len(strings[0]) != len(strings[-1])
    sizes = strings[0].replace(" ", "") == f"{len(strings) - 1}{len(strings[-1])}"
    if len(strings) > 2 and (size or sizes or re.match("[A-Za-hk-z]", strings[0])):
        titles.append(rows[0])
        strings, lines = strings[1:], lines[1:]
    for row, (text, line) in enumerate(zip(strings, lines, strict=True), 1):
        if not signs.is_row(text):
            odd = re.search(r"[^-+0]", text)
            place = (
                f"row {row}, column {odd.start() + 1}: {quoted(odd[0])}" if odd else f"row {row}"
            )
            raise InputError(f"{place} is not a sign", line)
    if any("1" in text for text in strings):
        reading.note("each character is read as one entry, with 1 for 1 and - for -1")
    return signs.grid_of(strings, lines)


def _titled(
    grid: Grid, titles: list[Line], definitions: list[Line], reading: Reading
) -> tuple[Grid, str | None]:
    """Take a name, a factor and definitions from the text round a table."""
    label, used = None, set()
    for number, line in definitions:
        match = _ASSIGNMENT.fullmatch(line)
        if match and match[2] and match[1] in spellings(grid):
            grid = substituted(grid, {match[1]: entry(match[2].rstrip(";,."), reading)})
            reading.note(f"{match[1]} has the value given on line {number}")
            used.add(number)
    for number, line in titles:
        line = line.strip(' \t,;"')
        match = _ASSIGNMENT.fullmatch(line)
        rest = match[2] if match else line
        if number in used:
            continue
        if match and (not rest or rest[-1] in "*×"):
            label = match[1]
        if rest.endswith(("*", "×")) and not margins.is_prose(rest):
            factor = entry(rest[:-1], reading)
            grid = Grid(tuple(scalars.mul(factor, cell) for cell in grid.entries), grid.index)
            reading.note(f"each entry is multiplied by the factor on line {number}")
        elif rest:
            reading.note(f"line {number}, {quoted(line)}, is read as a title")
    return grid, label


def read_table(
    text: str, options: Options, format: str | None = None, first: int = 0
) -> list[Found]:
    blocks = _blocks(_lines(text))
    definitions = [
        (number, line.removeprefix("where "))
        for block in (blocks if len(blocks) < 3 else ())
        for number, line in block.titles
    ]
    results: list[Found] = []
    for block in blocks:
        if block.rows:
            table = _Table(block, options, format)
            try:
                results += table.read(definitions or block.titles)
            except InputError as error:
                results.append(failure(error, block.rows[0][0], None, table.format))
    return results
