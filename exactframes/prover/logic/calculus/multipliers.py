"""Bounds on totals that hold term by term once multiples of other totals are taken away.

These are Lagrange multipliers: Gibbs's and Jensen's inequalities come so, from a tangent.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.logic import signs
from exactframes.prover.logic.calculus.linearity import along_axes, shared_out, split
from exactframes.prover.logic.calculus.scopes import Term, enter
from exactframes.prover.logic.context import gap
from exactframes.prover.logic.forms import has_root, squared
from exactframes.prover.logic.known import Known

_MOST_CONSTANTS = 6


def _with_known_totals(scope: Term, term: Expr, like: Expr) -> Iterator[tuple[Expr, str]]:
    """Terms whose totals are zero, or at least zero."""
    outer = scope.outer
    for says in outer.stated:
        if says.op in ("=", ">=", ">") and says in outer.facts and says.args[0].is_scalar:
            node = (
                tree.sub(*map(squared, says.args))
                if says.op == "=" and has_root(says)
                else gap(says)
            )
            ways = (
                x
                for x in (node, along_axes(outer, outer.algebra.of(node)))
                if split(scope, x, like)[0]
            )
            if (way := next(ways, None)) and (found := shared_out(scope, way, like)):
                yield found, says.op
    for total in tree.values([term]):
        own, _ = split(scope, total, like) if total.op == like.op else (None, None)
        if own and total.is_scalar and (scope.size or like.op == "E"):
            yield (
                tree.sub(own, tree.div(total, tree.size(scope.size)) if scope.size else total),
                "=",
            )


def _constants(scope: Term, term: Expr) -> list[Poly]:
    """Products of up to two scalars that are the same for every term."""
    inner, algebra = scope.context, scope.context.algebra
    bounds = (gap(x.says) for x in inner.having(">=", ">") if x.says.args[0].is_scalar)
    polys = [inner.reduced(x) for x in (term, *bounds) if scope.moves(x)]
    own = dict.fromkeys(k for x in polys for k in x.variables)
    fixed = [k for k in own if not scope.moves(algebra.variables[k].expr)][:_MOST_CONSTANTS]
    parts = (part for count in range(3) for part in combinations_with_replacement(fixed, count))
    return [algebra.mul(Poly.number(1), *(Poly.monomial([k]) for k in part)) for part in parts]


def with_multipliers(scope: Term, term: Expr, like: Expr) -> Known | None:
    """That the total of the term, less what is known of other totals, is at least zero."""
    inner, algebra = scope.context, scope.context.algebra
    known = list(_with_known_totals(scope, term, like))
    if not known or not all(enter(inner, x) for x in (term, *(x for x, _ in known))):
        return None
    inner.goal = tree.compare(">=", term, tree.number(0))
    inner.shared.saturate(inner)
    constants, extras = _constants(scope, term), list[Poly]()
    for x, op in known:
        multiples = [
            algebra.mul(c, algebra.of(x)) for c in (constants if op == "=" else constants[:1])
        ]
        extras += multiples + [-y for y in multiples if op == "="]
    if (taken := signs.balance(inner, term, extras)) is None:
        return None
    whole = scope.closed(tree.sub(term, algebra.spell(taken)))
    return (
        scope.total(">=", whole, lambda x: inner.shows(x, 1)) if scope.outer.exists(whole) else None
    )
