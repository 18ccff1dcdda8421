"""The search for a typo: one entry, or a few signs, whose change makes the columns orthogonal.

Floating point at one generic point only proposes repairs. The caller checks each one exactly.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactframes.exact import decide, functions
from exactframes.exact.budget import tick
from exactframes.exact.scalars import Scalar, Undefined, dot
from exactframes.language import tree
from exactframes.language.evaluate import Evaluator
from exactframes.language.tree import Expr
from exactframes.properties.diagnosis import slips
from exactframes.properties.display import exact_quotient, expression
from exactframes.properties.measurement.gram import Pair
from exactframes.properties.measurement.measured import Measured

Changes = dict[Pair, Expr]
Floats = NDArray[Any]

_MOST_CELLS = 4096**2
_MOST_SIGNS = 8
_SUSPECT_COLUMNS = 16
_MOST_VARIANTS = 96
# Up to this many cells the search follows many leads at once, and tries more than signs.
_SMALL = 32**2
_LEADS = 24
_NOISE = 1e-9


@dataclass(frozen=True)
class _Trial:
    """A numeric matrix with some changes made, its Gram matrix, and how far that is from kI."""

    floats: Floats
    gram: Floats
    changes: Changes

    @property
    def misfit(self) -> Floats:
        """By column, its share of ‖MᴴM − kI‖², where k is the mean squared length."""
        gap = abs(self.gram) ** 2
        lengths = self.gram.diagonal().real
        np.fill_diagonal(gap, (lengths - lengths.mean()) ** 2)
        return np.asarray(gap.sum(axis=0))

    def suspects(self) -> Floats:
        return np.sort(np.argsort(-self.misfit, kind="stable")[:_SUSPECT_COLUMNS])

    def sensitivity(self, columns: Floats) -> tuple[Floats, Floats]:
        """For each entry (r, c) of these columns, the p and q that say what a change does.

        If the entry moves by δ, Σ_{j≠c} |G_jc|² grows by 2·Re(conj(δ)·p) + |δ|²·q.
        """
        others = self.gram[:, columns].copy()
        others[columns, np.arange(len(columns))] = 0
        squares = abs(self.floats) ** 2
        return self.floats @ others, squares.sum(axis=1)[:, None] - squares[:, columns]

    def defects(self, columns: Floats, new: Floats) -> Floats:
        """‖MᴴM − kI‖² once entry (r, columns[c]) is new[r, c, v], for each of those alone."""
        old = self.floats[:, columns, None]
        p, q = (part[:, :, None] for part in self.sensitivity(columns))
        step, growth = new - old, abs(new) ** 2 - abs(old) ** 2
        lengths = self.gram.diagonal().real
        excess = (lengths - lengths.mean())[columns, None]
        across = 2 * (2 * (step.conj() * p).real + abs(step) ** 2 * q)
        along = 2 * growth * excess + growth**2 * (1 - 1 / len(lengths))
        return np.asarray(self.misfit.sum() + across + along)

    def changed(self, place: Pair, entry: Expr, value: complex) -> "_Trial":
        floats, gram, column = self.floats.copy(), self.gram.copy(), place[1]
        floats[place] = value
        gram[column] = floats[:, column].conj() @ floats
        gram[:, column] = gram[column].conj()
        return _Trial(floats, gram, {**self.changes, place: entry})


class _Search:
    def __init__(self, matrix: Measured, slack: float) -> None:
        self.matrix, self.index = matrix, matrix.grid.index
        self.small = self.index.size <= _SMALL
        self.numeric = cache(self._numeric)
        self.at = Evaluator(matrix.domain.generic_point())
        values = np.array([self.numeric(entry) for entry in matrix.grid.entries])
        self.real = not values.imag.any()
        values = values.real if self.real else values
        floats = values[self.index] / abs(values).max()
        self.unit = abs(values).max() * np.sqrt((abs(floats) ** 2).sum(axis=0).mean())
        floats = values[self.index] / self.unit  # so that k is near 1
        self.start = _Trial(floats, floats.conj().T @ floats, {})
        self.tolerance = (2 * slack / self.unit) ** 2 + _NOISE * min(1, self.start.misfit.sum())

    def _numeric(self, entry: Expr) -> complex:
        if entry.op == "number":
            return complex(entry.data)
        value = self.at(entry)[0, 0]
        near = decide.approximately(value)
        return complex(near.real) if abs(near.imag) <= 1e-25 * abs(near) else near

    def with_values(self, variants: Iterable[Expr]) -> list[tuple[Expr, complex]]:
        found = []
        for entry in islice(variants, _MOST_VARIANTS):
            with suppress(Undefined):
                value = self.numeric(entry) / self.unit
                if not (self.real and value.imag):
                    found.append((entry, value.real if self.real else value))
        return found

    def steps(
        self, trial: _Trial, variants: Callable[[Expr], Iterable[Expr]], most: int
    ) -> Iterator[tuple[float, Pair, Expr, complex]]:
        """The `most` best single changes, with the defect that each leaves."""
        tick()
        columns = trial.suspects()
        kinds, kind = np.unique(self.index[:, columns], return_inverse=True)
        options = [self.with_values(variants(self.matrix.grid.entries[k])) for k in kinds]
        table = np.full((len(kinds), max(1, *map(len, options))), np.nan, trial.floats.dtype)
        for row, own in zip(table, options, strict=True):
            row[: len(own)] = [value for _, value in own]
        kind = kind.reshape(-1, len(columns))
        new = table[kind]
        defects = trial.defects(columns, new)
        defects[abs(new - trial.floats[:, columns, None]) < 1e-14] = np.nan
        defects[defects < self.tolerance] = 0  # ties stay in reading order
        for best in np.argsort(defects, axis=None, kind="stable")[:most]:
            r, c, v = map(int, np.unravel_index(best, defects.shape))
            if not np.isnan(defects[r, c, v]) and (r, int(columns[c])) not in trial.changes:
                entry, value = options[int(kind[r, c])][v]
                yield float(defects[r, c, v]), (r, int(columns[c])), entry, value

    def single(self, variants: Callable[[Expr], Iterable[Expr]]) -> Iterator[Changes]:
        steps = self.steps(self.start, variants, _LEADS)
        return ({place: entry} for defect, place, entry, _ in steps if not defect)

    def familiar(self, entry: Expr) -> Iterator[Expr]:
        """What else the matrix holds, with either sign."""
        entries = self.matrix.grid.entries
        pool = chain(entries, map(slips.negated, entries), [tree.number(0)])
        return iter(dict.fromkeys(pool) if len(entries) < _MOST_VARIANTS // 2 else ())

    def any_value(self) -> Iterator[Changes]:
        """Floats show where one new entry is enough. A zero inner product then gives it exactly."""
        columns = self.start.suspects()
        p, q = self.start.sensitivity(columns)
        new = self.start.floats[:, columns] - p / np.where(q > _NOISE, q, np.inf)
        defects = self.start.defects(columns, new[:, :, None])[:, :, 0]
        for r, c in np.argwhere(defects < self.tolerance)[:4].tolist():
            with suppress(Undefined):
                yield {(r, int(columns[c])): expression(self.orthogonalising(r, int(columns[c])))}

    def orthogonalising(self, row: int, column: int) -> Scalar:
        matrix, rows = self.matrix, [r for r in range(len(self.index)) if r != row]
        sizes = abs(self.start.floats[row])
        usable = [j for j in range(len(sizes)) if j != column and sizes[j] > _NOISE]
        if not usable:
            raise Undefined("no inner product holds this entry")
        j = min(usable, key=lambda j: (len(matrix[row, j].terms), -sizes[j]))
        lefts = [functions.conjugate(matrix[r, j]) for r in rows]
        top = -dot(lefts, [matrix[r, column] for r in rows])
        bottom = functions.conjugate(matrix[row, j])
        return exact_quotient(top, bottom) or functions.divide(top, bottom)

    def several_signs(self) -> Iterator[Changes]:
        """A beam search: change one sign at a time, and keep the trials that come closest."""
        variants = cache(lambda entry: list(islice(slips.sign_slips(entry), _MOST_VARIANTS)))
        leads, width = [self.start], _LEADS if self.small else 1
        for _ in range(min(_MOST_SIGNS, self.index.size // 4)):
            steps = [(s, t) for t in leads for s in self.steps(t, variants, width + 8)]
            best: dict[frozenset[tuple[Pair, Expr]], _Trial] = {}
            for (defect, place, entry, value), trial in sorted(steps, key=lambda pair: pair[0][0]):
                changes = {**trial.changes, place: entry}
                if not defect:
                    yield changes
                elif len(best) < width:
                    best[frozenset(changes.items())] = trial.changed(place, entry, value)
            leads = list(best.values())


def proposals(matrix: Measured, slack: float = 0.0) -> Iterator[Iterator[Changes]]:
    """Rounds of proposals, the likeliest kind first. `slack` is the distance left by rounding."""
    if matrix.grid.index.size > _MOST_CELLS or not any(x.terms for x in matrix.values):
        return
    search = _Search(matrix, slack)
    if not search.start.misfit.sum() > 1e-26:
        return
    symbols: Sequence[Expr] = matrix.domain.symbols
    yield search.single(slips.sign_slips)
    if len(matrix.grid.entries) <= _SMALL:
        yield search.single(search.familiar)
    if search.small:
        yield search.single(lambda entry: slips.letter_slips(entry, symbols))
    yield search.any_value()
    yield search.several_signs()
