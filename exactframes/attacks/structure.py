"""From a key's matrix back to its arrays."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import gcd

import numpy as np

from exactframes.cipher.blocks import Blocks, Number
from exactframes.cipher.keys import Key, make_key
from exactframes.cipher.layouts import Layout
from exactframes.constructions.arrays import SIGN, array_tables
from exactframes.errors import InputError
from exactframes.exact.limbs import Wide
from exactframes.exact.products import Integers, exact_matmul


def key_equations(sizes: Sequence[int], block: Integers, count: int) -> Integers:
    """The first `count` rows of L(c), where Mᵀc = L(c)·z for every tensor product M of arrays.

    z is the first row of M, and entry (i, j) of M is ±z[i xor j].
    """
    signs = reduce(np.kron, (np.array(array_tables(size)[1], dtype=np.int8) for size in sizes))
    columns = np.arange(count)[:, None]
    rows = columns ^ np.arange(len(block))
    equations: Integers = signs[rows, columns] * block[rows]
    return equations


def tensor_key(layout: Layout, first_row: Integers, unit: Fraction) -> Key | None:
    """The key whose matrix starts with the row `unit`·`first_row`, if that is a tensor product."""
    if not first_row.any():
        return None
    cube = first_row.astype(object).reshape(layout.sizes)
    corner = tuple(np.argwhere(cube)[0])
    rows = []
    for axis in range(cube.ndim):
        fibre = cube[(*corner[:axis], slice(None), *corner[axis + 1 :])]
        rows.append(fibre // (gcd(*fibre) * (1 if cube[corner] > 0 else -1)))
    product = reduce(np.multiply.outer, rows)
    factor = cube[corner] // product[corner]
    if (product * factor != cube).any():
        return None
    return make_key(layout.scheme, [rows[0] * (factor * unit), *rows[1:]])


def key_from_band(layout: Layout, band: Blocks) -> Key | None:
    """The key of scheme 2, 3, 4 or 5 whose Θx has the rows of `band` as columns, if one has."""
    columns = band.numerators.astype(object)
    unit = Fraction(1, band.denominator)
    if layout.scheme in (2, 5):
        signs = reduce(np.kron, (np.array(SIGN)[:size, 0] for size in layout.sizes))
        key = tensor_key(layout, signs * columns[0], unit)
    else:
        depth = 1 if layout.scheme == 4 else len(layout.sizes).bit_length() - 1
        try:
            rows = _blown_up_rows(columns.T, unit, depth, layout.sizes[-1])
            key = make_key(layout.scheme, rows, layout.sizes)
        except (InputError, ZeroDivisionError):  # an array of zeros
            return None
    units = Blocks(Wide.of(np.eye(*columns.shape, dtype=np.int64)))
    return key if key is not None and key._transform.forward(units).equals(band) else None


def _blown_up_rows(left: Integers, unit: Fraction, depth: int, order: int) -> list[list[Number]]:
    """The left half of a blow-up is [A; −MᵀA], which gives A, and then M as −A(MᵀA)ᵀ/k."""
    if depth == 0:
        return [[SIGN[i][0] * int(left[i, 0]) * unit for i in range(order)]]
    half = len(left) // 2
    base, below = left[:half], left[half:]
    scale = sum(int(entry) ** 2 for entry in base[0])
    mixer = exact_matmul(base, below[: half // 2].T)
    return [
        *_blown_up_rows(base[:, : half // 2], unit, depth - 1, order),
        *_blown_up_rows(mixer, Fraction(-1, scale), depth - 1, order),
    ]
