"""The nodes for indices, sums, functions of time, derivatives and means. All count from 1.

family (data: name, kind, first and last index as Sizes) and function (data: name, kind) are leaves
with the shape of a value, and stand only as the first argument of member (then the index) and of
value (then the argument; data: the order of the derivative). element has a matrix, a row and a
column; row and column have a matrix and an index. sum and prod have a variable, its first and last
value, and a term. matrix has two variables and an entry (data: its shape). A derivative has what is
differentiated, and by what. The data of a random symbol or family ends in "random".
"""

from functools import partial

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.sizes import ONE, SCALAR, Shape, Size, shape_text
from exactframes.language.tree import Expr, Kind

OPS = (
    "member", "value", "element", "row", "column", "sum", "prod", "matrix", "ones", "hadamard",
    "diag", "vec", "E", "cov", *tree.DERIVATIVES,
)  # fmt: skip


def _node(op: str, args: tuple[Expr, ...], shape: Shape, data: object = None) -> Expr:
    return tree.node_of(op, args, SCALAR if shape == SCALAR else shape, data)


def _need_scalars(what: str, *values: Expr) -> None:
    for value in values:
        if not value.is_scalar:
            raise InputError(f"{what} is a scalar, not a matrix ({shape_text(value.shape)})")


def _need_column(what: str, value: Expr) -> None:
    if value.shape[1] != ONE:
        raise InputError(f"{what} is a column, not {shape_text(value.shape)}")


def family(
    name: str, kind: Kind, shape: Shape, first: Size, last: Size, is_random: bool = False
) -> Expr:
    """It is real or complex. A sign or an adjective is an assumption about every member."""
    return _node("family", (), shape, (name, kind, first, last, *["random"] * is_random))


def function(name: str, kind: Kind, shape: Shape) -> Expr:
    return _node("function", (), shape, (name, kind))


def random(name: str, kind: Kind, shape: Shape) -> Expr:
    return _node("symbol", (), shape, (name, kind, "random"))


def member(of: Expr, index: Expr) -> Expr:
    _need_scalars("an index", index)
    return _node("member", (of, index), of.shape)


def value(of: Expr, argument: Expr, order: int = 0) -> Expr:
    _need_scalars("a function's argument", argument)
    return _node("value", (of, argument), of.shape, order)


def element(of: Expr, row: Expr, column: Expr) -> Expr:
    _need_scalars("an index", row, column)
    return _node("element", (of, row, column), SCALAR)


def row(of: Expr, index: Expr) -> Expr:
    _need_scalars("an index", index)
    return _node("row", (of, index), (ONE, of.shape[1]))


def column(of: Expr, index: Expr) -> Expr:
    _need_scalars("an index", index)
    return _node("column", (of, index), (of.shape[0], ONE))


def ranged(op: str, variable: Expr, first: Expr, last: Expr, term: Expr) -> Expr:
    """A sum, or a product from left to right."""
    _need_scalars("the end of a range", first, last)
    if op == "prod" and not term.is_square:
        raise InputError(f"the factors of prod are square, not {shape_text(term.shape)}")
    return _node(op, (variable, first, last, term), term.shape)


def matrix(row: Expr, column: Expr, entry: Expr, shape: Shape) -> Expr:
    _need_scalars("an entry", entry)
    return _node("matrix", (row, column, entry), shape, shape)


def ones(shape: Shape) -> Expr:
    return tree.number(1) if shape == SCALAR else _node("ones", (), shape)


def hadamard(left: Expr, right: Expr) -> Expr:
    if left.shape != right.shape:
        shapes = f"{shape_text(left.shape)} and {shape_text(right.shape)}"
        raise InputError(f".* takes two matrices of one shape, not {shapes}")
    return _node("hadamard", (left, right), left.shape)


def diag(of: Expr) -> Expr:
    """A column as a diagonal matrix, or the diagonal of a square matrix as a column."""
    if of.shape[1] != ONE and not of.is_square:
        raise InputError(f"diag takes a column or a square matrix, not {shape_text(of.shape)}")
    return _node("diag", (of,), (of.shape[0], of.shape[0] if of.shape[1] == ONE else ONE))


def vec(of: Expr) -> Expr:
    return _node("vec", (of,), (of.shape[0] * of.shape[1], ONE))


def mean(of: Expr) -> Expr:
    return _node("E", (of,), of.shape)


def cov(left: Expr, right: Expr) -> Expr:
    _need_column("what cov takes", left)
    _need_column("what cov takes", right)
    return _node("cov", (left, right), (left.shape[0], right.shape[0]))


def derivative(op: str, of: Expr, by: Expr) -> Expr:
    """`by` is a real symbol or bound variable; for diff, a scalar one or an entry of one."""
    variable = by.args[0] if op == "diff" and by.op in ("entry", "element") else by
    if variable.op not in ("symbol", "bound") or variable.kind == "complex" or variable.is_random:
        raise InputError(
            f"{op} is by a declared real name" + ", or an entry of one" * (op == "diff")
        )
    if op == "diff" and not by.is_scalar:
        raise InputError("diff is by a scalar or by one entry; by a matrix, use grad or jacobian")
    if op in ("grad", "hessian") and not of.is_scalar:
        hint = "; for a column, use jacobian" * (of.shape[1] == ONE)
        raise InputError(f"{op} is of a scalar, not of a matrix ({shape_text(of.shape)}){hint}")
    if op in ("jacobian", "hessian"):
        _need_column(f"the variable of {op}", by)
        _need_column(f"what {op} takes", of)
    shapes = {"diff": of.shape, "grad": by.shape, "jacobian": (of.shape[0], by.shape[0])}
    return _node(op, (of, by), shapes.get(op, (by.shape[0], by.shape[0])))


tree.WITH_DATA.update(value=value, matrix=matrix)
tree.BUILDERS.update(
    {op: partial(ranged, op) for op in ("sum", "prod")},
    **{op: partial(derivative, op) for op in tree.DERIVATIVES},
    **{x.__name__: x for x in (member, element, row, column, hadamard, diag, vec, cov)},
    E=mean,
)
