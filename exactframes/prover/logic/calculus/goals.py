"""The inferences of this package, and its ways of taking a goal apart."""

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.logic.calculus import (
    diagonals,
    entries,
    instances,
    moments,
    powers,
    products,
    ranges,
    reductions,
    tables,
    totals,
)
from exactframes.prover.logic.calculus.scopes import by_induction, cases_of
from exactframes.prover.logic.context import Context
from exactframes.prover.logic.forms import has_root, squared
from exactframes.prover.logic.known import Known, follows, under
from exactframes.prover.logic.topics import stacking

INFERENCES = [
    entries.identities,
    entries.isometries,
    entries.units,
    entries.eigenvectors,
    entries.written_out,
    entries.triangles,
    instances.instances,
    instances.chains,
    stacking.stacked,
    powers.exponents,
    powers.by_the_way,
    powers.exponentials,
    ranges.cuts,
    products.eigenvalues,
    products.products,
    entries.congruences,
    tables.tables,
    reductions.reductions,
    reductions.moments,
    reductions.transposed,
    diagonals.inverses,
    diagonals.cores,
    moments.positives,
    moments.single_terms,
    moments.products,
    entries.products,
]


def at_once(context: Context, goal: Expr) -> Known | None:
    is_same = (
        goal.op == "=" and entries.is_entrywise(context) and context.spelling.is_same(*goal.args)
    )
    return entries.by_indices(context, *goal.args) if is_same else None


def in_scopes(context: Context, goal: Expr, depth: int) -> Known | None:
    """Term by term, by induction, or entry by entry."""
    if depth >= 0 and (found := _without_roots(context, goal, depth)):
        return found
    ways = [totals.term_by_term, _inductively][:: -1 if is_inductive(context, goal) else 1]
    proofs = (way(context, goal, depth - 1) for way in (*ways, totals.entry_by_entry) if depth >= 0)
    return next(filter(None, proofs), None)


def _without_roots(context: Context, goal: Expr, depth: int) -> Known | None:
    """A bound on a modulus from two bounds, and one between lengths from that of their squares."""
    if goal.op != ">=" or not goal.args[0].is_scalar:
        return None
    big, small = goal.args
    if small.op == "norm" and small.args[0].is_scalar:
        steps = [tree.compare(">=", big, x) for x in (*small.args, tree.neg(*small.args))]
    else:
        steps = [tree.compare(">=", squared(big), squared(small))] if has_root(goal) else []
    for step in steps:
        inner = Context(context.shared, context)
        if has_root(step) or not (found := context.shared.proves(inner, step, depth - 1)):
            return None
        context.add(found)
    return context.shows(goal, 1) if steps else None


def is_inductive(context: Context, goal: Expr) -> bool:
    """Whether it has a product, a power or a member at which an induction could end."""
    ends = (x for x in tree.values([goal]) if x.op in ("prod", "pow", "member"))
    return any(_counters(context, x) for x in ends)


def _inductively(context: Context, goal: Expr, depth: int) -> Known | None:
    found = (by_induction(context, goal, last, depth) for last in _counters(context, goal))
    return next(filter(None, found), None) or _by_sign(context, goal, depth)


def _by_sign(context: Context, goal: Expr, depth: int) -> Known | None:
    """Upwards if a whole exponent is at least 0, and downwards if it is not."""
    for k in (
        x
        for x in _counters(context, goal)
        if x.op == "symbol" and x.name in context.shared.integers
    ):
        signed, found = tree.compare(">=", k, tree.number(0)), []
        for inner, case in cases_of(context, signed) if not context.shows(signed) else ():
            context.shared.saturate(inner)
            if not (shown := by_induction(inner, goal, k, depth)):
                break
            found.append(under(case, shown))
        if found[1:]:
            return follows(goal, context.either(signed), *found)
    return None


def _counters(context: Context, goal: Expr) -> list[Expr]:
    """The sizes and whole numbers in its exponents, its ranges, and indices with a recurrence."""
    places = {"pow": slice(1, 2), "sum": slice(2, 3), "prod": slice(2, 3)}
    places |= {"member": slice(1, 2)} if context.having("forall") else {}
    found = (
        x for node in tree.walk([goal]) if node.op in places for x in node.args[places[node.op]]
    )
    names = (x for x in tree.walk(found) if x.op in ("size", "symbol") and x.is_scalar)
    return [x for x in names if not x.is_random and ("counted", x) not in context.done]
