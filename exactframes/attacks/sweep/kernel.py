"""Decoding under every guess of a box, with exact rounding.

A guess H₁ ⊗ … ⊗ Hₚ, with scales kᵢ, decodes a block c to the first half of (⊗ Hᵢᵀ/kᵢ) c. The
factors are applied in turn, so guesses that begin alike share their work. An array is linear in
its first row h: Hᵀv = h·L(v), where L(v) holds the entries of v, moved and signed. One matrix
product therefore applies all the guesses for a factor.

A value x is rounded to ⌊x + 1/2⌋. Doubles enclose x + 1/2 in an interval (see `_slack`), and
where the two ends have different floors the block is decoded again in integers.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactframes.attacks.sweep import guesses
from exactframes.attacks.sweep.guesses import Box
from exactframes.constructions.arrays import array_tables
from exactframes.exact.products import Integers, magnitude

Bins = NDArray[Any]  # of bytes where they fit
Doubles = NDArray[np.float64]

# Values handled at once. A tile and its copies about fill a second-level cache of 1 MiB, where
# 16,000 was measured 1.1 to 1.25 times slower.
_TILE = 48_000
# Message entries handled at once; a longer ciphertext goes batch by batch.
_BATCH = 2**10
# Below this, no square of an entry and no sum of such squares overflows a double.
_FLOATABLE = 2**500


@dataclass(frozen=True, eq=False)
class Target:
    """What is decoded: `blocks / denominator`, whose first `length` message entries count.

    Bin 0 takes the values below `values`, and the last bin those above.
    """

    blocks: Integers
    denominator: int
    length: int
    values: range

    @property
    def bins(self) -> int:
        return len(self.values) + 2

    def batches(self) -> Iterator["Target"]:
        half = self.blocks.shape[1] // 2
        step = max(1, _BATCH // half)
        for first in range(0, len(self.blocks), step):
            length = min(step * half, self.length - first * half)
            yield Target(self.blocks[first : first + step], self.denominator, length, self.values)


@dataclass(frozen=True, eq=False)
class _Stage:
    """L(v) for one factor, as the place and the sign of each of its entries."""

    places: Bins
    signs: NDArray[np.int8]

    def spread(self, states: NDArray[Any]) -> NDArray[Any]:
        moved: NDArray[Any] = states.take(self.places, axis=1)
        moved *= self.signs
        return moved


@lru_cache(maxsize=4)
def _stages(orders: tuple[int, ...], blocks: int, length: int) -> list[_Stage]:
    stages = []
    before, after = blocks, prod(orders)
    for level, order in enumerate(orders):
        after //= order
        # The message is the first half of a block: half of the first array's columns make it.
        kept = order if level else order // 2
        index, sign = (np.array(table)[:, :kept] for table in array_tables(order))
        source = index.argsort(axis=0)  # the row in which each column holds each entry of h
        places = np.arange(before * order * after).reshape(before, order, after)[:, source]
        signs = np.broadcast_to(np.take_along_axis(sign, source, 0)[..., None], places.shape)
        width = length if level == len(orders) - 1 else None
        places, signs = (t.swapaxes(0, 1).reshape(order, -1)[:, :width] for t in (places, signs))
        stages.append(_Stage(np.ascontiguousarray(places), signs.astype(np.int8)))
        before *= kept
    return stages


def _descend(states: Doubles, stages: list[_Stage], weights: list[Doubles]) -> Iterator[Doubles]:
    """Apply every guess for the remaining factors to each state, in order, a tile at a time."""
    if not stages:
        yield states
        return
    width = stages[0].places.shape[1]
    rows = max(1, _TILE // width)
    step = max(1, rows // max(len(weights[0]), len(stages[0].places)))
    for first in range(0, len(states), step):
        spread = stages[0].spread(states[first : first + step])
        for row in range(0, len(weights[0]), rows):
            applied = weights[0][row : row + rows] @ spread
            yield from _descend(applied.reshape(-1, width), stages[1:], weights[1:])


def _slack(state: Doubles, weights: list[Doubles], low: int) -> float:
    """Twice a bound on the error of a decoded value after its shift.

    A value is a sum of terms ±c·Π hᵢ/kᵢ. Each term meets 1 rounding as c is converted, and for a
    factor of order e, e + 4 in h/k and at most e in the inner product, in any order of summation.
    With 4 more for the shift that makes N, and the error is at most Nu/(1 - Nu) times the sum of
    the terms' absolute values, for u = 2^-53 (Higham, Accuracy and Stability of Numerical
    Algorithms, section 3.1). That sum is at most max|c| Π ‖hᵢ‖₁/kᵢ. The doubling covers 1 - Nu and
    the roundings here. It covers underflow too, which no later factor enlarges: ‖h‖₁ ≤ k.
    """
    roundings = 5 + sum(2 * table.shape[1] + 4 for table in weights)
    terms = float(np.abs(state).max())
    for table in weights:
        terms *= float(np.abs(table).sum(axis=1).max())
    return roundings * 2.0**-52 * (terms + abs(low) + 2)


def _exactly(target: Target, tables: list[Integers], numbers: Bins, blocks: Bins) -> Bins:
    """The bins of the given blocks, each under the guess of its number, in Python integers."""
    orders = tuple(table.shape[1] for table in tables)
    choices = np.unravel_index(numbers, [len(table) for table in tables])
    states: Any = target.blocks[blocks].astype(object)
    scales: Any = target.denominator
    stages = _stages(orders, 1, prod(orders) // 2)
    for stage, table, choice in zip(stages, tables, choices, strict=True):
        rows = table[choice].astype(object)
        states = (rows[:, None] @ stage.spread(states))[:, 0]
        scales = (rows * rows).sum(axis=1, keepdims=True) * scales
    rounded = (2 * states + scales) // (2 * scales)
    bins: Bins = np.clip(rounded - (target.values.start - 1), 0, target.bins - 1).astype(np.intp)
    return bins


def _redo(target: Target, tables: list[Integers], first: int, bins: Bins, close: Any) -> None:
    """Correct the `close` cells of a tile whose first guess has the number `first`."""
    half, count = target.blocks.shape[1] // 2, len(target.blocks)
    rows, columns = np.nonzero(close)
    pairs, pair = np.unique(rows * count + columns // half, return_inverse=True)
    exact = _exactly(target, tables, first + pairs // count, pairs % count)
    bins[rows, columns] = exact[pair, columns % half]


def _integer_tiles(target: Target, tables: list[Integers]) -> Iterator[Bins]:
    total, step = prod(len(table) for table in tables), max(1, _TILE // target.blocks.size)
    for first in range(0, total, step):
        bins = np.empty((min(step, total - first), target.length), np.intp)
        _redo(target, tables, first, bins, np.ones(bins.shape, bool))
        yield bins


def _tiles(target: Target, tables: list[Integers]) -> Iterator[Bins]:
    """The bins of one batch: a row for each guess, in order."""
    if max(magnitude(array) for array in (target.blocks, *tables)) >= _FLOATABLE:
        yield from _integer_tiles(target, tables)
        return
    # Python's int / int is correctly rounded, at any size.
    state = (target.blocks.astype(object) / target.denominator).astype(np.float64).reshape(1, -1)
    doubles = [table.astype(np.float64) for table in tables]
    weights = [rows / (rows * rows).sum(axis=1, keepdims=True) for rows in doubles]
    slack = _slack(state, weights, target.values.start)
    # x + 1/2 is a multiple of 1/(2·scale), so an interval shorter than that decides even a tie.
    scale = target.denominator * prod(t.shape[1] * magnitude(t) ** 2 for t in tables)
    decisive = 4 * scale * Fraction(slack) < 1
    shift, top = 1.5 - target.values.start + slack, target.bins - 0.5
    stages = _stages(tuple(t.shape[1] for t in tables), len(target.blocks), target.length)
    first, kind = 0, np.uint8 if target.bins <= 256 else np.intp
    for upper in _descend(state, stages, weights):
        upper += shift  # the true bin is the floor of a number in [upper - 2·slack, upper]
        clipped = upper.clip(0.5, top)
        bins = clipped.astype(kind)
        if not decisive:
            clipped -= np.floor(clipped)
            if clipped.min() < 2 * slack:
                lower = (upper - 2 * slack).clip(0.5, top).astype(np.intp)
                _redo(target, tables, first, bins, lower != bins)
        yield bins
        first += len(bins)


def count(target: Target, box: Box) -> NDArray[np.int64]:
    """How often each bin is met under the guesses of a piece whose scale is not zero."""
    counts = np.zeros(target.bins, np.int64)
    pairs = np.zeros((min(target.bins, 256), 256), np.int64)
    if guesses.nonzero(box):
        tables = [guesses.nonzero_rows(factor) for factor in box]
        for batch in target.batches():
            for bins in _tiles(batch, tables):
                if bins.itemsize == 1 and bins.size % 2 == 0:  # two bytes at a step
                    np.add.at(pairs.ravel(), bins.ravel().view(np.uint16), 1)
                elif target.bins > _TILE:  # `bincount` would spend its time on empty bins
                    np.add.at(counts, bins.ravel(), 1)
                else:
                    counts += np.bincount(bins.ravel(), minlength=target.bins)
    counts[: len(pairs)] += pairs.sum(axis=1) + pairs.sum(axis=0)[: len(pairs)]
    return counts


def decode(target: Target, box: Box) -> Bins:
    """The bins themselves, a row for each such guess. There must be one."""
    tables = [guesses.nonzero_rows(factor) for factor in box]
    return np.hstack([np.vstack(list(_tiles(b, tables))) for b in target.batches()], dtype=np.intp)
