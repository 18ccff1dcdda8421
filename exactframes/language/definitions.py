"""Functions that are defined by others give way to their definitions before anything is proved."""

from dataclasses import replace

from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.operators import OPERATORS
from exactframes.language.parser import parse_expression
from exactframes.language.tree import Expr


def unfolded(root: Expr) -> Expr:
    done: dict[Expr, Expr] = {}
    for node in tree.walk([root]):
        args = tuple(done[arg] for arg in node.args)
        if node.op in OPERATORS and (text := OPERATORS[node.op].means):
            done[node] = unfolded(parse_expression(text, {"x": args[0]}))
        else:
            done[node] = node if args == node.args else tree.rebuild(node, args)
    return done[root]


def unfolded_claim(claim: Claim) -> Claim:
    """The same claim, with the same text."""

    def relation(old: Relation) -> Relation:
        return Relation(unfolded(old.left), old.op, unfolded(old.right))

    return replace(
        claim,
        goal=relation(claim.goal),
        assumptions=tuple(map(relation, claim.assumptions)),
        lets=tuple((name, unfolded(value)) for name, value in claim.lets),
    )
