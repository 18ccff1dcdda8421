"""Facts with their reasons, and the certificate steps that they become."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from exactframes.checker import FORMAT, VERSION
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.sizes import SCALAR, Shape
from exactframes.language.tree import Expr
from exactframes.prover.algebra.operations import Algebra
from exactframes.prover.algebra.polynomials import Poly

Step = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Fact:
    """`gap op 0`, with op one of = != > >=.

    `reason` gets a placeholder for each fact in `uses` and gives the fields of the step. It runs
    only for the few facts that a proof needs. An assumption has its `number` instead.
    """

    gap: Poly
    op: str = "="
    uses: Sequence["Fact"] = ()
    reason: Callable[..., Step] = dict
    number: int | None = None


def comparison(relation: Relation) -> str:
    return relation.op.replace("<", ">")


def derived(gap: Poly, uses: Sequence[Fact], by: Callable[..., Expr]) -> Fact:
    """An equation: the gap is `by` of other equations' gaps, which is zero when they are."""
    return Fact(gap, "=", uses, lambda *holes: {"by": by(*holes)})


def cited(
    rule: str, arguments: Sequence[Expr], gap: Poly, op: str = "=", premises: Sequence[Fact] = ()
) -> Fact:
    """An instance of one of the checker's rules."""

    def reason(*holes: Expr) -> Step:
        return {"rule": rule, "with": arguments, "from": [int(h.name[1:]) for h in holes]}

    return Fact(gap, op, premises, reason)


def stepped(claim: Claim, mode: str, steps: list[Step]) -> dict[str, Any]:
    """A claim and its steps, as the checker takes them."""

    def text(value: Any) -> Any:
        if isinstance(value, Relation | Expr):
            return claim.show(value)
        if isinstance(value, dict):
            return {field: text(part) for field, part in value.items()}
        return [text(part) for part in value] if isinstance(value, list | tuple) else value

    return {
        "statement": claim.text,
        "sizes": [list(size) for size in claim.implied_sizes],
        "mode": mode,
        "steps": text(steps),
    }


def certificate(claim: Claim, mode: str, steps: list[Step]) -> dict[str, Any]:
    return {"format": FORMAT, "version": VERSION, "claims": [stepped(claim, mode, steps)]}


def placeholder(number: int, shape: Shape = SCALAR) -> Expr:
    """The gap of a fact, in a step."""
    return tree.symbol(f"${number}", "real", shape)


def write_steps(
    algebra: Algebra, goal: Fact, assumptions: int, first: Sequence[Fact] = ()
) -> list[Step]:
    """The steps that lead to a fact, each after those it uses. The last one shows the claim."""
    numbers: dict[Fact, int] = {}
    steps: list[Step] = []
    if goal.number is not None:
        field = "by" if goal.op == "=" else "plus"
        goal = Fact(goal.gap, goal.op, [goal], lambda hole: {field: hole})
    pending = [goal, *reversed(first)]
    while pending:
        fact = pending[-1]
        waiting = [used for used in fact.uses if used.number is None and used not in numbers]
        if waiting:
            pending += waiting
        elif pending.pop() not in numbers:
            holes = (placeholder(x.number or numbers[x], x.gap.shape) for x in fact.uses)
            shown = {} if fact is goal else {"shows": _relation(algebra, fact)}
            steps.append(shown | fact.reason(*holes))
            numbers[fact] = assumptions + len(steps)
    return steps


def _relation(algebra: Algebra, fact: Fact) -> Relation:
    op: Any = fact.op
    return Relation(algebra.spell(fact.gap), op, tree.zero(fact.gap.shape))
