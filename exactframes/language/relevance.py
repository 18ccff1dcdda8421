"""The part of a claims file that bears on one claim."""

from collections.abc import Sequence
from dataclasses import replace

from exactframes.language import indexed, tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.existence import divisors, open_powers, partial_calls
from exactframes.language.tree import Expr

_TRIVIAL = Relation(tree.number(0), "=", tree.number(0))


def _indexed_nodes(roots: Sequence[Expr]) -> list[Expr]:
    """An index may be out of range, and a derivative may not exist."""
    return [node for node in tree.walk(roots) if node.op in indexed.OPS]


def tied_symbols(claim: Claim, start: Sequence[Expr]) -> set[Expr]:
    """What is declared in `start`, and what assumptions or inverses tie to that."""
    links = [set(tree.declared(relation.sides)) for relation in claim.assumptions]
    tests = (divisors, open_powers, partial_calls, _indexed_nodes)
    partial = (value for _, value in claim.lets if any(test([value]) for test in tests))
    links += [set(tree.declared([value])) for value in partial]
    links += [set(tree.declared(restriction.nodes)) for restriction in claim.restrictions]
    reached = set(tree.declared(start))
    while more := [link for link in links if link & reached and not link <= reached]:
        reached.update(*more)
    return reached


def focused(claim: Claim) -> Claim:
    """A claim that implies this one, with the same text and the same numbers for assumptions."""
    # Any matrix can bear on a size: an isometry is not wide.
    if any(node.op == "size" for node in tree.walk(claim.goal.sides)):
        return claim
    reached = tied_symbols(claim, claim.goal.sides)

    def bears(*roots: Expr) -> bool:
        return set(tree.declared(roots)) <= reached

    return replace(
        claim,
        assumptions=tuple(r if bears(*r.sides) else _TRIVIAL for r in claim.assumptions),
        lets=tuple((name, value) for name, value in claim.lets if bears(value)),
        symbols=tuple(symbol for symbol in claim.symbols if symbol in reached),
        indexed=tuple(leaf for leaf in claim.indexed if leaf in reached),
        sizes=(),
        restrictions=tuple(r for r in claim.restrictions if bears(*r.nodes)),
    )
