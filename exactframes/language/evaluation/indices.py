"""The exact values of the nodes in `indexed.py`."""

from collections.abc import Callable
from functools import reduce
from typing import Any

from exactframes import limits
from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach, OutOfTime
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Scalar, Undefined
from exactframes.language import tree
from exactframes.language.definitions import unfolded
from exactframes.language.evaluation import labels, scopes
from exactframes.language.evaluation.scopes import Context
from exactframes.language.evaluation.slopes import by_tangents
from exactframes.language.sizes import ONE
from exactframes.language.tree import Expr

_MOST_TERMS = 10**5


def whole(x: Scalar) -> int:
    """Raises Undefined if it is not a whole number."""
    if (value := x.rational) is not None:
        if value.denominator == 1:
            return value.numerator
    elif not x.is_constant:
        raise OutOfReach("a whole number depends on a symbol")
    elif functions.is_real(x) and decide.is_zero(x - (floor := decide.floor(x))):
        return floor
    raise Undefined("a number that is not whole")


def span(at: Context, first: Expr, last: Expr) -> range:
    start, end = (whole(at(x)[0, 0]) for x in (first, last))
    if end - start >= _MOST_TERMS:
        raise OutOfReach(f"a range has over {_MOST_TERMS:,} values")
    return range(start, end + 1)


def index_of(at: Context, node: Expr, place: int) -> int:
    """The index that is this argument of the node."""
    of, index = node.args[0], whole(at(node.args[place])[0, 0])
    if node.op == "member":
        allowed = labels.indices(of, at.values)
    else:
        allowed = range(1, at.shape(of)[node.op == "column" or place == 2] + 1)
    if index not in allowed:
        raise Undefined("an index out of range")
    return index


def _given(at: Context, label: str) -> Any:
    if label not in at.values:
        raise OutOfReach(f"{label} has no value")
    return at.values[label]


def _member(at: Context, node: Expr) -> Any:
    label = labels.member(node.args[0].name, index_of(at, node, 1))
    return _given(at, labels.outcome(label, at.outcome) if node.args[0].is_random else label)


def _need_real(x: Scalar) -> None:
    if not functions.is_real(x):
        raise (Undefined if x.is_constant else OutOfReach)("an argument that is not real")


def _value(at: Context, node: Expr) -> Any:
    _need_real(argument := at(node.args[1])[0, 0])
    return _given(at, node.args[0].name).at(argument, node.data)


def _part(at: Context, node: Expr) -> Any:
    of, index = at(node.args[0]), index_of(at, node, 1) - 1
    if node.op == "element":
        return of[index, index_of(at, node, 2) - 1]
    return Matrix([of.rows[index]] if node.op == "row" else [[row[index]] for row in of.rows])


def _ranged(at: Context, node: Expr) -> Matrix:
    variable, first, last, term = node.args
    indices, shape = span(at, first, last), at.shape(node)
    for part in scopes.fixed_parts(term, variable):
        at(part)
    if not indices:
        _need_without(at, term, variable)
        return Matrix.zeros(*shape) if node.op == "sum" else Matrix.identity(shape[0])
    terms = (at.given(variable, Matrix([[k]]))(term) for k in indices)
    return reduce(Matrix.__add__ if node.op == "sum" else Matrix.__matmul__, terms)


def _need_without(at: Context, term: Expr, *variables: Expr) -> None:
    """A divisor with none of the variables is not zero, even if they take no value."""
    for node, bound in scopes.varying_parts(term, *variables):
        if node.op == "div" and not tree.free_variables(node.args[1]) & bound:
            functions.reciprocal(at(node.args[1])[0, 0])
    _need_fit(at, term, *variables)
    need_inner_sums(at, term, frozenset(variables), *variables)


def need_inner_sums(at: Context, root: Expr, idle: scopes.Variables, *free: Expr) -> None:
    """What the sums in it need whatever the idle variables are. `free` has those free in it."""
    for node, bound in scopes.varying_parts(root, *free):
        if node.op in ("sum", "prod", "matrix") and bound <= idle:
            _need_inside(at, node, tuple(bound))


def _need_inside(at: Context, binder: Expr, variables: tuple[Expr, ...]) -> None:
    """What an inner sum or matrix needs at each value of its own variables."""
    own, term = binder.args[: tree.BINDERS[binder.op]], binder.args[-1]
    if binder.op == "matrix":
        ranges = [range(1, count + 1) for count in at.shape(binder)]
    elif any(tree.free_variables(end).intersection(variables) for end in binder.args[1:3]):
        return
    else:
        ranges = [span(at, *binder.args[1:3])]
    places, rest = [at], [x for x in variables if x not in own]
    for variable, indices in zip(own, ranges, strict=True):
        places = [place.given(variable, Matrix([[k]])) for place in places for k in indices]
    for place in places:
        for part in scopes.fixed_parts(term, *rest):
            place(part)
        _need_without(place, term, *rest)


def _need_fit(at: Context, root: Expr, *variables: Expr) -> None:
    """A node with a variable may have an unfit argument with none, as A[0, k] has."""
    for node, bound in scopes.varying_parts(root, *variables):
        for place, arg in enumerate(node.args):
            if tree.free_variables(arg) & bound:
                continue
            if node.op in ("element", "row", "column") and place:
                index_of(at, node, place)
            elif node.op in ("sum", "prod") and place in (1, 2):
                whole(at(arg)[0, 0])
            elif node.op in ("min", "max"):
                _need_real(at(arg)[0, 0])
            elif node.op == "pow" and place and not node.is_scalar:
                whole(at(arg)[0, 0])


def _matrix(at: Context, node: Expr) -> Matrix:
    row, column, entry = node.args
    height, width = at.shape(node)
    limits.DISTINCT_ENTRIES.check(height * width, "a matrix given by its entries")
    for part in scopes.fixed_parts(entry, row, column):
        at(part)
    rows = []
    for r in range(1, height + 1):
        inner = at.given(row, Matrix([[r]]))
        for part in scopes.fixed_parts(entry, column):
            inner(part)
        rows.append([inner.given(column, Matrix([[c + 1]]))(entry)[0, 0] for c in range(width)])
    return Matrix(rows)


def _hadamard(at: Context, node: Expr) -> Matrix:
    left, right = map(at, node.args)
    return Matrix.of(left.shape, lambda r, c: left[r, c] * right[r, c])


def _diag(at: Context, node: Expr) -> Matrix:
    of = at(node.args[0])
    if node.args[0].shape[1] == ONE:
        return Matrix.of(at.shape(node), lambda r, c: of[r, 0] if r == c else 0)
    return Matrix.of(at.shape(node), lambda r, _: of[r, r])


def _vec(at: Context, node: Expr) -> Matrix:
    of = at(node.args[0])
    return Matrix.of(at.shape(node), lambda r, _: of[r % of.shape[0], r // of.shape[0]])


def _moment(at: Context, node: Expr) -> Matrix:
    numbers = labels.outcomes(at.values)
    if not numbers and any(map(scopes.is_random, node.args)):
        raise OutOfReach("a mean needs a table of outcomes")
    weights = [at.values[labels.probability(k)][0, 0] for k in numbers] or [1]
    table = []
    for number in numbers or [0]:
        at = at.at_outcome(number)
        table.append([at(arg) for arg in node.args])

    def mean(values: list[Matrix]) -> Matrix:
        return reduce(Matrix.__add__, map(Matrix.scaled, values, weights))

    means = [mean(list(column)) for column in zip(*table, strict=True)]
    if node.op == "E":
        return means[0]
    return mean([(x - means[0]) @ (y - means[1]).adjoint() for x, y in table])


def _derivative(at: Context, node: Expr) -> Matrix:
    for arg in node.args:
        at(arg)
    try:
        worked = unfolded(node)
    except OutOfTime:
        raise
    except OutOfReach:
        return by_tangents(at, node)
    return at(worked)


VALUES: dict[str, Callable[[Context, Expr], Any]] = {
    "member": _member,
    "value": _value,
    **dict.fromkeys(("element", "row", "column"), _part),
    **dict.fromkeys(("sum", "prod"), _ranged),
    "matrix": _matrix,
    "hadamard": _hadamard,
    "diag": _diag,
    "vec": _vec,
    **dict.fromkeys(("E", "cov"), _moment),
    **dict.fromkeys(tree.DERIVATIVES, _derivative),
}
