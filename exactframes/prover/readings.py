"""Compares the prover's reading of a claim with the checker's. They share no parser."""

from typing import Any

from exactframes import checker
from exactframes.checker.syntax import Node
from exactframes.language import tree
from exactframes.language.claims import Claim
from exactframes.language.definitions import unfolded_claim
from exactframes.language.sizes import Size
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import comparison, stepped


def disagreement(claim: Claim) -> str | None:
    """Why the two readings are not shown to be one tree. None if they are."""
    try:
        statement = checker.check_steps(stepped(claim, "words", []))
    except checker.Rejected as error:
        return f"the checker cannot read it ({error})"
    same, claim = _Spelling(), unfolded_claim(claim)
    own = dict(claim.names)
    for name, node in statement.names.items():
        if name not in own or same.of(own.pop(name)) is not same.of(node):
            return f"the checker reads {name} in another way"
    if own or statement.integers != claim.integers:
        return "the checker reads the declarations in another way"
    relations, facts = (*claim.assumptions, claim.goal), (*statement.assumptions, statement.goal)
    if len(relations) != len(facts):
        return "the checker finds another number of assumptions"
    for relation, fact in zip(relations, facts, strict=True):
        greater, smaller = relation.ordered
        first, second = fact.gap.args[0], fact.gap.args[1].args[0]
        agree = same.of(greater) is same.of(first) and same.of(smaller) is same.of(second)
        if not agree or comparison(relation) != fact.op:
            return f"the checker reads {claim.show(relation)[:200]} in another way"
    return None


class _Spelling:
    """Either parser's nodes as one kind of tree, in which conj(A^T) is A'."""

    def __init__(self) -> None:
        self.known: dict[Node | Expr, Expr] = {}

    def of(self, node: Node | Expr) -> Expr:
        if node not in self.known:
            self.known[node] = self._built(node) if node.args else _leaf(node)
        return self.known[node]

    def _built(self, node: Node | Expr) -> Expr:
        args, data = [self.of(arg) for arg in node.args], node.data
        if node.op == "conj" and args[0].op == "transpose":
            return tree.adjoint(args[0].args[0])
        if node.op == "entry" and isinstance(node, Node):
            data = [Size(place).fixed for place in data]
        return tree.apply(node.op, args, data)


def _leaf(node: Node | Expr) -> Expr:
    if isinstance(node, Expr):
        return node
    shape: Any = tuple(map(Size, node.shape))
    if node.op == "symbol":
        return tree.symbol(node.data[0], node.data[1], shape)
    if node.op in ("identity", "zero"):
        return tree.identity(shape[0]) if node.op == "identity" else tree.zero(shape)
    if node.op in ("number", "size"):
        return tree.number(node.data) if node.op == "number" else tree.size(Size(node.data))
    return tree.PI if node.op == "pi" else tree.IMAGINARY_UNIT
