"""Matrices as coloured grids: a hue for each entry, and a dark shade of it for the negative."""

import colorsys
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from exactframes.language.typeset.mathml import MathML
from exactframes.result.record import Record
from exactframes.result.statements import scalar

Rows = Sequence[Sequence[str]]
Colour = tuple[int, ...]

# A larger matrix is a picture, with a pixel for each entry.
_MOST_CELLS_A_SIDE = 24
_MOST_IN_LEGEND = 18
_MOST_MARKS = 200
_LONGEST_TYPESET = 200


@dataclass(frozen=True)
class Swatch:
    text: str
    colour: Colour
    dark: bool
    mathml: str | None = None

    @property
    def css(self) -> str:
        return "background:#" + bytes(self.colour).hex() + (";color:#fff" if self.dark else "")


@dataclass(frozen=True)
class Drawing:
    """A table of `cells`, or else a `png` and its `legend`. `marks` count from 1."""

    caption: str
    shape: tuple[int, int]
    marks: list[tuple[int, int]]
    cells: list[list[Swatch]]
    png: bytes
    legend: list[Swatch]


def _unsigned(entry: str) -> str:
    """`A` for `-A`. A sum such as `-1 + i` has no sign of its own."""
    return entry if " + " in entry or " - " in entry else entry.removeprefix("-")


def _swatches(entries: Sequence[str]) -> dict[str, Swatch]:
    kinds = dict.fromkeys(_unsigned(entry) for entry in entries if entry != "0")
    hues = {kind: (0.58 + place / len(kinds)) % 1 for place, kind in enumerate(kinds)}
    swatches = {"0": Swatch("0", (255, 255, 255), False)}
    for entry in entries:
        if entry != "0":
            dark = entry != _unsigned(entry)
            shade = colorsys.hls_to_rgb(hues[_unsigned(entry)], 0.3 if dark else 0.84, 0.6)
            colour = tuple(round(255 * part) for part in shade)
            swatches[entry] = Swatch(entry.replace("-", "−"), colour, dark)
    return swatches


def _typeset(swatch: Swatch, entry: str) -> Swatch:
    """A whole number is clearest as it is."""
    if len(entry) > _LONGEST_TYPESET or entry.removeprefix("-").isdigit():
        return swatch
    return replace(swatch, mathml=scalar(entry, MathML()))


def _picture(rows: Rows, swatches: Mapping[str, Swatch]) -> bytes:
    import numpy as np
    from matplotlib.image import imsave

    pixels = {entry: bytes(swatch.colour) for entry, swatch in swatches.items()}
    data = b"".join(b"".join(map(pixels.__getitem__, row)) for row in rows)
    image = np.frombuffer(data, np.uint8).reshape(len(rows), -1, 3)
    stream = io.BytesIO()
    imsave(stream, image, format="png", origin="upper", metadata={"Software": ""})
    return stream.getvalue()


def _drawing(caption: str, rows: Rows, marks: Sequence[Sequence[int]]) -> Drawing:
    shape = len(rows), len(rows[0])
    entries = list(dict.fromkeys(chain.from_iterable(rows)))
    swatches = _swatches(entries)
    places = [(row, column) for row, column in marks[:_MOST_MARKS]]
    if max(shape) <= _MOST_CELLS_A_SIDE:
        swatches = {entry: _typeset(swatches[entry], entry) for entry in entries}
        cells = [[swatches[entry] for entry in row] for row in rows]
        return Drawing(caption, shape, places, cells, b"", [])
    legend = [swatches[entry] for entry in entries] if len(entries) <= _MOST_IN_LEGEND else []
    return Drawing(caption, shape, places, [], _picture(rows, swatches), legend)


def drawings(result: Record) -> list[Drawing]:
    """`details["grid"]` with its `details["marks"]`, then each of `details["grids"]`."""
    details = result.details
    grids = [("", details.get("grid"), details.get("marks") or [])]
    grids += [(caption, rows, []) for caption, rows in (details.get("grids") or {}).items()]
    return [_drawing(caption, rows, marks) for caption, rows, marks in grids if rows and rows[0]]
