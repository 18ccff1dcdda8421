"""Gröbner completion: the consequences of the equations that come from their overlaps."""

from exactframes.prover.tactics.task import Task, tactic


@tactic(cost=0)
def define(task: Task) -> None:
    task.theory.absorb()


@tactic(cost=0)
def saturate(task: Task) -> None:
    task.theory.saturate([task.gap, *task.remainders])


@tactic(cost=0)
def complete(task: Task) -> None:
    task.theory.absorb()
    task.is_unfinished = task.theory.basis.complete(4 * 2**task.effort)
