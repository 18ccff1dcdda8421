"""From a claim to a context and a goal, at one effort after another."""

import re
from collections.abc import Iterable
from itertools import count

from exactframes.language import tree
from exactframes.language.claims import Claim
from exactframes.language.definitions import provisos, unfolded
from exactframes.language.existence import divisors
from exactframes.language.operators import OPERATORS
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Step
from exactframes.prover.any_size import Proof, letter_weights
from exactframes.prover.logic.atoms import directly
from exactframes.prover.logic.context import Context, Shared
from exactframes.prover.logic.deduction import prove
from exactframes.prover.logic.known import Known, Writer

_EFFORTS = 3


def is_plain(claim: Claim) -> bool:
    """Whether an unfolded claim is about equations and scalars alone, in the functions of algebra."""
    relations = (*claim.assumptions, claim.goal)
    ops = {node.op for node in tree.walk(claim.roots)}
    return all(r.is_plain for r in relations) and not any(
        OPERATORS[op].is_spectral for op in ops & OPERATORS.keys()
    )


class Deduction:
    """A prover that takes up, in its next turn, the effort at which time ran out.

    It proves the unfolded claims that it is given. `written` is the claim as it was written.
    """

    def __init__(self, written: Claim) -> None:
        self.written, self.effort = written, 0

    def __call__(self, claim: Claim) -> Proof | None:
        while self.effort < _EFFORTS:
            if (steps := self.steps(claim, unfolded(claim.goal.statement))) is not None:
                return Proof("words", steps)
            self.effort += 1
        return None

    def steps(self, claim: Claim, goal: Expr) -> list[Step] | None:
        context = self.context(claim)
        if (found := prove(context, goal, 2 + self.effort)) is None:
            return None
        given = frozenset(tree.walk(claim.roots))
        return Writer(context.shared.witnesses, given, len(claim.assumptions)).steps(found)

    def context(self, claim: Claim) -> Context:
        words = set(re.findall(r"\w+", claim.text))
        names = (name for k in count(1) if (name := f"w{k}") not in words)
        shared = Shared(
            directly, names, _flips(claim.roots), letter_weights(claim), claim.integers, self.effort
        )
        context = Context(shared)
        context.invertible.update(divisors(claim.roots))
        own = set(claim.symbols)
        for says in self._provisos():
            if own.issuperset(tree.symbols([says])):
                context.add(Known(says, reason=lambda: {"proviso": True}))
        for number, relation in enumerate(claim.assumptions, 1):
            context.add(Known(unfolded(relation.statement), number=number), meet=True)
        return context

    def _provisos(self) -> Iterable[Expr]:
        written = self.written
        statements = [r.statement for r in (*written.assumptions, written.goal)]
        for node in tree.walk([*written.roots, *statements]):
            for says in map(unfolded, provisos(node)):
                is_idle = (
                    says.op == "="
                    and says.args[0].op == "conj"
                    and not _may_be_complex(says.args[1])
                )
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
    turns = any(x.op in ("transpose", "conj") and not x.is_scalar for x in nodes)
    return ["adjoint", "transpose", "conj"] if is_complex and turns else ["adjoint"]
