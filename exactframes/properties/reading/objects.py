"""The matrices that `check` takes from Python: SymPy's, NumPy's and lists of rows."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
import sympy

from exactframes import limits, readers
from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation, size_names
from exactframes.language.grid import Grid
from exactframes.language.objects.bridge import Bridge, without_floats
from exactframes.language.objects.containers import is_container, rows_of
from exactframes.language.objects.statements import check_symbols, read
from exactframes.language.tree import Expr
from exactframes.properties.reading.given import Given
from exactframes.readers import grids


def _factors(value: Any) -> Iterator[Any]:
    if type(value) is sympy.KroneckerProduct:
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
        try:
            value = without_floats(value).as_explicit()
        except (ValueError, NotImplementedError) as error:
            raise InputError(f"SymPy cannot write out {type(value).__name__}: {error}") from None
    if not is_container(value):
        raise InputError(f"expected a matrix, a list of rows or a path, not {type(value).__name__}")
    rows = rows_of(value)
    grids.check_order(len(rows), len(rows[0]))
    return rows


def _cells(rows: list[Any]) -> tuple[list[Any], Any]:
    """The distinct objects, and each entry's place among them. Comparing identities is cheap."""
    flat = list(chain.from_iterable(rows))
    identities = np.fromiter(map(id, flat), np.uintp, len(flat))
    _, first, index = np.unique(identities, return_index=True, return_inverse=True)
    order = np.argsort(first)
    cells = [flat[place] for place in first[order].tolist()]
    return cells, np.argsort(order).astype(np.int32)[index].reshape(len(rows), -1)


def _entry(cell: Any, bridge: Bridge) -> Expr:
    if isinstance(cell, str):
        raise InputError("an entry is text; pass numbers or SymPy expressions, or a path")
    node = bridge.expr(cell)
    if node.args and (size_names([node]) or not all(x.is_scalar for x in tree.symbols([node]))):
        raise InputError("check needs explicit entries; for a MatrixSymbol use prove")
    return node


def _grid(cells: list[Any], index: Any, bridge: Bridge) -> Grid:
    entries = []
    with bridge.as_one_matrix(cells):
        for place, cell in enumerate(cells):
            try:
                entries.append(_entry(cell, bridge))
            except InputError as error:
                row, column = np.argwhere(index == place)[0] + 1
                raise type(error)(f"row {row}, column {column}: {error.message}") from None
    return grids.compact(Grid(tuple(entries), index))


def from_python(value: Any, symbols: str | None, folds: bool = True) -> tuple[Given, Bridge]:
    """The matrix, and the bridge that leads from its names back to the caller's own symbols.

    `symbols` is the kind of those that declare none; by default complex if one is conjugated.
    With `folds`, a symbol z that is declared imaginary is read as (z − conj z)/2.
    """
    check_symbols(symbols)
    if hasattr(type(value), "toarray"):
        grids.check_order(*value.shape)
        value = value.toarray()
    if isinstance(value, np.ndarray) and value.dtype.kind != "O":
        found = readers.from_array(value[:, None] if value.ndim == 1 else value)
        if found.grid is None:
            raise found.error or InputError(found.skipped or "the array is no matrix")
        return Given((found.grid,), found.decimals), Bridge()
    tables = [_cells(_rows(factor)) for factor in _factors(value)]
    reading = read(lambda bridge: [_grid(*table, bridge) for table in tables], symbols, folds)
    bridge = reading.bridge
    places = max((number.places for number in bridge.floats), default=0) if not tables[1:] else 0
    return Given(tuple(reading.value), places or None, _premises(bridge)), bridge


def _premises(bridge: Bridge) -> Claim | None:
    known = bridge.premises
    if not (known.relations or known.integers or known.restrictions):
        return None
    claim = known.claim("premises", Relation(tree.number(0), "=", tree.number(1)))
    if claim.size_names or not all(symbol.is_scalar for symbol in claim.symbols):
        raise InputError("check takes no assumption about a MatrixSymbol; use prove")
    return claim
