"""From a claim to a context and a goal, and from their proof to the steps of a certificate."""

import re
from collections.abc import Iterator
from itertools import count

from exactframes.language import tree
from exactframes.language.claims import Claim
from exactframes.language.definitions import provisos, unfolded
from exactframes.language.existence import divisors
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Step
from exactframes.prover.algebra.weights import letter_weights
from exactframes.prover.logic.atoms import directly
from exactframes.prover.logic.context import Context, Shared
from exactframes.prover.logic.deduction import prove
from exactframes.prover.logic.known import Known, Writer
from exactframes.prover.logic.signs import TRIVIAL


def deduce(written: Claim, core: Claim, goal: Expr, effort: int) -> list[Step] | None:
    """Steps that end in `goal`, from what exists in a claim and the assumptions of its `core`."""
    words = set(re.findall(r"\w+", written.text))
    names = (name for k in count(1) if (name := f"w{k}") not in words)
    flips, weights = _flips(core.roots), letter_weights(core)
    context = Context(Shared(directly, prove, names, flips, weights, core.integers, effort))
    context.invertible.update(divisors(core.roots))
    for says in _provisos(written):
        if set(core.symbols).issuperset(tree.symbols([says])):
            context.add(Known(says, reason=lambda: {"proviso": True}))
    for number, relation in enumerate(core.assumptions, 1):
        if (says := unfolded(relation.statement)) is not TRIVIAL.says:  # or it was set aside
            context.add(Known(says, number=number), meet=True)
    if (found := prove(context, unfolded(goal), 2 + effort)) is None:
        return None
    given = frozenset(tree.walk(core.roots))
    return Writer(context.shared.witnesses, given, len(core.assumptions)).steps(found)


def _provisos(claim: Claim) -> Iterator[Expr]:
    for says in (unfolded(x) for node in claim.nodes for x in provisos(node)):
        is_idle = says.args[0].op == "conj" and not _may_be_complex(says.args[0])
        if tree.symbols([says]) and not tree.free_variables(says) and not is_idle:
            yield says


def _may_be_complex(root: Expr) -> bool:
    nodes = tree.walk([root])
    return any(
        x.op in ("i", "sqrt", "pow") or (x.op == "symbol" and x.kind == "complex") for x in nodes
    )


def _flips(roots: list[Expr]) -> list[str]:
    nodes = list(tree.walk(roots))
    is_complex = any(
        x.op in ("symbol", "bound") and x.kind == "complex" and not x.is_scalar for x in nodes
    )
    turns = any(x.op in ("transpose", "conj", "upper") and not x.is_scalar for x in nodes)
    return ["adjoint", "transpose", "conj"] if is_complex and turns else ["adjoint"]
