"""What a tactic is, and what it works on."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeVar, cast

from exactframes.language import tree
from exactframes.language.claims import Relation
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact
from exactframes.prover.algebra.normal_form import NormalForm
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.algebra.theory import Theory

_Kept = TypeVar("_Kept")

ONCE = (0,)


@dataclass(frozen=True)
class BySolver:
    """z3 found that `facts` leave no way for the goal to fail.

    `identities` tie its polynomials to the statement, and its variables to their conjugates.
    """

    facts: Sequence[Fact]
    identities: Sequence[Relation]


class Keeper:
    def __init__(self) -> None:
        self._kept: dict[Any, Any] = {}

    def kept(self, make: Callable[[Self], _Kept]) -> _Kept:
        """A tactic's own state: `make(self)`, made when it is first asked for."""
        if make not in self._kept:
            self._kept[make] = make(self)
        return cast(_Kept, self._kept[make])


class Setting(Keeper):
    """What is known, for any goal. Every expression in `roots` exists.

    Each assumption comes with the fact that says it.
    """

    def __init__(
        self,
        algebra: NormalForm,
        assumptions: Sequence[tuple[Relation, Fact]],
        roots: Sequence[Expr],
        integers: Collection[str] = (),
        theory: Theory | None = None,
    ) -> None:
        super().__init__()
        self.algebra, self.assumptions = algebra, assumptions
        self.roots, self.integers = roots, integers
        for root in roots:
            algebra.of(root)
        self.ops = {node.op for node in tree.walk(roots)}
        self.theory = theory or Theory(algebra, self._flips())
        self.first: list[Fact] = []  # facts that show an inverse to exist
        for _, fact in assumptions:
            self.theory.tell(fact)

    def _flips(self) -> list[str]:
        symbols = tree.symbols(self.roots)
        is_complex = any(v.conjugate for v in self.algebra.variables) or any(
            node.kind == "complex" for node in symbols
        )
        if is_complex and self.ops & {"transpose", "conj"}:
            return ["adjoint", "transpose", "conj"]
        return ["adjoint"] if self.ops & {"adjoint", "transpose", "pinv", "norm"} else []


class Task(Keeper):
    """One goal in a setting, as the tactics work on it round by round."""

    def __init__(self, setting: Setting, goal: Relation) -> None:
        super().__init__()
        self.setting, self.goal, self.gap = setting, goal, setting.algebra.gap(goal)
        self.algebra, self.theory, self.ops = setting.algebra, setting.theory, setting.ops
        self.effort = 0  # how many rounds ago the running tactic became due
        self.remainders: list[Poly] = []  # what failed to vanish in this round
        self.is_unfinished = False  # another round would find more
        self.wants_time = False  # a longer turn might find more


Run = Callable[[Task], Fact | BySolver | None]


@dataclass(frozen=True)
class Tactic:
    """`run` gives a proof of the goal, or else may tell the theory more.

    `cost` is the first round in which it is worth its time. It is then tried at each of `efforts`,
    or with none given in every round, wherever it `applies`.
    """

    run: Run
    cost: int
    efforts: Sequence[int]
    applies: Callable[[Task], bool]


def tactic(
    cost: int, efforts: Sequence[int] = (), applies: Callable[[Task], bool] = lambda _: True
) -> Callable[[Run], Tactic]:
    return lambda run: Tactic(run, cost, efforts, applies)
