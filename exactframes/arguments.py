"""Checks on the arguments of the public functions. `what` names the argument in the message."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from contextlib import contextmanager, suppress
from numbers import Integral
from typing import Any

import numpy as np

from exactframes.errors import InputError


def refusal(value: Any, what: str, expected: str) -> InputError:
    return InputError(f"{what} must be {expected}, not {type(value).__name__}")


def whole(value: Any, what: str) -> int:
    if not isinstance(value, bool | np.bool_):
        with suppress(TypeError):
            return int(operator.index(value))
    raise refusal(value, what, "an integer")


def flag(value: Any, what: str) -> bool:
    """Text is refused, since "no" would count as true."""
    if value is None or (isinstance(value, Integral | np.bool_) and value in (0, 1)):
        return bool(value)
    raise refusal(value, what, "True or False")


def callback(value: Any, what: str) -> Callable[[int], None] | None:
    if value is None or value is False:
        return None
    if not callable(value):
        raise refusal(value, what, "a function or None")
    function: Callable[[int], None] = value
    return function


def items(value: Any, what: str, expected: str) -> Iterator[Any]:
    """An iterator, so that what a caller's generator raises stays its own."""
    # What can only be indexed, such as SymPy's IndexedBase, may have no end.
    ends = isinstance(value, Iterable | Sized) or _has_sides(value)
    if ends and not isinstance(value, str | Mapping):
        with suppress(TypeError):
            source: Iterable[Any] = value.toarray() if hasattr(value, "toarray") else value
            return iter(source)
    raise refusal(value, what, expected)


def _has_sides(value: Any) -> bool:
    shape = getattr(value, "shape", None)
    return isinstance(shape, tuple) and all(isinstance(side, Integral) for side in shape)


def explicit_rows(value: Any, what: str) -> list[Any] | tuple[Any, ...]:
    """The rows of a SymPy matrix, a NumPy array or a list."""
    value = value.toarray() if hasattr(type(value), "toarray") else value
    listable = hasattr(type(value), "tolist") and getattr(value, "shape", None) != ()
    rows = value.tolist() if listable else value
    if not isinstance(rows, list | tuple):
        raise refusal(value, what, "a matrix with explicit entries, or a list of rows")
    return rows


@contextmanager
def about(what: str) -> Iterator[None]:
    """Name the argument in the errors of the code that reads it."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{what}: {error.message}", error.line, error.column) from None
