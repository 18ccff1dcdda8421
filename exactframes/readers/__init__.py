"""Matrices as their authors wrote them, read exactly."""

import os
from collections.abc import Mapping
from typing import Any

from numpy.typing import NDArray

from exactframes import limits
from exactframes.errors import InputError
from exactframes.files import PathLike, read_bytes
from exactframes.readers import dispatch
from exactframes.readers.data.arrays import read_or_failure
from exactframes.readers.detection import LANGUAGES
from exactframes.readers.entries import parse_options
from exactframes.readers.found import Found, quoted
from exactframes.readers.symbols import Options

__all__ = ["FORMATS", "Found", "from_array", "read_file", "read_string"]

FORMATS = (
    "latex", "markdown", *LANGUAGES, "signs", "csv", "tsv", "table", "json", "npy", "mat", "mtx",
)  # fmt: skip


def _check_format(format: str | None) -> None:
    if format is not None and not (isinstance(format, str) and format in FORMATS):
        raise InputError(f"{quoted(str(format))} is not a format; there are {', '.join(FORMATS)}")


def _some(results: list[Found], format: str | None) -> list[Found]:
    if not results:
        raise InputError("no matrix was found" + (f" in the format {format}" if format else ""))
    return results


def read_file(
    path: PathLike,
    *,
    format: str | None = None,
    lets: Mapping[str, str] | None = None,
    symbols: str | None = None,
    encoding: str | None = None,
) -> list[Found]:
    """Every matrix of a file, in order. A fault in one matrix is that one's `error`.

    `format` is one of FORMATS, `lets` gives symbols their values, and `symbols` is `real` or
    `complex`. Raises InputError if the file cannot be read or has no matrix.
    """
    _check_format(format)
    options = parse_options(lets, symbols)
    suffix = os.path.splitext(path)[1][1:].lower()
    return _some(dispatch.read_data(read_bytes(path), format, suffix, encoding, options), format)


def read_string(
    text: str,
    *,
    format: str | None = None,
    lets: Mapping[str, str] | None = None,
    symbols: str | None = None,
) -> list[Found]:
    """As `read_file`, for a text."""
    _check_format(format)
    if format in ("npy", "mat"):
        raise InputError(f"{format} is a binary format; give a file")
    limits.FILE_SIZE.check(len(text), "the text")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return _some(dispatch.read_text(text, format, None, parse_options(lets, symbols)), format)


def from_array(array: NDArray[Any]) -> Found:
    """A NumPy array's entries, exactly."""
    return read_or_failure(lambda: array, Options(), None, "npy")
