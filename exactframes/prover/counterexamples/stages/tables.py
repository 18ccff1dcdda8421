"""Finite tables of outcomes, and random objects on them with given means and covariances."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from random import Random
from typing import Any

from exactframes.exact import decide, functions
from exactframes.exact.matrices import Matrix
from exactframes.language import tree
from exactframes.language.evaluate import Evaluator
from exactframes.language.evaluation import labels
from exactframes.language.evaluation.scopes import is_random
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.families import Families

_ODDS = ((1, 1), (1, 1), (1, 1), (1, 2), (1, 3), (1, 1, 1), (1, 1, 2), (1, 1, 1, 1), (1,))
# Two probabilities and values, with mean 0 and variance 1.
_FAIR = ((Fraction(1, 2), Fraction(1)), (Fraction(1, 2), Fraction(-1)))
_SKEWED = ((Fraction(1, 5), Fraction(2)), (Fraction(4, 5), Fraction(-1, 2)))
_MOST_COINS = 4


def any_table(dimension: int, random: Random) -> list[Fraction]:
    """Now and then it is long enough for an invertible covariance."""
    odds = (1,) * min(dimension + 1, 9) if random.random() < 0.3 else random.choice(_ODDS)
    return [Fraction(x, sum(odds)) for x in odds]


def coin_table(dimension: int, random: Random) -> tuple[list[Fraction], list[list[Fraction]]]:
    """Independent coins, and their products: these are uncorrelated, of mean 0 and variance 1."""
    count = min(_MOST_COINS, dimension.bit_length() + (dimension < 4 and random.random() < 0.25))
    outcomes = list(product(*(random.choice((_FAIR, _FAIR, _SKEWED)) for _ in range(count))))
    noises = [
        [Fraction(prod(x for k, (_, x) in enumerate(row) if used >> k & 1)) for row in outcomes]
        for used in range(1, 2**count)
    ]
    return [Fraction(prod(p for p, _ in row)) for row in outcomes], noises


def _root(a: Matrix) -> Matrix:
    """An L with LLᴴ = A, if A is psd."""
    columns = []
    for k in range(a.shape[0]):
        column = Matrix([[row[k]] for row in a.rows])
        if not decide.is_zero(a[k, k]):
            unit = functions.reciprocal(a[k, k])
            a -= (column @ column.adjoint()).scaled(unit)
            column = column.scaled(functions.sqrt(unit))
        columns.append(column)
    return Matrix.block([columns])


def _moment_of(node: Expr) -> tuple[Expr, str] | None:
    """The random object, and which of its moments the node is."""
    if node.op not in ("E", "cov"):
        return None
    inner = node.args[0]
    if inner.is_random:
        return (inner, node.op) if node.args[-1] is inner else None
    z = inner.args[0] if inner.args else inner
    if not z.is_random or node.op == "cov":
        return None
    squares = [tree.mul(z, flip(z)) for flip in (tree.adjoint, tree.transpose)]
    squares += [tree.mul(z, z), tree.power(z, 2)] if z.is_scalar else []
    return (z, "second") if inner in squares and z.shape[1].fixed == 1 else None


class Moments:
    """What some statements assume of means and covariances."""

    def __init__(self, parts: Sequence[Expr]) -> None:
        equations = [x.args for x in parts if x.op == "="]
        self.targets = {
            moment: other
            for sides in equations
            for side, other in (sides, sides[::-1])
            if (moment := _moment_of(side)) and not is_random(other)
        }
        means = [x for x in tree.walk(parts) if x.op in ("E", "cov")]
        defined = {left for left, right in equations if is_random(right)}
        self.objects = [x for x in tree.symbols(means) if x.is_random and x not in defined]
        self.are_related = any(sum(y.is_random for y in tree.symbols([x])) > 1 for x in means)

    def needs(self) -> Iterator[Expr]:
        for (_, which), target in self.targets.items():
            if which != "E" and tree.symbols([target]):
                yield tree.compare(">=", target, tree.zero(target.shape))

    def draw(
        self, values: dict[str, Any], noises: Sequence[Sequence[Fraction]], families: Families
    ) -> None:
        """Each is its mean plus a root of its covariance times some of the noises."""
        random, unused = families.random, list[Sequence[Fraction]]()
        are_apart = random.random() < (0.85 if self.are_related else 0.3)
        for z in self.objects:
            families.is_complex = z.kind == "complex" and random.random() < 0.8
            shape = Evaluator(values).shape(z)
            mean, root = self._law(z, values, families)
            count = root.shape[1]
            while len(unused) < count:
                unused += random.sample(noises, len(noises))
            spread = root @ Matrix(unused[:count]).scaled(random.choice((1, -1)))
            unused = unused[count:] * are_apart
            for k, column in enumerate(spread.transpose().rows, 1):
                rows = [column[r : r + shape[1]] for r in range(0, count, shape[1])]
                values[labels.outcome(z.name, k)] = mean + Matrix(rows)

    def _law(self, z: Expr, values: dict[str, Any], families: Families) -> tuple[Matrix, Matrix]:
        """The mean, and a root of the covariance of the entries."""
        at, random = Evaluator(values), families.random
        known = {
            which: at(target)
            for (of, which), target in self.targets.items()
            if of is z and all(x.name in values for x in tree.symbols([target]))
        }
        shape = at.shape(z)
        is_centred = "second" in known or random.random() < 0.3
        mean = known.get("E") or (Matrix.zeros if is_centred else families.dense)(*shape)
        if "cov" in known or "second" in known:
            return mean, _root(known.get("cov") or known["second"] - mean @ mean.adjoint())
        count = shape[0] * shape[1]
        draw = random.choice((families.dense, families.dense, families.multiple, families.isometry))
        return mean, draw(count, count)
