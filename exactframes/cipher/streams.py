"""Encrypting and decrypting bytes and files, in memory that does not grow with their length."""

import io
import random
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from math import gcd
from typing import BinaryIO, Literal

import numpy as np

from exactframes import files, limits
from exactframes.arguments import callback, flag, refusal
from exactframes.cipher import binary, text
from exactframes.cipher.blocks import Blocks, rows_per_chunk
from exactframes.cipher.ciphertexts import Ciphertext, Progress, open_ciphertext
from exactframes.cipher.garbage import DEFAULT_GARBAGE, check_garbage, draw_garbage, random_source
from exactframes.cipher.keys import Key, check_key
from exactframes.errors import DecryptionError, InputError
from exactframes.exact.limbs import Wide
from exactframes.exact.products import Integers

Format = Literal["binary", "text"]


def encrypt(
    key: Key,
    plaintext: bytes,
    *,
    garbage: int = DEFAULT_GARBAGE,
    format: Format = "binary",
    seed: int | None = None,
) -> bytes:
    """The ciphertext file of some bytes. The cipher is for study and protects nothing.

    Garbage entries run from 0 to `garbage`. They come from the system's secure generator, unless
    a `seed` asks for a repeatable experiment.

    >>> from exactframes.cipher import generate_key
    >>> key = generate_key(5)
    >>> decrypt(key, encrypt(key, b"frames"))
    b'frames'
    """
    check_key(key)
    target = io.BytesIO()
    _encrypt(key, io.BytesIO(as_bytes(plaintext, "plaintext")), target, garbage, format, seed, None)
    return target.getvalue()


def decrypt(key: Key, ciphertext: bytes) -> bytes:
    """The plaintext. Raises DecryptionError for a wrong key, or a cut or altered ciphertext."""
    check_key(key)
    with open_ciphertext(as_bytes(ciphertext, "ciphertext")) as opened:
        return b"".join(decrypted(key, opened))


def encrypt_file(
    key: Key,
    source: files.PathLike,
    target: files.PathLike,
    *,
    garbage: int = DEFAULT_GARBAGE,
    format: Format = "binary",
    seed: int | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> None:
    """`encrypt` for files. The target is written whole or not at all, and replaced only by `force`.

    `progress` is called with each number of bytes read. The cipher protects nothing.
    """
    check_key(key)
    source = files.path_name(source, "the source")
    with _output(target, force, progress) as (output, advance), files.open_input(source) as stream:
        _encrypt(key, stream, output, garbage, format, seed, advance)


def decrypt_file(
    key: Key,
    source: files.PathLike,
    target: files.PathLike,
    *,
    force: bool = False,
    progress: Progress | None = None,
) -> None:
    """`decrypt` for files, as `encrypt_file`. Only its owner can read the target."""
    check_key(key)
    with (
        _output(target, force, progress, files.PRIVATE) as (output, advance),
        open_ciphertext(source) as opened,
    ):
        output.writelines(decrypted(key, opened, advance))


@contextmanager
def _output(
    target: files.PathLike, force: bool, progress: Progress | None, mode: int = 0o666
) -> Iterator[tuple[BinaryIO, Progress]]:
    """The target, and a `progress` whose own OSError is not taken for a failure to write."""
    name, report = files.path_name(target, "the target"), callback(progress, "progress")
    raised: list[OSError] = []

    def advance(amount: int) -> None:
        try:
            if report is not None:
                report(amount)
        except OSError as error:
            raised.append(error)
            raise

    try:
        with files.atomic_output(name, flag(force, "force"), mode) as output:
            yield output, advance
    except InputError:
        if not raised:
            raise
        raise raised[0] from None


def as_bytes(data: bytes, what: str) -> bytes:
    if not isinstance(data, bytes | bytearray | memoryview):
        raise refusal(data, f"the {what}", "bytes")
    return bytes(data)


def _encrypt(
    key: Key,
    source: BinaryIO,
    target: BinaryIO,
    garbage: int,
    format: Format,
    seed: int | None,
    progress: Progress | None,
) -> None:
    if not isinstance(format, str):
        raise refusal(format, "the format", '"binary" or "text"')
    if format not in ("binary", "text"):
        raise InputError(f"the format is binary or text, not {format[:40]!r}")
    bits = key._transform.bits + check_garbage(garbage).bit_length() + 8
    columns = key.block_length * key._transform.basis.degree
    limits.NUMBER_LENGTH.check(bits * 302 // 1000 + 1, "the length of the ciphertext's entries")
    limits.BLOCK_MEMORY.check((columns + 1) * (bits // 8 + 2) + 8, "a block of the ciphertext")
    size, length = rows_per_chunk(columns, bits) * key.message_length, 0

    def pieces() -> Iterator[bytes]:
        nonlocal length
        while piece := source.read(size):
            length += len(piece)
            yield piece
            if progress:
                progress(len(piece))
            if len(piece) < size:
                break

    chunks = _encrypted(key, pieces(), int(garbage), random_source(seed, "garbage"))
    # The header comes first, but the length and the checksum are known only at the end.
    if format == "binary":
        binary.write_header(target, binary.Header(key._layout, 0, 0))
        checksum = binary.write_blocks(target, chunks)
        target.seek(0)
        binary.write_header(target, binary.Header(key._layout, length, checksum))
    else:
        with files.spool() as body:
            checksum = text.write_blocks(body, chunks, key._transform.basis)
            text.write_header(target, binary.Header(key._layout, length, checksum))
            body.seek(0)
            shutil.copyfileobj(body, target)


def _encrypted(
    key: Key, pieces: Iterable[bytes], largest: int, source: random.Random
) -> Iterator[Blocks]:
    band = key.message_length
    for index, piece in enumerate(pieces):
        messages = np.frombuffer(piece + bytes(-len(piece) % band), np.uint8).reshape(-1, band)
        garbage = draw_garbage(source, largest, key.garbage_length, len(messages))
        columns = np.concatenate((messages.T, garbage))
        # Without a common factor in the first block, the key Θ/t cannot pass for Θ.
        if index == 0 and gcd(*columns[:, 0].tolist()) > 1:
            columns[band:, 0] //= gcd(*garbage[:, 0].tolist())
        yield key._transform.forward(Blocks(Wide.of(columns, max(largest, 255)).T)).reduced()


def unmixed(key: Key, blocks: Blocks) -> Blocks | None:
    """The m⊕g that gives each block, or None if some block is outside the key's range.

    Floats only guess it. What is returned has been multiplied out exactly.
    """
    transform = key._transform
    guess = transform.backward.guess(blocks)
    if guess is not None and transform.forward(guess).equals(blocks):
        return guess
    exact = transform.backward(blocks).reduced()
    square = blocks.values.shape == exact.values.shape
    return exact if square or transform.forward(exact).equals(blocks) else None


def byte_rows(numerators: Integers, denominator: int) -> Integers | None:
    """The quotients as bytes, if they all are."""
    if denominator != 1:
        numerators = numerators.astype(object)
        if (numerators % denominator).any():
            return None
        numerators = numerators // denominator
    return numerators.astype(np.uint8) if numerators.min() >= 0 and numerators.max() < 256 else None


def messages_of(key: Key, blocks: Blocks, own: bool, first: bool) -> Integers | None:
    """The blocks' bytes, or None if the key does not fit.

    In our `own` files the garbage is whole and not negative. The `first` block has no common
    factor, and its garbage is not zero.
    """
    mixed = unmixed(key, blocks)
    if mixed is None:
        return None
    values, band = mixed.numerators, key.message_length
    if own and (mixed.denominator != 1 or values.min() < 0):
        return None
    if own and first and not (gcd(*values[0].tolist()) == 1 and values[0, band:].any()):
        return None
    return byte_rows(values[:, :band], mixed.denominator)


def plaintext_pieces(
    ciphertext: Ciphertext,
    chunks: Iterator[Blocks],
    open_chunk: Callable[[Blocks, bool], Integers | None],
    failure: Exception,
) -> Iterator[bytes]:
    """The bytes of each chunk, less the padding. They count only if the iteration ends.

    `open_chunk` is told whether the chunk is the first, and returns None to raise `failure`.
    """
    left = ciphertext.length
    for index, chunk in enumerate(chunks):
        messages = open_chunk(chunk, index == 0)
        piece = b"" if messages is None else messages.tobytes()
        if messages is None or (left is not None and any(piece[left:])):
            if ciphertext.length is not None and not ciphertext._binary:
                for _ in chunks:  # the checksum comes last, and may name the true cause
                    pass
            raise failure
        yield piece[:left]
        left = left and max(left - len(piece), 0)


def check_fit(key: Key, ciphertext: Ciphertext) -> None:
    if ciphertext._layout not in (None, key._layout):
        raise DecryptionError(
            f"wrong key: it is of {key._layout}, and the ciphertext of {ciphertext._layout}"
        )
    if key.scheme > 1 and ciphertext._basis().names:
        raise DecryptionError("wrong key: the ciphertext holds cosines, so it is of scheme 1")
    if ciphertext.block_length != key.block_length:
        ciphertext._check_first_block(ciphertext._basis())
        raise DecryptionError(
            f"wrong key: its blocks have {key.block_length} numbers, "
            f"and the ciphertext's first has {ciphertext.block_length}"
        )


def decrypted(
    key: Key, ciphertext: Ciphertext, progress: Progress | None = None
) -> Iterator[bytes]:
    check_fit(key, ciphertext)
    own = ciphertext.length is not None
    cause = "wrong key" if own else "wrong key, or an altered ciphertext"
    return plaintext_pieces(
        ciphertext,
        ciphertext._chunks(key._transform.basis, progress),
        lambda chunk, first: messages_of(key, chunk, own, first),
        DecryptionError(f"{cause}: the blocks do not decrypt to bytes and garbage"),
    )
