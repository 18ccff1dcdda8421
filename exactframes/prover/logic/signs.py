"""Signs of scalars: a combination of products of the known inequalities, by linear programming."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from math import comb

from exactframes.exact.budget import tick
from exactframes.exact.scalars import as_fraction
from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.algebra import smt
from exactframes.prover.algebra.facts import Fact
from exactframes.prover.algebra.polynomials import Monomial, Poly
from exactframes.prover.logic.context import Context, against_zero, gap
from exactframes.prover.logic.known import Known
from exactframes.prover.tactics.bounds.positivity import Column, combined, multiple

Weighted = list[tuple[Fraction, Column]]

ABSURD = against_zero(">", tree.number(0))
TRIVIAL = Known(against_zero("=", tree.number(0)))  # with ABSURD, anything follows
_MOST_PRODUCTS = 300


def _factors(context: Context, goal: Poly) -> list[Column]:
    """The inequalities that bear on the goal, and those that its variables plainly meet."""
    algebra, basis = context.algebra, context.theory.basis
    facts = [context.fact(x) for x in context.having(">=", ">") if x.says.args[0].is_scalar]
    context.complete(goal, *(fact.gap for fact in facts))
    columns = [Column(fact.gap, fact.op, [fact]) for fact in facts]
    for k, variable in enumerate(list(algebra.variables)):
        own = Poly.monomial([k])
        square = (
            own
            if variable.witness or variable.kind != "symbol"
            else algebra.mul(own, algebra.conjugate(own))
        )
        columns += filter(None, [multiple(algebra, None, square)])
    rests: dict[object, tuple[Poly, Column]] = {}
    for column in sorted(columns, key=lambda column: column.op != ">"):
        rest = basis.remainder(column.poly)
        if rest.rational is None or (rest.rational <= 0 and (rest or column.op == ">")):
            rests.setdefault(rest.key, (rest, column))
    reached, found = set(basis.remainder(goal).variables), list[Column]()
    while near := [
        k
        for k, (x, _) in rests.items()
        if not reached or not x.variables or reached & {*x.variables}
    ]:
        for rest, column in map(rests.pop, near):
            reached.update(rest.variables)
            found.append(column)
    return found


def _product(context: Context, parts: Sequence[Column]) -> Column:
    return Column(
        context.algebra.mul(Poly.number(1), *(part.poly for part in parts)),
        ">" if all(part.op == ">" for part in parts) else ">=",
        [fact for part in parts for fact in part.facts],
        lambda: [factor for part in parts for factor in part.factors()],
    )


def _weights(
    context: Context, goal: Poly, columns: Sequence[Column], wanted: Sequence[bool] | None
) -> Weighted | None:
    """Nonnegative weights that give the goal. Some `wanted` column must get a positive one."""

    def vector(x: Poly) -> dict[Monomial, Fraction]:
        return {m: as_fraction(c) for (_, m), c in context.theory.basis.remainder(x).terms.items()}

    target, vectors = vector(goal), dict(enumerate(vector(column.poly) for column in columns))
    while True:  # A column is of no use if it has a term that nothing can cancel.
        tick()
        present = {(m, c > 0) for x in vectors.values() for m, c in x.items()}
        if any((m, c > 0) not in present for m, c in target.items()):
            return None
        present |= {(m, c < 0) for m, c in target.items()}
        kept = {
            k: x for k, x in vectors.items() if all((m, c < 0) in present for m, c in x.items())
        }
        if len(kept) == len(vectors):
            break
        vectors = kept
    places = [k for k in vectors if wanted is None or wanted[k]]
    if wanted is not None and not places:
        return None
    if (single := next((k for k in places if vectors[k] == target), None)) is not None:
        return [(Fraction(1), columns[single])]
    ops = [">" if wanted and wanted[k] else ">=" for k in vectors]
    found = smt.combination(target, list(vectors.values()), ops, bool(wanted)) if vectors else []
    return (
        None
        if found is None
        else [(w, columns[k]) for w, k in zip(found, vectors, strict=True) if w]
    )


def certified(context: Context, goal: Poly, op: str, parts: Weighted) -> Fact | None:
    """The fact about a goal that is this combination, given the equations."""
    total = Poly.sum((x.poly.scaled(Poly.number(w).rational) for w, x in parts), goal.shape)
    if (same := context.theory.basis.zero(goal - total)) is None:
        return None
    return combined(
        goal, op, parts + [(Fraction(1), Column(same.gap, "=", [same]))] * bool(same.gap)
    )


def _groups(context: Context, factors: list[Column], degree: int) -> list[tuple[Column, ...]]:
    """Each choice of up to `degree` factors, among as many as the effort allows."""
    groups: list[tuple[Column, ...]] = []
    for count in range(degree + 1):
        most = len(factors)
        while count > 1 and comb(most + count - 1, count) > _MOST_PRODUCTS * 3**context.effort:
            most -= 1
        groups += combinations_with_replacement(factors[:most], count)
    return groups


def bound(context: Context, statement: Expr, degree: int) -> Known | None:
    """A scalar inequality, from products of up to `degree` known ones."""
    goal, op = context.algebra.of(gap(statement)), statement.op
    factors = _factors(context, goal)
    for count in range(1, degree + 1):
        columns = [_product(context, group) for group in _groups(context, factors, count)]
        wanted = [column.op == ">" for column in columns] if op == ">" else None
        parts = _weights(context, goal, columns, wanted)
        if parts is not None and (fact := certified(context, goal, op, parts)):
            return context.lift(fact, statement)
    return None


def vanishing(
    context: Context, candidates: Sequence[Known], degree: int
) -> list[tuple[Known, Known]]:
    """Some facts q >= 0 for which also -q >= 0, as positive multiples of them add up to zero."""
    facts, found = {context.fact(known): known for known in candidates}, []
    factors = _factors(context, Poly({}))
    own = [Column(fact.gap, ">=", [fact]) for fact in facts]
    strict = [()] + [(x,) for x in factors if x.op == ">" and degree > 1]
    special = {_product(context, (x, *by)).poly.key: (x, by) for x in own for by in strict}
    columns = [_product(context, (x, *by)) for x, by in special.values()]
    others = [_product(context, group) for group in _groups(context, factors, degree)]
    parts = _weights(
        context, Poly({}), columns + others, [True] * len(columns) + [False] * len(others)
    )
    for weight, column in parts or ():
        if any(column is x for x in columns):
            rest = [(w / weight, x) for w, x in parts or () if x is not column]
            (q,), by = special[column.poly.key][0].facts, special[column.poly.key][1]
            if fact := certified(context, -column.poly, ">=", rest):
                says = against_zero(">=", tree.neg(gap(facts[q].says)))
                found.append((facts[q], context.lift(_divided(context, fact, -q.gap, by), says)))
    return found


def _divided(context: Context, fact: Fact, quotient: Poly, by: Sequence[Column]) -> Fact:
    if not by:
        return fact

    def reason(top: Expr, *holes: Expr) -> dict[str, Expr]:
        return {"plus": tree.div(top, tree.mul(*by[0].factors(), *holes))}

    return Fact(quotient, ">=", [fact, *by[0].facts], reason)
