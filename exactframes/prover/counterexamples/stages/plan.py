"""The order in which one trial draws indices, outcomes, functions, members and symbols."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from random import Random
from typing import Any

from exactframes.exact.matrices import Matrix
from exactframes.language import indexed, tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.evaluate import Evaluator, Values
from exactframes.language.evaluation import labels
from exactframes.language.existence import partial_calls
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.equations import boundary
from exactframes.prover.counterexamples.families import Families
from exactframes.prover.counterexamples.outcomes import dead_ends
from exactframes.prover.counterexamples.stages.functions import Drawing, definition, laws
from exactframes.prover.counterexamples.stages.grounding import Grounding, stand_in
from exactframes.prover.counterexamples.stages.integers import Integers
from exactframes.prover.counterexamples.stages.tables import Moments, any_table, coin_table

# Gives values to a plain claim's symbols, and says whether it found any.
Solver = Callable[[Claim, dict[str, Any]], bool]

_TRIVIAL = Relation(tree.number(0), "=", tree.number(0))
_SIGNS: dict[str, tree.Kind] = {">": "positive", ">=": "nonnegative"}
_SCALE = tree.symbol("the scale")


def needs_stages(claim: Claim) -> bool:
    is_indexed = any(node.op in indexed.OPS for node in tree.walk(claim.roots))
    return is_indexed or bool(claim.indexed) or any(x.is_random for x in claim.symbols)


@lru_cache(maxsize=4096)
def _names(relation: Relation) -> frozenset[str]:
    return frozenset(x.name for x in tree.declared(relation.sides))


@lru_cache(maxsize=4096)
def defined(relation: Relation) -> Expr | None:
    """A symbol that is one side of an equation, and not in the other."""
    for side, other in (relation.sides, relation.sides[::-1]) if relation.op == "=" else ():
        if side.op == "symbol" and side not in tree.symbols([other]):
            return side
    return None


@dataclass(frozen=True)
class _Ground:
    """`symbols` has the members in the order of their indices, after the declared symbols."""

    symbols: list[Expr]
    assumptions: list[Relation]
    goal: Relation
    needs: list[Relation]  # for there to be random objects with the moments assumed


class Stages:
    def __init__(self, claim: Claim, solver: Solver) -> None:
        self.claim, self.solver = claim, solver
        self.integers = Integers(claim)
        self.functions = [x for x in claim.indexed if x.op == "function"]
        self.families = [x for x in claim.indexed if x.op == "family"]
        self.objects = [x for x in (*claim.symbols, *claim.indexed) if x.is_random]
        orders = dict[Expr, int]()
        for node in claim.nodes:
            orders[node] = max((orders[x] for x in node.args), default=0) + (node.op == "diff")
        self._order = max(orders.values())
        self._grounds: dict[tuple[Any, ...], _Ground] = {}
        self._assumed: dict[tuple[Any, ...], Moments] = {}

    def draw(self, values: dict[str, Any], random: Random) -> bool:
        """Completes values that hold the sizes."""
        if self.integers.symbols and not self.integers.draw(values, random):
            return False
        moments = self._moments(values)
        noises = self._table(moments, values, random) if self.objects else []
        ground, families = self._ground(moments, values), Families(random)
        names = {x.name for x in self.functions}
        is_tied = any(_names(r) & names and _names(r) - names for r in ground.assumptions)
        is_late = is_tied and random.random() < 0.6
        if not is_late and not self._draw_functions(ground, values, families):
            return False
        for family in (x for x in self.families if not x.is_random):
            self._normalise(family, ground, values, random)
        if noises or is_late:
            late = {label for x in self.objects for label in labels.labels(x, values)} | names
            ends = (defined(r) for r in ground.assumptions if _names(r) & late)
            late |= {x.name for x in ends if x and random.random() < 0.6}
            early = [x for x in ground.symbols if x.name not in late]
            if not self._fill(ground, early, values, [*ground.assumptions, *ground.needs]):
                return False
            if noises:
                moments.draw(values, noises, families)
            if is_late and not self._draw_functions(ground, values, families):
                return False
        return self._fill(ground, ground.symbols, values, ground.assumptions)

    def _moments(self, values: Values) -> Moments:
        if (key := _key(values)) not in self._assumed:
            grounding, stated = Grounding(values), self.claim.assumptions * bool(self.objects)
            self._assumed[key] = Moments(
                [x for r in stated for x in grounding.unrolled(r.statement)]
            )
        return self._assumed[key]

    def _table(self, moments: Moments, values: dict[str, Any], random: Random) -> list[list[Any]]:
        """Sets the probabilities. It returns noises if the assumed moments are to be built."""
        is_built = moments.objects and random.random() < 0.7
        each = (x for x in self.objects for _ in labels.members(x, values))
        shapes = map(Evaluator(values).shape, moments.objects if is_built else each)
        counts = [rows * columns for rows, columns in shapes] or [1]
        dimension = sum(counts) if moments.are_related else random.choice((sum, max))(counts)
        table, noises = coin_table(dimension, random) if is_built else ([], [])
        for k, probability in enumerate(table or any_table(dimension, random), 1):
            values[labels.probability(k)] = Matrix([[probability]])
        return noises

    def _ground(self, moments: Moments, values: Values) -> _Ground:
        if (key := _key(values)) not in self._grounds:
            self._grounds[key] = self._grounded(moments, dict(values))
        return self._grounds[key]

    def _grounded(self, moments: Moments, values: Values) -> _Ground:
        claim, grounding = self.claim, Grounding(values)
        parts = [x for r in claim.assumptions for x in grounding.statements(r.statement)]
        goal = _TRIVIAL.statement
        if claim.goal.op != "=" or partial_calls(claim.goal.sides):
            with dead_ends():
                goal = grounding.statement(claim.goal.statement, 1)
        members = [(k, x) for x in self.families for k in labels.indices(x, values)]
        members.sort(key=lambda member: member[0])
        symbols = [stand_in(name, x) for x in claim.symbols for name in labels.labels(x, values)]
        own = [
            stand_in(label, x)
            for k, x in members
            for label in labels.at_each_outcome(labels.member(x.name, k), x, values)
        ]
        symbols += own
        # A sign is quicker to draw than to test for.
        signs = (x for x in parts if x.op in _SIGNS and x.args[1] is tree.number(0))
        signed = {
            x.args[0]: tree.symbol(x.args[0].name, _SIGNS[x.op])
            for x in signs
            if x.args[0] in own and x.args[0].kind == "real"
        }
        *parts, goal = (tree.substitute(x, signed) if signed else x for x in (*parts, goal))
        return _Ground(
            [signed.get(x, x) for x in symbols],
            list(map(Relation.of, dict.fromkeys(parts))),
            Relation.of(goal),
            [Relation.of(y) for x in moments.needs() for y in grounding.statements(x)],
        )

    def _fill(
        self,
        ground: _Ground,
        symbols: Iterable[Expr],
        values: dict[str, Any],
        relations: Sequence[Relation],
    ) -> bool:
        """Values for those that have none yet, under the relations that they complete."""
        missing = tuple(x for x in symbols if x.name not in values)
        names = {x.name for x in missing}
        due, goals = (_due(x, names, values) for x in (relations, [ground.goal]))
        whole = (x for x in self.claim.symbols if x.name in self.claim.integers)
        integers = frozenset(label for x in whole for label in labels.labels(x, values))
        claim = Claim("", (*goals, _TRIVIAL)[0], tuple(due), (), missing, "", integers=integers)
        return not missing or self.solver(claim, values)

    def _draw_functions(self, ground: _Ground, values: dict[str, Any], families: Families) -> bool:
        random, stated = families.random, list(laws(ground.assumptions))
        order = random.sample(self.functions, len(self.functions))
        for function in sorted(order, key=lambda f: any(definition(f, law) for law in stated)):
            due = _due(ground.assumptions, {function.name}, values)
            degree = random.choice((1, 1, 2, max(self._order, 1), self._order + 1, 3))
            values[function.name] = Drawing(function, due, values, families).curve(degree)
            if values[function.name] is None:
                return False
        return True

    def _normalise(
        self, family: Expr, ground: _Ground, values: dict[str, Any], random: Random
    ) -> None:
        """Meets an equation about all the members, such as that they sum to 1, by scaling them."""
        names = set(labels.labels(family, values))
        due = _due(ground.assumptions, names, values)
        totals = [r for r in due if r.op == "=" and names <= _names(r) and not defined(r)]
        if not totals or random.random() < 0.3:
            return
        members, trial = [x for x in ground.symbols if x.name in names], dict(values)
        scaled = tree.substitute(totals[0].statement, {x: tree.mul(_SCALE, x) for x in members})
        with dead_ends():
            if self._fill(ground, members, trial, [r for r in due if r not in totals]):
                for scale in (boundary(Relation.of(scaled), _SCALE, trial) or [])[:1]:
                    values |= {x.name: trial[x.name].scaled(scale) for x in members if scale.terms}


def _key(values: Values) -> tuple[Any, ...]:
    return tuple((name, x[0, 0] if isinstance(x, Matrix) else x) for name, x in values.items())


def _due(relations: Iterable[Relation], names: Collection[str], values: Values) -> list[Relation]:
    """Those that mention some of the names, and otherwise only what has a value."""
    pending = ((r, _names(r) - values.keys()) for r in relations)
    return [r for r, missing in pending if missing and missing.issubset(names)]
