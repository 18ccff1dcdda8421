"""Rational positive semidefinite matrices whose entries meet linear equations.

Clarabel only suggests them. What is returned has been solved for and factored exactly.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat

from exactframes.exact.budget import remaining, tick

Place = tuple[int, int, int]  # a matrix, and in it a row and a column that is no less
Equation = tuple[dict[Place, Any], Any]  # the coefficients, and what the sum must be
Square = tuple[int, Any, dict[int, Any]]  # a matrix, and a term d·vvᵀ of it, as d and v
Face = dict[int, list[dict[int, Any]]]  # for each matrix, vectors that span its range

_MOST_UNKNOWNS = 2500


def solve(equations: list[Equation], numerically: bool) -> list[Square] | None:
    """The matrices as sums of squares. Each square has its 1 at an earlier row than the next."""
    if (pruned := _pruned(equations)) is None:
        return None
    if sum(map(len, (row for row, _ in pruned))) > 40 * _MOST_UNKNOWNS:
        return None
    face: Face = {}
    for block, row in sorted({(k, x) for terms, _ in pruned for k, *both in terms for x in both}):
        face.setdefault(block, []).append({row: fmpq(1)})
    system = _Reduced(pruned)
    if not system.is_consistent:
        return None
    found = _squares(system.solution({}), face)
    if found is not None or not numerically or not system.has_freedom:
        return found
    return _numerically(pruned, face)


def _pruned(equations: list[Equation]) -> list[Equation] | None:
    """Diagonal entries that add up to zero are zero, and so are their rows and columns."""
    while True:
        tick()
        dead: set[tuple[int, int]] = set()
        for terms, total in equations:
            signs = {value > 0 for value in terms.values()}
            if len(signs) < 2 and all(row == column for _, row, column in terms):
                if total and signs != {total > 0}:
                    return None
                dead.update(place[:2] for place in terms if not total)
        if not dead:
            return [equation for equation in equations if equation[0]]
        equations = [
            ({p: x for p, x in terms.items() if p[:2] not in dead and p[::2] not in dead}, total)
            for terms, total in equations
        ]


class _Reduced:
    """Sparse Gaussian elimination. Diagonal entries become the pivots where they can."""

    def __init__(self, equations: Sequence[Equation]) -> None:
        self.rows: dict[Place, Equation] = {}
        self.independent: list[Equation] = []
        self.is_consistent = True
        for equation in sorted(equations, key=lambda equation: len(equation[0])):
            tick()
            terms, total = dict(equation[0]), equation[1]
            for pivot, (own, own_total) in self.rows.items():
                if factor := terms.pop(pivot, 0):
                    total -= factor * own_total
                    for place, value in own.items():
                        terms[place] = terms.get(place, 0) - factor * value
            if terms := {place: value for place, value in terms.items() if value}:
                pivot = min(terms, key=lambda p: (p[1] != p[2], -p[1] - p[2], p))
                unit = 1 / fmpq(terms.pop(pivot))
                self.rows[pivot] = {p: x * unit for p, x in terms.items()}, total * unit
                self.independent.append(equation)
            elif total:
                self.is_consistent = False
                return

    @property
    def has_freedom(self) -> bool:
        return any(terms for terms, _ in self.rows.values())

    def solution(self, guess: dict[Place, Any]) -> dict[Place, Any]:
        values = dict(guess)
        for pivot, (terms, total) in reversed(self.rows.items()):
            values[pivot] = total - sum(x * values.get(place, 0) for place, x in terms.items())
        return values


def _squares(values: dict[Place, Any], face: Face) -> list[Square] | None:
    """By the factorisation LDLᵀ, in the coordinates of the face. None unless each is psd."""
    found: list[Square] = []
    for block, vectors in face.items():
        labels = [min(vector) for vector in vectors]
        rows = [[fmpq(values.get((block, *sorted((r, c))), 0)) for c in labels] for r in labels]  # type: ignore[arg-type]
        for k, row in enumerate(rows):
            tick()
            if row[k] < 0 or (not row[k] and any(row[k:])):
                return None
            if row[k]:
                factors = {j: row[j] / row[k] for j in range(k, len(row)) if row[j]}
                vector: dict[int, Any] = {}
                for j, factor in factors.items():
                    for place, value in vectors[j].items():
                        vector[place] = vector.get(place, 0) + factor * value
                    if j > k:
                        rows[j] = [x - factor * y for x, y in zip(rows[j], row, strict=True)]
                found.append((block, row[k], vector))
    return found


def _rational(x: float, denominator: int) -> Any:
    near = Fraction(x).limit_denominator(denominator)
    return fmpq(near.numerator, near.denominator)


def _numerically(equations: list[Equation], face: Face) -> list[Square] | None:
    """An interior-point solution has the greatest rank. Where it is singular, so is every other."""
    for _ in range(4):
        system = _Reduced(own := _restricted(equations, face))
        if not system.is_consistent or (matrices := _interior(system.independent, face)) is None:
            return None
        for denominator in (1, 2, 12, 360, 10**6):
            guess = {p: _rational(x, denominator) for p, x in _entries(matrices, face)}
            if (found := _squares(system.solution(guess), face)) is not None:
                return found
        smaller = {block: _range(matrices[block], vectors) for block, vectors in face.items()}
        if all(len(smaller[block]) == len(face[block]) for block in face) or not own:
            return None
        face = {block: vectors for block, vectors in smaller.items() if vectors}
    return None


def _entries(matrices: dict[int, Any], face: Face) -> Iterator[tuple[Place, float]]:
    for block, vectors in face.items():
        for c, second in enumerate(vectors):
            for r, first in enumerate(vectors[: c + 1]):
                yield (
                    (block, min(first), min(second)),
                    float(matrices[block][r, c]) if matrices else 0.0,
                )


def _restricted(equations: list[Equation], face: Face) -> list[Equation]:
    """For Q = V·R·Vᵀ, the equations for R. A vector of V is known by its first place."""
    holders: dict[tuple[int, int], list[tuple[int, Any]]] = {}
    for block, vectors in face.items():
        for vector in vectors:
            for place, value in vector.items():
                holders.setdefault((block, place), []).append((min(vector), value))
    found = []
    for terms, total in equations:
        tick()
        new: dict[Place, Any] = {}
        for (block, r, c), value in terms.items():
            for j, a in holders.get((block, r), ()):
                for k, b in holders.get((block, c), ()):
                    own = (block, min(j, k), max(j, k))
                    new[own] = new.get(own, 0) + value * a * b
        found.append(({place: value for place, value in new.items() if value}, total))
    return found


def _interior(equations: list[Equation], face: Face) -> dict[int, Any] | None:
    import clarabel
    import numpy as np
    from scipy import sparse

    places = {place: k for k, (place, _) in enumerate(_entries({}, face))}
    if not 0 < len(places) <= _MOST_UNKNOWNS:
        return None
    cells = [
        (j, places[p], float(x)) for j, (terms, _) in enumerate(equations) for p, x in terms.items()
    ]
    # Clarabel's cone holds a triangle by columns, with √2 on what is off the diagonal.
    cells += [
        (len(equations) + k, k, -1.0 if p[1] == p[2] else -(2**0.5)) for p, k in places.items()
    ]
    rows, columns, values = zip(*cells, strict=True)
    totals = np.array([float(total) for _, total in equations] + [0.0] * len(places))
    cones = [clarabel.ZeroConeT(len(equations))]
    cones += [clarabel.PSDTriangleConeT(len(vectors)) for vectors in face.values()]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.time_limit, settings.max_iter = False, min(remaining(), 1e6), 60
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = 1e-11
    size = len(places)
    problem = (
        sparse.csc_matrix((size, size)),
        np.zeros(size),
        sparse.csc_matrix((values, (rows, columns))),
    )
    solution = clarabel.DefaultSolver(*problem, totals, cones, settings).solve()
    x = np.array(solution.x)
    if "Infeasible" in str(solution.status) or not np.isfinite(x).all():
        return None
    if np.abs((problem[2] @ x - totals)[: len(equations)]).max(initial=0) > 1e-4:
        return None
    entries, matrices = iter(x), {}
    for block, vectors in face.items():
        matrix = matrices[block] = np.zeros((len(vectors), len(vectors)))
        for c in range(len(vectors)):
            for r in range(c + 1):
                matrix[r, c] = matrix[c, r] = next(entries)
    return matrices


def _range(matrix: Any, vectors: list[dict[int, Any]]) -> list[dict[int, Any]]:
    """Rational vectors near the range of a numerical matrix, in reduced echelon form."""
    import numpy as np

    values, basis = np.linalg.eigh(matrix)
    rows, top = basis[:, values > 1e-4].T.copy(), 0
    for column in range(len(vectors)):
        if top < len(rows) and np.abs(rows[top:, column]).max() > 2e-2:
            best = top + int(np.abs(rows[top:, column]).argmax())
            rows[[top, best]] = rows[[best, top]]
            pivot = rows[top] / rows[top, column]
            rows -= np.outer(rows[:, column], pivot)
            rows[top], top = pivot, top + 1
    places = sorted({place for vector in vectors for place in vector})
    spanning = fmpq_mat(len(vectors), len(places), [v.get(p, 0) for v in vectors for p in places])
    rounded = fmpq_mat(top, len(vectors), [_rational(x, 12) for x in rows[:top].flat])
    exact, rank = (rounded * spanning).rref()
    return [{p: x for p, x in zip(places, row, strict=True) if x} for row in exact.tolist()[:rank]]
