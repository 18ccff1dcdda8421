"""Whether a goal's truth at exact values is clear of what rounding could have changed.

That is judged by the noise in a value: how far it moves when the symbols' values and the long
numbers are nudged. One entry's noise counts for all, as in a matrix that was computed.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from random import Random

from exactframes.errors import LimitError
from exactframes.exact import decide, spectra
from exactframes.exact.budget import OutOfReach
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Scalar, Undefined
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.definitions import negated, unfolded
from exactframes.language.evaluate import Evaluator, Values
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.truth import is_true

_NUDGES = 4
_SHORT = 2**16  # a number below this was typed, and is left alone
_OUT_OF_REACH = (OutOfReach, LimitError, Undefined, OverflowError)


class Margins:
    """`step` is the relative size of a nudge."""

    def __init__(self, claim: Claim, values: Values, step: Fraction) -> None:
        self.claim, self.values, self.step = claim, values, step
        self.goal = unfolded(claim.goal.statement)
        self.is_plain = claim.goal.is_plain and not _ranked(self.goal)
        self.exact = Evaluator(values)
        self.numbers = _long_numbers(claim.goal.statement)

    def fails_firmly(self) -> bool:
        with suppress(*_OUT_OF_REACH):
            if self.is_plain:
                return self._is_wide(self.claim.goal)
            return self._is_firm(negated(self.goal), self._is_inexact)
        return False

    def holds_firmly(self) -> bool:
        """Of a goal that is proved. What allows equality may hold with no margin."""
        goal = self.claim.goal
        exact = [goal] * (goal.op == "!=")  # any rounding at all makes two things differ
        statements = (r.statement for r in (*self.claim.assumptions, *exact))
        is_rounded = self.claim.names and any(map(_long_numbers, statements))
        if is_rounded and any(map(_is_open, _literals(self.goal))):
            return False
        with suppress(*_OUT_OF_REACH):
            if self.is_plain:
                is_exempt = goal.op not in ("!=", "<", ">") or bool(self.claim.names)
                return is_exempt or self._is_wide(goal)
            if self.claim.names:
                return not any(map(_is_strict_and_long, _literals(self.goal)))
            return self._is_firm(self.goal, _is_strict_and_long)
        return False

    def _is_firm(self, node: Expr, needs_margin: Callable[[Expr], bool]) -> bool:
        """Whether an unfolded statement is true, with a margin wherever one is needed."""
        if node.op in ("and", "or"):
            parts = (self._is_firm(part, needs_margin) for part in node.args)
            return all(parts) if node.op == "and" else any(parts)
        return is_true(self.exact, node) and (not needs_margin(node) or self._has_margin(node))

    def _is_inexact(self, literal: Expr) -> bool:
        entries = (x for s in tree.symbols([literal]) for x in self.exact(s).entries)
        numbers = (x.rational for x in entries)
        is_long = (x is None or max(abs(x.numerator), x.denominator) > _SHORT for x in numbers)
        return bool(_long_numbers(literal)) or any(is_long)

    def _has_margin(self, literal: Expr) -> bool:
        atom = literal.args[0] if literal.op == "not" else literal
        if _ranked(atom):
            return atom.op == "=" and self._has_full_rank(atom.args[0].args[0])
        if atom.op in ("upper", "integer"):
            distance = (_lower_part if atom.op == "upper" else _fraction)(self.exact(atom.args[0]))
            return distance > self._noise(atom.args[0])
        relation = Relation.of(atom)
        if relation.is_plain:
            return self._is_wide(relation)
        gap, noise = self.exact(relation.gap), self._noise(relation.gap)
        shift = Matrix.identity(gap.shape[0]).scaled(Scalar.of(Fraction(noise) * gap.shape[0]))
        if atom is literal:
            return spectra.is_psd(gap - shift, strict=True)
        is_lopsided = _largest(gap - gap.adjoint()) > 2 * noise
        return is_lopsided or not spectra.is_psd(gap + shift + (gap + shift).adjoint())

    def _has_full_rank(self, node: Expr) -> bool:
        a = self.exact(node)
        gram = a @ a.adjoint() if a.shape[0] < a.shape[1] else a.adjoint() @ a
        least = Scalar.of(Fraction(self._noise(node)) ** 2 * len(a.entries))
        return spectra.is_psd(gram - Matrix.identity(gram.shape[0]).scaled(least), strict=True)

    def _is_wide(self, relation: Relation) -> bool:
        gap = tree.sub(*relation.sides)
        return _largest(self.exact(gap)) > self._noise(gap)

    def _noise(self, node: Expr) -> float:
        random = Random(0)

        def nudged(value: Matrix) -> Matrix:
            return value.map(lambda x: x * (1 + self.step * Fraction(random.randint(-64, 64), 64)))

        changes = []
        for _ in range(_NUDGES):
            near = Evaluator(
                {k: nudged(x) if isinstance(x, Matrix) else x for k, x in self.values.items()}
            )
            near.known = {x: nudged(Matrix([[x.data]])) for x in self.numbers}
            changes.append(_largest(near(node) - self.exact(node)))
        return max(changes)


def _largest(value: Matrix) -> float:
    return max(abs(decide.approximately(x)) for x in value.entries)


def _long_numbers(node: Expr) -> list[Expr]:
    return [x for x in tree.walk([node]) if x.op == "number" and abs(x.data) > _SHORT]


def _literals(node: Expr) -> Iterator[Expr]:
    for part in node.args if node.op in ("and", "or") else ():
        yield from _literals(part)
    if node.op not in ("and", "or"):
        yield node


def _ranked(atom: Expr) -> bool:
    return atom.op in ("=", "!=") and atom.args[0].op == "rank"


def _is_open(literal: Expr) -> bool:
    """Whether it is true on an open set, as full rank is."""
    is_strict = literal.op in ("!=", ">") or (literal.op == "not" and literal.args[0].op != ">")
    return is_strict or _ranked(literal)


def _is_strict_and_long(literal: Expr) -> bool:
    return _is_open(literal) and bool(_long_numbers(literal))


def _lower_part(value: Matrix) -> float:
    return _largest(Matrix([[0, *(x for k, row in enumerate(value.rows) for x in row[:k])]]))


def _fraction(value: Matrix) -> float:
    """The distance to the nearest whole number."""
    return _largest(value.map(lambda x: x - round(decide.approximately(x).real)))
