"""Whether a matrix has a property."""

from collections.abc import Mapping
from dataclasses import dataclass

from exactframes.language.tree import Expr
from exactframes.properties.decision import equations
from exactframes.properties.decision.catalogue import Property
from exactframes.properties.decision.equations import Fault, Finding, Unmet
from exactframes.properties.display import expression
from exactframes.properties.measurement.measured import Measured
from exactframes.properties.measurement.points import Domain


@dataclass(frozen=True)
class Decision:
    """The verdict is the `outcome`: a `Finding` if the property holds, and a `Fault` if not."""

    wanted: Property
    matrix: Measured | None  # None for a Kronecker product that was not written out
    domain: Domain
    outcome: Finding | Fault
    # Of a finding: k in MᴴM = kI, and what must not be zero for it to hold.
    scale: Expr | None = None
    nonzero: tuple[Expr, ...] = ()
    # Of a fault in a Kronecker product: the factor to blame, counted from 1, and its own fault.
    factor: "tuple[int, Decision] | None" = None
    # What `survey` adds, none of which bears on the verdict.
    near_miss: str | None = None
    unmet: Unmet | None = None
    others: Mapping[str, Finding] | None = None
    multiple: str | None = None


def decide(matrix: Measured, wanted: Property) -> Decision:
    """Raises OutOfReach if the property is neither proved nor refuted."""
    domain = matrix.domain
    if fault := equations.first_fault(wanted.equations(matrix), domain):
        return Decision(wanted, matrix, domain, fault)
    finding = wanted.finding(matrix)
    values = [x for x in (finding.scale, finding.divisor) if x is not None]
    equations.shown_nonzero(values, domain)
    nonzero = tuple(domain.declared(expression(x)) for x in values)
    scale = None if finding.scale is None else nonzero[0]
    return Decision(wanted, matrix, domain, finding, scale, nonzero)
