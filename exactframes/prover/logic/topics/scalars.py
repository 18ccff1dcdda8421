"""Real scalars: their order, whole numbers, moduli and roots."""

from itertools import combinations, product

from exactframes.exact.scalars import as_fraction
from exactframes.language import tree
from exactframes.language.definitions import negated
from exactframes.language.tree import Expr
from exactframes.prover.logic.context import Context, against_zero, gap
from exactframes.prover.logic.forms import has_root, sandwich
from exactframes.prover.logic.known import Known, citing, follows, under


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
    is_due = context.shared.spelling or context.effort
    for node in context.calls("sqrt"):
        context.cite("real-root", node.args[0], effort=1)
    for node in context.calls("sqrt") if is_due and not context.calls("log") else ():
        if (parts := _root_by_factors(context, node.args[0])) and context.exists(parts):
            context.meet(parts)
            context.cite("root-of-square", node.args[0], parts, effort=1)
    pairs = combinations(context.calls("sqrt")[:4], 2) if context.asks_for_a_bound() else ()
    for both, known in product([tree.mul(*pair) for pair in pairs], context.having(">=")):
        small = known.says.args[1]
        if (
            small.op == "mul"
            and small.args[0].is_scalar
            and small.args[1] is tree.adjoint(small.args[0])
        ):
            context.cite("root-bound", small.args[0], both, effort=1)


def _root_by_factors(context: Context, x: Expr) -> Expr | None:
    """The product or quotient of the roots of its factors, as written or as multiplied out."""
    if x.op in ("mul", "div") and all(y.is_scalar for y in x.args):
        return tree.rebuild(x, [tree.call("sqrt", y) for y in x.args])
    algebra, terms = context.algebra, list(context.algebra.of(x).terms.items())
    if len(terms) != 1 or len(terms[0][0][1]) < 2 or terms[0][1] < 0:
        return None
    (_, monomial), value = terms[0]
    factors = [tree.number(as_fraction(value)), *(algebra.variables[k].expr for k in monomial)]
    return tree.mul(*(tree.call("sqrt", y) for y in factors))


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
        is_outer = node.op == "mul" and node.args[1] is tree.adjoint(node.args[0])
        if is_outer and (node.args[0].is_scalar or context.level):
            turned = sandwich(node.args[1])
            context.add(context.known(against_zero(">=", node), (), lambda x=turned: {"plus": x}))
        if node.is_scalar and (
            is_gram or (is_square and context.algebra.is_real(context.algebra.of(node.args[0])))
        ):
            context.add(context.known(against_zero(">=", node), (), lambda x=node: {"plus": x}))


def multiples_of_squares(context: Context) -> None:
    """In a term of a sum: w·XXᴴ is psd if the scalar w is not negative."""
    for node in (x for x in context.calls("mul") if context.level and x.args[0].is_scalar):
        weight, square = node.args
        signed = square.is_square and context.facts.get(against_zero(">=", square))
        if signed and (own := context.shows(against_zero(">=", weight), 1)):
            says = against_zero(">=", node)
            context.add(context.known(says, [own, signed], lambda *f: {"plus": tree.mul(*f)}))


def alternatives(context: Context) -> None:
    """If a = 0 or b = 0, then ab = 0. So a number that is 0 or 1 is its own square."""
    for says in [x for x in context.stated if x.op == "or" and x in context.facts]:
        parts = says.args[-2:]
        if all(x.op == "=" and x.args[0].is_scalar for x in parts) and context.shared.spelling:
            others = [context.shows(negated(x)) for x in says.args[:-2]]
            if all(others) and context.first_time("alternatives", says):
                gaps, cases = list(map(gap, parts)), []
                zero = against_zero("=", tree.mul(*gaps))
                for part, other in zip(parts, gaps[::-1], strict=True):
                    supposed = Known(part)
                    uses = [Known(part, [supposed], citing())]
                    shown = context.known(zero, uses, lambda f, x=other: {"by": tree.mul(f, x)})
                    cases.append(under(supposed, shown))
                context.add(follows(zero, context.facts[says], *filter(None, others), *cases))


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


def positive_divisors(context: Context) -> None:
    is_due = context.asks_for_a_bound() and (context.shared.spelling or context.effort)
    for x in (node.args[1] for node in context.calls("div") if is_due):
        if not context.algebra.is_positive(context.algebra.of(x)):
            context.cite("psd-inverse", x, effort=1)
