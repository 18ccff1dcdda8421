"""Proofs in mode `entries`: every size is a number, and matrices are multiplied out."""

from collections.abc import Iterator, Mapping
from functools import partial

from exactframes.exact import decide
from exactframes.exact.budget import OutOfReach, tick
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import IMAGINARY_UNIT, ONE, Atom, Scalar
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation, size_names
from exactframes.language.evaluate import Evaluator, Values
from exactframes.language.existence import divisors
from exactframes.language.express import to_expr
from exactframes.language.sizes import Size
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact, Step, comparison, derived
from exactframes.prover.algebra.normal_form import NormalForm
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.algebra.smt import RealProblem
from exactframes.prover.any_size import Proof, finished
from exactframes.prover.counterexamples.instances import holds
from exactframes.prover.tactics.schedule import derive
from exactframes.prover.tactics.task import BySolver, Setting

_ZERO = tree.number(0)


def prove_by_normal_form(claim: Claim) -> Proof | None:
    """By exact arithmetic alone, with no use of the assumptions."""
    evaluator, goal = Evaluator({}), claim.goal
    gap = evaluator.gap(goal)
    vanishes = comparison(goal) in ("=", ">=") and gap.vanishes()
    if not vanishes and (tree.symbols(goal.sides) or not holds(evaluator, goal)):
        return None
    if any(map(is_past_the_checker, tree.walk(goal.sides))):
        return Proof("entries", [], "computation")
    if vanishes:
        return Proof("entries", _hidden_zero_steps(gap, claim))
    return Proof("entries", [{} if goal.op == "!=" else {"plus": goal.gap}])


def prove_by_evaluation(claim: Claim) -> Proof | None:
    """Of any statement about constants, or an equation at explicit sizes."""
    evaluator, goal = Evaluator({}), claim.goal
    ops = {node.op for node in tree.walk(goal.sides)}
    if size_names(goal.sides) or ops & {"family", "function", "E", "cov"}:
        return None
    if tree.symbols(goal.sides):
        is_true = goal.op == "=" and evaluator.gap(goal).vanishes()
    else:
        is_true = holds(evaluator, goal)
    return Proof("entries", [], "computation") if is_true else None


def is_past_the_checker(node: Expr) -> bool:
    """It finds no ranks or eigenvalues, and so no pseudo-inverse and no norm but a vector's."""
    if node.op == "norm":
        return all(size.fixed != 1 for size in node.args[0].shape)
    return node.op == "pinv"


def _hidden_zero_steps(gap: Matrix, claim: Claim) -> list[Step]:
    """A zero such as sqrt(5 + 2*sqrt(6)) − sqrt(2) − sqrt(3) shows when times a cofactor."""
    cofactor, goal, known = ONE, claim.goal, len(claim.assumptions)
    for entry in gap.entries if gap.rational is None else ():
        for part in decide.algebraic_coefficients(entry):
            if (hidden := part * cofactor).terms:
                cofactor *= decide.polynomial_at(decide.cofactor_polynomial(hidden), hidden)
    if cofactor == ONE or goal.op != "=":
        return [{}]
    try:
        c, difference = to_expr(cofactor), tree.sub(*goal.sides)
    except OutOfReach:
        return [{}]
    return [
        {"shows": Relation(c, "!=", _ZERO)},
        {"shows": Relation(tree.mul(c, difference), "=", tree.zero(difference.shape))},
        {"rule": "cancel", "with": [c, difference], "from": [known + 1, known + 2]},
    ]


def prove_by_entries(claim: Claim) -> Proof | None:
    return Expanded(claim, {}).prove()


class Expanded:
    """A claim at given sizes, as relations between scalars."""

    def __init__(self, claim: Claim, sizes: Mapping[str, int]) -> None:
        self.claim, self.sizes = claim, sizes
        self.evaluator, self.algebra = Evaluator(sizes), NormalForm()
        self.symbols = {node.name: self._sized(node) for node in claim.symbols}
        assumptions = []
        for number, relation in enumerate(claim.assumptions, 1):
            whole = Fact(Poly({}, relation.left.shape), comparison(relation), number=number)
            for (r, c), part in self.parts(relation):
                if part.op == "=":
                    pick = partial(_entry, r + 1, c + 1)
                    assumptions.append((part, derived(self.algebra.gap(part), [whole], pick)))
                else:
                    assumptions.append(
                        (part, Fact(self.algebra.gap(part), whole.op, number=number))
                    )
        self.goals = dict(self.parts(claim.goal))
        exist = (self.spell(self.evaluator(node).det()) for node in divisors(claim.roots))
        relations = [*self.goals.values(), *(part for part, _ in assumptions)]
        roots = [tree.div(tree.number(1), node) for node in exist]
        roots += [side for relation in relations for side in relation.sides]
        self.setting = Setting(self.algebra, assumptions, roots, claim.integers)

    def _sized(self, node: Expr) -> Expr:
        rows, columns = (Size.of(size.at(self.sizes)) for size in node.shape)
        return tree.symbol(node.name, node.kind, (rows, columns))

    def _symbol(self, atom: Atom) -> Expr:
        tick()
        if isinstance(atom.data, str):
            return self.symbols[atom.data]
        return _entry(atom.data[1], atom.data[2], self.symbols[atom.data[0]])

    def spell(self, x: Scalar) -> Expr:
        return to_expr(x, self._symbol)

    def parts(self, relation: Relation) -> Iterator[tuple[tuple[int, int], Relation]]:
        left, right = (self.evaluator(side) for side in relation.sides)
        if relation.op == "!=" and left.shape != (1, 1):
            raise OutOfReach("that two matrices differ is not an equation between entries")
        for r in range(left.shape[0]):
            for c in range(left.shape[1]):
                if relation.op != "=" or (left[r, c] - right[r, c]).terms:
                    yield (
                        (r, c),
                        Relation(self.spell(left[r, c]), relation.op, self.spell(right[r, c])),
                    )

    def prove(self) -> Proof | None:
        found: dict[tuple[int, int], Fact] = {}
        trusted: list[BySolver] = []
        for place, goal in self.goals.items():
            outcome = derive(self.setting, goal)
            if outcome is None:
                return None
            if isinstance(outcome, BySolver):
                trusted.append(outcome)
            else:
                found[place] = outcome
        rows, columns = self.evaluator.shape(self.claim.goal.left)

        def placed(cells: dict[tuple[int, int], Expr]) -> Expr:
            return tree.block(
                [[cells.get((r, c), _ZERO) for c in range(columns)] for r in range(rows)]
            )

        if trusted:
            gaps = placed({place: tree.sub(*goal.sides) for place, goal in self.goals.items()})
            facts = [*found.values(), *(fact for part in trusted for fact in part.facts)]
            identities = [identity for part in trusted for identity in part.identities]
            identities += [
                Relation(tree.sub(*self.goals[place].sides), "=", self.algebra.spell(fact.gap))
                for place, fact in found.items()
            ]
            identities.append(Relation(tree.sub(*self.claim.goal.sides), "=", gaps))
            return finished("entries", self.claim, self.setting, BySolver(facts, identities))

        def by(*holes: Expr) -> Expr:
            return placed(dict(zip(found, holes, strict=True)))

        whole = derived(Poly({}), list(found.values()), by)
        is_one = self.claim.goal.left.is_scalar and found
        return finished("entries", self.claim, self.setting, found[0, 0] if is_one else whole)

    def suggestions(self) -> Iterator[Values]:
        """Values at which the solver says the claim fails. They still have to be tried."""
        theory = self.setting.theory
        theory.absorb()
        problem = RealProblem(self.algebra, theory.given, self.claim.integers)
        for goal in self.goals.values():
            solution = problem.violate(self.algebra.gap(goal), comparison(goal))
            if solution is None:
                continue
            known = {
                self.algebra.variables[k].expr: IMAGINARY_UNIT * solution.get(y or "", 0)
                + solution[x]
                for k, (x, y) in problem.parts.items()
            }
            values = dict[str, object](self.sizes)
            for name, node in self.symbols.items():
                rows, columns = self.evaluator.shape(node)
                cells = ([_entry(r + 1, c + 1, node) for c in range(columns)] for r in range(rows))
                values[name] = Matrix([[known.get(cell, 1) for cell in row] for row in cells])
            yield values


def _entry(row: int, column: int, matrix: Expr) -> Expr:
    return matrix if matrix.is_scalar else tree.entry(matrix, row, column)
