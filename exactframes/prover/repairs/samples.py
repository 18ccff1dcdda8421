"""Random instances, in floats, of declared names that meet some facts.

An adjective is built into the way that its matrix is drawn, and `X = ...` defines X. What is then
still unmet is solved by Gauss–Newton steps, starting from the random draw.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import cycle
from typing import Any

import numpy as np

from exactframes.exact.budget import tick
from exactframes.language import indexed, tree
from exactframes.language.definitions import unfolded
from exactframes.language.operators import ADJECTIVES, OPERATORS
from exactframes.language.tree import Expr
from exactframes.prover.repairs.floats import Array, Floats, Unknown, adjoint, constant, range_of

Draws = dict[tuple[Expr, int], Array]  # by name, and by index or power

# The sizes that the names get in turn. Unequal ones keep one name from passing for another.
_SIZES = (
    (3, 2, 4, 5), (2, 4, 3, 5), (3, 3, 3, 3), (4, 3, 2, 2), (1, 1, 1, 1), (2, 2, 2, 2),
    (5, 2, 2, 2), (2, 5, 2, 2), (2, 2, 5, 5),
)  # fmt: skip
_BATCH = 12
_DEGREE = 4  # of a function
_STEPS, _STEP, _MOST_UNKNOWNS = 25, 1e-7, 600


def conjuncts(fact: Expr) -> list[Expr]:
    return [x for part in fact.args for x in conjuncts(part)] if fact.op == "and" else [fact]


@lru_cache(maxsize=1024)
def _adjective(fact: Expr) -> tuple[Expr, str] | None:
    """The name that a fact is about, and the adjective that it amounts to."""
    if fact.op == "forall":
        ranged = range_of(fact)
        return _adjective(fact.args[1] if ranged is None else ranged[2])
    named = [x for x in tree.walk([fact]) if x.op in ("symbol", "member", "value")]
    named = named or list(tree.free_variables(fact))
    if len(named) != 1 or any(index.op != "bound" for index in named[0].args[1:]):
        return None
    x = named[0]
    leaf = x.args[0] if x.args else x
    if fact.op in ADJECTIVES and fact.args[0] is x:
        return leaf, fact.op
    if fact.op not in tree.COMPARISONS or not x.is_square:
        return None
    zero, one = tree.zero(x.shape), tree.identity(x.shape[0])
    forms = {("=", tree.transpose(x), x): "symmetric", ("=", tree.adjoint(x), x): "hermitian"}
    forms |= {(">", x, zero): "pd", (">=", x, zero): "psd"}
    forms["=", tree.adjoint(x), tree.neg(x)] = "skew"
    forms["=", tree.mul(tree.adjoint(x), x), one] = "unitary"
    left, right = fact.args
    word = forms.get((fact.op, left, right)) or forms.get((fact.op.replace("<", ">"), right, left))
    return (leaf, word) if word and (fact.op[0] != ">" or left is x) else None


def _shaped(a: Array, words: set[str], is_linear: bool) -> Array:
    """A draw, made to have the adjectives as far as one formula can."""
    if words & {"upper", "diagonal"}:
        a = np.triu(a)
    if words & {"lower", "diagonal"}:
        a = np.tril(a)
    if words & {"psd", "pd"} and not is_linear:
        return np.asarray(
            a @ adjoint(a) / a.shape[-1] + 0.2 * ("pd" in words) * np.eye(a.shape[-1])
        )
    if words & {"hermitian", "psd", "pd", "skew"}:
        return np.asarray((a - adjoint(a) if "skew" in words else a + adjoint(a)) / 1.5)
    if "symmetric" in words:
        return np.asarray((a + a.swapaxes(-1, -2)) / 1.5)
    if words & {"orthogonal", "unitary"} and not is_linear:
        q, r = np.linalg.qr(a)
        return np.asarray(q * np.where(r.diagonal(0, 2, 3).real < 0, -1, 1)[..., None, :])
    return a


def _at_arguments(fact: Expr, arguments: Sequence[Expr]) -> Iterator[Expr]:
    """What is said of every real number is met, with two derivatives, where it is used."""
    is_timed = any(x.op == "value" and tree.free_variables(x) for x in tree.walk([fact]))
    if fact.op != "forall" or range_of(fact) or not (is_timed and fact.args[0].is_scalar):
        yield fact
        return
    s = fact.args[0]
    parts = conjuncts(unfolded(fact.args[1]))
    for _ in range(3):
        yield from (tree.substitute(part, {s: t}) for part in parts for t in arguments)
        slopes = ([indexed.derivative("diff", x, s) for x in y.args] for y in parts if y.op == "=")
        parts = [unfolded(tree.compare("=", *sides)) for sides in slopes]


class Sampler:
    """`arguments` are the values at which functions are taken."""

    def __init__(
        self,
        leaves: Sequence[Expr],
        sizes: Sequence[str],
        integers: frozenset[str],
        facts: Sequence[Expr],
        arguments: Sequence[Expr],
    ) -> None:
        self.leaves, self.sizes = leaves, sizes
        whole = {x.args[0] for x in facts if x.op == "integer"}
        self.integers = {x for x in leaves if x.name in integers or x in whole}
        self.words: dict[Expr, set[str]] = defaultdict(set)
        self.defined: dict[Expr, Expr] = {}
        self.facts = [x for fact in facts for x in _at_arguments(fact, arguments)]
        for fact in facts:
            if found := _adjective(fact):
                self.words[found[0]].add(found[1])
            elif fact.op == "=":
                _ = self._define(*fact.args) or self._define(*fact.args[::-1])
        for x in leaves:
            if x.kind in ("positive", "nonnegative"):
                self.words[x].add("pd" if x.kind == "positive" else "psd")
        signed = (x for x in self.defined if x.kind in ("positive", "nonnegative"))
        self.facts += [tree.compare(">", x, tree.number(0)) for x in signed]
        self.facts = [x for x in self.facts if not self._is_built_in(x)]
        self.drawn: dict[int, tuple[Floats, Array] | None] = {}

    def _is_built_in(self, fact: Expr) -> bool:
        x, word = _adjective(fact) or (None, "")
        if x is None or x in self.defined or x in self.integers or x.op == "function":
            return False
        is_drawn = word not in ("normal", "invertible") and (word, x.kind) != (
            "orthogonal",
            "complex",
        )
        return is_drawn and self.words[x] == {word}

    def _reached(self, roots: Sequence[Expr]) -> set[Expr]:
        found = {x for x in tree.walk(roots) if not x.args}
        inner = [self.defined[x] for x in found if x in self.defined]
        return found | self._reached(inner) if inner else found

    def _define(self, x: Expr, value: Expr) -> bool:
        if x not in self.leaves or x in self.defined or x in self.integers:
            return False
        used = self._reached([value])
        is_complex = any(y.op == "i" or (y in self.leaves and y.kind == "complex") for y in used)
        is_random = any(y.is_random for y in used) and value.op not in ("E", "cov")
        is_varied = x.is_random or not is_random
        if x in used or not is_varied or (is_complex and x.kind != "complex"):
            return False
        self.defined[x] = value
        return True

    def sample(self, number: int) -> tuple[Floats, Array] | None:
        """Some instances, and which of them meet the facts. In every third, some are singular."""
        if number not in self.drawn:
            found = None
            for attempt in range(4 if not self.integers else 8):
                tick()
                try:
                    found = self._attempt(number, attempt)
                except (Unknown, np.linalg.LinAlgError):
                    continue
                if found is not None:
                    break
            self.drawn[number] = found
        return self.drawn[number]

    def _attempt(self, number: int, attempt: int) -> tuple[Floats, Array] | None:
        random = np.random.default_rng([number, attempt])
        pattern = _SIZES[(number + attempt) % len(_SIZES)]
        sizes = {name: pattern[k % len(pattern)] for k, name in enumerate(self.sizes)}
        draws = self._draws(random, sizes, number)
        floats = self._floats(sizes, draws)
        if not (met := self._met(floats)).any():
            draws = {key: value[:1] for key, value in draws.items()}
            margin = random.uniform(0.05, 0.5) * (attempt != 1)
            used = self._reached(self.facts) - self.integers - self.defined.keys()
            # With every name free, the steps may head for a degenerate solution.
            free = [x for x in self.leaves if x in used][-1 if attempt == 2 else 0 :]
            floats = self._floats(sizes, self._solved(sizes, draws, free, margin))
            met = self._met(floats)
        return (floats, met) if met.any() else None

    def _met(self, floats: Floats) -> Array:
        met = np.array([True])
        for fact in self.facts:
            met = met & (floats.truth(fact) == 1)
        return met

    def _draws(self, random: np.random.Generator, sizes: dict[str, int], number: int) -> Draws:
        shape, draws = Floats(sizes, {}).shape, Draws()
        outcomes = 3 + min(sum(shape(x)[0] for x in self.leaves if x.is_random), 24)
        places = cycle(1 + random.permutation(2 + (len(self.integers) > 2)))  # unequal at first
        for x in self.leaves:
            if x in self.integers:
                low = 1 if number < 3 or self.words[x] & {"pd"} else -2 * (not self.words[x])
                value = next(places) if number < 2 else random.integers(low, 4)
                draws[x, 0] = constant(float(value))
                continue
            keys = range(1 + _DEGREE * (x.op == "function"))
            if x.op == "family":
                keys = range(x.data[2].at(sizes), x.data[3].at(sizes) + 1)
            if len(keys) > _MOST_UNKNOWNS:
                raise Unknown("a family is too large")
            full = (_BATCH, outcomes if x.is_random else 1, *shape(x))
            for k in keys:
                a = random.standard_normal(full)
                a = (a + 1j * random.standard_normal(full)) / 1.4 if x.kind == "complex" else a
                if number > 2:  # an inequality may fail only where one name is far the larger
                    a = a * np.exp(random.uniform(-1.5, 1, (_BATCH, 1, 1, 1)))
                if number > 5:  # or only where two are nearly the same
                    like = (y for y in draws.values() if (y.shape, y.dtype) == (a.shape, a.dtype))
                    is_near = random.random((_BATCH, 1, 1, 1)) < 0.6
                    a = np.where(is_near, next(like, a) + a * random.uniform(0, 0.3), a)
                if number % 3 == 2 and not self.words[x] - {"psd", "symmetric", "hermitian"}:
                    sparse = a * (random.random(full) < 0.4)
                    a = _some_singular(a, random) if number == 2 else sparse
                draws[x, k] = a / (1 + k * k) if x.op == "function" else a
        return draws

    def _floats(self, sizes: dict[str, int], draws: Draws) -> Floats:
        leaves: dict[Expr, Any] = {x: {} for x in self.leaves}
        for (x, k), a in draws.items():
            if x not in self.integers and (words := self.words[x]):
                a = _shaped(a, words, x.op == "function")
            if x.op in ("family", "function"):
                leaves[x][k] = a
            else:
                leaves[x] = a
        return Floats(sizes, leaves | self.defined)

    def _solved(
        self, sizes: dict[str, int], draws: Draws, names: list[Expr], margin: float
    ) -> Draws:
        free = {key: a.view(float).ravel() for key, a in draws.items() if key[0] in names}
        point = np.concatenate([np.zeros(0), *free.values()])
        if not 0 < len(point) <= _MOST_UNKNOWNS:
            return draws
        cuts = np.cumsum([len(a) for a in free.values()])[:-1]

        def at(points: Array) -> Draws:
            parts = zip(free, np.split(points, cuts, axis=1), strict=True)
            return draws | {
                key: a.copy().view(draws[key].dtype).reshape(-1, *draws[key].shape[1:])
                for key, a in parts
            }

        nearby = _STEP * np.eye(len(point) + 1, len(point), -1)
        past, stalls = [np.inf, np.inf], 0
        for _ in range(_STEPS):
            tick()
            floats = self._floats(sizes, at(point + nearby))
            gaps = (x for fact in self.facts for x in _gaps(floats, fact, margin))
            rows = [x.reshape(len(x), -1) for x in gaps if len(x) > 1]
            values = np.concatenate([nearby[:, :0], *rows], axis=1)
            values = np.hstack([values.real, values.imag]) if values.dtype == complex else values
            size = np.abs(values[0]).max(initial=0)
            # Steps slow down near a degenerate solution, which they never come close enough to.
            if size < 1e-12 and size < past[-2] / 300:
                return at(point[None])
            stalls += size > 0.9 * min(past)
            past.append(size)
            if size < 1e-12 or stalls > 4 or not np.isfinite(values).all():
                break
            slopes = (values[1:] - values[0]).T / _STEP
            step = np.linalg.lstsq(slopes, values[0], rcond=1e-6)[0]
            point = point - step / max(1, np.abs(step).max() / 2)
        raise Unknown("the facts were not solved")


def _some_singular(a: Array, random: np.random.Generator) -> Array:
    """In about half of the instances, the last row and column repeat the first, or are zero."""
    singular = a.copy()
    singular[..., -1] = singular[..., 0]
    singular[..., -1, :] = singular[..., 0, :]
    singular *= 1 not in a.shape[2:]
    return np.where(random.random((_BATCH, 1, 1, 1)) < 0.4, singular, a)


def _gaps(floats: Floats, fact: Expr, margin: float) -> Iterator[Array]:
    """Arrays that are zero where the fact holds, an inequality by at least the margin."""
    op, args = fact.op, fact.args
    if op in ("and", "or"):
        for part in args if op == "and" else args[:1]:
            yield from _gaps(floats, part, margin)
    elif op == "forall" and (ranged := range_of(fact)) is not None:
        for inner in floats.each(args[0], *map(floats.whole, ranged[:2])):
            yield from _gaps(inner, ranged[2], margin)
    elif op == "upper":
        yield np.tril(floats(args[0]), -1)
    elif op in OPERATORS and OPERATORS[op].means:
        yield from _gaps(floats, unfolded(fact), 0 if _adjective(fact) else margin)
    elif op in ("=", "<=", "<") and args[0].op == "rank" != args[1].op:
        u, values, v = np.linalg.svd(floats(args[0].args[0]), full_matrices=False)
        values[..., : max(floats.whole(args[1]) - (op == "<"), 0)] = 0
        yield u * values[..., None, :] @ v
    elif op == "=":
        yield floats(args[0]) - floats(args[1])
    elif op in ("<", "<=", ">", ">="):
        gap = (floats(args[0]) - floats(args[1])) * (1 if op[0] == ">" else -1)
        yield gap - adjoint(gap)
        values, vectors = np.linalg.eigh(np.nan_to_num(gap + adjoint(gap)) / 2)
        short = np.minimum(values - max(margin, 0.01 * (not op[1:])), 0)
        yield vectors * short[..., None, :] @ adjoint(vectors)
