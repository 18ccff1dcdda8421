"""The exceptions that exactframes raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class ExactFramesError(Exception):
    """Base of every deliberate error. The command line exits with `exit_status`."""

    exit_status = 1


class InputError(ExactFramesError, ValueError):
    """Bad input. `line` and `column` count from 1, where the place is known.

    A claim whose shapes do not fit has `repairs`, like those of a refuted result.
    """

    exit_status = 2
    repairs: tuple[Any, ...] = ()

    def __init__(self, message: str, line: int | None = None, column: int | None = None) -> None:
        super().__init__(message, line, column)
        self.message = message
        self.line = line
        self.column = column

    def __str__(self) -> str:
        if self.line is None:
            return self.message
        column = "" if self.column is None else f", column {self.column}"
        return f"line {self.line}{column}: {self.message}"

    def at(self, line: int | None, column: int | None = None) -> "InputError":
        """This error, placed, unless it has a place already."""
        return self if self.line is not None else type(self)(self.message, line, column)


class LimitError(InputError):
    """Input past one of the limits in `exactframes.limits`."""


class DecryptionError(ExactFramesError):
    """A ciphertext does not open: the key is wrong, or the file is cut or altered."""


class AttackError(ExactFramesError):
    """An attack did not reach a verified answer."""


@contextmanager
def refusing_depth() -> Iterator[None]:
    """Input that is nested past what Python's stack holds is bad input."""
    try:
        yield
    except RecursionError:
        raise LimitError("the input is nested too deeply") from None
