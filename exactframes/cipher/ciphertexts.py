"""Reading a ciphertext in either format, a few blocks at a time."""

import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from exactframes import files
from exactframes.arguments import refusal
from exactframes.cipher import binary, text
from exactframes.cipher.bases import RATIONAL, Basis
from exactframes.cipher.blocks import Blocks
from exactframes.cipher.cosines import cosine_field
from exactframes.cipher.layouts import FRAMES, Layout
from exactframes.errors import InputError

Source = bytes | bytearray | memoryview | files.PathLike
Progress = Callable[[int], None]


class Ciphertext:
    """An open ciphertext. Iterating over it gives each block as a tuple of exact numbers.

    `scheme`, `sizes` and `length` (the plaintext's, in bytes) are None if it has no header. A cut
    or a change raises DecryptionError, at the latest when the iteration ends.
    """

    def __init__(self, stream: BinaryIO) -> None:
        if isinstance(stream, io.TextIOBase | type) or not hasattr(stream, "seek"):
            raise refusal(stream, "the stream", "a binary file")
        self._stream = stream
        self._start = stream.tell()
        head = stream.read(len(binary.MAGIC))
        if not head:
            raise InputError("the ciphertext is empty")
        stream.seek(self._start)
        self._binary = binary.is_binary(head)
        self._first: text.Line | None = None
        self._header: binary.Header | None
        if self._binary:
            self._header = binary.read_header(stream)
        else:
            self._header, self._first = text.read_start(stream)
        self._body = stream.tell() if self._binary else self._start
        self._layout: Layout | None = self._header.layout if self._header else None
        if self._layout is not None:
            self.block_length = self._layout.block_length
        elif self._first is not None:
            self.block_length = len(self._first[1])
        else:
            raise InputError("the ciphertext holds no blocks")

    @property
    def scheme(self) -> int | None:
        return self._layout.scheme if self._layout else None

    @property
    def sizes(self) -> tuple[int, ...] | None:
        return self._layout.sizes if self._layout else None

    @property
    def length(self) -> int | None:
        return self._header.length if self._header else None

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        basis = self._basis()
        for chunk in self._chunks(basis):
            yield from map(basis.entries, chunk.rows())

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy holds the bytes themselves, and so outlives the file."""
        self._seek(self._start)
        return Ciphertext, (io.BytesIO(self._stream.read()),)

    def _seek(self, place: int) -> None:
        if self._stream.closed:
            raise InputError("the ciphertext is closed: use it inside its `with` statement")
        self._stream.seek(place)

    def _basis(self) -> Basis:
        """The one that the header names, or else that the first block shows."""
        if self.scheme == FRAMES:
            raise InputError("this ciphertext is of a pair of frames: only their key can read it")
        line = " ".join(self._first[1]) if self._first and self._header is None else ""
        has_cosines = re.search(r"(cos|sin|sqrt)\(", line) and self.block_length % 2 == 0
        if self.scheme == 1 or has_cosines:
            return cosine_field(self.block_length).basis
        return RATIONAL

    def _check_first_block(self, basis: Basis) -> None:
        """Raises InputError if the file is no ciphertext at all."""
        if self._first is not None:
            text.parse_line(self._first, basis)

    def _chunks(self, basis: Basis, progress: Progress | None = None) -> Iterator[Blocks]:
        """All the blocks, from the first. `progress` gets the number of bytes read for each."""
        stream, header, checksums = self._stream, self._header, [0]
        self._seek(self._body)
        if self._binary:
            chunks = binary.read_blocks(stream, self.block_length * basis.degree, checksums)
        else:
            chunks = text.read_blocks(stream, self.block_length, basis, checksums)
        wanted = -(-header.length // header.layout.message_length) if header else None
        count, place = 0, self._start
        for chunk in chunks:
            count += len(chunk)
            if wanted is not None and count > wanted:
                raise binary.altered("it has more blocks than its header says")
            reached = stream.tell()
            yield chunk
            self._seek(reached)  # a copy, or another iteration, may have moved the stream
            if progress:
                progress(reached - place)
                place = reached
        if header is None or wanted is None:
            return
        if count < wanted:
            raise binary.cut_short()
        (checksum,) = checksums
        if not (header.checksum == checksum if self._binary else text.matches(header, checksum)):
            raise binary.altered()


@contextmanager
def open_ciphertext(source: Source) -> Iterator[Ciphertext]:
    """Open a ciphertext, given as bytes or by its path, in a `with` statement."""
    if isinstance(source, bytes | bytearray | memoryview):
        yield Ciphertext(io.BytesIO(bytes(source)))
    elif isinstance(source, str | os.PathLike):
        with files.open_seekable(files.path_name(source, "the ciphertext's source")) as stream:
            yield Ciphertext(stream)
    else:
        raise refusal(source, "the ciphertext's source", "bytes or a file's path")
