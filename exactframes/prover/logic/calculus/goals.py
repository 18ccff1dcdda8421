"""The inferences of this package, and its ways of taking a goal apart."""

from collections.abc import Iterator

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.logic.calculus import entries, instances, moments, powers, totals
from exactframes.prover.logic.calculus.scopes import by_induction
from exactframes.prover.logic.context import Context
from exactframes.prover.logic.known import Known

INFERENCES = [
    entries.identities,
    entries.units,
    entries.triangles,
    instances.instances,
    entries.stacked,
    powers.exponents,
    powers.exponentials,
    totals.cuts,
    entries.congruences,
    totals.reductions,
    totals.of_rows,
    moments.positives,
    moments.products,
    entries.products,
]


def at_once(context: Context, goal: Expr) -> Known | None:
    is_same = goal.op == "=" and context.spelling.is_same(*goal.args)
    return entries.by_indices(context, *goal.args) if is_same else None


def in_scopes(context: Context, goal: Expr, depth: int) -> Known | None:
    """Term by term, or by induction."""
    if depth < 0:
        return None
    if found := totals.term_by_term(context, goal, depth - 1):
        return found
    for last in dict.fromkeys(_counters(context, goal)):
        if ("counted", last) not in context.done and (
            found := by_induction(context, goal, last, depth - 1)
        ):
            return found
    return totals.entry_by_entry(context, goal, depth - 1)


def _counters(context: Context, goal: Expr) -> Iterator[Expr]:
    """The sizes and whole numbers in its exponents, its ranges, and indices with a recurrence."""
    places = {"pow": slice(1, 2), "sum": slice(2, 3), "prod": slice(2, 3)}
    places |= {"member": slice(1, 2)} if context.having("forall") else {}
    found = (
        x for node in tree.walk([goal]) if node.op in places for x in node.args[places[node.op]]
    )
    for x in tree.walk(found):
        if x.op == "size" or (x.op == "symbol" and x.is_scalar and not x.is_random):
            yield x
