"""The matrices that `check` takes from Python: SymPy's, NumPy's and lists of rows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import sympy

from exactframes import limits, readers
from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.grid import Grid
from exactframes.language.sympy_bridge import Bridge
from exactframes.readers import grids


@dataclass(frozen=True)
class Given:
    """A matrix as its Kronecker `factors`, usually one. `originals` are the caller's symbols."""

    factors: list[Grid]
    originals: Mapping[str, Any]
    symbols: str = "real"
    decimals: int | None = None


def _factors(value: Any) -> Iterator[Any]:
    if isinstance(value, sympy.KroneckerProduct):
        yield from chain.from_iterable(map(_factors, value.args))
    else:
        yield value


def _rows(value: Any) -> list[Any]:
    if isinstance(value, sympy.MatrixExpr) and not isinstance(value, sympy.MatrixBase):
        if value.has(sympy.MatrixSymbol) or not all(
            isinstance(n, int | sympy.Integer) for n in value.shape
        ):
            raise InputError("check needs explicit entries; for a MatrixSymbol use prove")
        limits.SYMPY_ENTRIES.check(int(value.rows * value.cols), "the matrix expression")
        value = value.as_explicit()
    if isinstance(value, sympy.polys.matrices.DomainMatrix):
        value = value.to_Matrix()
    if len(shape := getattr(value, "shape", ())) == 2:
        grids.check_order(*shape)
    if hasattr(value, "toarray"):
        value = value.toarray()
    rows = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(rows, list | tuple):
        raise InputError(f"expected a matrix, a list of rows or a path, not {type(value).__name__}")
    rows = [row.tolist() if isinstance(row, np.ndarray) else row for row in rows]
    rows = [row if isinstance(row, list | tuple) else [row] for row in rows]
    grids.check_widths([len(row) for row in rows])
    return rows


def _cells(rows: list[Any]) -> tuple[list[Any], Any]:
    """The distinct objects, and each entry's place among them. Comparing identities is cheap."""
    flat = list(chain.from_iterable(rows))
    identities = np.fromiter(map(id, flat), np.uintp, len(flat))
    _, first, index = np.unique(identities, return_index=True, return_inverse=True)
    order = np.argsort(first)
    cells = [flat[place] for place in first[order].tolist()]
    return cells, np.argsort(order).astype(np.int32)[index].reshape(len(rows), -1)


def _grid(cells: list[Any], index: Any, bridge: Bridge) -> Grid:
    entries = []
    for place, cell in enumerate(cells):
        try:
            if isinstance(cell, str):
                raise InputError("an entry is text; pass numbers or SymPy expressions, or a path")
            entries.append(bridge.expr(cell))
        except InputError as error:
            row, column = np.argwhere(index == place)[0] + 1
            raise type(error)(f"row {row}, column {column}: {error.message}") from None
    return grids.compact(Grid(tuple(entries), index))


def _is_float(cell: Any) -> bool:
    if isinstance(cell, sympy.Basic):
        return bool(cell.is_Float or any(map(_is_float, cell.args)))
    return isinstance(cell, float | complex | np.inexact)


def _places(grid: Grid) -> int | None:
    """The most decimal places in any number, as far as a double can tell."""
    numbers = (node.data for node in tree.walk(grid.entries) if node.op == "number")
    bottoms = {number.denominator for number in numbers}
    return max(next((k for k in range(17) if 10**k % q == 0), 17) for q in bottoms) or None


def _conjugates_a_symbol(grid: Grid) -> bool:
    nodes = tree.walk(entry for entry in grid.entries if entry.args)
    return bool(tree.symbols(node for node in nodes if node.op in ("conj", "adjoint")))


def from_python(value: Any, symbols: str | None) -> Given:
    """`symbols` is the kind of those that declare none; by default complex if one is conjugated."""
    if symbols not in (None, "real", "complex"):
        raise InputError(f"symbols are real or complex, not {str(symbols)[:40]!r}")
    if isinstance(value, np.ndarray) and value.dtype.kind != "O":
        found = readers.from_array(value)
        if found.grid is None:
            raise found.error or InputError(found.skipped or "the array is no matrix")
        return Given([found.grid], {}, decimals=found.decimals)
    tables = [_cells(_rows(factor)) for factor in _factors(value)]
    bridge = Bridge("complex" if symbols == "complex" else "real")
    factors = [_grid(*table, bridge) for table in tables]
    if symbols is None and any(map(_conjugates_a_symbol, factors)):
        bridge = Bridge("complex")
        factors = [_grid(*table, bridge) for table in tables]
    rounded = len(tables) == 1 and any(map(_is_float, tables[0][0]))
    return Given(factors, bridge.originals, bridge.plain, _places(factors[0]) if rounded else None)
