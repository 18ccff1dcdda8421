"""A table's header row and index column, told apart from its entries."""

import re
from collections.abc import Sequence

import numpy as np

from exactframes.readers import grids
from exactframes.readers.grids import Index
from exactframes.readers.names import GREEK_NAMES
from exactframes.readers.scalars import FUNCTIONS
from exactframes.readers.values import SIGNED_NUMBER, Reading

_MATHEMATICS = {*FUNCTIONS, *(name.lower() for name in GREEK_NAMES), "rational", "frac", "true"}
_MATHEMATICS |= {"false", "nan", "inf", "bar", "overline", "ast", "star", "dfrac", "tfrac"}
_CORNER = re.compile(r"(?i)|#|no\.?|nr\.?|n°|id|idx|index|unnamed: 0|(run|row|trial|exp|std).*")
_RECORD = re.compile(r"(?i)pattern|(std|run)[ _.]?order|pt ?type|center ?pt|blocks?|response|yield")
_NUMBERED = re.compile(r"(\D*)([0-9]{1,9})(\D*)")


def is_prose(text: str) -> bool:
    """Whether a cell has a word that is not the name of a function or a Greek letter."""
    words = re.findall(r"(?<![\\A-Za-z])[^\W\d_\u0370-\u03ff]{3,}", text)
    trigonometry = re.compile(r"i?(sqrt|cos|sin|tan)([a-z]?|theta|phi|psi|alpha|beta|gamma)")
    return any(w.lower() not in _MATHEMATICS and not trigonometry.fullmatch(w) for w in words)


def letters(texts: Sequence[str]) -> set[str]:
    names = (re.findall(r"(?<![\w.])[^\W\d]\w*", text) for text in texts if text != "n/a")
    found = {name for listed in names for name in listed if name.lower() not in FUNCTIONS}
    return {name for name in found - {"i", "j", "I", "pi", "π"} if name.lower() not in _MATHEMATICS}


def is_corner(text: str) -> bool:
    """Whether a header's first cell says that the column under it holds labels."""
    return bool(_CORNER.fullmatch(text))


def counts_upwards(labels: Sequence[str]) -> bool:
    """Whether the labels are 1, 2, 3 or V1, V2, V3, or the same from 0."""
    parts = [_NUMBERED.fullmatch(label) for label in labels]
    numbers = [int(part[2]) for part in parts if part]
    frames = {(part[1], part[3]) for part in parts if part}
    runs = [list(range(first, first + len(labels))) for first in (0, 1)]
    return len(frames) == 1 and numbers in runs and not frames & {("-", ""), ("+", "")}


def _are_labels(labels: Sequence[str], body: Sequence[str], square: bool) -> bool:
    """`body` has the other cells' texts. `square` says that the table is so with these labels."""
    if len(labels) < 2 or not body:
        return False
    if all(label.isdecimal() for label in labels):
        sizes = [abs(float(text)) for text in body if SIGNED_NUMBER.fullmatch(text[:300])]
        largest = max(sizes, default=0)
        outgrow = len(labels) > 2 and counts_upwards(labels) and largest < int(labels[-1])
        return outgrow and (not square or (len(labels) > 3 and largest <= 1))
    own, others = letters(labels), letters(body)
    if own & others or any(map(SIGNED_NUMBER.fullmatch, labels)):
        return False
    if 2 * sum(map(is_prose, labels)) >= len(labels):
        return not any(map(is_prose, body))
    named = all(re.fullmatch(r"[^\W\d][\w .]*|\[\d*,\d*\]|\|\w+[>⟩]", label) for label in labels)
    if not named or len(set(labels)) < len(labels) or (not own and len(labels[0]) < 3):
        return False
    return (not square and counts_upwards(labels)) if others else (not square or len(labels) > 2)


def _without_records(texts: Sequence[str], index: Index, reading: Reading) -> Index:
    """An experiment's table has columns that are not factors, and its header names them."""
    top = [texts[place] for place in index[0].tolist()]
    records = [c for c, text in enumerate(top) if c and _RECORD.fullmatch(text)]
    if not records or len(records) >= len(top) - 1:
        return index
    reading.note(f"the column of {', '.join(top[c] for c in records)} is not read as a factor")
    return np.delete(index, records, axis=1)


def trimmed(texts: Sequence[str], index: Index, reading: Reading) -> tuple[Index, int]:
    """The entries alone, and the number of header rows taken off."""

    def cells(part: Index) -> list[str]:
        return [texts[place] for place in grids.places_used(part, len(texts))]

    if min(index.shape) < 2:
        return index, 0
    index = _without_records(texts, index, reading)
    remarks = [text for text in cells(index[1:, -1:]) if text] or [texts[index[0, -1]]]
    if index.shape[1] > 2 and all(map(is_prose, remarks)) and not letters(cells(index[1:, 1:-1])):
        reading.note("the last column is read as remarks")
        index = index[:, :-1]
    top = [texts[place] for place in index[0].tolist()]
    side = [texts[place] for place in index[:, 0].tolist()]
    edges = (top, top[1:], side, side[1:])
    if all(all(map(SIGNED_NUMBER.fullmatch, edge)) and not counts_upwards(edge) for edge in edges):
        return index, 0
    inner = cells(index[1:, 1:])
    square = index.shape[0] == index.shape[1]
    distinct = all(len(set(part)) == len(part) and all(part) for part in (top[1:], side[1:]))
    counted = counts_upwards(top[1:]) or counts_upwards(side[1:]) or top[1:] == side[1:]
    cornered = is_corner(top[0]) and distinct and (top[0] or counted)
    if cornered or all(_are_labels(part[1:], inner, False) for part in (top, side)):
        header = column = True
    else:
        header = _are_labels(top, [*inner, *side[1:]], square)
        column = _are_labels(side[header:], inner if header else [*inner, *top[1:]], square)
    if header:
        reading.note("the first row is read as a header")
    if column:
        reading.note("the first column is read as labels")
    for part, taken, what in ((top, header, "row"), (side, column, "column")):
        numbered = len(part) > 2 and all(map(str.isdecimal, part)) and counts_upwards(part)
        if numbered and not taken and not square:
            reading.note(f"the first {what} counts upwards, but is read as entries, not labels")
    return index[int(header) :, int(column) :], int(header)
