"""vec is linear, turns a product into a Kronecker product, and keeps inner products."""

from itertools import product

from exactframes.language import indexed, tree
from exactframes.language.tree import Expr
from exactframes.prover.logic.context import Context, gap

_PRODUCT, _SUM, _INNER, _CONJUGATE = range(4)  # what the rule says, in order


def _cite(context: Context, part: int, x: Expr, y: Expr, c: Expr | None = None) -> None:
    m, n = map(tree.identity, x.shape)
    context.cite("vec", m, x, n, y, c or tree.number(0), only=[part])
    for own in (x, y) if part == _SUM else ():
        context.meet(indexed.vec(own))


def _of_product(context: Context, a: Expr, x: Expr, b: Expr, meet: bool = True) -> None:
    """Only the right side is met. The left has identities put in, and would be opened for ever."""
    context.cite("vec", a, x, b, x, tree.number(0), only=[_PRODUCT])
    if meet:
        context.meet(tree.mul(tree.kron(tree.transpose(b), a), indexed.vec(x)))


def _opened(context: Context, x: Expr) -> None:
    m, n = map(tree.identity, x.shape)
    if x.op in ("add", "neg"):
        rest = tree.add(*x.args[:-1]) if x.op == "add" else tree.zero(x.shape)
        _cite(context, _SUM, rest, x.args[-1], tree.number(1 if x.op == "add" else -1))
    elif x.op == "mul" and x.args[0].is_scalar:
        _cite(context, _SUM, tree.zero(x.shape), x.args[1], x.args[0])
    elif x.op == "mul" and not x.args[1].is_scalar:
        a, b = x.args
        _of_product(context, a, b, n)
        _of_product(context, m, a, b)
        _of_product(context, a, tree.identity(a.shape[1]), b, meet=False)


def _kronecker_factors(context: Context) -> list[tuple[Expr, ...]]:
    """Of those that the statements write, and of their inverses."""
    written = context.shared.written
    found = []
    for node in (x for x in context.calls("kron") if x in written):
        found.append(node.args)
        is_due = node.is_square and tree.call("inv", node) in written
        if is_due and all(x.is_square and context.grant(x) for x in node.args):
            found.append(tuple(tree.call("inv", x) for x in node.args))
            context.cite("one-sided-inverse", node, tree.kron(*found[-1]), only=[1])
    return found


def stacked(context: Context) -> None:
    matrices = [node.args[0] for node in context.atoms("vec")]
    for x in matrices:
        _opened(context, x)
        _cite(context, _CONJUGATE if "conj" in context.shared.flips else _INNER, x, x)
    plain = [
        x
        for x in matrices
        if x.op in ("symbol", "member", "value") or indexed.vec(x) in context.shared.written
    ]
    images = []
    for (b, a), x in product(_kronecker_factors(context) if plain else [], plain):
        if (a.shape[1], b.shape[1]) == x.shape:
            _of_product(context, a, x, tree.transpose(b), meet=False)
            images.append(tree.mul(a, x, tree.transpose(b)))
    for x in images if any(says.op == "=" for says in context.stated) else ():
        context.meet(indexed.vec(x))
    for x, y in product(plain, plain + images):
        if x.shape == y.shape:
            _cite(context, _INNER, x, y)
    goal = context.goal
    if goal and goal.op == "=" and any(x.shape == goal.args[0].shape for x in matrices):
        context.meet(indexed.vec(gap(goal)))
        context.cite("gram-zero", gap(goal))
