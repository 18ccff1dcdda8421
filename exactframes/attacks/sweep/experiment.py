"""A sweep: a ciphertext of scheme 2 or 5, and a set of guesses for its key."""

import hashlib
import sys
import time
import timeit
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice
from math import lcm, prod
from numbers import Rational
from typing import Any

from exactframes import files, limits, workers
from exactframes.arguments import callback, items, refusal, whole
from exactframes.attacks.sweep import candidates, checkpoint, guesses, kernel
from exactframes.attacks.sweep.checkpoint import State
from exactframes.attacks.sweep.guesses import Box
from exactframes.attacks.sweep.histogram import Histogram
from exactframes.cipher.layouts import check_sizes
from exactframes.errors import InputError
from exactframes.exact.products import integer_array

Numbers = Iterable[int | Fraction]

# Values decoded in one piece of work: some tenths of a second.
_PIECE = 2**26
_TRIAL = 2**24
_SAVE_EVERY = 5.0  # seconds
_BYTES = range(256)


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """Decode a ciphertext under every guess in a set. Make one with `around` or `over`.

    A guess M̃, a tensor product of Hadamard arrays with scale k̃, decodes a block c to the first
    half of M̃ᵀc/k̃. Each entry x is rounded exactly to ⌊x + 1/2⌋, so a tie goes up. The cipher is
    for study: it is linear and broken, and protects nothing.

    >>> sweep = Sweep.around([[3, 4]], [[3 * 65 + 4 * 9, -4 * 65 + 3 * 9]])
    >>> sweep.guesses, sweep.run().count(b"A")
    (9, 2)
    """

    _target: kernel.Target
    _box: Box

    @staticmethod
    def around(
        rows: Iterable[Numbers],
        blocks: Iterable[Numbers],
        radius: int = 1,
        *,
        length: int | None = None,
        values: range = _BYTES,
    ) -> "Sweep":
        """Try each entry of the arrays' first `rows` at every whole distance up to `radius`.

        `blocks` is the ciphertext. Only its first `length` message entries are decoded, which
        leaves out padding. Each of `values` is counted by itself, the rest as below or above.
        """
        radius = whole(radius, "the radius")
        if radius < 0:
            raise InputError("the radius cannot be negative")
        box, scale = [], 1
        for row in items(rows, "the rows", "a list of lists of numbers"):
            # For h = h'/d, Hᵀ/k is d·H'ᵀ/k': the guesses become integers, in steps of d.
            (entries,), step = _over_one_denominator([row], "the rows")
            reach = radius * step
            box.append(tuple(range(h - reach, h + reach + 1, step) for h in entries))
            scale *= step
        return _sweep(tuple(box), blocks, scale, length, values)

    @staticmethod
    def over(
        sizes: Iterable[int],
        blocks: Iterable[Numbers],
        low: int,
        high: int,
        *,
        length: int | None = None,
        values: range = _BYTES,
    ) -> "Sweep":
        """Try every key of arrays of these `sizes` with whole entries from `low` to `high`."""
        entries = range(whole(low, "the range's low end"), whole(high, "the range's high end") + 1)
        if not entries:
            raise InputError("the range is empty: its low end is above its high end")
        orders = _orders(check_sizes(sizes))
        return _sweep(tuple((entries,) * order for order in orders), blocks, 1, length, values)

    @property
    def guesses(self) -> int:
        return guesses.size(self._box)

    @property
    def length(self) -> int:
        """The number of values that each guess decodes."""
        return self._target.length

    def __repr__(self) -> str:
        return f"<Sweep of arrays {[len(factor) for factor in self._box]}, length {self.length}>"

    def estimate(self) -> float:
        """Seconds on one core, from a short trial in the middle of the sweep."""
        most = max(1, min(_TRIAL // self.length, self.guesses // 16))
        # Pieces grow as the last digits of their start become zero, so the first few are small.
        trials = zip(range(40), guesses.pieces(self._box, most, self.guesses // 2), strict=False)
        piece = max((piece for _, piece in trials), key=guesses.size)
        seconds = min(timeit.repeat(lambda: kernel.count(self._target, piece), number=1, repeat=2))
        return seconds * min(self.guesses // guesses.size(piece), 10**300)

    def candidates(self) -> Iterator[bytes]:
        """A line for each guess whose scale is not zero: its first rows, a tab, and its text."""
        self._check_size()
        for lines in candidates.lines(self._target, self._box):
            yield from lines

    def run(
        self,
        *,
        workers: int = 1,
        scheduler: str | None = None,
        checkpoint: files.PathLike | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> Histogram:
        """Count the decoded values, in `workers` processes or on a Dask `scheduler`'s cluster.

        The state is saved in the file `checkpoint`, and a sweep goes on from what it finds
        there. `progress` is called with the number of guesses done: first those that the
        checkpoint held, then after each piece. As with `multiprocessing`, a script that asks for
        several workers needs an `if __name__ == "__main__"` guard.
        """
        self._check_size()
        if (workers := whole(workers, "the number of workers")) < 1:
            raise InputError("a sweep needs at least one worker")
        if not isinstance(scheduler, str | None):
            raise refusal(scheduler, "the scheduler", "an address or None")
        if checkpoint is not None:
            checkpoint = files.path_name(checkpoint, "the checkpoint")
        progress = callback(progress, "progress")
        state = _run(self._target, self._box, workers, scheduler, checkpoint, progress)
        below, *counts, above = state.counts
        low = self._target.values.start
        return Histogram(low, tuple(counts), below, above, state.done, state.skipped)

    def _check_size(self) -> None:
        limits.SWEEP_SIZE.check(self.guesses, "the sweep")


def _orders(sizes: Sequence[int]) -> Sequence[int]:
    if not sizes or any(size not in (2, 4, 8) for size in sizes):
        raise InputError("a sweep needs one or more Hadamard arrays, each of size 2, 4 or 8")
    limits.BLOCK_SIZE.check(prod(sizes), "the block")
    return sizes


def _over_one_denominator(rows: Iterable[Numbers], what: str) -> tuple[list[list[int]], int]:
    table: list[list[Any]] = []
    entries, most = 0, min(limits.SWEEP_LENGTH.value + 1, sys.maxsize)
    for row in items(rows, what, "a list of lists of numbers"):
        numbers = items(row, f"each of {what}", "a list of numbers")
        table.append(list(islice(numbers, most)))
        entries += len(table[-1])
        limits.SWEEP_LENGTH.check(entries, f"{what} so far")
    for kind in {type(value) for row in table for value in row}:
        if not issubclass(kind, Rational):
            raise InputError(f"{what} must hold integers or fractions, not {kind.__name__}")
    common = lcm(*{int(value.denominator) for row in table for value in row})
    return [[int(v.numerator) * (common // int(v.denominator)) for v in r] for r in table], common


def _sweep(
    box: Box, blocks: Iterable[Numbers], scale: int, length: int | None, values: range
) -> Sweep:
    order = prod(_orders([len(factor) for factor in box]))
    table, denominator = _over_one_denominator(blocks, "the ciphertext's blocks")
    for number, block in enumerate(table, 1):
        if len(block) != order:
            raise InputError(f"block {number} has {len(block)} entries, but the sizes give {order}")
    held = len(table) * order // 2
    length = held if length is None else whole(length, "the length")
    if not 0 <= length <= held:
        raise InputError(f"the length must be from 1 to {held}, which is all the blocks hold")
    if not length:
        raise InputError("the ciphertext is empty: there is nothing to decode")
    if not isinstance(values, range):
        raise refusal(values, "the values to count", "a range")
    if not values or values.step != 1 or max(abs(values.start), abs(values.stop)) > 2**40:
        raise InputError("the values to count must be consecutive integers from -2^40 to 2^40")
    limits.HISTOGRAM_WIDTH.check(len(values), "the histogram")
    used = table[: -(-length // (order // 2))]
    numerators = integer_array([[scale * value for value in block] for block in used])
    return Sweep(kernel.Target(numerators, denominator, length, values), box)


def _digest(target: kernel.Target, box: Box) -> str:
    numbers = [len(box), *(len(factor) for factor in box)]
    for values in (*(values for factor in box for values in factor), target.values):
        numbers += [values[0], values[-1], values.step]
    numbers += [target.length, target.denominator, *target.blocks.ravel().tolist()]
    return hashlib.sha256(" ".join(map(hex, numbers)).encode()).hexdigest()


def _count(target: kernel.Target, piece: Box) -> State:
    size = guesses.size(piece)
    return State(size, size - guesses.nonzero(piece), tuple(kernel.count(target, piece).tolist()))


def _run(
    target: kernel.Target,
    box: Box,
    processes: int,
    scheduler: str | None,
    path: files.PathLike | None,
    progress: Callable[[int], None] | None,
) -> State:
    """Pieces are added up in order, so the state is always that of the first guesses."""
    state = State(0, 0, (0,) * target.bins)
    digest = "" if path is None else _digest(target, box)
    if path is not None:
        state = checkpoint.load(path, digest, target.bins) or state
        checkpoint.save(path, digest, state)  # a path that cannot be written fails now
    if progress:
        progress(state.done)
    most = max(1, _PIECE // target.length)
    work, pieces = partial(_count, target), guesses.pieces(box, most, state.done)
    if scheduler is not None:
        parts = workers.on_cluster(work, pieces, scheduler)
    else:
        count = min(processes, (guesses.size(box) - state.done) // most)
        parts = workers.on_processes(work, pieces, count if count > 1 else 0)
    saved = time.monotonic()
    with closing(parts):
        try:
            for part in parts:
                counts = tuple(a + b for a, b in zip(state.counts, part.counts, strict=True))
                state = State(state.done + part.done, state.skipped + part.skipped, counts)
                if path is not None and time.monotonic() - saved >= _SAVE_EVERY:
                    checkpoint.save(path, digest, state)
                    saved = time.monotonic()
                if progress:
                    progress(state.done)
        finally:
            if path is not None:
                checkpoint.save(path, digest, state)
    return state
