"""A value for one declared function that meets what is assumed of it."""

from collections.abc import Iterator, Sequence
from itertools import product

from exactframes.exact import functions
from exactframes.exact.curves import TIME, Curve
from exactframes.exact.exponential import expm
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import IMAGINARY_UNIT, ONE, ZERO, Monomial, Scalar, term
from exactframes.language import tree
from exactframes.language.claims import Relation
from exactframes.language.definitions import unfolded
from exactframes.language.evaluate import Evaluator, Values
from exactframes.language.evaluation.scopes import fixed_parts
from exactframes.language.operators import ADJECTIVES
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.families import Families
from exactframes.prover.counterexamples.instances import holds
from exactframes.prover.counterexamples.outcomes import dead_ends
from exactframes.prover.counterexamples.stages import paths
from exactframes.prover.counterexamples.stages.grounding import conjuncts

_ATTEMPTS = 6
_MOST_UNKNOWNS = 48
_SIGNS = {">": "pd", ">=": "psd"}

# A statement, with the real variable for all of whose values it is to hold, if there is one.
Law = tuple[Expr | None, Expr]


def laws(relations: Sequence[Relation]) -> Iterator[Law]:
    for statement in (relation.statement for relation in relations):
        if statement.op == "forall" and statement.args[0].is_scalar:
            yield from ((statement.args[0], part) for part in conjuncts(statement.args[1]))
        else:
            yield None, statement


def _is_value(node: Expr, function: Expr, variable: Expr | None) -> bool:
    return node.op == "value" and node.args == (function, variable) and not node.data


def definition(function: Expr, law: Law) -> Expr | None:
    """The other side of `forall(real s, function(s) = ...)`."""
    variable, statement = law
    for side, other in (statement.args, statement.args[::-1]) if statement.op == "=" else ():
        if _is_value(side, function, variable) and function not in tree.declared([other]):
            return other
    return None


class Drawing:
    def __init__(
        self, function: Expr, due: Sequence[Relation], values: Values, families: Families
    ) -> None:
        self.function, self.due, self.values, self.families = function, due, values, families
        self.shape, self.random = Evaluator(values).shape(function), families.random
        self.words: set[str] = set()
        self.laws: list[Law] = []
        for variable, x in laws(due):
            word = _SIGNS.get(x.op) if x.args[-1] is tree.zero(x.args[-1].shape) else x.op
            is_named = word in ADJECTIVES and x.args[0].op == "value"
            if word and is_named and x.args[0].args[0] is function:
                self.words.add(word)
            else:
                self.laws.append((variable, x))

    def curve(self, degree: int) -> Curve | None:
        for _ in range(_ATTEMPTS):
            self.families.is_complex = self.function.kind == "complex" and self.random.random() < 0.8
            with dead_ends():
                if (found := self._proposal(degree)) is not None:
                    at = Evaluator({**self.values, self.function.name: (curve := Curve(found))})
                    if all(holds(at, relation) for relation in self.due):
                        return curve
        return None

    def _proposal(self, degree: int) -> Matrix | None:
        for law in self.laws:
            if (other := definition(self.function, law)) is not None:
                return _at_time(Evaluator(self.values), law[0])(other)
        equations = [law for law in self.laws if law[1].op == "="]
        chance, everywhere = self.random.random(), [x for variable, x in equations if variable]
        if not equations or (self.words and chance < 0.6):
            return paths.path(self.words, self.shape, degree, self.families)
        if any(node.op == "diff" for node in tree.walk(everywhere)) and self.random.random() < 0.6:
            return self._flow()
        if everywhere and self.random.random() < 0.6:
            return paths.special(self.shape, self.families)
        return self._solved(degree + self.random.choice((0, 1, 1, 2)))

    def _flow(self) -> Matrix | None:
        """A solution of Y′ = MY or Y′ = YM, for some M and first value that the laws mention."""
        at, random, known = Evaluator(self.values), self.random, [Matrix([[1]])]
        for node in (x for relation in self.due for x in fixed_parts(relation.statement)):
            with dead_ends():
                known.append(at(node))
        starts = [x for x in known if x.shape == self.shape and not x.vanishes()]
        start = random.choice([*starts, *[self.families.dense(*self.shape)] * 2])
        rates = [x for x in known[1:] if x.shape[0] == x.shape[1] in self.shape]
        rate = random.choice(rates if rates and random.random() < 0.8 else known)
        if rate.shape[0] != rate.shape[1]:
            return None
        flow = expm(rate.scaled(TIME * random.choice((1, 1, 1, -1))))
        if rate.shape == (1, 1):
            return start.scaled(flow[0, 0])
        if rate.shape[0] == self.shape[0] and (rate.shape != self.shape or random.random() < 0.7):
            return flow @ start
        return start @ flow if rate.shape[0] == self.shape[1] else None

    def _solved(self, degree: int) -> Matrix | None:
        """A polynomial that solves the equations, if they are affine in it."""
        units = (ONE, IMAGINARY_UNIT) if self.function.kind == "complex" else (ONE,)
        places = product(range(degree + 1), units, *map(range, self.shape))
        basis = [_single(self.shape, r, c, TIME**k * unit) for k, unit, r, c in places]
        if len(basis) > _MOST_UNKNOWNS:
            return None
        total = Matrix.zeros(*self.shape)
        *images, origin = (self._residual(x) for x in (*basis, total))
        keys = list(dict.fromkeys(key for image in (*images, origin) for key in image))
        rows = [
            [*(y.get(key, ZERO) - origin.get(key, ZERO) for y in images), -origin.get(key, ZERO)]
            for key in keys
        ]
        reduced, pivots = Matrix(rows or [[0] * (len(basis) + 1)]).echelon()
        if len(basis) in pivots:
            return None
        free = {k: self.random.choice((0, 0, 1, -1, 2)) for k in range(len(basis))}
        free = {k: x for k, x in free.items() if k not in pivots}
        for k, x in free.items():
            total += basis[k].scaled(x)
        for k, row in zip(pivots, reduced.rows, strict=False):
            total += basis[k].scaled(row[-1] - Scalar.sum(row[j] * x for j, x in free.items()))
        return total

    def _residual(self, matrix: Matrix) -> dict[tuple[int, Monomial], Scalar]:
        """The real coefficients of the equations' gaps, each under its place and its term."""
        at, parts = Evaluator({**self.values, self.function.name: Curve(matrix)}), list[Scalar]()
        for variable, statement in laws(self.due):
            if (equation := unfolded(statement)).op == "=":
                for x in _at_time(at, variable).gap(Relation.of(equation)).entries:
                    parts += [functions.real_part(x), functions.imaginary_part(x)]
        found: dict[tuple[int, Monomial], Scalar] = {}
        for place, x in enumerate(parts):
            for monomial, value in x.terms.items():
                key = place, tuple(f for f in monomial if not f[0].constant)
                rest = term(tuple(f for f in monomial if f[0].constant), value)
                found[key] = found.get(key, ZERO) + rest
        return found


def _at_time(at: Evaluator, variable: Expr | None) -> Evaluator:
    return at.given(variable, Matrix([[TIME]])) if variable else at


def _single(shape: tuple[int, int], row: int, column: int, entry: Scalar) -> Matrix:
    return Matrix.of(shape, lambda r, c: entry if (r, c) == (row, column) else 0)
