"""What the frame properties require of the vectors, and what is then found."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import chain, islice
from typing import Any

from flint import acb_mat, ctx

from exactframes.errors import LimitError
from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach, time_limit
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Scalar, Undefined
from exactframes.properties.decision import equations, solutions
from exactframes.properties.decision.equations import Equation, Equations, Fault, Finding, failed
from exactframes.properties.display import brief, count, degree_bound, exact_text, show, tidy
from exactframes.properties.measurement import eigenvalues
from exactframes.properties.measurement.gram import Pair, squared_modulus
from exactframes.properties.measurement.measured import Measured
from exactframes.properties.measurement.points import Point

Products = Callable[[int, int], Scalar]

_MOST_DEGREE_FOR_BOUNDS = 48
_MOST_WORK_FOR_BOUNDS = 8192
_SECONDS_FOR_BOUNDS = 10
_MOST_DIMENSIONS_FOR_DETERMINANT = 5
_POINTS = 60
_FEW_VECTORS = 256


def squared_welch_bound(vectors: int, dimension: int) -> Fraction:
    """No N vectors in d dimensions have a squared coherence below (N − d)/(d(N − 1))."""
    return Fraction(max(vectors - dimension, 0), dimension * max(vectors - 1, 1))


def rank(matrix: Matrix) -> int:
    """Of a constant matrix. It is full if interval arithmetic shows that det(MᴴM) ≠ 0."""
    if matrix.rational is not None:
        return int(matrix.rational.rank())
    tall = matrix if matrix.shape[0] >= matrix.shape[1] else matrix.transpose()
    for bits in (128, 2048):
        with ctx.workprec(bits):
            known = {x: decide.ball(x, bits) for x in set(tall.entries)}
            balls = acb_mat([[known[x] for x in row] for row in tall.rows])
            if not (balls.conjugate().transpose() * balls).det().contains(0):
                return int(tall.shape[1])
    return matrix.rank()


def _operator(matrix: Measured) -> Matrix:
    """The frame operator, or its conjugate, which has the same eigenvalues."""
    tall = matrix.tall.dense()
    return tall.adjoint() @ tall


def failing_point(
    matrix: Measured, failure: Callable[[Measured], str | None], more: Iterable[Point] = ()
) -> Equation | None:
    """A small point, or one of `more`, at which the matrix is not zero and fails."""
    domain = matrix.domain
    for point in chain(domain.small_points(_POINTS), filter(domain.meets_premises, more)):
        with suppress(Undefined):
            instance = matrix.at(point)
            if not all(map(decide.is_zero, instance.values)) and (reason := failure(instance)):
                return failed(reason, point=point)
    return None


def _too_few_dimensions(matrix: Measured) -> str | None:
    found, (dimension, vectors) = rank(matrix.dense()), matrix.wide.shape
    if found == dimension:
        return None
    return f"The {count(vectors, matrix.wide.noun)} span {found} of {dimension} dimensions."


def _always_positive(x: Scalar) -> bool:
    """Whether x is a positive constant plus terms that cannot be negative."""
    fixed = Scalar({m: c for m, c in x.terms.items() if all(atom.constant for atom, _ in m)})
    positive = functions.is_real(fixed) and decide.sign(fixed) > 0
    return positive and functions.is_plainly_nonnegative(x - fixed)


def _constant_vectors_span(matrix: Measured) -> bool:
    rows = [row for row in matrix.tall.dense().rows if all(x.is_constant for x in row)]
    return bool(rows) and rank(Matrix(rows)) == min(matrix.shape)


def _singular_points(matrix: Measured, determinant: Scalar) -> Iterator[Point]:
    if len(matrix.domain.symbols) == 1:
        with suppress(OutOfReach):
            zeros = equations.distinct([determinant])
            found = solutions.solve(matrix, zeros, lambda at: bool(_too_few_dimensions(at)))
            for x in found.values if found else ():
                if all(atom.kind != "root" for atom in x.atoms):  # else it cannot be written down
                    yield {matrix.domain.symbols[0].name: x}


def frame(matrix: Measured) -> Equations:
    """The vectors span. With symbols they must do so wherever they are not all zero."""
    if equations.all_hold(tight_frame(matrix)):
        return
    if matrix.is_constant:
        if reason := _too_few_dimensions(matrix):
            yield failed(reason)
        return
    if _constant_vectors_span(matrix):
        return
    where, roots = "the frame operator is invertible", iter(list[Point]())
    if min(matrix.shape) <= _MOST_DIMENSIONS_FOR_DETERMINANT:
        determinant = tidy((matrix.dense() if matrix.is_square else _operator(matrix)).det())
        if _always_positive(determinant) or _always_positive(-determinant):
            return
        where = "" if decide.vanishes(determinant) else f"{show(determinant)} is not zero"
        roots = _singular_points(matrix, determinant) if where else roots
    exactly = f"They span exactly where {where}." if where else "They never span."
    failing = failing_point(matrix, _too_few_dimensions, roots)
    if failing is None:
        raise OutOfReach(f"no values were found at which the vectors fail to span. {exactly[:-1]}")
    fault = failing.fault()
    yield failed(f"{fault.message} {exactly}", point=fault.point)


def tight_frame(matrix: Measured) -> Equations:
    return equations.orthogonal(matrix.tall)


def parseval(matrix: Measured) -> Equations:
    return equations.orthonormal(matrix.tall)


def equal_angles(pairs: Iterable[Pair], product: Products, noun: str) -> Equations:
    def equation(usual: Pair, pair: Pair) -> Equation:
        def fault() -> Fault:
            message = (
                f"{noun.title()}s {pair[0] + 1} and {pair[1] + 1} have inner product "
                f"{show(product(*pair))}, but {noun}s {usual[0] + 1} and {usual[1] + 1} have "
                f"{show(product(*usual))}: the moduli differ."
            )
            return Fault(message, equations.pair_details(noun, *pair, exact_text(product(*pair))))

        return Equation(squared_modulus(product(*pair)) - squared_modulus(product(*usual)), fault)

    rest = iter(pairs)
    for usual in islice(rest, 1):
        yield from (equation(usual, pair) for pair in rest)


def equal_lengths_and_angles(vectors: Measured) -> Equations:
    for part in vectors.head_first(_FEW_VECTORS):
        yield from equations.equal_lengths(part)
        yield from equal_angles(part.gram.off_diagonal(True), part.inner_product, part.noun)


def equiangular(matrix: Measured) -> Equations:
    """A frame of equally long vectors, whose inner products have one modulus."""
    yield from equal_lengths_and_angles(matrix.wide)
    yield from frame(matrix)


def frame_finding(vectors: int, dimension: int, along: str | None, bound: Scalar | None) -> Finding:
    """`along` is "row" or "column", or None for a Gram matrix. Only a tight frame has a `bound`."""
    kind = "frame" if bound is None else "tight frame"
    if bound is not None and decide.vanishes(bound - 1):
        kind = "Parseval frame"
    source = f"its {count(vectors, along)}" if along else count(vectors, "vector")
    title = f"a {kind} of {source} in dimension {dimension}"
    parameters: dict[str, Any] = {"vectors": vectors, "dimension": dimension}
    parameters["along"] = along and f"{along}s"
    if bound is not None:
        parameters["bounds"] = [exact_text(bound)] * 2
    return Finding(title if along else f"the Gram matrix of {title}", bound, parameters)


def _bounds_are_cheap(values: Sequence[Scalar], order: int) -> bool:
    """The bounds are roots of a polynomial, and isolating roots cannot be interrupted."""
    if order * degree_bound(values) ** 2 > _MOST_DEGREE_FOR_BOUNDS:
        return False
    algebraic = all(x.is_algebraic for x in values)
    return algebraic and eigenvalues.work(values, order) <= _MOST_WORK_FOR_BOUNDS


def with_bounds(finding: Finding, source: Measured, operator: Callable[[], Matrix]) -> Finding:
    """A frame that is not tight, with the least and greatest nonzero eigenvalues if in reach."""
    with suppress(OutOfReach, LimitError), time_limit(_SECONDS_FOR_BOUNDS):
        if _bounds_are_cheap(source.values, min(source.shape)):
            bounds = eigenvalues.extremes(operator())
            note = f"Its optimal frame bounds are {brief(bounds[0])} and {brief(bounds[1])}."
            parameters = {**finding.parameters, "bounds": [exact_text(x) for x in bounds]}
            return replace(finding, parameters=parameters, notes=(note,))
    return finding


def name_frame(matrix: Measured) -> Finding:
    bound = equations.scale(matrix.tall) if equations.all_hold(tight_frame(matrix)) else None
    dimension, vectors = matrix.wide.shape
    finding = frame_finding(vectors, dimension, matrix.wide.noun, bound)
    if bound is None and matrix.is_constant:
        return with_bounds(finding, matrix, lambda: _operator(matrix))
    return finding


def with_angle(finding: Finding, product: Products) -> Finding:
    vectors, dimension = finding.parameters["vectors"], finding.parameters["dimension"]
    title = finding.title.replace("a ", "an equiangular ", 1)
    if vectors == 1:
        return replace(finding, title=title)
    ratio = functions.divide(squared_modulus(product(0, 1)), product(0, 0) * product(0, 0))
    coherence = functions.sqrt(tidy(ratio), nonnegative=True)
    welch = functions.sqrt(Scalar.of(squared_welch_bound(vectors, dimension)))
    met = ", which meets the Welch bound"
    if not decide.vanishes(coherence - welch):
        met = f"; the Welch bound is {show(welch)}"
    note = f"Its coherence is {show(coherence)}{met}."
    angles = {"coherence": exact_text(coherence), "welch_bound": exact_text(welch)}
    parameters = {**finding.parameters, **angles, "tight": finding.scale is not None}
    return replace(finding, title=title, parameters=parameters, notes=(*finding.notes, note))


def name_equiangular(matrix: Measured) -> Finding:
    return with_angle(name_frame(matrix), matrix.wide.inner_product)
