"""What a result says about a claim, for each way in which an attempt can end."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from exactframes.errors import LimitError
from exactframes.exact import decide
from exactframes.exact.budget import OutOfReach, time_limit
from exactframes.exact.scalars import Undefined
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation, size_names
from exactframes.language.definitions import provisos, unfolded
from exactframes.language.evaluate import Evaluator, Values, evaluate
from exactframes.language.existence import divisors, open_powers
from exactframes.language.express import to_expr
from exactframes.language.operators import OPERATORS
from exactframes.language.relevance import focused
from exactframes.language.tree import Expr
from exactframes.prover.algebra.normal_form import NormalForm
from exactframes.prover.counterexamples.instances import holds, value_text
from exactframes.prover.counterexamples.search import Search, dead_ends
from exactframes.result import Basis, Counterexample, Result

_ORDERS = ("<", "<=", ">", ">=")
_WORDS = {"pd": "positive", "psd": "positive semidefinite", "hermitian": "Hermitian"}
_LOEWNER = (
    "Matrices are compared in the Loewner order: A >= B if A - B is Hermitian and positive "
    "semidefinite, and A > B if it is positive definite."
)
_MOST_PARTS = 4


def _result(claim: Claim, notes: Iterable[str] = (), **fields: Any) -> Result:
    is_loewner = any(x.op in _ORDERS and not x.args[0].is_scalar for x in claim.nodes)
    return Result(
        name=claim.name,
        statement=claim.text,
        conditions=conditions(claim),
        notes=(*claim.notes, *[_LOEWNER] * is_loewner, *notes),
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
    assumed = {unfolded(relation.statement) for relation in claim.assumptions}
    for node in claim.nodes:
        for x, words in _needs(node, assumed):
            bound = " and ".join(sorted(variable.name for variable in tree.free_variables(x)))
            found.append(
                f"{claim.show(x)} is {words}" + f" (other {bound} are left out)" * bool(bound)
            )
    return tuple(dict.fromkeys(found))


def _needs(node: Expr, assumed: set[Expr]) -> Iterator[tuple[Expr, str]]:
    """What an argument must be for the node to exist. `divisors` has those with no variable."""
    for proviso in provisos(node):
        x = proviso.args[0]
        if proviso.op == "=":
            if _may_be_complex(proviso.args[1]):
                yield proviso.args[1], "real"
        elif proviso.op == "invertible":
            if tree.free_variables(x):
                yield x, "not zero" if x.is_scalar else "invertible"
        elif not _plainly_holds(unfolded(proviso), assumed):
            yield node.args[0], _WORDS[proviso.op]


def _taken_for_granted(claim: Claim) -> Iterator[str]:
    """A part of the goal that is also a condition, and so says nothing."""
    needed = {unfolded(x) for node in claim.nodes if node.op not in _ORDERS for x in provisos(node)}
    needed -= {unfolded(relation.statement) for relation in claim.assumptions}
    parts = [claim.goal.statement]
    for part in parts:
        if part.op in ("and", "or", "=>", "<=>", *tree.QUANTIFIERS):
            parts += part.args[part.op not in ("and", "or", "<=>") :]
        elif unfolded(part) in needed:
            yield (
                f"{claim.show(part)} is taken for granted, since the claim writes something that "
                "exists only then. To prove it, claim it on its own."
            )


def _plainly_holds(proviso: Expr, assumed: set[Expr]) -> bool:
    x, algebra = proviso.args[proviso.op == "="], NormalForm()
    definite = {tree.compare(op, x, tree.zero(x.shape)) for op in (">", ">=")}
    if proviso in assumed or (proviso.op != ">" and definite & assumed):
        return True
    if proviso.op == "=":
        return _shown(lambda: not algebra.gap(Relation.of(proviso)))
    return x.is_scalar and _shown(lambda: algebra.is_positive(algebra.of(x)))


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
        return side.op == "i" or (side.op in ("symbol", "bound") and side.kind == "complex")
    algebra = NormalForm()
    return not _shown(lambda: algebra.is_real(algebra.of(unfolded(side))))


def proved(
    claim: Claim, basis: Basis, note: str = "", certificate: dict[str, Any] | None = None
) -> Result:
    notes, scope = (*[note] * bool(note), *_taken_for_granted(claim)), _scope(focused(claim))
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


def refuted(claim: Claim, values: Values, text: Counterexample) -> Result:
    sizes = {name: values[name] for name in claim.size_names}
    details: dict[str, Any] = {"sizes": sizes}
    message = ""
    with suppress(OutOfReach):
        evaluator = Evaluator(values)
        if claim.goal.op == "holds":
            message = " ".join(islice(_parts(claim, evaluator, claim.goal.left), _MOST_PARTS))
        else:
            left, right = (_value(claim, evaluator, side) for side in claim.goal.sides)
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
