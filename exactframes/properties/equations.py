"""A property as a stream of demands, and the search for the first one that fails."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from exactframes.exact import decide
from exactframes.exact.budget import OutOfReach
from exactframes.exact.scalars import ONE, Scalar
from exactframes.language.express import to_expr
from exactframes.properties.display import exact_text, show
from exactframes.properties.gram import Pair
from exactframes.properties.measured import Subject
from exactframes.properties.points import Domain, Point

# Past this many demands that can be neither proved nor refuted, the search gives up.
_MOST_OPEN = 8


@dataclass(frozen=True)
class Fault:
    """Why a property fails, and at which `point`. `marks` are entries, counted from 0."""

    message: str
    details: Mapping[str, Any] = field(default_factory=dict)
    marks: Sequence[Pair] = ()
    point: Point | None = None


@dataclass(frozen=True)
class Demand:
    """`residual` must be zero. `fault` is called only if it is not."""

    residual: Scalar
    fault: Callable[[], Fault]


Demands = Iterator[Demand]


def unmet(message: str, marks: Sequence[Pair] = (), point: Point | None = None) -> Demand:
    """A demand that is known to fail: at `point`, or else whatever the symbols are."""
    return Demand(ONE, lambda: Fault(message, marks=marks, point=point))


def all_met(demands: Iterable[Demand]) -> bool:
    """True only if every demand is shown to hold."""
    return all(decide.vanishes(demand.residual) for demand in demands)


def first_fault(demands: Iterable[Demand], domain: Domain) -> Fault | None:
    """None if all hold, else a fault with its counterexample. OutOfReach if neither is shown."""
    still_open: list[Scalar] = []
    for demand in demands:
        if decide.vanishes(demand.residual):
            continue
        point = domain.find([to_expr(demand.residual)])
        if point is not None:
            fault = demand.fault()
            return fault if fault.point is not None else replace(fault, point=point)
        still_open.append(demand.residual)
        if len(still_open) > _MOST_OPEN:
            break
    if still_open:
        raise OutOfReach(
            f"{show(still_open[0])} must be zero; that could not be shown, and no values were "
            "found at which it is not"
        )
    return None


def shown_nonzero(values: Sequence[Scalar], domain: Domain) -> None:
    """Raise OutOfReach unless at some point the entries exist and none of `values` is zero."""
    # A polynomial that is not zero in form is not zero as a function, nor is a product of such.
    polynomials = all(atom.kind == "symbol" for x in values for atom in x.atoms)
    if polynomials and all(x.terms for x in values) and not (domain.divisors or domain.premises):
        return
    nonzero = [to_expr(x) for x in values]
    if not any(domain.admits(point, nonzero) for point in domain.small_points()):
        raise OutOfReach("no values were found at which the matrix exists and is not zero")


def square(subject: Subject) -> Demands:
    if not subject.is_square:
        yield unmet(f"It is {subject.shape[0]} x {subject.shape[1]}, not square.")


def entries(subject: Subject, residual: Callable[[Scalar], Scalar], wanted: str) -> Demands:
    """`residual` of every entry is zero, which makes the entry `wanted`."""
    for place in subject.first_places(lambda value: not decide.vanishes(residual(value))):
        yield entry(subject, place, residual(subject[place]), wanted)


def entry(subject: Subject, place: Pair, residual: Scalar, wanted: str) -> Demand:
    def fault() -> Fault:
        row, column = place[0] + 1, place[1] + 1
        message = (
            f"The entry in row {row}, column {column} is {show(subject[place])}, not {wanted}."
        )
        return Fault(message, {"entry": [row, column]}, [place])

    return Demand(residual, fault)


def pair_details(noun: str, j: int, k: int, value: Scalar) -> dict[str, Any]:
    return {"along": f"{noun}s", "pair": [j + 1, k + 1], "inner_product": exact_text(value)}


def _right_angle(subject: Subject, j: int, k: int) -> Demand:
    def fault() -> Fault:
        value = subject.inner_product(j, k)
        pair = f"{subject.noun.title()}s {j + 1} and {k + 1}"
        message = f"{pair} have inner product {show(value)}, not 0."
        return Fault(message, pair_details(subject.noun, j, k, value))

    return Demand(subject.gram[j, k], fault)


def _same_length(subject: Subject, j: int, usual: int) -> Demand:
    own, other, noun = subject.gram[j, j], subject.gram[usual, usual], subject.noun

    def fault() -> Fault:
        message = (
            f"{noun.title()} {j + 1} has inner product {show(own)} with itself, "
            f"but {noun} {usual + 1} has {show(other)}."
        )
        return Fault(message, {**pair_details(subject.noun, j, j, own), "compared_with": usual + 1})

    return Demand(own - other, fault)


def equal_lengths(subject: Subject) -> Demands:
    usual, *others = subject.gram.norms()
    return (_same_length(subject, j, usual) for j in others)


def scale(subject: Subject) -> Scalar:
    """The squared length that most columns have."""
    usual = subject.gram.norms()[0]
    return subject.gram[usual, usual]


def orthogonal(subject: Subject) -> Demands:
    """MᴴM = kI, where k is not identically zero."""
    # More columns than rows cannot be orthogonal, so the first few of a wide matrix show a fault.
    for part in subject.head_first(subject.shape[0] + 1):
        yield from (_right_angle(part, j, k) for j, k in part.gram.off_diagonal())
        yield from equal_lengths(part)
    if decide.vanishes(scale(subject)):
        yield unmet("Every entry is zero.")


def orthonormal(subject: Subject) -> Demands:
    yield from orthogonal(subject)
    k = scale(subject)

    def fault() -> Fault:
        message = (
            f"The {subject.noun}s are orthogonal, but each has inner product {show(k)} with "
            "itself, not 1."
        )
        return Fault(message, pair_details(subject.noun, 0, 0, k))

    yield Demand(k - 1, fault)
