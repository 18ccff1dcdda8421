"""NumPy's and MATLAB's files. A header's claims are checked before memory is spent on them."""

import io
import math
import struct
import tokenize
import warnings
import zipfile
import zlib
from collections.abc import Iterator

import numpy as np

from exactframes import limits
from exactframes.errors import InputError
from exactframes.readers.arrays import check_shape, read_array
from exactframes.readers.found import Found, failure, quoted, without_vectors
from exactframes.readers.symbols import Options

# The data types of a MAT-file's elements, from "MAT-File Format", table 1-1.
_MATRIX, _COMPRESSED = 14, 15
_PLAIN = frozenset((1, 2, 3, 4, 5, 6, 7, 9, 12, 13))
_TEXT = 16

SAVE_AS = "save the matrix as CSV, plain text, .npy or .mat"


def _npy(data: bytes, options: Options, label: str | None) -> Found:
    stream = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            first = np.lib.format.read_magic(stream) == (1, 0)
            read = (
                np.lib.format.read_array_header_1_0
                if first
                else np.lib.format.read_array_header_2_0
            )
            shape, by_column, dtype = read(stream)
    except (ValueError, TypeError, SyntaxError, LookupError, MemoryError, tokenize.TokenError):
        raise InputError("the header of this .npy file is damaged") from None
    if dtype.hasobject:
        raise InputError("the array holds pickled objects, which are never loaded")
    check_shape(shape)
    if dtype.kind not in "biufc":
        raise InputError(f"an array of {dtype} does not hold numbers")
    size, held = math.prod(shape) * dtype.itemsize, len(data) - stream.tell()
    if size != held:
        raise InputError(f"the header claims {size:,} bytes of entries, but there are {held:,}")
    array = np.frombuffer(data, dtype, offset=stream.tell())
    array = array.reshape(tuple(map(int, shape)), order="F" if by_column else "C")
    return read_array(array, options, label, "npy")


def read_npy(data: bytes, options: Options) -> list[Found]:
    if not data.startswith(b"PK"):
        return [_npy(data, options, None)]
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [item for item in archive.infolist() if item.filename.endswith(".npy")]
            limits.FILE_SIZE.check(sum(item.file_size for item in members), "the unpacked file")
            if any(item.compress_type > zipfile.ZIP_DEFLATED for item in members):
                raise InputError("the archive is packed in a way that NumPy does not write")
            held = [(item, archive.open(item).read(item.file_size)) for item in members]
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, EOFError, OverflowError):
        raise InputError(f"the archive or workbook is damaged; {SAVE_AS}") from None
    if not held:
        raise InputError(f"this is a workbook, a document or an archive; {SAVE_AS}")
    results = []
    for item, content in held:
        label = quoted(item.filename.removesuffix(".npy"))[1:-1]
        try:
            results.append(_npy(content, options, label))
        except InputError as error:
            results.append(failure(error, None, label, "npy"))
    flat = [found for found in results if found.error and "2 dimensions" in found.error.message]
    return without_vectors([found for found in results if found not in flat] or results)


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
            raise InputError("this .mat file is damaged")
        flags = struct.unpack_from(f"{order}I", content, 8)[0]
        if 5 <= flags & 0xFF <= 15:
            kinds = [kind for kind, _ in _elements(content, order)]
            kinds[2:3] = [1] if kinds[2:3] == [_TEXT] else kinds[2:3]  # the name
            wanted = 4 + 2 * (flags & 0xFF == 5) + bool(flags & 0x800)
            if (
                not set(kinds) <= _PLAIN
                or len(kinds) != wanted
                or content[:8] != struct.pack(f"{order}II", 6, 8)
            ):
                raise InputError("this .mat file is damaged")
            kept += [struct.pack(f"{order}II", kind, len(content)), content]
    return b"".join(kept)


def is_mat(data: bytes) -> bool:
    return data[124:128] in (b"\0\1IM", b"\1\0MI")


def read_mat(data: bytes, options: Options) -> list[Found]:
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError("this is an HDF5 file; in MATLAB, save the matrix with the option -v7")
    if not is_mat(data):
        raise InputError("this is not a .mat file of version 5 to 7")
    try:
        from scipy import io as matlab
    except ImportError:
        raise InputError("reading a .mat file needs SciPy: install exactframes[mat]") from None
    results = []
    try:
        with warnings.catch_warnings(action="ignore"):
            data = _numeric_variables(data)
            for name, shape, _ in matlab.whosmat(io.BytesIO(data)):
                if len(shape) != 2 or min(shape) < 1:
                    continue
                check_shape(shape)
                value = matlab.loadmat(io.BytesIO(data), variable_names=[name])[name]
                if not isinstance(value, np.ndarray):
                    value = value.tocsc()
                    value.check_format(full_check=True)
                    value = value.toarray()
                results.append((quoted(name)[1:-1], value))
    except InputError:
        raise
    except Exception:  # SciPy does not say what it may raise
        raise InputError("this .mat file is damaged") from None
    if not results:
        raise InputError(
            "no variable of this file is a numeric matrix; structs and cells are not read"
        )
    listed = []
    for label, array in results:
        try:
            listed.append(read_array(array, options, label, "mat"))
        except InputError as error:
            listed.append(failure(error, None, label, "mat"))
    return without_vectors(listed)
