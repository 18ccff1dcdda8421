"""The tactics, in the order in which each round tries those that are due."""

from itertools import count, islice

from exactframes.exact.budget import OutOfTime
from exactframes.language.claims import Relation
from exactframes.prover.algebra.facts import Fact, comparison
from exactframes.prover.tactics import (
    blocks,
    completion,
    determinants,
    gram,
    identities,
    nonzero,
    one_sided,
    products,
    traces,
    vectors,
)
from exactframes.prover.tactics.bounds import by_signs
from exactframes.prover.tactics.task import BySolver, Setting, Task

SCHEDULE = [
    nonzero.invert_nonzero,
    blocks.distribute_over_blocks,
    by_signs.real_roots,
    completion.define,
    identities.reduce_to_zero,
    vectors.measure_early,
    vectors.measure_late,
    identities.equate_inverses,
    completion.saturate,
    one_sided.factor_equations,
    gram.split_ranges,
    determinants.relate_determinants,
    vectors.apply_to_vectors,
    traces.take_traces,
    gram.equate_words,
    products.rewrite,
    products.supply_lemmas,
    completion.complete,
    by_signs.bound,
    by_signs.pinch,
]


def derive(setting: Setting, goal: Relation, rounds: int | None = None) -> Fact | BySolver | None:
    """None once each tactic has had its rounds, and the last of them taught nothing."""
    task, history = Task(setting, goal), setting.theory.basis.history
    if not task.gap and comparison(goal) in ("=", ">="):
        return Fact(task.gap)
    last = max(tactic.cost + max(tactic.efforts, default=0) for tactic in SCHEDULE)
    for number in islice(count(), rounds):
        known, task.remainders = len(history), []
        for tactic in SCHEDULE:
            task.effort = number - tactic.cost
            is_due = task.effort in tactic.efforts if tactic.efforts else task.effort >= 0
            if is_due and tactic.applies(task) and (found := tactic.run(task)):
                return found
        if number >= last and not task.is_unfinished and len(history) == known:
            break
    if task.wants_time:
        raise OutOfTime("a tactic gave no answer")
    return None
