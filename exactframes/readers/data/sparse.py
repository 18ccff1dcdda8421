"""A sparse matrix's stored arrays, checked and spread out into a dense one."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactframes.errors import InputError

Array = NDArray[Any]


def require(holds: Any, fault: str) -> None:
    if not holds:
        raise InputError(f"the sparse matrix is damaged: {fault}")


def from_coordinates(shape: tuple[int, ...], rows: Array, columns: Array, values: Array) -> Array:
    """The matrix with these entries. Those at one place are added, if that loses nothing."""
    require(rows.shape == columns.shape == values.shape, "its arrays differ in length")
    for places, side in zip((rows, columns), shape, strict=True):
        require(((places >= 0) & (places < side)).all(), "an entry lies outside it")
    flat = (rows * shape[1] + columns).ravel()
    values = values.ravel()
    dense = np.zeros(shape, values.dtype.newbyteorder("="))
    with np.errstate(all="ignore"):
        np.add.at(dense.reshape(-1), flat, values)
    filled = np.zeros(dense.size, dtype=bool)
    filled[flat] = True
    if dense.dtype.kind == "b" or np.count_nonzero(filled) == len(flat):
        return dense
    _, group, counts = np.unique(flat, return_inverse=True, return_counts=True)
    shared = (counts[group] > 1) & np.isfinite(dense.flat[flat])
    for part in (np.real, np.imag)[: 1 + (dense.dtype.kind == "c")]:
        sums: dict[int, int | Fraction] = {}
        for place, value in zip(flat[shared].tolist(), part(values[shared]).tolist(), strict=True):
            sums[place] = sums.get(place, 0) + _exact(value)
        for place, total in sums.items():
            if total != _exact(part(dense.flat[place]).item()):
                row, column = divmod(place, shape[1])
                raise InputError(
                    f"row {row + 1}, column {column + 1} is stored in parts whose sum does not fit "
                    f"{dense.dtype} exactly; call sum_duplicates() before saving"
                )
    return dense


def _exact(value: Any) -> int | Fraction:
    top, bottom = value.as_integer_ratio()
    return int(top) if bottom == 1 else Fraction(top, bottom)


def from_compressed(
    shape: tuple[int, ...], starts: Array, indices: Array, blocks: Array, by_column: bool
) -> Array:
    """Blocks `starts[r]` to `starts[r + 1]` make up row r of blocks, or column r if `by_column`."""
    (major, minor), (_, height, width) = shape[::-1] if by_column else shape, blocks.shape
    require(height and width and not (major % height or minor % width), "its blocks do not tile it")
    require(len(indices) == len(blocks), "its arrays differ in length")
    require(
        len(starts) == major // height + 1
        and starts[0] == 0
        and (starts[:-1] <= starts[1:]).all()
        and starts[-1] <= len(blocks),
        "`indptr` does not fit its entries",
    )
    indices, blocks = indices[: starts[-1]], blocks[: starts[-1]]
    require(((indices >= 0) & (indices < minor)).all(), "an entry lies outside it")
    tops = np.repeat(np.arange(0, major, height), np.diff(starts))
    rows, columns = np.broadcast_arrays(
        tops[:, None, None] + np.arange(height)[:, None],
        width * indices[:, None, None] + np.arange(width),
    )
    if by_column:
        rows, columns = columns, rows
    return from_coordinates(shape, rows, columns, blocks)
