"""A Kronecker product, decided from its factors.

(A⊗B)ᴴ(A⊗B) = AᴴA ⊗ BᴴB, and that is a nonzero multiple of I just when both of them are.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import prod

from exactframes.exact.budget import OutOfReach
from exactframes.exact.decide import vanishes
from exactframes.exact.scalars import ONE, Scalar
from exactframes.language import tree
from exactframes.language.printing import to_text
from exactframes.language.tree import Expr
from exactframes.properties.decision import equations
from exactframes.properties.decision.catalogue import PROPERTIES, Property
from exactframes.properties.decision.equations import Fault, Finding
from exactframes.properties.decision.verdicts import Decision
from exactframes.properties.display import expression, shorten, tidy
from exactframes.properties.measurement.measured import Measured
from exactframes.properties.measurement.points import Domain, Point
from exactframes.properties.optional import if_in_reach

# These ask only that MᴴM = kI, where k is the product of the factors' scales.
_BY_SCALE = ("orthogonal", "unitary", "tight-frame", "parseval")
# If every factor has one of these, so has the product.
_INHERITED = ("hadamard", "complex-hadamard", "weighing", "frame")


def _product(values: Sequence[Scalar]) -> Expr:
    """Constants are multiplied out, and the other factors stay apart."""
    constant = tidy(prod((x for x in values if x.is_constant), start=ONE))
    others = [expression(x) for x in values if not x.is_constant]
    powers = [tree.power(x, n) if (n := others.count(x)) > 1 else x for x in dict.fromkeys(others)]
    return tree.mul(*([expression(constant)] if constant != ONE or not others else []), *powers)


def _nonzero_column(factor: Measured) -> int | None:
    return next((j for j in factor.gram.norms() if not vanishes(factor.gram[j, j])), None)


def _lifted(sides: Sequence[Measured], bad: int, fault: Fault, domain: Domain) -> Fault:
    """A factor's fault, as it shows in the product."""
    # A column of the product is a choice of one column in each factor. In the other factors,
    # choose one that is not zero: the fault is then multiplied by their squared lengths.
    chosen = [j for j in map(_nonzero_column, sides) if j is not None]
    if len(chosen) < len(sides):
        return Fault("Every entry is zero.", point=domain.find())
    own, noun = sides[bad], sides[bad].noun

    def place(j: int) -> int:
        total = 0
        for n, side in enumerate(sides):
            total = total * side.shape[1] + (j if n == bad else chosen[n])
        return total

    rest = [sides[n].gram[j, j] for n, j in enumerate(chosen) if n != bad]
    j, k = (n - 1 for n in fault.details["pair"])
    gap, text = own.gram[j, k], to_text(_product([own.inner_product(j, k), *rest]))
    if j == k:
        usual = fault.details["compared_with"] - 1
        gap -= own.gram[usual, usual]
        other = shorten(to_text(_product([own.gram[usual, usual], *rest])))
        whole = equations.not_as_long(noun, place(j), place(usual), text, shorten(text), other)
    else:
        whole = equations.not_orthogonal(noun, place(j), place(k), text, shorten(text))
    point = domain.find([expression(x) for x in (gap, *rest)])
    return replace(whole, details={**whole.details, "factor": bad + 1}, point=point)


def _not_one(scales: Sequence[Scalar], domain: Domain) -> Point | None:
    """Where the product of the scales is not 1. It is multiplied out only if no point shows."""
    point = domain.find([tree.sub(_product(scales), tree.number(1))])
    if point is None and not vanishes(prod(scales, start=ONE) - 1):
        raise OutOfReach("the product of the scales was not shown to be 1, nor to differ from it")
    return point


def _from_factors(factors: Sequence[Measured], wanted: Property) -> Decision | None:
    rows, columns = (prod(factor.shape[axis] for factor in factors) for axis in (0, 1))
    entries = [entry for factor in factors for entry in factor.grid.entries]
    domain = Domain(entries, factors[0].domain.premises)
    turned = wanted.of_frames and rows < columns
    sides = [factor.transposed if turned else factor for factor in factors]

    def refuted(fault: Fault, factor: tuple[int, Decision] | None = None) -> Decision:
        if fault.point is None:
            raise OutOfReach("no values were found at which the product fails")
        return Decision(wanted, None, domain, fault, factor=factor)

    if rows != columns and not wanted.of_frames and wanted.name != "orthogonal":
        return refuted(Fault(f"It is {rows} x {columns}, not square.", point=domain.find()))
    for place, side in enumerate(sides):
        if fault := equations.first_fault(equations.orthogonal(side), side.domain):
            if wanted.name in ("frame", "equiangular"):
                return None
            lacking = PROPERTIES["tight-frame" if turned else "orthogonal"]
            own = Decision(lacking, factors[place], side.domain, fault)
            return refuted(_lifted(sides, place, fault, domain), (place + 1, own))
    inherited = wanted.name in _INHERITED and all(map(wanted.holds, factors))
    if wanted.name not in _BY_SCALE and not inherited:
        return None
    scales = [equations.scale(side) for side in sides]
    equations.shown_nonzero(scales, domain)
    if wanted.name in ("unitary", "parseval"):
        point = _not_one(scales, domain)
        if point is not None:
            message = f"It is orthogonal, but its scale is {shorten(to_text(_product(scales)))}."
            return refuted(Fault(message, point=point))
        scales = [ONE]
    vectors = f" of its {'rows' if rows > columns else 'columns'}" if wanted.of_frames else ""
    parameters = {"factors": [list(factor.shape) for factor in factors]}
    finding = Finding(f"{wanted.title}{vectors}, as its factors show", None, parameters)
    scale = domain.declared(_product(scales))
    return Decision(wanted, None, domain, finding, scale, tuple(map(expression, scales)))


def decide(factors: Sequence[Measured], wanted: Property, every_property: bool) -> Decision | None:
    """None if the factors do not show the answer, so that the product must be written out."""
    decision = None if wanted.of_gram else _from_factors(factors, wanted)
    if decision is None or not every_property:
        return decision
    others = {}
    for name in (*_BY_SCALE, *_INHERITED) if isinstance(decision.outcome, Finding) else ():
        with if_in_reach():
            if name in _BY_SCALE or all(map(PROPERTIES[name].holds, factors)):
                found = _from_factors(factors, PROPERTIES[name])
                if found is not None and isinstance(found.outcome, Finding):
                    others[name] = replace(found.outcome, parameters={})
    return replace(decision, others=others)
