"""Sums and means of squares are psd. So come Jensen's and the Cauchy–Schwarz inequality."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

from exactframes.language import indexed, tree
from exactframes.language.sizes import SCALAR
from exactframes.language.tree import Expr
from exactframes.prover.logic.calculus.scopes import Term, enter, has_facts
from exactframes.prover.logic.context import Context, against_zero, gap

_ONE = tree.number(1)
_K = tree.bound("_k", "real", SCALAR)


def _bounds(context: Context) -> list[Expr]:
    statements = filter(None, [context.goal, *context.stated])
    return [x for x in tree.walk(statements) if x.op in (">", ">=", "!=")]


def _spread(total: Expr) -> Expr:
    """The scatter of its terms about their mean."""
    is_sum = total.op == "sum"
    off = tree.sub(tree.mul(*total.args[2:]) if is_sum else total.args[0], total)
    return tree.rebuild(total, [*total.args[:-1], tree.mul(off, tree.adjoint(off))])


def _root(term: Expr) -> Expr | None:
    """What a term is the square of."""
    if term.op == "pow" and term.args[1] is tree.number(2) and term.is_scalar:
        return term.args[0].args[0] if term.args[0].op == "norm" else term.args[0]
    is_outer = term.op == "mul" and term.args[1] is tree.adjoint(term.args[0])
    return term.args[0] if is_outer else None


def _written(context: Context) -> Iterator[Expr]:
    """What the claim has, as sums and means. A diagonal matrix is a sum along its diagonal."""
    yield from context.calls("sum", "E")
    for x, y in (node.args for node in context.calls("cov")):
        yield _spread(indexed.mean(x if x is y else tree.block([[x], [y]])))
    squares = [(x, root) for x in context.calls("sum", "E") if (root := _root(x.args[-1]))]
    for (x, u), (y, v) in combinations(squares[:4], 2):
        if (x.op, x.args[:-1], u.shape) == (y.op, y.args[:-1], v.shape):
            off = tree.sub(u, v)
            yield tree.rebuild(x, [*x.args[:-1], tree.mul(off, tree.adjoint(off))])
    for node in (x for x in context.atoms("diag") if x.is_square and context.having("forall")):
        unit = indexed.column(tree.identity(node.shape[0]), _K)
        term = tree.mul(indexed.element(node.args[0], _K, _ONE), unit, tree.adjoint(unit))
        yield indexed.ranged("sum", _K, _ONE, tree.size(node.shape[0]), term)


def _scope(context: Context, total: Expr) -> Term | None:
    scope = Term.of(context, total)
    if not enter(scope.context, scope.opened(total)):
        return None
    if has_facts(context, total):
        context.shared.saturate(scope.context)
    return scope


def positives(context: Context) -> None:
    bounds = tree.walk(_bounds(context))
    if not any(x.op in ("sum", "E", "cov", "diag", "matrix") for x in bounds):
        return
    found = list(_written(context))
    columns = (x for x in context.atoms("sum", "E") if x.shape[1].fixed == 1 and context.effort)
    found += [_spread(x) for x in columns if x.op == "E" or x.args[2].op == "size"]
    for total in [x for x in found if x.is_square and context.first_time("total", "sign", x)][:12]:
        scope = _scope(context, total)
        if scope and (weak := scope.total(">=", total, partial(scope.context.shows, effort=1))):
            context.add(scope.total(">", total, scope.context.shows) or weak)
    for x, y in (node.args for node in context.calls("cov") if node.is_scalar):
        if x is not y:
            context.cite("psd-minor", indexed.cov(x, x), indexed.cov(y, y), indexed.cov(x, y))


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
