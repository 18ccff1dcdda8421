"""Rows of signs, one character an entry, as in Sloane's library of Hadamard matrices."""

from collections.abc import Sequence

import numpy as np

from exactframes.language import tree
from exactframes.language.grid import Grid
from exactframes.readers import grids, scalars

_MEANINGS = {"+": scalars.ONE, "-": scalars.MINUS_ONE, "0": scalars.ZERO, "1": scalars.ONE}
_MEANINGS |= {".": scalars.ZERO, "i": tree.symbol("i"), "j": tree.symbol("j")}
_MARKS = "".join(_MEANINGS)
_PLACES = bytes.maketrans(_MARKS.encode(), bytes(range(len(_MARKS))))


def is_row(text: str) -> bool:
    """Whether a text is a row of signs. `+1-1` is not: there a sign and a digit are one entry."""
    if not text.isascii() or text[:20].strip(_MARKS) or not text.strip("."):
        return False
    others = text.encode().translate(None, b"+-0")
    if others.translate(None, _MARKS.encode()) or (others and len(text) == 1):
        return False
    return not (b"1" in others and ("+" in text or "." in text))


def grid_of(rows: Sequence[str], lines: grids.Lines) -> Grid:
    grids.check_widths([len(row) for row in rows], lines)
    index = np.frombuffer("".join(rows).encode().translate(_PLACES), dtype=np.int8)
    return Grid(tuple(_MEANINGS.values()), index.reshape(len(rows), -1))
