"""The Matrix Market exchange format, with its decimals kept exact."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from exactframes.errors import InputError
from exactframes.language.grid import Grid
from exactframes.language.tree import Expr
from exactframes.readers import grids, scalars
from exactframes.readers.data.arrays import check_shape
from exactframes.readers.found import Found, quoted
from exactframes.readers.symbols import Options, finish
from exactframes.readers.values import SIGNED_NUMBER, Reading

_BANNER = re.compile(
    r"\s*%%?MatrixMarket\s+matrix\s+(array|coordinate)\s+(real|double|integer|complex|pattern)\s+"
    r"(general|symmetric|skew-symmetric|hermitian)[ \t]*\n",
    re.IGNORECASE,
)
_MIRRORS: dict[str, Callable[[Expr], Expr]] = {
    "symmetric": lambda value: value,
    "skew-symmetric": scalars.neg,
    "hermitian": scalars.conj,
}


def _chunks(text: str, start: int) -> Iterator[list[str]]:
    """The lines that hold data, some thousands at a time."""
    while start < len(text):
        end = text.find("\n", start + 2**16) + 1 or len(text)
        chunk = re.sub(r"%[^\n]*", "", text[start:end])
        yield list(filter(None, map(str.strip, chunk.split("\n"))))
        start = end


def _whole(words: list[str], what: str) -> list[int]:
    if not all(re.fullmatch("[0-9]{1,18}", word) for word in words):
        raise InputError(f"{what}, {quoted(' '.join(words))}, must be whole numbers")
    return [int(word) for word in words]


def _value(text: str, field: str, reading: Reading) -> Expr:
    words = re.sub("[dD]", "e", text).split()  # Fortran writes 1.0D+00
    if len(words) != {"complex": 2, "pattern": 0}.get(field, 1) or not all(
        map(SIGNED_NUMBER.fullmatch, words)
    ):
        raise InputError(f"{quoted(text)} is not a {field} entry")
    parts = [reading.number(word) for word in words] or [scalars.ONE]
    return scalars.complex_number(*parts) if field == "complex" else parts[0]


def _placed(lines: list[str], index: grids.Index, cells: grids.Cells, mirrored: bool) -> None:
    for line in lines:
        row, column, value = [*line.split(None, 2), "", ""][:3]
        r, c = _whole([row, column], "an entry's row and column")
        if not (1 <= r <= index.shape[0] and 1 <= c <= index.shape[1]):
            raise InputError(f"the entry {quoted(line)} lies outside the matrix")
        if index[r - 1, c - 1] or (mirrored and index[c - 1, r - 1]):
            raise InputError(f"row {r}, column {c} is given twice")
        index[r - 1, c - 1] = cells[value] + 1


def read_matrix_market(text: str, options: Options) -> list[Found]:
    banner = _BANNER.match(text)
    if banner is None:
        raise InputError(
            "the first line must be like `%%MatrixMarket matrix array real general`", 1
        )
    layout, field, symmetry = (word.lower() for word in banner.groups())
    sizes = re.compile(r"(?:\s*+%[^\n]*+)*+\s*+([^\n]*)").match(text, banner.end())
    numbers = _whole(sizes[1].split() if sizes else [], "the sizes")
    if sizes is None or len(numbers) != (2 if layout == "array" else 3):
        raise InputError("the line that gives the sizes is missing or has the wrong length")
    rows, columns = numbers[:2]
    check_shape((rows, columns))
    mirrored, skew = symmetry != "general", symmetry == "skew-symmetric"
    if mirrored and rows != columns:
        raise InputError(f"a {symmetry} matrix must be square")
    stored = rows * (rows + 1 - 2 * skew) // 2 if mirrored else rows * columns
    claimed, count = numbers[2] if layout == "coordinate" else stored, 0
    cells = grids.Cells()
    pieces: list[grids.Index] = [np.zeros(0, np.int32)]
    index = np.zeros((rows, columns), dtype=np.int32)  # 0 where nothing is stored
    for lines in _chunks(text, sizes.end()):
        count += len(lines)
        if layout == "array":
            pieces.append(cells.row(lines) + 1)
        else:
            _placed(lines, index, cells, mirrored)
    if count != claimed:
        raise InputError(f"the header claims {claimed:,} entries, but there are {count:,}")
    if layout == "array" and mirrored:
        index.T[np.triu(np.ones((rows, rows), dtype=bool), skew)] = np.concatenate(pieces)
    elif layout == "array":
        index.T[:] = np.concatenate(pieces).reshape(columns, rows)
    reading = Reading("table")
    entries = [scalars.ZERO, *(_value(cell, field, reading) for cell in cells)]
    if mirrored:
        missing = (index == 0) & (index.T != 0)
        index[missing] = index.T[missing] + len(entries)
        entries += [_MIRRORS[symmetry](value) for value in entries]
    return [finish(Grid(tuple(entries), index), reading, options, 1, None, "mtx")]
