"""Expressions and statements in floating point, at many instances at once.

A value is an array with four axes: instance, outcome, row and column. It is NaN where it does not
exist. A statement's value has the first axis alone: 1 if it holds, 0 if it fails, 1/2 if unclear.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from math import perm
from typing import Any

import numpy as np

from exactframes.exact.budget import OutOfReach, tick
from exactframes.language import tree
from exactframes.language.definitions import unfolded
from exactframes.language.derivatives import expanded
from exactframes.language.operators import OPERATORS
from exactframes.language.tree import Expr

Array = np.ndarray[Any, Any]
# A symbol's value; a family's members by index; a function's coefficients by power.
Leaves = Mapping[Expr, Any]

CLOSE, FAR = 1e-8, 1e-5  # relative gaps: up to one is equal, and from the other unequal
LONGEST = 64  # the most terms, rows or columns
_MEMORY = 2**24  # bytes
_CONDITION = 1e5  # past this, a matrix counts as singular


class Unknown(OutOfReach):
    """Floats cannot tell."""


def constant(value: Any) -> Array:
    return np.asarray(value)[(None,) * (4 - np.ndim(value))]


def adjoint(a: Array) -> Array:
    return a.swapaxes(-1, -2).conj()


def largest(a: Array) -> Array:
    """The largest modulus of each instance."""
    return np.asarray(np.abs(a).max(axis=(1, 2, 3)))


def _scalar(a: Any) -> Array:
    return np.asarray(a)[..., None, None]


def _finite(function: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """LAPACK gives up on a whole stack if one matrix has a NaN."""

    def guarded(a: Array) -> Array:
        good = np.isfinite(a).all(axis=(-1, -2), keepdims=True)
        return function(a) if good.all() else np.where(good, function(np.where(good, a, 0)), np.nan)

    return guarded


def _inverse(a: Array) -> Array:
    try:
        found: Array = np.linalg.inv(a)
    except np.linalg.LinAlgError:
        found = np.linalg.inv(a + 1e-13 * np.eye(a.shape[-1]))
    size = np.abs(found).max(axis=(-1, -2), keepdims=True)
    is_sound = size * (np.abs(a).max(axis=(-1, -2), keepdims=True) + 1e-3) < _CONDITION
    return np.where(is_sound, found, np.nan)


def _spectrum(a: Array) -> tuple[Array, Array]:
    """Of a Hermitian matrix. Any other has NaN."""
    values, vectors = np.linalg.eigh(a)
    skew = np.abs(a - adjoint(a)).max(axis=(-1, -2)) > FAR * (1 + np.abs(a).max(axis=(-1, -2)))
    return np.where(skew[..., None], np.nan, values), vectors


def _sqrtm(a: Array) -> Array:
    values, vectors = _spectrum(a)
    roots = np.sqrt(np.where(np.abs(values) < 1e-12, 0, values))
    return np.asarray(vectors * roots[..., None, :] @ adjoint(vectors))


def _expm(a: Array) -> Array:
    from scipy.linalg import expm

    return np.asarray(expm(a))


def _adjugate(a: Array) -> Array:
    """By Faddeev and LeVerrier, which needs no inverse."""
    order = a.shape[-1]
    found = np.eye(order) + 0 * a
    for k in range(1, order):
        found = a @ found
        found = found - _trace(found) / k * np.eye(order)
    return np.asarray(found * (-1) ** (order - 1))


def _trace(a: Array) -> Array:
    return _scalar(a.trace(axis1=-2, axis2=-1))


def _fro(a: Array) -> Array:
    return np.asarray(np.sqrt((np.abs(a) ** 2).sum(axis=(-1, -2), keepdims=True)))


def _singular(a: Array) -> Array:
    return np.asarray(np.linalg.svd(a, compute_uv=False))


def _pinv(a: Array) -> Array:
    return np.asarray(np.linalg.pinv(np.where(_fro(a) < 1e-10, 0, a), 1e-9))


def _need_room(entries: int) -> None:
    if entries > 4 * LONGEST**2:
        raise Unknown("a matrix is too large")


def _times(a: Array, b: Array) -> Array:
    if (1, 1) in (a.shape[2:], b.shape[2:]):
        return np.asarray(a * b)
    _need_room(a.shape[2] * b.shape[3])
    return np.asarray(a @ b)


def _diag(a: Array) -> Array:
    _need_room(a.shape[2] ** 2)
    return a * np.eye(a.shape[2]) if a.shape[3] == 1 else a.diagonal(0, 2, 3)[..., None]


def _kron(a: Array, b: Array) -> Array:
    _need_room(a[0, 0].size * b[0, 0].size)
    both = a[..., :, None, :, None] * b[..., None, :, None, :]
    return np.asarray(both.reshape(*both.shape[:2], a.shape[2] * b.shape[2], -1))


def _joined(parts: list[Array], axis: int) -> Array:
    lead = np.broadcast_shapes(*(x.shape[:2] for x in parts))
    return np.concatenate([np.broadcast_to(x, lead + x.shape[2:]) for x in parts], axis)


def _mean(a: Array) -> Array:
    return np.asarray(a.mean(axis=1, keepdims=True))


def _real(a: Array) -> Array:
    return np.where(np.abs(a.imag) < FAR, a.real, np.nan)


_FUNCTIONS: dict[str, Callable[..., Array]] = {
    "add": lambda *terms: reduce(np.add, terms),
    "neg": np.negative,
    "mul": _times,
    "div": lambda a, b: a / np.where(np.abs(b) < 1e-9, np.nan, b),
    "hadamard": np.multiply,
    "kron": _kron,
    "transpose": lambda a: a.swapaxes(-1, -2),
    "adjoint": adjoint,
    "conj": np.conj,
    "inv": _inverse,
    "pinv": _finite(_pinv),
    "tr": _trace,
    "det": lambda a: _scalar(np.linalg.det(a)),
    "adj": _adjugate,
    "fro": _fro,
    "norm": _finite(lambda a: _fro(a) if 1 in a.shape[2:] else _singular(a)[..., None, :1]),
    "rank": _finite(lambda a: _scalar((_singular(a) > 1e-9 * (1 + _fro(a)[..., 0])).sum(-1) * 1.0)),
    "eigmin": _finite(lambda a: _spectrum(a)[0][..., None, :1]),
    "eigmax": _finite(lambda a: _spectrum(a)[0][..., None, -1:]),
    "rho": _finite(lambda a: _scalar(np.abs(np.linalg.eigvals(a)).max(-1))),
    "sqrtm": _finite(_sqrtm),
    "expm": _finite(_expm),
    "sqrt": lambda a: np.emath.sqrt(np.where(np.abs(a) < 1e-13, 0, a)),
    "log": lambda a: np.log(np.where(_real(a) > 1e-12, a.real, np.nan)),
    "cos": np.cos,
    "sin": np.sin,
    "exp": np.exp,
    "abs": np.abs,
    "re": np.real,
    "im": np.imag,
    "min": lambda a, b: np.minimum(_real(a), _real(b)),
    "max": lambda a, b: np.maximum(_real(a), _real(b)),
    "vec": lambda a: a.swapaxes(-1, -2).reshape(*a.shape[:2], -1, 1),
    "diag": _diag,
    "E": _mean,
    "cov": lambda a, b: _mean(_times(a - _mean(a), adjoint(b - _mean(b)))),
}


def range_of(quantified: Expr) -> tuple[Expr, Expr, Expr] | None:
    """The ends and the statement of `forall(k = first..last, statement)`, or of such an exists."""
    x, body = quantified.args
    if body.op in ("=>", "and") and [y.op for y in body.args[0].args] == ["integer", "<=", "<="]:
        _, low, high = body.args[0].args
        if low.args[1] is x is high.args[0]:
            return low.args[0], high.args[1], body.args[1]
    return None


class Floats:
    """Evaluates many expressions at the same instances, each subexpression once."""

    def __init__(self, sizes: Mapping[str, int], leaves: Leaves) -> None:
        self.sizes, self.leaves = sizes, leaves
        self.known: dict[Expr, Array] = {}
        self.held = [0]  # bytes, in this and those within it
        self.outer: Floats | None = None
        self.variable: Expr | None = None
        self.inner: dict[tuple[Expr, int], Floats] = {}

    def __call__(self, node: Expr) -> Array:
        value = self.known.get(node)
        if value is None:
            if self.outer is not None and self.variable not in tree.free_variables(node):
                value = self.outer(node)
            elif function := _FUNCTIONS.get(node.op):
                value = function(*map(self, node.args))
            else:
                value = self._operation(node) if node.args else self._leaf(node)
            self.known[node] = value
            self.held[0] += value.nbytes
        return value

    def tidy(self) -> None:
        """Forget the values so far, if they are many."""
        if self.held[0] > _MEMORY:
            self.known, self.inner, self.held = {}, {}, [0]

    def each(self, x: Expr, first: int, last: int) -> Iterator["Floats"]:
        """With each whole value of a bound variable."""
        if last - first > LONGEST:
            raise Unknown("a range is too long")
        for k in range(first, last + 1):
            tick()
            if (x, k) not in self.inner:
                inner = self.inner[x, k] = Floats(self.sizes, self.leaves)
                inner.held = self.held
                inner.outer, inner.variable, inner.known[x] = self, x, constant(float(k))
            yield self.inner[x, k]

    def whole(self, node: Expr) -> int:
        values = self(node)
        first = complex(values.flat[0])
        if not abs(first) < 1e6 or abs(first - round(first.real)) > CLOSE or values.size > 1:
            raise Unknown("a number is not whole")
        return round(first.real)

    def shape(self, node: Expr) -> tuple[int, int]:
        rows, columns = (size.at(self.sizes) for size in node.shape)
        if max(rows, columns) > LONGEST:
            raise Unknown("a matrix is too large")
        return rows, columns

    def _leaf(self, node: Expr) -> Array:
        op = node.op
        if op in ("symbol", "bound"):
            if (found := self.leaves.get(node)) is None:
                raise Unknown(f"{node.name} has no value")
            return self(found) if isinstance(found, Expr) else found
        if op in ("number", "size"):
            return constant(float(node.data if op == "number" else node.data.at(self.sizes)))
        if op in ("i", "pi"):
            return constant(1j if op == "i" else np.pi)
        if op in ("family", "function"):
            raise Unknown(f"{node.name} alone has no value")
        rows, columns = self.shape(node)
        return constant(
            np.eye(rows) if op == "identity" else np.zeros((rows, columns)) + (op == "ones")
        )

    def _place(self, index: Expr | int, extent: int) -> slice:
        k = index if isinstance(index, int) else self.whole(index)
        if not 1 <= k <= extent:
            raise Unknown("an index is out of range")
        return slice(k - 1, k)

    def _operation(self, node: Expr) -> Array:
        op, args = node.op, node.args
        if op in tree.DERIVATIVES:
            return self(expanded(node))
        if op == "block":
            return _joined([_joined([self(x) for x in row], 3) for row in node.rows], 2)
        if op == "member":
            if (member := self.leaves[args[0]].get(self.whole(args[1]))) is None:
                raise Unknown("an index is out of range")
            return np.asarray(member)
        if op == "value":
            t, order = self(args[1]), node.data
            terms = self.leaves[args[0]].items()
            return np.asarray(sum(perm(k, order) * c * t ** max(k - order, 0) for k, c in terms))
        if op in ("sum", "prod"):
            terms = [at(args[3]) for at in self.each(args[0], *map(self.whole, args[1:3]))]
            if terms:
                return np.asarray(reduce(np.add if op == "sum" else np.matmul, terms))
            return self(tree.zero(node.shape) if op == "sum" else tree.identity(node.shape[0]))
        if op == "matrix":
            height, width = self.shape(node)
            rows = (row.each(args[1], 1, width) for row in self.each(args[0], 1, height))
            return _joined([_joined([at(args[2]) for at in row], 3) for row in rows], 2)
        a = self(args[0])
        if op == "pow":
            if node.is_scalar:
                return np.asarray(np.emath.power(a, self(args[1])))
            k = self.whole(args[1])
            return np.asarray(np.linalg.matrix_power(a if k >= 0 else _inverse(a), abs(k)))
        row, column = node.data if op == "entry" else (args[1], args[-1])
        a = a if op == "column" else a[:, :, self._place(row, a.shape[2])]
        return a if op == "row" else a[..., self._place(column, a.shape[3])]

    def truth(self, node: Expr) -> Array:
        op, args = node.op, node.args
        if op in tree.COMPARISONS:
            return _compared(op, self(args[0]), self(args[1]))
        if op in ("upper", "integer"):
            a = self(args[0])
            return _compared("=", a, np.triu(a) if op == "upper" else np.round(a.real))
        if op == "invertible":
            values = _finite(lambda a: _singular(a)[..., None])(self(args[0]))
            least = values.min(axis=(1, 2, 3)) / (largest(values) + 1e-2)
            return np.asarray(0.5 + 0.5 * (least > FAR) - 0.5 * (least < 1e-13))
        if op in OPERATORS:
            return self.truth(unfolded(node))
        if op in tree.QUANTIFIERS:
            if (ranged := range_of(node)) is None:
                return np.array([0.5])
            scopes = self.each(args[0], *map(self.whole, ranged[:2]))
            parts = [np.array([float(op == "forall")]), *(at.truth(ranged[2]) for at in scopes)]
        else:
            parts = [self.truth(arg) for arg in args]
        if op in ("not", "=>"):
            parts[0] = 1 - parts[0]
        if op == "<=>":
            return np.asarray(parts[0] * parts[1] + (1 - parts[0]) * (1 - parts[1]))
        return np.asarray(reduce(np.minimum if op in ("and", "forall") else np.maximum, parts))


def _compared(op: str, left: Array, right: Array) -> Array:
    gap = right - left if op[0] == "<" else left - right
    scale = np.maximum(largest(left), largest(right)) + 1e-2
    if op in ("=", "!="):
        size = largest(gap) / scale
        holds, fails = (size < CLOSE, size > FAR) if op == "=" else (size > FAR, size < CLOSE)
    else:
        is_scalar, skew = gap.shape[-1] == 1, largest(gap - adjoint(gap)) / scale
        spectrum = (
            gap.real if is_scalar else _finite(lambda a: np.linalg.eigh(a)[0][..., None])(gap)
        )
        least = spectrum.min(axis=(1, 2, 3)) / scale
        holds, fails = (least > -CLOSE, least < -FAR) if op[1:] else (least > CLOSE, least < 1e-14)
        holds &= skew < CLOSE
        # Scalars that are not real are no instance; a gap that is not Hermitian is a failure.
        fails = fails & (skew < CLOSE) if is_scalar else fails | (skew > FAR)
    return np.asarray(0.5 + 0.5 * holds - 0.5 * fails)
