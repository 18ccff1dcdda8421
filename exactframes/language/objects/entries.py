"""Entries, slices, diagonals, and matrices that are made entry by entry."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import sympy
from sympy.matrices import expressions as matrix
from sympy.matrices.expressions.matexpr import MatrixElement

from exactframes.errors import InputError
from exactframes.language import indexed, tree
from exactframes.language.objects import indices
from exactframes.language.objects.bridge import Bridge, Readers
from exactframes.language.sizes import ONE, Shape
from exactframes.language.tree import Expr

_WRITTEN_OUT = 100  # entries of a slice
_REPEATED = 8  # factors of an entrywise power


def _extents(bridge: Bridge, node: Expr) -> list[Any]:
    return [
        sympy.Add(*(c * sympy.Mul(*map(bridge.originals.get, names)) for names, c in size.terms))
        for size in node.shape
    ]


def _at(of: Expr, row: Expr, column: Expr) -> Expr:
    """A place that every size has is an `entry`."""
    sure = (size.at(dict.fromkeys(size.names, 1)) for size in of.shape)
    places = zip((row, column), sure, strict=True)
    if all(x.op == "number" and 1 <= x.data <= end for x, end in places):
        return tree.entry(of, int(row.data), int(column.data))
    return indexed.element(of, row, column)


def _element(bridge: Bridge, value: Any) -> Expr:
    parent = bridge.expr(value.parent)
    sides = zip((value.i, value.j), _extents(bridge, parent), strict=True)
    found = [indices.place(bridge, index, extent, value) for index, extent in sides]
    node = _at(parent, *(indices.counted(bridge, index, 1) for index in found))
    if node.op == "element":
        bridge.notes[indices.FROM_ONE] = None
    return node


def _by_entries(
    bridge: Bridge, shape: Shape, of: Expr, entry: Callable[[Expr, Expr], Expr]
) -> Expr:
    """`entry` puts the new variables round `of`, whose own must have other names."""
    used = {x.name for x in tree.walk([of]) if x.op == "bound"}
    row, column = (indices.variable(bridge, letter, used) for letter in "jk")
    return indexed.matrix(row, column, entry(row, column), shape)


def _slice(bridge: Bridge, value: Any) -> Expr:
    parent, cuts, counts = bridge.expr(value.parent), [], []
    extents = _extents(bridge, parent)
    for (start, stop, step), extent in zip(value.args[1:], extents, strict=True):
        first, end = (indices.whole(bridge, x, "an end of a slice") for x in (start, stop))
        count = ((end - first) / step).expand() if step.is_Integer and step > 0 else None
        # SymPy rounds the length down, where Python rounds it up.
        if count is None or not all(x.is_Integer for x in count.atoms(sympy.Number)):
            raise InputError(f"cannot state {value}: its step must be positive and divide its span")
        if first.is_negative:
            raise InputError(f"cannot state {value}: it starts before the first place")
        counts.append(bridge.size(count))
        indices.place(bridge, first + (count - 1) * step, extent, value)
        cuts.append(
            (indices.counted(bridge, indices.place(bridge, first, extent, value)), int(step))
        )
    bridge.notes[indices.FROM_ONE] = None
    shape = (counts[0], counts[1])
    is_all = [
        cut == (tree.number(0), 1) and count == size
        for cut, count, size in zip(cuts, counts, parent.shape, strict=True)
    ]

    def along(axis: int, x: Expr) -> Expr:
        start, step = cuts[axis]
        gone = tree.number((x.data - 1) * step) if x.op == "number" else indices.shifted(x, -1)
        gone = gone if step == 1 or x.op == "number" else tree.mul(tree.number(step), gone)
        return indices.shifted(tree.add(gone, start), 1)

    def entry(row: Expr, column: Expr) -> Expr:
        return _at(parent, along(0, row), along(1, column))

    rows, columns = (count.fixed or 0 for count in counts)
    if all(is_all):
        return parent
    if 0 < rows * columns <= _WRITTEN_OUT:
        places = [[tree.number(k + 1) for k in range(count)] for count in (rows, columns)]
        return tree.block([[entry(row, column) for column in places[1]] for row in places[0]])
    if is_all[1] and rows == 1:
        return indexed.row(parent, along(0, tree.number(1)))
    if is_all[0] and columns == 1:
        return indexed.column(parent, along(1, tree.number(1)))
    return _by_entries(bridge, shape, parent, entry)


def _hadamard_product(bridge: Bridge, value: Any) -> Expr:
    return reduce(indexed.hadamard, map(bridge.expr, value.args))


def _hadamard_power(bridge: Bridge, value: Any) -> Expr:
    base, count = bridge.expr(value.base), value.exp
    if count.is_Integer and 0 < count <= _REPEATED:
        return reduce(indexed.hadamard, [base] * int(count))
    exponent = indices.counted(bridge, indices.whole(bridge, count, "a HadamardPower's exponent"))
    return _by_entries(
        bridge, base.shape, base, lambda j, k: tree.power(indexed.element(base, j, k), exponent)
    )


def _diag(x: Expr) -> Expr:
    return x if x.is_scalar else indexed.diag(x)


def _from_vector(bridge: Bridge, value: Any) -> Expr:
    x = bridge.expr(value.args[0])
    if ONE not in x.shape:
        raise InputError(f"DiagMatrix takes a row or a column, not {value.args[0]}")
    return _diag(x if x.shape[1] == ONE else tree.transpose(x))


def _diagonal(bridge: Bridge, value: Any) -> Expr:
    x = bridge.expr(value.args[0])
    if not x.is_square:
        raise InputError(f"cannot state {type(value).__name__} of a matrix that is not square")
    return _diag(x) if type(value) is matrix.DiagonalOf else _diag(_diag(x))


def _function_matrix(bridge: Bridge, value: Any) -> Expr:
    shape, rule = bridge.shape(value), value.lamda
    if type(rule) is not sympy.Lambda or len(rule.signature) != 2:
        raise InputError(f"cannot state {rule} as the entries of a FunctionMatrix")
    (j, k), (rows, columns), zero = rule.signature, value.shape, sympy.S.Zero
    bridge.notes[indices.FROM_ONE] = None
    with (
        indices.running(bridge, j, zero, rows - 1, 1) as row,
        indices.running(bridge, k, zero, columns - 1, 1) as column,
    ):
        return indexed.matrix(row, column, bridge.scalar(rule.expr), shape)


READERS: Readers = {
    MatrixElement: _element,
    matrix.MatrixSlice: _slice,
    matrix.HadamardProduct: _hadamard_product,
    matrix.HadamardPower: _hadamard_power,
    matrix.DiagMatrix: _from_vector,
    matrix.DiagonalOf: _diagonal,
    matrix.DiagonalMatrix: _diagonal,
    matrix.OneMatrix: lambda bridge, value: indexed.ones(bridge.shape(value)),
    matrix.FunctionMatrix: _function_matrix,
}
