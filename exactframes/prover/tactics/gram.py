"""A matrix X is zero if XᴴX is, and a scalar if its square is."""

from itertools import combinations, islice

from exactframes.prover.algebra.facts import Fact, cited
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.algebra.theory import Theory
from exactframes.prover.tactics.task import Task, tactic

_MOST_WORDS = 24


def gram_zero(theory: Theory, a: Poly) -> Fact | None:
    """a = 0, if aᴴa, aaᴴ or their trace reduces to zero."""
    algebra = theory.algebra
    if len(a.terms) > 12:
        return None
    mirror = algebra.adjoint(a)
    for gram in (algebra.mul(mirror, a), algebra.mul(a, mirror)):
        fact = theory.basis.zero(gram)
        fact = theory.traced(fact) if fact else theory.basis.zero(algebra.trace(gram))
        if fact:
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
