"""The matrices of the five schemes, built from a key's rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod

import numpy as np

from exactframes import limits
from exactframes.cipher.bases import RATIONAL, Basis
from exactframes.cipher.blocks import Blocks, LinearMap, Number, quotient
from exactframes.cipher.cosines import cosine_field
from exactframes.cipher.layouts import Layout
from exactframes.cipher.operators import BlowUp, Dense, Operator, sylvester_factors, tensor
from exactframes.constructions.arrays import array_from_row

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


def _over_denominator(row: Sequence[Number]) -> tuple[list[int], int]:
    blocks = Blocks.of([row])
    return blocks.numerators[0].tolist(), blocks.denominator


def row_bits(row: Sequence[Number]) -> int:
    """At most this many bits does the row's array add to a ciphertext's entries."""
    entries, denominator = _over_denominator(row)
    return (sum(map(abs, entries)) + denominator).bit_length()


def _entry_bits(layout: Layout, rows: Rows) -> int:
    return sum(map(row_bits, rows)) + 2 * layout.block_length.bit_length()


def check_bits(layout: Layout, bits: int) -> None:
    limits.NUMBER_LENGTH.check(bits * 3 // 10, "the length of this key's ciphertext entries")
    limits.BLOCK_MEMORY.check(layout.block_length * bits // 8, "a block under this key")


@dataclass(frozen=True)
class _Orthogonal:
    """The orthogonal matrix operator/denominator, and the scale of the operator."""

    operator: Operator
    denominator: int
    scale: int


def _tensor(rows: Rows, hadamard_order: int = 1) -> _Orthogonal:
    cleared = [_over_denominator(row) for row in rows]
    arrays = [Dense(np.array(array_from_row(row), dtype=object)) for row, _ in cleared]
    return _Orthogonal(
        tensor(sylvester_factors(hadamard_order) + arrays),
        prod(denominator for _, denominator in cleared),
        hadamard_order * prod(sum(entry * entry for entry in row) for row, _ in cleared),
    )


def _blow_up(base: _Orthogonal, mixer: _Orthogonal) -> _Orthogonal:
    return _Orthogonal(
        BlowUp(base.operator, mixer.operator, mixer.denominator),
        base.denominator * mixer.denominator,
        base.scale * (mixer.denominator**2 + mixer.scale),
    )


def array_transform(layout: Layout, rows: Rows) -> Transform:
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
        _entry_bits(layout, rows),
        quotient(matrix.scale, matrix.denominator**2),
    )


def cosine_transform(layout: Layout, rows: Rows) -> Transform:
    cosines = cosine_field(layout.block_length)
    weights, denominator = _over_denominator(rows[0])
    places = np.argsort(np.array(rows[1]))  # entry j of m⊕g goes to column places[j] of C
    forward, backward = cosines.transform, cosines.inverse
    assert isinstance(forward.operator, Dense) and isinstance(backward.operator, Dense)
    weighted = forward.operator.matrix * np.array(weights, dtype=object)
    divisors = tuple(backward.weights[0] / rows[0][place] for place in places)
    return Transform(
        LinearMap(Dense(weighted[:, places]), (forward.weights[0] / denominator,)),
        LinearMap(Dense(backward.operator.matrix[places]), divisors),
        cosines.basis,
        _entry_bits(layout, rows),
    )
