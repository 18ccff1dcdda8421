"""Products of any length, factor by factor. One of positive numbers is the exponential of a sum."""

from collections.abc import Iterator
from itertools import combinations, permutations

from exactframes.language import indexed, tree
from exactframes.language.sizes import ONE, SCALAR
from exactframes.language.tree import Expr
from exactframes.prover.logic import theorems
from exactframes.prover.logic.calculus.scopes import Term, enter
from exactframes.prover.logic.context import Context, against_zero, conclusion
from exactframes.prover.logic.known import Known, citing

_ONE = tree.number(1)
_UNUSED = tree.bound("_unused", "real", SCALAR)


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
    atoms = context.atoms("prod") if not context.level else []
    for x, y in combinations(atoms, 2):
        keys = [(z.shape, z.args[1:3], set(tree.declared([z]))) for z in (x, y)]
        if keys[0] == keys[1] and context.first_time("total", x, y):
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


def _roots(says: Expr) -> Iterator[tuple[Expr, Expr]]:
    """A matrix and the column of its eigenvalues, if this factors its characteristic polynomial."""
    z, body = says.args[0], conclusion(says.args[1])
    for det, whole in permutations(body.args) if body.op == "=" and z.is_scalar else ():
        if (det.op, whole.op) == ("det", "prod") and whole.args[1] is _ONE:
            matrix = tree.substitute(det.args[0], {z: tree.number(0)})
            k, root = whole.args[0], tree.substitute(whole.args[3], {z: tree.number(0)})
            is_monic = det.args[0].op == "add" and z in tree.free_variables(det.args[0].args[0])
            if is_monic:
                a, value = (_negative(y) for y in (matrix, root))
                yield a, indexed.matrix(k, _UNUSED, value, (a.shape[0], ONE))


def _negative(x: Expr) -> Expr:
    """Of 0 − a."""
    last = x.args[-1] if x.op == "add" and len(x.args) == 2 else x
    return last.args[0] if last.op == "neg" and last is not x else tree.neg(x)


def eigenvalues(context: Context) -> None:
    for says in [x for x in context.stated if x.op == "forall" and not context.level]:
        for a, roots in _roots(says):
            if not context.first_time("total", "roots", says):
                continue
            context.done.update((word, says) for word in ("prepared", "consequences"))
            (premise,) = theorems.instance(
                theorems.says("vieta"), theorems.PREMISES, (a, roots, _ONE)
            )
            if found := context.shared.proves(Context(context.shared, context), premise, 0):
                powers = [x.args[1] for x in context.calls("pow") if x.args[0] is a]
                for k in [_ONE, *powers] * bool(context.calls("tr")):
                    context.cite("vieta", a, roots, k, only=[1], given=[found], meet=True)
                context.cite("vieta", a, roots, _ONE, only=[0], given=[found], meet=True)
