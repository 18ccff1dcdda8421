"""Values for one symbol that make given relations hold, the other symbols being fixed."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import inf
from typing import Any

from flint import fmpq_mat, fmpq_poly

from exactframes.exact import decide, functions
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import IMAGINARY_UNIT, ONE, ZERO, Scalar, term
from exactframes.language import tree
from exactframes.language.claims import Relation
from exactframes.language.evaluate import Evaluator, Values
from exactframes.language.evaluation.scopes import fixed_parts
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.recall import Relations, recall

_LINEAR = ("add", "neg", "transpose", "adjoint", "conj", "tr", "block", "entry", "diag", "vec")


@lru_cache(maxsize=256)
def is_affine(relation: Relation, symbol: Expr) -> bool:
    """Over the reals, by the way in which it is written."""
    degrees: dict[Expr, float] = {}
    for node in tree.walk(relation.sides):
        parts = [degrees[arg] for arg in node.args] or [node is symbol]
        if node.op in ("mul", "kron", "hadamard"):
            degrees[node] = sum(parts)
        elif node.op in ("element", "row", "column", "diff") and not any(parts[1:]):
            degrees[node] = parts[0]
        elif node.op in ("sum", "matrix") and not any(parts[:-1]):
            degrees[node] = parts[-1]
        elif node.op in _LINEAR or not node.args or (node.op == "div" and not parts[1]):
            degrees[node] = max(parts)
        else:
            degrees[node] = inf if max(parts) else 0
    return max(degrees[side] for side in relation.sides) <= 1


def solve_affine(
    relations: Sequence[Relation], symbol: Expr, values: Values, draw: Callable[[], Any]
) -> Matrix | None:
    """A solution of affine equations, with its free coordinates drawn."""
    reduced, pivots = recall(_system, tuple(relations), {**values, symbol.name: None}, symbol)
    count = reduced.shape[1] - 1
    if count in pivots:
        return None
    free = {k: Scalar.of(draw()) for k in range(count) if k not in pivots}
    solution = dict(free)
    for k, row in zip(pivots, reduced.rows, strict=False):
        solution[k] = row[-1] - Scalar.sum(row[j] * x for j, x in free.items())
    return _at(symbol, Evaluator(values).shape(symbol)[1], [solution[k] for k in range(count)])


def _at(symbol: Expr, columns: int, coordinates: list[Scalar]) -> Matrix:
    """Entries come row by row, and a complex one has two real coordinates."""
    if symbol.kind == "complex":
        pairs = zip(coordinates[::2], coordinates[1::2], strict=True)
        coordinates = [x + IMAGINARY_UNIT * y for x, y in pairs]
    return Matrix([coordinates[k : k + columns] for k in range(0, len(coordinates), columns)])


def _system(relations: Relations, values: Values, symbol: Expr) -> tuple[Matrix, list[int]]:
    """The equations in the symbol's coordinates, in echelon form."""
    rows, columns = Evaluator(values).shape(symbol)
    count = rows * columns * (2 if symbol.kind == "complex" else 1)

    fixed: dict[Expr, Matrix] = {}

    def residual(k: int) -> list[Matrix]:
        point = _at(symbol, columns, [ONE if j == k else ZERO for j in range(count)])
        evaluator = Evaluator({**values, symbol.name: point})
        evaluator.known.update(fixed)
        gaps = [evaluator.gap(relation) for relation in relations]
        fixed.update((node, evaluator(node)) for node in _without(relations, symbol))
        return gaps

    images = [residual(k) for k in (*range(count), -1)]
    if all(gap.rational is not None for image in images for gap in image):
        *moved, start = ([x for gap in image for x in gap.rational.entries()] for image in images)
        return Matrix(fmpq_mat(_differences(moved, start))).echelon()
    parts = (functions.real_part, functions.imaginary_part)
    *moved, start = ([f(x) for gap in y for x in gap.entries for f in parts] for y in images)
    return Matrix(_differences(moved, start)).echelon()


def _differences(images: list[list[Any]], origin: list[Any]) -> list[list[Any]]:
    return [[*(y[j] - x for y in images), -x] for j, x in enumerate(origin)]


@lru_cache(maxsize=256)
def _without(relations: Relations, symbol: Expr) -> list[Expr]:
    sides = (side for relation in relations for side in relation.sides)
    nodes = dict.fromkeys(node for side in sides for node in fixed_parts(side))
    return [node for node in nodes if symbol not in tree.symbols([node])]


def boundary(
    relation: Relation, symbol: Expr, values: Values, direction: Matrix | None = None
) -> list[Scalar] | None:
    """Values of a scalar, or multiples of a direction, at which an entry of the two sides agrees.

    None if no entry shows any.
    """
    return recall(_boundary, (relation,), {**values, symbol.name: None}, symbol, direction)


def _boundary(
    relations: Relations, values: Values, symbol: Expr, direction: Matrix | None
) -> list[Scalar] | None:
    (relation,) = relations
    unknown = Scalar.symbol(symbol.name, "real")
    (atom,) = unknown.atoms
    point = unknown if direction is None else direction.scaled(unknown)
    for entry in Evaluator({**values, symbol.name: point}).gap(relation).entries:
        powers: dict[Any, Scalar] = {}
        for monomial, value in decide.without_denominators(entry).terms.items():
            degree, rest = (
                dict(monomial).get(atom, 0),
                tuple(f for f in monomial if f[0] is not atom),
            )
            powers[degree] = powers.get(degree, ZERO) + term(rest, value)
        if not all(x.is_constant for x in powers.values()):
            return None
        if set(powers) - {0}:
            span = range(min(0, *powers), max(powers) + 1)
            return _roots([powers.get(k, ZERO) for k in span]) if len(span) < 64 else None
        if powers and relation.op == "=" and not decide.is_zero(powers[0]):
            return []
    return None


def _roots(coefficients: list[Scalar]) -> list[Scalar]:
    """Exact up to degree 2; beyond that, rationals near the real roots."""
    if len(coefficients) == 2:
        return [functions.divide(-coefficients[0], coefficients[1])]
    if len(coefficients) == 3:
        c, b, a = coefficients
        gap = functions.sqrt(b * b - 4 * a * c)
        return [functions.divide(side * gap - b, 2 * a) for side in (1, -1)]
    if not all(x.is_rational for x in coefficients):
        return []
    polynomial = fmpq_poly([x.terms.get((), 0) for x in coefficients]).numer()
    found = []
    for factor, _ in polynomial.factor()[1]:
        whole = tuple(int(c) for c in factor.coeffs())
        roots = decide.real_roots(whole)
        if len(whole) <= 3:
            found += functions.polynomial_roots(whole, len(roots))
        elif not any(whole[1:-1]) and roots:
            value = Fraction(-whole[0], whole[-1])
            size = functions.power(Scalar.of(abs(value)), Fraction(1, len(whole) - 1))
            found.append(size if value > 0 else -size)
        else:
            found += [
                Scalar.of(Fraction(float(root.mid())).limit_denominator(1000)) for root in roots
            ]
    return found
