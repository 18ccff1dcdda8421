"""Whether a claim holds at random instances, in floats. This sorts claims, and settles none."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from exactframes.errors import InputError
from exactframes.exact.budget import OutOfReach, OutOfTime
from exactframes.language import tree
from exactframes.language.claims import Claim
from exactframes.language.tree import Expr
from exactframes.prover.repairs.floats import Array, Floats, range_of
from exactframes.prover.repairs.samples import Sampler, conjuncts

QUICK, THOROUGH = 3, 9  # batches of instances


def screen(claim: Claim, batches: int = QUICK) -> bool | None:
    """False if it fails at some instance, True if it holds at all that could be told, else None.

    The first two batches are generic, and the third has singular matrices and zeros.
    """
    instances, goal = Screen.of(claim), claim.goal.statement
    answer = instances.holds(goal, batches)
    # What it is about may exist only at the sizes of later batches.
    return instances.holds(goal, THOROUGH) if answer is None else answer


@contextmanager
def quietly() -> Iterator[None]:
    """Leaves a block early if floats cannot do what it asks."""
    try:
        with np.errstate(all="ignore"):
            yield
    except OutOfTime:
        raise
    except (OutOfReach, InputError, OverflowError, np.linalg.LinAlgError):
        pass


def _cases(goal: Expr) -> Iterator[tuple[tuple[Expr, ...], tuple[Expr, ...], Expr]]:
    """The goal in parts, each with its own variables and premises, which instances must meet."""
    op, args = goal.op, goal.args
    if op == "forall" and range_of(goal) is None:
        yield from (((args[0], *names), facts, part) for names, facts, part in _cases(args[1]))
    elif op in ("=>", "<=>"):
        for premise, rest in (args, args[::-1])[: len(op) - 1]:
            given = conjuncts(premise)
            yield from ((names, (*given, *facts), part) for names, facts, part in _cases(rest))
    elif op == "and":
        yield from (case for part in args for case in _cases(part))
    else:
        yield (), (), goal


class Screen:
    """Instances under one set of declarations and assumptions, kept for any number of goals."""

    def __init__(
        self,
        leaves: Sequence[Expr],
        sizes: Sequence[str],
        integers: frozenset[str],
        facts: Sequence[Expr],
        arguments: Sequence[Expr],
    ) -> None:
        self.leaves, self.sizes, self.integers = tuple(leaves), tuple(sizes), integers
        self.facts = tuple(x for fact in facts for x in conjuncts(fact))
        self.arguments = tuple(arguments)
        self.samplers: dict[tuple[tuple[Expr, ...], tuple[Expr, ...]], Sampler] = {}

    @staticmethod
    def of(claim: Claim) -> "Screen":
        facts = [x.statement for x in claim.assumptions]
        leaves = (*claim.symbols, *claim.indexed)
        roots = claim.roots if claim.indexed else []
        return Screen(leaves, claim.size_names, claim.integers, facts, arguments_in(roots))

    def given(self, facts: Sequence[Expr]) -> "Screen":
        """With these facts in place of its own."""
        return Screen(self.leaves, self.sizes, self.integers, facts, self.arguments)

    def samples(
        self, batches: int, names: tuple[Expr, ...] = (), premises: tuple[Expr, ...] = ()
    ) -> Iterator[tuple[Floats, Array]]:
        """Each batch that could be drawn, and which of its instances meet the facts."""
        if (sampler := self.samplers.get((names, premises))) is None:
            arguments = self.arguments + tuple(x for x in names if x.is_scalar)
            sampler = self.samplers[names, premises] = Sampler(
                self.leaves + names, self.sizes, self.integers, self.facts + premises, arguments
            )
        misses = 0
        for number in range(batches):
            if (found := sampler.sample(number)) is not None:
                yield found
            elif (misses := misses + 1) > number > 0:
                return

    def holds(self, goal: Expr, batches: int = QUICK) -> bool | None:
        answer: bool | None = True
        for names, premises, part in _cases(goal):
            is_seen = False
            with quietly():
                for floats, met in self.samples(batches, names, premises):
                    floats.tidy()
                    with quietly():
                        truth = np.where(met, floats.truth(part), 0.5)
                        if truth.min() == 0:
                            return False
                        is_tiny = set(floats.sizes.values()) == {1}  # then too much holds
                        is_seen |= truth.max() == 1 and not is_tiny
            answer = answer if is_seen else None
        return answer


def arguments_in(roots: Sequence[Expr]) -> list[Expr]:
    """The values at which functions are taken."""
    found = (x.args[1] for x in tree.walk(roots) if x.op == "value")
    return [x for x in dict.fromkeys(found) if not tree.free_variables(x)]
