"""A scalar that is not zero has a reciprocal, and a matrix with such a determinant an inverse."""

from exactframes.language import tree
from exactframes.prover.algebra.facts import cited
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.tactics.task import ONCE, Task, tactic


@tactic(cost=1, efforts=ONCE, applies=lambda task: task.goal.op == "=")
def invert_nonzero(task: Task) -> None:
    algebra, setting = task.algebra, task.setting
    for node in tree.symbols(setting.roots):
        if node.kind == "positive":
            algebra.reciprocal(node)
    for relation, fact in setting.assumptions:
        if fact.op in (">", "!=") and fact.gap.is_scalar and fact.gap:
            algebra.reciprocal(algebra.spell(fact.gap))
            for side in relation.sides:
                if side.op == "det" and algebra.of(side).key == fact.gap.key:
                    (x,) = side.args
                    gap = algebra.of(tree.mul(x, tree.call("inv", x))) - Poly.number(1, x.shape)
                    setting.first.append(cited("det-nonzero", [x], gap, premises=[fact]))
