"""Hermitian sums of squares: a gap as Σ s·WᴴFW, over known psd matrices F and scalars s >= 0.

A scalar gap is such a sum of traces. The words W are the ends of the gap's own words (the Newton
chip method of Klep and Povh), and at each further level one letter longer.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement
from typing import Any

from flint import fmpq

from exactframes.exact.budget import tick
from exactframes.exact.scalars import as_fraction
from exactframes.language import tree
from exactframes.language.express import product
from exactframes.language.sizes import SCALAR, Shape
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact, Step
from exactframes.prover.algebra.polynomials import Poly, Term, Terms, Word, add_term
from exactframes.prover.logic import semidefinite
from exactframes.prover.logic.context import Context, gap
from exactframes.prover.logic.known import Known
from exactframes.prover.tactics.bounds.positivity import Column, multiple

_MOST_WORDS = (24, 36, 60)  # for one F, by level
_MOST_PAIRS = (1500, 5000, 16000)
_UNIT = Column(Poly.number(1), ">")


@dataclass(frozen=True)
class _Block:
    """The terms s·WᴴFW for one s and one F. With no `fact`, F is an identity."""

    scale: Column
    fact: Fact | None
    words: list[Poly]


def sum_of_squares(
    context: Context, statement: Expr, level: int, numerically: bool
) -> Known | None:
    """gap >= 0, or gap > 0 if the sum that is found plainly shows that."""
    search = _Search(context, context.algebra.of(gap(statement)))
    blocks = search.blocks(level)
    if _is_too_large(blocks, level) and not level:
        search.spellings = search.spellings[1:]
        blocks = search.blocks(level)
    if _is_too_large(blocks, level):
        return None
    state = search.state(blocks)
    if context.tried.get(key := ("squares", search.goal.key, level, numerically)) == state:
        return None
    squares = semidefinite.solve(search.equations(blocks), numerically)
    if squares is None or (fact := search.certified(blocks, squares)) is None:
        context.tried[key] = state
        return None
    return context.lift(fact, tree.compare(fact.op, *statement.args))


def _is_too_large(blocks: list[_Block], level: int) -> bool:
    return sum(len(block.words) ** 2 for block in blocks) > 2 * _MOST_PAIRS[level]


class _Search:
    def __init__(self, context: Context, goal: Poly) -> None:
        self.context, self.algebra, self.goal = context, context.algebra, goal
        self.facts = [context.fact(known) for known in context.orders()]
        context.complete(goal, *(fact.gap for fact in self.facts))
        self.basis = context.theory.basis
        self.spellings = [goal, self.basis.remainder(goal)]  # from which words are taken
        self._forms: dict[tuple[Term, Shape], Terms] = {}

    def _sources(self) -> Iterator[tuple[Word, tuple[int, ...], Shape]]:
        """The words of the gap, each with the scalars that multiply it."""
        algebra = self.algebra
        for x in self.spellings:
            for word, monomial in x.terms:
                if not x.is_scalar:
                    yield word, monomial, x.shape
                    continue
                yield (), tuple(k for k in monomial if k not in algebra.spellings), SCALAR
                for place, k in enumerate(monomial):
                    for spelling in algebra.spellings.get(k, ()):
                        rest = monomial[:place] + monomial[place + 1 :]
                        yield spelling, rest, algebra.shape_of(spelling)

    def words(self, level: int) -> list[Poly]:
        algebra, found = self.algebra, dict[tuple[Term, Shape], Poly]()

        def enter(x: Poly) -> list[Poly]:
            terms = (t for t in self.basis.remainder(x).terms if (t, x.shape) not in found)
            new = {(term, x.shape): Poly({term: fmpq(1)}, x.shape) for term in terms}
            found.update(new)
            return list(new.values())

        for word, monomial, shape in self._sources():
            real = [k for k in monomial if algebra.variables[k].conjugate is None] + self._units(
                level
            )
            for start in range(len(word) + 1):
                end = (
                    algebra.word(word[start:]) if word[start:] else Poly.number(1, (shape[1],) * 2)
                )
                for count in range(min(len(real), 2) + 1):
                    for part in combinations(real, count):
                        enter(algebra.mul(Poly.monomial(part), end))
        letters, layer = [algebra.word([k]) for k in self._letters()], list(found.values())
        for _ in range(level):
            longer = (algebra.mul(x, w) for w in layer for x in letters if x.shape[1] == w.shape[0])
            layer = [
                new for x in longer if not x.is_scalar and len(found) < 600 for new in enter(x)
            ]
        return list(found.values())

    def _units(self, level: int) -> list[int]:
        """Past level 0, the reciprocals of the positive symbols by which a fact is multiplied."""
        algebra = self.algebra
        own = {k for x in (self.goal, *(fact.gap for fact in self.facts)) for k in x.variables}
        symbols = (algebra.variables[k] for k in sorted(own) if level)
        found = [
            algebra.reciprocal(x.expr).variables[0]
            for x in symbols
            if x.positive and x.kind == "symbol"
        ]
        self.context.theory.absorb()
        return found

    def _letters(self) -> list[int]:
        """Those of the gap and of the facts, and their adjoints."""
        algebra = self.algebra
        words = [word for word, _, _ in self._sources()]
        words += [word for fact in self.facts for word in fact.gap.words]
        words += [word for fact in self.context.theory.given for word in fact.gap.words]
        letters = dict.fromkeys(
            k for word in words for k in (*word, *algebra.barred(algebra.reversed(word)))
        )
        return list(letters)

    def scales(self, level: int) -> list[Column]:
        """The signed scalars that share a variable with the gap."""
        context, rest = self.context, self.basis.remainder(self.goal)
        own = {
            *self.goal.variables,
            *rest.variables,
            *(k for f in self.facts for k in f.gap.variables),
        }
        if self.goal.is_scalar:
            own = {k for _, monomial, _ in self._sources() for k in monomial}
        found = [
            multiple(self.algebra, None, Poly.monomial([k]))
            for k in sorted({*own, *self._units(level)})
        ]
        for known in context.having(">=", ">") if own else ():
            fact = context.fact(known)
            if fact.gap.is_scalar and own >= set(self.basis.remainder(fact.gap).variables) != set():
                found.append(Column(fact.gap, fact.op, [fact]))
        strict_last = sorted(filter(None, found), key=lambda column: column.op == ">")
        singles = list({self.basis.remainder(x.poly).key: x for x in strict_last}.values())[:8]
        pairs = combinations(singles, 2) if level and len(singles) < 5 else ()
        return [_UNIT, *singles, *(self._times(a, b) for a, b in pairs)]

    def _times(self, a: Column, b: Column) -> Column:
        op = ">" if a.op == b.op == ">" else ">="
        poly = self.algebra.mul(a.poly, b.poly)
        return Column(poly, op, [*a.facts, *b.facts], lambda: a.factors() + b.factors())

    def blocks(self, level: int) -> list[_Block]:
        groups: dict[Shape, list[Poly]] = {}
        for word in self.words(level):
            groups.setdefault(word.shape, []).append(word)
        rests = {
            self.basis.remainder(f.gap).key: f
            for f in sorted(self.facts, key=lambda f: f.op == ">")
        }
        blocks, scales = [], self.scales(level)
        for (rows, _), words in groups.items():
            # With the identity last, the factorisation sets it apart, which shows a strict order.
            words = sorted(words[: _MOST_WORDS[level]], key=lambda x: x.rational is not None)
            for fact in (*(f for f in rests.values() if f.gap.shape[0] == rows), None):
                blocks += [_Block(scale, fact, words) for scale in scales]
        return blocks

    def state(self, blocks: list[_Block]) -> Hashable:
        """All that the search depends on, but for equations in scalars that it may never meet."""
        words = (word for block in blocks for x in block.words for word in x.words)
        letters = {k for word in words for k in word} | set(self._letters())
        is_scalar = bool(self.goal.variables)
        rules = [
            x for x in self.basis.rules if letters.issuperset(x.word) and (x.word or is_scalar)
        ]
        return (*rules, *((x.fact, x.scale.poly.key, x.scale.op, len(x.words)) for x in blocks))

    def _form(self, block: _Block, left: Poly, right: Poly) -> Poly:
        algebra, middle = self.algebra, [block.fact.gap] if block.fact else []
        x = algebra.mul(algebra.adjoint(left), *middle, right)
        return algebra.mul(block.scale.poly, algebra.trace(x) if self.goal.is_scalar else x)

    def _reduced(self, x: Poly) -> Terms:
        total: Terms = {}
        for term, value in x.terms.items():
            if (term, x.shape) not in self._forms:
                self._forms[term, x.shape] = self.basis.remainder(
                    Poly({term: fmpq(1)}, x.shape)
                ).terms
            for own, factor in self._forms[term, x.shape].items():
                add_term(total, own, value * factor)
        return total

    def equations(self, blocks: list[_Block]) -> list[semidefinite.Equation]:
        """One for each term: the entries of the Gram matrices must give its coefficient."""
        forms: dict[semidefinite.Place, Poly] = {}
        for k, block in enumerate(blocks):
            for (r, left), (c, right) in combinations_with_replacement(enumerate(block.words), 2):
                tick()
                x = self._form(block, left, right)
                forms[k, r, c] = x if r == c else x + self._form(block, right, left)
        if self.goal.is_scalar:
            self.context.closure.enter(forms.values())
        rows: dict[Term, dict[semidefinite.Place, Any]] = {}
        for place, x in forms.items():
            for term, value in self._reduced(x).items():
                rows.setdefault(term, {})[place] = value
        target = self._reduced(self.goal)
        return [(rows.get(term, {}), target.get(term, 0)) for term in rows | target]

    def certified(self, blocks: list[_Block], squares: list[semidefinite.Square]) -> Fact | None:
        algebra, goal, terms = self.algebra, self.goal, []
        for k, weight, vector in squares:
            words = blocks[k].words
            x = Poly.sum((words[place].scaled(c) for place, c in vector.items()), words[0].shape)
            terms.append((blocks[k], weight, x))
        total = Poly.sum((self._form(block, x, x).scaled(w) for block, w, x in terms), goal.shape)
        if (same := self.basis.zero(goal - total)) is None:
            return None
        self.context.probes += [algebra.spell(x) for _, _, x in terms]
        uses = [f for block, _, _ in terms for f in (*block.scale.facts, block.fact) if f]

        def reason(by: Expr, *holes: Expr) -> Step:
            known = dict(zip(uses, holes, strict=True))
            parts = [self._spelled(block, w, x, known) for block, w, x in terms]
            return {"by": by} | ({"plus": tree.add(*parts)} if parts else {})

        is_strict = any(
            x.rational and block.scale.op == ">" == (block.fact or _UNIT).op
            for block, _, x in terms
        )
        return Fact(goal, ">" if is_strict else ">=", [same, *uses], reason)

    def _spelled(self, block: _Block, weight: Any, x: Poly, holes: dict[Fact, Expr]) -> Expr:
        middle = [holes[block.fact]] if block.fact else []
        if x.rational:
            weight, square = weight * x.rational**2, (*middle, tree.identity(x.shape[0]))[0]
        else:
            spelled = self.algebra.spell(x)
            square = tree.mul(tree.adjoint(spelled), *middle, spelled)
        square = square if square.shape == self.goal.shape else tree.call("tr", square)
        scalars = [*block.scale.factors(), *(holes[fact] for fact in block.scale.facts)]
        return product(as_fraction(weight), [*scalars, square], [])
