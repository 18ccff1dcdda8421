"""Encrypting and decrypting vectors of exact numbers."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

from exactframes.cipher.bases import RATIONAL
from exactframes.cipher.blocks import Blocks
from exactframes.cipher.garbage import DEFAULT_GARBAGE, check_garbage, draw_garbage, random_source
from exactframes.cipher.keys import Key
from exactframes.cipher.streams import unmixed
from exactframes.errors import DecryptionError, InputError


def encrypt_vector(
    key: Key,
    message: Iterable[Any],
    *,
    garbage: int | Iterable[Any] = DEFAULT_GARBAGE,
    seed: int | None = None,
) -> tuple[Any, ...]:
    """Θx·m + Θy·g for each block m of the message, whose last is padded with zeros.

    `garbage` is the largest entry of a random g, or else the entries of every block's g. The
    result holds ints and Fractions, or SymPy expressions where the key is not rational. Entries
    are rational; a pair of frames takes any exact numbers. The cipher protects nothing.

    >>> from exactframes.cipher import make_key
    >>> encrypt_vector(make_key(2, [[3, 4]]), [10], garbage=[1])
    (34, -37)
    """
    entries = listed_entries(message, "message")
    messages = in_blocks(entries + [0] * (-len(entries) % key.message_length), key.message_length)
    if isinstance(garbage, Integral):
        source, largest = random_source(seed, "garbage"), check_garbage(int(garbage))
        noise = draw_garbage(source, largest, key.garbage_length, len(messages)).T.tolist()
    else:
        noise = _given_garbage(key, listed_entries(garbage, "garbage"), len(messages))
    if not messages:
        return ()
    rows = [m + g for m, g in zip(messages, noise, strict=True)]
    if key._pair is not None:
        return tuple(entry for row in key._pair.mixed(rows) for entry in row)
    rows = [RATIONAL.flatten(row) for row in rows]
    if not all(any(row[key.message_length :]) for row in rows):
        raise InputError("the garbage of a block must not be the zero vector")
    transform = key._transform
    images = transform.forward(Blocks.of(rows)).rows()
    return tuple(entry for row in images for entry in transform.basis.entries(row))


def decrypt_vector(key: Key, ciphertext: Iterable[Any]) -> tuple[Any, ...]:
    """The message of each block, with any padding.

    Every rational vector is some message under a key of schemes 2 to 5, so a wrong key cannot be
    told from the right one here.
    """
    blocks = in_blocks(listed_entries(ciphertext, "ciphertext"), key.block_length)
    if not blocks:
        return ()
    try:
        mixed = unmixed(key, Blocks.of([key._transform.basis.flatten(block) for block in blocks]))
    except InputError:
        if key._pair is None:
            raise
        mixed = None
    rows = None if mixed is None else mixed.rows()
    if rows is None and key._pair is not None:  # the message or the garbage is not rational
        rows = key._pair.unmixed(blocks)
    if rows is None:
        raise DecryptionError("wrong key: it does not give that ciphertext from any message")
    return tuple(entry for row in rows for entry in row[: key.message_length])


def listed_entries(vector: Any, what: str) -> list[Any]:
    if isinstance(vector, str) or not hasattr(vector, "__getitem__") | hasattr(vector, "__iter__"):
        raise InputError(f"the {what} must be a vector of numbers, not {type(vector).__name__}")
    return list(vector)


def in_blocks(entries: list[Any], length: int) -> list[list[Any]]:
    if len(entries) % length:
        raise InputError(f"{len(entries)} entries do not make whole blocks of {length}")
    return [entries[start : start + length] for start in range(0, len(entries), length)]


def _given_garbage(key: Key, entries: list[Any], count: int) -> list[list[Any]]:
    if len(entries) != count * key.garbage_length:
        raise InputError(
            f"this message takes {count * key.garbage_length} garbage entries, not {len(entries)}"
        )
    return in_blocks(entries, key.garbage_length)
