"""The provers' public face."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from exactframes.errors import InputError, refusing_depth
from exactframes.exact import decide
from exactframes.exact.budget import OutOfReach
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.parser import parse_claims
from exactframes.prover.evaluate import Evaluator
from exactframes.prover.instances import read_back
from exactframes.prover.settling import DEFAULT_TIMEOUT, settle
from exactframes.prover.supervision import settle_safely
from exactframes.result import Result

if TYPE_CHECKING:
    from exactframes.language.floats import Float

__all__ = ["prove", "prove_text", "settle"]

_SLACK = 10  # bits of a rounded float that a computation may have lost


@refusing_depth()
def prove_text(text: str, *, timeout: float = DEFAULT_TIMEOUT) -> list[Result]:
    """Settle each claim of a text in the claims language, taking at most `timeout` seconds on each.

    >>> prove_text("matrix A, B: n x n; claim cyclic: tr(A*B) = tr(B*A)")[0].verdict
    'proved'
    """
    if not isinstance(text, str):
        raise InputError(f"prove_text takes claims text, not {type(text).__name__}")
    return [settle_safely(claim, timeout) for claim in parse_claims(text)]


@refusing_depth()
def prove(
    lhs: Any,
    rhs: Any = None,
    given: Iterable[Any] = (),
    *,
    name: str = "claim",
    symbols: Literal["real", "complex"] | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Result:
    """Settle lhs = rhs, or with no `rhs` the SymPy relation `lhs`, under the relations `given`.

    A relation may also be a pair (left, right) of equal things. Symbols keep their SymPy
    assumptions, and those of `sympy.assuming`. Symbols with none, and the entries of a
    `MatrixSymbol`, are real unless the claim conjugates one, and then complex; `symbols` overrides
    that. A counterexample goes straight into `subs`.
    """
    from exactframes.language import sympy_statements as statements
    from exactframes.language.sympy_bridge import Bridge
    from exactframes.language.sympy_values import Substitutions

    if not isinstance(name, str):
        raise InputError(f"a claim's name is text, not {type(name).__name__}")
    assumptions = _listed(given)

    def relations(bridge: Bridge) -> list[Relation]:
        goal = statements.relation(bridge, lhs if rhs is None else (lhs, rhs))
        return [goal, *(r for value in assumptions for r in statements.assumed(bridge, value))]

    reading = statements.read(relations, symbols)
    bridge = reading.bridge
    claim = bridge.premises.claim(name, reading.value[0], reading.value[1:])
    result = _mindful_of_rounding(settle_safely(claim, timeout), claim, bridge.floats)
    notes = list(result.notes)
    if reading.in_force:
        notes.append(f"Assumed, by sympy.assuming: {', '.join(map(str, reading.in_force))}.")
    real = [x.name for x in claim.symbols if x.kind == "real" and x.name not in claim.integers]
    if real and (result.proved or result.details.get("contradictory")):
        notes.append(f"Taken as real: {', '.join(real)}.")
    if result.counterexample is not None:
        found = Substitutions.of(result.counterexample, result.details["sizes"], bridge.originals)
        result = replace(result, counterexample=found)
    return replace(result, name=name, notes=tuple(notes))


def _listed(given: Any) -> list[Any]:
    if given is None:
        return []
    if isinstance(given, bool) or hasattr(type(given), "free_symbols"):
        return list(given) if hasattr(type(given), "__len__") else [given]
    if not isinstance(given, Iterable) or isinstance(given, str | Mapping):
        raise InputError(f"given is a list of relations, not {type(given).__name__}")
    return list(given) if getattr(given, "shape", None) != () else [given]


def _mindful_of_rounding(result: Result, claim: Claim, floats: Iterable["Float"]) -> Result:
    """A claim that fails by no more than a float's rounding may hold for what the float meant."""
    rounded = min((x for x in floats if x.is_rounded), key=lambda x: x.bits, default=None)
    if rounded is None:
        return result
    note = (
        f"The float {rounded.decimal} looks rounded, and is read as it stands. To say a number "
        "exactly, use SymPy's: Rational(1, 3), sqrt(2), Rational('0.1')."
    )
    result = replace(result, notes=(*result.notes, note))
    is_close = result.details.get("contradictory", False)
    if result.counterexample is not None:
        is_close = not _fails_widely(claim, result, Fraction(1, 2 ** (rounded.bits - _SLACK)))
    if not is_close:
        return result
    message = "It fails as the floats stand, but perhaps only because they are rounded."
    unsettled: dict[str, Any] = {"scope": "", "basis": None, "counterexample": None, "details": {}}
    return replace(result, verdict="undecided", message=message, **unsettled)


def _fails_widely(claim: Claim, result: Result, tolerance: Fraction) -> bool:
    """Whether the gap is large beside the values that the two sides are computed from."""
    values = read_back(claim, result.details["sizes"], result.counterexample or {})
    evaluator = Evaluator(values or {})

    def largest(nodes: Iterable[tree.Expr]) -> float:
        return max(abs(decide.approximately(x)) for n in nodes for x in evaluator(n).entries)

    with suppress(OutOfReach, OverflowError):
        goal = claim.goal
        terms = [arg for node in tree.walk(goal.sides) if node.op == "add" for arg in node.args]
        return largest([tree.sub(*goal.sides)]) > tolerance * largest([*goal.sides, *terms])
    return False
