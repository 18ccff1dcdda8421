"""The search for a proof: cheap reasoning first, then more of each kind at every stage."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count

from exactframes.exact.budget import OutOfTime, remaining, time_limit
from exactframes.language import tree
from exactframes.language.claims import Relation
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact, cited, comparison, placeholder
from exactframes.prover.algebra.normal_form import NormalForm
from exactframes.prover.algebra.operations import gram_trace
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.algebra.smt import RealProblem
from exactframes.prover.algebra.theory import Theory
from exactframes.prover.tactics import finite
from exactframes.prover.tactics.determinants import Determinants
from exactframes.prover.tactics.identities import equate_inverses, prove_zero
from exactframes.prover.tactics.inequalities import Inequalities

_LEVELS = 3


@dataclass(frozen=True)
class BySolver:
    """z3 found that `facts` leave no way for the goal to fail.

    `identities` tie its polynomials to the statement, and its variables to their conjugates.
    """

    facts: Sequence[Fact]
    identities: Sequence[Relation]


class Derivation:
    """Each assumption comes with the fact that says it. Every expression in `roots` exists."""

    def __init__(
        self,
        algebra: NormalForm,
        assumptions: Sequence[tuple[Relation, Fact]],
        roots: Sequence[Expr],
        integers: Collection[str] = (),
    ) -> None:
        self.integers = integers
        self.algebra, self.assumptions, self.roots = algebra, assumptions, roots
        for root in roots:
            algebra.of(root)
        self.ops = {node.op for node in tree.walk(roots)}
        self.theory = Theory(algebra, self._flips())
        self.determinants = Determinants(self.theory, roots)
        # The squares of long vectors are costly, and a plain bound on norms does without them.
        self.measuring_stage = int(any(fact.op != "=" for _, fact in assumptions))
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

    def _invert_what_is_not_zero(self) -> None:
        algebra = self.algebra
        for node in tree.symbols(self.roots):
            if node.kind == "positive":
                algebra.reciprocal(node)
        for relation, fact in self.assumptions:
            if fact.op in (">", "!=") and fact.gap.is_scalar and fact.gap:
                algebra.reciprocal(algebra.spell(fact.gap))
                for side in relation.sides:
                    if side.op == "det" and algebra.of(side).key == fact.gap.key:
                        (x,) = side.args
                        gap = algebra.of(tree.mul(x, tree.call("inv", x))) - Poly.number(1, x.shape)
                        self.first.append(cited("det-nonzero", [x], gap, premises=[fact]))

    def _grow(self, stage: int, left: list[Poly]) -> bool:
        """Whether anything was learnt, or is left to learn."""
        theory, before = self.theory, len(self.theory.basis.history)
        for node in tree.walk(self.roots) if stage == self.measuring_stage else ():
            if node.op == "norm":
                theory.measure(node.args[0])
        equate_inverses(theory)
        theory.saturate(left)
        for relation, _ in self.assumptions:
            finite.swap_as_written(theory, relation)
        finite.draw_conclusions(
            theory, [*theory.given, *(rule.fact for rule in theory.basis.rules)]
        )
        self.determinants.grow()
        if stage:
            theory.close_vectors()
        if stage >= 2 and "tr" in self.ops:
            theory.take_traces()
        if stage in (3, 5) and "adjoint" in theory.flips and self.assumptions:
            finite.equate_words(theory, (stage + 1) // 2)
        theory.absorb()
        unfinished = theory.basis.complete(4 * 2**stage)
        return unfinished or len(theory.basis.history) > before

    def prove(self, goal: Relation) -> Fact | BySolver | None:
        """None once there is nothing left to try."""
        theory, gap = self.theory, self.algebra.gap(goal)
        if not gap and comparison(goal) in ("=", ">="):
            return Fact(gap)
        scalars: Inequalities | None = None
        for stage in count():
            if stage == 1 and goal.op == "=":
                self._invert_what_is_not_zero()
            if stage == 1:
                theory.distribute_over_blocks()
                if any(v.kind == "root" and v.conjugate for v in self.algebra.variables):
                    Inequalities(theory, self.roots, goal).real_roots()
            theory.absorb()
            left = [gap]
            if goal.op == "=" and (found := prove_zero(theory, gap, min(stage, 2), left)):
                return found
            growing = self._grow(stage, left)
            level = stage - (0 if goal.op != "=" or "norm" in self.ops else 3)
            if 0 <= level < _LEVELS and (goal.op != "=" or self.assumptions or gap.is_scalar):
                scalars = scalars or Inequalities(theory, self.roots, self._as_scalars(goal))
                if outcome := self._by_inequalities(scalars, level, goal):
                    return outcome
            if not growing and stage >= 2 * _LEVELS - 1:
                break
        if scalars is not None and scalars.solver_timed_out:
            raise OutOfTime("the solver gave no answer")
        return None

    def _as_scalars(self, goal: Relation) -> Relation:
        """A matrix equation holds if the gap has no size."""
        if goal.left.is_scalar:
            return goal
        gap = tree.sub(*goal.sides)
        size = tree.call("norm", gap) if "norm" in self.ops else gram_trace(gap)
        return Relation(size, "<=" if goal.op == "=" else ">", tree.number(0))

    def _by_inequalities(
        self, scalars: Inequalities, level: int, goal: Relation
    ) -> Fact | BySolver | None:
        algebra, size = self.algebra, scalars.goal.left
        scalars.gather(level)
        found = scalars.prove(level)
        if found and scalars.goal is goal:
            return found
        if found and goal.op == "=":
            node, gap = tree.sub(*goal.sides), algebra.gap(goal)
            if size.op == "norm":
                return cited("norm-zero", [node], gap, premises=[found])
            plain = Fact(algebra.of(size), ">=", (), lambda: {"plus": size})
            return cited("gram-zero", [node], gap, premises=[scalars.pinched(plain, found)])
        if level == _LEVELS - 1:
            gap, scalars.solver_timed_out = algebra.gap(scalars.goal), True
            with suppress(OutOfTime), time_limit(remaining() / 2):
                problem = RealProblem(algebra, facts := scalars.facts, self.integers)
                if problem.violate(gap, comparison(scalars.goal)) is None:
                    return self._told(problem, facts, scalars.goal)
                scalars.solver_timed_out = False
        return None

    def _told(self, problem: RealProblem, facts: Sequence[Fact], goal: Relation) -> BySolver:
        """All that the solver was told, for the checker to confirm."""
        algebra, signs = self.algebra, []
        pairs = [(goal.gap, algebra.gap(goal))]
        pairs += [(placeholder(fact.number), fact.gap) for fact in facts if fact.number]
        for k in problem.parts:
            variable, own = algebra.variables[k], Poly.monomial([k])
            pairs.append((tree.call("conj", variable.expr), algebra.conjugate(own)))
            if variable.witness is not None:
                op = ">" if variable.positive else ">="
                signs.append(Fact(own, op, (), partial(dict, plus=variable.witness)))
        identities = [Relation(node, "=", algebra.spell(x)) for node, x in pairs]
        return BySolver([*facts, *signs], identities)
