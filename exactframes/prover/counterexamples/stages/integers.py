"""Values for the symbols that serve as indices, as ends of ranges or as exponents."""

from collections.abc import Iterator
from random import Random
from typing import Any

from exactframes.exact.matrices import Matrix
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.evaluate import Evaluator
from exactframes.language.evaluation.indices import index_of
from exactframes.language.evaluation.scopes import range_of
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.instances import fits, holds
from exactframes.prover.counterexamples.outcomes import dead_ends
from exactframes.prover.counterexamples.stages.grounding import INDEXING, conjuncts

_ATTEMPTS = 60


def _counters(claim: Claim) -> Iterator[Expr]:
    for node in claim.nodes:
        if node.op in INDEXING:
            yield from node.args[1:]
        elif node.op in ("sum", "prod"):
            yield from node.args[1:3]
        elif node.op in tree.QUANTIFIERS:
            yield from (range_of(node.args[0], node.args[1], node.op == "exists") or ())[:2]
        elif node.op == "pow":
            yield from (x for x in tree.symbols(node.args[1:]) if x.name in claim.integers)


class Integers:
    def __init__(self, claim: Claim) -> None:
        used = set(tree.symbols(_counters(claim)))
        self.claim = claim
        self.symbols = [x for x in claim.symbols if x in used and x.is_scalar and not x.is_random]

        def is_settled(*roots: Expr) -> bool:
            names = set(tree.declared(roots))
            return bool(names) and names <= set(self.symbols)

        parts = (x for relation in claim.assumptions for x in conjuncts(relation.statement))
        self._due = [Relation.of(x) for x in parts if is_settled(x)]
        self._places = [
            (node, place)
            for node in claim.nodes
            if node.op in INDEXING
            for place, index in enumerate(node.args[1:], 1)
            if is_settled(index) and not tree.free_variables(index)
        ]

    def draw(self, values: dict[str, Any], random: Random) -> bool:
        """Until the indices are in range and what is assumed of them alone holds."""
        most = max([2, *values.values()])
        for attempt in range(_ATTEMPTS):
            for symbol in self.symbols:
                low, high = random.choice(((1, most), (1, 2), (0, 3), (-2, most + 1 + attempt // 4)))
                values[symbol.name] = Matrix([[random.randint(low, high)]])
            at = Evaluator(values)
            with dead_ends():
                for node, place in self._places:
                    index_of(at, node, place)
                is_fit = all(fits(self.claim, x, values[x.name]) for x in self.symbols)
                if is_fit and all(holds(at, relation) for relation in self._due):
                    return True
        return False
