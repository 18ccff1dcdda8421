"""Reading a Hadamard matrix of order 2048, and one with ten times as many entries."""

import io
import json
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.harness import Row, agree, best_time, peak_mb
from exactframes.readers import read_file

Signs = NDArray[np.int8]

USUAL, TENFOLD = 2048, 6476


def _text(matrix: Signs, plus: str, minus: str, between: str, row_end: str) -> str:
    words = np.array([minus, "", plus], dtype=object)
    return row_end.join(between.join(words[row + 1]) for row in matrix)


def _npy(matrix: Signs) -> bytes:
    stream = io.BytesIO()
    np.save(stream, matrix.astype(np.float32))
    return stream.getvalue()


def _loadtxt(path: Path) -> Any:
    return np.loadtxt(path, delimiter=",")


def _characters(path: Path) -> Any:
    return np.array([[1 if c == "+" else -1 for c in row] for row in path.read_text().split()])


def _json(path: Path) -> Any:
    return np.array(json.loads(path.read_text()))


# How each format is written, and what reads it inexactly and without detecting the format.
_FORMATS: dict[str, tuple[Callable[[Signs], str | bytes], str, Callable[[Path], Any] | None]] = {
    "sign rows": (lambda m: _text(m, "+", "-", "", "\n"), "a list comprehension", _characters),
    "CSV": (lambda m: _text(m, "1", "-1", ",", "\n"), "numpy.loadtxt", _loadtxt),
    "spaced table": (lambda m: _text(m, " 1", "-1", " ", "\n"), "numpy.loadtxt", np.loadtxt),
    "JSON": (lambda m: f"[[{_text(m, '1', '-1', ',', '],[')}]]", "json.loads", _json),
    "MATLAB": (lambda m: f"H = [{_text(m, '1', '-1', ' ', ';')}];", "", None),
    "Python": (lambda m: f"H = [[{_text(m, '1', '-1', ', ', '], [')}]]", "", None),
    "LaTeX": (lambda m: r"\pmatrix{" + _text(m, "1", "-1", "&", r"\\") + "}", "", None),
    ".npy": (_npy, "numpy.load", np.load),
}


def _row(name: str, matrix: Signs, path: Path) -> Row:
    write, peer, load = _FORMATS[name]
    data = write(matrix)
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    del data
    repeats = 3 if len(matrix) == USUAL else 1
    seconds, (found,) = best_time(partial(read_file, path), repeats)
    if found.grid is None:
        raise SystemExit(f"{name}: {found.error or found.skipped}")
    values = np.array([int(entry.data) for entry in found.grid.entries], dtype=np.int8)
    agree(np.array_equal(values[found.grid.index], matrix), name)
    peer_seconds = None
    if load is not None:
        peer_seconds, loaded = best_time(partial(load, path), repeats)
        agree(np.array_equal(loaded, matrix), peer)
    work = f"read order {len(matrix)}, {name}"
    return Row(work, seconds, peak_mb(partial(read_file, path)), peer, peer_seconds)


def rows(full: bool) -> Iterator[Row]:
    """Reading costs the same for any signs, so they are random."""
    generator = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        for order in (USUAL, TENFOLD):
            matrix = generator.integers(0, 2, (order, order), dtype=np.int8) * 2 - 1
            for name in _FORMATS if full or order == USUAL else ("sign rows", "CSV"):
                yield _row(name, matrix.astype(np.int8), Path(folder) / "matrix")
