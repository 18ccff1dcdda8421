"""Withholds a verdict that hangs on how a float was rounded. Nothing here ever gives one."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exactframes.language import tree
from exactframes.language.claims import Claim
from exactframes.prover.counterexamples.instances import read_back
from exactframes.prover.margins import Margins
from exactframes.result import Result

if TYPE_CHECKING:
    from exactframes.language.objects.floats import Float

_SLACK = 10  # bits of a rounded float that a computation may have lost
# `Margins` cannot tell how far rounding moves these.
_UNMEASURED = ("family", "function", "sum", "prod", "matrix", "E", "cov", *tree.DERIVATIVES)


def mindful_of_rounding(result: Result, claim: Claim, floats: Iterable["Float"]) -> Result:
    rounded = min((x for x in floats if x.is_rounded), key=lambda x: x.bits, default=None)
    if rounded is None:
        return result
    note = (
        f"The float {rounded.decimal} looks rounded, and is read as it stands. To say a number "
        "exactly, use SymPy's: Rational(1, 3), sqrt(2), Rational('0.1')."
    )
    result = replace(result, notes=(*result.notes, note))
    step = Fraction(1, 2 ** (rounded.bits - _SLACK))
    is_close = result.details.get("contradictory", False)
    if any(x.op in _UNMEASURED or x.is_random for x in claim.nodes):
        is_closed = claim.goal.op in ("=", "<=", ">=")
        is_close = is_close or result.refuted or (result.proved and not is_closed)
    elif result.counterexample is not None:
        values = read_back(claim, result.details["sizes"], result.counterexample)
        is_close = values is None or not Margins(claim, values, step).fails_firmly()
    elif result.proved:
        is_close = not Margins(claim, {}, step).holds_firmly()
    message = "As the floats stand it is settled, but perhaps only by how they were rounded."
    return withheld(result, message) if is_close else result


def withheld(result: Result, message: str) -> Result:
    unsettled: dict[str, Any] = dict.fromkeys(("basis", "counterexample", "certificate"))
    return replace(result, verdict="undecided", message=message, scope="", details={}, **unsettled)
