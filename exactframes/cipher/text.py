"""The text ciphertext: `#` header lines, then a block a line. See docs/reference/cipher.md."""

import io
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO
from zlib import crc32

import numpy as np

from exactframes import files, limits
from exactframes.cipher.bases import Basis
from exactframes.cipher.binary import VERSION, Header, altered
from exactframes.cipher.blocks import Blocks, Number, common_denominator, rows_per_chunk
from exactframes.cipher.layouts import STUDY_NOTE, stored_layout
from exactframes.errors import InputError
from exactframes.exact.limbs import Wide
from exactframes.numerals import format_rational, parse_integer

_TITLE = "exactframes ciphertext"
_FIELDS = ("scheme", "sizes", "length", "crc32")
_WHOLE_NUMBERS = re.compile("[-0-9 ]*")
# A chunk ends early once its numbers, or their common denominator, take this many bytes.
_CHUNK_BYTES = 2**21
_DENOMINATOR_BYTES = 128

# A line's number, and its words.
Line = tuple[int, list[str]]


def _values(header: Header) -> list[str]:
    sizes = ",".join(map(str, header.layout.sizes))
    return [str(header.layout.scheme), sizes, format_rational(header.length)]


def _with_fields(header: Header, checksum: int) -> int:
    """The blocks' checksum, carried on over the header's fields."""
    return crc32(" ".join(_values(header)).encode(), checksum)


def matches(header: Header, checksum: int) -> bool:
    """Whether a header that was read goes with the checksum of the blocks that were read."""
    return header.checksum == _with_fields(header, checksum)


def write_header(stream: BinaryIO, header: Header) -> None:
    values = [*_values(header), f"{_with_fields(header, header.checksum):08x}"]
    fields = (f"{name}: {value}" for name, value in zip(_FIELDS, values, strict=True))
    lines = (f"{_TITLE}, version {VERSION}", STUDY_NOTE, *fields)
    stream.write("".join(f"# {line}\n" for line in lines).encode())


def write_blocks(stream: BinaryIO, chunks: Iterable[Blocks], basis: Basis) -> int:
    """Returns the checksum of the lines."""
    checksum = 0
    for chunk in chunks:
        spell = str if chunk.denominator == 1 and chunk.numerators.dtype != object else None
        for row in chunk.rows():
            if basis.names:
                words = map(basis.format, basis.split(row))
            else:
                words = map(spell or format_rational, row)
            line = (" ".join(words) + "\n").encode()
            limits.BLOCK_MEMORY.check(len(line), "a line of the ciphertext")
            checksum = crc32(line, checksum)
            stream.write(line)
    return checksum


@contextmanager
def _decoded(stream: BinaryIO) -> Iterator[io.TextIOWrapper]:
    start = stream.tell()
    encoding = files.detect_encoding(stream.read(4096)) or "utf-8"
    stream.seek(start)
    text = io.TextIOWrapper(stream, encoding, errors="replace")
    try:
        yield text
    finally:
        if not stream.closed:
            text.detach()


def _lines(stream: BinaryIO) -> Iterator[tuple[int, str]]:
    longest = limits.BLOCK_MEMORY.value
    with _decoded(stream) as text:
        for number, line in enumerate(iter(lambda: text.readline(longest + 1), ""), 1):
            if len(line) > longest:
                limits.BLOCK_MEMORY.check(len(line), f"line {number} of the ciphertext")
            yield number, line.replace("−", "-").strip().strip("\ufeff\x1a")


def _words(line: str) -> list[str]:
    most = limits.BLOCK_SIZE.value
    words = line.partition("#")[0].split(None, most)
    if len(words) > most:
        limits.BLOCK_SIZE.check(len(words), "a line of the ciphertext so far")
    return words


def read_start(stream: BinaryIO) -> tuple[Header | None, Line | None]:
    """The header, if it is one of ours, and the first block. Other comments are passed over."""
    fields: dict[str, tuple[int, str]] = {}
    first = None
    for number, line in _lines(stream):
        if words := _words(line):
            first = (number, words)
            break
        comment = " ".join(line.lstrip("#").split()).lower()
        name, _, value = comment.partition("," if comment.startswith(_TITLE) else ":")
        if name.strip() in (_TITLE, *_FIELDS):
            fields.setdefault(name.strip(), (number, value.strip()))
    if _TITLE not in fields and not fields.keys() >= set(_FIELDS):
        return None, first
    return _header(fields), first


def _header(fields: dict[str, tuple[int, str]]) -> Header:
    if missing := [name for name in (_TITLE, *_FIELDS) if name not in fields]:
        raise altered(f"its header lacks the line `{missing[0]}`")
    number, version = fields[_TITLE]
    if version != f"version {VERSION}":
        raise InputError(f"this release reads only ciphertexts of version {VERSION}", number)
    values = []
    for name in _FIELDS[:3]:
        number, value = fields[name]
        try:
            values.append([parse_integer(v) for v in value.split(",", -(name == "sizes"))])
        except InputError as error:
            raise error.at(number) from None
    (scheme,), sizes, (length,) = values
    if not re.fullmatch("[0-9a-f]{8}", fields["crc32"][1]) or not 0 <= length < 2**64:
        raise altered("its header is malformed")
    return Header(stored_layout(scheme, sizes), length, int(fields["crc32"][1], 16))


def read_blocks(
    stream: BinaryIO, length: int, basis: Basis, checksums: list[int]
) -> Iterator[Blocks]:
    """Blocks of `length` entries. The checksum so far is kept as `checksums[0]`."""
    most = rows_per_chunk(length * basis.degree)
    rows: list[list[Number]] = []
    size, common, plain = 0, 1, True
    for number, line in _lines(stream):
        if not (words := _words(line)):
            continue
        canonical = " ".join(words)
        row = None if basis.names else _short_integers(canonical, words)
        if row is None:
            row, plain = parse_line((number, words), basis), False
            size += sum(map(_size, row))
            common = common_denominator([row], common)
        if len(words) != length:
            raise InputError(f"a block has {length} numbers, but this has {len(words)}", number)
        checksums[0] = crc32(f"{canonical}\n".encode(), checksums[0])
        rows.append(row)
        size += len(canonical) // 2
        if len(rows) == most or size > _CHUNK_BYTES or _size(common) > _DENOMINATOR_BYTES:
            yield _chunk(rows, plain)
            rows, size, common, plain = [], 0, 1, True
    if rows:
        yield _chunk(rows, plain)


def _short_integers(line: str, words: list[str]) -> list[Number] | None:
    """The quick way, for what `int` reads just as `parse_line` would."""
    if _WHOLE_NUMBERS.fullmatch(line) and max(map(len, words)) <= 600:
        with suppress(ValueError):
            return list(map(int, words))
    return None


def _size(number: Number) -> int:
    return (number.numerator.bit_length() + number.denominator.bit_length()) // 8


def _chunk(rows: list[list[Number]], plain: bool) -> Blocks:
    if plain:
        with suppress(OverflowError):
            return Blocks(Wide.of(np.array(rows, dtype=np.int64)))
    return Blocks.of(rows)


def parse_line(line: Line, basis: Basis) -> list[Number]:
    number, words = line
    row: list[Number] = []
    size, most = 0, limits.BLOCK_MEMORY.value
    for place, word in enumerate(words, 1):
        try:
            coordinates = basis.parse(word)
        except InputError as error:
            hint = "; separate numbers by spaces alone" if re.search("[,;]", word) else ""
            raise type(error)(f"entry {place}: {error.message}{hint}", number) from None
        row += coordinates
        # A short word such as 1e99999 can stand for a long number.
        size += sum(map(_size, coordinates))
        if size > most:
            limits.BLOCK_MEMORY.check(size, f"line {number} of the ciphertext so far")
    return row
