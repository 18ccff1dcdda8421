"""Keys of the five schemes."""

import random
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from exactframes import limits
from exactframes.arguments import about, items, refusal, whole
from exactframes.cipher.bases import rational
from exactframes.cipher.blocks import Blocks, Number
from exactframes.cipher.cosines import cosine_field
from exactframes.cipher.garbage import random_source
from exactframes.cipher.layouts import (
    FRAMES,
    Layout,
    check_scheme,
    check_sizes,
    listed,
    make_layout,
)
from exactframes.cipher.schemes import (
    Transform,
    array_transform,
    check_bits,
    cosine_transform,
    row_bits,
)
from exactframes.errors import InputError
from exactframes.exact.limbs import Wide

if TYPE_CHECKING:
    from exactframes.cipher.pairs import FramePair


@dataclass(frozen=True, repr=False)
class Key:
    """The matrix (Θx | Θy), held by its factors. The cipher is for study and protects nothing.

    Make one with `make_key`, `generate_key`, `load_key` or `frame_key`. `rows` holds the first
    row of each array; in scheme 1, the diagonal of D and the permutation; for frames, the matrix.
    """

    _layout: Layout
    rows: tuple[tuple[Any, ...], ...]
    _pair: "FramePair | None" = field(default=None, compare=False)

    @cached_property
    def _transform(self) -> Transform:
        if self._pair is not None:
            return self._pair.transform()
        return (cosine_transform if self.scheme == 1 else array_transform)(self._layout, self.rows)

    @property
    def scheme(self) -> int:
        """1 to 5, or 0 for a pair of frames."""
        return self._layout.scheme

    @property
    def sizes(self) -> tuple[int, ...]:
        return self._layout.sizes

    @property
    def block_length(self) -> int:
        return self._layout.block_length

    @property
    def message_length(self) -> int:
        return self._layout.message_length

    @property
    def garbage_length(self) -> int:
        return self._layout.garbage_length

    @property
    def scale(self) -> Number | None:
        """K in ΘᵀΘ = KI. None for scheme 1 and for frames, whose columns need not have one norm."""
        return self._transform.scale

    def matrix(self) -> Any:
        """(Θx | Θy) as a SymPy matrix."""
        import sympy

        limits.DENSE_KEY.check(self.block_length**2, "the key's matrix")
        identity = np.eye(self.message_length + self.garbage_length, dtype=np.int64)
        columns = self._transform.forward(Blocks(Wide.of(identity))).rows()
        return sympy.Matrix([self._transform.basis.entries(column) for column in columns]).T

    def __repr__(self) -> str:
        return f"<Key of {self._layout}; for study, it protects nothing>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the transform, which is built again where it is needed."""
        return Key, (self._layout, self.rows, self._pair)


def check_key(key: Key) -> None:
    if not isinstance(key, Key):
        raise refusal(key, "the key", "a Key, as from generate_key or load_key")


def make_key(scheme: int, rows: Iterable[Iterable[Any]], sizes: Iterable[int] | None = None) -> Key:
    """The key with these rows of integers or fractions. It is for study and protects nothing.

    Scheme 1 takes the diagonal of D, then perhaps a permutation p of 0 … M−1, for (Pw)ᵢ = w[pᵢ].
    The others take the first row of each array: scheme 2 one; scheme 3 those of A, M, B, N, …;
    scheme 4 those of A and B, with the order of H first in `sizes` (by default 4); scheme 5 any
    number, from the left.

    >>> make_key(5, [[1, 2], [3, 4]]).scale
    125
    """
    scheme = check_scheme(scheme)
    given = [
        list(items(row, "each row of the list of lists", "a list of numbers"))
        for row in items(rows, "a key's rows", "a list of lists of numbers")
    ]
    if not given or not all(given):
        raise InputError("a key needs one or more rows, and none may be empty")
    layout = _layout_of(scheme, tuple(map(len, given[:1] if scheme == 1 else given)), sizes)
    if scheme == 1:
        cosine_field(layout.block_length)
    table, bits = [], 0
    for place, row in enumerate(_with_permutation(given) if scheme == 1 else given, 1):
        with about(f"row {place} of the rows"):
            table.append(tuple(rational(entry, "a key's entry") for entry in row))
        if not any(table[-1]):
            raise InputError(f"row {place} is zero, and a key with scale zero cannot decrypt")
        bits += row_bits(table[-1])
        check_bits(layout, bits)
    if scheme == 1:
        _check_cosine_rows(*table)
    return Key(layout, tuple(table))


def _layout_of(scheme: int, lengths: tuple[int, ...], sizes: Iterable[int] | None) -> Layout:
    given = None if sizes is None else check_sizes(sizes)
    if scheme == 4 and (given is None or len(given) == 1):
        given = (*(given or (4,)), *lengths)
    layout = make_layout(scheme, lengths if given is None else given)
    if lengths != layout.row_lengths:
        raise InputError(
            f"{layout} takes rows of lengths {listed(layout.row_lengths)}, not {listed(lengths)}"
        )
    return layout


def generate_key(
    scheme: int,
    sizes: Iterable[int] | None = None,
    *,
    low: int = 1,
    high: int = 1000,
    seed: int | None = None,
) -> Key:
    """A key with entries drawn from `low` to `high`. It is for study and protects nothing.

    They come from the system's secure generator, unless a `seed` asks for a repeatable experiment.
    """
    layout = make_layout(scheme, sizes)
    low, high = whole(low, "the range's low end"), whole(high, "the range's high end")
    if low > high:
        raise InputError("the range is empty: its low end is above its high end")
    if low == high == 0:
        raise InputError("the range holds only 0, which gives a key with scale zero")
    source = random_source(seed, "key")
    if layout.scheme == 1:
        order = cosine_field(layout.block_length).order
        weights = [_nonzero_row(source, 1, low, high)[0] for _ in range(order)]
        return make_key(1, [weights, source.sample(range(order), order)])
    check_bits(layout, len(layout.row_lengths) * max(high, -low).bit_length())
    rows = [_nonzero_row(source, length, low, high) for length in layout.row_lengths]
    return make_key(layout.scheme, rows, layout.sizes)


def frame_key(message_frame: Any, garbage_frame: Any) -> Key:
    """The key of any orthogonal pair of frames. It is for study and protects nothing.

    Each is given by its analysis operator, with a row for each vector: as a SymPy or NumPy matrix,
    as a list of rows, or as an object with the attribute `analysis_operator`, such as a `Frame`.
    The entries are exact numbers, real or complex, and neither frame need be tight.

    >>> frame_key([[1, 0], [1, 1], [0, 1]], [[1], [-1], [1]]).sizes
    (3, 2, 1)
    """
    from exactframes.cipher.pairs import FramePair

    pair = FramePair.of(message_frame, garbage_frame)
    return Key(Layout(FRAMES, pair.sizes), pair.rows(), pair)


def _nonzero_row(source: random.Random, length: int, low: int, high: int) -> list[int]:
    while not any(row := [source.randint(low, high) for _ in range(length)]):
        pass
    return row


def _with_permutation(rows: list[list[Any]]) -> list[list[Any]]:
    if len(rows) > 2 or len(rows[-1]) != len(rows[0]):
        raise InputError("scheme 1 takes a row of weights, then perhaps a permutation as long")
    return rows if len(rows) == 2 else [rows[0], list(range(len(rows[0])))]


def _check_cosine_rows(weights: tuple[Number, ...], places: tuple[Number, ...]) -> None:
    if sorted(places) != list(range(len(places))):
        raise InputError(f"scheme 1's second row must be a permutation of 0 to {len(places) - 1}")
    if not all(weights):
        raise InputError(f"weight {weights.index(0) + 1} is zero, so D has no inverse")
