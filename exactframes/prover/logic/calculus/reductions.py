"""What the facts make of a term may be summed instead, also with the factors round its sum."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

from flint import fmpq

from exactframes.language import indexed, tree
from exactframes.language.evaluation.scopes import is_random
from exactframes.language.existence import divisors
from exactframes.language.sizes import ONE
from exactframes.language.tree import Expr
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.logic.calculus.linearity import around, linear_totals
from exactframes.prover.logic.calculus.scopes import (
    Term,
    by_cases,
    by_range,
    cases_of,
    enter,
    has_facts,
    nested,
)
from exactframes.prover.logic.context import Context, gap
from exactframes.prover.logic.known import Known

_FUNCTIONS = ("norm", "sqrt", "log", "exp", "inv", "sin", "cos")
_MOST = 10  # in one round


def _has_function(total: Expr) -> bool:
    """Of which a theorem may say more than index notation does, or which has other spellings."""
    nodes = (x for x in tree.walk([total]) if total.op == "E" or tree.free_variables(x))
    return any(x.op in _FUNCTIONS or (x.op == "pow" and x.args[1].op != "number") for x in nodes)


def _as_total(x: Expr) -> Expr | None:
    """For a covariance, a column that is given by its entries, or the diagonal matrix of one."""
    if x.op == "cov":
        return indexed.mean(tree.mul(x.args[0], tree.adjoint(x.args[1])))
    column = x.args[0] if x.op == "diag" else x
    if column.op != "matrix" or column.shape[1] != ONE or column.is_scalar:
        return None
    k, other, entry = column.args
    unit = indexed.column(tree.identity(x.shape[0]), k)
    place = unit if x is column else tree.mul(unit, tree.adjoint(unit))
    term = tree.mul(tree.substitute(entry, {other: tree.number(1)}), place)
    return indexed.ranged("sum", k, tree.number(1), tree.size(x.shape[0]), term)


def reductions(context: Context) -> None:
    found = [
        *context.atoms("sum", "E"),
        *filter(None, map(_as_total, context.atoms("cov", "matrix", "diag"))),
    ]
    atoms = [x for x in found if has_facts(context, x) or _has_function(x)]
    for totals in (atoms, _with_neighbours(context, atoms)):
        new = (x for x in totals if context.first_time("total", "reduced", x))
        for alike in by_range(islice(new, _MOST)):
            _reduce(context, alike, list(filter(_has_function, atoms)))


def _with_neighbours(context: Context, atoms: list[Expr]) -> Iterator[Expr]:
    """Each product of matrices that is asked about and has a sum in it, as a sum of products."""
    goal = context.goal
    asked = [gap(goal)] if goal and goal.op in tree.COMPARISONS else context.simplified
    for node in asked if any(x.op == "sum" and not x.is_scalar for x in atoms) else ():
        yield from _products(context, node, atoms)


def _products(context: Context, node: Expr, atoms: list[Expr]) -> Iterator[Expr]:
    algebra = context.algebra
    context.complete(algebra.of(node))
    rest = context.reduced(node)
    words = [algebra.spell(Poly({(w, ()): fmpq(1)}, rest.shape)) for w in rest.words if w[1:]]
    for word in words + [algebra.variables[k].expr for k in rest.variables]:
        totals = (x for x in linear_totals(word) if x.op == "sum" and x is not word)
        if total := next((x for x in totals if x in atoms), None):
            yield around(word, total)


def _simplest(context: Context, terms: list[Expr]) -> list[Expr]:
    context.simplified = terms
    context.shared.saturate(context)
    context.complete(*map(context.algebra.of, terms))
    for x in (x for x in divisors(terms) if x.is_scalar):
        simpler = tree.call("inv", context.algebra.spell(context.reduced(x)))
        if context.reduced(x) and context.exists(simpler):
            context.complete(context.algebra.of(simpler))
    return [context.algebra.spell(context.reduced(term)) for term in terms]


def _reduce(context: Context, totals: list[Expr], others: list[Expr]) -> None:
    """A function keeps its first spelling in the scope, so the others go in first."""
    scope = Term.of(context, totals[0])
    inner = scope.context
    for term in (scope.opened(x) for x in others if x.args[1:3] == totals[0].args[1:3]):
        if inner.exists(term):
            inner.algebra.of(term)
    terms = [term for term in map(scope.opened, totals) if enter(inner, term)]
    rests = _simplest(inner, terms) if terms else []
    for term, rest in zip(terms, rests, strict=True):
        is_same = inner.algebra.of(term).key == inner.algebra.of(rest).key
        if not is_same or (others[1:] and _has_function(scope.closed(term))):
            _learn(scope, tree.sub(term, rest), inner.shows)
    if (other := scope.other()) and (off := scope.apart_from(other)):
        _off_the_diagonal(scope, rests, other, off)


def _learn(scope: Term, term: Expr, show: Callable[[Expr], Known | None]) -> None:
    """That the total of a term is zero."""
    context, total = scope.outer, scope.closed(term)
    is_due = context.exists(total) and context.algebra.of(total)
    if is_due and (found := scope.total("=", total, show)):
        context.add(found)
        context.meet(total)


def _off_the_diagonal(scope: Term, terms: list[Expr], other: Expr, off: Expr) -> None:
    """What is known only of two different indices holds of all, with a factor 1 − δ."""
    inner, same = scope.context, tree.compare("=", scope.counter or other, other)
    cases = cases_of(inner, same)
    for term, rest in zip(terms, _simplest(cases[1][0], terms), strict=True):
        if inner.algebra.of(tree.sub(term, rest)):
            _learn(
                scope, tree.mul(off, tree.sub(term, rest)), partial(by_cases, inner, same, cases)
            )


def moments(context: Context) -> None:
    """An equation at every outcome still holds of the means, also times another random column."""
    means = context.atoms("E", "cov") if not context.level else []
    leaves = [x for x in tree.symbols(means) if x.is_random and x.shape[1] == ONE]
    for says in [x for x in context.stated if x.op == "=" and is_random(x) and leaves]:
        is_definition = any(side.is_random for side in says.args)
        if says.args[0].shape[1] == ONE and not is_definition and context.first_time("total", says):
            terms = [gap(says), *(tree.mul(gap(says), tree.adjoint(x)) for x in leaves)]
            scope = Term.of(context, indexed.mean(gap(says)))
            for term in (x for x in terms if enter(scope.context, x)):
                _learn(scope, term, scope.context.shows)


def transposed(context: Context) -> None:
    """A sum over a triangle is the same with a symmetric matrix's transpose."""
    for total in (x for x in context.atoms("sum") if _is_triangular(x)):
        squares = (x for x in tree.symbols([total]) if x.is_square and not x.is_scalar)
        turned = {x: y for x in squares if not context.reduced(tree.sub(x, y := tree.transpose(x)))}
        is_due = turned and context.first_time("total", "turned", total)
        if is_due and (found := nested(context, "=", _less(total, turned))):
            context.add(found)


def _is_triangular(total: Expr) -> bool:
    inner = (x for x in tree.walk([total]) if x.op == "sum")
    return any(tree.free_variables(x.args[2]) for x in inner)


def _less(node: Expr, values: dict[Expr, Expr]) -> Expr:
    """It less itself at those values, with the subtraction made under its sums."""
    total = next(linear_totals(node), None)
    if total is None or total.op != "sum" or node.op == "add":
        return tree.sub(node, tree.substitute(node, values))
    *head, term = around(node, total).args
    return tree.apply("sum", [*head, _less(term, values)])
