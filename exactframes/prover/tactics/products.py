"""Equations between sums of products of matrices, by the fast completion that knows no scalars."""

from collections.abc import Hashable

from exactframes.prover.algebra.facts import Fact
from exactframes.prover.algebra.polynomials import Poly, Word
from exactframes.prover.algebra.translation import Translation
from exactframes.prover.tactics.identities import by_uniqueness
from exactframes.prover.tactics.task import Setting, Task, tactic

# The work of a first round, at some 30 µs a unit.
_LEADING, _WITH_PINV, _WITHOUT_PINV = 10_000, 2000, 250


def _is_free(task: Task) -> bool:
    return task.goal.op == "=" and not task.gap.variables


def leads(task: Task) -> bool:
    """Whether the task is about pseudo-inverses, with no scalars, blocks or Kronecker products."""
    has_scalars = any(fact.gap.variables for _, fact in task.setting.assumptions)
    return task.ops & {"pinv", "kron", "block"} == {"pinv"} and _is_free(task) and not has_scalars


def _helps(task: Task) -> bool:
    assumes = any(not fact.gap.is_scalar for _, fact in task.setting.assumptions)
    return not leads(task) and ("pinv" in task.ops or (assumes and _is_free(task)))


@tactic(cost=0, applies=leads)
def rewrite(task: Task) -> Fact | None:
    return _search(task, _LEADING)


@tactic(cost=1, applies=_helps)
def supply_lemmas(task: Task) -> Fact | None:
    """Short of the goal, tell the theory what is known of the remainders that it is stuck on."""
    if found := _search(task, _WITH_PINV if "pinv" in task.ops else _WITHOUT_PINV):
        return found
    for translation in task.setting.kept(_translations):
        for rest in task.remainders:
            found = _proved(translation, rest)
            for fact in [found] if found else translation.zeros(_equal_words(translation, rest)):
                task.theory.tell(fact)
    return None


def _translations(setting: Setting) -> list[Translation]:
    """A name for a sum helps some proofs and hinders others, so both ways are tried."""
    factors = setting.algebra.factors.values()
    has_sums = any(factor.kind == "pinv" and len(factor.data.terms) > 1 for factor in factors)
    return [Translation(setting.theory, names_sums) for names_sums in (False, True)[: 1 + has_sums]]


def _search(task: Task, work: int) -> Fact | None:
    """Complete in growing portions, and try the goal after each."""
    translations = task.setting.kept(_translations)
    for translation in translations:
        translation.listen()
    budget = int(work * 1.5**task.effort)
    while budget > 0:
        for translation in translations:
            portion = min(budget, 100 + translation.system.work // 4)
            translation.system.complete(portion)
            if _is_free(task) and (found := _proved(translation, task.gap)):
                return found
            budget -= portion
        if all(translation.system.is_finished for translation in translations):
            break
    return None


def _proved(translation: Translation, a: Poly) -> Fact | None:
    if found := translation.zeros([a]):
        return found[0]
    return by_uniqueness(translation.theory, a, translation.zeros)


def _equal_words(translation: Translation, a: Poly) -> list[Poly]:
    """The differences of those words of a that have the same remainder."""
    found, seen, algebra = [], dict[Hashable, Word](), translation.algebra
    for word in filter(None, a.words):
        rest = translation.system.reduce({translation.word(word): 1})
        if not rest:
            found.append(algebra.word(word))
        elif (other := seen.setdefault(frozenset(rest.items()), word)) != word:
            found.append(algebra.word(word) - algebra.word(other))
    return found
