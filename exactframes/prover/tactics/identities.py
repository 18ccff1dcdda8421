"""Proves that a polynomial is zero: by reduction, then by the usual tricks of matrix algebra."""

from collections.abc import Callable, Hashable, Sequence

from exactframes.language import tree
from exactframes.language.sizes import ONE, SCALAR
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact, cited, derived
from exactframes.prover.algebra.polynomials import Poly, quotient
from exactframes.prover.algebra.theory import Theory
from exactframes.prover.tactics.gram import gram_zero, square_zero
from exactframes.prover.tactics.task import Task, tactic


@tactic(cost=0, applies=lambda task: task.goal.op == "=")
def reduce_to_zero(task: Task) -> Fact | None:
    return prove_zero(task.theory, task.gap, min(task.effort, 2), task.remainders)


def prove_zero(theory: Theory, a: Poly, depth: int, left: list[Poly]) -> Fact | None:
    """`depth` bounds how many tricks are stacked. What does not vanish is added to `left`."""
    for side in (0, 1):
        if (cuts := theory.cuts(a, side)) and _is_its_blocks(theory, a, side, cuts):
            return _by_blocks(theory, a, side, cuts, depth, left)
    rest, same = theory.basis.simplified(a)
    if not rest:
        return same
    left.append(rest)
    found = None
    if depth and len(rest.terms) < 400:
        found = _by_clearing(theory, rest, depth, left) or by_uniqueness(
            theory, rest, lambda gaps: [prove_zero(theory, x, depth - 1, left) for x in gaps]
        )
        if not found and rest.is_scalar:
            found = square_zero(theory, rest) or _by_opening(theory, rest, depth, left)
        if not found and "adjoint" in theory.flips:
            found = gram_zero(theory, rest)
    if not found and depth and a.is_scalar and same.gap:
        return _by_opening(theory, a, depth, left)
    if found and same.gap:
        return derived(a, [same, found], tree.add)
    return found


@tactic(cost=0)
def equate_inverses(task: Task) -> None:
    """Equal matrices have one inverse. Completion finds this too, but late."""
    theory, seen = task.theory, dict[Hashable, Poly]()
    for x, inverse, _, _ in list(theory.inverses.values()):
        other = seen.setdefault(theory.basis.remainder(x).key, inverse)
        if other is not inverse and (same := prove_zero(theory, inverse - other, 1, [])):
            theory.tell(same)


def _is_its_blocks(theory: Theory, a: Poly, side: int, cuts: list[tuple[Poly, Poly]]) -> bool:
    """One row of a word may close to a scalar, and no normal form gives the word back."""
    mul = theory.algebra.mul
    if not any(into.shape[1] == ONE for into, _ in cuts):
        return True
    parts = (mul(mul(a, into), out) if side else mul(into, mul(out, a)) for into, out in cuts)
    return not Poly.sum(parts, a.shape) - a


def _by_blocks(
    theory: Theory, a: Poly, side: int, cuts: list[tuple[Poly, Poly]], depth: int, left: list[Poly]
) -> Fact | None:
    mul = theory.algebra.mul
    parts = [mul(a, into) if side else mul(out, a) for into, out in cuts]
    found = [prove_zero(theory, part, depth, left) for part in parts]
    facts = [fact for fact in found if fact]
    if len(facts) < len(parts):
        return _by_clearing(theory, a, depth, left) if depth else None
    if not any(fact.gap for fact in facts):
        return Fact(a)
    return derived(a, facts, lambda *fs: tree.block([fs] if side else [[f] for f in fs]))


def _by_clearing(theory: Theory, a: Poly, depth: int, left: list[Poly]) -> Fact | None:
    """Multiply by X, where inv(X) starts or ends a term."""
    algebra, words = theory.algebra, [word for word in a.words if word]
    ends = [(Poly.monomial([k]), 0) for k in reversed(a.variables)]
    for side in (0, 1):
        letters = sorted({word[-side] for word in words}, reverse=True)
        ends += [(algebra.word([k]), side) for k in letters]
    usable = [(theory.inverses[end.key], side) for end, side in ends if end.key in theory.inverses]
    for (x, inverse, on_left, on_right), side in usable[:4]:
        product = algebra.mul(a, x) if side else algebra.mul(x, a)
        if found := prove_zero(theory, product, depth - 1, left):

            def by(f: Expr, unit: Expr, inverse: Poly = inverse, side: int = side) -> Expr:
                pairs = (algebra.spell(inverse), f), (unit, algebra.spell(a))
                return tree.sub(*(tree.mul(*(pair[::-1] if side else pair)) for pair in pairs))

            return derived(a, [found, on_right if side else on_left], by)
    return None


def _by_opening(theory: Theory, a: Poly, depth: int, left: list[Poly]) -> Fact | None:
    """A sum of terms uᵀXv is zero if, for each pair u and v, the matrices X add up to zero."""
    algebra, groups = theory.algebra, dict[tuple[int, int], list[Poly]]()
    for (_, monomial), value in a.terms.items():
        closed = [k for k in monomial if k in algebra.spellings]
        words = algebra.spellings[closed[0]] if len(closed) == 1 else []
        if not words or algebra.shape_of(words[0]) != SCALAR:
            return None
        ends = min((word[0], word[-1]) for word in words)
        alike = [word for word in words if (word[0], word[-1]) == ends]
        others = quotient(monomial, (closed[0],)) or ()
        shape = algebra.letters[ends[0]].expr.shape[1], algebra.letters[ends[1]].expr.shape[0]
        groups.setdefault(ends, []).extend(
            Poly({(word[1:-1], others): value / len(alike)}, shape) for word in alike
        )
    facts = []
    for (first, last), parts in groups.items():
        found = prove_zero(theory, Poly.sum(parts, parts[0].shape), depth, left)
        if found is None:
            return None
        facts.append(theory.times(algebra.word([first]), found, algebra.word([last])))
    return theory.basis.zero(a, *facts)


def by_uniqueness(
    theory: Theory, a: Poly, prove: Callable[[list[Poly]], Sequence[Fact | None]]
) -> Fact | None:
    """pinv(A) = X, if X meets the four Penrose equations."""
    algebra = theory.algebra
    for word in a.words:
        letter = algebra.letters[word[0]] if len(word) == 1 else None
        scale = a.coefficient(word).rational
        if letter is None or letter.factor.kind != "pinv" or not letter.is_plain or not scale:
            continue
        gap, argument = a.scaled(1 / scale), letter.factor.data
        other = algebra.word(word) - gap
        premises = [fact for fact in prove(theory.penrose(argument, other)) if fact]
        if len(premises) == 4:
            arguments = [algebra.spell(argument), algebra.spell(other)]
            return theory.times(
                Poly.number(scale), cited("penrose-unique", arguments, gap, "=", premises)
            )
    return None
