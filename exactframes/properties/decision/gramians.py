"""The frame properties, asked of a Gram matrix G in place of the vectors.

`gram[j, k]` is an entry of G, and `gram.gram[j, k]` one of GᴴG, which is G² for a Hermitian G.
"""

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach
from exactframes.exact.scalars import ONE, Scalar
from exactframes.properties.decision import equations, spanning
from exactframes.properties.decision.equations import Equation, Equations, Fault, Finding, failed
from exactframes.properties.display import exact_quotient, exact_text, show, tidy
from exactframes.properties.measurement.gram import Pair
from exactframes.properties.measurement.measured import Measured


def _distinct_places(*tables: Any, offset: int = 0) -> list[Pair]:
    """In the upper triangle, the first place of each combination of the tables' labels."""
    rows, columns = np.triu_indices(len(tables[0]), offset)
    code = np.zeros(len(rows), dtype=np.int64)
    for table in tables:
        code = code * (int(table.max()) + 1) + table[rows, columns]
    first = np.sort(np.unique(code, return_index=True)[1])
    return list(zip(rows[first].tolist(), columns[first].tolist(), strict=True))


def _hermitian(gram: Measured) -> Equations:
    yield from equations.square(gram)
    for j, k in _distinct_places(gram.grid.index, gram.grid.index.T) if gram.is_square else ():
        wanted = f"the conjugate of that in row {k + 1}, column {j + 1}" if j < k else "real"
        yield equations.entry(gram, (j, k), gram[j, k] - functions.conjugate(gram[k, j]), wanted)


def _pivot(gram: Measured) -> int | None:
    return next((j for j in range(gram.shape[0]) if not decide.vanishes(gram[j, j])), None)


def _gram_bound(gram: Measured) -> Scalar | None:
    """The only A that can give G² = A·G. None if the diagonal is zero."""
    j = _pivot(gram)
    if j is None:
        return None
    top, bottom = gram.gram[j, j], gram[j, j]
    return exact_quotient(top, bottom) or functions.divide(top, bottom)


def _multiple_of_projection(gram: Measured) -> Equations:
    """For a Hermitian G: G² = A·G."""
    p, bound = _pivot(gram), _gram_bound(gram)
    if p is None or bound is None:
        yield failed("Its diagonal is zero.")
        return

    def equation(j: int, k: int) -> Equation:
        def fault() -> Fault:
            message = (
                f"A tight frame has G^2 = A*G, here with A = {show(bound)}. But columns {j + 1} "
                f"and {k + 1} have inner product {show(gram.gram[j, k])}, "
                f"not {show(bound * gram[j, k])}."
            )
            details = equations.pair_details("column", j, k, exact_text(gram.gram[j, k]))
            return Fault(message, details)

        # A is a quotient. Clearing its denominator gives an equation that exists everywhere.
        return Equation(gram[p, p] * gram.gram[j, k] - gram.gram[p, p] * gram[j, k], fault)

    yield from (equation(*place) for place in _distinct_places(gram.grid.index, gram.gram.labels))


def _is_multiple_of_projection(gram: Measured) -> bool:
    return equations.all_hold(_multiple_of_projection(gram))


def _not_semidefinite(gram: Measured) -> str | None:
    """No eigenvalue is negative just if the characteristic polynomial's signs alternate."""
    if all(map(decide.is_zero, gram.values)):
        return "Every entry is zero."
    if _is_multiple_of_projection(gram):
        fine = decide.sign(_gram_bound(gram) or ONE) > 0
    else:
        coefficients = reversed(gram.dense().charpoly())
        fine = all(decide.sign(c) * (-1) ** k >= 0 for k, c in enumerate(coefficients))
    return None if fine else "It has a negative eigenvalue, so it is no Gram matrix."


def _semidefinite(gram: Measured) -> Equations:
    if gram.is_constant:
        if reason := _not_semidefinite(gram):
            yield failed(reason)
        return
    # With G² = A·G, the eigenvalues are 0 and A, so the trace has the sign of A.
    trace = Scalar.sum(gram[j, j] for j in range(gram.shape[0]))
    if functions.is_plainly_nonnegative(tidy(trace)) and _is_multiple_of_projection(gram):
        return
    failing = spanning.failing_point(gram, _not_semidefinite)
    if failing is None:
        raise OutOfReach("it was not shown to be positive semidefinite for all values")
    yield failing


def frame(gram: Measured) -> Equations:
    """Any nonzero Gram matrix is that of a frame, for the space that its vectors span."""
    return chain(_hermitian(gram), _semidefinite(gram))


def tight_frame(gram: Measured) -> Equations:
    return chain(_hermitian(gram), _multiple_of_projection(gram), _semidefinite(gram))


def parseval(gram: Measured) -> Equations:
    """G is an orthogonal projection, and so semidefinite."""
    yield from _hermitian(gram)
    yield from _multiple_of_projection(gram)
    p, bound = _pivot(gram) or 0, _gram_bound(gram) or ONE
    message = f"It has G^2 = A*G with A = {show(bound)}, not 1."
    yield Equation(gram.gram[p, p] - gram[p, p], lambda: Fault(message))


def equiangular(gram: Measured) -> Equations:
    yield from _hermitian(gram)
    for j in range(1, gram.shape[0]):
        yield equations.entry(gram, (j, j), gram[j, j] - gram[0, 0], "that in row 1, column 1")
    pairs = _distinct_places(gram.grid.index, offset=1)
    yield from spanning.equal_angles(pairs, lambda j, k: gram[j, k], "vector")
    yield from _semidefinite(gram)


def name_frame(gram: Measured) -> Finding:
    vectors = gram.shape[0]
    bound = _gram_bound(gram) if _is_multiple_of_projection(gram) else None
    if bound is None:
        finding = spanning.frame_finding(vectors, spanning.rank(gram.dense()), None, None)
        return spanning.with_bounds(finding, gram, gram.dense)
    trace = Scalar.sum(gram[j, j] for j in range(vectors))  # A times the rank
    ranks = (d for d in range(1, vectors + 1) if decide.vanishes(trace - bound * d))
    dimension = next(ranks, None)
    if dimension is None:
        raise OutOfReach("its rank could not be found")
    finding = spanning.frame_finding(vectors, dimension, None, bound)
    pivot = _pivot(gram) or 0
    return replace(finding, divisor=gram[pivot, pivot])


def name_equiangular(gram: Measured) -> Finding:
    return spanning.with_angle(name_frame(gram), lambda j, k: gram[j, k])
