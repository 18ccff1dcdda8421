"""Proofs for constants that the prover simplifies further than the checker does.

The checker leaves |1 − √2| as √(3 − 2√2). So each such constant is first shown equal to its value,
from the inside out, and the claim then follows by putting equals for equals.
"""

from math import lcm

from exactframes.language import tree
from exactframes.language.claims import Claim, Relation, size_names
from exactframes.language.evaluate import Evaluator
from exactframes.language.express import to_expr
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Step, comparison, placeholder
from exactframes.prover.any_size import Proof
from exactframes.prover.explicit import is_past_the_checker

_ZERO = tree.number(0)
_HIGHEST_ROOT = 6


def prove_by_constants(claim: Claim) -> Proof | None:
    goal, evaluator = claim.goal, Evaluator({})
    nodes = list(tree.walk(goal.sides))
    exponents = {node.args[1] for node in nodes if node.op == "pow"}
    awkward = {
        node
        for node in nodes
        if (node.op in ("norm", "sqrt", "pow", "mul") or node in exponents)
        and node.is_scalar
        and tree.rational_value(node) is None
        and not (tree.symbols([node]) or size_names([node]))
    }
    if not awkward or any(map(is_past_the_checker, nodes)):
        return None
    if comparison(goal) not in ("=", ">=") or not evaluator.gap(goal).vanishes():
        return None
    steps: list[Step] = []
    # A node with values for its constants; and with value + $k, which is the node itself again.
    plain: dict[Expr, Expr] = {}
    marked: dict[Expr, Expr] = {}

    def latest() -> int:
        return len(claim.assumptions) + len(steps)

    for node in nodes:
        for form in (plain, marked):
            form[node] = tree.rebuild(node, [form[arg] for arg in node.args])
        if node in awkward:
            inner, value = plain[node], to_expr(evaluator(node)[0, 0])
            steps += _equal_roots(inner, value, latest())
            by = tree.add(placeholder(latest()), marked[node], tree.neg(inner))
            steps.append({"shows": Relation(node, "=", value), "by": by})
            plain[node], marked[node] = value, tree.add(value, placeholder(latest()))
    gaps = (tree.sub(*(form[side] for side in goal.ordered)) for form in (marked, plain))
    return Proof("entries", [*steps, {"by": tree.sub(*gaps)}])


def _degree(root: Expr) -> int:
    if root.op == "pow":
        return (tree.rational_value(root.args[1]) or 1).denominator
    if root.op in ("mul", "div", "neg"):
        return lcm(*map(_degree, root.args))
    return 2 if root.op in ("norm", "sqrt") else 1


def _equal_roots(a: Expr, b: Expr, known: int) -> list[Step]:
    """Steps that end with a = b, from aᵈ = bᵈ where a is a d-th root."""
    same, degree = Relation(a, "=", b), _degree(a)
    if not 1 < degree <= _HIGHEST_ROOT or a is b or b is _ZERO:
        return [{"shows": same}]
    terms = (tree.mul(tree.power(a, k), tree.power(b, degree - 1 - k)) for k in range(degree))
    cofactor, gap = tree.add(*terms), tree.sub(a, b)
    return [
        {"shows": Relation(cofactor, "!=", _ZERO)},
        {"shows": Relation(tree.mul(cofactor, gap), "=", _ZERO)},
        {"shows": same, "rule": "cancel", "with": [cofactor, gap], "from": [known + 1, known + 2]},
    ]
