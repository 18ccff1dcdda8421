"""Sums and means: their signs, their terms under the facts, and ranges cut in two."""

from collections.abc import Iterator
from functools import partial
from itertools import permutations

from exactframes.language import indexed, tree
from exactframes.language.sizes import SCALAR
from exactframes.language.tree import Expr
from exactframes.prover.logic.calculus.entries import by_indices
from exactframes.prover.logic.calculus.scopes import Term, enter, has_facts
from exactframes.prover.logic.context import Context, against_zero, conclusion, gap
from exactframes.prover.logic.known import Known, citing

_ONE = tree.number(1)


def _has_root(total: Expr) -> bool:
    return any(x.op in ("norm", "sqrt") and x.is_scalar for x in tree.walk([total]))


def reciprocals(context: Context) -> None:
    """The inverse of a diagonal matrix has the reciprocals of its entries."""
    is_asked = context.calls("inv", "pinv", "det") and context.having("forall")
    for x in (x for x in context.atoms("diag") if is_asked and x.is_square):
        if x.args[0].op == "symbol" and context.first_time("total", "reciprocal", x):
            j, k = (tree.bound(name, "real", SCALAR) for name in ("_j", "_k"))
            entry = tree.div(_ONE, indexed.element(x.args[0], j, _ONE))
            inverse = indexed.diag(indexed.matrix(j, k, entry, x.args[0].shape))
            says = tree.compare("=", tree.mul(x, inverse), tree.identity(x.shape[0]))
            if found := entry_by_entry(context, says, -1):
                context.add(found, meet=True)


def reductions(context: Context) -> None:
    """What the facts make of a term may be summed instead."""
    atoms = [x for x in context.atoms("sum", "E") if has_facts(context, x) or _has_root(x)]
    for total in [x for x in atoms if context.first_time("total", "reduced", x)][:10]:
        scope = Term.of(context, total)
        inner, term = scope.context, scope.opened(total)
        if not enter(inner, term):
            continue
        context.shared.saturate(inner)
        inner.complete(own := inner.algebra.of(term))
        if (rest := inner.reduced(term)).key != own.key:
            change = scope.closed(tree.sub(term, inner.algebra.spell(rest)))
            if context.exists(change) and (found := scope.total("=", change, inner.shows)):
                context.add(found)
                context.meet(change)


def of_rows(context: Context) -> None:
    """An equation for each entry of a column is an equation for the column."""
    for known in context.having("forall"):
        x, body = known.says.args
        last = conclusion(body)
        if body.op != "or" or last.op != "=" or not last.args[0].is_scalar or not x.is_scalar:
            continue
        picks = (y for y in tree.walk([last]) if y.op in ("element", "row", "column"))
        sizes = [
            y.args[0].shape[k + (y.op == "column")]
            for y in picks
            for k, z in enumerate(y.args[1:])
            if z is x
        ]
        is_summed = any(y.op in ("sum", "ones") for y in tree.walk([last]))
        if sizes and is_summed and context.first_time("total", "rows", known.says):
            term = tree.mul(gap(last), indexed.column(tree.identity(sizes[0]), x))
            total = indexed.ranged("sum", x, _ONE, tree.size(sizes[0]), term)
            if found := _each(context, Term.of(context, total), "=", total, 0):
                context.add(found)
                context.meet(total)


def _each(context: Context, scope: Term, op: str, total: Expr, depth: int) -> Known | None:
    if not enter(scope.context, scope.opened(total)):
        return None
    return scope.total(op, total, lambda x: context.shared.proves(scope.context, x, depth))


def entry_by_entry(context: Context, goal: Expr, depth: int) -> Known | None:
    """An equation between matrices, from that of each row, or else of each column."""
    node = gap(goal) if goal.op == "=" else _ONE
    if node.is_scalar or not (context.having("forall") or context.atoms("hadamard", "matrix")):
        return None
    is_tall = node.shape[0].fixed != 1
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


def cuts(context: Context) -> None:
    """The last or the first term is set apart, where that leaves a range that is also spoken of."""
    atoms = context.atoms("sum", "prod")
    for x, y in permutations(atoms, 2):
        counts = [tree.sub(*total.args[2:0:-1]) for total in (x, y)]
        extra = context.algebra.of(tree.sub(*counts)).rational
        if x.op == y.op and extra in (1, 2):
            _cut(context, x, tree.sub(x.args[2], tree.number(int(extra))))
        if x.op == y.op and extra in (0, 1) and _is_shifted(x, y):
            _cut(context, x, x.args[1])
            _cut(context, x, tree.sub(x.args[2], _ONE))
    for x in (x for x in atoms if x.op == "sum" and context.having("upper")):
        k, first, end, term = x.args
        units = (y for y in tree.walk([term]) if y.op == "column" and y.args[1] is k)
        for size in {tree.size(y.shape[0]) for y in units} - {end}:
            _cut(context, indexed.ranged("sum", k, first, size, term), end)
    for x in atoms:
        last = context.algebra.of(x.args[2])
        if last.terms.get(((), ()), 0) > 0:
            _cut(context, x, tree.sub(x.args[2], _ONE))


def _is_shifted(x: Expr, y: Expr) -> bool:
    """Whether they have one family or one base, at indices that differ by a number."""

    def heads(total: Expr) -> set[tuple[Expr, bool]]:
        nodes = (z for z in tree.walk([total.args[3]]) if z.op in ("member", "pow"))
        return {(z.args[0], z.args[1].op == "add") for z in nodes if tree.free_variables(z.args[1])}

    return any((head, not is_moved) in heads(y) for head, is_moved in heads(x))


def _cut(context: Context, total: Expr, place: Expr) -> None:
    k, first, last, term = total.args
    place = context.algebra.spell(context.algebra.of(place))
    if ("cut", total, place) in context.done or sum(
        key[0] == "cut" for key in context.done if isinstance(key, tuple)
    ) > 12:
        return
    premises = [
        tree.call("integer", tree.sub(place, first)),
        tree.compare(">=", place, tree.sub(first, _ONE)),
        tree.compare(">=", last, place),
    ]
    parts = [
        indexed.ranged(total.op, k, *ends, term)
        for ends in ((first, place), (tree.add(place, _ONE), last))
    ]
    says = tree.compare("=", total, (tree.add if total.op == "sum" else tree.mul)(*parts))
    if all(proofs := list(map(context.shows, premises))):
        context.done.add(("cut", total, place))
        written = [context.spelling.form(part) or part for part in parts]
        if all(enter(context, part) for part in written):
            reason = citing(rule="range-split", **{"with": [total, place]})
            context.add(context.known(says, list(filter(None, proofs)), reason))


def term_by_term(context: Context, goal: Expr, depth: int) -> Known | None:
    """A goal that is linear in the sums over one range, or in means, from that of each term."""
    if goal.op not in ("=", ">=", ">"):
        return None
    node, tried = gap(goal), set()
    for spelled in (node, context.algebra.spell(context.reduced(node))):
        for total in _linear_totals(spelled):
            if (key := (spelled, total.op, *total.args[1:3] * (total.op == "sum"))) in tried:
                continue
            tried.add(key)
            scope = Term.of(context, total)
            term, rest = _split(context, scope, spelled, total)
            if total.op == "sum" and rest and context.reduced(rest):
                count = context.algebra.spell(
                    context.algebra.of(tree.add(tree.sub(*total.args[2:0:-1]), _ONE))
                )
                if not context.exists(tree.call("inv", count)) or count.op != "size":
                    continue
                if any(x.op == "prod" for x in tree.walk([rest])):
                    continue
                rest = tree.div(rest, count)
            elif total.op == "sum":
                rest = None
            whole = scope.closed(tree.add(*filter(None, (term, rest))))
            same = context.shows(tree.compare("=", node, whole), 1)
            found = same and _each(context, scope, goal.op, whole, depth)
            if found and same:
                field = "by" if goal.op == "=" else "plus"
                return context.known(goal, [found, same], partial(_joined, field))
    return None


def _joined(field: str, total: Expr, same: Expr) -> dict[str, object]:
    return {"by": tree.add(total, same)} if field == "by" else {"by": same, "plus": total}


_LINEAR = ("add", "neg", "mul", "transpose", "adjoint", "conj", "tr")


def _linear_totals(node: Expr) -> Iterator[Expr]:
    if node.op in ("sum", "E"):
        yield node
    for arg in node.args[:1] if node.op == "div" else node.args if node.op in _LINEAR else ():
        yield from _linear_totals(arg)


def _split(
    context: Context, scope: Term, node: Expr, like: Expr
) -> tuple[Expr | None, Expr | None]:
    """A term whose total is one part of the node, and the other part."""
    op, args = node.op, node.args
    if op == like.op and (
        op == "E"
        or not any(
            context.algebra.of(tree.sub(*pair))
            for pair in zip(args[1:3], like.args[1:3], strict=True)
        )
    ):
        return scope.opened(node), None
    if op == "add":
        sides = zip(*(_split(context, scope, arg, like) for arg in args), strict=True)
        term, rest = (
            tree.add(*found) if (found := list(filter(None, side))) else None for side in sides
        )
        return term, rest
    places = range(1 if op == "div" else len(args) if op in _LINEAR else 0)
    parts = {k: part for k in places if (part := _split(context, scope, args[k], like))[0]}
    if len(parts) != 1:
        return None, node
    ((k, part),) = parts.items()
    term, rest = (x and tree.rebuild(node, [*args[:k], x, *args[k + 1 :]]) for x in part)
    return term, rest
