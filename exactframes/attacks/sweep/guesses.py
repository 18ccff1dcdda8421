"""Sets of guesses. In a box, each entry of each first row runs over a range of its own."""

from collections.abc import Iterator
from itertools import islice
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactframes.exact.products import integer_array

# A range for each entry of one array's first row.
Factor = tuple[range, ...]
# Its guesses are ordered like the digits of a number: the last entry moves fastest.
Box = tuple[Factor, ...]

# The kernel holds a table of each array's rows, so a piece has no more than this many.
_MOST_ROWS = 2**14


def _length(values: range) -> int:
    """`len`, which fails past 2^63."""
    return (values[-1] - values[0]) // values.step + 1


def size(box: Box) -> int:
    return prod(_length(values) for factor in box for values in factor)


def nonzero(box: Box) -> int:
    """How many guesses have a scale other than zero, that is, no first row of zeros."""
    return prod(size((factor,)) - all(0 in values for values in factor) for factor in box)


def nonzero_rows(factor: Factor) -> NDArray[Any]:
    """Every first row but the row of zeros, in order."""
    columns = np.meshgrid(*(integer_array(list(values)) for values in factor), indexing="ij")
    rows = np.stack(columns, axis=-1).reshape(-1, len(factor))
    kept: NDArray[Any] = rows[(rows != 0).any(axis=1)]
    return kept


def pieces(box: Box, most: int, start: int = 0) -> Iterator[Box]:
    """The guesses from number `start` on, in order, as boxes of at most `most` guesses."""
    total = size(box)
    while start < total:
        piece = _piece_at(box, start, most)
        yield piece
        start += size(piece)


def _piece_at(box: Box, start: int, most: int) -> Box:
    """From the last entry backwards: whole ranges, then part of one, then single values."""
    cut: list[range] = []
    for factor in reversed(box):
        rows = _MOST_ROWS
        for values in reversed(factor):
            start, digit = divmod(start, _length(values))
            part = values[digit : digit + max(1, min(most, rows))]
            cut.append(part)
            most = most // len(part) if part == values else 1
            rows //= len(part)
    parts = reversed(cut)
    return tuple(tuple(islice(parts, len(factor))) for factor in box)
