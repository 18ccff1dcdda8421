"""Real scalars: their order, whole numbers, moduli, roots and logarithms."""

from functools import partial
from itertools import combinations, permutations

from exactframes.language import tree
from exactframes.language.existence import divisors
from exactframes.language.tree import Expr
from exactframes.prover.logic.context import Context, against_zero, gap
from exactframes.prover.logic.forms import has_root
from exactframes.prover.logic.known import follows


def order_is_total(context: Context) -> None:
    """If a real a is not >= 0, then -a > 0; and if it is not > 0, then -a >= 0."""
    for known in context.having("not"):
        atom = known.says.args[0]
        if atom.op in (">=", ">") and atom.args[0].is_scalar:
            turned = tree.compare(">" if atom.op == ">=" else ">=", *atom.args[::-1])
            if turned not in context.facts:
                for either in context.conclusions(
                    "trichotomy", gap(atom if atom.op == ">=" else turned)
                ):
                    context.add(follows(turned, known, either), meet=True)


def reality(context: Context) -> None:
    """What has a sign is real."""
    for says in list(context.stated):
        is_signed = says.op in (">=", ">") and says.args[0].is_scalar and says in context.facts
        if is_signed and not context.algebra.is_real(context.algebra.of(gap(says))):
            context.cite("semidefinite", gap(says), only=[0], given=[context.facts[says]])


def whole_numbers(context: Context) -> None:
    """A positive whole number is at least 1. So is a size."""
    for node in context.calls("symbol"):
        for size in (tree.size(x) for x in node.shape if x.fixed is None):
            context.terms.setdefault(size)
    if (
        context.calls("rank")
        or context.shared.integers
        or context.shared.spelling
        or context.having("integer")
        or context.effort
    ):
        for size in context.calls("size"):
            context.cite("discreteness", size)
        for says in [x for x in context.stated if x.op == ">" and x.args[0].is_scalar]:
            context.cite("discreteness", gap(says))


def moduli(context: Context) -> None:
    """Of a real number, it is the number or its negative. `min` and `max` are made of it."""
    for node in context.calls("norm"):
        (x,) = node.args
        if x.is_scalar and context.algebra.of(x).rational is None:
            context.cite("norm-real", x)
            context.cite("real-modulus", x, meet=True)
    for says in list(context.stated) if context.effort else ():
        if says.op == "!=" and says.args[0].is_scalar and says.args[0].op != "det":
            context.cite("unequal", gap(says), meet=True)


def roots(context: Context) -> None:
    for node in context.calls("sqrt"):
        context.cite("real-root", node.args[0], effort=1)


def squared_bounds(context: Context) -> None:
    """A bound between lengths or roots holds between their squares."""
    for says in list(context.stated):
        is_bound = says.op in (">=", ">") and says.args[0].is_scalar and says in context.facts
        if is_bound and has_root(says) and context.first_time("squared", says):
            big, small = says.args
            if total := context.shows(against_zero(">=", tree.add(big, small))):
                squares = tree.compare(">=", tree.power(big, 2), tree.power(small, 2))
                uses = [context.facts[says], total]
                context.add(context.known(squares, uses, lambda *f: {"plus": tree.mul(*f)}))


def squares(context: Context) -> None:
    """The squares that the claim itself writes."""
    for node in context.calls("pow", "tr", "mul"):
        inner = node.args[0] if node.op == "tr" else node
        is_gram = inner.op == "mul" and inner.args[0] is tree.adjoint(inner.args[1])
        is_square = node.op == "pow" and node.args[1] is tree.number(2) and node.is_scalar
        if node.is_scalar and (
            is_gram or (is_square and context.algebra.is_real(context.algebra.of(node.args[0])))
        ):
            context.add(context.known(against_zero(">=", node), (), lambda x=node: {"plus": x}))


def reciprocals(context: Context) -> None:
    """With 1/a among the variables, completion can cancel a."""
    for says in context.stated:
        if says.op in ("!=", ">")[: 1 + bool(context.effort)] and says.args[0].is_scalar:
            x = context.algebra.of(gap(says))
            kinds = {context.algebra.variables[k].kind for k in x.variables}
            if says in context.facts and kinds and not kinds & {"det", "rank", "size"}:
                context.algebra.reciprocal(context.algebra.spell(x))
    for node in context.calls("symbol") if context.effort else ():
        if node.kind == "positive":
            context.algebra.reciprocal(node)


def _cleared(context: Context, x: Expr) -> None:
    """log x = log(x·d) − log d, for a positive divisor d in x."""
    for d in divisors([x])[:2]:
        if d.is_scalar and context.exists(x) and context.cite("log-product", x, d, effort=1):
            context.complete(whole := context.algebra.of(tree.mul(x, d)))
            rest = context.algebra.spell(context.theory.basis.remainder(whole))
            same = context.shows(tree.compare("=", tree.mul(x, d), rest))
            if same and context.first_time("cleared", x, d):
                says = tree.compare("=", *(tree.call("log", y) for y in (tree.mul(x, d), rest)))
                context.add(context.known(says, [same], partial(_under_log, rest)))
                context.meet(tree.call("log", rest))


def _under_log(x: Expr, same: Expr) -> dict[str, object]:
    return {"by": tree.sub(tree.call("log", tree.add(x, same)), tree.call("log", x))}


def logarithms(context: Context) -> None:
    args = [node.args[0] for node in context.calls("log")][:8]
    if args:
        context.cite("log-product", tree.number(1), tree.number(1))
    for x in args:
        context.cite("logarithm", x, only=[1] + [0] * bool(context.calls("exp")), effort=1)
        if x.op in ("mul", "div") and all(y.is_scalar for y in x.args):
            for part in x.args:
                if context.shows(against_zero(">", part), 1):
                    context.meet(tree.call("log", part))
        if x.op in ("add", "div") and context.shared.spelling:
            _cleared(context, x)
        if x.op == "exp":
            context.cite("log-exp", x.args[0])
    for a, b in permutations([*args, tree.number(1)], 2):
        is_general = "det" in (a.op, b.op)  # the concavity of log det says more
        if not is_general or context.shows(tree.compare(">=", b, a)):
            context.cite("log-monotone", a, b, effort=1)
    known = {context.reduced(x).key for x in [*args, tree.number(1)]}
    for a, b in [*combinations(args, 2), *((x, x) for x in args)]:
        if context.reduced(tree.mul(a, b)).key in known:
            context.cite("log-product", a, b, effort=1)
