"""NumPy's and MATLAB's files. A header's claims are checked before memory is spent on them."""

import io
import math
import struct
import tokenize
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactframes import limits
from exactframes.errors import InputError
from exactframes.readers.data.arrays import check_shape, read_array
from exactframes.readers.found import Found, failure, quoted, without_vectors
from exactframes.readers.symbols import Options

# The data types of a MAT-file's elements, from "MAT-File Format", table 1-1.
_MATRIX, _COMPRESSED = 14, 15
_TEXT = 16
_STORED = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 12: "i8", 13: "u8"}
_STORED |= {7: "f4", 9: "f8"}

# The arrays in which SciPy and pydata's `sparse` store a sparse matrix.
_PLACES = ("indices", "indptr", "offsets", "row", "col", "coords")
_STORAGE = ("format", "shape", "data", *_PLACES, "_is_array", "fill_value", "compressed_axes")
_SPARSE_FORMATS = ("csr", "csc", "bsr", "coo", "dia")

SAVE_AS = "save the matrix as CSV, plain text, .npy or .mat"

Array = NDArray[Any]


def _array(
    data: bytes, check: Callable[[tuple[int, ...]], None] = lambda shape: None, kinds: str = "biufc"
) -> Array:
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
    check(shape)
    if min(shape, default=0) < 0 or math.prod(shape) >> 64:
        raise InputError("the header of this .npy file is damaged")
    if dtype.kind not in kinds:
        raise InputError(f"an array of {dtype} does not hold numbers")
    size, held = math.prod(shape) * dtype.itemsize, len(data) - stream.tell()
    if size != held:
        raise InputError(f"the header claims {size:,} bytes of entries, but there are {held:,}")
    try:
        array = np.frombuffer(data, dtype, offset=stream.tell())
        return array.reshape(tuple(map(int, shape)), order="F" if by_column else "C")
    except (ValueError, OverflowError):
        raise InputError("the header of this .npy file is damaged") from None


def _need(holds: Any, fault: str) -> None:
    if not holds:
        raise InputError(f"the sparse matrix is damaged: {fault}")


def _scattered(shape: tuple[int, ...], rows: Array, columns: Array, values: Array) -> Array:
    """The matrix with these entries. Those at one place are added, if that loses nothing."""
    _need(rows.shape == columns.shape == values.shape, "its arrays differ in length")
    for places, side in zip((rows, columns), shape, strict=True):
        _need(((places >= 0) & (places < side)).all(), "an entry lies outside it")
    flat = (rows * shape[1] + columns).ravel()
    values = values.ravel()
    dense = np.zeros(shape, values.dtype.newbyteorder("="))
    with np.errstate(all="ignore"):
        np.add.at(dense.reshape(-1), flat, values)
    filled = np.zeros(dense.size, dtype=bool)
    filled[flat] = True
    if dense.dtype.kind == "b" or np.count_nonzero(filled) == len(flat):
        return dense
    _, group, counts = np.unique(flat, return_inverse=True, return_counts=True)
    shared = (counts[group] > 1) & np.isfinite(dense.flat[flat])
    for part in (np.real, np.imag)[: 1 + (dense.dtype.kind == "c")]:
        sums: dict[int, int | Fraction] = {}
        for place, value in zip(flat[shared].tolist(), part(values[shared]).tolist(), strict=True):
            sums[place] = sums.get(place, 0) + _exact(value)
        for place, total in sums.items():
            if total != _exact(part(dense.flat[place]).item()):
                row, column = divmod(place, shape[1])
                raise InputError(
                    f"row {row + 1}, column {column + 1} is stored in parts whose sum does not fit "
                    f"{dense.dtype} exactly; call sum_duplicates() before saving"
                )
    return dense


def _exact(value: Any) -> int | Fraction:
    top, bottom = value.as_integer_ratio()
    return int(top) if bottom == 1 else Fraction(top, bottom)


def _sparse_format(content: bytes | None) -> str | None:
    try:
        name = _array(content or b"", kinds="SU").astype("U").item()
    except ValueError:  # an InputError too: then it is some other array called `format`
        return None
    return name if name in _SPARSE_FORMATS else None


def _is_sparse(parts: dict[str, bytes]) -> bool:
    placed = any(name in parts for name in _PLACES)
    described = "shape" in parts or "format" in parts
    return bool(_sparse_format(parts.get("format"))) or (placed and described and "data" in parts)


def _sparse(parts: dict[str, bytes]) -> Array:
    """The matrix that `scipy.sparse.save_npz` stored in these arrays."""

    def part(name: str, dimensions: int = 1) -> Array:
        _need(name in parts, f"it lacks the array `{name}`")
        array = _array(parts[name])
        _need(array.ndim == dimensions, f"`{name}` has {array.ndim} dimensions")
        if name == "data":
            return array
        _need(array.dtype.kind in "iu", f"`{name}` does not hold integers")
        _need(int(array.max(initial=0)) < 2**62, f"a number in `{name}` is too large")
        return array.astype(np.int64)

    format = _sparse_format(parts.get("format"))
    if format is None or "fill_value" in parts:
        raise InputError(
            "these arrays store a sparse matrix in a way that is not read; "
            "save it with scipy.sparse.save_npz, or as a dense array"
        )
    shape = tuple(part("shape").tolist())
    check_shape(shape)
    data = part("data", {"dia": 2, "bsr": 3}.get(format, 1))
    limits.FILE_SIZE.check(8 * data.size, "the places of the stored entries")
    if format == "coo":
        places = part("coords", 2) if "coords" in parts else (part("row"), part("col"))
        _need(len(places) == 2, "an entry needs two coordinates")
        return _scattered(shape, places[0], places[1], data)
    if format == "dia":
        offsets, data = part("offsets"), data[:, : shape[1]]
        _need(len(offsets) == len(data), "its arrays differ in length")
        # data[k, j] is in column j of diagonal k. What falls outside the matrix is padding.
        columns = np.arange(data.shape[1])
        inside = (columns >= offsets[:, None]) & (columns < offsets[:, None] + shape[0])
        diagonals, columns = np.nonzero(inside)
        return _scattered(shape, columns - offsets[diagonals], columns, data[inside])
    if format == "csc":
        return _from_rows(shape, part("indptr"), part("indices"), data[:, None, None], True)
    blocks = data if format == "bsr" else data[:, None, None]
    return _from_rows(shape, part("indptr"), part("indices"), blocks, False)


def _from_rows(
    shape: tuple[int, ...], starts: Array, indices: Array, blocks: Array, turned: bool
) -> Array:
    """Blocks `starts[r]` to `starts[r + 1]` make up row r of blocks, or column r if `turned`."""
    (major, minor), (_, height, width) = shape[::-1] if turned else shape, blocks.shape
    _need(height and width and not (major % height or minor % width), "its blocks do not tile it")
    _need(len(indices) == len(blocks), "its arrays differ in length")
    _need(
        len(starts) == major // height + 1
        and starts[0] == 0
        and (starts[:-1] <= starts[1:]).all()
        and starts[-1] <= len(blocks),
        "`indptr` does not fit its entries",
    )
    indices, blocks = indices[: starts[-1]], blocks[: starts[-1]]
    _need(((indices >= 0) & (indices < minor)).all(), "an entry lies outside it")
    tops = np.repeat(np.arange(0, major, height), np.diff(starts))
    rows, columns = np.broadcast_arrays(
        tops[:, None, None] + np.arange(height)[:, None],
        width * indices[:, None, None] + np.arange(width),
    )
    if turned:
        rows, columns = columns, rows
    return _scattered(shape, rows, columns, blocks)


def _stored(members: dict[str, bytes]) -> Iterator[tuple[str | None, Callable[[], Array]]]:
    """An archive's arrays by name. Those that store a sparse matrix give that matrix alone."""
    storage = set()
    ends = ((name, end) for name in members for end in ("data", "format") if name.endswith(end))
    for prefix in dict.fromkeys(name.removesuffix(end) for name, end in ends):
        parts = {name: members[prefix + name] for name in _STORAGE if prefix + name in members}
        if _is_sparse(parts):
            storage |= {prefix + name for name in parts}
            yield prefix.rstrip("_./") or None, partial(_sparse, parts)
    for name, content in members.items():
        if name not in storage:
            yield name, partial(_array, content, check_shape)


def read_npy(data: bytes, options: Options) -> list[Found]:
    if not data.startswith(b"PK"):
        return [read_array(_array(data, check_shape), options, None, "npy")]
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [item for item in archive.infolist() if item.filename.endswith(".npy")]
            limits.FILE_SIZE.check(sum(item.file_size for item in members), "the unpacked file")
            if any(item.compress_type > zipfile.ZIP_DEFLATED for item in members):
                raise InputError("the archive is packed in a way that NumPy does not write")
            held = {
                item.filename.removesuffix(".npy"): archive.open(item).read(item.file_size)
                for item in members
            }
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, EOFError, OverflowError):
        raise InputError(f"the archive or workbook is damaged; {SAVE_AS}") from None
    if not held:
        raise InputError(f"this is a workbook, a document or an archive; {SAVE_AS}")
    results = []
    for name, load in _stored(held):
        label = name and quoted(name)[1:-1]
        try:
            results.append(read_array(load(), options, label, "npy"))
        except InputError as error:
            results.append(failure(error, None, label, "npy"))
    flat = [
        found
        for found in results
        if found.error and "a matrix has 2 dimensions" in found.error.message
    ]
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
                not set(kinds) <= _STORED.keys()
                or len(kinds) != wanted
                or content[:8] != struct.pack(f"{order}II", 6, 8)
            ):
                raise InputError("this .mat file is damaged")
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
    try:
        from scipy import io as matlab
    except ImportError:
        raise InputError("reading a .mat file needs SciPy: install exactframes[mat]") from None
    results = []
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
                    value = _scattered(shape, rows, columns, entries.data)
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
