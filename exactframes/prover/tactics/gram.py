"""A matrix X is zero if XᴴX is, and a scalar if its square is."""

from itertools import combinations, islice

from exactframes.language import tree
from exactframes.language.sizes import ONE
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact, cited, derived
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.algebra.theory import Theory
from exactframes.prover.tactics.task import Task, tactic

_MOST_WORDS = 24
_SHORT = 5  # letters


def gram_zero(theory: Theory, a: Poly) -> Fact | None:
    """a = 0, if aᴴa, aaᴴ or their trace reduces to zero."""
    algebra, basis = theory.algebra, theory.basis
    if len(a.terms) > 12:
        return None
    mirror = algebra.adjoint(a)
    for x, y in ((a, mirror), (mirror, a)):
        gram = algebra.mul(y, x)
        if fact := basis.zero(gram):
            found = by_gram(theory, x, fact)
            return found if x is a else theory.flipped(found, "adjoint")
        if basis.has_scalar_rules and (fact := basis.zero(algebra.trace(gram))):
            return cited("gram-zero", [algebra.spell(a)], a, premises=[fact])
    return None


def by_gram(theory: Theory, x: Poly, gram: Fact) -> Fact:
    """X = 0, from XᴴX = 0.

    A trace costs the checker the cube of a word's length, so long words go by X = X⁺ᴴ·XᴴX.
    """
    algebra, node = theory.algebra, theory.algebra.spell(x)
    if max(map(len, x.words), default=0) <= _SHORT or x.variables or ONE in x.shape:
        return cited("gram-zero", [node], x, premises=[theory.traced(gram)])
    # As a mere symbol, X⁺ brings the theory no equations.
    inverse = tree.call("pinv", node)
    first, _, third, _ = theory.penrose(x, algebra.single(algebra.symbol(inverse)))

    def by(square: Expr, inner: Expr, hermitian: Expr) -> Expr:
        rest = tree.add(tree.mul(hermitian, node), inner)
        return tree.sub(tree.mul(tree.adjoint(inverse), square), rest)

    return derived(x, [gram, *(cited("penrose", [node], gap) for gap in (first, third))], by)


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
