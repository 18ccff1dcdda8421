"""Putting grids together, with the work done once per distinct entry."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from exactframes import limits
from exactframes.errors import InputError
from exactframes.language.grid import Grid
from exactframes.language.tree import Expr
from exactframes.readers import scalars
from exactframes.readers.found import Skipped

T = TypeVar("T")
Index = NDArray[np.integer]
Lines = Sequence[int | None]


class Cells(dict[str, int]):
    """Numbers the distinct texts of a table's cells, in the order in which they are met."""

    def __missing__(self, text: str) -> int:
        if len(self) % 4096 == 0:
            limits.DISTINCT_ENTRIES.check(len(self), "the matrix so far")
        self[text] = len(self)
        return len(self) - 1

    def row(self, texts: Sequence[str]) -> Index:
        return np.fromiter(map(self.__getitem__, texts), np.int32, len(texts))

    def split(self, text: str, mark: str) -> Index:
        quick = self.signs(text, mark)
        return self.row(text.split(mark.strip() or None)) if quick is None else quick

    def signs(self, text: str, mark: str) -> Index | None:
        """A long row of 0, 1 and -1 with `mark` between them, read with no object for each cell."""
        if len(text) < 200 or not text.isascii() or text[:20].strip(f"-01 {mark}") or "m" in text:
            return None
        marks = text.encode().replace(b"-1", b"m")
        cells = marks.translate(None, b" ")
        if mark == " ":
            filled = np.frombuffer(marks, np.uint8) != ord(" ")
            if (filled[1:] & filled[:-1]).any():
                return None
        elif len(cells) % 2 and cells[1::2] == mark.encode() * (len(cells) // 2):
            cells = cells[::2]
        else:
            return None
        if not cells or cells.translate(None, b"01m"):
            return None
        places = np.zeros(128, dtype=np.int32)
        for char, cell in zip(b"01m", ("0", "1", "-1"), strict=True):
            places[char] = self[cell] if char in cells else 0
        return places.take(np.frombuffer(cells, np.uint8))


def check_order(*sides: int) -> None:
    limits.MATRIX_ORDER.check(max(sides), "the matrix")


def commonest(widths: Iterable[int]) -> int:
    """The commonest width; among equals, the first."""
    return Counter(widths).most_common(1)[0][0]


def check_widths(widths: Sequence[int], lines: Lines = (), margin: int = 0) -> None:
    """Refuse an empty, ragged or oversized matrix. It may have a `margin` of labels."""
    if not any(widths):
        raise InputError("the matrix is empty")
    width = commonest(widths)
    for place, count in enumerate(widths):
        if count != width:
            raise InputError(
                f"row {place + 1} has {count} {'entry' if count == 1 else 'entries'}, "
                f"but row {widths.index(width) + 1} has {width}",
                lines[place] if lines else None,
            )
    check_order(len(widths) - margin, width - margin)


def stacked(rows: Sequence[Index], lines: Lines = (), margin: int = 0) -> Index:
    check_widths([len(row) for row in rows], lines, margin)
    return np.stack(rows)


def places_used(index: Index, count: int) -> list[int]:
    """Which of `count` places the index holds."""
    present = np.zeros(count, dtype=bool)
    step = max(1, 2**18 // max(1, index[:1].size))  # indexing widens its input to 64 bits
    for start in range(0, len(index), step):
        present[index[start : start + step]] = True
    places: list[int] = np.flatnonzero(present).tolist()
    return places


def from_cells(
    texts: Sequence[T], index: Index, parse: Callable[[T], Expr], lines: Lines = ()
) -> Grid:
    """Parse each text once. An error names the first cell that holds the text."""
    entries = [scalars.ZERO] * len(texts)
    fault: tuple[int, InputError] | None = None
    for place in places_used(index, len(texts)):
        try:
            entries[place] = parse(texts[place])
        except Skipped:
            raise
        except InputError as error:
            fault = fault or (place, error)
    if fault:
        row, column = divmod(int(np.argmax(index == fault[0])), index.shape[1])
        message = f"row {row + 1}, column {column + 1}: {fault[1].message}"
        raise type(fault[1])(message, lines[row] if lines else None)
    return Grid(tuple(entries), index)


def compact(grid: Grid) -> Grid:
    """The same matrix, with each entry listed once and none unused."""
    places: dict[Expr, int] = {}
    moved = np.zeros(len(grid.entries), dtype=np.int32)
    for place in places_used(grid.index, len(grid.entries)):
        moved[place] = places.setdefault(grid.entries[place], len(places))
    if len(places) == len(grid.entries):
        return grid
    return Grid(tuple(places), moved[grid.index])


def single(entry: Expr) -> Grid:
    return Grid((entry,), np.zeros((1, 1), dtype=np.int32))


def joined(rows: Sequence[Sequence[Grid]], lines: Lines = ()) -> Grid:
    """Blocks side by side, and those rows one under another."""
    for place, row in enumerate(rows):
        if len({block.shape[0] for block in row}) > 1:
            raise InputError(
                f"the blocks of row {place + 1} differ in height", lines[place] if lines else None
            )
    check_widths([sum(block.shape[1] for block in row) for row in rows], lines)
    check_order(sum(row[0].shape[0] for row in rows))
    places: dict[Expr, int] = {}

    def moved(block: Grid) -> Index:
        new = [places.setdefault(entry, len(places)) for entry in block.entries]
        index: Index = np.array(new, dtype=np.int32)[block.index]
        return index

    index = np.vstack([np.hstack([moved(block) for block in row]) for row in rows])
    return Grid(tuple(places), index)


def entrywise(change: Callable[[Expr, Expr], Expr], left: Grid, right: Grid) -> Grid:
    if left.shape != right.shape:
        raise Skipped("it combines arrays of different shapes")
    pairs = zip(left.rows(), right.rows(), strict=True)
    return Grid.from_rows([list(map(change, *pair)) for pair in pairs])


def product(left: Grid, right: Grid) -> Grid:
    if left.shape[1] != right.shape[0]:
        raise InputError(f"cannot multiply {left.shape[1]} columns by {right.shape[0]} rows")
    columns = right.transposed().rows()
    return Grid.from_rows(
        [[scalars.add(*map(scalars.mul, row, column)) for column in columns] for row in left.rows()]
    )


def kron(left: Grid, right: Grid) -> Grid:
    entries = tuple(scalars.mul(a, b) for a in left.entries for b in right.entries)
    index = left.index.astype(np.int32)[:, None, :, None] * len(right.entries)
    shape = (left.shape[0] * right.shape[0], left.shape[1] * right.shape[1])
    return compact(Grid(entries, (index + right.index[None, :, None, :]).reshape(shape)))
