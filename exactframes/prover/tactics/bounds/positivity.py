"""Positivity certificates: a scalar as a sum of plainly nonnegative multiples of known facts.

The multiples tried are those that could cancel a term in the way; exact linear programming picks
among them.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, islice
from typing import Any

from exactframes.exact.budget import tick
from exactframes.exact.scalars import as_fraction
from exactframes.language.express import product, signed_sum
from exactframes.language.tree import Expr
from exactframes.prover.algebra import smt
from exactframes.prover.algebra.facts import Fact, Step
from exactframes.prover.algebra.operations import Algebra, gram_trace, square_of
from exactframes.prover.algebra.polynomials import Monomial, Poly, merged, quotient


@dataclass(frozen=True)
class Column:
    """`poly op 0`, as the product of `factors()` and the facts."""

    poly: Poly
    op: str
    facts: Sequence[Fact] = ()
    factors: Callable[[], list[Expr]] = list


def combined(gap: Poly, op: str, parts: Sequence[tuple[Fraction, Column]]) -> Fact:
    """The fact about a gap that is this combination of columns."""

    def reason(*holes: Expr) -> Step:
        rest, sums = iter(holes), dict[str, list[Expr]]()
        for weight, column in parts:
            factors = column.factors() + [next(rest) for _ in column.facts]
            sums.setdefault("by" if column.op == "=" else "plus", []).append(
                product(weight, factors, [])
            )
        return {field: signed_sum(terms) for field, terms in sums.items()}

    return Fact(gap, op, [fact for _, column in parts for fact in column.facts], reason)


def multiple(algebra: Algebra, fact: Fact | None, by: Poly) -> Column | None:
    """The product of `by` and a fact's gap, or `by` alone, if its sign is known.

    An equation may be multiplied by anything. An inequality, or 1 > 0, keeps its sign only if the
    multiplier is plainly nonnegative, and stays strict only if that is positive.
    """
    facts = [fact] if fact else []
    poly = algebra.mul(by, fact.gap) if fact else by
    if fact and fact.op == "=":
        return Column(poly, "=", facts, lambda: [algebra.spell(by)])
    witness = algebra.witness(by)
    if witness is None:
        return None
    strict = (not fact or fact.op == ">") and algebra.is_positive(by)
    factors = [] if by.rational == 1 else [witness]
    return Column(poly, ">" if strict else ">=", facts, lambda: factors)


def prove_nonnegative(
    algebra: Algebra, goal: Poly, op: str, facts: Sequence[Fact], most: int
) -> Fact | None:
    """goal >= 0 or goal > 0, from at most about `most` columns."""
    stated = [Column(f.gap, f.op, [f]) for f in facts if f.op != "=" and len(f.gap.terms) > 1]
    for rest, used in islice(_substitutions(algebra, goal, facts, 24), 300):
        for last in [[], *([column] for column in stated)]:
            plain = multiple(algebra, None, rest - Poly.sum(column.poly for column in last))
            chosen = [*used, *last, plain] if plain else []
            if chosen and (op == ">=" or any(column.op == ">" for column in chosen)):
                return combined(goal, op, [(Fraction(1), column) for column in chosen])
    columns = _Columns(algebra, goal, facts).gather(most, strict=op == ">")
    vectors = [
        {m: as_fraction(c) for (_, m), c in x.terms.items()}
        for x in (goal, *(c.poly for c in columns))
    ]
    weights = smt.combination(vectors[0], vectors[1:], [c.op for c in columns], op == ">")
    if weights is None:
        return None
    return combined(goal, op, [pair for pair in zip(weights, columns, strict=True) if pair[0]])


def _substitutions(
    algebra: Algebra, goal: Poly, facts: Sequence[Fact], depth: int
) -> Iterator[tuple[Poly, list[Column]]]:
    """What is left of the goal once variables that only lower it give way to their upper bounds."""
    tick()
    yield goal, []
    helpful = {k for (_, monomial), value in goal.terms.items() if value > 0 for k in monomial}
    bounds: dict[int, list[Fact]] = {}
    for fact in sorted(facts if depth else (), key=lambda fact: fact.number is None):
        for k in set(goal.variables) - helpful:
            alone = fact.gap.terms.get(((), (k,)), 0) < 0
            if alone and sum(k in monomial for _, monomial in fact.gap.terms) == 1:
                bounds.setdefault(k, []).append(fact)
    if not bounds:
        return
    k = max(bounds, key=lambda k: (bounds[k][0].number is not None, k))
    weight = Poly.sum(
        Poly.monomial(quotient(m, (k,)) or (), c) for (_, m), c in goal.terms.items() if k in m
    )
    for fact in bounds[k]:
        if column := multiple(algebra, fact, weight.scaled(1 / fact.gap.terms[(), (k,)])):
            further = _substitutions(algebra, goal - column.poly, facts, depth - 1)
            for rest, used in islice(further, 60):
                yield rest, [column, *used]


class _Columns:
    def __init__(self, algebra: Algebra, goal: Poly, facts: Sequence[Fact]) -> None:
        self.algebra, self.goal, self.facts = algebra, goal, facts
        self.columns: dict[Hashable, Column] = {}
        # Each monomial that may be left over, and whether with a positive coefficient.
        self.left: dict[tuple[Monomial, bool], None] = {}
        self.queue: list[tuple[Monomial, bool]] = []
        self.degree = 2 + max(
            len(m) for x in (goal, *(f.gap for f in facts)) for _, m in x.terms or [((), ())]
        )

    def _note(self, a: Poly, skip: Monomial | None = None) -> None:
        for (_, monomial), value in a.terms.items():
            if monomial != skip and (monomial, value > 0) not in self.left:
                self.left[monomial, value > 0] = None
                self.queue.append((monomial, value > 0))

    def _enter(
        self, column: Column | None, flip: bool = False, skip: Monomial | None = None
    ) -> None:
        if column and all(len(monomial) <= self.degree for _, monomial in column.poly.terms):
            self.columns.setdefault((column.poly.key, column.op), column)
            self._note(column.poly if flip else -column.poly, skip)

    def gather(self, most: int, strict: bool) -> list[Column]:
        algebra = self.algebra
        self._note(self.goal)
        for column in _greedy_squares(algebra, self.goal):
            self._enter(column)
        signed = [fact for fact in self.facts if fact.op != "="]
        for fact in signed:
            if strict and fact.op == ">":
                self._enter(multiple(algebra, fact, Poly.number(1)))
        for monomial, positive in self.queue:
            tick()
            if len(self.columns) > most:
                break
            if not positive or algebra.monomial_witness(monomial) is None:
                self._cancel(monomial, positive)
        for one, other in combinations(signed[:8], 2):
            op = ">" if one.op == other.op == ">" else ">="
            self._enter(Column(algebra.mul(one.gap, other.gap), op, [one, other]))
        for monomial, positive in list(self.left):
            self._enter(multiple(algebra, None, Poly.monomial(monomial)), skip=monomial)
            if len(self.columns) < 2 * most:
                for column in self._binomial_squares(monomial, positive):
                    self._enter(column)
        return list(self.columns.values())

    def _cancel(self, monomial: Monomial, positive: bool) -> None:
        for fact in self.facts:
            for (_, own), value in fact.gap.terms.items():
                rest, agrees = quotient(monomial, own), (value > 0) == positive
                if (
                    rest is not None
                    and (own or not rest or fact.op != "=")
                    and (agrees or fact.op == "=")
                ):
                    self._enter(
                        multiple(self.algebra, fact, Poly.monomial(rest)), not agrees, monomial
                    )

    def _binomial_squares(self, monomial: Monomial, positive: bool) -> Iterator[Column]:
        """q·(a ± b)² with this monomial in the middle, where both ends are to be had."""
        algebra, sign = self.algebra, 1 if positive else -1
        supply = [m for m, spare in self.left if spare and m != monomial]
        for first in supply:
            second = quotient(merged(monomial, monomial), first)
            if second is None or (second, True) not in self.left or first < second:
                continue
            common = tuple(
                k for j, k in enumerate(first) if first[: j + 1].count(k) <= second.count(k)
            )
            a, b = (Poly.monomial((quotient(m, common) or ())[::2]) for m in (first, second))
            if (factors := algebra.monomial_witness(common)) is not None:
                yield _square(algebra, a + b.scaled(sign), Poly.monomial(common), factors)
        for word in algebra.spellings.get(monomial[0], ()) if len(monomial) == 1 else ():
            for cut in range(1, len(word)):
                p, q = algebra.adjoint(algebra.word(word[:cut])), algebra.word(word[cut:])
                yield gram_column(algebra, p + q.scaled(sign))


def gram_column(algebra: Algebra, x: Poly) -> Column:
    poly = algebra.trace(algebra.mul(algebra.adjoint(x), x))
    return Column(poly, ">=", (), lambda: [gram_trace(algebra.spell(x))])


def _square(algebra: Algebra, x: Poly, weight: Poly, factors: list[Expr]) -> Column:
    poly = algebra.mul(weight, algebra.conjugate(x), x)
    return Column(
        poly, ">=", (), lambda: [*factors, square_of(algebra.spell(x), algebra.is_real(x))]
    )


def _greedy_squares(algebra: Algebra, a: Poly) -> Iterator[Column]:
    """Complete the square on the leading term, again and again. Exact for quadratic forms."""

    def order(monomial: Monomial) -> Any:
        return len(monomial), monomial

    for _ in range(40):
        lead = max((monomial for _, monomial in a.terms), key=order, default=())
        root, scale = lead[::2], a.terms.get(((), lead), 0)
        if not lead or scale < 0 or merged(root, root) != lead:
            return
        x = Poly.monomial(root)
        for (_, monomial), value in a.terms.items():
            if monomial != lead and (rest := quotient(monomial, root)) is not None:
                x += Poly.monomial(rest, value / scale / 2)
        column = _square(algebra, x, Poly.number(1), [])
        yield column
        a -= column.poly.scaled(scale)
