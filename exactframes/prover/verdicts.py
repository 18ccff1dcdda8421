"""What a result says about a claim, for each way in which an attempt can end."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from exactframes.exact.budget import OutOfReach
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.evaluate import Evaluator, Values
from exactframes.language.evaluation import labels
from exactframes.language.evaluation.scopes import is_random
from exactframes.language.express import to_expr
from exactframes.language.relevance import focused
from exactframes.language.tree import Expr
from exactframes.prover.conditions import conditions, taken_for_granted
from exactframes.prover.counterexamples.instances import holds, value_text
from exactframes.prover.counterexamples.search import Search, dead_ends
from exactframes.result import Basis, Counterexample, Result

_ORDERS = ("<", "<=", ">", ">=")
_LOEWNER = (
    "Matrices are compared in the Loewner order: A >= B if A - B is Hermitian and positive "
    "semidefinite, and A > B if it is positive definite."
)
_FREELY = (
    "A derivative varies every entry freely. What is assumed of the variable says only where it is "
    "taken."
)
_MOST_PARTS = 4


def _is_constrained(claim: Claim) -> bool:
    """Whether an assumption is about a matrix by which something is differentiated."""
    variables = {tree.variable_of(x) for x in claim.nodes if x.op in tree.DERIVATIVES}
    assumed = tree.symbols(r.statement for r in claim.assumptions)
    return any(x in variables and not x.is_scalar for x in assumed)


def _result(claim: Claim, notes: Iterable[str] = (), **fields: Any) -> Result:
    is_loewner = any(x.op in _ORDERS and not x.args[0].is_scalar for x in claim.nodes)
    return Result(
        name=claim.name,
        statement=claim.text,
        conditions=conditions(claim),
        notes=(*claim.notes, *[_LOEWNER] * is_loewner, *[_FREELY] * _is_constrained(claim), *notes),
        **fields,
    )


def proved(
    claim: Claim, basis: Basis, note: str = "", certificate: dict[str, Any] | None = None
) -> Result:
    notes, scope = (*[note] * bool(note), *taken_for_granted(claim)), _scope(focused(claim))
    return _result(
        claim, verdict="proved", scope=scope, basis=basis, notes=notes, certificate=certificate
    )


def _scope(claim: Claim) -> str:
    if claim.size_names:
        return "every size"
    kinds = {"complex" if symbol.kind == "complex" else "real" for symbol in claim.symbols}
    integers = [symbol for symbol in claim.symbols if symbol.name in claim.integers]
    if not kinds:
        return "exact values"
    values = f"all {' and '.join(sorted(kinds, reverse=True))} values"
    assumed = tree.symbols(side for relation in claim.assumptions for side in relation.sides)
    if (
        assumed
        or integers
        or any(symbol.kind in ("positive", "nonnegative") for symbol in claim.symbols)
    ):
        values += " that meet the assumptions"
    is_scalar = all(x.is_scalar or x.shape == tree.TRUTH for x in tree.walk(claim.goal.sides))
    return values if is_scalar else f"the stated sizes, {values}"


def with_note(result: Result, note: str) -> Result:
    return replace(result, notes=(*result.notes, note))


def vacuous(claim: Claim, reason: str) -> Result:
    message = f"The claim has no instance: {reason}."
    return _result(claim, verdict="undecided", message=message, details={"contradictory": True})


def stopped(claim: Claim, why: str) -> Result:
    """With no further work on the claim."""
    return Result(name=claim.name, verdict="undecided", statement=claim.text, message=why)


def undecided(claim: Claim, why: str, search: Search, remarks: Iterable[str]) -> Result:
    sizes = f", at sizes up to {search.largest}" if search.largest else ""
    tried = f"It held at each of {search.instances:,} exact instances{sizes}, which proves nothing."
    if not search.instances:
        tried = f"No instance was found in {search.trials:,} trials."
    methods = "reduction by the assumptions, Gröbner completion and the named rules"
    methods = methods if claim.is_plain else f"cases, witnesses, sums of squares, {methods}"
    return _result(
        claim,
        verdict="undecided",
        message=f"{why} No proof came from {methods}. {tried}",
        notes=(*remarks, *(f"No prover uses that {r.text}." for r in claim.restrictions)),
        details={"trials": search.trials, "instances": search.instances},
    )


def _value(claim: Claim, evaluator: Evaluator, node: Expr) -> str:
    return value_text(claim, tree.block([list(map(to_expr, row)) for row in evaluator(node).rows]))


def _parts(claim: Claim, evaluator: Evaluator, statement: Expr) -> Iterator[str]:
    """Which of the statements that the connectives join are true, and the values compared."""
    if statement.op in tree.CONNECTIVES:
        for part in statement.args:
            yield from _parts(claim, evaluator, part)
        return
    with dead_ends():
        truth = "true" if holds(evaluator, Relation.of(statement)) else "false"
        terms = () if statement.op in tree.QUANTIFIERS else statement.args
        values = ""
        with dead_ends():
            values = " and ".join(
                f"{claim.show(x)} is {_value(claim, evaluator, x)}"
                for x in terms
                if x.args and tree.rational_value(x) is None
            )
        reason = f", as {values}" if 0 < len(values) < 200 else ""
        yield f"Here {claim.show(statement)} is {truth}{reason}."


def _where_it_fails(claim: Claim, values: Values) -> Evaluator:
    each = (Evaluator(values, outcome) for outcome in labels.outcomes(values))
    return next((x for x in each if not holds(x, claim.goal)), Evaluator(values))


def refuted(claim: Claim, values: Values, text: Counterexample) -> Result:
    sizes = {name: values[name] for name in claim.size_names}
    details: dict[str, Any] = {"sizes": sizes}
    message = ""
    with suppress(OutOfReach):
        evaluator = _where_it_fails(claim, values)
        if claim.goal.op == "holds":
            message = " ".join(islice(_parts(claim, evaluator, claim.goal.left), _MOST_PARTS))
        else:
            left, right = (_value(claim, evaluator, side) for side in claim.goal.sides)
            details |= {"left": left, "right": right}
            if len(left) + len(right) < 400:
                message = f"The left side is {left} and the right side is {right}."
        if any(map(is_random, claim.goal.sides)):
            details["outcome"] = evaluator.outcome
            message = f"It fails at outcome {evaluator.outcome}. {message}".strip()
    return _result(
        claim,
        verdict="refuted",
        scope=", ".join(f"{name} = {size}" for name, size in sizes.items()) or "exact values",
        basis="computation",
        counterexample=text,
        message=message,
        details=details,
    )
