"""Signs of scalars: a combination of products of the known inequalities, by linear programming."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from math import comb

from flint import fmpq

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

Product = tuple[Fact, ...]
Vector = dict[Monomial, Fraction]
Weighted = list[tuple[Fraction, Product]]

ABSURD = against_zero(">", tree.number(0))
TRIVIAL = Known(against_zero("=", tree.number(0)))  # with ABSURD, anything follows
_MOST_PRODUCTS = 250  # of one degree, at effort 0


class _Cone:
    """The inequalities of a context, reduced by its equations, and their products."""

    def __init__(self, context: Context) -> None:
        self.context, self.algebra, self.basis = context, context.algebra, context.theory.basis
        self.state = -1
        self.reduced: dict[Hashable, Fact] = {}
        self.vectors: dict[Product, Vector] = {}

    def refresh(self, goal: Poly) -> list[Fact]:
        """Those that bear on the goal, nearest first, and the plain signs of the variables."""
        context, algebra = self.context, self.algebra
        known = [x for x in context.having(">=", ">") if x.says.args[0].is_scalar]
        facts = [context.fact(x) for x in sorted(known, key=lambda x: x.says not in context.stated)]
        context.complete(goal, *(fact.gap for fact in facts))
        if self.state != len(self.basis.history):
            self.state, self.reduced, self.vectors = len(self.basis.history), {}, {}
        found = [self.simplified(fact) for fact in facts]
        own = (k for x in (goal, *(fact.gap for fact in facts + found)) for k in x.variables)
        for k in dict.fromkeys([*own, *self.basis.remainder(goal).variables]):
            if k not in self.reduced:
                self.reduced[k] = self.simplified(
                    self._plain(k, algebra.variables[k].witness is None)
                )
            found.append(self.reduced[k])
        best: dict[Hashable, Fact] = {}
        for fact in found:
            value = fact.gap.rational
            is_idle = value is not None and (value > 0 or (not value and fact.op != ">"))
            if not is_idle and (best.setdefault(fact.gap.key, fact).op, fact.op) == (">=", ">"):
                best[fact.gap.key] = fact
        return _nearest(list(best.values()), set(self.basis.remainder(goal).variables))

    def _plain(self, k: int, squared: bool) -> Fact:
        own = Poly.monomial([k])
        if squared and self.algebra.variables[k].kind != "symbol":
            return Fact(Poly({}), ">=")
        x = self.algebra.mul(own, self.algebra.conjugate(own)) if squared else own
        column = multiple(self.algebra, None, x)
        return combined(x, column.op, [(Fraction(1), column)]) if column else Fact(Poly({}), ">=")

    def simplified(self, fact: Fact) -> Fact:
        if fact not in self.reduced:
            rest, same = self.basis.simplified(fact.gap)
            moved = Fact(rest, fact.op, [fact, same], lambda f, s: {"plus": f, "by": tree.neg(s)})
            self.reduced[fact] = moved if same.gap else fact
        return self.reduced[fact]

    def poly(self, product: Product) -> Poly:
        return self.algebra.mul(Poly.number(1), *(fact.gap for fact in product))

    def vector(self, x: Poly) -> Vector:
        return {m: as_fraction(c) for (_, m), c in self.basis.remainder(x).terms.items()}

    def products(self, facts: Sequence[Fact], degree: int) -> list[Product]:
        """Of up to `degree` of them, among as many as the effort allows."""
        found: list[Product] = []
        for count in range(degree + 1):
            most = len(facts)
            while (
                count > 1
                and comb(most + count - 1, count) > _MOST_PRODUCTS * 3**self.context.effort
            ):
                most -= 1
            found += combinations_with_replacement(facts[:most], count)
        return found

    def weights(
        self, goal: Poly, products: list[Product], wanted: set[Product] | None
    ) -> Weighted | None:
        """Nonnegative weights that give the goal. One of `wanted` must get a positive one."""
        for product in products:
            if product not in self.vectors:
                tick()
                self.vectors[product] = self.vector(self.poly(product))
        target = self.vector(goal)
        vectors = _useful(target, {product: self.vectors[product] for product in products})
        if vectors is None or (wanted is not None and wanted.isdisjoint(vectors)):
            return None
        for product, vector in vectors.items():
            if vector == target and (wanted is None or product in wanted):
                return [(Fraction(1), product)]
        ops = [">" if product in (wanted or ()) else ">=" for product in vectors]
        found = (
            smt.combination(target, list(vectors.values()), ops, bool(wanted)) if vectors else []
        )
        return None if found is None else [x for x in zip(found, vectors, strict=True) if x[0]]

    def certified(self, goal: Poly, op: str, parts: Weighted) -> Fact | None:
        """The fact about a goal that is this combination, given the equations."""
        columns = [(weight, Column(self.poly(product), ">=", product)) for weight, product in parts]
        total = Poly.sum(self.algebra.mul(Poly.number(w), column.poly) for w, column in columns)
        if (same := self.basis.zero(goal - total)) is None:
            return None
        columns += [(Fraction(1), Column(same.gap, "=", [same]))] if same.gap else []
        return combined(goal, op, columns)


def _nearest(facts: list[Fact], reached: set[int]) -> list[Fact]:
    """Those that share variables with the goal, directly or through others; all, if it has none."""
    found: list[Fact] = []
    waiting = {fact: set(fact.gap.variables) for fact in facts}
    while near := [x for x, own in waiting.items() if not (reached and own) or reached & own]:
        reached = reached.union(*map(waiting.pop, near))
        found += near
    return found


def _useful(target: Vector, vectors: dict[Product, Vector]) -> dict[Product, Vector] | None:
    """Without those that have a term that nothing can cancel. None if the target has one."""
    while True:
        tick()
        present = {(m, c > 0) for x in vectors.values() for m, c in x.items()}
        if any((m, c > 0) not in present for m, c in target.items()):
            return None
        present |= {(m, c < 0) for m, c in target.items()}
        kept = {
            k: x for k, x in vectors.items() if all((m, c < 0) in present for m, c in x.items())
        }
        if len(kept) == len(vectors):
            return vectors
        vectors = kept


def _is_strict(product: Product) -> bool:
    return all(fact.op == ">" for fact in product)


def bound(context: Context, statement: Expr, degree: int) -> Known | None:
    """A scalar inequality, from products of up to `degree` known ones."""
    cone, goal, op = context.kept(_Cone), context.algebra.of(gap(statement)), statement.op
    facts = cone.refresh(goal)
    is_linear = all(len(m) < 2 for x in (goal, *(f.gap for f in facts)) for _, m in x.terms)
    for count in range(1, 2 if is_linear and not context.calls("norm", "sqrt") else degree + 1):
        products = cone.products(facts, count)
        parts = cone.weights(
            goal, products, set(filter(_is_strict, products)) if op == ">" else None
        )
        if parts is not None and (fact := cone.certified(goal, op, parts)):
            return context.lift(fact, statement)
    return None


def balance(context: Context, node: Expr, extras: Sequence[Poly]) -> Poly | None:
    """A nonnegative combination of the extras, by which a scalar exceeds a known inequality."""
    cone, goal = context.kept(_Cone), context.algebra.of(node)
    context.complete(*extras)
    facts, own = cone.refresh(goal), [(Fact(x, ">="),) for x in extras]
    parts = cone.weights(goal, own + cone.products(facts, 2), None)
    taken = (x[0].gap.scaled(fmpq(w.numerator, w.denominator)) for w, x in parts or () if x in own)
    return None if parts is None else Poly.sum(taken)


def vanishing(context: Context, candidates: Sequence[Known]) -> list[tuple[Known, Known]]:
    """Some facts q >= 0, each with -q >= 0, as positive multiples of them add up to zero."""
    cone, zero, found = context.kept(_Cone), Poly({}), []
    facts = cone.refresh(zero)
    own = {cone.simplified(context.fact(known)): known for known in candidates}
    scales: list[Product] = [(), *((fact,) for fact in facts if fact.op == ">")]
    wanted = [(q, *by) for q in own for by in scales]
    parts = cone.weights(zero, list(dict.fromkeys(wanted + cone.products(facts, 2))), set(wanted))
    for weight, product in parts or ():
        rest = [(w / weight, other) for w, other in parts or () if other is not product]
        if product in wanted and (fact := cone.certified(-cone.poly(product), ">=", rest)):
            known, by = own[product[0]], product[1:]
            q = context.fact(known).gap
            if same := cone.basis.zero(product[0].gap - q):
                below = Fact(-q, ">=", [same, fact, *by], _quotient)
                found.append(
                    (known, context.lift(below, against_zero(">=", tree.neg(gap(known.says)))))
                )
    return found


def _quotient(by: Expr, top: Expr, *bottom: Expr) -> dict[str, Expr]:
    return {"by": by, "plus": tree.div(top, *bottom) if bottom else top}
