"""The provers' public face."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

from exactframes.errors import InputError, refusing_depth
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.parser import parse_claims
from exactframes.ledger import all_of
from exactframes.prover.conditions import conditions
from exactframes.prover.logarithms import mindful_of_branches
from exactframes.prover.rounding import mindful_of_rounding, withheld
from exactframes.prover.supervision import repairable, settle_safely, with_repairs
from exactframes.prover.turns import DEFAULT_TIMEOUT, settle
from exactframes.result import Result

if TYPE_CHECKING:
    from exactframes.language.objects.premises import Premises
    from exactframes.language.objects.statements import Reading

__all__ = ["prove", "prove_text", "settle"]

_ORDERS = ("<", "<=", ">", ">=")


@refusing_depth()
def prove_text(text: str, *, timeout: float = DEFAULT_TIMEOUT) -> list[Result]:
    """Settle each claim of a text in the claims language, taking at most `timeout` seconds on each.

    >>> prove_text("matrix A, B: n x n; claim cyclic: tr(A*B) = tr(B*A)")[0].verdict
    'proved'
    """
    if not isinstance(text, str):
        raise InputError(f"prove_text takes claims text, not {type(text).__name__}")
    try:
        claims = parse_claims(text)
    except InputError as error:
        raise with_repairs(error, text, timeout) from None
    return [repairable(settle_safely(claim, timeout), timeout) for claim in claims]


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
    """Settle lhs = rhs, or with no `rhs` the SymPy statement `lhs`, under those `given`.

    A statement is a relation, a predicate such as `Q.positive_definite(A)`, or `And`, `Or`, `Not`,
    `Implies` and the like of statements; or a pair (left, right) of equal things. Symbols keep
    their SymPy assumptions, and those of `sympy.assuming`. Symbols with none, and the entries of a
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

    reading = statements.read(relations, symbols, proves=True)
    (goals, premises), bridge, parts = reading.value, reading.bridge, []
    for goal in goals:
        claim = bridge.premises.claim(name, goal, premises)
        part = settle_safely(claim, timeout)
        # A counterexample to one part must be a value at which the other parts exist.
        others = (x for x in goals if x is not goal and part.refuted)
        if needs := [r for x in others for r in _existence(x, goals, bridge.premises)]:
            claim = bridge.premises.claim(name, goal, [*premises, *needs])
            part = settle_safely(claim, timeout)
        part, claim = mindful_of_branches(part, claim, timeout)
        part = mindful_of_rounding(part, claim, bridge.floats)
        parts.append(_for_sympy(part, claim, reading))
        if not part.proved:
            break
    result = replace(all_of(parts) if parts[1:] else parts[0], name=name)
    # Of a statement in several parts, the result has only one, and a repair of that is not enough.
    return result if goals[1:] else repairable(result, timeout)


def _existence(goal: Relation, goals: Sequence[Relation], known: "Premises") -> list[Relation]:
    """Relations that hold just where the goal's terms exist, and are real if it orders them.

    That a term is real is not taken for granted where it is one of the `goals`.
    """
    nodes = tree.walk([goal.statement])
    atoms = (x for x in nodes if x.shape == tree.TRUTH and x.op not in tree.CONNECTIVES)
    found = []
    for atom in atoms:
        for x in atom.args:
            real = Relation(tree.call("conj", x), "=", x)
            is_ordered = atom.op in _ORDERS and x.is_scalar and real not in goals
            found.append(real if is_ordered else Relation(x, "=", x))
    return found if conditions(known.claim("parts", goal, found)) else []


def _for_sympy(result: Result, claim: Claim, reading: "Reading[Any]") -> Result:
    """With what the translation took for granted, and a counterexample in the caller's symbols."""
    from exactframes.language.objects.instances import doubts, substitutions

    bridge, notes = reading.bridge, list(result.notes)
    if result.counterexample is not None and (doubt := next(doubts(bridge, claim), None)):
        result = withheld(result, f"It is false as stated here, but {doubt}.")
    if result.counterexample is not None:
        bridge.refuse_unstated()
        found = substitutions(bridge, claim, result.counterexample, result.details["sizes"])
        result = replace(result, counterexample=found)
    if reading.in_force:
        notes.append(f"Assumed, by sympy.assuming: {', '.join(map(str, reading.in_force))}.")
    notes += [f"Not used, and not known to have an instance: {x}." for x in bridge.unstated]
    notes += bridge.notes
    declared = (*claim.symbols, *claim.indexed)
    real = [x.name for x in declared if x.kind == "real" and x.name not in claim.integers]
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
    conditions = (*result.conditions, *bridge.conditions, *(f"{n} is at least 1" for n in loose))
    return replace(result, notes=tuple(notes), conditions=conditions)


def _listed(given: Any) -> list[Any]:
    if given is None:
        return []
    if isinstance(given, bool) or hasattr(type(given), "free_symbols"):
        return list(given) if hasattr(type(given), "__len__") else [given]
    if not isinstance(given, Iterable) or isinstance(given, str | Mapping):
        raise InputError(f"given is a list of relations, not {type(given).__name__}")
    return list(given) if getattr(given, "shape", None) != () else [given]
