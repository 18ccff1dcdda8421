"""What else the matrix is. Whatever is out of reach is left out, and the verdict stands."""

from collections.abc import Mapping
from dataclasses import replace

from exactframes.exact import decide, functions
from exactframes.exact.budget import remaining, time_limit
from exactframes.properties.decision import equations
from exactframes.properties.decision.catalogue import GRAM_PROPERTIES, PROPERTIES, Property
from exactframes.properties.decision.equations import Finding
from exactframes.properties.decision.verdicts import Decision
from exactframes.properties.display import show, tidy
from exactframes.properties.measurement.gram import squared_modulus
from exactframes.properties.measurement.measured import Measured
from exactframes.properties.optional import if_in_reach

# Unasked, a matrix that is not a tight frame is tried as any other frame only up to this order.
_MOST_FOR_LOOSE_FRAMES = 64
_MOST_VECTORS_FOR_ANGLES = 512
_SCALABLE = ("hadamard", "conference", "weighing", "complex-hadamard")


def surveyed(decision: Decision, every_property: bool) -> Decision:
    """The decision, with how nearly a refuted property holds, and if asked with all that do."""
    matrix, wanted = decision.matrix, decision.wanted
    if decision.factor is not None:
        number, own = decision.factor
        return replace(decision, factor=(number, surveyed(own, every_property=False)))
    if matrix is None:
        return decision
    if isinstance(decision.outcome, Finding):
        return _with_others(decision, matrix) if every_property else decision
    with time_limit(remaining() / 2):  # the other half is kept for finding the typo
        with if_in_reach():
            decision = replace(decision, near_miss=_near_miss(matrix, wanted))
        if not matrix.is_constant:
            with if_in_reach():
                decision = replace(decision, unmet=equations.unmet(wanted.equations(matrix)))
        return _with_others(decision, matrix) if every_property else decision


def _with_others(decision: Decision, matrix: Measured) -> Decision:
    found: dict[str, Finding] = {}
    for other in (GRAM_PROPERTIES if decision.wanted.of_gram else PROPERTIES).values():
        with if_in_reach():
            if _worth_trying(matrix, other, found) and other.holds(matrix):
                found[other.name] = other.finding(matrix)
    multiple = None
    if "orthogonal" in found:
        with if_in_reach():
            multiples = (_as_multiple(matrix, PROPERTIES[name]) for name in _SCALABLE)
            multiple = next(filter(None, multiples), None)
    return replace(decision, others=found, multiple=multiple)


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


def _as_multiple(matrix: Measured, design: Property) -> str | None:
    """A sentence such as "It is 1/2 times a Hadamard matrix of order 4.", if one is true."""
    if not matrix.is_square or not matrix.is_constant:
        return None
    first = next((x for x in matrix.values if not decide.is_zero(x)), None)
    if first is None:
        return None
    size, squares = squared_modulus(first), map(squared_modulus, matrix.values)
    if decide.is_zero(size - 1) or not all(decide.is_zero(x * (x - size)) for x in squares):
        return None
    factor = functions.sqrt(tidy(size), nonnegative=True)
    plain = replace(matrix, values=[functions.divide(value, factor) for value in matrix.values])
    if not design.holds(plain):
        return None
    return f"It is {show(factor)} times {design.finding(plain).title}."


def _near_miss(matrix: Measured, wanted: Property) -> str | None:
    """A weaker property that the matrix has, as a sentence."""
    rows, columns = matrix.shape
    if wanted.name in _SCALABLE and (multiple := _as_multiple(matrix, wanted)):
        return multiple
    if not wanted.of_frames and rows != columns and PROPERTIES["orthogonal"].holds(matrix.tall):
        if rows < columns:
            return "Its rows are orthogonal and equally long: it is a tight frame."
        return "Its columns are orthogonal and equally long: M'*M = k*I."
    if wanted.name == "conference" and matrix.is_constant and PROPERTIES["weighing"].holds(matrix):
        return f"It is {PROPERTIES['weighing'].finding(matrix).title}."
    return None
