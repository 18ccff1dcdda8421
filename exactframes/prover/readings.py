"""Compares the prover's reading of a claim with the checker's. They share no parser."""

from collections.abc import Hashable
from typing import Any

from exactframes import checker
from exactframes.checker.nodes import Node
from exactframes.language import tree
from exactframes.language.claims import Claim
from exactframes.language.definitions import unfolded, unfolded_claim
from exactframes.language.mirror import Mirror
from exactframes.prover.algebra.facts import stepped

_ORDERS = {"psd": ">=", "pd": ">"}


def disagreement(claim: Claim) -> str | None:
    """Why the two readings are not shown to be one tree. None if they are."""
    try:
        statement = checker.check_steps(stepped(claim, "words", []))
    except checker.Rejected as error:
        return f"the checker cannot read it ({error})"
    same, read = _Spelling(), unfolded_claim(claim)
    own = dict(read.names)
    for name, node in statement.names.items():
        if name not in own or same.tree(own.pop(name)) is not same.tree(node):
            return f"the checker reads {name} in another way"
    if own or statement.integers != claim.integers:
        return "the checker reads the declarations in another way"
    facts = (*statement.assumptions, statement.goal)
    if len(claim.assumptions) != len(statement.assumptions):
        return "the checker finds another number of assumptions"
    pairs = zip((*claim.assumptions, claim.goal), (*read.assumptions, read.goal), strict=True)
    for (written, relation), fact in zip(pairs, facts, strict=True):
        if same.outline(unfolded(relation.statement)) != same.outline(fact):
            return f"the checker reads {claim.show(written)[:200]} in another way"
    return None


class _Spelling(Mirror):
    def outline(self, node: Any) -> Hashable:
        """A statement, up to the order and grouping of what `and` and `or` join."""
        op, args = node.op, list(node.args)
        if op in ("and", "or"):
            for arg in args:
                args += arg.args if arg.op == op else ()
            return op, frozenset(self.outline(arg) for arg in args if arg.op != op)
        if op in ("not", *tree.QUANTIFIERS):
            return op, *map(self.tree, args[:-1]), self.outline(args[-1])
        if isinstance(node, Node) and op not in ("upper", "integer"):
            args = [args[0].args[0], args[0].args[1].args[0]]  # the gap's two sides
        return _ORDERS.get(op, op), *map(self.tree, args)
