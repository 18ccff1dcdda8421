"""The part of a claims file that bears on one claim."""

from collections.abc import Sequence
from dataclasses import replace

from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.existence import divisors, open_powers, partial_calls
from exactframes.language.tree import Expr

_TRIVIAL = Relation(tree.number(0), "=", tree.number(0))


def tied_symbols(claim: Claim, start: Sequence[Expr]) -> set[Expr]:
    """The symbols in `start`, and those that assumptions or inverses tie to them."""
    links = [set(tree.symbols(relation.sides)) for relation in claim.assumptions]
    tests = (divisors, open_powers, partial_calls)
    partial = (value for _, value in claim.lets if any(test([value]) for test in tests))
    links += [set(tree.symbols([value])) for value in partial]
    links += [set(tree.symbols(restriction.nodes)) for restriction in claim.restrictions]
    reached = set(tree.symbols(start))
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
        return set(tree.symbols(roots)) <= reached

    return replace(
        claim,
        assumptions=tuple(r if bears(*r.sides) else _TRIVIAL for r in claim.assumptions),
        lets=tuple((name, value) for name, value in claim.lets if bears(value)),
        symbols=tuple(symbol for symbol in claim.symbols if symbol in reached),
        sizes=(),
        restrictions=tuple(r for r in claim.restrictions if bears(*r.nodes)),
    )
