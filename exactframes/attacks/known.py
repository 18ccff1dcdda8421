"""The known-plaintext attack. docs/reference/cipher.md derives it."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import gcd, lcm

import numpy as np

from exactframes import limits
from exactframes.attacks.intercepts import (
    Finding,
    Intercept,
    Recovery,
    counted,
    intercept,
    sole_key,
)
from exactframes.attacks.structure import key_equations, key_from_band, tensor_key
from exactframes.cipher.blocks import Blocks
from exactframes.cipher.ciphertexts import Progress, Source, open_ciphertext
from exactframes.cipher.keys import Key, make_key
from exactframes.cipher.layouts import Layout, listed
from exactframes.cipher.streams import as_bytes, byte_rows
from exactframes.errors import AttackError, InputError, LimitError
from exactframes.exact import linear
from exactframes.exact.limbs import Wide
from exactframes.exact.products import Integers, exact_matmul

# Without the sizes, each factorisation of the block length costs a solve.
_MOST_TO_GUESS = 128
_MISFIT = (
    "no key fits all the data: the known bytes are not the start of this plaintext, "
    "the scheme or sizes are others, or the ciphertext is altered"
)


@dataclass(frozen=True)
class _Pairs:
    """Known blocks, each a row c⊕m of integers after its denominator is cleared.

    `rows` has independent c, and spans all `count` whole ones. `part` is a block of which only
    the start of m is known, and `others` holds the c of some later blocks.
    """

    rows: Integers
    count: int
    part: Integers | None
    others: Integers


def known_plaintext(
    ciphertext: Source,
    prefix: bytes,
    *,
    scheme: int | None = None,
    sizes: Iterable[int] | None = None,
) -> Recovery:
    """The whole plaintext from its first bytes: two blocks in schemes 2 and 5, else n blocks.

    The ciphertext is bytes or a path; `scheme` and `sizes` describe one that has no header. With
    too little data, AttackError gives the rank reached and what more is needed.

    >>> from exactframes import cipher
    >>> sealed = cipher.encrypt(cipher.generate_key(2, seed=1), b"Dear Sir, it is linear.", seed=1)
    >>> known_plaintext(sealed, b"Dear Sir").plaintext
    b'Dear Sir, it is linear.'
    """
    with open_ciphertext(ciphertext) as opened:
        return find(intercept(opened, scheme, sizes), as_bytes(prefix, "prefix")).recovery()


def find(seen: Intercept, prefix: bytes) -> Finding:
    length = seen.ciphertext.block_length
    try:
        limits.ATTACK_SIZE.check(length, "the block")
    except LimitError as error:
        raise LimitError(
            f"{error}. In schemes 2 and 5, attack ciphertext has no such limit"
        ) from None
    pairs = _known_pairs(seen, prefix)
    tensors = [layout for layout in seen.layouts if layout.scheme in (2, 5)]
    if seen.scheme in (2, 5) and (len(tensors) == 1 or len(pairs.rows) < length):
        return _by_structure(seen, prefix, pairs, tensors)
    if len(pairs.rows) == length or _spans_the_rest(pairs):
        return _by_linearity(seen, prefix, pairs)
    shortfall = _shortfall(pairs, length)
    if seen.scheme is not None or not tensors:
        raise AttackError(shortfall)
    try:
        return _by_structure(seen, prefix, pairs, tensors)
    except AttackError as error:
        raise AttackError(f"as scheme 2 or 5: {error}. As any scheme: {shortfall}") from None


def _known_pairs(seen: Intercept, prefix: bytes) -> _Pairs:
    length, total = seen.ciphertext.block_length, seen.ciphertext.length
    band = length // 2
    if total is not None and len(prefix) > total:
        raise InputError(f"the prefix has {len(prefix):,} bytes, but the plaintext only {total:,}")
    if len(prefix) == total:
        prefix += bytes(-total % band)
    count = len(prefix) // band
    rows, others = np.zeros((0, length + band), dtype=object), np.zeros((0, length), dtype=object)
    part, done, due = None, 0, length
    for blocks, denominator in _batches(seen, length + 8):
        known = np.frombuffer(prefix[done * band : (done + len(blocks)) * band], np.uint8)
        messages, whole = known.astype(object) * denominator, len(known) // band
        new = np.hstack((blocks[:whole], messages[: whole * band].reshape(whole, band)))
        rows = np.concatenate((rows, new))
        if len(known) % band:
            part = np.concatenate((blocks[whole], messages[whole * band :]))
        others = np.concatenate((others, blocks[whole:]))
        done += len(blocks)
        if whole and (len(rows) >= due or done >= count):
            rows = rows[linear.independent_rows(rows[:, :length])]
            due = len(rows) + length
            if len(rows) == length:
                break
        if len(others) >= 8:
            break
    else:
        if len(prefix) > done * band:
            raise InputError(
                f"the prefix has {len(prefix):,} bytes, but the ciphertext holds {done * band:,}"
            )
    return _Pairs(rows, count, part, others[:8])


def _batches(seen: Intercept, size: int) -> Iterator[tuple[Integers, int]]:
    for chunk in seen.chunks():
        for start in range(0, len(chunk), size):
            yield chunk[start : start + size].numerators.astype(object), chunk.denominator


def _spans_the_rest(pairs: _Pairs) -> bool:
    """Whether the rank has stopped short because the plaintext itself lies in a subspace."""
    rank, length = len(pairs.rows), pairs.others.shape[1]
    if not 0 < rank < pairs.count or not len(pairs.others):
        return False
    return len(linear.independent_rows(np.vstack((pairs.rows[:, :length], pairs.others)))) == rank


def _shortfall(pairs: _Pairs, length: int) -> str:
    missing, band = length - len(pairs.rows), length // 2
    have = 0 if pairs.part is None else len(pairs.part) - length
    return (
        f"too little known plaintext: rank {len(pairs.rows)} of {length} from "
        f"{counted(pairs.count, 'whole block')}; it takes at least "
        f"{counted(missing, 'more independent block')} ({counted(missing * band - have, 'byte')})"
    )


def _checked(pieces: Iterator[bytes], prefix: bytes) -> Iterator[bytes]:
    place = 0
    for piece in pieces:
        if not piece.startswith(prefix[place : place + len(piece)]):
            raise AttackError(_MISFIT)
        place += len(piece)
        yield piece
    if place < len(prefix):
        raise InputError(f"the prefix has {len(prefix):,} bytes, but the ciphertext only {place:,}")


def _under_key(
    seen: Intercept, prefix: bytes, key: Key, progress: Progress | None = None
) -> Iterator[bytes]:
    return _checked(seen.decrypted(key, _MISFIT, progress), prefix)


def _by_structure(seen: Intercept, prefix: bytes, pairs: _Pairs, layouts: list[Layout]) -> Finding:
    """Schemes 2 and 5: each known byte is a linear equation L(c)·u = m in u = z/K."""
    length = seen.ciphertext.block_length
    if len(layouts) > 1 and length > _MOST_TO_GUESS:
        raise AttackError(f"blocks of {length} have too many factorisations to try; give the sizes")
    keys, short = [], []
    for layout in layouts:
        system = _system(layout, pairs)
        if len(system) < length:
            short.append(len(system))
            continue
        solution, denominator = linear.solve(system[:, :length], system[:, length:])
        # ‖u‖² = 1/K, so z = u/‖u‖².
        unit = Fraction(denominator, int((solution * solution).sum()) or 1)
        if (key := tensor_key(layout, solution[:, 0], unit)) is not None:
            keys.append(key)
    key = sole_key(keys, partial(_under_key, seen, prefix))
    if key is None and short:
        rank = max(short)
        raise AttackError(
            f"too little known plaintext: {counted(len(prefix), 'byte')} give rank {rank} of "
            f"{length}; it takes at least {counted(length - rank, 'more byte')} "
            f"(two blocks of ordinary text, {length} bytes, are enough; "
            "the ciphertext-only attack needs none)"
        )
    if key is None:
        raise AttackError(_MISFIT)
    steps = (
        f"the known bytes give equations L(c)·z = K·m of full rank {length}",
        f"their solution z is a tensor product of arrays of sizes {listed(key.sizes)}",
    )
    return Finding(partial(_under_key, seen, prefix, key), key, steps)


def _system(layout: Layout, pairs: _Pairs) -> Integers:
    """Independent rows of (L(c) | m), as many as the known blocks have."""
    length = layout.block_length

    def extended(system: Integers, known: Iterable[Integers]) -> Integers:
        for pair in known:
            message = pair[length:]
            equations = key_equations(layout.sizes, pair[:length], len(message))
            system = np.vstack((system, np.column_stack((equations, message))))
        kept: Integers = system[linear.independent_rows(system[:, :length])]
        return kept

    system = extended(np.zeros((0, length + 1), dtype=object), pairs.rows[:2])
    if len(system) < length and pairs.part is not None:
        system = extended(system, [pairs.part])
    # A random combination of known blocks is a known block, and adds rank while any of them can.
    source, rank = random.Random(0), -1
    while len(pairs.rows) > 2 and rank < len(system) < length:
        weights = np.array([source.getrandbits(24) for _ in pairs.rows], dtype=object)
        rank, system = len(system), extended(system, [weights @ pairs.rows])
    return system


def _by_linearity(seen: Intercept, prefix: bytes, pairs: _Pairs) -> Finding:
    """Any scheme: decryption is linear, so it is known on the span of the known blocks."""
    length, rank = seen.ciphertext.block_length, len(pairs.rows)
    pivots = linear.independent_rows(pairs.rows[:, :length].T)
    rest = np.setdiff1d(np.arange(pairs.rows.shape[1]), pivots)
    free = rest[: length - rank]
    solution, denominator = linear.solve(pairs.rows[:, pivots], pairs.rows[:, rest])
    if rank == length:
        steps = [f"{length} independent known blocks give the decryption map"]
        if (key := _key_of_map(seen, solution, denominator)) is not None:
            steps.append(f"it is that of a key of {key._layout}")
            return Finding(partial(_under_key, seen, prefix, key), key, tuple(steps))
        if seen.scheme is not None:
            raise AttackError(_MISFIT)
    else:
        steps = [f"the known blocks have rank {rank} of {length}, but span all the others"]

    def open_chunk(chunk: Blocks, first: bool) -> Integers | None:
        images = exact_matmul(chunk.numerators[:, pivots], solution)
        if (images[:, : len(free)] != chunk.numerators[:, free].astype(object) * denominator).any():
            raise AttackError(_shortfall(pairs, length))
        return byte_rows(images[:, len(free) :], denominator * chunk.denominator)

    return Finding(
        lambda progress: _checked(seen.opened(open_chunk, _MISFIT, progress), prefix),
        None,
        tuple(steps),
    )


def _key_of_map(seen: Intercept, numerators: Integers, denominator: int) -> Key | None:
    """The key under which m = c·numerators/denominator for each block, as a row."""
    if seen.scheme == 1:
        return _cosine_key(seen, numerators, denominator)
    # The map is Θx/K, and each of its columns has the squared norm 1/K.
    norm = int((numerators[:, 0] ** 2).sum()) or 1
    band = Blocks(Wide.of(numerators.T * denominator), norm).reduced()
    return next(filter(None, (key_from_band(layout, band) for layout in seen.layouts)), None)


def _cosine_key(seen: Intercept, numerators: Integers, denominator: int) -> Key | None:
    """Cᵀc = DP(m⊕g). The map shows where each message entry went, and its weight.

    The garbage's order does not matter, and its weights are the largest that leave it whole.
    """
    length, band = numerators.shape
    places, entries = (axis.tolist() for axis in np.nonzero(numerators))
    if len(set(places)) != len(places) or sorted(entries) != list(range(band)):
        return None
    others = sorted(set(range(length)) - set(places))
    weights = dict.fromkeys(others, Fraction(0))
    for chunk in seen.chunks():
        for place in others:
            column = chunk.numerators[:, place].tolist()
            old, new = weights[place], Fraction(gcd(*column), chunk.denominator)
            size = Fraction(
                gcd(old.numerator, new.numerator), lcm(old.denominator, new.denominator)
            )
            weights[place] = -size if old < 0 or min(column) < 0 else size
    order = dict(zip([*places, *others], [*entries, *range(band, length)], strict=True))
    weights |= {place: Fraction(denominator, numerators[place, order[place]]) for place in places}
    return make_key(1, [[table[place] for place in range(length)] for table in (weights, order)])
