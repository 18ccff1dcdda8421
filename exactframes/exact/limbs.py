"""Bulk integers of any size, carried in doubles for as long as that is exact and fast.

A `Wide` array is Σ limbs[k]·2^(16k), with a bound on every limb that is kept in Python integers.
While the bound of a result stays within 2^53, one limb is enough and an operation is one BLAS
call. Past it the limbs are first cut down to 16 bits. Very long numbers become Python integers.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactframes.exact.products import DOUBLE, Integers, exact_matmul, magnitude

Array = NDArray[Any]

_BITS = 16
_RADIX = 1 << _BITS
# Python integers are faster past this many products of limbs, or with fewer entries for each.
_MOST_PRODUCTS = 128
_ENTRIES_PER_PRODUCT = 16
# OpenBLAS shares a product of more multiplications among threads, which at that size only wait.
_ONE_THREAD = 2**18
_SIX_BYTES = np.dtype([("low", "<u4"), ("high", "<i2")])

# glibc hands freed memory back to the system, to be faulted in again for the next chunk, until a
# larger block has been freed once (mallopt(3), on the dynamic threshold). This one is not touched.
np.empty(2**24, dtype=np.uint8)


@dataclass(frozen=True, eq=False)
class Multiplier:
    """An integer matrix, ready to multiply `Wide` arrays from the right."""

    entries: Integers

    @cached_property
    def gain(self) -> int:
        """The largest sum of a column's absolute values, and at least 1."""
        return max(int(abs(self.entries.astype(object)).sum(axis=0).max()), 1)

    @cached_property
    def floats(self) -> Array:
        return np.ascontiguousarray(self.entries, dtype=np.float64)

    @cached_property
    def limbs(self) -> list[Array]:
        sizes: Integers = abs(self.entries.astype(object))
        signs = np.sign(self.entries)
        shifts = range(0, self.gain.bit_length(), _BITS)
        return [((sizes >> shift) % _RADIX * signs).astype(np.float64) for shift in shifts]


@dataclass(frozen=True, eq=False, slots=True)
class Wide:
    """Without a `bound` there is one limb, in NumPy's own arithmetic.

    That limb holds Python integers, or else the unchecked floats that `estimate` gives.
    """

    limbs: tuple[Array, ...]
    bound: int | None

    @staticmethod
    def of(array: Integers, bound: int | None = None) -> "Wide":
        """`bound`, if given, must cover the entries."""
        bound = magnitude(array) if bound is None else bound
        if bound <= DOUBLE:
            return Wide((array.astype(np.float64, order="C"),), bound)
        if array.dtype == np.int64:
            return Wide._of_digits(_digits([array]))
        return Wide((array.astype(object, copy=False),), None)

    @staticmethod
    def _of_digits(digits: Sequence[Integers]) -> "Wide":
        return Wide(tuple(digit.astype(np.float64) for digit in digits), _RADIX)

    @staticmethod
    def from_bytes(data: bytes | memoryview, width: int) -> "Wide":
        """A vector of little-endian two's complement integers, of an even `width` each."""
        if width == 6:
            parts = np.frombuffer(data, _SIX_BYTES)
            values = parts["high"].astype(np.float64)
            values *= 2.0**32
            values += parts["low"]
            return Wide((values,), 2**47)
        if width <= 8:
            return Wide.of(np.frombuffer(data, f"<i{width}"), 2**31 if width < 8 else None)
        count = width // 2
        if count <= _MOST_PRODUCTS:
            low, top = np.frombuffer(data, "<u2"), np.frombuffer(data, "<i2")[count - 1 :: count]
            return Wide._of_digits([*(low[k::count] for k in range(count - 1)), top])
        return Wide((_unpacked(data, width),), None)

    def to_bytes(self) -> tuple[bytes, int]:
        """The entries as `from_bytes` reads them, and the least even width that holds them."""
        if self.bound is not None and len(self.limbs) > 1:
            digits = _digits(self.limbs)
            packed = np.stack(digits, axis=-1, dtype="<u2", casting="unsafe")
            return packed.tobytes(), 2 * len(digits)
        values = self.integers().ravel()
        width = 2 * (max(int(values.max()), ~int(values.min())).bit_length() // _BITS + 1)
        if width > 8:
            return b"".join(v.to_bytes(width, "little", signed=True) for v in values), width
        if width != 6:
            return values.astype(f"<i{width}", copy=False).tobytes(), width
        values = values.astype(np.int64, copy=False)
        parts = np.empty(values.size, _SIX_BYTES)
        parts["low"], parts["high"] = values, values >> 32
        return parts.tobytes(), width

    def integers(self) -> Integers:
        """The entries as int64 or as Python integers."""
        if self.bound is None:
            if self.limbs[0].dtype != object:
                raise TypeError("an estimate holds no exact integers")
            return self.limbs[0]
        if len(self.limbs) == 1:
            return self.limbs[0].astype(np.int64)
        data, width = self.to_bytes()
        values = np.frombuffer(data, "<i8").copy() if width == 8 else _unpacked(data, width)
        return values.reshape(self.shape)

    def estimate(self) -> "Wide":
        """The entries in floats that may round. Raises OverflowError if they do not fit."""
        total = self.limbs[-1].astype(np.float64, copy=False)
        for limb in reversed(self.limbs[:-1]):
            total = total * _RADIX + limb
        return Wide((total,), None)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.limbs[0].shape

    def map(self, linear: Callable[[Array], Array]) -> "Wide":
        """Rearrange the entries, or change their signs."""
        return Wide(tuple(map(linear, self.limbs)), self.bound)

    def reshape(self, *shape: int) -> "Wide":
        return self.map(lambda limb: limb.reshape(shape))

    @property
    def T(self) -> "Wide":
        return self.map(np.ndarray.transpose)

    def __getitem__(self, place: Any) -> "Wide":
        return self.map(lambda limb: limb[place])

    def __add__(self, other: "Wide") -> "Wide":
        return self._combined(other, np.add)

    def __sub__(self, other: "Wide") -> "Wide":
        return self._combined(other, np.subtract)

    def beside(self, other: "Wide") -> "Wide":
        """Two matrices of one shape, side by side."""
        return self._combined(other, lambda a, b: np.concatenate((a, b), axis=1))

    def _combined(self, other: "Wide", join: Callable[[Array, Array], Array]) -> "Wide":
        if self.bound is None or other.bound is None:
            return Wide((join(self._plain(), other._plain()),), None)
        if self.bound + other.bound > DOUBLE:
            return self._carried()._combined(other._carried(), join)
        zero = np.broadcast_to(0.0, self.shape)
        pairs = zip_longest(self.limbs, other.limbs, fillvalue=zero)
        return Wide(tuple(join(a, b) for a, b in pairs), self.bound + other.bound)

    def equals(self, other: "Wide") -> bool:
        if len(self.limbs) == len(other.limbs) == 1 and self.bound and other.bound:
            return np.array_equal(self.limbs[0], other.limbs[0])
        difference = self - other
        if difference.bound is None:
            return not difference.integers().any()
        return not any(digit.any() for digit in _digits(difference.limbs))

    def scaled(self, factor: int) -> "Wide":
        if factor == 1:
            return self
        product = self.reshape(-1, 1) @ Multiplier(np.array([[factor]], dtype=object))
        return product.reshape(*self.shape)

    def __matmul__(self, matrix: Multiplier) -> "Wide":
        first = self.limbs[0]
        if self.bound is None and first.dtype != object:
            return Wide((_product(first, matrix.floats),), None)
        if self.bound is not None:
            if max(self.bound, 1) * matrix.gain <= DOUBLE:
                limbs = tuple(_product(limb, matrix.floats) for limb in self.limbs)
                return Wide(limbs, self.bound * matrix.gain)
            if (product := self._by_limbs(matrix)) is not None:
                return product
        return Wide((exact_matmul(self._plain(), matrix.entries).astype(object),), None)

    def _by_limbs(self, matrix: Multiplier) -> "Wide | None":
        """The product, unless Python integers would be faster or the bound cannot be kept."""
        whole = _RADIX * matrix.gain <= DOUBLE
        count = 1 if whole else -(-matrix.gain.bit_length() // _BITS)
        products = (len(self.limbs) + 2) * count
        if products > min(_MOST_PRODUCTS, self.limbs[0].size // _ENTRIES_PER_PRODUCT):
            return None
        carried = self._carried()
        if whole:
            return carried @ matrix
        bound = min(count, len(carried.limbs)) * len(matrix.entries) * _RADIX**2
        if bound > DOUBLE:
            return None
        sums: list[Any] = [0.0] * (len(carried.limbs) + count - 1)
        for i, limb in enumerate(carried.limbs):
            for j, part in enumerate(matrix.limbs):
                sums[i + j] = sums[i + j] + _product(limb, part)
        return Wide(tuple(sums), bound)

    def _carried(self) -> "Wide":
        return Wide._of_digits(_digits(self.limbs))

    def _plain(self) -> Array:
        return self.limbs[0] if self.bound is None else self.integers().astype(object, copy=False)


def _product(values: Array, matrix: Array) -> Array:
    """The product, row-major if `values` is column-major, and the other way round.

    A small matrix meets a long array a part at a time.
    """
    by_rows = values.flags.f_contiguous
    product = np.empty((len(values), matrix.shape[1]), order="C" if by_rows else "F")
    step = _ONE_THREAD // matrix.size if 64 * matrix.size <= _ONE_THREAD else len(values)
    for start in range(0, len(values), step):
        part = slice(start, start + step)
        if by_rows:
            np.matmul(values[part], matrix, out=product[part])
        else:
            np.matmul(matrix.T, values[part].T, out=product[part].T)
    return product


def _digits(limbs: Sequence[Array]) -> list[Integers]:
    """The fewest two's complement digits of 16 bits: the last is signed, the others are not."""
    digits, carry = [], limbs[0].astype(np.int64)
    for limb in limbs[1:]:
        digits.append(carry & (_RADIX - 1))
        carry >>= _BITS
        carry += limb.astype(np.int64)
    bits = max(int(carry.max()), ~int(carry.min())).bit_length()
    for _ in range(bits // _BITS):
        digits.append(carry & (_RADIX - 1))
        carry >>= _BITS
    while bits == 0 and digits and np.array_equal(-carry, digits[-1] >> (_BITS - 1)):
        carry = (carry << _BITS) + digits.pop()
        bits = max(int(carry.max()), ~int(carry.min())).bit_length()
    return [*digits, carry]


def _unpacked(data: bytes | memoryview, width: int) -> Integers:
    starts = range(0, len(data), width)
    values = [int.from_bytes(data[k : k + width], "little", signed=True) for k in starts]
    return np.array(values, dtype=object)
