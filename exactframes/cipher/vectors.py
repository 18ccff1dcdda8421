"""Encrypting and decrypting vectors of exact numbers."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

from exactframes.arguments import about, items
from exactframes.cipher.bases import RATIONAL
from exactframes.cipher.blocks import Blocks
from exactframes.cipher.garbage import DEFAULT_GARBAGE, check_garbage, draw_garbage, random_source
from exactframes.cipher.keys import Key, check_key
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
    check_key(key)
    entries, source = listed_entries(message, "message"), random_source(seed, "garbage")
    messages = in_blocks(entries + [0] * (-len(entries) % key.message_length), key.message_length)
    if isinstance(garbage, Integral):
        largest = check_garbage(garbage)
        noise = draw_garbage(source, largest, key.garbage_length, len(messages)).T.tolist()
    else:
        given = items(garbage, "the garbage", "an integer or a vector of numbers")
        noise = _given_garbage(key, list(given), len(messages))
    if not messages:
        return ()
    if key._pair is not None:
        return tuple(entry for row in key._pair.mixed(messages, noise) for entry in row)
    with about("the message"):
        rows = [RATIONAL.flatten(message) for message in messages]
    with about("the garbage"):
        rows = [row + RATIONAL.flatten(g) for row, g in zip(rows, noise, strict=True)]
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
    check_key(key)
    blocks = ciphertext_blocks(ciphertext, key.block_length)
    if not blocks:
        return ()
    try:
        basis = key._transform.basis
        with about("the ciphertext"):
            given = Blocks.of([basis.flatten(block) for block in blocks])
        mixed = unmixed(key, given)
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
    return list(items(vector, f"the {what}", "a vector of numbers"))


def ciphertext_blocks(vector: Any, length: int) -> list[list[Any]]:
    entries = listed_entries(vector, "ciphertext")
    if len(entries) % length:
        raise InputError(
            f"the ciphertext's {len(entries)} entries do not make whole blocks of {length}"
        )
    return in_blocks(entries, length)


def in_blocks(entries: list[Any], length: int) -> list[list[Any]]:
    return [entries[start : start + length] for start in range(0, len(entries), length)]


def _given_garbage(key: Key, entries: list[Any], count: int) -> list[list[Any]]:
    if len(entries) != count * key.garbage_length:
        raise InputError(
            f"this message takes {count * key.garbage_length} garbage entries, not {len(entries)}"
        )
    return in_blocks(entries, key.garbage_length)
