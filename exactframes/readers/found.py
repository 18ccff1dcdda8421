"""What a reader hands back."""

from dataclasses import dataclass, replace

from exactframes.errors import InputError
from exactframes.language.grid import Grid


@dataclass(frozen=True)
class Found:
    """One matrix of a file. Exactly one of `grid`, `skipped` and `error` is set.

    `label` is the variable it was assigned to, `skipped` says why it is only a sketch of a matrix,
    and `notes` say how anything doubtful was read. `decimals` is the most decimal places in any
    entry, or None if no entry was written as a decimal fraction or stored as a binary one.
    """

    line: int | None = None
    label: str | None = None
    format: str = ""
    grid: Grid | None = None
    skipped: str | None = None
    error: InputError | None = None
    notes: tuple[str, ...] = ()
    complex_symbols: bool = False
    decimals: int | None = None


class Skipped(InputError):
    """What was read only sketches a matrix, or needs a computation that is not done here."""


def unevaluated_use(text: str) -> Skipped:
    return Skipped(f"it uses {quoted(text)}, which is not evaluated")


def failure(error: InputError, line: int | None, label: str | None, format: str) -> Found:
    if isinstance(error, Skipped):
        return Found(line, label, format, skipped=error.message)
    return Found(line, label, format, error=error.at(line))


def is_vector(found: Found) -> bool:
    return found.grid is not None and 1 in found.grid.shape


def without_vectors(results: list[Found]) -> list[Found]:
    """Lists of numbers beside a matrix are its sizes, labels or data, not further matrices."""
    return [found for found in results if not is_vector(found)] or results


def shifted(found: Found, lines: int) -> Found:
    """A matrix read from an excerpt, placed in the file that has `lines` lines before it."""
    error = found.error
    if error is not None and error.line is not None:
        error = type(error)(error.message, error.line + lines, error.column)
    return replace(found, line=(found.line or 1) + lines, error=error)


def quoted(text: str) -> str:
    """Source text, short and printable, for a message."""
    text = " ".join(text[:200].split())
    text = "".join(char if char.isprintable() else "?" for char in text)
    return f"`{text}`" if len(text) <= 40 else f"`{text[:37]}...`"
