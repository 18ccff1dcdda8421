"""A noncommutative Gröbner basis, completed a little at a time, that keeps its cofactors."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from math import inf
from typing import Any

from flint import fmpq

from exactframes.exact.budget import tick
from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact, derived
from exactframes.prover.algebra.operations import Algebra
from exactframes.prover.algebra.polynomials import (
    Monomial,
    Poly,
    Term,
    Terms,
    Word,
    add_term,
    merged,
    quotient,
)

# coefficient · monomial · left · fact · right
Multiple = tuple[Any, Monomial, Word, Fact, Word]


@dataclass(eq=False)
class Rule:
    """An equation whose leading term, with coefficient 1, is `monomial`·`word`."""

    word: Word
    monomial: Monomial
    fact: Fact
    alive: bool = True


class Basis:
    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self.history: list[Rule] = []
        self._by_word: dict[Word, list[Rule]] = defaultdict(list)
        self._lengths: set[int] = set()
        self._pairs: list[tuple[int, int, Any]] = []
        self._serials = count()
        self._ranks: dict[Term, Any] = {}
        self._work = 0  # terms expanded

    @property
    def rules(self) -> list[Rule]:
        return [rule for rule in self.history if rule.alive]

    @property
    def has_scalar_rules(self) -> bool:
        return 0 in self._lengths

    def _weight(self, word: Word) -> int:
        return sum(self.algebra.letters[k].weight for k in word)

    def rank(self, term: Term) -> Any:
        """The leading term has the least rank: by weight and letters, then by its variables."""
        if term not in self._ranks:
            word, monomial = term
            letters, variables = ([-k for k in part] for part in term)
            kinds = [self.algebra.variables[k].kind for k in monomial]
            # Sums and means give way to functions, functions to symbols, and symbols to constants.
            compound = sum(kind not in ("symbol", "size", "pi", "constant") for kind in kinds)
            totals = sum(self.algebra.variables[k].weight for k in monomial)
            degrees = -totals, -compound, -kinds.count("symbol"), -len(monomial)
            self._ranks[term] = (-self._weight(word), letters, degrees, variables)
        return self._ranks[term]

    def matches(self, word: Word) -> Iterator[tuple[Rule, int]]:
        """The rules whose word stands in this one, and where."""
        by_word = self._by_word
        for length in self._lengths:
            for start in range(len(word) - length + 1 if length else 1):
                if (part := word[start : start + length]) in by_word:
                    for rule in by_word[part]:
                        yield rule, start

    def starting(self, word: Word) -> list[Rule]:
        """The rules whose word, which is not empty, this one starts with."""
        lengths = (length for length in self._lengths if 0 < length <= len(word))
        return [rule for length in lengths for rule in self._by_word.get(word[:length], ())]

    def expand(self, multiple: Multiple) -> Terms:
        value, monomial, left, fact, right = multiple
        total: Terms = {}
        self._work += len(fact.gap.terms)
        for (word, own), coefficient in fact.gap.terms.items():
            own, coefficient = merged(own, monomial), coefficient * value
            for (found, extra), factor in self.algebra.joined(left, word + right).items():
                add_term(total, (found, merged(own, extra)), coefficient * factor)
        return total

    def reduce(self, a: Poly) -> tuple[Poly, list[Multiple]]:
        """A remainder, and multiples of equations that add up to the rest of a."""
        terms, used = dict(a.terms), list[Multiple]()
        heap = [(self.rank(term), term) for term in terms]
        heapq.heapify(heap)
        visits: Counter[Term] = Counter()
        while heap:
            term = heapq.heappop(heap)[1]
            # Sorting Kronecker factors can raise a word's rank, so a term may come back.
            if term not in terms or visits[term] > 3:
                continue
            word, monomial = term
            for rule, start in self.matches(word):
                if rule.monomial and rule.monomial[0] not in monomial:
                    continue
                rest = quotient(monomial, rule.monomial) if rule.monomial else monomial
                if rest is not None:
                    tick()
                    visits[term] += 1
                    around = word[:start], rule.fact, word[start + len(rule.word) :]
                    used.append((terms[term], rest, *around))
                    for other, value in self.expand(used[-1]).items():
                        if other not in terms:
                            heapq.heappush(heap, (self.rank(other), other))
                        add_term(terms, other, -value)
                    break
        return Poly(terms, a.shape), used

    def remainder(self, a: Poly) -> Poly:
        return self.reduce(a)[0]

    def combination(self, gap: Poly, multiples: list[Multiple]) -> Fact:
        """The fact that a sum of multiples, which is `gap`, is zero."""
        if len(multiples) == 1 and multiples[0][3].gap.key == gap.key:
            return multiples[0][3]
        if not multiples:
            return Fact(gap)
        algebra = self.algebra

        def by(*holes: Expr) -> Expr:
            terms = []
            for (value, monomial, left, _, right), hole in zip(multiples, holes, strict=True):
                before, after = ([algebra.spell_word(w)] if w else [] for w in (left, right))
                terms.append(
                    algebra.spell_term(value, monomial, [*before, hole, *after], gap.shape)
                )
            return tree.add(*terms)

        return derived(gap, [multiple[3] for multiple in multiples], by)

    def zero(self, a: Poly, *known: Fact) -> Fact | None:
        """The fact a = 0, if a less the gaps of the `known` equations reduces to nothing."""
        rest, used = self.reduce(a - Poly.sum((fact.gap for fact in known), a.shape))
        return None if rest else self.combination(a, used + [whole(fact) for fact in known])

    def simplified(self, a: Poly) -> tuple[Poly, Fact]:
        """The remainder r, and the fact a − r = 0."""
        rest, used = self.reduce(a)
        return rest, self.combination(a - rest, used)

    def add(self, fact: Fact) -> bool:
        """Whether the equation is new."""
        return self._add(fact.gap, [whole(fact)])

    def _add(self, gap: Poly, multiples: list[Multiple]) -> bool:
        before, queue = len(self.history), [(gap, multiples)]
        while queue:
            gap, multiples = queue.pop()
            rest, used = self.reduce(gap)
            if not rest:
                continue
            word, monomial = lead = min(rest.terms, key=self.rank)
            unit = 1 / fmpq(rest.terms[lead])
            parts = [(m[0] * unit, *m[1:]) for m in multiples] + [
                (-m[0] * unit, *m[1:]) for m in used
            ]
            fact = self.combination(rest.scaled(unit), parts)
            rule = Rule(word, monomial, fact if word or rest.is_scalar else self._scalar_of(fact))
            for other in self.rules:
                if (
                    _places(rule.word, other.word)
                    and quotient(other.monomial, monomial) is not None
                ):
                    other.alive = False
                    self._by_word[other.word].remove(other)
                    queue.append((other.fact.gap, [whole(other.fact)]))
            self.history.append(rule)
            self._by_word[word].append(rule)
            self._lengths.add(len(word))
            for other in self.rules:
                self._enter_pairs(rule, other)
                if other is not rule:
                    self._enter_pairs(other, rule)
        return len(self.history) > before

    def _scalar_of(self, fact: Fact) -> Fact:
        """From c·I = 0, c = 0."""
        order = tree.size(fact.gap.shape[0])
        return derived(Poly(fact.gap.terms), [fact], lambda f: tree.div(tree.call("tr", f), order))

    def _enter_pairs(self, first: Rule, second: Rule) -> None:
        """Each way in which the second word starts within the first."""
        u, v = first.word, second.word
        if v and v[0] not in u:
            return
        starts = [k for k in range(1, len(u)) if len(u) - k < len(v) and u[k:] == v[: len(u) - k]]
        if first is not second and (v or set(first.monomial) & set(second.monomial)):
            newer = first.monomial > second.monomial
            starts += _places(v, u)[: None if v else 1] if u != v or newer else []
        for start in starts:
            word = u + v[len(u) - start :] if v else u
            common = Counter(first.monomial) | Counter(second.monomial)
            monomial = tuple(sorted(common.elements(), reverse=True))
            pair = (first, second, start, word, monomial)
            cost = self._weight(word) + len(monomial)
            heapq.heappush(self._pairs, (cost, next(self._serials), pair))

    def complete(self, steps: int, most_work: float = inf) -> bool:
        """Resolve some overlaps, the shortest first. False if none was left."""
        started, last = bool(self._pairs), self._work + most_work
        while steps and self._pairs and self._work < last:
            first, second, start, word, monomial = heapq.heappop(self._pairs)[2]
            if not (first.alive and second.alive):
                continue
            own = (first, second)
            if any(r not in own and not r.monomial for r, _ in self.matches(word[1:-1])):
                continue  # it follows from two shorter overlaps
            tick()
            steps -= 1
            multiples: list[Multiple] = [
                (
                    fmpq(sign),
                    quotient(monomial, r.monomial) or (),
                    word[:k],
                    r.fact,
                    word[k + len(r.word) :],
                )
                for sign, r, k in ((1, first, 0), (-1, second, start))
            ]
            shape = self.algebra.shape_of(word) if word else first.fact.gap.shape
            self._add(Poly.sum((Poly(self.expand(m)) for m in multiples), shape), multiples)
        return started


def whole(fact: Fact) -> Multiple:
    return fmpq(1), (), (), fact, ()


def _places(part: Word, word: Word) -> list[int]:
    if part and part[0] not in word:
        return []
    return [k for k in range(len(word) - len(part) + 1) if word[k : k + len(part)] == part]
