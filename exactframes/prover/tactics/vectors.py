"""What holds of rows and columns alone."""

from exactframes.language import tree
from exactframes.prover.tactics.task import ONCE, Task, tactic


def _measure(task: Task) -> None:
    """‖u‖² = uᴴu, for each vector whose norm the claim takes."""
    for node in tree.values(task.setting.roots):
        if node.op == "norm":
            task.theory.measure(node.args[0])


def _assumes_a_bound(task: Task) -> bool:
    return any(fact.op != "=" for _, fact in task.setting.assumptions)


# The squares of long vectors are costly, and a plain bound on norms does without them.
measure_early = tactic(cost=0, efforts=ONCE, applies=lambda t: not _assumes_a_bound(t))(_measure)
measure_late = tactic(cost=1, efforts=ONCE, applies=_assumes_a_bound)(_measure)


@tactic(cost=1)
def apply_to_vectors(task: Task) -> None:
    """From X = 0, Xw = 0 and wᴴX = 0 for each vector w, where X has a term with an outer product.

    As uvᴴw is the scalar vᴴw times u, these equations are shorter than the one they come from.
    """
    theory, algebra = task.theory, task.algebra
    plain = [(x, algebra.word([k])) for k, x in enumerate(algebra.letters) if x.is_plain]
    for rule in theory.basis.rules:
        letters, gap = algebra.letters_of(rule.word), rule.fact.gap
        for x, vector in plain:
            if x.factor.kind in ("in", "out") or not theory.first_time("closed", rule, x):
                continue
            rows, columns = x.expr.shape
            if x.is_column and rows == gap.shape[1] and any(y.is_row for y in letters):
                theory.basis.add(theory.times(None, rule.fact, vector))
            if x.is_row and columns == gap.shape[0] and any(y.is_column for y in letters):
                theory.basis.add(theory.times(vector, rule.fact))
