"""Edits that put back what was left out: a factor, a term or a pair of brackets."""

from collections.abc import Iterator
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
from exactframes.prover.repairs.floats import Array, Floats
from exactframes.prover.repairs.parts import Part
from exactframes.prover.repairs.screen import quietly
from exactframes.prover.repairs.slips import (
    REPLACE,
    Edits,
    edit,
    is_index,
    is_matrix,
    is_number,
    is_operand,
    is_whole,
    marks,
    sizes,
    terms,
)

_MOST_TERMS = 150  # of an expansion
_MOST_WORDS = 6000  # of one length
_CALLS = ("inv", "tr", "det", "E", "sqrt", "norm", "log", "exp", "expm", "pinv", "abs", "vec")


def omissions(draft: Draft) -> Edits:
    pieces = _pieces(draft)
    for term in terms(draft):
        if not is_index(term) and term.op != "0":
            yield from _factors(draft, term.body, pieces)
    for part in draft.parts:
        yield from _brackets(part)
        if not is_operand(part) or is_index(part) or part.op == "group":
            continue
        shape = part.value and part.value.shape
        for template, holes, value in pieces:
            if shape not in (None, value.shape) or value is part.value:
                continue
            if is_whole(part) or part.op in ("leaf", "let"):
                for sign in "+-":
                    cost = (2.3 if is_whole(part) else 2.7) + 0.1 * bool(holes)
                    text = f"_{len(holes)} {sign} {template}"
                    yield edit(cost, "term", REPLACE, part, text, *holes, part)
            if (holes or part.args) and part.op not in ("add", "neg") and not is_whole(part):
                yield edit(2.6, "letter", REPLACE, part, template, *holes)
        if is_whole(part) or part.op in ("leaf", "let"):
            one = "I" if is_matrix(part) else "1"
            for text in (f"{one} + _0", f"{one} - _0", f"_0 - {one}"):
                yield edit(2.2 if is_whole(part) else 2.6, "term", REPLACE, part, text)
    for atom in draft.conclusions:
        if atom.value is not None and atom.value.op == "=":
            found: list[Edit] = []
            with quietly():
                found += _from_the_gap(draft, atom)
            yield from found


def _pieces(draft: Draft) -> list[tuple[str, tuple[Part, ...], Expr]]:
    """What could be missing: a name, or an expression that the claim has elsewhere."""
    found: dict[Expr, tuple[str, tuple[Part, ...], Expr]] = {}
    for name, x in draft.names.items():
        if x.op not in ("family", "function"):
            found[x] = name, (), x
    for part in sorted(draft.parts, key=lambda x: x.end - x.start):
        is_plain = part.op in ("neg", "group", "adjoint", "transpose", "I") or is_number(part)
        if part.value is not None and is_operand(part) and not (is_plain or is_index(part)):
            if draft.home(part) is not part or part.op not in ("add", "product", "block"):
                found.setdefault(part.value, ("_0", (part,), part.value))
    return list(found.values())[:30]


def _factors(draft: Draft, term: Part, pieces: list[tuple[str, tuple[Part, ...], Expr]]) -> Edits:
    factors = (term.args[0] if term.op == "div" else term).factors
    for template, holes, value in pieces:
        own, extra = f"_{len(holes)}", 0.15 * bool(holes)
        if value.is_scalar:
            forms = [f"{template}*{own}", f"{own}/{template}"] * bool(holes)
            forms += [f"{template}^2*{own}", f"{own}/{template}^2"]
            for text in forms:
                yield edit(2.2 + 0.3 * ("^" in text), "factor", REPLACE, term, text, *holes, term)
            continue
        costs = {template: 2.1, template + marks(draft)[0]: 2.15}
        if value.is_square and value.op != "inv":
            costs[f"inv({template})"] = 2.3
        for text, cost in costs.items():
            for x in filter(is_matrix, factors):
                yield edit(cost + extra, "factor", REPLACE, x, f"{text}*{own}", *holes, x)
            last = factors[-1]
            yield edit(cost + extra, "factor", REPLACE, last, f"{own}*{text}", *holes, last)
        if value.is_square and not holes:
            for text in (f"det({template})*_0", f"_0/det({template})", f"tr({template})*_0"):
                yield edit(2.5, "factor", REPLACE, term, text)
    for name in sizes(draft):
        yield edit(2.2, "sign", REPLACE, term, f"(-1)^{name}*_0")


def _brackets(part: Part) -> Edits:
    """A bracket that closes too early or too late."""
    if part.op in _CALLS and part.args[0].op in ("product", "add"):
        inner = part.args[0]
        last, rest = inner.args[-1], inner.run(0, len(inner.args) - 2)
        join = "*" if inner.op == "product" else " - " if last.op == "neg" else " + "
        for text in ("{0}(_0){1}_1", "{0}(_0){1}{0}(_1)", "_0{1}{0}(_1)"):
            yield edit(2.3, "brackets", REPLACE, part, text.format(part.op, join), rest, last.body)
        if inner.op == "product" and inner.args[2:]:
            holes = inner.args[0], inner.run(1, len(inner.args) - 1)
            yield edit(2.3, "brackets", REPLACE, part, f"_0*{part.op}(_1)", *holes)
    if part.op not in ("product", "add"):
        return
    for first, last_place in combinations(range(len(part.args)), 2):
        site, a, b = part.run(first, last_place), part.args[first], part.args[last_place]
        if part.op == "product":
            if a.op in _CALLS:
                holes = a.args[0], part.run(first + 1, last_place)
                yield edit(2.2, "brackets", REPLACE, site, f"{a.op}(_0*_1)", *holes)
            if b.op in _CALLS:
                holes = part.run(first, last_place - 1), b.args[0]
                yield edit(2.2, "brackets", REPLACE, site, f"{b.op}(_0*_1)", *holes)
        elif last_place == first + 1:
            lead, join = "-" * (a.op == "neg"), " - " if b.op == "neg" else " + "
            a, b = a.body, b.body
            if a.op in _CALLS:
                yield edit(2.2, "brackets", REPLACE, site, f"{lead}{a.op}(_0{join}_1)", *a.args, b)
            for cut in range(1, len(a.factors)):
                three = a.run(0, cut - 1), a.run(cut, len(a.args) - 1), b
                yield edit(2.2, "brackets", REPLACE, site, f"{lead}_0*(_1{join}_2)", *three)
            for cut in range(1, len(b.factors)):
                three = a, b.run(0, cut - 1), b.run(cut, len(b.args) - 1)
                yield edit(2.2, "brackets", REPLACE, site, f"({lead}_0{join}_1)*_2", *three)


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
        join = {"mul": _times, "cov": indexed.cov, "kron": tree.kron}[op]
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


def _flipped(x: Expr, op: str) -> Expr:
    if x.op == "mul":
        return _times(*(_flipped(y, op) for y in x.args[::-1]))
    if x.op in ("number", "identity", "size") or (
        x.op == "symbol" and x.is_scalar and x.kind != "complex"
    ):
        return x
    return x.args[0] if x.op == op else tree.apply(op, [x])


def _from_the_gap(draft: Draft, relation: Part) -> Edits:
    """A multiple of one term, or of two, that is just the difference of the sides."""
    goal, screen = draft.after()
    if goal.op != "=":
        return
    floats, met = next(screen.samples(2), (None, None))
    if floats is None or met is None:
        return
    instance = int(met.argmax())

    def value(x: Expr) -> Array:
        found = floats(x)
        return np.asarray(found[min(instance, len(found) - 1), 0])

    gap, sides = value(tree.sub(*goal.args)), relation.args[::2]
    for side, sign in zip(sides, (-1, 1), strict=True):
        for term in side.terms:
            if term.value and (more := _ratio(gap, value(term.value))) and sign * more != -1:
                yield _rescaled(term.body, 1 + sign * more)
    names = {x.value: name for name, x in draft.lets.items() if x.value and x.value.args}
    for cost, ratio, parts in islice(_matches(draft, goal, gap, floats, instance), 3):
        for side, sign in zip(sides, (-1, 1), strict=True):
            k = sign * ratio
            top, bottom = f"{abs(k.numerator)}*" * (abs(k.numerator) != 1), f"/{k.denominator}"
            texts = [
                to_text(x, names | {tree.identity(x.shape[0]): "I"} if not x.is_scalar else names)
                for x in parts
            ]
            text = "".join(f" {'+-'[k < 0]} {top}{x}{bottom * (k.denominator > 1)}" for x in texts)
            added = tree.mul(tree.number(k), tree.add(*parts))
            change = Change(side, "_0" + text, (side,), tree.add(goal.args[sign > 0], added))
            if side.op == "0":
                change = Change(
                    side, text.removeprefix(" + ").replace(" - ", "-", k < 0), (), added
                )
            verb, where = ("add", "to") if k > 0 else ("subtract", "from")
            words = f"{verb} {text[3:].replace(' - ', ' and ').replace(' + ', ' and ') if parts[1:] else text[3:]} {where} the {'right' if sign > 0 else 'left'} side"
            yield Edit(
                cost + 0.3 * (sign < 0 and len(side.terms) < 2), "term", words, (), (change,)
            )


def _rescaled(term: Part, k: Fraction) -> Edit:
    first, rest = term.factors[0], term.factors[1:]
    if is_number(first) and first.op != "0":
        k, term = k * first.data.data, first
        return edit(2.0, "factor", REPLACE, first, str(k))
    return edit(2.0, "factor", f"multiply {{0}} by {k}", term, f"{k}*_0")


def _ratio(gap: Array, term: Array) -> Fraction | None:
    """The simple fraction k with gap = k*term, if there is one."""
    if term.shape != gap.shape or not (size := np.vdot(term, term).real) > 1e-18:
        return None
    k = (np.vdot(term, gap) / size).real
    if not abs(k) < 100 or np.abs(gap - k * term).max() > 1e-8 * np.abs(gap).max():
        return None
    simple = Fraction(float(k)).limit_denominator(12)
    return simple if abs(simple - k) < 1e-8 * abs(k) else None


def _matches(
    draft: Draft, goal: Expr, gap: Array, floats: Floats, instance: int
) -> Iterator[tuple[float, Fraction, tuple[Expr, ...]]]:
    """Terms of which the gap is a multiple: from multiplying out, else short products."""

    def value(x: Expr) -> Array:
        found = floats(x)
        return np.asarray(found[min(instance, len(found) - 1), 0])

    known = {x: value(x) for x in _monomials(tree.add(*goal.args))}
    for x, a in known.items():
        if k := _ratio(gap, a):
            yield 2.05, k, (x,)
    letters = [
        x for _, _, x in _pieces(draft) if not tree.free_variables(x) and x.op not in ("mul", "add")
    ]
    letters += [indexed.mean(x) for x in letters if x.is_random]
    letters += [indexed.cov(x, x) for x in letters if x.is_random and x.shape[1].fixed == 1]
    letters += [tree.adjoint(x) for x in letters if not x.is_scalar]
    values = {x: value(x) for x in dict.fromkeys(letters) if x not in goal.args}
    words: list[tuple[tuple[Expr, ...], Array]] = [((x,), a) for x, a in values.items()]
    for length in range(1, 5):
        for word, a in words:
            is_traced = gap.size == 1 and a.shape[0] == a.shape[1] > 1
            if k := _ratio(gap, a.trace()[None, None] if is_traced else a):
                with_shapes = None
                with quietly():
                    with_shapes = tree.call("tr", tree.mul(*word)) if is_traced else tree.mul(*word)
                if with_shapes is not None and with_shapes.shape == goal.args[0].shape:
                    yield 2.05 + 0.05 * length, k, (with_shapes,)
        tick()
        longer = (
            ((*word, x), a * b if a.size == 1 else a @ b)
            for word, a in words
            if a.size == 1 or gap.size == 1 or a.shape[0] == gap.shape[0]
            for x, b in values.items()
            if a.size == 1 or a.shape[1] == b.shape[0]
        )
        words = list(islice(longer, _MOST_WORDS * (length < 4)))
    for (x, a), (y, b) in combinations(list(known.items())[:40], 2):
        if k := _ratio(gap, a + b):
            yield 2.6, k, (x, y)
