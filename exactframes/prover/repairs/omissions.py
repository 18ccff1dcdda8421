"""Edits that put back what was left out: a factor, a term or a pair of brackets."""

from itertools import combinations

from exactframes.prover.repairs.draft import Draft
from exactframes.prover.repairs.edits import (
    REPLACE,
    Edits,
    Piece,
    edit,
    is_index,
    is_matrix,
    is_operand,
    is_whole,
    marks,
    pieces,
    sizes,
    terms,
)
from exactframes.prover.repairs.parts import Part

_CALLS = ("inv", "tr", "det", "E", "sqrt", "norm", "log", "exp", "expm", "pinv", "abs", "vec")


def omissions(draft: Draft) -> Edits:
    known = pieces(draft)
    for term in terms(draft):
        if not is_index(term) and term.op != "0":
            yield from _factors(draft, term.body, known)
            for name in sizes(draft):
                yield edit(2.1, "sign", REPLACE, term, f"(-1)^{name}*_0", term.body)
    for part in draft.parts:
        yield from _brackets(part)
        if is_operand(part) and not is_index(part) and part.op not in ("group", "0"):
            yield from _terms(part, known)


def _terms(part: Part, known: list[Piece]) -> Edits:
    """A missing term, in brackets if need be; or another expression in its place."""
    cost = 2.2 if is_whole(part) else 2.6 if part.op in ("leaf", "let") else 0
    if cost:
        one = "I" if is_matrix(part) else "1"
        for text in (f"{one} + _0", f"{one} - _0", f"_0 - {one}"):
            yield edit(cost - 0.1, "term", REPLACE, part, text)
    for text, holes, value in known:
        if part.value is not None and (part.value.shape != value.shape or part.value is value):
            continue
        for sign in "+-" * bool(cost):
            template = f"_{len(holes)} {sign} {text}"
            yield edit(cost + 0.1 * bool(holes), "term", REPLACE, part, template, *holes, part)
        if (holes or value.op == "member" or part.args) and part.op not in ("add", "neg"):
            is_letter = not part.args or part.op in ("member", "value")
            if part.parent is None or part.parent.op != "relation":
                yield edit(2.2 if is_letter else 2.6, "letter", REPLACE, part, text, *holes)


def _factors(draft: Draft, term: Part, known: list[Piece]) -> Edits:
    factors, mark = (term.args[0] if term.op == "div" else term).factors, marks(draft)[0]
    for piece, holes, value in known:
        if holes and holes[0].is_run and not value.is_scalar:
            continue
        own, extra = f"_{len(holes)}", 0.15 * bool(holes)
        if value.is_scalar:
            costs = {f"{piece}^2*{own}": 2.3, f"{own}/{piece}^2": 2.3}
            if piece not in draft.names:
                costs |= {f"{piece}*{own}": 2.05, f"{own}/{piece}": 2.05}
        else:
            costs = {f"{piece}*{own}*{piece}{mark}": 2.25, f"{piece}{mark}*{own}*{piece}": 2.25}
            if value.is_square and not holes:
                costs |= {f"det({piece})*_0": 2.2, f"_0/det({piece})": 2.2, f"tr({piece})*_0": 2.5}
        for text, cost in costs.items():
            yield edit(cost + extra, "factor", REPLACE, term, text, *holes, term)
        costs = {} if value.is_scalar else {piece: 2.1, piece + mark: 2.15}
        if costs and value.is_square and value.op != "inv":
            costs[f"inv({piece})"] = 2.3
        for text, cost in costs.items():
            for x in filter(is_matrix, factors):
                yield edit(cost + extra, "factor", REPLACE, x, f"{text}*{own}", *holes, x)
            last = factors[-1]
            yield edit(cost + extra, "factor", REPLACE, last, f"{own}*{text}", *holes, last)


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
