"""NumPy's files. A header's claims are checked before memory is spent on them."""

import io
import math
import tokenize
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.lib import format as npy

from exactframes import limits
from exactframes.errors import InputError
from exactframes.readers.data.arrays import check_shape, read_array, read_or_failure
from exactframes.readers.data.sparse import Array, from_compressed, from_coordinates, require
from exactframes.readers.found import Found, without_vectors
from exactframes.readers.symbols import Options

# The arrays in which SciPy and pydata's `sparse` store a sparse matrix.
_PLACES = ("indices", "indptr", "offsets", "row", "col", "coords")
_STORAGE = ("format", "shape", "data", *_PLACES, "_is_array", "fill_value", "compressed_axes")
_SPARSE_FORMATS = ("csr", "csc", "bsr", "coo", "dia")

SAVE_AS = "save the matrix as CSV, plain text, .npy or .mat"

_DAMAGED = "the header of this .npy file is damaged"


def _array(
    data: bytes, check: Callable[[tuple[int, ...]], None] = lambda shape: None, kinds: str = "biufc"
) -> Array:
    stream = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            first = npy.read_magic(stream) == (1, 0)
            read = npy.read_array_header_1_0 if first else npy.read_array_header_2_0
            shape, by_column, dtype = read(stream)
    except (ValueError, TypeError, SyntaxError, LookupError, MemoryError, tokenize.TokenError):
        raise InputError(_DAMAGED) from None
    if dtype.hasobject:
        raise InputError("the array holds pickled objects, which are never loaded")
    check(shape)
    if min(shape, default=0) < 0 or math.prod(shape) >> 64:
        raise InputError(_DAMAGED)
    if dtype.kind not in kinds:
        raise InputError(f"an array of {dtype} does not hold numbers")
    size, held = math.prod(shape) * dtype.itemsize, len(data) - stream.tell()
    if size != held:
        raise InputError(f"the header claims {size:,} bytes of entries, but there are {held:,}")
    try:
        array = np.frombuffer(data, dtype, offset=stream.tell())
        return array.reshape(tuple(map(int, shape)), order="F" if by_column else "C")
    except (ValueError, OverflowError):
        raise InputError(_DAMAGED) from None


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
        require(name in parts, f"it lacks the array `{name}`")
        array = _array(parts[name])
        require(array.ndim == dimensions, f"`{name}` has {array.ndim} dimensions")
        if name == "data":
            return array
        require(array.dtype.kind in "iu", f"`{name}` does not hold integers")
        require(int(array.max(initial=0)) < 2**62, f"a number in `{name}` is too large")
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
        require(len(places) == 2, "an entry needs two coordinates")
        return from_coordinates(shape, places[0], places[1], data)
    if format == "dia":
        offsets, data = part("offsets"), data[:, : shape[1]]
        require(len(offsets) == len(data), "its arrays differ in length")
        # data[k, j] is in column j of diagonal k. What falls outside the matrix is padding.
        columns = np.arange(data.shape[1])
        inside = (columns >= offsets[:, None]) & (columns < offsets[:, None] + shape[0])
        diagonals, columns = np.nonzero(inside)
        return from_coordinates(shape, columns - offsets[diagonals], columns, data[inside])
    blocks = data if format == "bsr" else data[:, None, None]
    return from_compressed(shape, part("indptr"), part("indices"), blocks, format == "csc")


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
    results = [read_or_failure(load, options, name, "npy") for name, load in _stored(held)]
    matrices = [found for found in results if "a matrix has 2 dimensions" not in str(found.error)]
    return without_vectors(matrices or results)
