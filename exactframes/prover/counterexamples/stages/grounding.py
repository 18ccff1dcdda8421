"""A statement at given sizes, with a plain symbol for each member and each outcome.

This only serves to propose values. An instance is judged by the claim as it was written.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache

from exactframes.exact.budget import OutOfReach, tick
from exactframes.exact.scalars import Undefined
from exactframes.language import indexed, tree
from exactframes.language.definitions import unfolded
from exactframes.language.evaluate import Evaluator, Values
from exactframes.language.evaluation import labels
from exactframes.language.evaluation.indices import index_of, span
from exactframes.language.evaluation.scopes import is_random, range_of
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.outcomes import dead_ends

Indices = Mapping[Expr, Expr]  # a number for each of some bound variables

INDEXING = ("member", "element", "row", "column")


def stand_in(label: str, node: Expr) -> Expr:
    return tree.symbol(label, node.kind, node.shape)


def _at_outcome(name: str, node: Expr, outcome: int) -> Expr:
    if node.is_random and not outcome:
        return indexed.random(name, node.kind, node.shape)
    return stand_in(labels.outcome(name, outcome) if node.is_random else name, node)


def conjuncts(statement: Expr) -> Iterator[Expr]:
    if statement.op == "and":
        for part in statement.args:
            yield from conjuncts(part)
    else:
        yield statement


@lru_cache(maxsize=4096)
def _has_family(node: Expr) -> bool:
    return node.op == "family" or any(map(_has_family, node.args))


class Grounding:
    """The values are the sizes, the indices and the probabilities."""

    def __init__(self, values: Values) -> None:
        self.at = Evaluator(values)
        self.outcomes = labels.outcomes(values)

    def statements(self, statement: Expr) -> list[Expr]:
        """Its parts at every outcome, less those that cannot be written."""
        found: list[Expr] = []
        for part in conjuncts(statement):
            for outcome in self.outcomes if is_random(part) else [1]:
                with dead_ends():
                    found += conjuncts(self.statement(part, outcome))
        return found

    def unrolled(self, statement: Expr) -> list[Expr]:
        """Its parts, with a symbol for each member of a family."""
        found: list[Expr] = []
        for part in conjuncts(statement):
            with dead_ends():
                found += conjuncts(self.of(part, {}, 0))
        return found

    def statement(self, statement: Expr, outcome: int) -> Expr:
        """Raises OutOfReach if it cannot be unfolded, as steering needs."""
        unfolded(found := self.of(statement, {}, outcome))
        return found

    def of(self, node: Expr, indices: Indices, outcome: int) -> Expr:
        """At outcome 0, random objects and their moments stay what they are."""
        if node.is_random and node.op == "symbol":
            return _at_outcome(node.name, node, outcome)
        if not node.args:
            return indices.get(node, node)
        tick()
        if node.op in ("E", "cov") and outcome:
            return self._moment(node, indices)
        if node.op in tree.QUANTIFIERS and range_of(
            node.args[0], node.args[1], node.op == "exists"
        ):
            return self._each(node, indices, outcome)
        if node.op in ("sum", "prod", "matrix") and _has_family(node.args[-1]):
            return self._unrolled(node, indices, outcome)
        own = node.args[: tree.BINDERS.get(node.op, 0)]
        inner = {x: k for x, k in indices.items() if x not in own}
        args = [*own, *(self.of(arg, indices, outcome) for arg in node.args[len(own) : -1])]
        args.append(self.of(node.args[-1], inner, outcome))
        new = tree.node_of(node.op, tuple(args), node.shape, node.data)
        if node.op == "member":
            label = labels.member(args[0].name, index_of(self.at, new, 1))
            return _at_outcome(label, args[0], outcome)
        for place in range(1, len(args)) if node.op in INDEXING else ():
            if tree.rational_value(args[place]) is not None:
                index_of(self.at, new, place)
        return new

    def _span(self, first: Expr, last: Expr, indices: Indices) -> list[Expr]:
        found = span(self.at, self.of(first, indices, 1), self.of(last, indices, 1))
        if len(found) > 64:
            raise OutOfReach("a range is too long to write out")
        return [tree.number(k) for k in found]

    def _each(self, node: Expr, indices: Indices, outcome: int) -> Expr:
        is_some, parts = node.op == "exists", []
        first, last, statement = range_of(node.args[0], node.args[1], is_some) or node.args
        for k in self._span(first, last, indices):
            with suppress(Undefined):
                parts.append(self.of(statement, {**indices, node.args[0]: k}, outcome))
        if not parts:
            return tree.compare("=", tree.number(0), tree.number(is_some))
        return tree.connect("or" if is_some else "and", *parts)

    def _unrolled(self, node: Expr, indices: Indices, outcome: int) -> Expr:
        variable, term = node.args[0], node.args[-1]
        if node.op == "matrix":
            left, right = map(tree.identity, node.shape)
            rows, columns = (self._span(tree.number(1), tree.size(n), {}) for n in node.shape)
            parts = [
                tree.mul(
                    self.of(term, {**indices, variable: r, node.args[1]: c}, outcome),
                    tree.mul(indexed.column(left, r), indexed.row(right, c)),
                )
                for r in rows
                for c in columns
            ]
            return tree.add(*parts)
        ends = self._span(node.args[1], node.args[2], indices)
        parts = [self.of(term, {**indices, variable: k}, outcome) for k in ends]
        if node.op == "prod":
            return tree.mul(*parts) if parts else tree.identity(node.shape[0])
        return tree.add(*parts) if parts else tree.zero(node.shape)

    def _moment(self, node: Expr, indices: Indices) -> Expr:
        """E(xyᴴ) − E(x)E(y)ᴴ for a covariance."""
        table = [[self.of(arg, indices, k) for arg in node.args] for k in self.outcomes or [1]]
        weights = [self.at.values[labels.probability(k)][0, 0].rational for k in self.outcomes]

        def mean(values: Iterator[Expr]) -> Expr:
            return tree.add(*map(tree.mul, map(tree.number, weights or [1]), values))

        left, right = (mean(row[k] for row in table) for k in (0, -1))
        if node.op == "E":
            return left
        second = mean(tree.mul(x, tree.adjoint(y)) for x, y in table)
        return tree.sub(second, tree.mul(left, tree.adjoint(right)))
