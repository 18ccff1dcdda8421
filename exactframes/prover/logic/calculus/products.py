"""Products of any length, factor by factor. One of positive numbers is the exponential of a sum."""

from itertools import combinations

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.logic.calculus.scopes import Term, enter
from exactframes.prover.logic.context import Context, against_zero
from exactframes.prover.logic.known import Known, citing


def _by_factors(context: Context, product: Expr, other: Expr, scope: Term) -> None:
    """`other` is a product over the same range, or the exponential of a sum."""
    inner, is_sum = scope.context, other.op == "exp"
    own = tree.call("exp", scope.opened(other.args[0])) if is_sum else scope.opened(other)
    says = tree.compare("=", scope.opened(product), own)
    if not (scope.counter and enter(inner, says)):
        return
    if not inner.shows(says):
        inner.simplified = list(says.args)
        context.shared.saturate(inner)
    if found := inner.shows(says):
        reason = citing(each=scope.counter.name, inner=[says])
        whole = tree.compare("=", product, other)
        context.add(Known(whole, [found], reason, None, scope.supposed, context.enabling))
        context.meet(other)
        if is_sum:
            context.cite(
                "log-of-exp", product, other.args[0], only=[0, 1][: 1 + bool(context.calls("log"))]
            )


def products(context: Context) -> None:
    atoms = context.atoms("prod")
    for x, y in combinations(atoms, 2):
        if (x.shape, x.args[1:3]) == (y.shape, y.args[1:3]) and context.first_time("total", x, y):
            _by_factors(context, x, y, Term.of(context, x))
    is_wanted = context.calls("log", "exp", "sum") or (context.goal and context.goal.op != "=")
    for x in (x for x in atoms if x.is_scalar and is_wanted):
        if context.first_time("total", "exponential", x):
            _as_exponential(context, x)


def _as_exponential(context: Context, product: Expr) -> None:
    scope, (*head, term) = Term.of(context, product), product.args
    inner, own = scope.context, scope.opened(product)
    if term.op != "exp":
        if not enter(inner, own):
            return
        inner.goal = against_zero(">", own)
        context.shared.saturate(inner)
        inner.goal = None
        if not inner.cite("logarithm", own, only=[0], effort=1):
            return
    total = tree.apply("sum", [*head, term.args[0] if term.op == "exp" else tree.call("log", term)])
    _by_factors(context, product, tree.call("exp", total), scope)
