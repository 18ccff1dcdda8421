"""Sums and products cut in two, where that leaves a range that is also spoken of."""

from itertools import permutations

from exactframes.language import indexed, tree
from exactframes.language.tree import Expr
from exactframes.prover.logic.calculus.scopes import enter
from exactframes.prover.logic.calculus.tables import axis
from exactframes.prover.logic.context import Context
from exactframes.prover.logic.known import citing

_ONE = tree.number(1)


def cuts(context: Context) -> None:
    """The last or the first term is set apart, where that leaves a range that is also spoken of."""
    atoms = context.atoms("sum", "prod")
    written = set(tree.walk(filter(None, [context.goal, *context.simplified, *context.stated])))
    for x, y in permutations(atoms, 2):
        counts = [tree.sub(*total.args[2:0:-1]) for total in (x, y)]
        extra = context.algebra.of(tree.sub(*counts)).rational
        if x.op == y.op and extra in (1, 2):
            _cut(context, x, tree.sub(x.args[2], tree.number(int(extra))))
        if x.op == y.op and extra == 1 and _has_power(x):
            _cut(context, x, x.args[1])
        if x.op == y.op and extra in (0, 1) and _is_shifted(x, y):
            _cut(context, x, x.args[1])
            _cut(context, x, tree.sub(x.args[2], _ONE))
    for x in [x for x in context.calls("sum") if x in written or x in atoms]:
        _within_the_whole(context, x)
    for x in atoms:
        last = context.algebra.of(x.args[2])
        if last.terms.get(((), ()), 0) > 0:
            _cut(context, x, tree.sub(x.args[2], _ONE))


def _within_the_whole(context: Context, part: Expr) -> None:
    """A sum over some of the entries along a side is part of that over all of them."""
    k, first, last, term = part.args
    if not (size := axis(term, k)):
        return
    whole = indexed.ranged("sum", k, _ONE, tree.size(size), term)
    has_start, has_end = (
        not context.algebra.of(tree.sub(*x))
        for x in zip(part.args[1:3], whole.args[1:3], strict=True)
    )
    if has_start != has_end and context.exists(whole):
        place = last if has_start else tree.sub(first, _ONE)
        _cut(context, whole, place)
        if context.having("upper"):
            _cut(context, whole, tree.add(place, _ONE) if has_start else tree.sub(place, _ONE))


def _has_power(total: Expr) -> bool:
    """Of a matrix, and growing from term to term."""
    powers = (x for x in tree.walk([total.args[3]]) if x.op == "pow" and not x.is_scalar)
    return any(
        x.args[1].op != "neg" and total.args[0] in (x.args[1], *x.args[1].args) for x in powers
    )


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
