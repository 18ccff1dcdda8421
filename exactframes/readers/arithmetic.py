"""Arithmetic on scalars and arrays, as each language means it."""

from collections.abc import Callable
from dataclasses import replace

from exactframes.language.tree import Expr
from exactframes.readers import grids, scalars
from exactframes.readers.found import Skipped
from exactframes.readers.values import Array, Reading, Value, as_grid, scalar


def mapped(change: Callable[[Expr], Expr], value: Value) -> Value:
    if isinstance(value, Array):
        return replace(value, grid=value.grid.map(change))
    return change(scalar(value))


def transposed(value: Value, dialect: str) -> Value:
    if not isinstance(value, Array):
        raise Skipped("it transposes a letter, so its entries are blocks")
    if value.flat and dialect not in ("matlab", "code"):
        return replace(value, flat=dialect != "julia")
    return Array(value.grid.transposed())


_SCALAR: dict[str, Callable[[Expr, Expr], Expr]] = {
    "+": scalars.add,
    "*": scalars.mul,
    "/": scalars.div,
    "^": scalars.power,
}
# The languages whose arithmetic on arrays goes entry by entry unless it is told otherwise.
_ENTRYWISE = ("python", "mathematica", "r")


def combine(op: str, left: Value, right: Value, reading: Reading) -> Value:
    """`+ * / ^`, the same after a dot, or `@`, each as the source's language means it."""
    dialect = reading.dialect
    change = _SCALAR.get(op[-1], scalars.mul)
    if isinstance(left, Expr) and isinstance(right, Expr):
        return change(left, right)
    dotted = op[0] == "."
    for one, other in ((left, right), (right, left)):
        repeats = op == "+" or (op == "*" and scalars.integer(other) is not None)
        if isinstance(one, Array) and one.bare and repeats and dialect in ("python", "sage"):
            raise Skipped("it repeats or joins Python lists, which is not evaluated")
    if isinstance(left, Array) and isinstance(right, Array):
        return _of_arrays(op, left, right, reading)
    scales = op == "*" or (op == "/" and isinstance(left, Array))
    shifts = op == "+" and dialect in (*_ENTRYWISE, "matlab", "gap")
    tabulates = op == "^" and isinstance(right, Array) and dialect in _ENTRYWISE
    if not (scales or shifts or tabulates or dotted):
        raise Skipped(f"it applies `{op}` to a matrix and a scalar, which is not evaluated")
    reading.budget.spend(len(as_grid(left).entries) + len(as_grid(right).entries))
    if isinstance(left, Array):
        return mapped(lambda entry: change(entry, scalar(right)), left)
    return mapped(lambda entry: change(scalar(left), entry), right)


def _of_arrays(op: str, left: Array, right: Array, reading: Reading) -> Array:
    if op == "+" or op[0] == ".":
        reading.budget.spend(left.grid.index.size)
        return replace(left, grid=grids.entrywise(_SCALAR[op[-1]], left.grid, right.grid))
    multiplies = op == "*" and reading.dialect in ("matlab", "julia", "gap", "sage", "sympy")
    if (op != "@" and not multiplies) or left.flat or right.flat:
        raise Skipped(f"it applies `{op}` to two arrays, which is not evaluated")
    reading.budget.spend(4 * left.grid.index.size * right.grid.shape[1])
    return Array(grids.product(left.grid, right.grid))
