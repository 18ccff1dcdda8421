"""What each of SymPy's predicates says of a tree.

A predicate is true or false at every finite value, so it can stand under a negation. An inequality
cannot say that alone, as it is only about the values at which its sides are real.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy

from exactframes import limits
from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.claims import Comparison
from exactframes.language.reality import is_plainly_real
from exactframes.language.tree import Expr

Q = sympy.Q
Meaning = Callable[[Expr], Expr]

_ONE, _TWO = tree.number(1), tree.number(2)
_all, _any, _not = (partial(tree.connect, op) for op in ("and", "or", "not"))
_equal, _integer = partial(tree.compare, "="), partial(tree.call, "integer")

# To SymPy, what has a sign or is nonzero is real.
SIGNS: dict[Any, Comparison] = {
    Q.positive: ">", Q.negative: "<", Q.nonnegative: ">=", Q.nonpositive: "<=", Q.nonzero: "!=",
    Q.extended_positive: ">", Q.extended_negative: "<", Q.extended_nonnegative: ">=",
    Q.extended_nonpositive: "<=", Q.extended_nonzero: "!=",
}  # fmt: skip
REAL = (Q.real, Q.real_elements, Q.extended_real)
# Nobody says these of what can only be real.
CONJUGATING = (
    Q.hermitian, Q.antihermitian, Q.unitary, Q.normal, Q.imaginary, Q.complex, Q.complex_elements,
)  # fmt: skip


def is_real(x: Expr) -> Expr:
    return _equal(tree.call("conj", x), x)


def against_zero(op: str, x: Expr) -> Expr:
    return tree.compare(op, x, tree.zero(x.shape))


def _sign(op: Comparison, x: Expr) -> Expr:
    if is_plainly_real(x):
        return against_zero(op, x)
    return _all(is_real(x), against_zero(op, x if op == "!=" else tree.call("re", x)))


def _isometry(x: Expr, flipped: Expr) -> Expr:
    return _equal(tree.mul(flipped, x), tree.identity(x.shape[0]))


def _has_full_rank(x: Expr) -> Expr:
    if x.is_square:
        return against_zero("!=", tree.call("det", x))
    rows, columns = x.shape
    ranks = [rows] if (columns - rows).is_positive or rows.fixed == 1 else [rows, columns]
    ranks = [columns] if (rows - columns).is_positive or columns.fixed == 1 else ranks
    return _any(*(_equal(tree.call("rank", x), tree.size(rank)) for rank in ranks))


def _is_triangular(x: Expr) -> Expr:
    return _any(tree.call("upper", x), tree.call("lower", x))


def _fixed_shape(name: Any, x: Expr) -> tuple[int, int]:
    rows, columns = (size.fixed for size in x.shape)
    if rows is None or columns is None:
        raise InputError(f"cannot state {name} of a matrix whose sizes are not numbers")
    limits.SYMPY_ENTRIES.check(rows * columns, f"the matrix in {name}")
    return rows, columns


def _is_unit_triangular(x: Expr) -> Expr:
    """The diagonal of a triangular matrix holds its eigenvalues."""
    if x.is_square and x.shape[0].fixed is None:
        ones = [against_zero("=", tree.call("rho", tree.sub(x, tree.identity(x.shape[0]))))]
    else:
        places = range(1, min(_fixed_shape(Q.unit_triangular, x)) + 1)
        ones = [_equal(tree.entry(x, k, k), _ONE) for k in places]
    return _all(_is_triangular(x), *ones)


def _has_whole_entries(x: Expr) -> Expr:
    rows, columns = (range(1, k + 1) for k in _fixed_shape(Q.integer_elements, x))
    return _all(*(_integer(tree.entry(x, row, column)) for row in rows for column in columns))


_OF_ANY: dict[Any, Meaning] = {
    **dict.fromkeys(REAL, is_real),
    Q.zero: partial(against_zero, "="),
    Q.nonzero: partial(_sign, "!="),
    Q.complex_elements: lambda x: _equal(x, x),
    Q.integer_elements: _has_whole_entries,
    Q.fullrank: _has_full_rank,
    Q.diagonal: partial(tree.call, "diagonal"),
    Q.upper_triangular: partial(tree.call, "upper"),
    Q.lower_triangular: partial(tree.call, "lower"),
    Q.triangular: _is_triangular,
    Q.unit_triangular: _is_unit_triangular,
}
_OF_SQUARE: dict[Any, Meaning] = {
    Q.square: lambda x: _equal(x, x),
    Q.symmetric: lambda x: _equal(tree.transpose(x), x),
    Q.orthogonal: lambda x: _isometry(x, tree.transpose(x)),
    Q.invertible: lambda x: against_zero("!=", tree.call("det", x)),
    Q.singular: lambda x: against_zero("=", tree.call("det", x)),
    Q.hermitian: lambda x: _equal(tree.adjoint(x), x),
    Q.antihermitian: lambda x: _equal(tree.adjoint(x), tree.neg(x)),
    Q.unitary: lambda x: _isometry(x, tree.adjoint(x)),
    Q.normal: lambda x: _equal(tree.mul(tree.adjoint(x), x), tree.mul(x, tree.adjoint(x))),
    Q.positive_definite: partial(tree.call, "pd"),
}
_OF_SCALAR: dict[Any, Meaning] = {
    **{name: partial(_sign, op) for name, op in SIGNS.items()},
    **dict.fromkeys((Q.complex, Q.finite), lambda x: _equal(x, x)),
    Q.imaginary: lambda x: _all(_equal(tree.call("conj", x), tree.neg(x)), against_zero("!=", x)),
    Q.integer: _integer,
    Q.noninteger: lambda x: _all(is_real(x), _not(_integer(x))),
    Q.even: lambda x: _integer(tree.div(x, _TWO)),
    Q.odd: lambda x: _integer(tree.div(tree.sub(x, _ONE), _TWO)),
}


def meaning(name: Any, x: Expr, shown: Any) -> Expr:
    """The statement `name(x)`. An error speaks of x as `shown`."""
    if name in _OF_ANY:
        return _OF_ANY[name](x)
    if name in _OF_SQUARE:
        if not x.is_square:
            raise InputError(f"{name} is said of {shown}, which is not square")
        return _OF_SQUARE[name](x)
    if name not in _OF_SCALAR:
        raise InputError(f"cannot state {name} in the claims language")
    if not x.is_scalar:
        hint = "; use Q.positive_definite(A), or Q.ge(A, 0) for semidefinite" * (name in SIGNS)
        raise InputError(f"{name} is said of {shown}, which is not a scalar{hint}")
    return _OF_SCALAR[name](x)


def caveat(name: Any, x: Expr) -> str | None:
    """Which meaning is taken, where SymPy has two."""
    if name == Q.positive_definite:
        return (
            "Q.positive_definite includes that the matrix is Hermitian (symmetric, if real). For "
            "Matrix.is_positive_definite, which does not, say it of A + A.T, or A + A.adjoint()."
        )
    if name == Q.orthogonal and not is_plainly_real(x):
        return "Q.orthogonal(A) is A^T*A = I. A complex A need not then be unitary."
    return None
