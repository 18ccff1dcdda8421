"""Withholds a verdict that hangs on how a float was rounded. Nothing here ever gives one."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import TYPE_CHECKING, Any

from exactframes.errors import LimitError
from exactframes.exact import decide
from exactframes.exact.budget import OutOfReach
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Undefined
from exactframes.language import tree
from exactframes.language.claims import Claim
from exactframes.language.evaluate import Evaluator, Values
from exactframes.prover.counterexamples.instances import read_back
from exactframes.result import Result

if TYPE_CHECKING:
    from exactframes.language.objects.floats import Float

_SLACK = 10  # bits of a rounded float that a computation may have lost
_NUDGES = 4
_SHORT = 2**16  # a number below this was typed, and is left alone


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
    if result.counterexample is not None:
        values = read_back(claim, result.details["sizes"], result.counterexample)
        is_close = values is None or not _gap_is_wide(claim, values, step)
    elif result.proved and claim.goal.op in ("!=", "<", ">") and not claim.names:
        is_close = not _gap_is_wide(claim, {}, step)
    if not is_close:
        return result
    message = "As the floats stand it is settled, but perhaps only by how they were rounded."
    unsettled: dict[str, Any] = dict.fromkeys(("basis", "counterexample", "certificate"))
    return replace(result, verdict="undecided", message=message, scope="", details={}, **unsettled)


def _gap_is_wide(claim: Claim, values: Values, step: Fraction) -> bool:
    """Whether the gap is larger than its change when the values and long numbers are nudged."""
    random, numbers = Random(0), [x for x in tree.walk(claim.goal.sides) if x.op == "number"]

    def nudged(value: Matrix) -> Matrix:
        return value.map(lambda x: x * (1 + step * Fraction(random.randint(-64, 64), 64)))

    def largest(value: Matrix) -> float:
        return max(abs(decide.approximately(x)) for x in value.entries)

    with suppress(OutOfReach, LimitError, Undefined, OverflowError):
        gap, changes = Evaluator(values).gap(claim.goal), []
        for _ in range(_NUDGES):
            near = Evaluator(
                {k: nudged(x) if isinstance(x, Matrix) else x for k, x in values.items()}
            )
            near.known = {x: nudged(Matrix([[x.data]])) for x in numbers if abs(x.data) > _SHORT}
            changes.append(largest(near.gap(claim.goal) - gap))
        return largest(gap) > max(changes)
    return False
