"""A `forall` about members, entries or values, at the indices and times that are spoken of."""

from collections.abc import Iterator
from itertools import permutations

from exactframes.language import indexed, tree
from exactframes.language.claims import Claim
from exactframes.language.definitions import unfolded
from exactframes.language.tree import Expr
from exactframes.prover.logic import counting
from exactframes.prover.logic.calculus.entries import places
from exactframes.prover.logic.calculus.scopes import by_induction
from exactframes.prover.logic.context import Context, against_zero, conclusion, gap, opened
from exactframes.prover.logic.known import Known, citing, follows

_PICKS = ("member", "value", "element", "row", "column", "pow")
_ONE = tree.number(1)
_MOST = 6  # instances of one fact


def _values(context: Context, statement: Expr) -> Iterator[Expr]:
    """Those at which something in it becomes an atom that has been met."""
    x, body = statement.args
    for node in (node for node in tree.walk([body]) if node.op in _PICKS):
        if node.op in ("member", "value"):
            met = [y.args[1] for y in context.atoms(node.op) if y.args[0] is node.args[0]]
        elif node.op == "pow":
            met = [y.args[1] for y in context.calls("pow") if y.args[0] is node.args[0]]
        else:
            met = [y.args[1] for y in places(context)]
            met += [tree.number(k) for y in context.calls("entry") for k in y.data]
        for place in node.args[1:]:
            if tree.free_variables(place) == {x}:
                shift, algebra = tree.substitute(place, {x: tree.number(0)}), context.algebra
                values = (algebra.spell(algebra.of(tree.sub(y, shift))) for y in met)
                yield from values if _is_shift(context, place, x) else ()


def _is_shift(context: Context, place: Expr, x: Expr) -> bool:
    node = context.spelling.mirror.node
    return context.spelling.indices.linear(node(place)).get(node(x)) == 1


def is_indexed(statement: Expr) -> bool:
    """Whether its variable is an index or a time."""
    x, body = statement.args
    picks = (node for node in tree.walk([body]) if node.op in _PICKS)
    is_whole = x.is_scalar and tree.call("integer", x) in tree.walk([body])
    indices = (y for z in picks if z.op != "pow" or is_whole for y in z.args[1:])
    return x.is_scalar and any(x in tree.free_variables(y) for y in indices)


def _may_apply(context: Context, instance: Expr) -> bool:
    """At first, only one that is shown to be in range. Each may bring in the next index."""
    guards = instance.args[:-1] if instance.op == "or" and not context.effort else ()
    bounds = (x.args[0] for x in guards if x.op == "not" and x.args[0].op == ">=")
    counts = (x for x in bounds if context.exists(x) and counting.is_about_counts(context, x))
    return all(map(context.shows, counts))


def _split(context: Context) -> None:
    """Equations that hold together at every time are differentiated one by one."""
    for says in [x for x in context.stated if x.op == "forall" and x.args[1].op == "and"]:
        is_due = (
            context.atoms("value") and not context.is_aside and context.first_time("split", says)
        )
        for part in (x for x in says.args[1].args if is_due and x.op == "="):
            each = tree.connect("forall", says.args[0], part)
            context.add(follows(each, context.facts[says]), meet=True)


def instances(context: Context) -> None:
    _split(context)
    for known in (x for x in context.having("forall") if is_indexed(x.says)):
        body = known.says.args[1]
        for value in list(dict.fromkeys(_values(context, known.says)))[:_MOST]:
            real = context.shows(tree.compare("=", tree.call("conj", value), value))
            says = opened(known.says, value)
            is_due = ("instance", says) not in context.done and _may_apply(context, says)
            if real and is_due and context.first_time("instance", says):
                context.add(context.known(says, [known, real], citing(at=value)), meet=True)
            if real and body.op == "=":
                _differentiate(context, known, value, real)


def defined_members(claim: Claim) -> Iterator[Expr]:
    """The families and functions whose values an equation gives."""
    for says in (unfolded(r.statement) for r in claim.assumptions):
        while says.op == "forall":
            says = conclusion(says.args[1])
            for part in says.args if says.op == "and" else [says]:
                if part.op == "=" and part.args[0].op in ("member", "value"):
                    yield part.args[0].args[0]


def _differentiate(context: Context, known: Known, value: Expr, real: Known) -> None:
    x, body = known.says.args
    orders = [node.data for node in context.atoms("value")]
    own = [node.data for node in tree.walk([body]) if node.op == "value"]
    change = gap(body)
    for order in range(1, max(orders, default=0) - max(own, default=0) + 1):
        change = unfolded(indexed.derivative("diff", change, x))
        says = against_zero("=", tree.substitute(change, {x: value}))
        if context.exists(says) and context.first_time("instance", says):
            context.add(context.known(says, [known, real], citing(at=value, order=order)))


def chains(context: Context) -> None:
    """If each of a list is at least the next, then so it is at least any later one."""
    for says in [x for x in context.stated if x.op == "forall" and not context.is_aside]:
        k, last = says.args[0], conclusion(says.args[1])
        if last.op not in (">=", ">") or not is_indexed(says):
            continue
        after = {k: tree.add(k, _ONE)}
        is_falling = tree.substitute(last.args[0], after) is last.args[1]
        if is_falling or tree.substitute(last.args[1], after) is last.args[0]:
            entry = last.args[not is_falling]
            ends = list(dict.fromkeys(x for x in _values(context, says) if x in context.terms))
            for j, end in permutations(ends[:4], 2):
                _ordered(context, entry, k, (j, end), is_falling)


def _ordered(
    context: Context, entry: Expr, k: Expr, ends: tuple[Expr, Expr], is_falling: bool
) -> None:
    sides = [tree.substitute(entry, {k: x}) for x in ends]
    says = tree.compare(">=", *sides[:: 1 if is_falling else -1])
    is_later = ends[1].op in ("symbol", "size") and context.shows(tree.compare(">=", *ends[::-1]))
    if is_later and ends[1] not in tree.walk(ends[:1]) and context.first_time("aside", says):
        inner = Context(context.shared, context)
        inner.is_aside = True
        if found := by_induction(inner, says, ends[1], -1, ends[0]):
            context.add(found)
