"""The inner products of a matrix's columns, sorted into equal ones by integer arithmetic.

Entry (r, c) is `values[index[r, c]]`, a rational combination of monomials. Bulk integer work
gives each pair of columns a label, so that pairs with one label have one inner product, and
label 0 means zero. (Other labels may still stand for zero, or for equal values.)
The symbolic work is then done once for a label, and only if it is asked for.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from exactframes.exact import products
from exactframes.exact.budget import tick
from exactframes.exact.functions import conjugate
from exactframes.exact.products import Integers
from exactframes.exact.scalars import ONE, Monomial, Scalar, dot, term

Index = NDArray[np.integer]
Pair = tuple[int, int]

# BLAS does m² products for m monomials, each some hundred times faster than one pass of sorting.
_MOST_MONOMIALS_FOR_BLAS = 8
# An entry with more terms is sorted as a whole.
_MOST_TERMS = 4
_MOST_PRODUCTS = 2**22


def squared_modulus(x: Scalar) -> Scalar:
    return x * conjugate(x)


class Gram:
    """MᴴM, each entry computed when it is first read. Only places with j ≤ k have a label."""

    def __init__(self, values: Sequence[Scalar], index: Index) -> None:
        self.values, self.index = values, index
        self.conjugates = [conjugate(value) for value in values]
        self._known: dict[int, Scalar] = {}

    @cached_property
    def labels(self) -> Index:
        monomials = {monomial for value in self.values for monomial in value.terms}
        if len(monomials) <= _MOST_MONOMIALS_FOR_BLAS:
            return labels_by_blas(self.values, self.index)
        return labels_by_sorting(self.conjugates, self.values, self.index)

    def __getitem__(self, pair: Pair) -> Scalar:
        j, k = pair
        if j > k:
            return conjugate(self[k, j])
        label = int(self.labels[j, k])
        if label not in self._known:
            tick()
            self._known[label] = self._inner_product(j, k) if label else Scalar({})
        return self._known[label]

    def _inner_product(self, j: int, k: int) -> Scalar:
        count = len(self.values)
        both = self.index[:, j].astype(np.int64) * count + self.index[:, k]
        codes, times = (part.tolist() for part in np.unique(both, return_counts=True))
        lefts = (self.conjugates[code // count] for code in codes)
        weighted = (x if n == 1 else x * n for x, n in zip(lefts, times, strict=True))
        return dot(weighted, (self.values[code % count] for code in codes))

    def norms(self) -> list[int]:
        """A column for each label on the diagonal, the commonest label first."""
        _, first, counts = np.unique(self.labels.diagonal(), return_index=True, return_counts=True)
        columns: list[int] = first[np.lexsort((first, -counts))].tolist()
        return columns

    def off_diagonal(self, zeros: bool = False) -> Iterator[Pair]:
        """The first pair j < k with each label, in order. Label 0 counts only with `zeros`."""
        seen = set() if zeros else {0}
        for j, row in enumerate(self.labels):
            rest = row[j + 1 :]
            if len(rest) and (0 not in seen or rest.any()):
                tick()
                labels, first = np.unique(rest, return_index=True)
                for place, label in sorted(zip(first.tolist(), labels.tolist(), strict=True)):
                    if label not in seen:
                        seen.add(label)
                        yield j, j + 1 + place


def _whole(rationals: Sequence[Any]) -> Integers:
    """The rationals times their common denominator, which keeps equal sums of them equal."""
    common = reduce(fmpz.lcm, {value.q for value in rationals if value}, fmpz(1))
    return products.integer_array([int((value * common).p) if value else 0 for value in rationals])


def labels_by_blas(values: Sequence[Scalar], index: Index) -> Index:
    """Write M = Σ μ·A_μ, over the monomials μ, with rational matrices A_μ.

    Then MᴴM = Σ conj(μ)·ν·A_μᵀA_ν. Two places get one label if each monomial has the same
    coefficient at both.
    """
    monomials = list(dict.fromkeys(monomial for value in values for monomial in value.terms))
    flat = [value.terms.get(monomial, 0) for monomial in monomials for value in values]
    parts = _whole(flat).reshape(len(monomials), len(values))
    weights: dict[Monomial, dict[Pair, Any]] = defaultdict(dict)
    for a, left in enumerate(monomials):
        for b, right in enumerate(monomials):
            for monomial, weight in (conjugate(term(left)) * term(right)).terms.items():
                weights[monomial][a, b] = weight
    labels = np.zeros((index.shape[1],) * 2, dtype=np.int32)
    for sums in weights.values():
        mixed: dict[int, Any] = defaultdict(int)
        for (a, b), weight in zip(sums, _whole(list(sums.values())).tolist(), strict=True):
            mixed[a] += weight * parts[b].astype(object)
        _refine(labels, _sum_of_products([(parts[a], mixed[a]) for a in mixed], index))
    return labels


def _sum_of_products(pairs: Sequence[tuple[Integers, Integers]], index: Index) -> NDArray[Any]:
    """Σ left[index]ᵀ·right[index], in a type that holds it exactly."""
    bound = len(index) * sum(
        max(products.magnitude(a), 1) * max(products.magnitude(b), 1) for a, b in pairs
    )
    kind = products.carrier(bound)

    def product(left: Integers, right: Integers) -> NDArray[Any]:
        tick()
        a = left.astype(kind)[index]
        b = a if np.array_equal(left, right) else right.astype(kind)[index]  # AᵀA costs half
        return a.T @ b if kind.kind == "f" else products.exact_matmul(a.T, b).astype(kind)

    return reduce(np.add, (product(*pair) for pair in pairs))


def _refine(labels: Index, coefficients: NDArray[Any]) -> None:
    """Give new labels where a coefficient is not zero: one for each old label and coefficient."""
    flat = labels.reshape(-1)
    nonzero = coefficients != 0
    if (
        coefficients.dtype == np.float32
        and np.count_nonzero(nonzero) > flat.size // 8
        and not flat.any()
    ):
        labels += 2 * abs(coefficients).astype(np.int32) - (coefficients < 0)  # needs no sorting
        return
    places = np.flatnonzero(nonzero)
    if len(places):
        distinct, codes = np.unique(coefficients.reshape(-1)[places], return_inverse=True)
        both = flat[places].astype(np.int64) * len(distinct) + codes
        flat[places] = np.unique(both, return_inverse=True)[1] + 1 + flat.max()


@dataclass(frozen=True)
class _Terms:
    """Term t of value v is `weights[v, t]` times `kinds[kind[v, t]]`.

    A kind is a pair of factors. In a product the first just adds exponents, as x²y does. The
    second, such as √2 or a root of unity, has to be multiplied symbolically.
    """

    weights: Integers
    kind: Index
    kinds: list[tuple[Monomial, Scalar]]


def _terms(values: Sequence[Scalar], width: int) -> _Terms:
    kinds: dict[tuple[Monomial, Scalar], int] = {}
    weights, kind = [0] * (len(values) * width), np.zeros((len(values), width), dtype=np.intp)
    for v, value in enumerate(values):
        for t, (weight, key) in enumerate(_split(value, width)):
            weights[v * width + t], kind[v, t] = weight, kinds.setdefault(key, len(kinds))
    return _Terms(_whole(weights).reshape(kind.shape), kind, list(kinds))


def _split(value: Scalar, width: int) -> Iterator[tuple[Any, tuple[Monomial, Scalar]]]:
    if len(value.terms) > width:
        weight, unit = _monic(value)
        yield weight, ((), unit)
        return
    for monomial, weight in value.terms.items():
        free = tuple(f for f in monomial if f[0].period is None and f[1].denominator == 1)
        rest = tuple(factor for factor in monomial if factor not in free)
        yield weight, (free, term(rest) if rest else ONE)


def _monic(value: Scalar) -> tuple[Any, Scalar]:
    """A rational and a scalar with this product. Rational multiples share the scalar."""
    if not value.terms:
        return 0, ONE
    lead = value.terms[min(value.terms, key=lambda m: [(atom.serial, e) for atom, e in m])]
    return lead, Scalar({monomial: c / lead for monomial, c in value.terms.items()})


def _codes(monomials: Sequence[Monomial]) -> Integers:
    """Each monomial's exponents as the digits of an integer, so that products become sums."""
    reach: dict[Any, int] = defaultdict(int)
    for atom, exponent in (factor for monomial in monomials for factor in monomial):
        reach[atom] = max(reach[atom], abs(int(exponent)))
    unit, units = 1, {}
    for atom, most in reach.items():
        units[atom], unit = unit, unit * (4 * most + 1)
    codes = [sum(units[atom] * int(e) for atom, e in monomial) for monomial in monomials]
    return products.widened(np.array(codes, dtype=object), unit)


def numbered(items: Iterable[Scalar]) -> tuple[list[Scalar], Index]:
    """The distinct items, and each item's place among them."""
    places: dict[Scalar, int] = {}
    numbers = np.array([places.setdefault(item, len(places)) for item in items])
    return list(places), numbers


def _product_table(left: _Terms, right: _Terms, most: int) -> tuple[Index, Integers] | None:
    """The product of each two kinds, as a class and a weight. Terms of one class can cancel.

    None if that takes more than `most` symbolic products.
    """
    lefts, rows = numbered(rest for _, rest in left.kinds)
    rights, columns = numbered(rest for _, rest in right.kinds)
    if len(lefts) * len(rights) > most or len(rows) * len(columns) > _MOST_PRODUCTS:
        return None
    found = []
    for a in lefts:
        tick()
        found += [_monic(a * b) for b in rights]
    units, unit = numbered(unit for _, unit in found)
    places = rows[:, None] * len(rights) + columns
    codes = _codes([free for free, _ in left.kinds + right.kinds])
    sums = np.add.outer(codes[: len(rows)], codes[len(rows) :])
    free = np.unique(sums.ravel(), return_inverse=True)[1].reshape(sums.shape)
    return free * len(units) + unit[places], _whole([weight for weight, _ in found])[places]


def labels_by_sorting(
    conjugates: Sequence[Scalar], values: Sequence[Scalar], index: Index
) -> Index:
    """Sort the terms of each inner product by class, and label what does not cancel."""
    height, order = index.shape
    width = max(len(value.terms) for value in (*values, *conjugates, ONE))
    width = width if width <= _MOST_TERMS else 1
    left, right = _terms(conjugates, width), _terms(values, width)
    table = _product_table(left, right, height * order**2 // 4) if right.kinds else None
    if table is None:  # nothing would be saved: each pair stands alone
        return np.arange(1, order**2 + 1, dtype=np.int32).reshape(order, order)
    classes, factors = table
    bound = height * width**2
    for array in (left.weights, right.weights, factors):
        bound *= max(products.magnitude(array), 1)
    left_weights = products.widened(left.weights, bound)
    columns = np.ascontiguousarray(index.T)
    labels = np.zeros((order, order), dtype=np.int32)
    known: dict[tuple[int, ...], int] = {}
    for j, column in enumerate(columns):
        tick()
        rows, terms = np.nonzero(left_weights[column])
        if not len(rows):
            continue
        own, others = (column[rows], terms), columns[j:, rows]
        places = left.kind[own][:, None] * classes.shape[1] + right.kind[others]
        weights = left_weights[own][:, None] * right.weights[others] * factors.take(places)
        flat = len(others), -1
        for k, rest in _uncancelled(classes.take(places).reshape(flat), weights.reshape(flat)):
            labels[j, j + k] = known.setdefault(rest, len(known) + 1)
    return labels


def _uncancelled(classes: Index, weights: Integers) -> Iterator[tuple[int, tuple[int, ...]]]:
    """For each row whose weights do not all cancel by class: the classes left, then their sums."""
    count, length = classes.shape
    order = (np.argsort(classes, axis=1) + np.arange(0, count * length, length)[:, None]).ravel()
    ordered = classes.take(order)
    first = np.ones(len(order), dtype=bool)
    first[1:] = ordered[1:] != ordered[:-1]
    first[::length] = True
    starts = np.flatnonzero(first)
    sums = np.add.reduceat(weights.take(order), starts)
    kept = np.flatnonzero(sums)
    starts, totals = starts[kept], sums[kept].tolist()
    names = ordered[starts].tolist()
    edges = np.searchsorted(starts, np.arange(count + 1) * length)
    for row in np.flatnonzero(np.diff(edges)).tolist():
        span = slice(edges[row], edges[row + 1])
        yield row, (*names[span], *totals[span])
