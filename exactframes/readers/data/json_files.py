"""Matrices in JSON: lists of rows, alone or among other data."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from exactframes import limits
from exactframes.errors import InputError
from exactframes.language.grid import Grid
from exactframes.readers import grids, scalars, signs
from exactframes.readers.entries import entry, has_stars
from exactframes.readers.found import Found, failure, quoted, without_vectors
from exactframes.readers.symbols import Options, finish
from exactframes.readers.values import Reading

_PARTS = (("re", "im"), ("real", "imag"), ("real", "imaginary"), ("r", "i"))
_FACTORS = ("scale", "factor", "prefactor", "norm", "denominator", "coefficient")


class NotJsonError(InputError):
    """The text may yet be a literal of some programming language."""


def _parts(value: Any) -> tuple[Any, Any] | None:
    pairs = (pair for pair in _PARTS if isinstance(value, dict) and value.keys() >= set(pair))
    return next(((value[real], value[imaginary]) for real, imaginary in pairs), None)


def _is_cell(value: Any) -> bool:
    parts = _parts(value)
    return all(not isinstance(part, list | dict) for part in parts or [value])


class _Document:
    """A number is loaded as its place among `cells`, so that no digit is lost to a float."""

    def __init__(self, text: str, options: Options) -> None:
        self.cells, self.options = grids.Cells(), options
        self.texts: list[str] = []
        number = self.cells.__getitem__
        try:
            self.root = json.loads(
                text, parse_int=number, parse_float=number, parse_constant=number
            )
        except json.JSONDecodeError as error:
            raise NotJsonError(
                f"this is not JSON: {error.msg}", error.lineno, error.colno
            ) from None
        except RecursionError:
            raise NotJsonError("the JSON is nested too deeply") from None

    def text(self, value: Any) -> str:
        if type(value) is int:
            self.texts += list(self.cells)[len(self.texts) :] if value >= len(self.texts) else []
            return self.texts[value]
        if not isinstance(value, list | dict):
            return str({True: "1", False: "0", None: "null"}.get(value, value))
        parts = _parts(value) or (value if isinstance(value, list) else ())
        if len(parts) != 2 or any(isinstance(part, list | dict) for part in parts):
            raise InputError("a row has a list or object where a number belongs")
        return "(0+{}) + (0+{})*i".format(*map(self.text, parts))

    def grid(self, rows: list[Any], reading: Reading) -> Grid:
        if all(isinstance(row, str) for row in rows):
            return signs.grid_of(rows, ())
        if not all(isinstance(row, list) for row in rows):
            raise InputError("the list mixes rows with single entries; check its brackets")
        grids.check_widths([len(row) for row in rows])
        index: grids.Index = np.empty((len(rows), len(rows[0])), dtype=np.int32)
        for place, row in enumerate(rows):
            plain = set(map(type, row)) == {int}
            index[place] = row if plain else self.cells.row([self.text(cell) for cell in row])
        local, index = _renumbered(index, len(self.cells))
        texts = [self.text(place) for place in local]
        reading.stars = has_stars(texts)
        return grids.from_cells(texts, index, lambda text: entry(text, reading))

    def found(self, parts: list[list[Any]], label: str | None, *notes: str) -> Found:
        reading = Reading("table", notes=dict.fromkeys(notes))
        try:
            grid, *imaginary = (self.grid(rows, reading) for rows in parts)
            if imaginary:
                grid = grids.entrywise(scalars.complex_number, grid, imaginary[0])
            return finish(grid, reading, self.options, None, label, "json")
        except InputError as error:
            return failure(error, None, label, "json")

    def search(
        self, value: Any, label: str | None, notes: tuple[str, ...], depth: int
    ) -> Iterator[Found]:
        limits.NESTING.check(depth, "the depth of brackets")
        if isinstance(value, dict):
            parts = _parts(value)
            rows = list(value.values())
            if parts and all(isinstance(p, list) and p and isinstance(p[0], list) for p in parts):
                yield self.found(list(parts), label, *notes)
            elif _are_records(rows):
                columns = [[row[key] for row in rows] for key in rows[0]]
                yield self.found([columns], label, "each inner object is read as a column")
            else:
                unused = [key for key in value if key.lower().startswith(_FACTORS)]
                notes += tuple(f"{quoted(key)} is not applied to the entries" for key in unused)
                for key, item in value.items():
                    yield from self.search(item, quoted(key)[1:-1], notes, depth + 1)
        elif isinstance(value, list) and value:
            yield from self.search_list(value, label, notes, depth)

    def search_list(
        self, rows: list[Any], label: str | None, notes: tuple[str, ...], depth: int
    ) -> Iterator[Found]:
        first = rows[0]
        if _are_records(rows):
            values = [list(row.values()) for row in rows]
            yield self.found([values], label, "each object is read as a row")
        elif all(isinstance(row, str) and signs.is_row(row) for row in rows) and len(first) > 1:
            yield self.found([rows], label, *notes)
        elif all(map(_is_cell, rows)):
            yield from [self.found([[rows]], label, *notes)] if depth == 0 else []
        elif isinstance(first, list) and (not first or _is_cell(first[0])):
            yield self.found([rows], label, *notes)
        elif isinstance(first, list) and _are_pairs(rows) and len(first) == len(rows) == 2:
            message = "a 2×2×2 list may be two matrices, or one of [real, imaginary] pairs"
            yield failure(InputError(f'{message}; write entries as "a+bi"'), None, label, "json")
        elif isinstance(first, list) and _are_pairs(rows) and len(first) > 2:
            yield self.found([rows], label, "each pair [a, b] is read as a + b*i", *notes)
        else:
            for place, item in enumerate(rows):
                yield from self.search(item, f"{label or ''}[{place}]", notes, depth + 1)


def _renumbered(index: grids.Index, count: int) -> tuple[list[int], grids.Index]:
    """The places that an index uses. A small matrix must not pay for the whole document's."""
    if index.size >= count:
        return list(range(count)), index
    places, inverse = np.unique(index, return_inverse=True)
    return places.tolist(), inverse.reshape(index.shape)


def _are_pairs(rows: list[Any]) -> bool:
    return all(isinstance(c, list) and len(c) == 2 and all(map(_is_cell, c)) for c in rows[0])


def _are_records(rows: list[Any]) -> bool:
    """Whether these are objects of numbers with the same keys, as a data frame is saved."""
    return len(rows) > 1 and all(
        isinstance(row, dict)
        and list(row) == list(rows[0])
        and len(row) > 1
        and not _parts(row)
        and all(type(cell) is int for cell in row.values())
        for row in rows
    )


def read_json(text: str, options: Options) -> list[Found]:
    document = _Document(text, options)
    return without_vectors(list(document.search(document.root, None, (), 0)))
