"""A claim as a relation between real scalars, shown from the signs that are known."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from exactframes.exact.budget import OutOfTime, remaining, time_limit
from exactframes.language import tree
from exactframes.language.claims import Relation
from exactframes.prover.algebra.facts import Fact, cited, comparison, placeholder
from exactframes.prover.algebra.normal_form import NormalForm
from exactframes.prover.algebra.operations import gram_trace
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.algebra.smt import RealProblem
from exactframes.prover.tactics.bounds.inequalities import Inequalities
from exactframes.prover.tactics.task import ONCE, BySolver, Task, tactic

_LEVELS = range(3)


def _scalars(task: Task) -> Inequalities:
    """A matrix equation holds if the gap has no size."""
    goal = task.goal
    if not goal.left.is_scalar:
        size = tree.call("norm", goal.gap) if "norm" in task.ops else gram_trace(goal.gap)
        goal = Relation(size, "<=" if goal.op == "=" else ">", tree.number(0))
    return Inequalities(task.theory, task.setting.roots, goal)


@tactic(
    cost=1,
    efforts=ONCE,
    applies=lambda task: any(v.kind == "root" and v.conjugate for v in task.algebra.variables),
)
def real_roots(task: Task) -> None:
    Inequalities(task.theory, task.setting.roots, task.goal).real_roots()


def _bound(task: Task) -> Fact | BySolver | None:
    """By a positivity certificate, and at the last level by z3."""
    algebra, goal, scalars = task.algebra, task.goal, task.kept(_scalars)
    scalars.gather(task.effort)
    found, size = scalars.prove(task.effort), scalars.goal.left
    if found and scalars.goal is goal:
        return found
    if found and goal.op == "=":
        if size.op == "norm":
            return cited("norm-zero", [goal.gap], task.gap, premises=[found])
        plain = Fact(algebra.of(size), ">=", (), lambda: {"plus": size})
        return cited("gram-zero", [goal.gap], task.gap, premises=[scalars.pinched(plain, found)])
    if task.effort == _LEVELS[-1]:
        gap, task.wants_time = algebra.gap(scalars.goal), True
        with suppress(OutOfTime), time_limit(remaining() / 2):
            problem = RealProblem(algebra, facts := scalars.facts, task.setting.integers)
            if problem.violate(gap, comparison(scalars.goal)) is None:
                return _told(algebra, problem, facts, scalars.goal)
            task.wants_time = False
    return None


def _can_bound(task: Task, of_sizes: bool) -> bool:
    is_equation = task.goal.op == "="
    may_help = not is_equation or bool(task.setting.assumptions) or task.gap.is_scalar
    return may_help and of_sizes == (not is_equation or "norm" in task.ops)


bound = tactic(cost=0, efforts=_LEVELS, applies=partial(_can_bound, of_sizes=True))(_bound)
# An equation with no norm in it seldom needs bounds from both sides.
pinch = tactic(cost=3, efforts=_LEVELS, applies=partial(_can_bound, of_sizes=False))(_bound)


def _told(
    algebra: NormalForm, problem: RealProblem, facts: Sequence[Fact], goal: Relation
) -> BySolver:
    """All that the solver was told, for the checker to confirm."""
    signs = []
    pairs = [(goal.gap, algebra.gap(goal))]
    pairs += [(placeholder(fact.number), fact.gap) for fact in facts if fact.number]
    for k in problem.parts:
        variable, own = algebra.variables[k], Poly.monomial([k])
        pairs.append((tree.call("conj", variable.expr), algebra.conjugate(own)))
        if variable.witness is not None:
            op = ">" if variable.positive else ">="
            signs.append(Fact(own, op, (), partial(dict, plus=variable.witness)))
    identities = [Relation(node, "=", algebra.spell(x)) for node, x in pairs]
    return BySolver([*facts, *signs], identities)
