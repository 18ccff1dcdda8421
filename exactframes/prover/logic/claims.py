"""From a claim to a context and a goal, and from their proof to the steps of a certificate."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import count

from exactframes.language import tree
from exactframes.language.claims import Claim, size_names
from exactframes.language.definitions import needs, unfolded
from exactframes.language.existence import divisors
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Step
from exactframes.prover.algebra.spelling import OPS, Spelling, spelled_by
from exactframes.prover.algebra.weights import letter_weights
from exactframes.prover.logic.atoms import directly
from exactframes.prover.logic.calculus.certifying import with_forms
from exactframes.prover.logic.calculus.instances import defined_members
from exactframes.prover.logic.context import Context, Shared, conclusion
from exactframes.prover.logic.deduction import prove, saturate
from exactframes.prover.logic.known import Known, Writer
from exactframes.prover.logic.signs import TRIVIAL

_NAMED = ("symbol", "bound", "family", "function")
_HEAVIEST = 400  # so that such a letter gives way even to sums


def deduce(written: Claim, core: Claim, goal: Expr, effort: int) -> list[Step] | None:
    """Steps that end in `goal`, from what exists in a claim and the assumptions of its `core`."""
    words = set(re.findall(r"\w+", written.text))
    names = (name for k in count(1) if (name := f"w{k}") not in words)
    flips, weights = _flips(core.roots), letter_weights(core)
    shared = Shared(directly, prove, names, flips, weights, core.integers, effort)
    shared.written = frozenset(tree.walk(core.roots))
    is_centred = any(x.op == "cov" for x in core.nodes)
    shared.spelling = Spelling(set(core.integers), is_centred) if has_indices(core) else None
    diagonal = (r.statement for r in written.assumptions if r.statement.op == "diagonal")
    weights |= {says.args[0]: 8 for says in diagonal if shared.spelling}  # it gives way to diag
    picked = (x.args[0] for x in tree.walk(core.roots) if x.op == "entry" and shared.spelling)
    weights |= {
        x: 8 for x in picked if x.op == "symbol" and x.shape[0].fixed and x.shape[1].fixed == 1
    }
    weights |= dict.fromkeys(defined_members(core), _HEAVIEST)
    shared.saturate, shared.at_start = saturate, partial(_context, shared, written, core)
    with spelled_by(shared.spelling):
        if (found := prove(shared.at_start(), unfolded(goal), 2 + effort)) is None:
            return None
        steps = Writer(shared.witnesses, shared.written, len(core.assumptions)).steps(found)
        if shared.spelling:
            return with_forms(shared.spelling, steps, [*core.roots, *_provisos(written)], set())
        return steps


def has_indices(claim: Claim) -> bool:
    """Whether it has a sum, an entry, a mean or the like, or a power that is an unknown."""
    is_bound = claim.goal.op != "=" and all(x.is_scalar for x in claim.symbols)
    return any(
        x.op in (*OPS, "expm")
        or (x.op == "pow" and x.args[1].op != "number" and (is_bound or not _is_of_sizes(x)))
        for x in tree.walk(claim.roots)
        if x.op != "entry" or size_names([x])
    )


def _is_of_sizes(power: Expr) -> bool:
    return power.is_scalar and not tree.symbols([power.args[1]])


def _context(shared: Shared, written: Claim, core: Claim) -> Context:
    context, own = Context(shared), {*core.symbols, *core.indexed}
    context.invertible.update(divisors(core.roots))
    for says in _provisos(written):
        if own.issuperset(tree.declared([says])):
            context.add(Known(says, reason=lambda: {"proviso": True}))
    for number, relation in enumerate(core.assumptions, 1):
        if (says := unfolded(relation.statement)) is not TRIVIAL.says:  # or it was set aside
            context.add(Known(says, number=number), meet=True)
    return context


def _provisos(claim: Claim) -> Iterator[Expr]:
    statements = (r.statement for r in (*claim.assumptions, claim.goal))
    roots = [*(value for _, value in claim.lets), *statements]
    for says in map(unfolded, dict.fromkeys(x for root in roots for x in needs(root))):
        last = says
        while last.op == "forall":
            last = conclusion(last.args[1])
        is_idle = last.args[0].op == "conj" and not _may_be_complex(last.args[0])
        is_idle |= last is not says and last.op in ("integer", ">=", "and")  # it is in range
        is_about = tree.declared([says]) or (size_names([says]) and says.op in (">=", "!="))
        if is_about and not tree.free_variables(says) and not is_idle:
            yield says


def _may_be_complex(root: Expr) -> bool:
    nodes = tree.walk([root])
    return any(
        x.op in ("i", "sqrt", "pow") or (x.op in _NAMED and x.kind == "complex") for x in nodes
    )


def _flips(roots: list[Expr]) -> list[str]:
    nodes = list(tree.walk(roots))
    is_complex = any(x.op in _NAMED and x.kind == "complex" and not x.is_scalar for x in nodes)
    turns = any(x.op in ("transpose", "conj", "upper") and not x.is_scalar for x in nodes)
    return ["adjoint", "transpose", "conj"] if is_complex and turns else ["adjoint"]
