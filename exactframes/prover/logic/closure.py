"""Carries equations between matrices into the scalars that are made of them, and no further.

Unlike `Theory.saturate`, it follows no trace that is longer than the one it came from.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations, islice

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact
from exactframes.prover.algebra.polynomials import Letter, Poly
from exactframes.prover.algebra.theory import Theory, outer_function

_MOST_FOLLOWED = 60


def _is_member(letter: Letter) -> bool:
    return letter.factor.kind == "symbol" and letter.factor.data[0].op in ("member", "value")


class Closure:
    def __init__(self, theory: Theory) -> None:
        self.theory, self.algebra, self.basis = theory, theory.algebra, theory.basis
        self._seen: dict[int, int] = {}  # for a variable, how many rules on words there were

    def inner_products(self, columns: Sequence[Poly], everywhere: bool) -> None:
        """From an equation that ends in one of the columns, its product with that, or with each."""
        theory, rows = self.theory, {x.words[0]: self.algebra.adjoint(x) for x in columns}
        for rule in self.basis.rules:
            for word, row in rows.items() if rule.word else ():
                fits = rule.word[-1:] == word or (
                    everywhere and row.shape[::-1] == rule.fact.gap.shape
                )
                if (
                    fits
                    and row.shape[1] == rule.fact.gap.shape[0]
                    and theory.first_time(rule, word)
                ):
                    self.basis.add(theory.times(row, rule.fact))
            for part in theory.blocks(rule.fact) if theory.first_time("blocks", rule) else ():
                self.basis.add(part)

    def rejoined(self) -> None:
        """An equation for one block row, put in its place. So a vector of zero blocks is zero."""
        algebra = self.algebra
        for rule in self.basis.rules:
            first = algebra.letters[rule.word[0]] if len(rule.word) == 2 else None
            if first and first.factor.kind == "out" and self.theory.first_time("rejoined", rule):
                into = algebra.adjoint(algebra.word(rule.word[:1]))
                self.basis.add(self.theory.times(into, rule.fact))

    def arguments(self) -> None:
        """Equal matrices have one pseudo-inverse, one square root and one adjugate."""
        for factor in list(self.algebra.factors.values()):
            if factor.kind in ("pinv", "sqrtm", "adj", "expm"):
                rest, same = self.basis.simplified(factor.data)
                is_simpler = rest and len(rest.terms) <= len(factor.data.terms)
                if same.gap and is_simpler and self.theory.first_time("argument", factor, rest.key):
                    outer = partial(tree.call, factor.kind)
                    self.theory.tell(self.theory.congruent(outer, factor.data, rest, same))

    def enter(self, polys: Iterable[Poly]) -> None:
        algebra, history = self.algebra, self.basis.history
        count = sum(bool(rule.word) for rule in history)
        variables = list({k: 0 for x in polys for k in x.variables})
        most = len(variables) + _MOST_FOLLOWED
        for k in islice(variables, most):
            outer = outer_function(algebra.variables[k].kind, algebra.variables[k].data)
            state = len(history) if outer else count
            if self._seen.get(k) == state:
                continue
            self._seen[k] = state
            for fact in self._inside(k, outer) if outer else self._turned(k):
                self.basis.add(fact)
                new = (j for j in fact.gap.variables if j not in variables)
                variables += [j for j in new if self._length(j) <= self._length(k)]

    def _length(self, k: int) -> int:
        """A member that an equation defines counts for more than its definition."""
        letters = self.algebra.letters_of(self.algebra.spellings.get(k, [()])[0])
        return sum(x.weight if _is_member(x) else 1 for x in letters)

    def _inside(self, k: int, outer: Callable[[Expr], Expr]) -> Iterator[Fact]:
        self.enter([x := self.algebra.variables[k].data[0]])
        rest, same = self.basis.simplified(x)
        if same.gap and self.theory.first_time("inside", k, rest.key):
            yield self.theory.congruent(outer, x, rest, same)

    def _turned(self, k: int) -> Iterator[Fact]:
        """A rule applies wherever its word stands in a scalar product, or in a turned trace."""
        theory, algebra = self.theory, self.algebra
        rules = {rule.word: rule for rule in self.basis.rules if rule.word and not rule.monomial}
        for word in algebra.spellings.get(k, ()):
            is_product = algebra.letters[word[0]].is_row
            for start, end in combinations(range(len(word) + 1), 2):
                rule = rules.get(word[start:end]) if is_product or not start else None
                if rule and theory.first_time(rule, word, start):
                    left, right = (
                        algebra.word(x) if x else None for x in (word[:start], word[end:])
                    )
                    fact = theory.times(left, rule.fact, right)
                    yield fact if fact.gap.is_scalar else theory.traced(fact)
