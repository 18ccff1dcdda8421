"""What a trial aims at: one way for a claim's assumptions to hold and for its goal to fail.

These only steer the search. An instance is judged by the claim as it was written.
"""

from collections.abc import Collection, Iterator
from functools import lru_cache
from random import Random

from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.definitions import negated, provisos, unfolded
from exactframes.language.operators import ADJECTIVES, OPERATORS
from exactframes.language.tree import Expr


class Guides:
    def __init__(self, claim: Claim) -> None:
        nodes = (node for node in tree.walk(claim.roots) if node.op in OPERATORS)
        needed = [part for x in nodes if not tree.free_variables(x) for part in provisos(x)]
        self._given = [unfolded(x) for x in (*(r.statement for r in claim.assumptions), *needed)]
        self._failure = negated(unfolded(claim.goal.statement))

    def draw(self, random: Random, to_fail: bool) -> tuple[list[Relation], list[Relation]]:
        """Relations to insist on, and relations to try for.

        The goal's hypotheses are insisted on. Its conclusion is not, as it may well be true.
        """
        required = [atom for statement in self._given for atom in _atoms(statement, random)]
        failure = list(_atoms(self._failure, random)) if to_fail else []
        if random.random() < 0.2:
            random.shuffle(failure)
        required += failure[:-1]
        return _relations(required), _relations([_at_the_edge(x) for x in failure[-1:]])


def _atoms(statement: Expr, random: Random) -> Iterator[Expr]:
    """Of one branch of each `or`."""
    if statement.op not in ("and", "or"):
        yield statement
        return
    for part in statement.args if statement.op == "and" else [random.choice(statement.args)]:
        yield from _atoms(part, random)


def _at_the_edge(atom: Expr) -> Expr:
    """If a matrix can fail to be pd, it is often by being singular."""
    inner = atom.args[0]
    if atom.op == "not" and inner.op == ">" and not inner.args[0].is_scalar:
        return tree.compare(">=", *inner.args)
    return atom


def _relations(atoms: list[Expr]) -> list[Relation]:
    return list(dict.fromkeys(relation for atom in atoms for relation in _with_consequences(atom)))


@lru_cache(maxsize=1024)
def _with_consequences(atom: Expr) -> list[Relation]:
    """A psd matrix of blocks has psd corners and Schur complements, which can be solved for."""
    inner = atom.args[0]
    if atom.op == "not" and inner.op in (">", ">=") and inner.args[0].is_scalar:
        return [Relation.of(tree.compare(">=" if inner.op == ">" else ">", *inner.args[::-1]))]
    found = [Relation.of(atom)]
    if (signed := definite_blocks(found[0])) and signed[0].data == (2, 2):
        a, b, c, d = (cell if signed[1] > 0 else tree.neg(cell) for cell in signed[0].args)
        if a.is_square and d.is_square:
            ways = ((d, c, a, b), (a, b, d, c))
            complements = [tree.sub(w, tree.mul(x, tree.call("pinv", y), z)) for w, x, y, z in ways]
            for part in (a, d, *complements):
                found += _with_consequences(tree.compare(atom.op, part, tree.zero(part.shape)))
    return found


def definite_blocks(relation: Relation) -> tuple[Expr, int] | None:
    """The matrix of blocks that an unfolded relation compares with 0, and its sign."""
    for matrix, other, sign in ((*relation.sides, 1), (relation.right, relation.left, -1)):
        if relation.op in (">", ">=") and (matrix.op, other.op) == ("block", "zero"):
            return matrix, sign
    return None


def adjectives_of(symbol: Expr, relations: Collection[Relation]) -> dict[Relation, str]:
    """Those of the relations that just say an adjective of the symbol."""
    meanings = _meanings(symbol)
    return {relation: meanings[relation] for relation in relations if relation in meanings}


@lru_cache(maxsize=256)
def _meanings(symbol: Expr) -> dict[Relation, str]:
    """`diagonal` is `upper` and `lower`."""
    words = (word for word in ADJECTIVES if word != "diagonal")
    usable = words if symbol.is_square else ("upper", "lower")
    return {Relation.of(unfolded(tree.call(word, symbol))): word for word in usable}
