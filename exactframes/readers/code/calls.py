"""The calls with which scripts write matrices: constructors, stacking and entrywise functions."""

from collections.abc import Callable, Sequence

import numpy as np

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.grid import Grid
from exactframes.language.tree import Expr
from exactframes.readers import grids, scalars
from exactframes.readers.arithmetic import combine, mapped, transposed
from exactframes.readers.found import Skipped, quoted
from exactframes.readers.values import Array, Bundle, Reading, Value, Word, as_grid, scalar


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


CONSTRUCTORS = _words(
    "matrix array asarray asmatrix mat tensor constant immutablematrix mutablematrix densematrix "
    "immutabledensematrix mutabledensematrix qobj operator unitarygate vector smatrix dataframe "
    "csr_matrix csc_matrix csr_array csc_array"
)
_UNCHANGED = _words(
    "sym s integer float double single float64 complex128 simplify fullsimplify expand evalm "
    "matrixform tableform traditionalform print pprint println disp display show printarray "
    "sparse full astype copy tolist toarray immutable evaluate"
)
_RINGS = _words("cyclotomicfield cf universalcyclotomicfield polynomialring rationals integers")
_TRUE = (tree.symbol("T"), tree.symbol("TRUE"))
_RANDOM = _words("rand randn random uniform randomreal")
_OF_TWO: dict[str, Callable[[Expr, Expr], Expr]] = {
    **dict.fromkeys(("rational", "fraction"), scalars.div),
    **dict.fromkeys(("pow", "power"), scalars.power),
    **dict.fromkeys(("nthroot", "surd"), scalars.root),
    "complex": scalars.complex_number,
}
_ROW_STACKS = _words("rbind vstack vertcat vcat row_stack")
_COLUMN_STACKS = _words("cbind column_stack")
_TRANSPOSES = _words("transpose transposedmat t")
_ADJOINTS = _words("ctranspose adjoint conjugatetranspose dagger dag h conjugate_transpose")
_FILLED = _words("eye identity identitymatrix identity_matrix identitymat zeros ones")
_KRONS = _words("kron kroneckerproduct kronecker_product tensorproduct")
_BLOCKS = _words("block bmat arrayflatten block_matrix")


def is_function(name: str) -> bool:
    return name.lower() in scalars.FUNCTIONS or name.lower() in CONSTRUCTORS


def call(
    name: str, arguments: Sequence[Value], reading: Reading, numpy: bool = False
) -> Value | None:
    """`name(arguments)`, or None if the name is unknown. `numpy` says that it came from there."""
    key, dialect = name.lower(), reading.dialect
    args = [arg for arg in arguments if not isinstance(arg, Word)]
    options = {arg.text.lower(): arg.value for arg in arguments if isinstance(arg, Word)}
    arrays = [arg for arg in args if isinstance(arg, Array)]
    if key in _RINGS and not (key == "integers" and args):
        cyclotomic = key in ("cyclotomicfield", "cf") and args
        return Word(name, scalars.root_of_unity(scalar(args[0])) if cyclotomic else None)
    if key in _RANDOM and len(args) == (2 if key == "uniform" else 0):
        reading.budget.spend(1)
        reading.note("a random number is read as a free symbol")
        return tree.symbol(f"random {reading.budget.spent}")
    if key in CONSTRUCTORS or (key == "reshape" and arrays):
        return _construct(key, args, options, reading)
    if not args:
        return None
    if name == "c" and dialect == "r":
        return Array(grids.joined([[as_grid(arg) for arg in args]]), flat=True)
    if name == "E" and len(args) == 1 and dialect != "mathematica":
        return scalars.root_of_unity(scalar(args[0]))
    if key in _OF_TWO and len(args) == 2:
        return _OF_TWO[key](scalar(args[0]), scalar(args[1]))
    if key in scalars.FUNCTIONS and len(args) == 1:
        by_entry = numpy or dialect in ("matlab", "mathematica", "r")
        if arrays and not by_entry and scalars.FUNCTIONS[key] is not scalars.conj:
            raise Skipped(f"it is the argument of {quoted(name)}, which is not evaluated")
        return mapped(scalars.FUNCTIONS[key], args[0])
    if key in _UNCHANGED or key in _OF_TWO or (name == "N" and dialect == "mathematica"):
        if name == "s" or (name == "S" and dialect not in ("sympy", "python", "code")):
            return None
        return args[0] if len(args) == 1 or key == "astype" else None
    if key in ("diag", "diagonalmatrix", "diagonalmat", "diagonal_matrix", "diagonal"):
        return _diagonal(args, reading)
    if key in _FILLED:
        return _filled(key, args, reading)
    if arrays and len(args) == 1 and key in _TRANSPOSES | _ADJOINTS:
        value = transposed(arrays[0], dialect)
        return mapped(scalars.conj, value) if key in _ADJOINTS else value
    if len(arrays) == len(args) == 2 and key in _KRONS:
        left, right = (array.grid for array in arrays)
        grids.check_order(left.shape[0] * right.shape[0], left.shape[1] * right.shape[1])
        reading.budget.spend(len(left.entries) * len(right.entries))
        reading.budget.spend(left.index.size * right.index.size // 64)
        return Array(grids.kron(left, right), flat=arrays[0].flat and arrays[1].flat)
    if len(arrays) == len(args) == 2 and key in ("dot", "matmul"):
        return combine("@", args[0], args[1], reading)
    if key in _ROW_STACKS | _COLUMN_STACKS:
        return _stack(key, args, reading)
    if key in _BLOCKS and len(args) == 1:
        if not all(isinstance(row, Bundle) for row in _items(args[0])):
            raise Skipped("its entries are blocks")
        return blocks([_items(row) for row in _items(args[0])], reading)
    return None


def blocks(rows: Sequence[Sequence[Value]], reading: Reading, lines: grids.Lines = ()) -> Array:
    parts = [[as_grid(cell) for cell in row] for row in rows]
    reading.budget.spend(sum(part.index.size for row in parts for part in row) // 64)
    return Array(grids.joined(parts, lines))


def _items(value: Value) -> Sequence[Value]:
    return value.items if isinstance(value, Bundle) else [value]


def _stack(key: str, args: Sequence[Value], reading: Reading) -> Value | None:
    parts = _items(args[0]) if len(args) == 1 else args
    arrays = [part for part in parts if isinstance(part, Array)]
    if len(arrays) != len(parts) or (key == "vcat" and any(array.flat for array in arrays)):
        return None
    if key in _ROW_STACKS:
        return blocks([[array] for array in arrays], reading)
    # A list of lists arrives as one matrix whose rows are those lists.
    columns = [Array(a.grid.transposed()) if a.flat or a.bare else a for a in arrays]
    return blocks([columns], reading)


def _diagonal(args: Sequence[Value], reading: Reading) -> Value | None:
    if len(args) == 1 and isinstance(args[0], Array) and args[0].flat:
        row = args[0].grid
    elif len(args) > 1 and reading.dialect == "sympy":
        row = Grid.from_rows([list(map(scalar, args))])
    else:
        return None
    reading.budget.spend(row.index.size**2 // 64)
    return Array(Grid((scalars.ZERO, *row.entries), np.diag(row.index[0].astype(np.int32) + 1)))


def _filled(key: str, args: Sequence[Value], reading: Reading) -> Value | None:
    listed = as_grid(args[0]).rows()[0] if len(args) == 1 else args
    sides = [scalars.integer(side) or 0 for side in listed]
    if len(sides) > 2 or min(sides) < 1:
        return None
    grids.check_order(*sides)
    reading.budget.spend(sides[0] * sides[-1] // 64)
    if key not in ("zeros", "ones"):
        index = np.eye(sides[0], sides[-1], dtype=np.int8)
        return Array(Grid((scalars.ZERO, scalars.ONE), index))
    flat = len(sides) == 1 and reading.dialect in ("python", "julia")
    index = np.zeros((1 if flat else sides[0], sides[-1]), dtype=np.int8)
    return Array(Grid((scalars.ZERO if key == "zeros" else scalars.ONE,), index), flat)


def _construct(
    key: str, args: Sequence[Value], options: dict[str, Value | None], reading: Reading
) -> Value | None:
    """`Matrix(rows)`, `matrix(QQ, 2, 2, entries)`, `matrix(c(...), nrow = 2)` and their kin."""
    dialect = reading.dialect
    for option in ("data", "entries"):
        if (data := options.get(option)) is not None:
            args = [data, *args]
    if len(args) == 1 and isinstance(args[0], Bundle):
        return args[0]
    arrays = [arg for arg in args if isinstance(arg, Array)]
    sides = [side for arg in args if (side := scalars.integer(arg)) is not None]
    for arg in args:
        if scalars.is_symbol(arg) and arg.name in reading.unread:
            raise Skipped(f"its size or ring, {quoted(arg.name)}, is not evaluated")
    if key == "reshape" and len(arrays) == 2:
        sides = [scalars.integer(side) or 0 for side in arrays.pop().grid.rows()[0]]
    if len(arrays) > 1 and all(array.flat for array in arrays):
        return blocks([[array] for array in arrays], reading)  # Maxima lists the rows
    if len(arrays) != 1 or len(sides) > 2:
        return None
    array = arrays[0]
    if not array.flat and key != "reshape":
        if sides and tuple(sides) != array.grid.shape[: len(sides)]:
            raise InputError("the matrix does not have the size that its constructor states")
        return Array(array.grid)
    rows, columns = [*sides, -1, -1][:2]
    rows = scalars.integer(options.get("nrow") or options.get("nrows")) or rows
    columns = scalars.integer(options.get("ncol") or options.get("ncols")) or columns
    if rows == columns == -1:
        return Array(array.grid, flat=True)
    by_column = (
        dialect in ("matlab", "julia") or options.get("order") == Word("F") or "f" in options
    )
    if dialect == "r":
        by_column = not any(flag in _TRUE for flag in (*args, options.get("byrow")))
    elif dialect == "code" and key == "reshape":
        raise InputError("languages differ on the order in which `reshape` fills; name the format")
    try:
        index = array.grid.index.reshape((rows, columns), order="F" if by_column else "C")
    except (ValueError, OverflowError):
        count = array.grid.index.size
        raise InputError(f"{count} entries do not fill a matrix of the size stated") from None
    grids.check_order(*index.shape)
    return Array(Grid(array.grid.entries, index))
