"""The provers' public face."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

from exactframes.errors import InputError, refusing_depth
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.parser import parse_claims
from exactframes.ledger import all_of
from exactframes.prover.rounding import mindful_of_rounding
from exactframes.prover.supervision import settle_safely
from exactframes.prover.turns import DEFAULT_TIMEOUT, settle
from exactframes.prover.verdicts import conditions
from exactframes.result import Result

if TYPE_CHECKING:
    from exactframes.language.objects.statements import Reading

__all__ = ["prove", "prove_text", "settle"]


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
    from exactframes.language.objects import statements
    from exactframes.language.objects.bridge import Bridge

    if not isinstance(name, str):
        raise InputError(f"a claim's name is text, not {type(name).__name__}")
    assumptions = _listed(given)

    def relations(bridge: Bridge) -> tuple[list[Relation], list[Relation]]:
        goals = statements.goals(bridge, lhs if rhs is None else (lhs, rhs))
        return goals, [r for value in assumptions for r in statements.assumed(bridge, value)]

    reading = statements.read(relations, symbols)
    (goals, premises), bridge, parts = reading.value, reading.bridge, []
    for goal in goals:
        claim = bridge.premises.claim(name, goal, premises)
        part = settle_safely(claim, timeout)
        # A counterexample to one part must be a value at which the other parts exist.
        others = (x for x in goals if x is not goal and part.refuted)
        needs = [r for x in others for r in _existence(bridge.premises.claim(name, x))]
        if needs := [r for r in needs if r not in goals]:  # realness may itself be claimed
            claim = bridge.premises.claim(name, goal, [*premises, *needs])
            part = settle_safely(claim, timeout)
        part = mindful_of_rounding(part, claim, bridge.floats)
        parts.append(_for_sympy(part, claim, reading))
        if not part.proved:
            break
    return replace(all_of(parts) if parts[1:] else parts[0], name=name)


def _existence(claim: Claim) -> list[Relation]:
    """Relations that hold just where the goal's sides exist, and are real if it orders them."""
    is_order = claim.goal.op not in ("=", "!=")
    sides = claim.goal.sides if conditions(claim) else ()
    return [Relation(tree.call("conj", x) if is_order else x, "=", x) for x in sides]


def _for_sympy(result: Result, claim: Claim, reading: "Reading[Any]") -> Result:
    """With what the translation took for granted, and a counterexample in the caller's symbols."""
    from exactframes.language.objects.values import Substitutions

    bridge, notes = reading.bridge, list(result.notes)
    if result.counterexample is not None:
        bridge.refuse_unstated()
        sizes = result.details["sizes"]
        found = Substitutions.of(result.counterexample, sizes, bridge.originals, bridge.spellings)
        result = replace(result, counterexample=found)
    if reading.in_force:
        notes.append(f"Assumed, by sympy.assuming: {', '.join(map(str, reading.in_force))}.")
    notes += [f"Not used, and not known to have an instance: {x}." for x in bridge.unstated]
    real = [x.name for x in claim.symbols if x.kind == "real" and x.name not in claim.integers]
    is_vacuous = result.details.get("contradictory")
    if real and (result.proved or is_vacuous):
        notes.append(f"Taken as real: {', '.join(real)}.")
    # In m + 1, the size is a size for m = 0 too, but a claim's names start at 1.
    factors = {name for size in bridge.whole_sizes if not size.terms[1:] for name in size.names}
    loose = [
        n for n in claim.size_names if n not in factors and not bridge.originals[n].is_positive
    ]
    if loose and is_vacuous:
        message = f"{result.message} That is for {', '.join(loose)} from 1 up."
        result = replace(result, message=message, details={})
    conditions = (*result.conditions, *(f"{n} is at least 1" for n in loose))
    return replace(result, notes=tuple(notes), conditions=conditions)


def _listed(given: Any) -> list[Any]:
    if given is None:
        return []
    if isinstance(given, bool) or hasattr(type(given), "free_symbols"):
        return list(given) if hasattr(type(given), "__len__") else [given]
    if not isinstance(given, Iterable) or isinstance(given, str | Mapping):
        raise InputError(f"given is a list of relations, not {type(given).__name__}")
    return list(given) if getattr(given, "shape", None) != () else [given]
