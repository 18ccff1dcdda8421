"""The equations that follow from some assumptions, as a Gröbner basis that grows on request."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from functools import partial

from exactframes.language import tree
from exactframes.language.sizes import ONE, Size
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact, cited, derived
from exactframes.prover.algebra.groebner import Basis
from exactframes.prover.algebra.normal_form import NormalForm
from exactframes.prover.algebra.polynomials import Poly, Word

_MOST_TRACES = 400
_SHORT = 8  # letters, in all the words


class Theory:
    """`flips` names the operations (adjoint, transpose, conj) applied to every equation."""

    def __init__(self, algebra: NormalForm, flips: Sequence[str]) -> None:
        self.algebra = algebra
        self.basis = Basis(algebra)
        self.flips = flips
        self.given: list[Fact] = []  # everything told, as it was told
        # For an inverse S of X, as S's key: X, S, and the facts SX = I and XS = I.
        self.inverses: dict[Hashable, tuple[Poly, Poly, Fact, Fact]] = {}
        self._done: set[Hashable] = set()

    def first_time(self, *key: Hashable) -> bool:
        count = len(self._done)
        self._done.add(key)
        return len(self._done) > count

    def inverse_pairs(self) -> list[tuple[Poly, Poly]]:
        """Each (X, inverse of X) that is known, both ways round."""
        pairs = [(x, inverse) for x, inverse, _, _ in self.inverses.values()]
        return pairs + [(inverse, x) for x, inverse in pairs]

    def tell(self, fact: Fact) -> None:
        if not self.first_time("told", fact.gap.key, fact.op):
            return
        self.given.append(fact)
        if fact.op != "=":
            return
        for flipped in (fact, *(self.flipped(fact, op) for op in self.flips)):
            for part in self.blocks(flipped):
                self.basis.add(part)
            self.basis.add(flipped)

    def flipped(self, fact: Fact, op: str) -> Fact:
        gap = getattr(self.algebra, "conjugate" if op == "conj" else op)(fact.gap)
        return derived(gap, [fact], lambda hole: tree.apply(op, [hole]))

    def times(self, left: Poly | None, fact: Fact, right: Poly | None = None) -> Fact:
        before, after = ([] if side is None else [side] for side in (left, right))
        spell = self.algebra.spell
        gap = self.algebra.mul(*before, fact.gap, *after)
        return derived(gap, [fact], lambda f: tree.mul(*map(spell, before), f, *map(spell, after)))

    def traced(self, fact: Fact) -> Fact:
        return derived(self.algebra.trace(fact.gap), [fact], partial(tree.call, "tr"))

    def cuts(self, a: Poly, side: int) -> list[tuple[Poly, Poly]]:
        """For a matrix cut into block rows (side 0) or columns (1): each pair Jₖ, Jₖᵀ."""
        algebra = self.algebra
        for word in a.words:
            end = algebra.letters[word[-side]] if word else None
            if end is not None and end.is_plain and end.factor.kind == ("in", "out")[side]:
                sizes = end.factor.data[0]
                ends = [
                    [algebra.cut(kind, sizes, k) for kind in ("in", "out")]
                    for k in range(len(sizes))
                ]
                return [(algebra.single(one), algebra.single(other)) for one, other in ends]
        return []

    def blocks(self, fact: Fact) -> list[Fact]:
        """The equation of each block, if it has blocks."""
        rows = [self.times(out, fact) for _, out in self.cuts(fact.gap, 0)]
        columns = [self.times(None, fact, into) for into, _ in self.cuts(fact.gap, 1)]
        finest = [piece for part in rows or columns if part.gap for piece in self.blocks(part)]
        return finest + rows + columns

    def congruent(self, outer: Callable[[Expr], Expr], x: Poly, y: Poly, same: Fact) -> Fact:
        """outer(x) = outer(y), from x − y = 0."""
        algebra = self.algebra
        one, other = algebra.spell(x), algebra.spell(y)
        gap = algebra.of(outer(one)) - algebra.of(outer(other))
        return derived(gap, [same], lambda f: tree.sub(outer(tree.add(other, f)), outer(other)))

    def absorb(self) -> None:
        """Tell the defining equations of every inverse and variable met so far."""
        algebra, count = self.algebra, -1
        while count < len(self._done):
            count = len(self._done)
            for factor in list(algebra.factors.values()):
                if factor.kind in ("inv", "pinv") and factor.expr.op == factor.kind:
                    self._define(factor.kind, factor.expr.args[0], algebra.single(factor))
            for k, variable in enumerate(list(algebra.variables)):
                if variable.kind in ("reciprocal", "pinv") and variable.expr.op != "conj":
                    self._define(variable.kind, variable.expr.args[-1], Poly.monomial([k]))
            for identity in list(algebra.identities):
                self.tell(Fact(identity))

    def _define(self, kind: str, node: Expr, inverse: Poly) -> None:
        if not self.first_time(kind, inverse.key):
            return
        algebra, x = self.algebra, self.algebra.of(node)
        if kind == "pinv":
            for gap in self.penrose(x, inverse):
                self.tell(cited("penrose", [node], gap))
            return
        unit = Poly.number(1, x.shape)
        gaps = algebra.mul(inverse, x) - unit, algebra.mul(x, inverse) - unit
        left, right = (Fact(g) if x.is_scalar else cited("inverse", [node], g) for g in gaps)
        self.inverses[inverse.key] = (x, inverse, left, right)
        if "adjoint" in self.flips and not x.is_scalar:
            mirror = algebra.adjoint(inverse)
            facts = self.flipped(right, "adjoint"), self.flipped(left, "adjoint")
            self.inverses.setdefault(mirror.key, (algebra.adjoint(x), mirror, *facts))
        self.tell(left)
        self.tell(right)

    def measure(self, node: Expr) -> None:
        """Tell the square of a vector's norm."""
        if ONE in node.shape and not node.is_scalar:
            x = self.algebra.of(node)
            rest, same = self._simplified(x)
            self.tell(self.congruent(partial(tree.call, "norm"), x, rest, same))
            node = self.algebra.spell(rest)
            column = node if node.shape[1] == ONE else tree.adjoint(node)
            sides = tree.power(tree.call("norm", node), 2), tree.mul(tree.adjoint(column), column)
            self.tell(cited("norm-vector", [column], self.algebra.of(tree.sub(*sides))))

    def penrose(self, a: Poly, x: Poly) -> list[Poly]:
        algebra = self.algebra
        ax, xa = algebra.mul(a, x), algebra.mul(x, a)
        return [
            algebra.mul(ax, a) - a,
            algebra.mul(xa, x) - x,
            algebra.adjoint(ax) - ax,
            algebra.adjoint(xa) - xa,
        ]

    def by_gram(self, x: Poly, gram: Fact) -> Fact:
        """X = 0, from XᴴX = 0.

        A trace costs the checker the cube of a word's length, so long words go by X = X⁺ᴴ·XᴴX.
        """
        algebra, node = self.algebra, self.algebra.spell(x)
        if sum(map(len, x.words)) <= _SHORT or x.variables or ONE in x.shape:
            return cited("gram-zero", [node], x, premises=[self.traced(gram)])
        # As a mere symbol, X⁺ brings the theory no equations.
        inverse = tree.call("pinv", node)
        first, _, third, _ = self.penrose(x, algebra.single(algebra.symbol(inverse)))

        def by(square: Expr, inner: Expr, hermitian: Expr) -> Expr:
            rest = tree.add(tree.mul(hermitian, node), inner)
            return tree.sub(tree.mul(tree.adjoint(inverse), square), rest)

        return derived(x, [gram, *(cited("penrose", [node], gap) for gap in (first, third))], by)

    def saturate(self, polys: Iterable[Poly]) -> None:
        """Carry the equations into traces, Kronecker products and the arguments of functions."""
        polys = [*polys, *(rule.fact.gap for rule in self.basis.rules)]
        for rule in self.basis.rules:  # its overlaps with JⱼᵀJₖ = δⱼₖI
            for part in self.blocks(rule.fact) if self.first_time("blocks", rule) else ():
                self.basis.add(part)
        for word in {word: 0 for a in polys for word in a.words}:
            self._into_kronecker(word)
        variables = list({k: 0 for a in polys for k in a.variables})
        for k in variables:
            for fact in self._into_variable(k):
                self.basis.add(fact)
                if len(variables) < _MOST_TRACES:
                    variables += [j for j in fact.gap.variables if j not in variables]

    def _simplified(self, x: Poly) -> tuple[Poly, Fact]:
        for word in x.words:
            self._into_kronecker(word)
        return self.basis.simplified(x)

    def _into_kronecker(self, word: Word) -> None:
        algebra, runs = self.algebra, dict[tuple[Size, Size], list[int]]()
        for k, letter in zip(word, algebra.letters_of(word), strict=True):
            if not letter.is_plain:
                runs.setdefault((letter.left, letter.right), []).append(k)
        for (left, right), run in runs.items():
            letters = set(algebra.narrowed(tuple(run)))
            for rule in self.basis.rules:
                if rule.word and set(rule.word) <= letters and self.first_time(rule, left, right):
                    self.basis.add(self._widened(rule.fact, left, right))

    def _widened(self, fact: Fact, left: Size, right: Size) -> Fact:
        sides = tree.identity(left), tree.identity(right)
        gap = self.algebra.widened(fact.gap, left, right)
        return derived(gap, [fact], lambda hole: tree.kron(sides[0], hole, sides[1]))

    def _into_variable(self, k: int) -> list[Fact]:
        algebra, variable, facts = self.algebra, self.algebra.variables[k], []
        for word in algebra.spellings.get(k, ()):
            self._into_kronecker(word)
            for start in range(len(word)):
                turned = word[start:] + word[:start]
                for rule in self.basis.starting(turned):
                    if self.first_time(rule, turned):
                        tail = turned[len(rule.word) :]
                        multiple = self.times(None, rule.fact, algebra.word(tail) if tail else None)
                        facts.append(self.traced(multiple))
        outer = _outer(variable.kind, variable.data)
        if outer is not None:
            x = variable.data[0]
            rest, same = self._simplified(x)
            if same.gap and self.first_time("inside", k, rest.key):
                facts.append(self.congruent(outer, x, rest, same))
        return facts


def _outer(kind: str, data: tuple[Poly, int, bool]) -> Callable[[Expr], Expr] | None:
    if kind in tree.FUNCTIONS:
        return partial(tree.call, kind)
    if kind == "root" and not data[2]:
        return lambda x: tree.power(x, Fraction(1, data[1]))
    return None
