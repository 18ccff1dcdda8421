"""The ciphertext-only attack on schemes 2 and 5. docs/reference/cipher.md derives it.

Seen as a box with one axis for each array, a block has fibres along an axis that all lie in H·ℤᵉ,
for that axis's array H. So the arrays are found one by one, in lattices of dimension at most 8.
"""

import heapq
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from itertools import islice, product
from math import gcd, prod

import numpy as np

from exactframes.attacks.intercepts import (
    Finding,
    Intercept,
    Recovery,
    counted,
    intercept,
    sole_key,
)
from exactframes.attacks.structure import key_equations
from exactframes.cipher.blocks import Blocks
from exactframes.cipher.ciphertexts import Source, open_ciphertext
from exactframes.cipher.keys import Key, make_key
from exactframes.cipher.layouts import Layout, listed
from exactframes.cipher.streams import unmixed
from exactframes.constructions.arrays import array_from_row
from exactframes.errors import AttackError
from exactframes.exact import linear
from exactframes.exact.limbs import Wide
from exactframes.exact.products import Integers
from exactframes.numerals import format_rational

# A false key must make every garbage entry come out whole by chance.
_LEAST_GARBAGE = 32
# The search uses at most this many blocks, and fewer if they are long.
_MOST_BLOCKS = 64
_MOST_FIBRES = 96
# By chance, a gcd is the scale times a small number, and the entries share a small factor.
_MOST_EXCESS = 64
_LOST_FACTORS = (1, 2, 4, 8, 3, 5)
_MOST_STEPS = 2000
_MOST_TRIALS = 1024
_MOST_ORIENTATIONS = 256

_OTHERS = "the known-plaintext attack (attack known) and the chosen-plaintext one (attack chosen)"
_MISFIT = "the key that fits the first blocks does not fit them all: the ciphertext is altered"

Row = tuple[int, ...]


@dataclass(frozen=True)
class _Array:
    """The first rows, up to sign, of the arrays H that have one lattice H·ℤᵉ, and their scale.

    Those arrays differ by signed permutations of their columns.
    """

    scale: int
    rows: list[Row]


def ciphertext_only(
    ciphertext: Source, *, scheme: int | None = None, sizes: Iterable[int] | None = None
) -> Recovery:
    """The plaintext and the key of scheme 2 or 5, from the ciphertext alone.

    The ciphertext is bytes or a path, and its garbage must be integers. Without a header or
    `sizes`, every factorisation of the block length is tried.

    >>> from exactframes import cipher
    >>> key = cipher.generate_key(5, seed=1)
    >>> ciphertext_only(cipher.encrypt(key, b"No key is needed. " * 4, seed=1)).plaintext[:17]
    b'No key is needed.'
    """
    with open_ciphertext(ciphertext) as opened:
        return find(intercept(opened, scheme, sizes)).recovery()


def find(seen: Intercept) -> Finding:
    layouts = [layout for layout in seen.layouts if layout.scheme in (2, 5)]
    if not layouts:
        other = "this block length" if seen.scheme is None else f"scheme {seen.scheme}"
        raise AttackError(
            f"the ciphertext-only attack is for schemes 2 and 5; {other} falls to {_OTHERS}"
        )
    sample, unit = _sample(seen)
    for factor in (lost for lost in _LOST_FACTORS if unit.numerator % lost == 0):
        keys = _search(layouts, sample * factor, unit / factor, seen.own)
        if key := sole_key(keys, lambda key: seen.decrypted(key, _MISFIT, None)):
            steps = (
                f"from {counted(len(sample), 'block')}, the gcds of inner products give the scale "
                f"K = {_brief(key.scale or 0)}",
                f"lattice reduction gives the arrays, of sizes {listed(key.sizes)}",
                "of their signed permutations, one gives bytes",
            )
            return Finding(partial(seen.decrypted, key, _MISFIT), key, steps)
    raise AttackError(
        f"no key of scheme 2 or 5 was found that turns {counted(len(sample), 'block')} into bytes "
        f"and whole garbage; more blocks may help, and every scheme falls to {_OTHERS}"
    )


def _brief(number: int | Fraction) -> str:
    text = format_rational(number)
    return text if len(text) <= 60 else f"{text[:20]}…{text[-20:]}"


def _sample(seen: Intercept) -> tuple[Integers, Fraction]:
    """The first blocks, as a unit times integers with no common factor."""
    length = seen.ciphertext.block_length
    wanted = min(_MOST_BLOCKS, max(4, 2**14 // length))
    first = islice((tuple(row) for chunk in seen.chunks() for row in chunk[:wanted].rows()), wanted)
    rows = list(dict.fromkeys(first))  # a repeated block is no further evidence
    least = -(-2 * _LEAST_GARBAGE // length)
    if len(rows) < least:
        raise AttackError(
            "too little ciphertext to tell the key from a chance fit: it starts with "
            f"{counted(len(rows), 'distinct block')}, and takes at least {least - len(rows)} more"
        )
    blocks = Blocks.of(rows)
    common = gcd(*blocks.numerators.ravel().tolist()) or 1
    return blocks.numerators.astype(object) // common, Fraction(common, blocks.denominator)


def _search(layouts: list[Layout], sample: Integers, unit: Fraction, own: bool) -> list[Key]:
    """The keys of the largest scale under which the sample is bytes and whole garbage."""
    blocks = Blocks(Wide.of(sample))
    trials = min(_MOST_TRIALS, max(16, 2**22 // sample.size))
    whole: list[tuple[Layout, Sequence[_Array], Integers]] = []
    level = 0
    for trial, (scale, layout, arrays) in enumerate(_by_scale(layouts, sample)):
        if scale != level:
            if keys := _oriented_keys(whole, unit, own):
                return keys
            whole, level = [], scale
        if trial == trials:
            return []  # a level that is only partly tried could hide a second plaintext
        mixed = unmixed(make_key(5, [array.rows[0] for array in arrays]), blocks)
        if mixed is not None and mixed.denominator == 1:
            whole.append((layout, arrays, mixed.numerators))
    return _oriented_keys(whole, unit, own)


def _by_scale(
    layouts: list[Layout], sample: Integers
) -> Iterator[tuple[int, Layout, list[_Array]]]:
    """Each choice of a layout and of a candidate for each of its arrays, by falling scale."""
    on_axis = cache(partial(_arrays_on_axis, sample))

    def candidates(layout: Layout) -> list[list[_Array]]:
        return [on_axis(prod(layout.sizes[k + 1 :]), size) for k, size in enumerate(layout.sizes)]

    def entry(index: int, places: Row, moved: int) -> tuple[int, int, Row, int]:
        axes = candidates(layouts[index])
        return (
            -prod(axis[k].scale for axis, k in zip(axes, places, strict=True)),
            index,
            places,
            moved,
        )

    queue = [
        entry(index, (0,) * len(layout.sizes), 0)
        for index, layout in enumerate(layouts)
        if all(candidates(layout))
    ]
    heapq.heapify(queue)
    while queue:
        negated, index, places, moved = heapq.heappop(queue)
        axes = candidates(layouts[index])
        yield -negated, layouts[index], [axis[k] for axis, k in zip(axes, places, strict=True)]
        for k in range(moved, len(places)):
            if places[k] + 1 < len(axes[k]):
                heapq.heappush(
                    queue, entry(index, (*places[:k], places[k] + 1, *places[k + 1 :]), k)
                )


def _arrays_on_axis(sample: Integers, stride: int, order: int) -> list[_Array]:
    """The arrays H whose lattice holds the fibres along one axis, by falling scale.

    Inner products in H·ℤᵉ are multiples of the scale k, and Hᵀv ≡ 0 mod k there.
    """
    box = sample.reshape(-1, order, stride)
    count = len(box) * stride
    chosen = np.array(random.Random(0).sample(range(count), min(count, _MOST_FIBRES)))
    basis = linear.lattice_basis(box[chosen // stride, :, chosen % stride])
    # Random garbage gives the fibres this rank at least. With less, other arrays fit them too.
    if len(basis) < max(order // 2, 1 if len(box) == len(sample) else 2):
        return []
    multiple = gcd(*(basis @ basis.T).ravel())
    equations = np.vstack([key_equations([order], fibre, order) for fibre in basis])
    arrays: list[_Array] = []
    for scale in (multiple // t for t in range(1, _MOST_EXCESS + 1) if multiple % t == 0):
        rows = linear.vectors_of_norm(linear.kernel_modulo(equations, scale), scale, _MOST_STEPS)
        by_lattice: dict[Row, list[Row]] = {}
        for row in (row for row in rows if gcd(*row) == 1):
            by_lattice.setdefault(tuple(linear.lattice_basis(_array(row).T).flat), []).append(row)
        arrays += [_Array(scale, same) for same in by_lattice.values()]
    return arrays


def _array(row: Row) -> Integers:
    return np.array(array_from_row(row), dtype=object)


def _oriented_keys(
    whole: list[tuple[Layout, Sequence[_Array], Integers]], unit: Fraction, own: bool
) -> list[Key]:
    """Keys that give bytes: those with no negative garbage, or else any.

    With garbage below 256, a key that swaps the bands gives bytes too, but negative garbage.
    """
    for share in (1,) if own else (1, 2):
        keys = [
            make_key(layout.scheme, [[entry * unit * factor for entry in rows[0]], *rows[1:]])
            for layout, arrays, mixed in whole
            for rows, factor in _orientations(arrays, mixed, share)
        ]
        if keys:
            return keys
    return []


def _orientations(
    arrays: Sequence[_Array], mixed: Integers, share: int
) -> Iterator[tuple[list[Row], int]]:
    """The rows, and a factor, that give bytes and no negative entry in the first 1/`share`.

    Whatever the other axes' signed permutations are, the right one on an axis leaves each fibre
    with one sign. So each axis is settled alone.
    """
    common = gcd(*mixed.ravel().tolist())
    box = (mixed // common).reshape(len(mixed), *(len(array.rows[0]) for array in arrays))

    def turned(box: Integers, axis: int, row: Row) -> Integers:
        array = arrays[axis - 1]
        signed = (_array(row).T @ _array(array.rows[0]) // array.scale).astype(np.int64)
        shape = (-1, *[1] * (box.ndim - axis - 1))
        moved: Integers = box.take(abs(signed).argmax(axis=1), axis) * signed.sum(1).reshape(shape)
        return moved

    def one_signed(box: Integers, axis: int) -> bool:
        return not ((box > 0).any(axis) & (box < 0).any(axis)).any()

    half = box.shape[1] // 2
    for first in arrays[0].rows:
        bands = turned(box, 1, first)
        part = bands[:, : 2 * half // share]
        if abs(bands[:, :half]).max() > 255 or not bands[:, half:].any() or not one_signed(part, 1):
            continue
        choices = [
            [row for row in array.rows if one_signed(turned(part, axis, row), axis)]
            for axis, array in enumerate(arrays[1:], 2)
        ]
        for rows in islice(product(*choices), _MOST_ORIENTATIONS):
            result = part
            for axis, row in enumerate(rows, 2):
                result = turned(result, axis, row)
            sign = -1 if result.min() < 0 else 1
            if (sign * result).min() >= 0:
                yield [first, *rows], sign * common
