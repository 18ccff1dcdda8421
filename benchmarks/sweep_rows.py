"""The brute-force sweep beside a NumPy loop that forms each guess's Kronecker product."""

import random
import sys
import tempfile
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.harness import Row, agree, best_time, peak_mb, run_process
from exactframes.attacks.sweep import Histogram, Sweep
from exactframes.constructions.arrays import array_from_row
from exactframes.workers import cores

MESSAGE = b"Frames hide a message in a band."
Rows = Sequence[Sequence[int]]


def _sample(sizes: Sequence[int], low: int) -> tuple[Rows, list[int]]:
    """A key with entries from `low` to `low + 2`, and one block with garbage up to 100,000."""
    draw = random.Random(1)
    key = [[draw.randint(low, low + 2) for _ in range(size)] for size in sizes]
    matrix = reduce(np.kron, (np.array(array_from_row(row), dtype=object) for row in key))
    garbage = [draw.randint(0, 100_000) for _ in MESSAGE]
    return key, (matrix @ np.array([*MESSAGE, *garbage], dtype=object)).tolist()


def _numpy_loop(key: Rows, block: Sequence[int]) -> Any:
    """The arrays are made beforehand, so that the loop is little more than its products."""
    choices = [
        [np.array(array_from_row(r), float) for r in product(*((h - 1, h, h + 1) for h in row))]
        for row in key
    ]
    cipher, counts = np.array(block, float), np.zeros(258, np.int64)
    for arrays in product(*choices):
        guess = reduce(np.kron, arrays)
        values = cipher @ guess[:, : len(MESSAGE)] / (guess[0] @ guess[0])
        counts += np.bincount(np.floor(values + 1.5).clip(0, 257).astype(int), minlength=258)
    return counts


def _agree(ours: Histogram, theirs: Any) -> None:
    """The loop works in doubles with no error bound, so it may round a near tie the wrong way."""
    moved = np.abs(theirs - [ours.below, *ours.counts, ours.above]).sum()
    agree(theirs.sum() == ours.total and moved <= ours.total // 10**6, "the sweep's counts")


def _command(key: Rows, block: Sequence[int], *options: str, repeats: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        key_file, ciphertext = Path(folder, "key.json"), Path(folder, "block.txt")
        program = [sys.executable, "-m", "exactframes"]
        text = ";".join(",".join(map(str, row)) for row in key)
        run_process([*program, "keygen", "--scheme", "5", "--rows", text, "-o", str(key_file)], 1)
        ciphertext.write_text(" ".join(map(str, block)) + "\n")
        sweep = ["sweep", str(ciphertext), "--key", str(key_file), *options]
        return run_process([*program, *sweep], repeats)


def rows(full: bool = False) -> Iterator[Row]:
    """`full` adds a second key size, and the 3^16 guesses of two 8×8 arrays."""
    peer = "NumPy loop, a Kronecker product a guess"
    for low in (1000, 5) if full else (1000,):
        key, block = _sample([4, 4, 4], low)
        sweep = Sweep.around(key, [block])
        seconds, histogram = best_time(sweep.run)
        peer_seconds, counts = best_time(lambda: _numpy_loop(key, block), 1)  # noqa: B023
        _agree(histogram, counts)
        work = f"sweep of 531,441 guesses, key {low}–{low + 2}"
        yield Row(work, seconds, peak_mb(sweep.run), peer, peer_seconds, target=100)
        if low == 1000:
            seconds, peak = _command(key, block, repeats=3)
            yield Row("the same as a command, start-up included", seconds, peak, peer, peer_seconds)
    if full:
        key, block = _sample([8, 8], 1000)
        for workers in sorted({1, cores()}):
            seconds, peak = _command(key, block, "--workers", str(workers), repeats=1)
            yield Row(f"`sweep` of 43,046,721 guesses, --workers {workers}", seconds, peak)
