"""A `forall` about members, entries or values, at the indices and times that are spoken of."""

from collections.abc import Iterator

from exactframes.language import indexed, tree
from exactframes.language.claims import Claim
from exactframes.language.definitions import unfolded
from exactframes.language.tree import Expr
from exactframes.prover.logic.calculus.entries import places
from exactframes.prover.logic.context import Context, against_zero, conclusion, gap, opened
from exactframes.prover.logic.known import Known, citing

_PICKS = ("member", "value", "element", "row", "column")
_MOST = 6  # instances of one fact


def _values(context: Context, statement: Expr) -> Iterator[Expr]:
    """Those at which something in it becomes an atom that has been met."""
    x, body = statement.args
    for node in (node for node in tree.walk([body]) if node.op in _PICKS):
        if node.op in ("member", "value"):
            met = [y.args[1] for y in context.atoms(node.op) if y.args[0] is node.args[0]]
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
    return x.is_scalar and any(x in tree.free_variables(y) for z in picks for y in z.args[1:])


def instances(context: Context) -> None:
    for known in (x for x in context.having("forall") if is_indexed(x.says)):
        body = known.says.args[1]
        for value in list(dict.fromkeys(_values(context, known.says)))[:_MOST]:
            real = context.shows(tree.compare("=", tree.call("conj", value), value))
            if real and context.first_time("instance", says := opened(known.says, value)):
                context.add(context.known(says, [known, real], citing(at=value)), meet=True)
            if real and body.op == "=":
                _differentiate(context, known, value, real)


def defined_members(claim: Claim) -> Iterator[Expr]:
    """The families and functions of matrices whose values an equation gives."""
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
