"""A design as text, in forms that the readers take back."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from exactframes.constructions.radon import Pattern
from exactframes.errors import InputError

# amsmath's matrix environments stop at this many columns.
_MOST_BMATRIX_COLUMNS = 10


def write_pattern(pattern: Pattern, names: Sequence[str], format: str) -> Iterator[str]:
    """The lines of a pattern over these variables. With no names, its entries are ±1."""
    if format == "signs":
        if names:
            raise InputError("signs cannot show variables; use --format latex, csv or sympy")
        letters = np.frombuffer(b"0+-", dtype=np.uint8)
        return (letters[row].tobytes().decode() for row in pattern)
    if format == "latex":
        return _latex(pattern, [re.sub(r"\d+", r"_{\g<0>}", name) for name in names])
    return _rows(pattern, names, ",") if format == "csv" else _sympy(pattern, names)


def _rows(pattern: Pattern, names: Sequence[str], between: str) -> Iterator[str]:
    names = names or ["1"]
    texts = np.array(["0", *names, *(f"-{name}" for name in reversed(names))], dtype=object)
    return (between.join(texts[row].tolist()) for row in pattern)


def _latex(pattern: Pattern, names: Sequence[str]) -> Iterator[str]:
    order = len(pattern)
    narrow = order <= _MOST_BMATRIX_COLUMNS
    yield r"\begin{bmatrix}" if narrow else rf"\left[\begin{{array}}{{{'r' * order}}}"
    for place, row in enumerate(_rows(pattern, names, " & "), 1):
        yield f"  {row}" + r" \\" * (place < order)
    yield r"\end{bmatrix}" if narrow else r"\end{array}\right]"


def _sympy(pattern: Pattern, names: Sequence[str]) -> Iterator[str]:
    if names:  # undeclared, E would be Euler's number
        yield f'{", ".join(names)} = symbols("{" ".join(names)}")'
    yield "Matrix(["
    yield from (f"    [{row}]," for row in _rows(pattern, names, ", "))
    yield "])"
