"""Sums and means of squares are psd. So come Jensen's and the Cauchy–Schwarz inequality."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations, islice, product

from exactframes.language import indexed, tree
from exactframes.language.sizes import SCALAR
from exactframes.language.tree import Expr
from exactframes.prover.logic.calculus.entries import places
from exactframes.prover.logic.calculus.linearity import along_axes, linear_totals
from exactframes.prover.logic.calculus.scopes import (
    Term,
    by_cases,
    by_range,
    cases_of,
    enter,
    has_facts,
)
from exactframes.prover.logic.context import Context, against_zero, gap
from exactframes.prover.logic.topics import scalars

_ONE = tree.number(1)
_K = tree.bound("_k", "real", SCALAR)


def _bounds(context: Context) -> list[Expr]:
    statements = filter(None, [context.goal, *context.stated])
    bounds = [x for x in tree.walk(statements) if x.op in (">", ">=", "!=")]
    return bounds + context.calls("sqrt", "log")


def _spread(total: Expr) -> Expr:
    """The scatter of its terms about their mean."""
    is_sum = total.op == "sum"
    off = tree.sub(tree.mul(*total.args[2:]) if is_sum else total.args[0], total)
    return tree.rebuild(total, [*total.args[:-1], tree.mul(off, tree.adjoint(off))])


def _weighted(context: Context, total: Expr) -> Iterator[Expr]:
    """For Σ w·uuᴴ, or Σ w·u, the weighted scatter of the u, if the total weight is divided by."""
    weights = [x for x in context.atoms("sum") if x.is_scalar and x.args[1:3] == total.args[1:3]]
    for weight in (x for x in weights if x is not total):
        w = tree.substitute(weight.args[3], {weight.args[0]: total.args[0]})
        term = total.args[3]
        if term.op == "mul" and term.args[0] is w and context.exists(tree.call("inv", weight)):
            off = tree.sub(term.args[1], tree.div(total, weight))
            yield tree.rebuild(
                total, [*total.args[:3], tree.mul(w, tree.mul(off, tree.adjoint(off)))]
            )


def _root(term: Expr) -> Expr | None:
    """What a term is the square of."""
    if term.op == "pow" and term.args[1] is tree.number(2) and term.is_scalar:
        return term.args[0].args[0] if term.args[0].op == "norm" else term.args[0]
    is_outer = term.op == "mul" and term.args[1] is tree.adjoint(term.args[0])
    return term.args[0] if is_outer else None


def _written(context: Context) -> Iterator[Expr]:
    """What the claim has, as sums and means. A diagonal matrix is a sum along its diagonal."""
    for x, y in (node.args for node in context.calls("cov")):
        yield _spread(indexed.mean(x if x is y else tree.block([[x], [y]])))
    yield from context.calls("sum", "E")
    for total in (x for x in context.calls("sum", "E") if x.args[-1].op == "norm"):
        *head, modulus = total.args
        for join in (tree.add, tree.sub) if modulus.args[0].is_scalar else ():
            yield tree.rebuild(total, [*head, join(modulus, modulus.args[0])])
    squares = [(x, root) for x in context.calls("sum", "E") if (root := _root(x.args[-1]))]
    for (x, u), (y, v) in combinations(squares[:4], 2):
        if (x.op, x.args[:-1], u.shape) == (y.op, y.args[:-1], v.shape):
            off = tree.sub(u, v)
            yield tree.rebuild(x, [*x.args[:-1], tree.mul(off, tree.adjoint(off))])
    for total in (x for x in context.atoms("sum") if x.shape[1].fixed == 1):
        yield from _weighted(context, total)
    for node in (x for x in context.atoms("diag") if x.is_square):
        unit = indexed.column(tree.identity(node.shape[0]), _K)
        term = tree.mul(
            entry := indexed.element(node.args[0], _K, _ONE), tree.mul(unit, tree.adjoint(unit))
        )
        yield indexed.ranged("sum", _K, _ONE, tree.size(node.shape[0]), term)
        weight = indexed.ranged("sum", _K, _ONE, tree.size(node.shape[0]), entry)
        if context.exists(tree.call("inv", weight)):
            off = tree.sub(unit, tree.div(node.args[0], weight))
            yield tree.rebuild(
                weight, [*weight.args[:3], tree.mul(entry, tree.mul(off, tree.adjoint(off)))]
            )


def _scope(context: Context, *totals: Expr) -> Term | None:
    """Its context has the terms of those that are known to exist."""
    scope = Term.of(context, totals[0])
    if not [x for x in totals if enter(scope.context, scope.opened(x))]:
        return None
    scalars.moduli(scope.context)
    scalars.squares(scope.context)
    scalars.multiples_of_squares(scope.context)
    if has_facts(context, totals[0]):
        context.shared.saturate(scope.context)
    return scope


def positives(context: Context) -> None:
    bounds = tree.walk(_bounds(context))
    if not any(x.op in ("sum", "E", "cov", "diag", "matrix") for x in bounds):
        return
    found = list(_written(context))
    columns = (x for x in context.atoms("sum", "E") if x.shape[1].fixed == 1 and context.effort)
    found += [_spread(x) for x in columns if x.op == "E" or x.args[2].op == "size"]
    new = (x for x in found if x.is_square and context.first_time("total", "sign", x))
    for alike in by_range(islice(new, 12)):
        scope = _scope(context, *alike)
        for total in alike:
            if scope and (weak := scope.total(">=", total, partial(scope.context.shows, effort=1))):
                context.add(scope.total(">", total, scope.context.shows) or weak)
    for x, y in (node.args for node in context.calls("cov") if node.is_scalar):
        if x is not y:
            context.cite("psd-minor", indexed.cov(x, x), indexed.cov(y, y), indexed.cov(x, y))


def single_terms(context: Context) -> None:
    """A sum of nonnegative terms is at least any one of them."""
    is_refuting = any(x.op == "!=" and x.args[0].op != "det" for x in context.stated)
    is_of_any = bool(context.generic and context.goal and context.goal.args[0].is_scalar)
    if not (context.asks_for_a_bound() or ((is_refuting or is_of_any) and not context.level)):
        return
    indices = [x.args[1] for x in (*context.atoms("member"), *places(context))]
    written = tree.values(filter(None, [context.goal, *context.stated]))
    totals = [x for x in written if x.op == "sum" and x.is_scalar]
    for says in (x for x in context.stated if x.op in ("=", ">=") and x.args[0].is_scalar):
        totals += linear_totals(along_axes(context, context.algebra.of(gap(says))))
    totals = list(dict.fromkeys(totals))
    for total, j in product(totals[:4], list(dict.fromkeys(indices))[:3]):
        if context.first_time("total", "single", total, j):
            scope = _scope(context, total)
            is_signed = scope and scope.context.shows(against_zero(">=", scope.opened(total)), 1)
            if is_signed and scope and scope.counter and (off := scope.apart_from(j)):
                same, whole = (
                    tree.compare("=", scope.counter, j),
                    scope.closed(tree.mul(off, scope.opened(total))),
                )
                show = partial(by_cases, scope.context, same, cases_of(scope.context, same))
                if found := scope.total(">=", whole, show):
                    context.add(found)
                    context.meet(whole)


def products(context: Context) -> None:
    """For a bound with a product of scalar totals: c² ≤ ab, if [a, c; c, b] is psd in each term."""
    goal = context.goal
    if not goal or goal.op not in (">=", ">") or not goal.args[0].is_scalar:
        return
    if all(len(monomial) < 2 for _, monomial in context.algebra.of(gap(goal)).terms):
        return
    written = tree.values([goal, *context.stated])
    totals = [x for x in written if x.op in ("sum", "E") and x.is_scalar and context.exists(x)][:4]
    for middle in (x for x in totals if context.first_time("total", "minor", x)):
        alike = [x for x in totals if (x.op, x.args[1:-1]) == (middle.op, middle.args[1:-1])]
        signed = [x for x in alike if x is not middle and context.look_up(against_zero(">=", x))]
        count = tree.rebuild(middle, [*middle.args[:-1], _ONE])
        scope = _scope(context, middle) if signed else None
        for a, b in combinations([*signed, count], 2) if scope else ():
            if scope and all(enter(scope.context, scope.opened(x)) for x in (a, b)):
                context.shared.saturate(scope.context)
                first, last, off = map(scope.opened, (a, b, middle))
                whole = scope.closed(tree.block([[first, off], [tree.adjoint(off), last]]))
                if found := scope.total(">=", whole, partial(scope.context.shows, effort=1)):
                    context.cite("psd-minor", a, b, middle, given=[found])
