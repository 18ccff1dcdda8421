"""The binary ciphertext. docs/reference/cipher.md specifies it.

Each record gives its size under a CRC of its own. So every byte is under a CRC-32 of a stretch
whose ends are already checked, which detects any change of one byte with certainty.
"""

import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import BinaryIO
from zlib import crc32

from exactframes import limits
from exactframes.cipher.blocks import Blocks, rows_per_chunk
from exactframes.cipher.layouts import Layout, stored_layout
from exactframes.errors import DecryptionError, InputError
from exactframes.exact.limbs import Wide

MAGIC = b"\x89EFC\r\n\x1a\n"
VERSION = 1

_FRAME = struct.Struct("<II")  # a record's size, and the CRC of those four bytes
_WORD = struct.Struct("<I")
_HEAD = struct.Struct("<HHQI")  # version, scheme, length, checksum; then the sizes
_CHUNK = struct.Struct("<II")  # bytes in an entry, bytes in the denominator


@dataclass(frozen=True)
class Header:
    """`length` counts the plaintext's bytes, and `checksum` covers the blocks."""

    layout: Layout
    length: int
    checksum: int


def cut_short() -> DecryptionError:
    return DecryptionError("the ciphertext is cut short")


def altered(sign: str = "its checksum does not match") -> DecryptionError:
    return DecryptionError(f"the ciphertext has been altered: {sign}")


def is_binary(head: bytes) -> bool:
    """Whether a file starts as a binary ciphertext, even one that is damaged there."""
    return head[:4] == MAGIC[: min(len(head), 4)] or sum(map(int.__eq__, head, MAGIC)) >= 6


def _write_record(stream: BinaryIO, parts: list[bytes], checksum: int) -> int:
    size = sum(map(len, parts))
    stream.write(_FRAME.pack(size, crc32(_WORD.pack(size))))
    for part in parts:
        checksum = crc32(part, checksum)
        stream.write(part)
    stream.write(_WORD.pack(checksum))
    return checksum


def _read(stream: BinaryIO, size: int) -> bytes:
    data = stream.read(size)
    if len(data) < size:
        raise cut_short()
    return data


def _read_record(stream: BinaryIO, checksum: int) -> tuple[bytes, int] | None:
    if not (frame := stream.read(_FRAME.size)):
        return None
    size, check = _FRAME.unpack(frame + _read(stream, _FRAME.size - len(frame)))
    if check != crc32(frame[: _WORD.size]):
        raise altered()
    limits.BLOCK_MEMORY.check(size, "a record of the ciphertext")
    content = _read(stream, size)
    checksum = crc32(content, checksum)
    if _read(stream, _WORD.size) != _WORD.pack(checksum):
        raise altered()
    return content, checksum


def write_header(stream: BinaryIO, header: Header) -> None:
    layout = header.layout
    head = _HEAD.pack(VERSION, layout.scheme, header.length, header.checksum)
    stream.write(MAGIC)
    _write_record(stream, [head, *map(_WORD.pack, layout.sizes)], 0)


def write_blocks(stream: BinaryIO, chunks: Iterable[Blocks]) -> int:
    """Returns the checksum. Widths and denominators depend on the ciphertext's numbers alone."""
    checksum = 0
    for chunk in chunks:
        entries, width = chunk.values.to_bytes()
        denominator = chunk.denominator.to_bytes(-(-chunk.denominator.bit_length() // 8), "little")
        parts = [_CHUNK.pack(width, len(denominator)), denominator, entries]
        checksum = _write_record(stream, parts, checksum)
    return checksum


def read_header(stream: BinaryIO) -> Header:
    if _read(stream, len(MAGIC)) != MAGIC:
        raise altered("its first bytes are damaged, as by a transfer in text mode")
    if (record := _read_record(stream, 0)) is None:
        raise cut_short()
    content = record[0]
    if int.from_bytes(content[:2], "little") != VERSION:
        raise InputError(f"this release reads only ciphertexts of version {VERSION}")
    if len(content) < _HEAD.size or len(content) % _WORD.size:
        raise altered("its header is malformed")
    _, scheme, length, checksum = _HEAD.unpack_from(content)
    limits.BLOCK_SIZE.check((len(content) - _HEAD.size) // _WORD.size, "the list of sizes")
    sizes = [size for (size,) in _WORD.iter_unpack(content[_HEAD.size :])]
    return Header(stored_layout(scheme, sizes), length, checksum)


def read_blocks(stream: BinaryIO, columns: int, checksums: list[int]) -> Iterator[Blocks]:
    """Rows of `columns` coordinates. The checksum so far is kept as `checksums[0]`."""
    while (record := _read_record(stream, checksums[0])) is not None:
        content, checksums[0] = record
        width, size = _CHUNK.unpack(content[: _CHUNK.size].ljust(_CHUNK.size, b"\0"))
        limits.NUMBER_LENGTH.check((max(width, size) - 2) * 12 // 5, "a number's length")
        denominator = int.from_bytes(content[_CHUNK.size : _CHUNK.size + size], "little")
        entries = memoryview(content)[_CHUNK.size + size :]
        if not (width and denominator and entries) or width % 2:
            raise altered("a record is malformed")
        if len(entries) % (width * columns):
            raise DecryptionError("wrong key: its blocks are of another size than the file's")
        step = rows_per_chunk(columns, 8 * width) * width * columns
        for start in range(0, len(entries), step):
            values = Wide.from_bytes(entries[start : start + step], width)
            yield Blocks(values.reshape(-1, columns), denominator)
