"""Powers with a whole exponent that is no number, and the matrix exponential."""

from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement, permutations, product

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.logic.calculus.scopes import by_induction
from exactframes.prover.logic.context import GLANCE, Context, against_zero
from exactframes.prover.logic.known import Known

_ONE = tree.number(1)


def _powers(context: Context) -> list[Expr]:
    """Also those of a scalar by a size, which the normal form takes apart."""
    found = [x for x in context.calls("pow") if context.algebra.of(x.args[1]).rational is None]
    return list({(context.algebra.of(x).key, x.args[0]): x for x in found}.values())[:10]


def exponents(context: Context) -> None:
    algebra, nodes = context.algebra, _powers(context)

    def add(base: Expr, j: Expr, k: Expr) -> None:
        j, k = (algebra.spell(algebra.of(x)) for x in (j, k))
        for pair in dict.fromkeys([(j, k), (k, j)][: 1 + (not base.is_scalar)]):
            context.cite("power-sum", base, *pair)

    for base, exponent in (node.args for node in nodes):
        extra = algebra.of(exponent).terms.get(((), ()), 0)
        if 0 < extra <= 4 and extra.q == 1:
            add(base, tree.sub(exponent, tree.number(int(extra))), tree.number(int(extra)))
        elif not base.is_scalar:
            add(base, exponent, _ONE)
        if base.is_scalar and any(
            x.op in (">", ">=", "!=") for x in tree.walk(filter(None, [context.goal]))
        ):
            for op in (">", ">="):
                signed = context.shows(against_zero(op, base))
                if signed and algebra.is_real(algebra.of(exponent)):
                    _signed(context, signed, base, exponent)
                    break
    for x, y in permutations(nodes, 2):
        if x.shape == y.shape and not algebra.of(tree.sub(x.args[0], y.args[0])):
            rest = algebra.of(tree.sub(x.args[1], y.args[1]))
            others = (algebra.of(z.args[1]).key for z in nodes)
            if 0 < (rest.rational or 0) <= 4 or rest.key in others:
                add(x.args[0], y.args[1], algebra.spell(rest))
            if not algebra.of(tree.add(x.args[1], y.args[1])):
                add(x.args[0], x.args[1], y.args[1])
    for x, y in combinations(nodes, 2):
        if x.args[0] is y.args[0] and not x.is_scalar and context.effort:
            add(x.args[0], x.args[1], y.args[1])


def by_the_way(context: Context) -> None:
    """Small inductions that a larger argument may need. None starts another."""
    if context.is_aside:
        return
    for says, last in dict.fromkeys(_asides(context)):
        if context.exists(says) and says is not context.goal and context.first_time("aside", says):
            inner = Context(context.shared, context)
            inner.is_aside = True
            if found := by_induction(inner, says, last, -1):
                context.add(found, meet=says.args[1].op == "mul")


def _asides(context: Context) -> Iterator[tuple[Expr, Expr]]:
    def is_zero(x: Expr) -> bool:
        return not context.reduced(x)

    nodes = [x for x in _powers(context) if not x.is_scalar and x.args[1].op in ("size", "symbol")]
    letters = [x for x in context.calls("symbol") if x.is_square and not x.is_scalar]
    for x in nodes:
        a, k = x.args
        for b in (b for b in letters if b.shape == a.shape and b is not a):
            if is_zero(tree.sub(tree.mul(a, b), tree.mul(b, a))):
                yield tree.compare("=", tree.mul(x, b), tree.mul(b, x)), k
        for y, b in _intertwined(context, a):
            yield tree.compare("=", tree.mul(x, y), tree.mul(y, tree.power(b, k))), k
        if is_zero(tree.sub(tree.adjoint(a), a)):
            yield tree.compare("=", tree.adjoint(x), x), k
    for x, y in permutations(nodes, 2):
        if x.shape == y.shape and x.args[1] is y.args[1]:
            unit = tree.identity(x.shape[0])
            if is_zero(tree.sub(tree.mul(x.args[0], y.args[0]), unit)):
                yield tree.compare("=", tree.mul(x, y), unit), x.args[1]
            if context.reduced(tree.sub(tree.adjoint(x), y)) and is_zero(
                tree.sub(tree.adjoint(x.args[0]), y.args[0])
            ):
                yield tree.compare("=", tree.adjoint(x), y), x.args[1]


def _intertwined(context: Context, a: Expr) -> Iterator[tuple[Expr, Expr]]:
    """X and B with AX = XB, where B is a scalar, a diagonal matrix or another base."""
    bases = [x.args[0] for x in context.calls("pow", "expm")] + context.atoms("diag")
    for x in _between(context):
        if x.shape[0] != a.shape[1] or x is a:
            continue
        context.complete(context.algebra.of(tree.mul(a, x)))
        image, own = context.reduced(tree.mul(a, x)), context.reduced(x)
        if (
            len(own.terms) == 1
            and image.words == own.words
            and own.coefficient(own.words[0]).rational == 1
        ):
            yield x, context.algebra.spell(image.coefficient(own.words[0]))
        for b in (b for b in dict.fromkeys(bases) if b is not a and b.shape == (x.shape[1],) * 2):
            if not b.is_scalar and not context.reduced(tree.sub(tree.mul(a, x), tree.mul(x, b))):
                yield x, b


def _signed(context: Context, signed: Known, base: Expr, exponent: Expr) -> None:
    says = against_zero(signed.says.op, tree.power(base, exponent))
    context.add(context.known(says, [signed], lambda f: {"plus": tree.power(f, exponent)}))


def exponentials(context: Context) -> None:
    args = [node.args[0] for node in context.calls("expm") if not node.is_scalar][:6]
    for a in args:
        context.cite("expm-scalar", a, tree.number(0), only=[0] + [1] * context.has_determinants())
        if (scale := context.reduced(a)).words == [()]:
            context.cite("expm-scalar", a, context.algebra.spell(scale.coefficient(())), only=[0])
        context.cite("expm-cubic", a, tree.number(0), only=[0], effort=GLANCE)
        for angle in dict.fromkeys(node.args[0] for node in context.calls("sin", "cos")):
            axes = [x for x, y in permutations(a.args) if y is angle] if a.op == "mul" else []
            if axes and context.cite("rodrigues", axes[0], angle):
                continue
            if context.cite("expm-cubic", a, angle, only=[1]):
                context.add(context.either(tree.compare("=", angle, tree.number(0))), split=True)
        if context.is_about_order():
            half = tree.div(a, tree.number(2))
            context.cite("expm-sum", half, half)
            context.cite("expm-scalar", a, tree.number(0), only=[1], meet=True)
        if (
            context.calls("inv")
            or context.effort
            or not context.reduced(tree.add(a, tree.adjoint(a)))
        ):
            context.cite("expm-sum", a, tree.neg(a))
            context.cite("expm-sum", tree.neg(a), a)
    turned = [tree.adjoint(a) for a in args]
    known = {context.reduced(a).key for a in (*args, *turned)}
    for a, b in combinations_with_replacement(dict.fromkeys(args + turned), 2):
        total = context.reduced(tree.add(a, b)) if a.shape == b.shape else None
        if total is not None and (not total or total.key in known or context.effort):
            context.cite("expm-sum", a, b)
            context.cite("expm-sum", b, a)
    for a in args:
        for x, b in _intertwined(context, a):
            context.cite("expm-intertwined", a, x, b, effort=GLANCE, meet=True)
    for a, x, b in product(args, _between(context), args + _eigenvalues(context)):
        if (a.shape[1], b.shape[0]) == x.shape:
            context.cite("expm-intertwined", a, x, b, effort=GLANCE)


def _between(context: Context) -> Iterator[Expr]:
    nodes = context.calls("symbol", "inv", "block", "value", "transpose", "adjoint")
    nodes += context.atoms("member", "column", "ones")
    return iter([x for x in nodes if not x.is_scalar][:10])


def _eigenvalues(context: Context) -> list[Expr]:
    return [node.args[0] for node in context.calls("exp")]
