"""The rows of whatever holds a matrix: SymPy's, NumPy's or SciPy's classes, or lists."""

from typing import Any

import numpy as np
import sympy
from sympy.polys.matrices import DomainMatrix

from exactframes import limits
from exactframes.errors import InputError

_LISTS = (list, tuple)


def is_container(value: Any) -> bool:
    if isinstance(value, (*_LISTS, sympy.MatrixBase, sympy.NDimArray, DomainMatrix)):
        return True
    is_array = any(hasattr(type(value), name) for name in ("toarray", "tolist", "__array__"))
    return is_array and not isinstance(value, sympy.Basic) and getattr(value, "shape", 0) != ()


def rows_of(value: Any) -> list[Any]:
    """A flat list, or an array of one dimension, is a column. A cell may be a block."""
    rows = [_row(row, place) for place, row in enumerate(_listed(value), 1)]
    if not rows or not rows[0]:
        raise InputError("the matrix is empty")
    for place, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            noun = "entry" if len(row) == 1 else "entries"
            raise InputError(f"row {place} has {len(row)} {noun}, but row 1 has {len(rows[0])}")
    return rows


def _row(row: Any, place: int) -> Any:
    if is_container(row) and len(getattr(row, "shape", (0,))) == 1:
        cells = _listed(row)
        if not set(map(type, cells)).isdisjoint(_LISTS):
            column = next(k for k, cell in enumerate(cells, 1) if type(cell) in _LISTS)
            raise InputError(f"row {place}, column {column}: an entry cannot be a list")
        return cells
    return [row]


def _listed(value: Any) -> Any:
    if isinstance(value, _LISTS):
        return value
    if not is_container(value):
        raise InputError(f"expected a matrix or a list of rows, not {type(value).__name__}")
    shape = tuple(getattr(value, "shape", (0,)))
    if len(shape) > 2:
        raise InputError(f"a matrix has 2 dimensions, but this array has {len(shape)}")
    limits.MATRIX_ORDER.check(int(max(shape, default=0)), "the matrix")
    if isinstance(value, DomainMatrix):
        if value.domain.characteristic():
            raise InputError(f"the entries are in {value.domain}, and so are no complex numbers")
        return value.to_Matrix().tolist()
    if hasattr(value, "toarray"):
        value = value.toarray()
    elif not hasattr(value, "tolist"):
        value = np.asarray(value)
    if isinstance(value, np.ndarray):
        if np.ma.is_masked(value):
            raise InputError("the array has masked entries")
        if value.dtype.kind not in "biufcO":
            raise InputError(f"an array of {value.dtype} does not hold numbers")
    rows = value.tolist()
    if not isinstance(rows, list):
        raise InputError(f"expected a matrix or a list of rows, not {type(value).__name__}")
    return rows
