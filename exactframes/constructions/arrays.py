"""The Hadamard arrays H[h,h,1] of Harkins, Weber and Westmeyer, as tables of indices and signs.

Entry (i, j) of the array with first row x is `SIGN[i][j] * x[INDEX[i][j]]`. The arrays of orders
1, 2 and 4 are the top-left corners of the one of order 8.
"""

from collections.abc import Sequence
from typing import Any

from exactframes.errors import InputError

ORDERS = (1, 2, 4, 8)
LETTERS = "ABCDEFGH"

_PRINTED = (
    "+A +B +C +D +E +F +G +H",
    "-B +A +D -C +F -E -H +G",
    "-C -D +A +B +G +H -E -F",
    "-D +C -B +A +H -G +F -E",
    "-E -F -G -H +A +B +C +D",
    "-F +E -H +G -B +A -D +C",
    "-G +H +E -F -C +D +A -B",
    "-H -G +F +E -D -C +B +A",
)

Table = tuple[tuple[int, ...], ...]

INDEX: Table = tuple(tuple(LETTERS.index(entry[1]) for entry in row.split()) for row in _PRINTED)
SIGN: Table = tuple(tuple(int(entry[0] + "1") for entry in row.split()) for row in _PRINTED)


def array_tables(order: int) -> tuple[Table, Table]:
    """The indices and the signs of the array of one order."""
    if order not in ORDERS:
        raise InputError(f"a Hadamard array H[h,h,1] has order 1, 2, 4 or 8, not {order}")
    return tuple(r[:order] for r in INDEX[:order]), tuple(r[:order] for r in SIGN[:order])


def array_from_row(row: Sequence[Any]) -> list[list[Any]]:
    """The array with this first row. Its entries may be anything that can be negated."""
    indices, signs = array_tables(len(row))
    return [
        [row[index] if sign > 0 else -row[index] for index, sign in zip(*pair, strict=True)]
        for pair in zip(indices, signs, strict=True)
    ]


def sylvester_signs(order: int) -> list[list[int]]:
    """Sylvester's Hadamard matrix: the Kronecker power of [1, 1; 1, -1] of this order."""
    if order < 1 or order & (order - 1):
        raise InputError(f"the order of a Sylvester matrix is a power of two, not {order}")
    rows = [[1]]
    while len(rows) < order:
        rows = [row + row for row in rows] + [row + [-sign for sign in row] for row in rows]
    return rows
