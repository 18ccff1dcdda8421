"""Equations that factor. For square matrices PQ = I gives QP = I, which free algebra does not."""

from collections.abc import Iterator

from exactframes.language.claims import Relation
from exactframes.prover.algebra.facts import cited
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.algebra.theory import Theory
from exactframes.prover.tactics.gram import gram_zero
from exactframes.prover.tactics.products import leads
from exactframes.prover.tactics.task import Task, tactic


def factorisations(theory: Theory, a: Poly) -> Iterator[tuple[Poly, Poly]]:
    """Each way of writing a as P·Q, where P or Q is a word that all its words share."""
    algebra, words = theory.algebra, a.words
    for length in range(1, min(map(len, words), default=0) + 1):
        for ends, rest in (
            (slice(length), slice(length, None)),
            (slice(-length, None), slice(-length)),
        ):
            shared = words[0][ends]
            if any(word[ends] != shared for word in words):
                continue
            common = algebra.word(shared)
            terms = {(word[rest], monomial): c for (word, monomial), c in a.terms.items()}
            if ends.start is None:
                yield common, Poly(terms, (common.shape[1], a.shape[1]))
            else:
                yield Poly(terms, (a.shape[0], common.shape[0])), common


@tactic(cost=0)
def factor_equations(task: Task) -> None:
    theory = task.theory
    # Where the rewriting of products leads, it cancels factors itself, and faster.
    cancels = "adjoint" in theory.flips and (task.effort > 3 or not leads(task))
    for relation, _ in task.setting.assumptions:
        _swap_as_written(theory, relation)
    for fact in [*theory.given, *(rule.fact for rule in theory.basis.rules)]:
        gap = fact.gap
        if fact.op != "=" or gap.is_scalar or not gap:
            continue
        constant = gap.coefficient(())
        rest = Poly({term: c for term, c in gap.terms.items() if term[0]}, gap.shape)
        if constant and theory.first_time("swapped", fact):
            for p, q in factorisations(theory, rest):
                swap(theory, p, q, -constant)
        if gap.is_square and theory.first_time("completed", fact):
            _complete_product(theory, gap)
        if not constant and cancels:
            for part in {
                part.key: part for pair in factorisations(theory, gap) for part in pair
            }.values():
                if part.words != [()] and (found := gram_zero(theory, part)):
                    theory.tell(found)


def _complete_product(theory: Theory, gap: Poly) -> None:
    """xy + ax + by + c = 0 says that (x + b)(y + a) is a multiple of the identity."""
    algebra, lead = theory.algebra, max(gap.words, key=len)
    unit = gap.coefficient(lead).rational
    if len(lead) != 2 or not unit or not set(gap.words) <= {lead, lead[:1], lead[1:], ()}:
        return
    x, y = algebra.word(lead[:1]), algebra.word(lead[1:])
    if x.is_square and lead[0] != lead[1]:
        a, b = (Poly(gap.coefficient((k,)).terms, x.shape).scaled(1 / unit) for k in lead)
        rest = algebra.mul(x + b, y + a) - gap.scaled(1 / unit)
        swap(theory, x + b, y + a, rest.coefficient(()))


def _swap_as_written(theory: Theory, relation: Relation) -> None:
    """An assumption PQ = K, where K has a known left inverse; P and Q may be sums or blocks."""
    algebra = theory.algebra
    for one, other in (relation.sides, relation.sides[::-1]):
        if relation.op != "=" or one.op != "mul" or not one.args[1].is_square:
            continue
        p, q, k = (algebra.of(node) for node in (*one.args, other))
        undoing = [inverse for x, inverse in theory.inverse_pairs() if x.key == k.key]
        for left in (Poly.number(1), algebra.adjoint(k), k, *undoing) if k.is_square else ():
            multiple = theory.basis.remainder(algebra.mul(left, k))
            if multiple.words == [()]:
                swap(theory, algebra.mul(left, p), q, multiple.coefficient(()))
                break


def swap(theory: Theory, p: Poly, q: Poly, k: Poly) -> None:
    """From PQ = k·I, QP = k·I: if k has an inverse, or P is the adjoint of Q."""
    algebra, basis = theory.algebra, theory.basis
    if not k or p.is_scalar or not p.is_square or p.shape != q.shape:
        return
    unit = Poly.number(1, p.shape)
    if not basis.remainder(algebra.mul(q, p) - algebra.mul(k, unit)):
        return
    inverses = [inverse for x, inverse in theory.inverse_pairs() if x.is_scalar]
    for inverse in [Poly.number(1), *inverses]:
        if scale := basis.remainder(algebra.mul(k, inverse)).rational:
            other = algebra.mul(inverse, q).scaled(1 / scale)
            if premise := basis.zero(algebra.mul(p, other) - unit):
                arguments, gap = (
                    [algebra.spell(p), algebra.spell(other)],
                    algebra.mul(other, p) - unit,
                )
                theory.tell(cited("one-sided-inverse", arguments, gap, premises=[premise]))
                return
    mirror = algebra.adjoint(q)
    square = basis.remainder(algebra.mul(mirror, q))
    if square.words == [()] and (premise := basis.zero(algebra.mul(mirror, q) - square)):
        arguments = [algebra.spell(q), algebra.spell(square.coefficient(()))]
        gap = algebra.mul(q, mirror) - square
        theory.tell(cited("scaled-isometry", arguments, gap, premises=[premise]))
