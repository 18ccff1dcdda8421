"""Exact products of integer matrices. Only this module chooses what carries the integers.

A float32 holds every integer up to 2^24 and a float64 every one up to 2^53. While the sum of the
absolute values of a product's terms stays within that, so does every partial sum, and BLAS cannot
round, in whatever order it adds. Each such bound is computed beforehand in Python integers.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# An integer array: of a NumPy integer type, or of Python integers as objects.
Integers = NDArray[Any]

SINGLE = 2**24
DOUBLE = 2**53
WORD = 2**63 - 1

# Below this many multiplications, converting to another carrier costs more than it saves.
_FEW = 2**14


def magnitude(array: Integers) -> int:
    """The largest absolute value in an array; 0 if it is empty."""
    return max(int(array.max()), -int(array.min())) if array.size else 0


def carrier(bound: int) -> np.dtype[Any]:
    """The fastest type whose sums and products are exact up to `bound` in absolute value."""
    for limit, kind in ((SINGLE, np.float32), (DOUBLE, np.float64), (WORD, np.int64)):
        if bound <= limit:
            return np.dtype(kind)
    return np.dtype(object)


def widened(array: Integers, bound: int) -> Integers:
    """The array in an integer type with room for `bound`, which must cover its own entries."""
    return array.astype(np.int64 if bound <= WORD else object, copy=False)


def integer_array(values: Any) -> Integers:
    """Nested lists of Python integers as int64 if all fit, else as objects. Never as floats."""
    array = np.array(values, dtype=object)
    return widened(array, magnitude(array))


def exact_matmul(a: Integers, b: Integers) -> Integers:
    """`a @ b` with nothing rounded or wrapped: int64 if the bound allows, else Python integers.

    The operands are NumPy arrays of any integer type or of Python integers, with the shapes that
    `@` takes.
    """
    if a.dtype.kind not in "biuO" or b.dtype.kind not in "biuO":
        raise TypeError(f"exact_matmul takes integer arrays, not {a.dtype} and {b.dtype}")
    left, right = max(magnitude(a), 1), max(magnitude(b), 1)
    inner = max(a.shape[-1], 1)
    bound = inner * left * right
    kind = carrier(bound)
    if kind.kind == "f":
        return np.asarray(a.astype(kind) @ b.astype(kind)).astype(np.int64)
    if a.ndim != 2 or b.ndim != 2 or len(a) * b.size < _FEW:
        return np.asarray(a.astype(kind) @ b.astype(kind), dtype=kind)
    if bound <= WORD:
        return _by_halves(a.astype(kind), b.astype(kind), left, right)
    return from_flint(to_flint(a) * to_flint(b))


def _by_halves(a: Integers, b: Integers, left: int, right: int) -> Integers:
    """NumPy has no BLAS for int64, so the larger operand is cut into limbs that doubles carry."""
    if left < right:
        return _by_halves(b.T, a.T, right, left).T
    shift = left.bit_length() // 2
    high, low = a >> shift, a & ((1 << shift) - 1)
    # The total fits a word, so it is right even if the shifted term alone wraps.
    total: Integers = (exact_matmul(high, b) << shift) + exact_matmul(low, b)
    return total


def to_flint(array: Integers) -> Any:
    """A matrix as an `fmpz_mat`."""
    from flint import fmpz_mat

    return fmpz_mat(*array.shape, list(map(int, array.ravel().tolist())))


def from_flint(matrix: Any) -> Integers:
    """An `fmpz_mat` as an array of Python integers."""
    entries = np.array(list(map(int, matrix.entries())), dtype=object)
    return entries.reshape(matrix.nrows(), matrix.ncols())
