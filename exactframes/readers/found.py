"""What a reader hands back."""

from dataclasses import dataclass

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
