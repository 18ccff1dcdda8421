"""The real solutions of polynomial constraints: all of them where they are few, else samples."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise, permutations
from random import Random
from typing import NamedTuple

from exactframes.exact import decide, functions, spectra
from exactframes.exact.budget import OutOfReach, tick
from exactframes.exact.matrices import Matrix
from exactframes.exact.polynomials import (
    coefficients,
    degree,
    listed,
    roots,
    substituted,
    variables,
)
from exactframes.exact.scalars import ONE, ZERO, Atom, Scalar, atom_power, dot
from exactframes.prover.counterexamples.constraints import Constraint, is_met

_LONGEST_RANGE = 10**4
_MOST_PAIRED = 12  # constraints
_LINES = 10
_ALONG = Scalar.symbol(("coordinate", "line"))


class Piece(NamedTuple):
    """Values of the target. A `point` that is None stands for a part of which little is known."""

    point: Matrix | None
    is_isolated: bool  # it is the only value in its part


def pieces(constraints: Sequence[Constraint], target: Matrix) -> Iterator[Piece]:
    """If every piece is isolated, then at each solution the target is one of their points."""
    tick()
    known = [(constraint, is_met(constraint)) for constraint in dict.fromkeys(constraints)]
    if any(met is False for _, met in known):
        return
    left = [constraint for constraint, met in known if met is None]
    if target.is_constant:
        yield Piece(target, True)
    elif (branches := _by_elimination(left)) is not None:
        for values in branches:
            yield from pieces(*_at(left, target, values))
    elif (stronger := _by_squares(left)) is not None:
        yield from pieces([*stronger, *left], target)
    else:
        yield from _by_cells(left, target)


def _at(
    constraints: Sequence[Constraint], target: Matrix, values: Mapping[Atom, Scalar]
) -> tuple[list[Constraint], Matrix]:
    def changed(x: Scalar) -> Scalar:
        return substituted(x, values)

    moved = [Constraint(op, tuple(map(changed, parts))) for op, parts in constraints]
    return moved, target.map(changed)


def _variables(*parts: Scalar) -> list[Atom]:
    """In an order that is the same in every run."""
    return sorted(set().union(*map(variables, parts)), key=lambda atom: str(atom.data))


def _by_elimination(constraints: Sequence[Constraint]) -> list[dict[Atom, Scalar]] | None:
    """Substitutions, one of which holds at each solution."""
    equations = [parts[0] for op, parts in constraints if op == "="]
    if affine := [x for x in equations if degree(x) == 1]:
        atoms = _variables(*affine)
        words = [*((atom,) for atom in atoms), ()]
        system = Matrix([[coefficients(x).get(word, ZERO) for word in words] for x in affine])
        reduced, pivots = system.echelon()
        if len(atoms) in pivots:
            return []
        column = [*map(atom_power, atoms), ONE]
        free = [k for k in range(len(words)) if k not in pivots]
        rows = zip(pivots, reduced.rows, strict=False)
        return [
            {atoms[j]: -dot([row[k] for k in free], [column[k] for k in free]) for j, row in rows}
        ]
    for x in equations:
        if len(atoms := _variables(x)) == 1:
            return [{atoms[0]: root} for root in roots(listed(x), real=True)]
    return None


def _gram(x: Scalar) -> tuple[Matrix, list[Scalar]]:
    """A symmetric G and a column z, which ends in 1, with x = zᵀGz."""
    atoms: list[Atom | None] = [*_variables(x), None]
    rows = [[ZERO] * len(atoms) for _ in atoms]
    for word, part in coefficients(x).items():
        j, k = (atoms.index(atom) for atom in (*word, None, None)[:2])
        rows[j][k] = rows[k][j] = part if j == k else part * Fraction(1, 2)
    return Matrix(rows), [ONE if atom is None else atom_power(atom) for atom in atoms]


def _bounds(constraints: Sequence[Constraint]) -> Iterator[tuple[Scalar, bool]]:
    """Polynomials up to degree 2 that are not negative at a solution, and if they are positive.

    They are the constraints, then sums of two in which the constant or the first term cancels.
    """
    plain = [
        (x, op == ">")
        for op, (part, *_) in constraints
        if op in ("=", ">", ">=") and degree(part) <= 2
        for x in ((part, -part) if op == "=" else (part,))
    ]
    yield from plain
    for (x, first), (y, second) in permutations(plain[: 2 * _MOST_PAIRED], 2):
        ours, theirs = coefficients(x), coefficients(y)
        if ours.keys() - {()} <= theirs.keys() or (() in ours and len(plain) <= _MOST_PAIRED):
            for word in ((), max(ours, key=lambda w: (len(w), sorted(str(a.data) for a in w)))):
                a, b = ours.get(word, ZERO), theirs.get(word, ZERO)
                if decide.sign(a) * decide.sign(b) < 0:
                    yield x - y * functions.divide(a, b), first or second


def _by_squares(constraints: Sequence[Constraint]) -> list[Constraint] | None:
    """What follows where a bound is minus a sum of squares: each is zero, or it cannot hold."""
    absurd = [Constraint("=", (ONE,))]
    if any(op == ">" and _is_plainly_at_most_zero(parts[0]) for op, parts in constraints):
        return absurd
    for x, is_strict in _bounds(constraints):
        gram, column = _gram(x)
        if spectra.negative_direction(-gram) is None:
            if is_strict:
                return absurd
            if degree(x) >= 0:
                return [Constraint("=", (dot(row, column),)) for row in gram.rows]
    return None


def _is_plainly_at_most_zero(x: Scalar) -> bool:
    return all(w[::2] == w[1::2] and decide.sign(c) < 0 for w, c in coefficients(x).items())


def _between(low: Scalar | None, high: Scalar | None) -> Scalar:
    """A simple rational in an open interval. None is no end."""
    if low is None or high is None:
        return Scalar.of(
            decide.floor(low) + 1 if low else -decide.floor(-high) - 1 if high else 1,
        )
    for bits in (0, 1, 2, 4, 8, 16, 32, 64, 256, 1024):
        x = Scalar.of(Fraction(decide.floor(low * 2**bits) + 1, 2**bits))
        if decide.sign(high - x) > 0:
            return x
    raise OutOfReach("two roots are too close to tell apart")


def _cells(constraints: Sequence[Constraint], atom: Atom) -> tuple[list[Scalar], bool]:
    """Values that meet the constraints on this coordinate alone, and whether there is no other.

    Between two roots no sign changes, so one value speaks for its whole interval.
    """
    own = [c for c in constraints if _variables(*c.parts) == [atom]]
    signs = [c for c in own if c.op != "integer"]
    found = {x: None for c in signs for part in c.parts for x in roots(listed(part), real=True)}
    ends = sorted(found, key=decide.BY_SIZE)
    ends = ends[:1] + [y for x, y in pairwise(ends) if not decide.is_zero(y - x)]

    def meets(x: Scalar) -> bool:
        return all(map(is_met, _at(signs, Matrix([[0]]), {atom: x})[0]))

    spans = [span for span in pairwise([None, *ends, None]) if meets(_between(*span))]
    points = list(filter(meets, ends))
    if Constraint("integer", (atom_power(atom),)) not in own:
        return [_between(*span) for span in spans] + points, not spans
    is_all = True
    for low, high in spans:
        first = decide.floor(low) + 1 if low else min(-decide.floor(-high), 3) - 6 if high else -2
        last = -decide.floor(-high) - 1 if high else first + 5
        is_all = is_all and bool(low and high) and last - first < _LONGEST_RANGE
        points += map(Scalar.of, range(first, min(last, first + _LONGEST_RANGE) + 1))
    return points, is_all


def _by_cells(constraints: Sequence[Constraint], target: Matrix) -> Iterator[Piece]:
    atoms = _variables(*(x for c in constraints for x in c.parts), *target.entries)
    if not atoms:
        yield from pieces(*_at(constraints, target, {}))
        return
    cells = {atom: _cells(constraints, atom) for atom in atoms}
    for atom, (points, is_all) in sorted(cells.items(), key=lambda item: len(item[1][0])):
        if is_all or len(atoms) == 1:
            for x in points:
                yield from pieces(*_at(constraints, target, {atom: x}))
            if not is_all:
                yield Piece(None, False)
            return
    yield Piece(None, False)
    for line in _lines(constraints, {atom: points for atom, (points, _) in cells.items()}):
        yield from pieces(*_at(constraints, target, line))


def _lines(
    constraints: Sequence[Constraint], usable: Mapping[Atom, list[Scalar]]
) -> Iterator[dict[Atom, Scalar]]:
    """Lines to search: those on which a bound is positive somewhere, then some at random."""
    for _, (x, _) in zip(range(_LINES), _bounds(constraints), strict=False):
        if (direction := spectra.negative_direction(-_gram(x)[0])) is not None:
            line = zip(_variables(x), direction.entries, strict=False)
            yield dict.fromkeys(usable, ZERO) | {atom: step * _ALONG for atom, step in line}
    random = Random(0)
    for turn in range(_LINES):
        moving = random.choice(list(usable))
        steps = {a: 1 if a is moving else random.choice((0, 1, -1, 2)) for a in usable}
        starts = {a: random.choice((ZERO, -ONE, ONE * 2, *2 * xs)) for a, xs in usable.items()}
        if turn % 3 == 0:
            yield {atom: _ALONG * step for atom, step in steps.items()}
        else:
            yield starts | {moving: _ALONG}
