"""What a result says about a claim, for each way in which an attempt can end."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from exactframes.errors import LimitError
from exactframes.exact.budget import OutOfReach, time_limit
from exactframes.exact.scalars import Undefined
from exactframes.language import tree
from exactframes.language.claims import Claim, divisors, size_names
from exactframes.language.printing import to_text
from exactframes.prover.evaluate import Evaluator, Values
from exactframes.prover.express import to_expr
from exactframes.prover.normal_form import NormalForm
from exactframes.prover.relevance import focused
from exactframes.prover.search import Search
from exactframes.result import Basis, Counterexample, Result


def _result(claim: Claim, **fields: Any) -> Result:
    conditions = [
        claim.show(node) + (" is not zero" if node.is_scalar else " is invertible")
        for node in divisors(claim.roots)
        if tree.symbols([node]) or size_names([node])
    ]
    if claim.goal.op not in ("=", "!="):
        conditions += [f"{claim.show(x)} is real" for x in claim.goal.sides if _may_be_complex(x)]
    return Result(name=claim.name, statement=claim.text, conditions=tuple(conditions), **fields)


def _may_be_complex(side: tree.Expr) -> bool:
    if side.op in ("add", "mul", "div", "neg") and not any(map(_may_be_complex, side.args)):
        return False
    if side.op == "norm" or not side.args:
        return side.op == "i" or (side.op == "symbol" and side.kind == "complex")
    with suppress(OutOfReach, LimitError, Undefined), time_limit(0.5):
        algebra = NormalForm()
        return not algebra.is_real(algebra.of(side))
    return True


def proved(
    claim: Claim, basis: Basis, note: str = "", certificate: dict[str, Any] | None = None
) -> Result:
    notes, scope = (note,) if note else (), _scope(focused(claim))
    return _result(
        claim, verdict="proved", scope=scope, basis=basis, notes=notes, certificate=certificate
    )


def _scope(claim: Claim) -> str:
    if claim.size_names:
        return "every size"
    kinds = {"complex" if symbol.kind == "complex" else "real" for symbol in claim.symbols}
    if not kinds:
        return "exact values"
    values = f"all {' and '.join(sorted(kinds, reverse=True))} values"
    assumed = tree.symbols(side for relation in claim.assumptions for side in relation.sides)
    if assumed or any(symbol.kind in ("positive", "nonnegative") for symbol in claim.symbols):
        values += " that meet the assumptions"
    is_scalar = all(node.is_scalar for node in tree.walk(claim.goal.sides))
    return values if is_scalar else f"the stated sizes, {values}"


def with_note(result: Result, note: str) -> Result:
    return replace(result, notes=(*result.notes, note))


def vacuous(claim: Claim, reason: str) -> Result:
    message = f"The claim has no instance: {reason}."
    return _result(claim, verdict="undecided", message=message, details={"contradictory": True})


def undecided(claim: Claim, why: str, search: Search, remarks: Iterable[str]) -> Result:
    sizes = f", at sizes up to {search.largest}" if search.largest else ""
    tried = f"It held at each of {search.instances:,} exact instances{sizes}, which proves nothing."
    if not search.instances:
        tried = f"No instance was found in {search.trials:,} trials."
    methods = "reduction by the assumptions, Gröbner completion and the named rules"
    return _result(
        claim,
        verdict="undecided",
        message=f"{why} No proof came from {methods}. {tried}",
        notes=tuple(remarks),
        details={"trials": search.trials, "instances": search.instances},
    )


def refuted(claim: Claim, values: Values, text: Counterexample) -> Result:
    sizes = {name: values[name] for name in claim.size_names}
    details: dict[str, Any] = {"sizes": sizes}
    message = ""
    with suppress(OutOfReach):
        evaluator = Evaluator(values)
        left, right = (
            to_text(tree.block([[to_expr(x) for x in row] for row in evaluator(side).rows]))
            for side in claim.goal.sides
        )
        details |= {"left": left, "right": right}
        if len(left) + len(right) < 400:
            message = f"The left side is {left} and the right side is {right}."
    return _result(
        claim,
        verdict="refuted",
        scope=", ".join(f"{name} = {size}" for name, size in sizes.items()) or "exact values",
        basis="computation",
        counterexample=text,
        message=message,
        details=details,
    )
