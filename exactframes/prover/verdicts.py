"""What a result says about a claim, for each way in which an attempt can end."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from exactframes.errors import LimitError
from exactframes.exact import decide
from exactframes.exact.budget import OutOfReach, time_limit
from exactframes.exact.scalars import Undefined
from exactframes.language import tree
from exactframes.language.claims import Claim, size_names
from exactframes.language.definitions import unfolded
from exactframes.language.evaluate import Evaluator, Values, evaluate
from exactframes.language.existence import divisors, open_powers
from exactframes.language.express import to_expr
from exactframes.language.operators import OPERATORS
from exactframes.language.relevance import focused
from exactframes.language.tree import Expr
from exactframes.prover.algebra.normal_form import NormalForm
from exactframes.prover.counterexamples.instances import value_text
from exactframes.prover.counterexamples.search import Search
from exactframes.result import Basis, Counterexample, Result


def _result(claim: Claim, notes: Iterable[str] = (), **fields: Any) -> Result:
    return Result(
        name=claim.name,
        statement=claim.text,
        conditions=conditions(claim),
        notes=(*claim.notes, *notes),
        **fields,
    )


def conditions(claim: Claim) -> tuple[str, ...]:
    """All that an instance must meet besides the assumptions, unless every value meets it."""
    found = [
        claim.show(node) + (" is not zero" if node.is_scalar else " is invertible")
        for node in divisors(claim.roots)
        if not _is_invertible_constant(node)
    ]
    found += [f"{claim.show(x)} exists" for x in open_powers(claim.roots) if not _always_exists(x)]
    for relation in (*claim.assumptions, claim.goal):
        if relation.op not in ("=", "!="):
            found += [f"{claim.show(x)} is real" for x in relation.sides if _may_be_complex(x)]
    return tuple(dict.fromkeys(found))


def _shown(test: Callable[[], object]) -> bool:
    with suppress(OutOfReach, LimitError, Undefined), time_limit(0.5):
        return bool(test())
    return False


def _is_invertible_constant(node: Expr) -> bool:
    is_constant = not (tree.symbols([node]) or size_names([node]))
    return is_constant and _shown(lambda: not decide.is_zero(evaluate(node).det()))


def _always_exists(power: Expr) -> bool:
    base, algebra = unfolded(power.args[0]), NormalForm()
    return power.is_scalar and (
        _is_invertible_constant(base) or _shown(lambda: algebra.is_positive(algebra.of(base)))
    )


def _may_be_complex(side: Expr) -> bool:
    if side.op in ("add", "mul", "div", "neg") and not any(map(_may_be_complex, side.args)):
        return False
    if (side.op in OPERATORS and OPERATORS[side.op].real) or not side.args:
        return side.op == "i" or (side.op == "symbol" and side.kind == "complex")
    algebra = NormalForm()
    return not _shown(lambda: algebra.is_real(algebra.of(unfolded(side))))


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
    is_scalar = all(node.is_scalar for node in tree.walk(claim.goal.sides))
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
    return _result(
        claim,
        verdict="undecided",
        message=f"{why} No proof came from {methods}. {tried}",
        notes=(*remarks, *(f"No prover uses that {r.text}." for r in claim.restrictions)),
        details={"trials": search.trials, "instances": search.instances},
    )


def refuted(claim: Claim, values: Values, text: Counterexample) -> Result:
    sizes = {name: values[name] for name in claim.size_names}
    details: dict[str, Any] = {"sizes": sizes}
    message = ""
    with suppress(OutOfReach):
        evaluator = Evaluator(values)
        left, right = (
            value_text(claim, tree.block([list(map(to_expr, row)) for row in evaluator(side).rows]))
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
