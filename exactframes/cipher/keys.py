"""Keys of the five schemes."""

import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any

import numpy as np

from exactframes import limits
from exactframes.cipher.bases import RATIONAL, Basis, rational
from exactframes.cipher.blocks import Blocks, LinearMap, Number, quotient
from exactframes.cipher.cosines import cosine_field
from exactframes.cipher.garbage import random_source
from exactframes.cipher.layouts import Layout, check_scheme, listed, make_layout, whole
from exactframes.cipher.operators import BlowUp, Dense, Operator, sylvester_factors, tensor
from exactframes.designs.arrays import array_from_row
from exactframes.errors import InputError
from exactframes.exact.limbs import Wide

Rows = tuple[tuple[Number, ...], ...]


@dataclass(frozen=True, eq=False)
class Transform:
    """A key at work: `forward` takes m⊕g to coordinates in `basis`, `backward` is a left inverse.

    No coordinate of the image of a block of ±1 has more than about `bits` bits.
    """

    forward: LinearMap
    backward: LinearMap
    basis: Basis
    bits: int
    scale: Number | None = None


@dataclass(frozen=True, repr=False)
class Key:
    """The matrix (Θx | Θy), held by its factors. The cipher is for study and protects nothing.

    Make one with `make_key`, `generate_key`, `load_key` or `frame_key`. `rows` holds the first
    row of each array; in scheme 1, the diagonal of D and the permutation.
    """

    _layout: Layout
    rows: tuple[tuple[Any, ...], ...]
    _given: Transform | None = field(default=None, compare=False)

    @cached_property
    def _transform(self) -> Transform:
        if self._given is not None:
            return self._given
        return (_cosine_transform if self.scheme == 1 else _array_transform)(
            self._layout, self.rows
        )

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
    try:
        table = tuple(tuple(rational(v, "a key's entry") for v in _row(row)) for row in rows)
    except TypeError:
        raise InputError("a key's rows must be a list of lists of numbers") from None
    if not table or not all(table):
        raise InputError("a key needs one or more rows, and none may be empty")
    lengths = tuple(map(len, table))
    if scheme == 1:
        table, lengths = _with_permutation(table), lengths[:1]
    given = None if sizes is None else tuple(sizes)
    if scheme == 4 and (given is None or len(given) == 1):
        given = (*(given or (4,)), *lengths)
    layout = make_layout(scheme, lengths if given is None else given)
    if lengths != layout.row_lengths:
        raise InputError(
            f"{layout} takes rows of lengths {listed(layout.row_lengths)}, not {listed(lengths)}"
        )
    if scheme == 1:
        cosine_field(layout.block_length)
    for place, row in enumerate(table, 1):
        if not any(row):
            raise InputError(f"row {place} is zero: its array has scale zero, which is no key")
    _check_bits(layout, _bits(layout, table))
    return Key(layout, table)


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
    _check_bits(layout, len(layout.row_lengths) * max(high, -low).bit_length())
    rows = [_nonzero_row(source, length, low, high) for length in layout.row_lengths]
    return make_key(layout.scheme, rows, layout.sizes)


def _nonzero_row(source: random.Random, length: int, low: int, high: int) -> list[int]:
    while not any(row := [source.randint(low, high) for _ in range(length)]):
        pass
    return row


def _row(row: Any) -> Any:
    if isinstance(row, str | dict):
        raise TypeError
    return row


def _with_permutation(rows: Rows) -> Rows:
    weights, places = rows[0], tuple(range(len(rows[0])))
    if len(rows) > 2 or sorted(rows[-1] if rows[1:] else places) != list(places):
        raise InputError(
            f"scheme 1 takes a row of weights, then perhaps a permutation of 0 … {len(places) - 1}"
        )
    if not all(weights):
        raise InputError(f"weight {weights.index(0) + 1} is zero, so D has no inverse")
    return weights, rows[1] if rows[1:] else places


def _cleared(row: Sequence[Number]) -> tuple[list[int], int]:
    blocks = Blocks.of([row])
    return blocks.numerators[0].tolist(), blocks.denominator


def _bits(layout: Layout, rows: Rows) -> int:
    cleared = map(_cleared, rows[:1] if layout.scheme == 1 else rows)
    bits = sum((sum(map(abs, row)) + denominator).bit_length() for row, denominator in cleared)
    return bits + 2 * layout.block_length.bit_length()


def _check_bits(layout: Layout, bits: int) -> None:
    limits.NUMBER_LENGTH.check(bits * 3 // 10, "the length of this key's ciphertext entries")
    limits.BLOCK_MEMORY.check(layout.block_length * bits // 8, "a block under this key")


@dataclass(frozen=True)
class _Scaled:
    """The orthogonal matrix operator/denominator, and the scale of the operator."""

    operator: Operator
    denominator: int
    scale: int


def _tensor(rows: Rows, hadamard_order: int = 1) -> _Scaled:
    cleared = [_cleared(row) for row in rows]
    arrays = [Dense(np.array(array_from_row(row), dtype=object)) for row, _ in cleared]
    return _Scaled(
        tensor(sylvester_factors(hadamard_order) + arrays),
        prod(denominator for _, denominator in cleared),
        hadamard_order * prod(sum(entry * entry for entry in row) for row, _ in cleared),
    )


def _blow_up(base: _Scaled, mixer: _Scaled) -> _Scaled:
    return _Scaled(
        BlowUp(base.operator, mixer.operator, mixer.denominator),
        base.denominator * mixer.denominator,
        base.scale * (mixer.denominator**2 + mixer.scale),
    )


def _array_transform(layout: Layout, rows: Rows) -> Transform:
    if layout.scheme in (2, 5):
        parts = [_tensor(rows)]
    else:
        parts = [_tensor((row,), layout.sizes[0] if layout.scheme == 4 else 1) for row in rows]
    while len(parts) > 1:
        parts = list(map(_blow_up, parts[::2], parts[1::2]))
    (matrix,) = parts
    return Transform(
        LinearMap(matrix.operator, (Fraction(1, matrix.denominator),)),
        LinearMap(matrix.operator.T, (Fraction(matrix.denominator, matrix.scale),)),
        RATIONAL,
        _bits(layout, rows),
        quotient(matrix.scale, matrix.denominator**2),
    )


def _cosine_transform(layout: Layout, rows: Rows) -> Transform:
    cosines = cosine_field(layout.block_length)
    weights, denominator = _cleared(rows[0])
    places = np.argsort(np.array(rows[1]))  # entry j of m⊕g goes to column places[j] of C
    forward, backward = cosines.transform, cosines.inverse
    assert isinstance(forward.operator, Dense) and isinstance(backward.operator, Dense)
    weighted = forward.operator.matrix * np.array(weights, dtype=object)
    divisors = tuple(backward.weights[0] / rows[0][place] for place in places)
    return Transform(
        LinearMap(Dense(weighted[:, places]), (forward.weights[0] / denominator,)),
        LinearMap(Dense(backward.operator.matrix[places]), divisors),
        cosines.basis,
        _bits(layout, rows),
    )
