"""A matrix X is zero if XᴴX is, and a scalar if its square is."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations, islice
from typing import Any

from exactframes.exact.scalars import as_fraction
from exactframes.language import tree
from exactframes.language.sizes import Shape
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact, Step, cited, derived
from exactframes.prover.algebra.operations import gram_trace
from exactframes.prover.algebra.polynomials import Factor, Poly, Word
from exactframes.prover.algebra.theory import Theory
from exactframes.prover.tactics.task import Task, tactic

_MOST_WORDS = 24
_MOST_SQUARES = 4


def gram_zero(theory: Theory, a: Poly) -> Fact | None:
    """a = 0, if aᴴa, aaᴴ or their trace reduces to zero."""
    algebra, basis = theory.algebra, theory.basis
    if len(a.terms) > 12:
        return None
    mirror = algebra.adjoint(a)
    for x, y in ((a, mirror), (mirror, a)):
        gram = algebra.mul(y, x)
        if fact := basis.zero(gram):
            found = theory.by_gram(x, fact)
            return found if x is a else theory.flipped(found, "adjoint")
        if basis.has_scalar_rules and (fact := basis.zero(algebra.trace(gram))):
            return cited("gram-zero", [algebra.spell(a)], a, premises=[fact])
    return None


def square_zero(theory: Theory, a: Poly) -> Fact | None:
    square = theory.basis.zero(theory.algebra.mul(a, a)) if len(a.terms) <= 12 else None
    return square and cited("square-zero", [theory.algebra.spell(a)], a, premises=[square])


@tactic(
    cost=3,
    efforts=(0, 2),
    applies=lambda task: "adjoint" in task.theory.flips and bool(task.setting.assumptions),
)
def equate_words(task: Task) -> None:
    """Short words V and W are equal if X = V − W has tr(XᴴX) = 0; likewise for V + W."""
    theory, algebra, basis = task.theory, task.algebra, task.theory.basis
    letters = [algebra.word([k]) for k, x in enumerate(algebra.letters) if x.is_plain]
    words = layer = [x for x in letters if basis.remainder(x).key == x.key]
    for _ in range(1 + task.effort // 2):
        longer = (algebra.mul(w, x) for w in layer for x in letters if w.shape[1] == x.shape[0])
        layer = [w for w in islice(longer, 400) if basis.remainder(w).key == w.key]
        words = words + [w for w in layer if not w.is_scalar]
    for shape in dict.fromkeys(w.shape for w in words):
        group = [w for w in words if w.shape == shape]
        if not 1 < len(group) <= _MOST_WORDS:
            continue
        grams = [[algebra.trace(algebra.mul(algebra.adjoint(v), w)) for w in group] for v in group]
        theory.saturate(x for row in grams for x in row)
        rows = [[basis.remainder(x) for x in row] for row in grams]
        for j, k in combinations(range(len(group)), 2):
            for sign in (1, -1):
                size = rows[j][j] + rows[k][k] + (rows[j][k] + rows[k][j]).scaled(sign)
                if not size and (found := gram_zero(theory, group[j] + group[k].scaled(sign))):
                    theory.tell(found)


@tactic(cost=0, efforts=(0, 2), applies=lambda task: "pinv" in task.ops)
def split_ranges(task: Task) -> None:
    """The range of S = Σ cᵢUᵢUᵢᴴ, where each cᵢ > 0, holds that of each Uᵢ: SS⁺Uᵢ = Uᵢ."""
    theory, algebra = task.theory, task.algebra
    for factor in list(algebra.factors.values()):
        s = factor.data
        if not (factor.kind == factor.expr.op == "pinv" and s.is_square) or s.variables:
            continue
        if not 1 < len(s.terms) <= _MOST_SQUARES or min(s.terms.values()) < 0:
            continue
        roots = [(c, u) for (w, _), c in s.terms.items() if (u := _root(theory, w, s.shape))]
        if len(roots) == len(s.terms) and theory.first_time("split", factor):
            _split_range(theory, factor, roots)


def _root(theory: Theory, word: Word, shape: Shape) -> Poly | None:
    """A start U of the word, such that the word is UUᴴ."""
    algebra = theory.algebra
    if not word:
        return Poly.number(1, shape)
    for length in range((len(word) + 1) // 2, len(word) + 1):
        u = algebra.word(word[:length])
        if not theory.basis.remainder(algebra.mul(u, algebra.adjoint(u)) - algebra.word(word)):
            return u
    return None


def _split_range(theory: Theory, factor: Factor, roots: list[tuple[Any, Poly]]) -> None:
    algebra, s = theory.algebra, factor.data
    mul, adjoint = algebra.mul, algebra.adjoint
    total = Poly.sum((mul(u, adjoint(u)).scaled(c) for c, u in roots), s.shape)
    if same := theory.basis.zero(total - s):
        outside = Poly.number(1, s.shape) - mul(s, algebra.single(factor))
        inner = cited("penrose", factor.expr.args, -mul(outside, s))
        parts = theory.times(outside, same), theory.times(Poly.number(-1), inner)
        zero = theory.times(None, derived(mul(outside, total), parts, tree.add), adjoint(outside))
        for fact in squares_zero(theory, [(c, adjoint(mul(outside, u))) for c, u in roots], zero):
            theory.tell(fact)


def squares_zero(theory: Theory, terms: list[tuple[Any, Poly]], total: Fact) -> Iterator[Fact]:
    """Each Xᵢ = 0, from Σ cᵢXᵢᴴXᵢ = 0 with two or more rational cᵢ > 0."""
    algebra, traced = theory.algebra, theory.traced(total)
    nodes = [algebra.spell(x) for _, x in terms]
    squares = [gram_trace(node) for node in nodes]
    for k, (own, x) in enumerate(terms):
        weights = [tree.number(as_fraction(c / own)) for c, _ in terms]
        others = [tree.mul(c, squares[j]) for j, c in enumerate(weights) if j != k]
        size, part = algebra.of(squares[k]), theory.times(Poly.number(-1 / own), traced)
        above = Fact(size, ">=", [], partial(dict, plus=squares[k]))
        below = Fact(-size, ">=", [part], partial(_signed, tree.add(*others)))
        zero = cited("antisymmetry", [squares[k]], size, premises=[above, below])
        yield cited("gram-zero", [nodes[k]], x, premises=[zero])


def _signed(plus: Expr, by: Expr) -> Step:
    return {"by": by, "plus": plus}
