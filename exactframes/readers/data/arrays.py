"""NumPy arrays. One rounded float shows that all were computed, and so are binary fractions."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactframes import limits
from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.objects.floats import Float
from exactframes.language.tree import Expr
from exactframes.readers import grids, scalars
from exactframes.readers.entries import entry
from exactframes.readers.found import Found, failure, quoted
from exactframes.readers.symbols import Options, finish
from exactframes.readers.values import Reading


def _parts(value: Any) -> tuple[Any, ...]:
    return (value.real, value.imag) if isinstance(value, complex | np.complexfloating) else (value,)


def _number(value: Any, reading: Reading, binary: bool) -> Expr:
    if isinstance(value, str):
        return entry(value, reading)
    if isinstance(value, complex | np.complexfloating):
        return scalars.complex_number(*(_number(x, reading, binary) for x in _parts(value)))
    if isinstance(value, int | np.integer | np.bool_):
        return tree.number(int(value))
    if isinstance(value, Fraction):
        return tree.number(value)
    if not isinstance(value, float | np.floating):
        raise InputError(f"an object of type {type(value).__name__} is not a number")
    number = Float.of(value)
    if places := number.places:
        reading.note_decimals(places)
        if binary:
            reading.note("a floating-point entry is read as the exact binary fraction that it is")
    return tree.number(number.binary if binary else number.meant)


def _is_rounded(value: Any) -> bool:
    floats = (x for x in _parts(value) if isinstance(x, float | np.floating) and np.isfinite(x))
    return any(Float.of(x).is_rounded for x in floats)


def _distinct(array: NDArray[Any]) -> tuple[list[Any], grids.Index]:
    if array.dtype.kind == "O":
        places: dict[tuple[type, Any], int] = {}
        try:
            index = [places.setdefault((type(v), v), len(places)) for v in array.flat]
        except TypeError:
            raise InputError("the array holds objects that are not numbers") from None
        return [value for _, value in places], np.array(index, np.int32).reshape(array.shape)
    if array.dtype.kind in "iu" and int(array.max()) - (low := int(array.min())) < 100:
        offsets = (array - array.dtype.type(low)).astype(np.int8)
        return list(range(low, low + int(offsets.max()) + 1)), offsets
    # A band of rows at a time, so that the sorting stays in the cache and its memory is bounded.
    step = max(1, 2**16 // array.shape[1])
    bands = [np.s_[start : start + step] for start in range(0, len(array), step)]
    pieces, count = [], 0
    for band in bands:
        pieces.append(np.unique(array[band]))
        count += len(pieces[-1])
        if count > 2 * limits.DISTINCT_ENTRIES.value or band is bands[-1]:
            pieces = [np.unique(np.concatenate(pieces))]
            count = len(pieces[0])
            limits.DISTINCT_ENTRIES.check(count, "the matrix so far")
    result = np.empty(array.shape, dtype=np.int32)
    for band in bands:
        result[band] = np.minimum(np.searchsorted(pieces[0], array[band]), count - 1)
    return list(pieces[0]), result


def check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        raise InputError(f"a matrix has 2 dimensions, but this array has {len(shape)}")
    if min(shape) < 1:
        raise InputError("the matrix is empty")
    grids.check_order(*shape)


def read_array(array: NDArray[Any], options: Options, label: str | None, format: str) -> Found:
    if np.ma.is_masked(array):
        raise InputError("the array has masked entries")
    array = np.asarray(array)
    check_shape(array.shape)
    if array.dtype.kind not in "biufcOU":
        raise InputError(f"an array of {array.dtype} does not hold numbers")
    values, index = _distinct(array)
    reading, binary = Reading("table"), any(map(_is_rounded, values))
    grid = grids.from_cells(values, index, lambda value: _number(value, reading, binary))
    return finish(grid, reading, options, None, label, format)


def read_or_failure(
    load: Callable[[], NDArray[Any]], options: Options, name: str | None, format: str
) -> Found:
    """The array that `load` gives. A fault in one array leaves a file's others readable."""
    label = name and quoted(name)[1:-1]
    try:
        return read_array(load(), options, label, format)
    except InputError as error:
        return failure(error, None, label, format)
