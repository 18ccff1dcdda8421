"""Matrices as their authors wrote them, read exactly."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import NDArray

from exactframes.files import PathLike
from exactframes.readers.found import Found

__all__ = ["FORMATS", "Found", "from_array", "read_file", "read_string"]

FORMATS = (
    "latex", "markdown", "matlab", "mathematica", "python", "sympy", "gap", "sage", "maple", "julia",
    "r", "signs", "csv", "tsv", "table", "json", "npy", "mat", "mtx",
)  # fmt: skip


def read_file(
    path: PathLike,
    *,
    format: str | None = None,
    lets: Mapping[str, str] | None = None,
    symbols: str | None = None,
    encoding: str | None = None,
) -> list[Found]:
    raise NotImplementedError


def read_string(
    text: str,
    *,
    format: str | None = None,
    lets: Mapping[str, str] | None = None,
    symbols: str | None = None,
) -> list[Found]:
    raise NotImplementedError


def from_array(array: NDArray[Any]) -> Found:
    raise NotImplementedError
