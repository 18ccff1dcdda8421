"""The public shape of a key: its scheme and sizes, and the lengths that follow from them."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from math import prod
from typing import Any

from exactframes import limits
from exactframes.arguments import items, whole
from exactframes.errors import InputError
from exactframes.numerals import format_rational

# A pair of frames has no number in the paper. Its sizes are the block's length and both bands'.
FRAMES = 0
ORDERS = (2, 4, 8)
# Every key file and text ciphertext says this beside its layout.
STUDY_NOTE = "For study: this cipher is linear and broken, and protects nothing."

_DEFAULT_SIZES = {1: (8,), 2: (8,), 3: (8, 8, 8, 8), 4: (4, 4, 4), 5: (4, 4, 4)}


@dataclass(frozen=True)
class Layout:
    scheme: int
    sizes: tuple[int, ...]

    @property
    def block_length(self) -> int:
        if self.scheme == 3:
            return sum(self.sizes)
        if self.scheme == 4:
            return 2 * self.sizes[0] * self.sizes[1]
        return self.sizes[0] if self.scheme == FRAMES else prod(self.sizes)

    @property
    def message_length(self) -> int:
        return self.sizes[1] if self.scheme == FRAMES else self.block_length // 2

    @property
    def garbage_length(self) -> int:
        return self.sizes[2] if self.scheme == FRAMES else self.block_length // 2

    @property
    def row_lengths(self) -> tuple[int, ...]:
        """How many numbers each row of the key holds."""
        return self.sizes[1:] if self.scheme == 4 else self.sizes

    def __str__(self) -> str:
        kind = "a pair of frames" if self.scheme == FRAMES else f"scheme {self.scheme}"
        return f"{kind} with sizes {listed(self.sizes)}"


def listed(sizes: Iterable[int]) -> str:
    text = ",".join(map(format_rational, sizes))
    return text if len(text) < 80 else text[:76] + "…"


def check_sizes(sizes: Iterable[int]) -> tuple[int, ...]:
    most = min(limits.BLOCK_SIZE.value + 1, sys.maxsize)
    given = islice(items(sizes, "the sizes", "a list of integers"), most)
    checked = tuple(whole(size, "each of the sizes") for size in given)
    limits.BLOCK_SIZE.check(len(checked), "the list of sizes so far")
    return checked


def check_scheme(scheme: Any) -> int:
    if whole(scheme, "the scheme") not in _DEFAULT_SIZES:
        raise InputError(f"the scheme is 1, 2, 3, 4 or 5, not {listed([int(scheme)])}")
    return int(scheme)


def make_layout(scheme: int, sizes: Iterable[int] | None = None) -> Layout:
    """The checked layout, with the sizes in their stored form."""
    scheme = check_scheme(scheme)
    given = _DEFAULT_SIZES[scheme] if sizes is None else check_sizes(sizes)
    if not given or min(given) < 1:
        raise InputError("the sizes must be one or more positive integers")
    if scheme in (1, 5):
        # Each partial product is checked, so that a long list is refused before it is multiplied.
        length = 1
        for size in given:
            length *= size
            if length > 10**30:
                break
        limits.BLOCK_SIZE.check(length, "the block")
    if scheme == 1:
        given = (prod(given),)
    if scheme == 4 and len(given) == 2:
        given += given[1:]
    if (need := _unmet(scheme, given)) is not None:
        raise InputError(f"scheme {scheme} cannot have sizes {listed(given)}: it takes {need}")
    layout = Layout(scheme, given)
    limits.BLOCK_SIZE.check(layout.block_length, "the block")
    return layout


def _unmet(scheme: int, sizes: tuple[int, ...]) -> str | None:
    """What the scheme takes, if these sizes are not that."""
    arrays = all(size in ORDERS for size in (sizes[1:] if scheme == 4 else sizes))
    if scheme == 1 and sizes[0] % 2:
        return "an even block length"
    if scheme == 2 and not (arrays and len(sizes) == 1):
        return "one array, of order 2, 4 or 8"
    if scheme == 3 and not (
        arrays and len(set(sizes)) == 1 and len(sizes) > 1 and len(sizes).bit_count() == 1
    ):
        return "2, 4, 8, 16, ... arrays, all of order 2, all of order 4 or all of order 8"
    if scheme == 4 and not (
        arrays and len(sizes) == 3 and sizes[1] == sizes[2] and sizes[0].bit_count() == 1
    ):
        return "h,e,e: a power of two h for H, and one order e of 2, 4 or 8 for both A and B"
    if scheme == 5 and not arrays:
        return "arrays of order 2, 4 or 8"
    return None


def stored_layout(scheme: int, sizes: Iterable[int]) -> Layout:
    """The layout in a ciphertext's header, which may be that of a pair of frames."""
    if scheme != FRAMES:
        return make_layout(scheme, sizes)
    given = tuple(sizes)
    if len(given) != 3 or min(given) < 1 or given[0] < given[1] + given[2]:
        raise InputError(f"no pair of frames has sizes {listed(given)}")
    limits.BLOCK_SIZE.check(given[0], "the block")
    return Layout(FRAMES, given)
