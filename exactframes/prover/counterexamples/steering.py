"""Values for one symbol that meet adjectives, the Loewner order, and conditions on rank."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

from exactframes.exact import polynomials
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Scalar
from exactframes.language import tree
from exactframes.language.claims import Relation
from exactframes.language.evaluate import Evaluator, Values
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.adjectives import having
from exactframes.prover.counterexamples.equations import is_affine, solve_affine
from exactframes.prover.counterexamples.families import Families
from exactframes.prover.counterexamples.guides import adjectives_of, definite_blocks
from exactframes.prover.counterexamples.outcomes import dead_ends

_ATTEMPTS = 4
_MOST_OFFERED = 2  # if later symbols find no value twice, an earlier one is likelier to blame
_UNASKED = ("psd", "pd", "symmetric", "skew", "unitary", "normal", "upper", "similar", "similar")
_SHRINKING = tuple(map(Fraction, ("3/4", "1/2", "1/3", "1/5", "1/10", "1/100", "1/10000")))
_GROWING = (1, 2, 3, 5, 10, 100, 10**4)


class Steering:
    """`plain` proposes values for equations and scalar inequalities. `meets` tests a value."""

    def __init__(
        self,
        symbol: Expr,
        values: Values,
        families: Families,
        plain: Callable[[list[Relation]], Iterator[Matrix]],
        meets: Callable[[Matrix], bool],
        split: float,
    ) -> None:
        self.symbol, self.values, self.families = symbol, values, families
        self.plain, self.meets, self.random = plain, meets, families.random
        self.split = split  # the chance of asking for eigenvalues with rational parts
        self.shape = Evaluator(values).shape(symbol)

    def proposals(self, due: list[Relation], aims: list[Relation]) -> Iterator[Matrix]:
        """Values that meet what is due, and now and then the aims."""
        adjectives = adjectives_of(self.symbol, due)
        is_open = any(r.op in (">", ">=") and r not in adjectives for r in due)
        offered = 0
        for _ in range(_ATTEMPTS):
            relations = due + aims * (self.random.random() < 0.4)
            draw = self._scalars if self.symbol.is_scalar else self._matrices
            with dead_ends():
                for value in draw(relations):
                    found = value if self.meets(value) else self._moved(value) if is_open else None
                    if found is not None:
                        yield found
                        offered += 1
            if offered >= _MOST_OFFERED:
                return

    def _scalars(self, relations: list[Relation]) -> Iterator[Matrix]:
        for relation in relations:
            if relation.op == "=" and (roots := self._roots(relation)):
                yield Matrix([[self.random.choice(roots)]])
                return
        plain = self.plain([_as_plain(r) for r in relations if r.op != "holds"])
        yield from (value for _, value in zip(range(2), plain, strict=False))

    def _roots(self, equation: Relation) -> list[Scalar]:
        """Of an equation with no conjugate, such as det(A − tI) = 0: those that can be written."""
        with dead_ends():
            unknown = Scalar.symbol(self.symbol.name, self.symbol.kind)
            for entry in (
                Evaluator({**self.values, self.symbol.name: unknown}).gap(equation).entries
            ):
                if polynomials.variables(entry) == unknown.atoms:
                    roots = polynomials.roots(
                        polynomials.listed(entry), self.symbol.kind != "complex"
                    )
                    return list(filter(polynomials.has_closed_form, roots))
        return []

    def _matrices(self, relations: list[Relation]) -> Iterator[Matrix]:
        random, adjectives = self.random, adjectives_of(self.symbol, relations)
        others = [r for r in relations if r not in adjectives]
        self.families.is_complex = self.symbol.kind == "complex" and random.random() < 0.8
        if random.random() < 0.6 and (solved := self._solved(others, list(adjectives))):
            yield solved
            return
        words = set(adjectives.values())
        if not words and random.random() < 0.25:
            yield self.families.matching(*self.shape)
            return
        is_free = words <= {"invertible"}
        is_tied = any(r.op == "=" and not is_affine(r, self.symbol) for r in others)
        is_oblong = self.shape[0] != self.shape[1]
        if (is_free and is_oblong) or random.random() < (0.6 if is_free else 0.3 * is_tied):
            yield next(self.plain([r for r in others if r.is_plain]), self._unit())
            return
        if is_tied and not is_free and random.random() < 0.7:
            yield self.families.spectral(*self.shape)
            return
        words |= {random.choice(_UNASKED)} if is_free else set()
        yield having(words, self.shape, self.families, random.random() < self.split)

    def _unit(self) -> Matrix:
        return Matrix([[int(r == c) for c in range(self.shape[1])] for r in range(self.shape[0])])

    def _solved(self, others: Sequence[Relation], adjectives: list[Relation]) -> Matrix | None:
        """An inequality becomes an equation with a drawn slack, and a low rank a drawn kernel."""
        random, values = self.random, dict(self.values)
        equations = [r for r in others if r.op == "=" and is_affine(r, self.symbol)]
        options = [option for r in others for option in _with_slack(r, self.symbol)]
        if options and (not equations or random.random() < 0.5):
            equation, slack, word = random.choice(options)
            order = Evaluator(values).shape(slack)[0]
            drawn = having({word}, (order, order), self.families, random.random() < 0.3)
            values[slack.name] = drawn.scaled(random.choice((1, 1, 1, Fraction(1, 10))))
            equations.append(equation)
        if not equations:
            return None
        equations += [r for r in adjectives if r.op == "=" and is_affine(r, self.symbol)]
        return solve_affine(equations, self.symbol, values, lambda: random.choice((0, 1, -1, 2)))

    def _moved(self, value: Matrix) -> Matrix | None:
        """Scaled or shifted until it is just inside what is due, if some such way leads there."""
        unit, sign = self._unit(), self.random.choice((1, -1))
        ways: list[tuple[Callable[[Fraction | int], Matrix], Sequence[Fraction | int]]] = [
            (value.scaled, _SHRINKING),
            (value.scaled, _GROWING[1:]),
            (lambda t: value + unit.scaled(t * sign), _GROWING),
            (lambda t: value - unit.scaled(t * sign), _GROWING),
        ]
        for move, steps in self.random.sample(ways, 3):
            if self.meets(move(steps[-1])):
                return next(filter(self.meets, map(move, steps)), None)
        return None


def cut_from_blocks(
    relations: Sequence[Relation], sizes: Values, families: Families
) -> dict[Expr, Matrix]:
    """Values for the symbols that are blocks of a definite matrix, from one draw of the whole."""
    found, shape = {}, Evaluator(sizes).shape
    for relation in relations:
        if (signed := definite_blocks(relation)) and families.random.random() < 0.5:
            matrix, sign = signed
            families.is_complex = all(x.kind == "complex" for x in tree.symbols([matrix]))
            word = "pd" if relation.op == ">" else "psd"
            rows = having({word}, shape(matrix), families, split=False).scaled(sign).rows
            for cells in matrix.rows:
                height = shape(cells[0])[0]
                band, rows = rows[:height], rows[height:]
                for cell in cells:
                    width = shape(cell)[1]
                    found[cell] = Matrix([row[:width] for row in band])
                    band = [row[width:] for row in band]
    return {cell: value for cell, value in found.items() if cell.op == "symbol"}


def _as_plain(relation: Relation) -> Relation:
    """The Loewner order has its edge where the difference is singular."""
    if relation.is_plain:
        return relation
    return Relation(tree.call("det", relation.gap), ">=", tree.number(0))


@lru_cache(maxsize=1024)
def _with_slack(relation: Relation, symbol: Expr) -> list[tuple[Relation, Expr, str]]:
    """Affine equations that help the relation to hold, each with a new symbol and its adjective."""

    def slack(of: Expr) -> Expr:
        return tree.symbol("the slack", "complex", (of.shape[1], of.shape[1]))

    found = []
    if relation.op in (">", ">="):
        gap, word = relation.gap, "pd" if relation.op == ">" else "psd"
        found.append((Relation(gap, "=", slack(gap)), slack(gap), word))
    for node in tree.walk(relation.sides):
        if node.op == "rank" or (node.op == "det" and relation.op == "="):
            matrix = node.args[0]
            if symbol in tree.symbols([matrix]) and not tree.free_variables(matrix):
                product = tree.mul(matrix, slack(matrix))
                found.append(
                    (Relation(product, "=", tree.zero(matrix.shape)), slack(matrix), "psd")
                )
    return [option for option in found if is_affine(option[0], symbol)]
