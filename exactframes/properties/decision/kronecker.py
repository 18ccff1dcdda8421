"""A Kronecker product, decided from its factors.

(A⊗B)ᴴ(A⊗B) = AᴴA ⊗ BᴴB, and that is a nonzero multiple of I just when both of them are.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from math import prod
from typing import Any

from exactframes import limits
from exactframes.exact import decide
from exactframes.exact.budget import OutOfReach
from exactframes.exact.scalars import ONE, Scalar
from exactframes.language import tree
from exactframes.language.grid import Grid
from exactframes.language.printing import to_text
from exactframes.language.tree import Expr
from exactframes.properties.decision import equations
from exactframes.properties.decision.catalogue import PROPERTIES, Property
from exactframes.properties.decision.equations import Fault
from exactframes.properties.decision.verdicts import CheckResult, conditions, counterexample
from exactframes.properties.diagnosis import advice
from exactframes.properties.display import expression, shorten, tidy
from exactframes.properties.measurement.measured import Measured
from exactframes.properties.measurement.points import Domain, Point
from exactframes.readers import grids

_BY_SCALE = ("orthogonal", "unitary", "tight-frame", "parseval")
# If every factor has one of these, so has the product.
_INHERITED = ("hadamard", "complex-hadamard", "weighing", "frame")


def shape_of(factors: Sequence[Measured | Grid]) -> tuple[int, int]:
    return prod(f.shape[0] for f in factors), prod(f.shape[1] for f in factors)


def expanded(factors: Sequence[Measured]) -> Measured:
    limits.MATRIX_ORDER.check(max(shape_of(factors)), "the product, written out,")
    limits.DISTINCT_ENTRIES.check(prod(len(f.values) for f in factors), "the product, written out,")
    grid = reduce(grids.kron, (factor.grid for factor in factors))
    return Measured.of(grid, factors[0].domain.premises)


def _product(values: Sequence[Scalar]) -> Expr:
    """Constants are multiplied out, and the other factors stay apart."""
    constant = tidy(prod((x for x in values if x.is_constant), start=ONE))
    others = [expression(x) for x in values if not x.is_constant]
    powers = [tree.power(x, n) if (n := others.count(x)) > 1 else x for x in dict.fromkeys(others)]
    return tree.mul(*([expression(constant)] if constant != ONE or not others else []), *powers)


def _longest(factor: Measured) -> int | None:
    """A column that is not zero."""
    return next((j for j in factor.gram.norms() if not decide.vanishes(factor.gram[j, j])), None)


def _refuted(
    domain: Domain, wanted: Property, fault: Fault, notes: Sequence[str] = ()
) -> CheckResult:
    if fault.point is None:
        raise OutOfReach("no values were found at which the product fails")
    return CheckResult(
        name="",
        verdict="refuted",
        scope=domain.scope,
        basis="computation",
        counterexample=counterexample(fault.point),
        message=f"It is not {wanted.title}. {fault.message}",
        notes=tuple(notes),
        details=fault.details,
    )


def _lifted(sides: Sequence[Measured], bad: int, fault: Fault, domain: Domain) -> Fault:
    """A factor's fault, as it shows in the product."""
    partners = [_longest(side) for side in sides]
    if None in partners:
        return Fault("Every entry is zero.", point=domain.find())
    own, noun = sides[bad], sides[bad].noun

    def place(j: int) -> int:
        total = 0
        for n, side in enumerate(sides):
            total = total * side.shape[1] + (j if n == bad else partners[n] or 0)
        return total + 1

    rest = [s.gram[p or 0, p or 0] for s, p in zip(sides, partners, strict=True) if s is not own]
    j, k = (n - 1 for n in fault.details["pair"])
    value = _product([own.inner_product(j, k), *rest])
    details: dict[str, Any] = {
        "along": f"{noun}s",
        "pair": [place(j), place(k)],
        "inner_product": to_text(value),
    }
    gap, text = own.gram[j, k], shorten(to_text(value))
    message = f"{noun.title()}s {place(j)} and {place(k)} have inner product {text}, not 0."
    if j == k:
        usual = fault.details["compared_with"] - 1
        gap -= own.gram[usual, usual]
        details["compared_with"] = place(usual)
        message = (
            f"{noun.title()} {place(j)} has inner product {text} with itself, but {noun} "
            f"{place(usual)} has {shorten(to_text(_product([own.gram[usual, usual], *rest])))}."
        )
    point = domain.find([expression(x) for x in (gap, *rest)])
    return Fault(message, {**details, "factor": bad + 1}, point=point)


def _not_one(scales: Sequence[Scalar], domain: Domain) -> Point | None:
    """Where the product of the scales is not 1. It is multiplied out only if no point shows."""
    point = domain.find([tree.sub(_product(scales), tree.number(1))])
    if point is None and not decide.vanishes(prod(scales, start=ONE) - 1):
        raise OutOfReach("the product of the scales was not shown to be 1, nor to differ from it")
    return point


def judge(factors: Sequence[Measured], wanted: Property) -> CheckResult | None:
    """None if the property needs the product's own entries."""
    if wanted.of_gram:
        return None
    rows, columns = shape_of(factors)
    entries = [entry for factor in factors for entry in factor.grid.entries]
    domain = Domain(entries, factors[0].domain.premises)
    turned = wanted.of_frames and rows < columns
    # A copy for each place, as one factor may stand at several.
    sides = [replace(factor.transposed if turned else factor) for factor in factors]
    if rows != columns and not wanted.of_frames and wanted.name != "orthogonal":
        fault = Fault(f"It is {rows} x {columns}, not square.", point=domain.find())
        return _refuted(domain, wanted, fault)
    orthogonal = PROPERTIES["orthogonal"]
    for place, side in enumerate(sides):
        found = equations.first_fault(orthogonal.equations(side), side.domain)
        if found is not None:
            if wanted.name in ("frame", "equiangular"):
                return None
            more = advice.advise(
                factors[place], PROPERTIES["tight-frame"] if turned else orthogonal, None
            )
            notes = [f"In factor {place + 1}: {note}" for note in (found.message, *more.notes)]
            return _refuted(domain, wanted, _lifted(sides, place, found, domain), notes)
    inherited = wanted.name in _INHERITED and all(map(wanted.holds, factors))
    if wanted.name not in _BY_SCALE and not inherited:
        return None
    scales = [equations.scale(side) for side in sides]
    equations.shown_nonzero(scales, domain)
    if wanted.name in ("unitary", "parseval"):
        point = _not_one(scales, domain)
        if point is not None:
            message = f"It is orthogonal, but its scale is {shorten(to_text(_product(scales)))}."
            return _refuted(domain, wanted, Fault(message, point=point))
        scales = [ONE]
    return CheckResult(
        name="",
        verdict="proved",
        scope=domain.scope,
        basis="computation",
        conditions=conditions(domain, map(expression, scales)),
        message=f"It is {wanted.title}{_vectors(wanted, rows, columns)}, as its factors show.",
        details={"parameters": {"factors": [list(factor.shape) for factor in factors]}},
        _scale=domain.declared(_product(scales)),
    )


def _vectors(wanted: Property, rows: int, columns: int) -> str:
    return f" of its {'rows' if rows > columns else 'columns'}" if wanted.of_frames else ""


def survey(factors: Sequence[Measured], verdict: Property, result: CheckResult) -> CheckResult:
    """The result, with the other properties that the factors show."""
    names, notes = [], []
    for name in (*_BY_SCALE, *_INHERITED) if result.proved else ():

        def attempt(other: Property = PROPERTIES[name]) -> None:
            if other.name in _BY_SCALE or all(map(other.holds, factors)):
                found = judge(factors, other)
                if found is not None and found.proved:
                    names.append(other.name)
                    notes.extend([found.message] * (other is not verdict and not other.of_frames))

        advice.quietly(attempt)
    details = {**result.details, "properties": {name: {} for name in names}}
    return replace(result, notes=(*result.notes, *notes), details=details)
