"""A dropped or miscounted term, found from the difference of an equation's sides."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, islice, product

import numpy as np

from exactframes.exact.budget import tick
from exactframes.language import indexed, tree
from exactframes.language.derivatives import expanded
from exactframes.language.printing import to_text
from exactframes.language.tree import Expr
from exactframes.prover.repairs.changes import Change, Edit
from exactframes.prover.repairs.draft import Draft
from exactframes.prover.repairs.edits import REPLACE, Edits, edit, is_number, marks, pieces
from exactframes.prover.repairs.floats import Array
from exactframes.prover.repairs.parts import Part
from exactframes.prover.repairs.screen import quietly

Terms = Sequence[tuple[Fraction, Expr]]

_MOST_TERMS = 150  # of an expansion
_MOST_WORDS, _LONGEST_WORD = 4000, 4  # of each length; letters


def from_the_gap(draft: Draft) -> Edits:
    goal, screen = draft.after()
    if goal.op != "=":
        return
    for floats, met in islice(screen.samples(2), 1):

        def value(x: Expr) -> Array:
            found = floats(x)  # noqa: B023 (the loop runs once)
            return np.asarray(found[min(int(met.argmax()), len(found) - 1), 0])  # noqa: B023

        gap, sides = value(tree.sub(*goal.args)), draft.conclusions[0].args[::2]
        for side, sign in zip(sides, (-1, 1), strict=True):
            for term in side.terms:
                more = term.value and _ratio(gap, value(term.value))
                if more and (k := 1 + sign * more) > 0:
                    yield _rescaled(term.body, k)
        if any(_ratio(gap, value(side)) for side in goal.args):  # it would add a side to itself
            return
        matches = sorted(islice(_matches(draft, goal, gap, value), 12), key=lambda x: x[0])
        for cost, terms in matches[:3]:
            yield _added(draft, sides[1], terms, cost)
            # On a side of one term, a missing one is seldom the slip.
            if (is_sum := sides[0].op == "add") or len(terms) == 1:
                taken = [(-k, x) for k, x in terms]
                yield _added(draft, sides[0], taken, cost + 0.5 * (not is_sum))


def _rescaled(term: Part, k: Fraction) -> Edit:
    first = term.factors[0]
    if is_number(first) and first.op != "0":
        return edit(2.0, "factor", REPLACE, first, str(k * first.data.data))
    return edit(2.0, "factor", f"multiply {{0}} by {k}", term, f"{k}*_0")


def _added(draft: Draft, side: Part, terms: Terms, cost: float) -> Edit:
    names = {x.value: name for name, x in draft.lets.items() if x.value and x.value.args}
    text, words = "", list[str]()
    for k, x in terms:
        shown = "I" if x.op == "identity" else to_text(x, names).replace("'", marks(draft)[0])
        top = f"{abs(k.numerator)}*" * (abs(k.numerator) != 1)
        shown = (top + shown).removesuffix("*1") + f"/{k.denominator}" * (k.denominator > 1)
        text += f" {'+-'[k < 0]} {shown}"
        verb = "subtract " if k < 0 else "add "
        words.append(shown if words and words[0].startswith(verb) else verb + shown)
    added = tree.add(*(tree.mul(tree.number(k), x) for k, x in terms))
    if side.op == "0" or side.value is None:
        change = Change(side, text[3:] if text[1] == "+" else f"-{text[3:]}", (), added)
    else:
        change = Change(side, "_0" + text, (side,), tree.add(side.value, added))
    where = f"{'from' if terms[-1][0] < 0 else 'to'} the {'right' if side.place else 'left'} side"
    return Edit(cost, "term", f"{' and '.join(words)} {where}", (), (change,))


def _ratio(gap: Array, term: Array) -> Fraction | None:
    """The simple fraction k with gap = k*term, if there is one."""
    if term.shape != gap.shape or not (size := np.vdot(term, term).real) > 1e-18:
        return None
    k = float((np.vdot(term, gap) / size).real)
    if not abs(k) < 100 or abs(24 * k - round(24 * k)) > 1e-7 * abs(k):
        return None
    is_multiple = np.abs(gap - k * term).max() < 1e-8 * np.abs(gap).max()
    return Fraction(round(24 * k), 24) if is_multiple else None


def _matches(
    draft: Draft, goal: Expr, gap: Array, value: Callable[[Expr], Array]
) -> Iterator[tuple[float, Terms]]:
    """A term of the sides multiplied out; else a short product of their parts; else two terms."""
    known = {x: value(x) for x in _monomials(tree.add(*goal.args))}
    if single := [(2.0, [(k, x)]) for x, a in known.items() if (k := _ratio(gap, a))]:
        yield from single
        return
    letters = [x.value for x in pieces(draft) if not tree.free_variables(x.value)]
    letters = [x for x in letters if x.op != "mul"]
    random = [x for x in letters if x.is_random]
    letters += map(indexed.mean, random)
    letters += [indexed.cov(x, x) for x in random if x.shape[1].fixed == 1]
    letters += [tree.adjoint(x) for x in letters if not x.is_scalar]
    for word, k in _words({x: value(x) for x in letters}, gap):
        found = None
        with quietly():
            found = tree.mul(*word)
            found = found if found.shape == goal.args[0].shape else tree.call("tr", found)
        if found is not None:
            yield 2.05 + 0.05 * len(word) + 0.1 * (found.op == "tr"), [(k, found)]
    # Taking one side away and adding the other would mend anything.
    sides = [value(x) for x in goal.args]
    parts = [(x, a) for x, a in known.items() if not any(_ratio(side, a) for side in sides)]
    for (x, a), (y, b) in combinations(parts[:40], 2):
        for sign in (1, -1):
            if k := _ratio(gap, a + sign * b):
                yield 2.6, [(k, x), (sign * k, y)]


def _words(letters: dict[Expr, Array], gap: Array) -> Iterator[tuple[tuple[Expr, ...], Fraction]]:
    """The products, or for a scalar gap their traces too, of which the gap is a multiple."""
    words: list[tuple[tuple[Expr, ...], Array]] = [((x,), a) for x, a in letters.items()]
    for _ in range(_LONGEST_WORD):
        tick()
        for word, a in words:
            is_traced = gap.size == 1 and a.shape[0] == a.shape[1]
            if k := _ratio(gap, a.trace()[None, None] if is_traced else a):
                yield word, k
        longer = (
            ((*word, x), a * b if a.size == 1 else a @ b)
            for word, a in words
            if len(word) < _LONGEST_WORD and (1 in (a.size, gap.size) or len(a) == len(gap))
            for x, b in letters.items()
            if a.size == 1 or a.shape[1] == len(b)
        )
        words = list(islice(longer, _MOST_WORDS))


def _monomials(x: Expr) -> list[Expr]:
    """The terms of x when it is multiplied out, without their numbers."""
    tick()
    op, args = x.op, x.args
    found: Iterator[Expr] | list[Expr] = [x]
    if op in ("add", "neg"):
        found = [y for arg in args for y in _monomials(arg)]
    elif op == "number":
        found = [tree.number(1)]
    elif op in ("mul", "cov", "kron"):
        join = _times if op == "mul" else _covariance if op == "cov" else tree.kron
        found = (join(a, b) for a, b in product(*map(_monomials, args)))
    elif op == "div":
        found = [y if args[1].op == "number" else tree.div(y, args[1]) for y in _monomials(args[0])]
    elif op in ("adjoint", "transpose"):
        found = [_flipped(y, op) for y in _monomials(args[0])]
    elif op in ("tr", "E", "sum"):
        found = [tree.rebuild(x, [*args[:-1], y]) for y in _monomials(args[-1])]
    elif op in tree.DERIVATIVES and args[0].op != "value":
        found = _monomials(expanded(x))
    elif op == "pow" and args[1].data in (2, 3):
        base = args[0]
        if base.op in ("norm", "fro", "abs") and args[1].data == 2:
            gram = tree.mul(tree.adjoint(base.args[0]), base.args[0])
            found = _monomials(gram if gram.is_scalar else tree.call("tr", gram))
        else:
            found = _monomials(tree.mul(*[base] * int(args[1].data)))
    return list(dict.fromkeys(islice(found, _MOST_TERMS)))


def _times(a: Expr, b: Expr) -> Expr:
    if b.op == "mul" and a.shape[1] == b.args[0].shape[0] and not b.is_scalar:
        return _times(_times(a, b.args[0]), b.args[1])
    for one, other in ((a, b), (b, a)):
        if one.op == "number" or (one.op == "identity" and not other.is_scalar):
            return other
    return tree.mul(a, b)


def _covariance(a: Expr, b: Expr) -> Expr:
    """With the factors that are not random taken outside."""
    if a.op == "mul" and a.args[1].is_random and not a.args[1].is_scalar:
        return _times(a.args[0], _covariance(a.args[1], b))
    if b.op == "mul" and b.args[1].is_random and not b.args[1].is_scalar:
        return _times(_covariance(a, b.args[1]), _flipped(b.args[0], "adjoint"))
    return indexed.cov(a, b)


def _flipped(x: Expr, op: str) -> Expr:
    if x.op == "mul":
        return _times(*(_flipped(y, op) for y in x.args[::-1]))
    if x.op in ("number", "identity", "size") or (
        x.op == "symbol" and x.is_scalar and x.kind != "complex"
    ):
        return x
    return x.args[0] if x.op == op else tree.apply(op, [x])
