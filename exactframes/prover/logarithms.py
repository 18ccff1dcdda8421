"""SymPy's logarithm exists at every number but zero, and a claim's only at the positive ones.

So a counterexample stands, while a proof covers all that was asked only if no argument can be
negative or complex.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.parser import make_claim, parse_expression
from exactframes.language.parser.logic import in_range, quantified
from exactframes.language.reality import is_plainly_real
from exactframes.language.tree import Expr
from exactframes.prover.rounding import withheld
from exactframes.prover.supervision import settle_safely
from exactframes.result import Result

_OF_REAL = "log(norm(x)) + i*pi*(1 - x/norm(x))/2"


def mindful_of_branches(result: Result, claim: Claim, timeout: float) -> tuple[Result, Claim]:
    """The result for SymPy's logarithm, and the claim that it is a result of."""
    logs = [node for node in claim.nodes if node.op == "log"]
    if not logs or not (result.proved or result.details.get("contradictory")):
        return result, claim
    share = timeout / (4 * len(logs))
    real = set(_real_logarithms(claim))
    for log in logs:
        if log not in real and _is_nonnegative(log, claim, set(logs) - real, share):
            real.add(log)
    doubtful = [log for log in logs if log not in real]
    if not doubtful:
        return result, claim
    if all(is_plainly_real(log.args[0]) for log in doubtful):
        principal = {log: parse_expression(_OF_REAL, {"x": log.args[0]}) for log in doubtful}
        goal, *assumptions = (
            Relation.of(tree.substitute(relation.statement, principal))
            for relation in (claim.goal, *claim.assumptions)
        )
        whole = _restated(claim, goal, assumptions)
        if (found := settle_safely(whole, timeout / 2)).verdict in ("proved", "refuted"):
            note = "As in SymPy, the log of a negative number x is log(-x) + i*pi."
            return replace(found, notes=(*found.notes, note)), whole
    shown = " and ".join(claim.show(log.args[0]) for log in doubtful)
    state = "holds" if result.proved else "has no instance"
    message = (
        f"It {state} where the argument of each log is positive. SymPy's log also exists at "
        f"negative and complex numbers, so say that of {shown}, as with Q.positive."
    )
    return withheld(result, message), claim


def _real_logarithms(claim: Claim) -> Iterator[Expr]:
    """The side of an inequality is real. If all else in it is, then so is a logarithm in it."""
    orders = (node for node in claim.nodes if node.op in ("<", "<=", ">", ">=", "min", "max"))
    for side in (side for node in orders for side in node.args if side.is_scalar):
        while side.op in ("add", "neg", "mul", "div"):
            rest = [x for x in side.args if not is_plainly_real(x)]
            is_scaled = any(map(tree.rational_value, side.args[side.op == "div" :]))
            if len(rest) != 1 or (side.op in ("mul", "div") and not is_scaled):
                break
            side = rest[0]
        if side.op == "log":
            yield side


def _is_nonnegative(log: Expr, claim: Claim, doubtful: set[Expr], timeout: float) -> bool:
    """Of its argument, by the assumptions that do not take a logarithm's existence for granted."""
    x = log.args[0]
    if not doubtful.isdisjoint(tree.walk([x])):
        return False
    safe = [r for r in claim.assumptions if doubtful.isdisjoint(tree.walk(r.sides))]
    mirror = tree.call("conj", x)
    goals = [Relation(x, ">=", tree.number(0))]
    if not is_plainly_real(x):
        goals = [Relation(mirror, "=", x), Relation(tree.add(x, mirror), ">=", tree.number(0))]
    if tree.free_variables(x):
        closed = (_throughout(root, log, g.statement) for g in goals for root in claim.roots)
        goals = [Relation.of(goal) for found in closed for goal in found]
    return all(settle_safely(_restated(claim, goal, safe), timeout).proved for goal in goals)


def _throughout(node: Expr, log: Expr, fact: Expr) -> list[Expr]:
    """For each place of `log` in the node, that the fact holds over all the ranges round it."""
    if node is log or log not in tree.walk([node]):
        return [fact] * (node is log)
    found = list(dict.fromkeys(x for arg in node.args for x in _throughout(arg, log, fact)))
    if node.op == "matrix":
        ranges = [(node.args[k], tree.number(1), tree.size(node.shape[k])) for k in (1, 0)]
    else:
        ranges = [(node.args[0], node.args[1], node.args[2])] if node.op in ("sum", "prod") else []
    for x, first, last in ranges:
        found = [quantified("forall", x, in_range(x, first, last), inner) for inner in found]
    return found


def _restated(claim: Claim, goal: Relation, assumptions: Sequence[Relation]) -> Claim:
    also = [*claim.symbols, *claim.indexed, *(node for r in claim.restrictions for node in r.nodes)]
    new = make_claim(claim.name, goal, assumptions, (), claim.integers, also)
    return replace(new, restrictions=claim.restrictions, notes=())
