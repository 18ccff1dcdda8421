"""The search for instances of a claim, and among them for one at which it fails."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from random import Random
from typing import Any

from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfTime, tick
from exactframes.exact.matrices import Matrix
from exactframes.exact.polynomials import has_closed_form
from exactframes.exact.scalars import PI, Scalar
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.evaluate import Evaluator, Values
from exactframes.language.relevance import focused, tied_symbols
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.equations import boundary, is_affine, solve_affine
from exactframes.prover.counterexamples.families import Families
from exactframes.prover.counterexamples.guides import Guides
from exactframes.prover.counterexamples.instances import admits, fits, holds, judge, written
from exactframes.prover.counterexamples.outcomes import dead_ends
from exactframes.prover.counterexamples.recall import Relations, recall, shared
from exactframes.prover.counterexamples.stages.plan import Stages, defined, needs_stages
from exactframes.prover.counterexamples.steering import Steering, cut_from_blocks

__all__ = ["Search", "dead_ends"]

_DRAWS_PER_TRIAL = 24
_TESTS_PER_SYMBOL = 10
_CHEAP_TRIALS = 2000
_RATIONAL_TRIALS = 300
_SPECTRAL = ("eigenvalue", "eigmin", "eigmax", "rho", "sqrtm")
_OFFSETS = (0, 0, 1, -1, Fraction(1, 10), Fraction(-1, 10), Fraction(1, 10**4), Fraction(-1, 10**4))

# For a symbol under a restriction: odd, even, prime, composite, irrational and transcendental.
_VARIED = (*map(Scalar.of, range(2, 10)), functions.sqrt(Scalar.of(2)), PI)


def _nearest_integer(x: Scalar) -> Scalar:
    return Scalar.of(round(decide.exactly(decide.ball(x, 256).real.mid())))


def _all_hold(relations: Relations, values: Values) -> bool:
    evaluator = Evaluator(values)
    return all(holds(evaluator, relation) for relation in relations)


@lru_cache(maxsize=1024)
def _symbols(relation: Relation) -> set[Expr]:
    return set(tree.symbols(relation.sides))


class Search:
    """Seeded, and resumable: the same claim meets the same instances in the same order."""

    def __init__(self, claim: Claim) -> None:
        self.claim, self.random = claim, Random(0)
        self.size_names = claim.size_names
        self.needs = {r: set(tree.symbols(r.sides)) for r in (*claim.assumptions, claim.goal)}
        self._of_sizes = [r for r in claim.assumptions if not tree.declared(r.sides)]
        self.angles = set(
            tree.symbols(n for n in tree.walk(claim.roots) if n.op in ("cos", "sin", "exp"))
        )
        self.restricted = {r: set(tree.symbols(r.nodes)) for r in claim.restrictions}
        self.stages = self._stages()
        self._parts: dict[Claim, _Stage] = {}
        self._core = claim if self.stages else focused(claim)
        self._groups = [self._core.symbols]
        for symbol in claim.symbols:
            if not any(symbol in group for group in self._groups):
                tied = tied_symbols(claim, [symbol])
                self._groups.append(tuple(other for other in claim.symbols if other in tied))
        self.guides = None if self.stages or claim.is_plain else Guides(claim)
        # What the trial in hand insists on, and what it tries for.
        self._required, self._aims = list(claim.assumptions), [claim.goal]
        self._hints: dict[Expr, Matrix] = {}
        nodes = list(tree.walk(claim.roots))
        radicands = (x.args[0] for x in nodes if x.op == "sqrtm" and not tree.free_variables(x))
        self._radicands = [x for x in radicands if tree.symbols([x])]
        self._is_spectral = any(node.op in _SPECTRAL for node in nodes)
        self._fruitful: list[dict[str, int]] = []  # sizes that have had an instance
        self.trials = self.instances = self.largest = self._interrupted = 0
        self._draws = self._tests = 0  # what the trial in hand has left

    def _stages(self) -> Stages | None:
        return Stages(self.claim, self._solved) if needs_stages(self.claim) else None

    def _solved(self, claim: Claim, values: dict[str, Any]) -> bool:
        stage = self._parts[claim] = self._parts.get(claim) or _Stage(claim)
        stage.random, stage.trials, stage.instances = self.random, self.trials, self.instances
        return stage.fill(values)

    def _steer(self) -> None:
        if self.guides:
            to_fail = self.random.random() < 0.85 if self.instances else self.trials % 2 == 0
            self._required, self._aims = self.guides.draw(self.random, to_fail)
            self.needs |= {r: _symbols(r) for r in (*self._required, *self._aims)}

    def _drawn(self, values: dict[str, Any], sizes: Mapping[str, int] | None) -> bool:
        if self.stages:
            return self.stages.draw(values, self.random)
        return self._filled(self._groups[0], values) and self._completed(values, sizes)

    def trial(self, sizes: Mapping[str, int] | None = None) -> Values | None:
        """One attempt at an instance. It is returned if the claim fails there."""
        tick()
        self.trials += 1
        self.random.seed(self.trials)
        values = dict[str, Any](sizes or self._sizes())
        self._steer()
        try:
            with dead_ends():
                if self._drawn(values, sizes):
                    if not self.is_affordable(values):
                        return None
                    found = self.tried(values)
                    return self._at_edge(values) if found is None else found
        except OutOfTime:
            # Once more, so that what is found does not hang on where the clock struck.
            again, self._interrupted = self._interrupted != self.trials, self.trials
            self.trials -= again
            raise
        return None

    def is_affordable(self, values: Values) -> bool:
        """Roots of matrices with eigenvalues past degree 2 take long, so other draws go first."""
        if not self._radicands or self.trials > (_CHEAP_TRIALS if self.instances else 50):
            return True
        evaluator = Evaluator(values)
        ready = (x for x in self._radicands if all(y.name in values for y in tree.symbols([x])))
        with dead_ends():
            roots = (x for node in ready for x in evaluator(node).real_eigenvalues())
            return all(map(has_closed_form, roots))
        return False

    def _filled(self, group: Sequence[Expr], values: dict[str, Any]) -> bool:
        self._draws = _DRAWS_PER_TRIAL + 3 * len(group)
        self._tests = _TESTS_PER_SYMBOL * len(group)
        if self.guides:
            self._hints = cut_from_blocks(self._required, values, Families(self.random))
        return self._assign(self._order(group), values, Families(self.random))

    def _completed(self, values: dict[str, Any], sizes: Mapping[str, int] | None) -> bool:
        """Values for the symbols that have no bearing on the goal, if they are of any use."""
        if len(self._groups) == 1:
            return True
        if self.instances and judge(self._core, values) is not False:
            return False
        for _ in range(4):
            if all(any(self._filled(g, values) for _ in range(3)) for g in self._groups[1:]):
                return True
            fixed = self._core.size_names
            values.update({k: n for k, n in (sizes or self._sizes()).items() if k not in fixed})
        return False

    def tried(self, values: Values) -> Values | None:
        verdict = judge(self.claim, values)
        if verdict is not None:
            self.instances += 1
            sizes = {name: values[name] for name in self.size_names}
            self._fruitful += [] if sizes in self._fruitful else [sizes]
            self.largest = max([self.largest, *(values[name] for name in self.size_names)])
        if verdict is False:
            with dead_ends():
                written(self.claim, values)
                return values
        return None

    def _at_edge(self, values: Values) -> Values | None:
        """A strict inequality fails where its sides meet: move one scalar of the values there."""
        goal = self.claim.goal
        for symbol in self.claim.symbols if goal.op in ("<", ">") else ():
            is_single = symbol.is_scalar and not symbol.is_random
            if is_single and symbol in self.needs[goal] and is_affine(goal, symbol):
                for root in boundary(goal, symbol, values) or ():
                    if found := self.tried({**values, symbol.name: Matrix([[root]])}):
                        return found
        return None

    def near(self, values: Values) -> Values | None:
        """Try values that are nearly an instance, solving afresh for each scalar in turn."""
        found = self.tried(values)
        for symbol in self.claim.symbols:
            for relation in self.claim.assumptions if symbol.is_scalar else ():
                with dead_ends():
                    for root in (None if found else boundary(relation, symbol, values)) or ():
                        found = found or self.tried({**values, symbol.name: Matrix([[root]])})
        return found

    def _sizes(self) -> dict[str, int]:
        random, trials = self.random, self.trials
        if not self.instances and 3 < trials <= 3 + 2 * len(self.size_names):
            # Orthogonal columns, for one, need a tall matrix: give each size in turn more room.
            extra, place = divmod(trials - 4, len(self.size_names))
            return {n: 2 + extra if k == place else 1 for k, n in enumerate(self.size_names)}
        most = 1 if trials <= 3 else 2 if trials <= 24 else 3 if trials <= 80 else 0
        if not most:
            has_matrices = any(not symbol.is_scalar for symbol in self.claim.symbols)
            most = random.choice((2, 2, 2, 3, 3, 3, 4, 4, 5, 6) if has_matrices else (3, 12, 200))
        if self.stages and most > 3:
            most = min(most, 4 if trials % 4 else 6)
        if self.guides and trials > 24 and self.instances and trials % 8:
            # Steered trials cost more, and order and rank mostly fail at small sizes if at all.
            most = min(most, random.choice((2, 2, 2, 3, 3, 4))) if trials > 80 else 2 + trials % 2
        if self._fruitful and random.random() < (0.1 if self.guides else 0.3):
            return dict(random.choice(self._fruitful))
        restrictions = [r for r, needs in self.restricted.items() if not needs]
        # With no assumptions the largest sizes are the likeliest to fail.
        draws = random.choice((1, 1, 2)) if self.claim.assumptions else 2
        draws += bool(self.guides and self.instances)
        for extra in range(60):
            top = most + extra // 3
            sizes = {n: max(random.randint(1, top) for _ in range(draws)) for n in self.size_names}
            with dead_ends():
                evaluator = Evaluator(sizes)
                is_fit = all(holds(evaluator, r) for r in self._of_sizes)
                if is_fit and admits(evaluator, restrictions):
                    break
        return sizes

    def _order(self, group: Sequence[Expr]) -> list[Expr]:
        """Mostly, a scalar comes just after the matrices that an assumption ties it to."""
        symbols = self.random.sample(group, len(group))
        places = {symbol: k for k, symbol in enumerate(symbols) if not symbol.is_scalar}
        late = self.random.random() < 0.75

        def place(symbol: Expr) -> float:
            tied = (self.needs[r] for r in self._required if symbol in self.needs[r])
            after = max((places.get(other, -1) for group in tied for other in group), default=-1)
            return places.get(symbol, after + 0.5 if late else -1)

        return sorted(symbols, key=place)

    def _assign(self, order: list[Expr], values: dict[str, Any], families: Families) -> bool:
        """Depth first: each symbol takes a value that meets the assumptions it completes."""
        if len(order) > 200:
            order, free = order[-200:], order[:-200]
            values.update({symbol.name: self._free(symbol, values, families, 0) for symbol in free})
        if not order:
            return True
        tick()
        symbol, later = order[0], set(order[1:])
        due = self._due(self._required, symbol, later)
        restrictions = [
            r for r, needs in self.restricted.items() if symbol in needs and not needs & later
        ]
        if self.guides:
            proposals = self._steered(symbol, due, values, families, later)
        else:
            proposals = self._proposals(symbol, due, values, families, self._aims * (not later))
        for value in proposals:
            self._draws -= 1
            if self._draws < 0:
                break
            values[symbol.name] = shared(value)
            with dead_ends():
                usable = fits(self.claim, symbol, value)
                usable = usable and (not due or recall(_all_hold, tuple(due), values))
                usable = usable and admits(Evaluator(values), restrictions)
                if usable and self._assign(order[1:], values, families):
                    return True
        values.pop(symbol.name, None)
        return False

    def _due(self, relations: list[Relation], symbol: Expr, later: set[Expr]) -> list[Relation]:
        return [r for r in relations if symbol in self.needs[r] and not self.needs[r] & later]

    def _steered(
        self,
        symbol: Expr,
        due: list[Relation],
        values: Values,
        families: Families,
        later: set[Expr],
    ) -> Iterator[Matrix]:
        if self._tests < 0:
            return
        if symbol in self._hints:
            yield self._hints[symbol]
        aims = self._due(self._aims, symbol, later)
        edges = [r for r in aims if r.is_plain]

        def plain(relations: list[Relation]) -> Iterator[Matrix]:
            return self._proposals(symbol, relations, values, families, edges)

        def meets(value: Matrix) -> bool:
            self._tests -= 1
            with dead_ends():
                point = {**values, symbol.name: shared(value)}
                usable = fits(self.claim, symbol, value) and self.is_affordable(point)
                return usable and recall(_all_hold, tuple(due), point)
            return False

        # Up to order 2, every eigenvalue has a closed form.
        split = 0.8 if self._is_spectral and Evaluator(values).shape(symbol)[0] > 2 else 0.3
        yield from Steering(symbol, values, families, plain, meets, split).proposals(due, aims)

    def _free(self, symbol: Expr, values: Values, families: Families, structured: float) -> Matrix:
        families.is_complex = symbol.kind == "complex" and self.random.random() < 0.8
        if not symbol.is_scalar:
            others = [x for x in values.values() if isinstance(x, Matrix)]
            return families.matrix(Evaluator(values).shape(symbol), others, structured)
        is_angle = symbol in self.angles and self.random.random() < 0.5
        value = families.angle() if is_angle else families.scalar()
        if self._is_restricted(symbol) and self.random.random() < 0.5:
            value = self.random.choice(_VARIED) * self.random.choice((1, 1, -1))
        if symbol.name in self.claim.integers:
            value = _nearest_integer(value)
        if symbol.kind in ("positive", "nonnegative"):
            value = (
                value * decide.sign(value) if value.terms else Scalar.of(symbol.kind == "positive")
            )
        return Matrix([[value]])

    def _is_restricted(self, symbol: Expr) -> bool:
        return any(symbol in needs for needs in self.restricted.values())

    def _proposals(
        self,
        symbol: Expr,
        due: list[Relation],
        values: Values,
        families: Families,
        aims: list[Relation],
    ) -> Iterator[Matrix]:
        random, equations = self.random, [r for r in due if r.op == "="]
        if symbol.is_scalar:
            roots = None
            with dead_ends():
                for relation in equations:
                    roots = boundary(relation, symbol, values) if roots is None else roots
                if roots is None and (edges := due + aims) and random.random() < 0.6:
                    edge = boundary(random.choice(edges), symbol, values) or []
                    near = [root + offset for root in edge for offset in random.sample(_OFFSETS, 3)]
                    if symbol.name in self.claim.integers:
                        near = [_nearest_integer(x) for x in near]
                    yield from (Matrix([[x]]) for x in random.sample(near, len(near)))
            if roots is not None and symbol.kind != "complex":
                yield from (Matrix([[root]]) for root in random.sample(roots, len(roots)))
                return
            yield from (Matrix([[root]]) for root in roots or ())
        affine = [r for r in equations if is_affine(r, symbol)]
        tied = any(symbol in self.needs[r] for r in self._required if r.op == "=")
        for _ in range(8 if tied else 6 if due or self._is_restricted(symbol) else 2):
            if affine and random.random() < (0.8 if affine == equations else 0.2):
                value = None
                with dead_ends():
                    value = solve_affine(
                        affine, symbol, values, lambda: random.choice((0, 1, -1, 2))
                    )
                if value is None:
                    return
                yield value
            else:
                value = self._free(symbol, values, families, 0.9 if tied else 0.45)
                if not symbol.is_scalar and affine != equations and random.random() < 0.3:
                    value = self._rescaled(symbol, random.choice(equations), values, value)
                yield value

    def _rescaled(self, symbol: Expr, relation: Relation, values: Values, value: Matrix) -> Matrix:
        """A multiple that meets an equation. Radicals are slow and hard to read, so they wait."""
        with dead_ends():
            for scale in boundary(relation, symbol, values, shared(value)) or ():
                if scale.is_rational or self.trials > _RATIONAL_TRIALS:
                    return value.scaled(scale)
        return value


class _Stage(Search):
    """Draws the symbols of one of the plain claims that `Stages` makes."""

    def _stages(self) -> None:
        return None

    def fill(self, values: dict[str, Any]) -> bool:
        self._steer()
        return all(any(self._filled(group, values) for _ in range(2)) for group in self._groups)

    def _order(self, group: Sequence[Expr]) -> list[Expr]:
        """Mostly, members go by their indices, and a symbol follows those that define it."""
        chance = self.random.random()
        order = list(group) if chance < 0.5 else super()._order(group)
        if chance > 0.85:
            return order
        sources = {defined(r): self.needs[r] for r in self._required}
        seen, found = set[Expr](), list[Expr]()

        def place(symbol: Expr) -> None:
            if symbol not in seen:
                seen.add(symbol)
                for other in order:
                    if other in sources.get(symbol, ()):
                        place(other)
                found.append(symbol)

        for symbol in order:
            place(symbol)
        return found
