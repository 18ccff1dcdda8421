"""Makes a counterexample small enough to check by hand."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfTime
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import IMAGINARY_UNIT, ONE, PI, ZERO, Scalar
from exactframes.language.evaluate import Evaluator, Values
from exactframes.language.sizes import Size
from exactframes.prover.counterexamples.instances import judge
from exactframes.prover.counterexamples.search import Search

_TRIALS_PER_SIZE = 20
_ROUND_NUMBERS = (3, 4, 5, 10, 20, 50, *(10**k for k in range(2, 9)))


def shrink(search: Search, values: Values) -> Values:
    """The smallest found before time runs out."""
    claim = search.claim
    with suppress(OutOfTime):
        least = dict.fromkeys(search.size_names, 1)
        if any(values[name] > 1 for name in least):
            values = next(filter(None, (search.trial(least) for _ in range(60))), values)
        while smaller := next(filter(None, _at_smaller_sizes(search, values)), None):
            values = smaller
        sizes = {name: values[name] for name in search.size_names}
        for _ in range(_TRIALS_PER_SIZE if claim.assumptions or search.guides else 0):
            other = search.trial(sizes)
            values = values if other is None else min(values, other, key=_total_cost)
        for _ in range(3):
            before = values
            for symbol in claim.symbols:
                rows, columns = values[symbol.name].shape
                for place in [None, *((r, c) for r in range(rows) for c in range(columns))]:
                    simpler = _simpler(values[symbol.name], place, symbol in search.angles)
                    if search.guides and place:
                        simpler = _mirrored(values[symbol.name], place, simpler)
                    options = ({**values, symbol.name: x} for x in simpler)
                    values = next((x for x in options if _fails(search, x)), values)
            if values is before:
                break
    return values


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
            cut = dict[str, object](sizes)
            for symbol in search.claim.symbols:
                rows, columns = (
                    [k for k in range(count + 1) if k != dropped]
                    if size == Size.of(name)
                    else range(count)
                    for size, count in zip(
                        symbol.shape, Evaluator(sizes).shape(symbol), strict=True
                    )
                )
                cut[symbol.name] = Matrix(
                    [[values[symbol.name][r, c] for c in columns] for r in rows]
                )
            yield search.tried(cut)
        # At the least sizes, `shrink` has searched already.
        for _ in range(_TRIALS_PER_SIZE if max(sizes.values()) > 1 else 0):
            yield search.trial(sizes)


def _cost(x: Scalar) -> int:
    return sum(
        2 * (abs(int(c.p)) + 2 * int(c.q) + 2 * len(m)) + (c < 0) for m, c in x.terms.items()
    )


def _total_cost(values: Values) -> int:
    return sum(
        _cost(x) for value in values.values() if isinstance(value, Matrix) for x in value.entries
    )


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
    with suppress(OverflowError):
        rough = Fraction(decide.approximately(old).real)
        options += [Scalar.of(size if rough > 0 else -size) for size in _ROUND_NUMBERS]
        options += [Scalar.of(rough.limit_denominator(10**k)) for k in range(5)]
    for new in [ZERO, PI, PI * Fraction(1, 2)] if is_angle else options:
        if _cost(new) < _cost(old):
            rows_now = [list(row) for row in matrix.rows]
            rows_now[place[0]][place[1]] = new
            yield Matrix(rows_now)
