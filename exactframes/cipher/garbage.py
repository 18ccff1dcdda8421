"""Random numbers for keys and garbage."""

import random
from typing import Any

import numpy as np

from exactframes.arguments import whole
from exactframes.errors import InputError
from exactframes.exact.products import Integers

DEFAULT_GARBAGE = 100_000


def random_source(seed: int | None, purpose: str) -> random.Random:
    """The system's secure generator; or, with a seed, a repeatable one for each purpose."""
    if seed is None:
        return random.SystemRandom()
    return random.Random(f"{purpose} {whole(seed, 'the seed'):x}")


def check_garbage(largest: Any) -> int:
    if whole(largest, "the largest garbage entry") < 1:
        raise InputError("the largest garbage entry must be at least 1: garbage is never zero")
    return int(largest)


def draw_garbage(source: random.Random, largest: int, length: int, count: int) -> Integers:
    """`count` columns, each uniform among the nonzero vectors with entries from 0 to `largest`."""
    columns = _uniform(source, largest, length * count).reshape(length, count)
    while (zero := np.flatnonzero(columns.max(axis=0) == 0)).size:
        columns[:, zero] = _uniform(source, largest, length * zero.size).reshape(length, -1)
    return columns


def _uniform(source: random.Random, largest: int, count: int) -> Integers:
    if largest >= 2**63:
        return np.array([source.randint(0, largest) for _ in range(count)], dtype=object)
    size = 4 if largest < 2**31 else 8
    # Each value has the same number of words. Those left over are drawn again.
    bucket = 256**size // (largest + 1)
    values: Integers = np.frombuffer(source.randbytes(size * count), f"<u{size}") // bucket
    if (over := np.flatnonzero(values > largest)).size:
        values[over] = _uniform(source, largest, over.size)
    return values.view(f"i{size}")
