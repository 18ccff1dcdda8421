"""Shows that a claim has no instance. That is a verdict too, so it needs a proof."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from exactframes import checker
from exactframes.errors import LimitError
from exactframes.exact.budget import OutOfReach, tick
from exactframes.exact.scalars import Undefined
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation, size_names
from exactframes.language.definitions import unfolded_claim
from exactframes.language.evaluate import Evaluator
from exactframes.language.existence import divisors, partial_calls
from exactframes.prover.algebra.facts import Fact, Step, stepped
from exactframes.prover.any_size import finished, setting_of
from exactframes.prover.counterexamples.instances import holds
from exactframes.prover.explicit import Expanded
from exactframes.prover.tactics.schedule import derive
from exactframes.prover.tactics.task import Setting

_ABSURD = Relation(tree.number(0), ">", tree.number(1))
_CONTRADICTION = "its assumptions and conditions contradict each other"


def opened_claim(claim: Claim) -> Claim:
    """With the goal's leading `forall`s as declarations, and its premises as assumptions."""
    goal, symbols, premises = claim.goal.statement, list(claim.symbols), list[tree.Expr]()
    while goal.op in ("forall", "=>"):
        first, rest = goal.args
        if goal.op == "forall":
            symbols.append(tree.symbol(first.name, first.kind, first.shape))
            goal = tree.substitute(rest, {first: symbols[-1]})
        else:
            premises.append(first)
            goal = rest
    if goal is claim.goal.statement:
        return claim
    for premise in premises:
        premises += premise.args if premise.op == "and" else ()
    assumptions = (*claim.assumptions, *(Relation.of(x) for x in premises if x.op != "and"))
    return replace(claim, goal=Relation.of(goal), assumptions=assumptions, symbols=tuple(symbols))


def why_no_instance(claim: Claim) -> str | None:
    """None unless that is shown. Each way starts from the statement alone."""
    written, claim = claim, unfolded_claim(claim)
    ways = (_by_words, _by_entries) if claim.is_plain else (partial(_by_deduction, written),)
    for way in (lambda _: _by_constants(written), _by_zero_divisor, *ways):
        with suppress(OutOfReach, LimitError, Undefined):
            if reason := way(claim):
                return reason
    return None


def _by_constants(claim: Claim) -> str | None:
    evaluator = Evaluator({})
    try:
        for relation in (*claim.assumptions, claim.goal):
            is_plain = not (tree.symbols(relation.sides) or size_names(relation.sides))
            if is_plain and not holds(evaluator, relation) and relation is not claim.goal:
                return _CONTRADICTION
        for node in partial_calls(claim.roots):
            if not (tree.symbols([node]) or size_names([node]) or tree.free_variables(node)):
                evaluator(node)
        for node in divisors(claim.roots):
            is_small = all(part.is_scalar for part in tree.walk([node])) or not tree.symbols([node])
            if is_small and not size_names([node]):
                evaluator(node).inverse()
    except Undefined as error:
        return f"it has {error}"
    return None


def _by_zero_divisor(claim: Claim) -> str | None:
    for node in divisors(claim.roots):
        if _accepted(claim, "words", [{"shows": Relation(node, "=", tree.zero(node.shape))}]):
            return f"it has an inverse of {claim.show(node)}, which is zero"
    return None


def _by_words(claim: Claim) -> str | None:
    return _contradiction(claim, "words", setting_of(claim))


def _by_deduction(written: Claim, claim: Claim) -> str | None:
    from exactframes.prover.logic.claims import deduce

    if (steps := deduce(written, claim, _ABSURD.statement, 0)) is None:
        return None
    steps[-1] = {"shows": _ABSURD, **steps[-1]}
    return _CONTRADICTION if _accepted(claim, "words", steps) else None


def _by_entries(claim: Claim) -> str | None:
    if claim.size_names:
        return None
    try:
        evaluator = Evaluator({})
        for root in claim.roots:
            evaluator(root)
    except Undefined as error:
        return f"it has {error}"
    return _contradiction(claim, "entries", Expanded(claim, {}).setting)


def _contradiction(claim: Claim, mode: str, setting: Setting) -> str | None:
    outcome = derive(setting, _ABSURD)
    if outcome is None:
        return None
    steps = finished(mode, claim, setting, outcome).steps
    if isinstance(outcome, Fact):
        steps[-1] = {"shows": _ABSURD, **steps[-1]}
    return _CONTRADICTION if _accepted(claim, mode, steps) else None


def _accepted(claim: Claim, mode: str, steps: list[Step]) -> bool:
    try:
        checker.check_steps(stepped(claim, mode, steps), tick)
    except checker.Rejected:
        return False
    return True
