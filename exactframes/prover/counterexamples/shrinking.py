"""Makes a counterexample small enough to check by hand."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfTime
from exactframes.exact.curves import TIME, Curve
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import IMAGINARY_UNIT, ONE, PI, ZERO, Scalar, term
from exactframes.language.claims import Claim
from exactframes.language.evaluate import Evaluator, Values
from exactframes.language.evaluation import labels
from exactframes.language.sizes import Size
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.instances import judge, matrix_of, named
from exactframes.prover.counterexamples.search import Search

_TRIALS_PER_SIZE = 20
_ROUND_NUMBERS = (3, 4, 5, 10, 20, 50, *(10**k for k in range(2, 9)))


def shrink(search: Search, values: Values) -> Values:
    """The smallest found before time runs out."""
    claim, is_steered = search.claim, search.guides or search.stages
    with suppress(OutOfTime):
        least = dict.fromkeys(search.size_names, 1)
        if any(values[name] > 1 for name in least):
            values = next(filter(None, (search.trial(least) for _ in range(60))), values)
        while smaller := next(filter(None, _at_smaller_sizes(search, values)), None):
            values = smaller
        sizes = {name: values[name] for name in search.size_names}
        for _ in range(_TRIALS_PER_SIZE if claim.assumptions or is_steered else 0):
            other = search.trial(sizes)
            values = values if other is None else min(values, other, key=_total_cost)
        for _ in range(3):
            before = values
            values = next((x for x in _tables(claim, values) if _fails(search, x)), values)
            for label, node in named(claim, values):
                rows, columns = matrix_of(values[label]).shape
                for place in [None, *((r, c) for r in range(rows) for c in range(columns))]:
                    old = matrix_of(values[label])
                    simpler = _simpler(old, place, node in search.angles)
                    if is_steered and place:
                        simpler = _mirrored(old, place, simpler)
                    options = ({**values, label: _value_for(node, x)} for x in simpler)
                    values = next((x for x in options if _fails(search, x)), values)
            if values is before:
                break
    return values


def _value_for(node: Expr, matrix: Matrix) -> Matrix | Curve:
    return Curve(matrix) if node.op == "function" else matrix


def _tables(claim: Claim, values: Values) -> Iterator[Values]:
    """With an outcome fewer, or with all equally likely."""
    outcomes, objects = (
        labels.outcomes(values),
        labels.drawn((*claim.symbols, *claim.indexed), values),
    )
    odds = {k: values[labels.probability(k)][0, 0].rational for k in outcomes}
    fewer = [{k: p for k, p in odds.items() if k != left} for left in odds] * (len(odds) > 1)
    for kept in fewer + [dict.fromkeys(odds, Fraction(1))] * (len(set(odds.values())) > 1):
        new = dict(values)
        for k in outcomes[len(kept) :]:
            for label in (labels.probability(k), *(labels.outcome(z, k) for z in objects)):
                del new[label]
        for k, (old, p) in enumerate(kept.items(), 1):
            new[labels.probability(k)] = Matrix([[p / sum(kept.values())]])
            new |= {labels.outcome(z, k): values[labels.outcome(z, old)] for z in objects}
        yield new


def _fails(search: Search, values: Values) -> bool:
    return search.is_affordable(values) and judge(search.claim, values) is False


def _mirrored(old: Matrix, place: tuple[int, int], options: Iterator[Matrix]) -> Iterator[Matrix]:
    """Each, after a form of it that keeps the old matrix's symmetry, if that has one."""
    r, c = place
    flips = (functions.conjugate, lambda x: x, lambda x: -functions.conjugate(x))
    kept = (flip for flip in flips if old.transpose().map(flip).rows == old.rows)
    flip = next(kept, None) if r != c else None
    for option in options:
        if flip is not None:
            rows = [list(row) for row in option.rows]
            rows[c][r] = flip(rows[r][c])
            yield Matrix(rows)
        yield option


def _at_smaller_sizes(search: Search, values: Values) -> Iterator[Values | None]:
    for name in search.size_names:
        if values[name] == 1:
            continue
        sizes = {other: values[other] - (other == name) for other in search.size_names}
        for dropped in range(values[name]):
            cut = {x: values[x] for x in map(labels.probability, labels.outcomes(values))} | sizes
            for label, node in named(search.claim, cut):
                # A range that starts at a size may now have a member that it did not have.
                old = matrix_of(values.get(label) or Matrix.zeros(*Evaluator(values).shape(node)))
                rows, columns = (
                    [k for k in range(count + 1) if k != dropped]
                    if size == Size.of(name)
                    else range(count)
                    for size, count in zip(node.shape, Evaluator(sizes).shape(node), strict=True)
                )
                cut[label] = _value_for(node, Matrix([[old[r, c] for c in columns] for r in rows]))
            yield search.tried(cut)
        # At the least sizes, `shrink` has searched already.
        for _ in range(_TRIALS_PER_SIZE if max(sizes.values()) > 1 else 0):
            yield search.trial(sizes)


def _cost(x: Scalar) -> int:
    return sum(
        2 * (abs(int(c.p)) + 2 * int(c.q) + 2 * len(m)) + (c < 0) for m, c in x.terms.items()
    )


def _total_cost(values: Values) -> int:
    matrices = (matrix_of(x) for x in values.values() if isinstance(x, Matrix | Curve))
    return sum(_cost(x) for matrix in matrices for x in matrix.entries)


def _simpler(matrix: Matrix, place: tuple[int, int] | None, angles: bool) -> Iterator[Matrix]:
    """With one entry simpler, or with no place the whole of it."""
    if place is None:
        rows, columns = matrix.shape
        cells = [
            [[unit * (r == c) for c in range(columns)] for r in range(rows)] for unit in (0, 1)
        ]
        whole = [*map(Matrix, cells), matrix.scaled(5), matrix.scaled(Fraction(1, 2))]
        yield from (
            x for x in whole if sum(map(_cost, x.entries)) < sum(map(_cost, matrix.entries))
        )
        return
    old = matrix[place]
    is_angle = angles and old.atoms & PI.atoms
    options = [ZERO, ONE, -ONE, ONE * 2, IMAGINARY_UNIT, ONE * -2, ONE * Fraction(1, 2), ONE * 3]
    if not old.is_constant:
        options += [TIME, *(term(m) for m in old.terms)]
        options += [old - term(m, c) for m, c in old.terms.items()]
    with suppress(OverflowError):
        rough = Fraction(decide.approximately(old).real if old.is_constant else 0)
        options += [Scalar.of(size if rough > 0 else -size) for size in _ROUND_NUMBERS]
        options += [Scalar.of(rough.limit_denominator(10**k)) for k in range(5)]
    for new in [ZERO, PI, PI * Fraction(1, 2)] if is_angle else options:
        if _cost(new) < _cost(old):
            rows_now = [list(row) for row in matrix.rows]
            rows_now[place[0]][place[1]] = new
            yield Matrix(rows_now)
