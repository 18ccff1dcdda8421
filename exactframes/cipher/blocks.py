"""Rows of rational numbers over one denominator, and the linear maps between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm

import numpy as np

from exactframes import limits
from exactframes.cipher.operators import Operator
from exactframes.exact.limbs import Array, Wide
from exactframes.exact.products import Integers, integer_array

Number = int | Fraction

# Rows are worked on this many entries at a time, so that they stay in the processor's cache. It is
# no power of two, as such strides would put a whole column in one set of that cache.
_CHUNK_ENTRIES = 63 * 2**10
_CHUNK_BYTES = 2**22


def rows_per_chunk(entries: int, bits: int = 64) -> int:
    return max(1, min(_CHUNK_ENTRIES, 8 * _CHUNK_BYTES // bits) // entries)


def quotient(numerator: int, denominator: int) -> Number:
    """An int where it is whole."""
    whole, rest = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if rest else whole


def common_denominator(rows: Sequence[Sequence[Number]], common: int = 1) -> int:
    for denominator in {value.denominator for row in rows for value in row}:
        common = lcm(common, denominator)
        if common >> 64:
            limits.NUMBER_LENGTH.check(common.bit_length() * 3 // 10, "a common denominator")
    return common


@dataclass(frozen=True, eq=False)
class Blocks:
    values: Wide
    denominator: int = 1

    @staticmethod
    def of(rows: Sequence[Sequence[Number]]) -> "Blocks":
        common = common_denominator(rows)
        size = len(rows) * len(rows[0]) * common.bit_length() // 8
        limits.BLOCK_MEMORY.check(size, "the size of the numbers over one denominator")
        scaled = [[v.numerator * (common // v.denominator) for v in row] for row in rows]
        return Blocks(Wide.of(integer_array(scaled)), common)

    def __len__(self) -> int:
        return self.values.shape[0]

    def __getitem__(self, rows: slice) -> "Blocks":
        return Blocks(self.values[rows], self.denominator)

    @cached_property
    def numerators(self) -> Integers:
        return self.values.integers()

    def rows(self) -> list[list[Number]]:
        rows: list[list[Number]] = self.numerators.tolist()
        if self.denominator == 1:
            return rows
        return [[quotient(value.numerator, self.denominator) for value in row] for row in rows]

    def reduced(self) -> "Blocks":
        """In lowest terms. The first row nearly always shows that they are."""
        if self.denominator == 1 or gcd(self.denominator, *self[:1].numerators[0].tolist()) == 1:
            return self
        common = gcd(self.denominator, *self.numerators.ravel().tolist())
        values = Wide.of(self.numerators.astype(object) // common)
        return Blocks(values, self.denominator // common)

    def equals(self, other: "Blocks") -> bool:
        common = gcd(self.denominator, other.denominator)
        mine = self.values.scaled(other.denominator // common)
        return mine.equals(other.values.scaled(self.denominator // common))


@dataclass(frozen=True, eq=False)
class LinearMap:
    """An integer operator, then a weight for each entry of its image, or one for all."""

    operator: Operator
    weights: tuple[Fraction, ...]

    @cached_property
    def _weights(self) -> tuple[list[int], int]:
        common = lcm(*(weight.denominator for weight in self.weights))
        return [int(weight * common) for weight in self.weights], common

    @cached_property
    def _rounded(self) -> Array:
        return np.array([float(weight) for weight in self.weights])

    def __call__(self, blocks: Blocks) -> Blocks:
        values = self.operator.apply(blocks.values.T)
        numerators, denominator = self._weights
        if len(numerators) == 1:
            values = values.scaled(numerators[0])
        else:
            values = Wide.of(values.integers() * np.array(numerators, dtype=object))
        return Blocks(values, denominator * blocks.denominator)

    def guess(self, blocks: Blocks) -> Blocks | None:
        """Integers near the image, from floats: a candidate that is still to be checked."""
        try:
            with np.errstate(all="ignore"):
                image: Array = self.operator.apply(blocks.values.estimate().T).limbs[0]
                image *= self._rounded / float(blocks.denominator)
        except OverflowError:
            return None
        np.rint(image, out=image)
        low, high = image.min(), image.max()
        if not -(2**52) < low <= high < 2**52:  # false for NaN too
            return None
        return Blocks(Wide((image,), int(max(high, -low))))
