"""A statement about bound variables as polynomial constraints on their real coordinates.

The constraints only follow from the statement, where it exists: what cannot be written with
polynomials is left out. So if they have no solution, nor has the statement.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import count, product
from math import ceil, prod
from typing import Any, Literal, NamedTuple

from exactframes.errors import LimitError
from exactframes.exact import decide, functions, polynomials, spectra
from exactframes.exact.budget import OutOfReach, OutOfTime, tick
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import (
    IMAGINARY_UNIT,
    ZERO,
    Monomial,
    Scalar,
    Undefined,
    monomial_product,
    term,
)
from exactframes.language import tree
from exactframes.language.definitions import unfolded
from exactframes.language.evaluate import Evaluator
from exactframes.language.tree import Expr

Truth = Callable[[Evaluator, Expr], bool]

_TOTAL = ("and", "=", "bound", "add", "neg", "mul", "kron", "transpose", "adjoint", "tr", "block")
_MOST_CASES = 64
_MOST_COORDINATES = 72
_MOST_TERMS = 10**4  # of a determinant, before they are collected


class Constraint(NamedTuple):
    """On real polynomials. `!=` says that some of them is not 0; the others have just one."""

    op: Literal["=", "!=", ">", ">=", "integer"]
    parts: tuple[Scalar, ...]


Cases = list[list[Constraint]]  # all the constraints of some one case hold

_ALWAYS: Cases = [[]]


def _either(choices: Iterable[Cases]) -> Cases:
    cases = [case for choice in choices for case in choice]
    return cases if all(cases) else _ALWAYS


def _both(demands: Iterable[Cases]) -> Cases:
    cases = _ALWAYS
    for demand in demands:
        if not demand:
            return []
        if len(cases) * len(demand) <= max(_MOST_CASES, len(cases)):
            cases = [first + second for first, second in product(cases, demand)]
    return cases


def _constraint(op: Literal["=", "!=", ">", ">="], *parts: Scalar) -> Cases:
    if (met := is_met(Constraint(op, parts))) is not None:
        return _ALWAYS if met else []
    return [[Constraint(op, tuple(x for x in parts if x.terms))]]


def is_met(constraint: Constraint) -> bool | None:
    """None if that depends on a coordinate."""
    degrees = set(map(polynomials.degree, constraint.parts))
    if constraint.op == "!=" and 0 in degrees:
        return True
    if max(degrees, default=-1) > 0:
        return None
    if constraint.op == "!=":
        return False
    value = polynomials.coefficients(constraint.parts[0]).get((), ZERO)
    if constraint.op == "integer":
        return decide.is_zero(value - decide.floor(value))
    return decide.sign(value) in {"=": (0,), ">": (1,), ">=": (0, 1)}[constraint.op]


def _real_parts(values: Iterable[Scalar]) -> list[Scalar]:
    return [part(x) for x in values for part in (functions.real_part, functions.imaginary_part)]


def _cleared(x: Scalar, keep_sign: bool) -> Scalar:
    """Times powers of what it divides by, which is not zero where it exists."""
    while below := [f for m in x.terms for f in m if f[1] < 0 and not f[0].constant]:
        atom, lowest = max(below, key=lambda factor: (factor[0].serial, -factor[1]))
        times = ceil(-lowest)
        if keep_sign and not atom.nonnegative:
            if not (atom.real or (atom.kind == "power" and functions.is_real(atom.data))):
                raise OutOfReach("a divisor may not be real")
            times += times % 2
        x = Scalar.sum(monomial_product(m, ((atom, times),)) * c for m, c in x.terms.items())
    return x


def _polynomial(x: Scalar, keep_sign: bool) -> Scalar:
    """One with the same zeros, and if asked the same sign, wherever x exists.

    Norms go by squaring, since u + v has the sign of u·|u| + v·|v|.
    """
    x = _cleared(x, keep_sign)
    groups: dict[Monomial, dict[Monomial, Any]] = {}
    for monomial, value in x.terms.items():
        rest = tuple(factor for factor in monomial if factor[0].constant)
        groups.setdefault(tuple(f for f in monomial if f not in rest), {})[rest] = value
    factors = {factor for monomial in groups for factor in monomial}
    is_root = [atom.nonnegative and e == Fraction(1, 2) for atom, e in factors]
    weights = [Scalar(terms) for terms in groups.values()]
    if factors and all(is_root) and len(groups) <= 2 and all(map(functions.is_real, weights)):
        pairs = zip(groups, weights, strict=True)
        x = Scalar.sum((term(m) * weight) ** 2 * decide.sign(weight) for m, weight in pairs)
    polynomials.coefficients(x)
    return x


def _signed(op: Literal[">", ">="], x: Scalar) -> Cases:
    """For an x that is known to be real wherever it matters."""
    return _constraint(op, functions.real_part(_polynomial(x, keep_sign=True)))


def _nonzero(values: Iterable[Scalar]) -> Cases:
    return _constraint("!=", *_real_parts(_polynomial(x, keep_sign=False) for x in values))


def _if_possible(make: Callable[..., Cases], *args: Any) -> Cases:
    try:
        return make(*args)
    except OutOfTime:
        raise
    except (OutOfReach, Undefined, LimitError):
        return _ALWAYS


def _charpoly(a: Matrix) -> list[Scalar]:
    if prod(sum(len(x.terms) for x in row) or 1 for row in a.rows) > _MOST_TERMS:
        raise OutOfReach("a determinant has too many terms")
    return a.charpoly()


def _forms(a: Matrix, probes: Sequence[Matrix]) -> list[Scalar]:
    """vᴴAv at the probes, and where the constant part of A gives it either sign."""
    if a.shape[0] != a.shape[1] or a.shape[0] == 1:
        return []
    origin = a.map(lambda x: polynomials.coefficients(x).get((), ZERO))
    origin += origin.adjoint()
    found = (*probes, *map(spectra.negative_direction, (origin, -origin)))
    return [(v.adjoint() @ a @ v)[0, 0] for v in found if v and v.shape[0] == a.shape[0]]


def _is_total(body: Expr, variable: Expr) -> bool:
    """An equation, or several, that no value of the variable can leave without a meaning."""
    nodes = (node for node in tree.walk([body]) if variable in tree.free_variables(node))
    return all(node.op in _TOTAL for node in nodes)


def _unsolvable(evaluator: Evaluator, variable: Expr, body: Expr) -> Cases:
    """My + c = 0, for a constant M, has no solution y just if c is not orthogonal to ker Mᵀ."""
    equations = [body]
    while any(node.op == "and" for node in equations):
        equations = [x for node in equations for x in (node.args if node.op == "and" else [node])]
    if any(node.op != "=" for node in equations):
        return _ALWAYS
    gaps = (evaluator(node.args[0]) - evaluator(node.args[1]) for node in equations)
    parts = _real_parts(x for gap in gaps for x in gap.entries)
    atoms = [
        atom for x in _real_parts(evaluator(variable).entries) for atom in polynomials.variables(x)
    ]
    rows = [polynomials.coefficients(x) for x in parts]
    if any(len(word) > 1 and set(word).intersection(atoms) for row in rows for word in row):
        return _ALWAYS
    transposed = Matrix([[row.get((atom,), ZERO) for row in rows] for atom in atoms])
    return _nonzero((Matrix([parts]) @ v)[0, 0] for v in spectra.kernel(transposed))


class Translation:
    """`probes` are columns v at which to try vᴴAv, where a matrix A must be definite.

    If it `guesses`, such a matrix is set to I. Those constraints can only lead to a witness.
    """

    def __init__(self, truth: Truth, probes: Sequence[Matrix], guesses: bool) -> None:
        self.truth, self.probes, self.guesses = truth, probes, guesses
        self.unknowns: dict[Expr, Matrix] = {}
        self._numbers = count()

    def unknown(self, evaluator: Evaluator, variable: Expr) -> Matrix:
        """A value with new symbols for its coordinates."""
        rows, columns = evaluator.shape(variable)
        is_complex = variable.kind == "complex"
        if rows * columns * (1 + is_complex) > _MOST_COORDINATES:
            raise OutOfReach("a variable has too many entries")

        def coordinate() -> Scalar:
            return Scalar.symbol(("coordinate", next(self._numbers)))

        def entry() -> Scalar:
            return coordinate() + IMAGINARY_UNIT * coordinate() if is_complex else coordinate()

        self.unknowns[variable] = Matrix([[entry() for _ in range(columns)] for _ in range(rows)])
        return self.unknowns[variable]

    def cases(self, evaluator: Evaluator, statement: Expr, wanted: bool) -> Cases:
        """Some case holds wherever the statement exists and has the wanted truth value."""
        return _if_possible(self._cases, evaluator, statement, wanted)

    def _cases(self, evaluator: Evaluator, node: Expr, wanted: bool) -> Cases:
        tick()
        op, args = node.op, node.args
        if not tree.free_variables(node) & self.unknowns.keys():
            return _ALWAYS if self.truth(evaluator, node) == wanted else []
        if op == "not":
            return self.cases(evaluator, args[0], not wanted)
        if op == "<=>":
            ways = (zip(args, (first, first == wanted), strict=True) for first in (True, False))
            return _either(_both(self.cases(evaluator, *part) for part in way) for way in ways)
        if op in tree.CONNECTIVES:
            values = [not wanted, wanted] if op == "=>" else [wanted] * len(args)
            parts = (self.cases(evaluator, *part) for part in zip(args, values, strict=True))
            return _both(parts) if (op == "and") == wanted else _either(parts)
        if op in tree.QUANTIFIERS:
            return self._quantified(evaluator, node, wanted)
        if op in ("=", "!="):
            gap = evaluator(args[0]) - evaluator(args[1])
            if (op == "=") != wanted:
                return _nonzero(gap.entries)
            forms = _if_possible(lambda: self._zero(_forms(gap, ())))
            singular = _if_possible(self._singular, evaluator, node)
            return _both([self._zero(gap.entries), forms, singular])
        if op in tree.COMPARISONS:
            gap = (evaluator(args[0]) - evaluator(args[1])).scaled(1 if op[0] == ">" else -1)
            if not args[0].is_scalar:
                return self._definite(gap, op in ("<", ">"), wanted)
            is_strict = (op in ("<", ">")) == wanted
            signed = _signed(">" if is_strict else ">=", gap[0, 0] if wanted else -gap[0, 0])
            skew = (gap - gap.adjoint()).entries
            return (
                _both([self._zero(skew), signed]) if wanted else _either([_nonzero(skew), signed])
            )
        value = evaluator(args[0])
        if op in ("psd", "pd"):
            return self._definite(value, op == "pd", wanted)
        if op == "upper":
            below = [x for k, row in enumerate(value.rows) for x in row[:k]]
            return self._zero(below) if wanted else _nonzero(below)
        if op == "integer":
            polynomials.coefficients(value[0, 0])
            whole = Constraint("integer", (functions.real_part(value[0, 0]),))
            return [[whole]] if wanted else _ALWAYS
        return self.cases(evaluator, unfolded(node), wanted)

    def _quantified(self, evaluator: Evaluator, node: Expr, wanted: bool) -> Cases:
        """A further variable that only needs some value adds its coordinates."""
        variable, body = node.args
        is_some = (node.op == "exists") == wanted
        if not is_some and (wanted or not _is_total(body, variable)):
            return _ALWAYS
        try:
            inner = evaluator.given(variable, self.unknown(evaluator, variable))
            return self.cases(inner, body, wanted) if is_some else _unsolvable(inner, *node.args)
        finally:
            self.unknowns.pop(variable, None)

    def _zero(self, values: Sequence[Scalar]) -> Cases:
        return _both(_if_possible(self._root, x) for x in values)

    def _root(self, x: Scalar) -> Cases:
        """A polynomial in one complex variable, with no conjugate, gives a case for each root."""
        x = _polynomial(x, keep_sign=False)
        for value in self.unknowns.values() if polynomials.degree(x) > 1 else ():
            z = value[0, 0]
            if value.shape == (1, 1) and polynomials.variables(x) == polynomials.variables(z):
                (axis,) = functions.real_part(z).atoms
                on_axis = polynomials.substituted(x, dict.fromkeys(z.atoms - {axis}, ZERO))
                listed = polynomials.listed(on_axis)
                if len(z.terms) > 1 and decide.vanishes(x - decide.polynomial_at(listed, z)):
                    return _either(self._root(z - root) for root in polynomials.roots(listed))
        return _both(_constraint("=", part) for part in _real_parts([x]))

    def _singular(self, evaluator: Evaluator, equation: Expr) -> Cases:
        """If it says Mv = 0 for a square M in other variables, then v or det M is zero."""

        def gap(at: Evaluator) -> Matrix:
            return at(equation.args[0]) - at(equation.args[1])

        inside = [x for x in self.unknowns if x in tree.free_variables(equation)]
        for variable in inside if len(inside) > 1 else ():
            v = self.unknowns[variable]
            if v.shape == gap(evaluator).shape and v.shape[1] == 1 and not variable.is_scalar:
                units = (Matrix([row]).transpose() for row in Matrix.identity(v.shape[0]).rows)
                m = Matrix.block([[gap(evaluator.given(variable, unit)) for unit in units]])
                is_polynomial = all(
                    a.constant or a.kind == "symbol" for x in m.entries for a in x.atoms
                )
                if is_polynomial and (m @ v - gap(evaluator)).vanishes():
                    return _either([self._zero(v.entries), self._root(_charpoly(m)[0])])
        return _ALWAYS

    def _definite(self, a: Matrix, strict: bool, wanted: bool) -> Cases:
        """A Hermitian A is psd just if no coefficient of det(tI + A) is negative."""
        skew = (a - a.adjoint()).entries
        if not wanted:
            signs = (_signed(">=" if strict else ">", -x) for x in _charpoly(-a)[:-1])
            return _either([_nonzero(skew), *signs])
        op: Literal[">", ">="] = ">" if strict else ">="
        if self.guesses and all(a.rows != x.rows for x in self.unknowns.values()):
            return self._zero((a - Matrix.identity(a.shape[0])).entries)
        diagonal = [_if_possible(_signed, op, row[k]) for k, row in enumerate(a.rows)]
        forms = _if_possible(lambda: _both(_signed(op, x) for x in _forms(a, self.probes)))
        minors = _if_possible(lambda: _both(_signed(op, x) for x in _charpoly(-a)[:-2]))
        return _both([self._zero(skew), forms, *diagonal, minors])
