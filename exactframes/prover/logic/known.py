"""Statements with their reasons, and the certificate steps that they become."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from exactframes.language import tree
from exactframes.language.definitions import negated
from exactframes.language.sizes import SCALAR
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Step, placeholder


@dataclass(frozen=True, eq=False)
class Known:
    """`reason` gets a placeholder for each of `uses`, and gives the fields of the step.

    An assumption has its `number` instead. A step with a scope has the fact that it `supposes`, as
    a proof by contradiction has the negation, and first in `uses` the fact that ends the scope.
    `enabled_by` are the facts without which it might hold an inverse that is not known to exist.
    """

    says: Expr
    uses: Sequence["Known"] = ()
    reason: Callable[..., Step] = dict
    number: int | None = None
    supposes: "Known | None" = None
    enabled_by: Sequence["Known"] = ()


def citing(**fields: Any) -> Callable[..., Step]:
    return lambda *holes: {**fields, "from": [int(hole.name[1:]) for hole in holes]}


def follows(says: Expr, *uses: Known) -> Known:
    """By the logic of `and`, `or` and `not` alone."""
    if len(uses) == 1 and uses[0].says is says:
        return uses[0]
    return Known(says, uses, citing(), enabled_by=max((x.enabled_by for x in uses), key=len))


def by_contradiction(says: Expr, supposed: Known, *uses: Known) -> Known:
    return Known(says, [follows(says, *uses)], supposes=supposed)


def under(supposed: Known, shown: Known) -> Known:
    """That what was supposed implies what was shown from it."""
    says = tree.connect("or", negated(supposed.says), shown.says)
    return Known(says, [follows(says, shown)], supposes=supposed)


@dataclass
class Writer:
    """`witnesses` gives the step that brings in each symbol; `given` is what the claim writes."""

    witnesses: Mapping[Expr, Known]
    given: frozenset[Expr]
    count: int
    numbers: dict[Known, int] = field(default_factory=dict)

    def steps(self, goal: Known) -> list[Step]:
        """Each comes after those that it needs, in the first scope that needs it."""
        steps: list[Step] = []
        pending = [goal]
        while pending:
            fact = pending[-1]
            if fact in self.numbers or fact.number:
                pending.pop()
            elif (waiting := self._unwritten(fact.uses[bool(fact.supposes) :])) or (
                waiting := self._unwritten(self._needs(fact, fields := self._fields(fact)))
            ):
                pending += waiting
            else:
                steps.append({"shows": fact.says, **fields, **self._scope(fact)})
                self.count += 1
                self.numbers[fact] = self.count
        if steps and steps[-1]["shows"] is goal.says and "witness" not in steps[-1]:
            del steps[-1]["shows"]
            return steps
        return [*steps, {"from": [self._number(goal)]}]

    def _number(self, fact: Known) -> int:
        return fact.number or self.numbers[fact]

    def _unwritten(self, facts: Sequence[Known]) -> list[Known]:
        return [fact for fact in facts if not (fact.number or fact in self.numbers)]

    def _fields(self, fact: Known) -> Step:
        uses = fact.uses[bool(fact.supposes) :]
        shapes = (x.says.args[0].shape if x.says.op in tree.COMPARISONS else SCALAR for x in uses)
        return fact.reason(*map(placeholder, map(self._number, uses), shapes))

    def _scope(self, fact: Known) -> Step:
        if not fact.supposes:
            return {}
        numbers = {**self.numbers, fact.supposes: self.count + 1}
        inner = Writer(self.witnesses, self.given, self.count + 1, numbers)
        return {"steps": inner.steps(fact.uses[0])}

    def _needs(self, fact: Known, fields: Step) -> list[Known]:
        nodes = list(tree.walk([fact.says, *expressions(list(fields.values()))]))
        found = [self.witnesses[x] for x in nodes if self.witnesses.get(x, fact) is not fact]
        divides = (x for x in nodes if x.op in ("inv", "div", "pow") and x not in self.given)
        if any(x.op == "inv" or x.args[1].op != "number" or x.args[1].data < 0 for x in divides):
            found += fact.enabled_by
        return found


def expressions(value: Any) -> Iterator[Expr]:
    if isinstance(value, Expr):
        yield value
    for part in value if isinstance(value, list | tuple) else ():
        yield from expressions(part)
