"""Equations between traces, from equations between matrices."""

from exactframes.prover.tactics.task import Task, tactic


@tactic(cost=2, applies=lambda task: "tr" in task.ops)
def take_traces(task: Task) -> None:
    """From X = 0, tr X = 0 and tr(XL) = 0 for each letter L: turned round, XL may reduce."""
    theory, algebra = task.theory, task.algebra
    letters = [algebra.word([k]) for k, x in enumerate(algebra.letters) if x.is_plain]
    for rule in [rule for rule in theory.basis.rules if rule.word][:40]:
        rows, columns = rule.fact.gap.shape
        fitting = [x for x in letters if x.shape == (columns, rows)][:12]
        for factor in [None] * (rows == columns) + fitting if theory.first_time("tr", rule) else ():
            theory.basis.add(theory.traced(theory.times(None, rule.fact, factor)))
