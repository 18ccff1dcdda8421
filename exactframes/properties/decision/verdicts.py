"""From a matrix and a property to a `Result`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from exactframes.exact.scalars import Scalar
from exactframes.language import tree
from exactframes.language.printing import to_text
from exactframes.language.tree import Expr
from exactframes.properties.decision import equations
from exactframes.properties.decision.catalogue import GRAM_PROPERTIES, PROPERTIES, Property
from exactframes.properties.decision.equations import Fault
from exactframes.properties.decision.squares import Finding
from exactframes.properties.diagnosis import advice
from exactframes.properties.display import as_typed, decimal, exact_text, expression, shorten
from exactframes.properties.measurement.gram import Pair
from exactframes.properties.measurement.measured import Measured
from exactframes.properties.measurement.points import Domain, Point
from exactframes.result import Result

# Unasked, a matrix that is not a tight frame is tried as any other frame only up to this order.
_MOST_FOR_LOOSE_FRAMES = 64
_MOST_VECTORS_FOR_ANGLES = 512
# A property is left out of the summary if the matrix has one of these that says more.
_SAID_BY = {
    "complex-hadamard": {"hadamard"},
    "weighing": {"hadamard", "conference"},
    "orthogonal-design": {"hadamard-array"},
    "frame": {"tight-frame", "equiangular"},
    "tight-frame": {"parseval", "equiangular"},
    "parseval": {"equiangular"},
}


@dataclass(frozen=True, repr=False, kw_only=True)
class CheckResult(Result):
    """A result that knows which of the caller's SymPy symbols each name stands for."""

    _originals: Mapping[str, Any] = field(default_factory=dict)

    @property
    def scale(self) -> Any:
        from exactframes.language.objects.values import to_sympy

        return None if self._scale is None else to_sympy(self._scale, self._originals)


def conditions(domain: Domain, nonzero: Iterable[Expr]) -> tuple[str, ...]:
    unsure = (x for x in nonzero if tree.symbols([x]))
    return tuple(dict.fromkeys([*domain.conditions, *(f"{to_text(x)} != 0" for x in unsure)]))


def counterexample(point: Point | None) -> dict[str, str]:
    return {name: exact_text(value) for name, value in (point or {}).items()}


def judge(matrix: Measured, wanted: Property, decimals: int | None) -> CheckResult:
    """Proved or refuted. Raises OutOfReach if neither is shown."""
    fault = equations.first_fault(wanted.equations(matrix), matrix.domain)
    if fault is None:
        return _proved(matrix, wanted, decimals)
    return _refuted(matrix, wanted, fault, decimals)


def _proved(matrix: Measured, wanted: Property, decimals: int | None) -> CheckResult:
    finding = wanted.finding(matrix)
    nonzero = [x for x in (finding.scale, finding.divisor) if x is not None]
    equations.shown_nonzero(nonzero, matrix.domain)
    written = [matrix.domain.declared(expression(x)) for x in nonzero]
    notes = finding.notes
    if decimals and decimals > 2 and finding.scale is not None and _nearly_whole(finding.scale):
        notes += (
            "The entries look rounded. This verdict is about the decimals as written, whose "
            f"scale is about {decimal(finding.scale)}, and not about what they stand for.",
        )
    return CheckResult(
        name="",
        verdict="proved",
        scope=matrix.domain.scope,
        basis="computation",
        conditions=conditions(matrix.domain, written),
        message=f"It is {finding.title}.",
        notes=notes,
        details={"parameters": finding.parameters},
        _scale=None if finding.scale is None else written[0],
    )


def _nearly_whole(scale: Scalar) -> bool:
    value = scale.rational
    return value is not None and round(value) > 0 < abs(value - round(value)) < value / 200


def _refuted(matrix: Measured, wanted: Property, fault: Fault, decimals: int | None) -> CheckResult:
    more = advice.advise(matrix, wanted, decimals)
    lead = f"It is not {wanted.title}"
    if wanted.of_frames and not wanted.of_gram:
        lead += f", with the {matrix.wide.noun}s as its vectors"
    return CheckResult(
        name="",
        verdict="refuted",
        scope=matrix.domain.scope,
        basis="computation",
        counterexample=counterexample(fault.point),
        message=f"{lead}. {fault.message}",
        notes=tuple(more.notes),
        details={**fault.details, **more.details, "marks": _from_one(more.marks or fault.marks)},
    )


def _from_one(places: Sequence[Pair]) -> list[list[int]]:
    return [[row + 1, column + 1] for row, column in places]


def _worth_trying(matrix: Measured, other: Property, found: Mapping[str, Finding]) -> bool:
    (dimension, vectors), name = sorted(matrix.shape), other.name
    if not other.of_frames:
        return matrix.shape[0] >= matrix.shape[1] and (
            name == "orthogonal" or "orthogonal" in found
        )
    if name == "equiangular":
        return (
            "frame" in found
            and (vectors > 2 or "tight-frame" in found)
            and (vectors == dimension or vectors <= _MOST_VECTORS_FOR_ANGLES)
        )
    if name == "frame" and not other.of_gram and dimension > _MOST_FOR_LOOSE_FRAMES:
        return PROPERTIES["tight-frame"].holds(matrix)
    return True


def survey(matrix: Measured, verdict: Property, result: CheckResult) -> CheckResult:
    """The result, with everything else that the matrix is shown to be."""
    found: dict[str, Finding] = {}
    for other in (GRAM_PROPERTIES if verdict.of_gram else PROPERTIES).values():

        def attempt(other: Property = other) -> None:
            if _worth_trying(matrix, other, found) and other.holds(matrix):
                found[other.name] = other.finding(matrix)

        advice.quietly(attempt)
    notes = []
    for name, finding in found.items():
        # Every orthogonal basis is an equiangular tight frame, at right angles.
        plain = matrix.is_square and "orthogonal" in found and PROPERTIES[name].of_frames
        if not plain and _SAID_BY.get(name, set()).isdisjoint(found):
            notes += [f"It is {finding.title}.", *finding.notes]
    if "orthogonal" in found:
        advice.quietly(lambda: notes.extend(_multiples(matrix)))
    fresh = (note for note in notes if note != result.message and note not in result.notes)
    properties = {name: finding.parameters for name, finding in found.items()}
    details = {**result.details, "properties": properties}
    return replace(result, notes=(*result.notes, *fresh), details=details)


def _multiples(matrix: Measured) -> list[str]:
    names = ("hadamard", "conference", "weighing", "complex-hadamard")
    multiples = (advice.scaled_design(matrix, PROPERTIES[name]) for name in names)
    first = next(filter(None, multiples), None)
    return [f"It is {first}."] if first else []


def drawn(matrix: Measured) -> list[list[str]]:
    """The entries as text, for a report's grid."""
    texts = np.array([shorten(as_typed(entry)) for entry in matrix.grid.entries], dtype=object)
    rows: list[list[str]] = texts[matrix.grid.index].tolist()
    return rows
