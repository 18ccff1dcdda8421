"""A property as a stream of equations, and the search for the first one that fails."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice
from math import gcd, lcm
from typing import Any

from exactframes.exact import decide
from exactframes.exact.budget import OutOfReach, tick
from exactframes.exact.functions import conjugate
from exactframes.exact.scalars import ONE, Scalar
from exactframes.language.express import to_expr
from exactframes.properties.display import exact_text, show
from exactframes.properties.measurement.gram import Pair
from exactframes.properties.measurement.measured import Measured
from exactframes.properties.measurement.points import Domain, Point

# Past this many equations that can be neither proved nor refuted, the search gives up.
_MOST_OPEN = 8
_MOST_EQUATIONS = 200
_MOST_TERMS = 500


@dataclass(frozen=True)
class Finding:
    """What a matrix with some property is: "It is `title`.", with its `parameters` as JSON."""

    title: str
    scale: Scalar | None
    parameters: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    divisor: Scalar = ONE  # the finding holds where this is not zero


@dataclass(frozen=True)
class Fault:
    """Why a property fails, and at which `point`. `marks` are entries, counted from 0."""

    message: str
    details: Mapping[str, Any] = field(default_factory=dict)
    marks: Sequence[Pair] = ()
    point: Point | None = None


@dataclass(frozen=True)
class Equation:
    """`residual` = 0. `fault` explains a failure, and is a function as that can be slow."""

    residual: Scalar
    fault: Callable[[], Fault]


Equations = Iterator[Equation]


@dataclass(frozen=True)
class Unmet:
    """The `residuals` that are not zero for every value of the symbols: all, if `complete`."""

    residuals: Sequence[Scalar]
    complete: bool


def failed(message: str, marks: Sequence[Pair] = (), point: Point | None = None) -> Equation:
    """An equation that is known to fail: at `point`, or else whatever the symbols are."""
    return Equation(ONE, lambda: Fault(message, marks=marks, point=point))


def all_hold(equations: Iterable[Equation]) -> bool:
    """True only if every equation is shown to hold."""
    return all(decide.vanishes(equation.residual) for equation in equations)


def first_fault(equations: Iterable[Equation], domain: Domain) -> Fault | None:
    """None if all hold, else a fault with its counterexample. OutOfReach if neither is shown."""
    still_open: list[Scalar] = []
    for equation in equations:
        if decide.vanishes(equation.residual):
            continue
        point = domain.find([to_expr(equation.residual)])
        if point is not None:
            fault = equation.fault()
            return fault if fault.point is not None else replace(fault, point=point)
        still_open.append(equation.residual)
        if len(still_open) > _MOST_OPEN:
            break
    if still_open:
        raise OutOfReach(
            f"{show(still_open[0])} must be zero; that could not be shown, and no values were "
            "found at which it is not"
        )
    return None


def unmet(equations: Iterable[Equation]) -> Unmet:
    """No residuals are given if one is a constant, which no values can make zero, or is huge."""
    residuals, count = [], 0
    for equation in islice(equations, _MOST_EQUATIONS + 1):
        count += 1
        if not decide.vanishes(equation.residual):
            if equation.residual.is_constant or len(equation.residual.terms) > _MOST_TERMS:
                return Unmet((), False)
            residuals.append(equation.residual)
    return Unmet(distinct(residuals), count <= _MOST_EQUATIONS)


def distinct(residuals: Sequence[Scalar]) -> list[Scalar]:
    """The residuals with whole coprime coefficients, without repeats or conjugates."""
    found: dict[Scalar, None] = {}
    for residual in residuals:
        x = decide.without_denominators(residual)
        top = gcd(*(int(c.p) for c in x.terms.values()))
        x *= Fraction(lcm(*(int(c.q) for c in x.terms.values())), top)
        if not any(y in found for y in (x, -x, conjugate(x), -conjugate(x))):
            found[-x if exact_text(x).startswith("-") else x] = None
    return sorted(found, key=lambda x: len(x.terms))


def shown_nonzero(values: Sequence[Scalar], domain: Domain) -> None:
    """Raise OutOfReach unless at some point the entries exist and none of `values` is zero."""
    # A product of polynomials that each have a nonzero coefficient is nonzero somewhere.
    polynomials = all(atom.kind == "symbol" for x in values for atom in x.atoms)
    if polynomials and all(x.terms for x in values) and not (domain.divisors or domain.premises):
        return
    nonzero = [to_expr(x) for x in values]
    if not any(domain.admits(point, nonzero) for point in domain.small_points()):
        raise OutOfReach("no values were found at which the matrix exists and is not zero")


def square(matrix: Measured) -> Equations:
    if not matrix.is_square:
        yield failed(f"It is {matrix.shape[0]} x {matrix.shape[1]}, not square.")


def entries(matrix: Measured, residual: Callable[[Scalar], Scalar], wanted: str) -> Equations:
    """Every entry x has residual(x) = 0. `wanted` says that in words, such as "1 or -1"."""
    for number, value in enumerate(matrix.values):
        tick()
        gap = residual(value)
        if not decide.vanishes(gap) and (place := matrix.first_place(number)):
            yield entry(matrix, place, gap, wanted)


def entry(matrix: Measured, place: Pair, residual: Scalar, wanted: str) -> Equation:
    def fault() -> Fault:
        row, column = place[0] + 1, place[1] + 1
        message = f"The entry in row {row}, column {column} is {show(matrix[place])}, not {wanted}."
        return Fault(message, {"entry": [row, column]}, [place])

    return Equation(residual, fault)


def pair_details(noun: str, j: int, k: int, inner_product: str) -> dict[str, Any]:
    return {"along": f"{noun}s", "pair": [j + 1, k + 1], "inner_product": inner_product}


def not_orthogonal(noun: str, j: int, k: int, exact: str, shown: str) -> Fault:
    message = f"{noun.title()}s {j + 1} and {k + 1} have inner product {shown}, not 0."
    return Fault(message, pair_details(noun, j, k, exact))


def not_as_long(noun: str, j: int, usual: int, exact: str, shown: str, other: str) -> Fault:
    message = (
        f"{noun.title()} {j + 1} has inner product {shown} with itself, "
        f"but {noun} {usual + 1} has {other}."
    )
    return Fault(message, {**pair_details(noun, j, j, exact), "compared_with": usual + 1})


def _right_angle(matrix: Measured, j: int, k: int) -> Equation:
    def fault() -> Fault:
        value = matrix.inner_product(j, k)
        return not_orthogonal(matrix.noun, j, k, exact_text(value), show(value))

    return Equation(matrix.gram[j, k], fault)


def _same_length(matrix: Measured, j: int, usual: int) -> Equation:
    own, other, noun = matrix.gram[j, j], matrix.gram[usual, usual], matrix.noun
    return Equation(
        own - other, lambda: not_as_long(noun, j, usual, exact_text(own), show(own), show(other))
    )


def equal_lengths(matrix: Measured) -> Equations:
    usual, *others = matrix.gram.norms()
    return (_same_length(matrix, j, usual) for j in others)


def scale(matrix: Measured) -> Scalar:
    """The squared length that most columns have."""
    usual = matrix.gram.norms()[0]
    return matrix.gram[usual, usual]


def orthogonal(matrix: Measured) -> Equations:
    """MᴴM = kI, where k is not identically zero."""
    # More columns than rows cannot be orthogonal, so the first few of a wide matrix show a fault.
    for part in matrix.head_first(matrix.shape[0] + 1):
        yield from (_right_angle(part, j, k) for j, k in part.gram.off_diagonal())
        yield from equal_lengths(part)
    if decide.vanishes(scale(matrix)):
        yield failed("Every entry is zero.")


def orthonormal(matrix: Measured) -> Equations:
    yield from orthogonal(matrix)
    k = scale(matrix)

    def fault() -> Fault:
        message = (
            f"The {matrix.noun}s are orthogonal, but each has inner product {show(k)} with "
            "itself, not 1."
        )
        return Fault(message, pair_details(matrix.noun, 0, 0, exact_text(k)))

    yield Equation(k - 1, fault)
