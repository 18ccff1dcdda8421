"""MATLAB's files. An element's claims are checked before memory is spent on them."""

import io
import struct
import warnings
import zlib
from collections.abc import Iterator
from functools import partial

import numpy as np

from exactframes import limits
from exactframes.errors import InputError
from exactframes.readers.data.arrays import check_shape, read_or_failure
from exactframes.readers.data.sparse import from_coordinates
from exactframes.readers.found import Found, without_vectors
from exactframes.readers.symbols import Options

# The data types of a MAT-file's elements, from "MAT-File Format", table 1-1.
_MATRIX, _COMPRESSED = 14, 15
_TEXT = 16
_STORED = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 12: "i8", 13: "u8"}
_STORED |= {7: "f4", 9: "f8"}
_DAMAGED = "this .mat file is damaged"


def _elements(data: bytes, order: str) -> Iterator[tuple[int, bytes]]:
    place = 0
    while place + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, place)
        if kind >> 16:  # a small element keeps its size and data in its tag
            yield kind & 0xFFFF, data[place + 4 : place + 4 + min(kind >> 16, 4)]
            place += 8
            continue
        if place + 8 + size > len(data):
            raise InputError(f"an element claims {size:,} bytes, more than the file holds")
        yield kind, data[place + 8 : place + 8 + size]
        place += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _numeric_variables(data: bytes) -> bytes:
    """The file with only its numeric arrays, unpacked.

    SciPy's compiled reader trusts each element's size and type; a false one can end the process.
    """
    order = "<" if data[126:128] == b"IM" else ">"
    kept, total = [data[:128]], 0
    for kind, content in _elements(data[128:], order):
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(content, limits.FILE_SIZE.value - total + 1)
            total += len(unpacked)
            limits.FILE_SIZE.check(total, "the unpacked file")
            kind, content = next(_elements(unpacked, order), (0, b""))
        if kind != _MATRIX:
            raise InputError(_DAMAGED)
        flags = struct.unpack_from(f"{order}I", content, 8)[0]
        if 5 <= flags & 0xFF <= 15:
            kinds = [kind for kind, _ in _elements(content, order)]
            kinds[2:3] = [1] if kinds[2:3] == [_TEXT] else kinds[2:3]  # the name
            wanted = 4 + 2 * (flags & 0xFF == 5) + bool(flags & 0x800)
            if (
                not set(kinds) <= _STORED.keys()
                or len(kinds) != wanted
                or content[:8] != struct.pack(f"{order}II", 6, 8)
            ):
                raise InputError(_DAMAGED)
            if flags & 0x800 and flags & 0xFF != 5:
                content = _in_doubles(content, order)
            kept.append(_element(kind, content, order))
    return b"".join(kept)


def _element(kind: int, content: bytes, order: str) -> bytes:
    return struct.pack(f"{order}II", kind, len(content)) + content + bytes(-len(content) % 8)


def _in_doubles(content: bytes, order: str) -> bytes:
    """A complex array whose parts SciPy will not round: it reads any of four bytes as singles."""
    *head, real, imaginary = _elements(content, order)
    if real[0] == imaginary[0] == 7:
        return content
    for kind, part in (real, imaginary):
        stored = np.frombuffer(part, order + _STORED[kind])
        doubles = stored.astype(f"{order}f8")
        if kind in (12, 13) and stored.tolist() != doubles.tolist():
            raise InputError("a complex array holds 64-bit integers that cannot be read exactly")
        head.append((9, doubles.tobytes()))
    return b"".join(_element(kind, part, order) for kind, part in head)


def is_mat(data: bytes) -> bool:
    return data[124:128] in (b"\0\1IM", b"\1\0MI")


def read_mat(data: bytes, options: Options) -> list[Found]:
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError("this is an HDF5 file; in MATLAB, save the matrix with the option -v7")
    if not is_mat(data):
        raise InputError("this is not a .mat file of version 5 to 7")
    from scipy import io as matlab

    arrays = []
    try:
        with warnings.catch_warnings(action="ignore"):
            data = _numeric_variables(data)
            for name, shape, _ in matlab.whosmat(io.BytesIO(data)):
                # The workspace is the bytes in which MATLAB stores objects, such as tables.
                if len(shape) != 2 or min(shape) < 1 or name == "__function_workspace__":
                    continue
                check_shape(shape)
                value = matlab.loadmat(io.BytesIO(data), variable_names=[name])[name]
                if not isinstance(value, np.ndarray):
                    value = value.tocsc()
                    value.check_format(full_check=True)
                    entries = value.tocoo()
                    rows, columns = entries.row.astype(np.int64), entries.col.astype(np.int64)
                    value = from_coordinates(shape, rows, columns, entries.data)
                arrays.append((name, partial(np.asarray, value)))
    except InputError:
        raise
    except Exception:  # SciPy does not say what it may raise
        raise InputError(_DAMAGED) from None
    if not arrays:
        raise InputError(
            "no variable of this file is a numeric matrix; structs and cells are not read"
        )
    return without_vectors([read_or_failure(load, options, name, "mat") for name, load in arrays])
