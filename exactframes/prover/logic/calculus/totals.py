"""Goals about sums, means and matrices, from those about each term or each row."""

from functools import partial

from exactframes.language import indexed, tree
from exactframes.language.sizes import SCALAR
from exactframes.language.tree import Expr
from exactframes.prover.logic.calculus.entries import by_indices
from exactframes.prover.logic.calculus.linearity import along_axes, linear_totals, shared_out, split
from exactframes.prover.logic.calculus.multipliers import with_multipliers
from exactframes.prover.logic.calculus.scopes import Term, each, enter
from exactframes.prover.logic.context import Context, against_zero, gap
from exactframes.prover.logic.known import Known

_ONE = tree.number(1)


def entry_by_entry(
    context: Context, goal: Expr, depth: int, by_columns: bool = False
) -> Known | None:
    """An equation between matrices, from that of each row, or else of each column."""
    node = gap(goal) if goal.op == "=" else _ONE
    if node.is_scalar or not (
        context.having("forall") or context.atoms("hadamard", "matrix", "diag")
    ):
        return None
    is_tall = node.shape[0].fixed != 1 and not (by_columns and node.shape[1].fixed != 1)
    size, k = node.shape[not is_tall], tree.bound(f"_{next(context.shared.names)}", "real", SCALAR)
    unit = indexed.column(tree.identity(size), k)
    part = indexed.row(node, k) if is_tall else indexed.column(node, k)

    def placed(x: Expr, at: Expr) -> Expr:
        return tree.mul(at, x) if is_tall else tree.mul(x, tree.adjoint(at))

    total = indexed.ranged("sum", k, _ONE, tree.size(size), placed(part, unit))
    scope = Term.of(context, total)
    own, at = (tree.substitute(x, {k: scope.counter or k}) for x in (part, unit))

    def show(says: Expr) -> Known | None:
        found = enter(scope.context, own) and context.shared.proves(
            scope.context, against_zero("=", own), depth
        )
        return (
            scope.context.known(says, [found], lambda f: {"by": placed(f, at)}) if found else None
        )

    if not context.spelling.is_same(node, total) or not (found := scope.total("=", total, show)):
        return None
    return context.known(goal, [found, by_indices(context, node, total)], partial(_joined, "by"))


def term_by_term(context: Context, goal: Expr, depth: int) -> Known | None:
    """A goal that is linear in the sums over one range, or in means, from that of each term."""
    if goal.op not in ("=", ">=", ">"):
        return None
    node, tried = gap(goal), set()
    rest = context.reduced(node)
    ways = node, context.algebra.spell(rest), along_axes(context, context.algebra.of(node))
    for spelled, total in ((x, total) for x in ways for total in linear_totals(x)):
        if (key := (spelled, total.op, *total.args[1:3])) in tried:
            continue
        tried.add(key)
        scope = Term.of(context, total)
        if not (term := shared_out(scope, spelled, total)):
            continue
        whole = scope.closed(term)
        same = context.shows(tree.compare("=", node, whole), 1)
        is_shared = (
            total.op == "sum"
            and (other := split(scope, spelled, total)[1])
            and context.reduced(other)
        )
        has_sum = any(linear_totals(scope.opened(total)))
        found = same and each(scope, goal.op, whole, depth if has_sum or not is_shared else -1)
        if found and same:
            field = "by" if goal.op == "=" else "plus"
            return context.known(goal, [found, same], partial(_joined, field))
        if goal.op == ">=" and node.is_scalar and (found := with_multipliers(scope, term, total)):
            context.add(found, meet=True)
            if found := context.shows(goal, 1):
                return found
    return None


def _joined(field: str, total: Expr, same: Expr) -> dict[str, object]:
    return {"by": tree.add(total, same)} if field == "by" else {"by": same, "plus": total}
