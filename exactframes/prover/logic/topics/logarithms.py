"""Logarithms, and the exponentials and real powers of scalars."""

from functools import partial
from itertools import combinations, combinations_with_replacement, permutations

from exactframes.language import tree
from exactframes.language.existence import divisors
from exactframes.language.tree import Expr
from exactframes.prover.logic.context import Context, against_zero

_ONE = tree.number(1)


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


def _expanded(context: Context, x: Expr) -> None:
    """The logarithm of a product, a quotient, a root or a power, in those of its parts."""
    parts = x.args[:1] if x.op == "pow" else x.args
    if x.op in ("mul", "div", "sqrt", "pow") and all(y.is_scalar for y in parts):
        for part in parts:
            if context.shows(against_zero(">", part), 1):
                context.meet(tree.call("log", part))
        if x.op == "pow":
            context.cite("log-power", *x.args, only=[1])
        else:
            pair = {"mul": x.args, "div": (x, x.args[-1]), "sqrt": (x, x)}[x.op]
            context.cite("log-product", *pair, effort=1)
    if x.op in ("add", "div") and context.shared.spelling:
        _cleared(context, x)
    if x.op == "det" and x.args[0].op == "mul" and x.args[0].args[0].shape == x.args[0].shape:
        context.cite("det-product", *x.args[0].args, meet=bool(context.shared.spelling))
        factors = [tree.call("det", y) for y in x.args[0].args]
        if all(context.shows(against_zero(">", y)) for y in factors):
            context.meet(tree.call("log", tree.mul(*factors)))
    if x.op == "det" and x.args[0].op == "mul" and x.args[0].args[0].is_scalar:
        scale, a = x.args[0].args
        context.cite("det-scale", scale, a)
        context.cite("det-identity", a, only=[0])
        power = tree.power(scale, tree.size(a.shape[0]))
        if context.cite("log-power", *power.args, only=[0]):
            context.meet(tree.call("log", tree.mul(power, tree.call("det", a))))
    if x.op in ("element", "entry", "sum", "E"):
        context.complete(context.algebra.of(x))
        context.meet(tree.call("log", context.algebra.spell(context.reduced(x))))
    if x.op == "exp":
        context.cite("log-exp", x.args[0])


def _compared(context: Context, args: list[Expr]) -> None:
    is_asked = context.shared.spelling and context.asks_for_a_bound()
    for a, b in permutations([*args, _ONE], 2):
        is_general = "det" in (a.op, b.op)  # the concavity of log det says more
        if not is_general or context.shows(tree.compare(">=", b, a)):
            context.cite("log-monotone", a, b, effort=1)
        if is_asked and context.grant(b):
            context.cite("log-tangent", a, b)
    for a, b in combinations(args[:3] if is_asked else [], 2):
        if context.cite("log-product", a, b):
            context.cite("log-monotone", _ONE, tree.mul(a, b))


def logarithms(context: Context) -> None:
    args = [node.args[0] for node in context.calls("log")][:12]
    if not args:
        return
    context.cite("log-product", _ONE, _ONE)
    for x in args:
        inverted = [0] * any(x in tree.walk(y.args) for y in context.calls("exp"))
        if only := inverted + [1] * (not context.asks_for_values()):
            context.cite("logarithm", x, only=only, effort=1)
        _expanded(context, x)
    if not context.asks_for_values():
        _compared(context, args[:8])
    known = {context.reduced(x).key for x in [*args, _ONE]}
    for a, b in combinations_with_replacement(args[:8], 2):
        if context.reduced(tree.mul(a, b)).key in known:
            context.cite("log-product", a, b, effort=1)


def exponentials(context: Context) -> None:
    """A real power of a positive number is an exponential, which lies over its tangents."""
    for node in (x for x in context.calls("pow") if x.is_scalar and x.args[1].op != "number"):
        is_wanted = context.calls("log", "exp") or not context.shows(
            tree.call("integer", node.args[1])
        )
        if is_wanted and context.cite("real-power", *node.args, meet=True):
            context.cite("log-power", *node.args, only=[0, 1] if context.calls("log") else [0])
    args = [node.args[0] for node in context.calls("exp")][:4]
    for a, b in permutations([*args, tree.number(0)], 2) if context.asks_for_a_bound() else ():
        context.cite("exp-tangent", a, b)
