"""The single edits that undo the usual slips. A lower cost is a smaller or a likelier edit."""

from fractions import Fraction
from itertools import combinations

from exactframes.language import tree
from exactframes.prover.repairs.changes import Change, Edit
from exactframes.prover.repairs.draft import Draft
from exactframes.prover.repairs.edits import (
    REPLACE,
    TRANSPOSES,
    Edits,
    edit,
    is_index,
    is_matrix,
    is_number,
    is_operand,
    is_whole,
    marks,
    runs,
    scalars,
    sizes,
    terms,
)
from exactframes.prover.repairs.parts import Part

_INVERSE_TRANSPOSES = ("inverse adjoint", "inverse transpose")
_REVERSED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_CONFUSED = (
    ("tr", "det"), ("sin", "cos"), ("eigmin", "eigmax"), ("eigmax", "rho", "norm"), ("min", "max"),
    ("norm", "fro"), ("re", "im", "abs"), ("inv", "pinv", "adj"), ("exp", "log"), ("pd", "psd"),
    ("upper", "lower"), ("symmetric", "skew"), ("symmetric", "hermitian"),
    ("unitary", "orthogonal"), ("E", "cov"), ("jacobian", "grad"), ("rank", "tr"),
)  # fmt: skip
_DROPPED = ("sqrt", "abs", "sqrtm", "log", "exp", "expm", "E", "tr", "det", "re", "diag", "vec")
_OF_SCALARS = {"_0^2": 1.5, "sqrt(_0)": 1.7, "abs(_0)": 1.6, "log(_0)": 2.2, "exp(_0)": 2.4}
_OF_MATRICES = {"tr(_0)": 1.7, "det(_0)": 1.8, "_0^2": 1.9, "diag(_0)": 2.2, "vec(_0)": 2.3}
_OF_MATRICES |= {"norm(_0)": 2.4, "sqrtm(_0)": 2.4, "_0 + _0'": 1.9, "(_0 + _0')/2": 2.5}


def _swap(cost: float, slip: str, a: Part, b: Part, around: Part) -> Edit:
    changes = Change(a, "_0", (b,)), Change(b, "_0", (a,))
    if around.end - around.start < 32:
        return Edit(cost, slip, REPLACE, (around,), changes)
    return Edit(cost, slip, "swap {0} and {1}", (a, b), changes)


def single_edits(draft: Draft) -> Edits:
    operands = [x for x in draft.parts if is_operand(x)]
    yield from _signs(draft)
    yield from _relations(draft)
    yield from _letters(draft)
    for part in operands:
        yield from _counts(draft, part)
        if not is_index(part) and not is_number(part):
            yield from _transposes(draft, part)
            yield from _inverses(part)
            yield from _powers(draft, part)
    for part in draft.parts:
        yield from _orders(draft, part)
        yield from _functions(part)
        yield from _drops(part)
    for term in terms(draft):
        if not is_index(term) and term.op != "0":
            yield from _scalings(draft, term.body)


def _flip(term: Part) -> Change:
    return Change(term, "_0" if term.op == "neg" else "-_0", (term.body,))


def _signs(draft: Draft) -> Edits:
    exponents = [x.args[1] for x in draft.parts if x.op == "pow"]
    for term in [*terms(draft), *(x for x in exponents if x.op != "group")]:
        place = term.parent.op if term.parent else "add"
        if term.op != "0" and (place == "add" or term.op == "neg" or not is_index(term)):
            is_usual = place in ("add", "relation", "block", "pow") or term.op == "neg"
            cost = 1.0 if is_usual else 1.4
            yield Edit(cost, "sign", "change the sign of {0}", (term.body,), (_flip(term),))
    for part in draft.parts:
        if part.op == "add":
            changes = tuple(map(_flip, part.args))
            yield Edit(1.5, "sign", "change the sign of each term of {0}", (part,), changes)
            if len(part.args) == 2 and part.args[0].op != "neg" == part.args[1].op:
                a, b = (x.body for x in part.args)
                yield _swap(
                    0.98 if part.parent and part.parent.op == "group" else 1.2, "sign", a, b, part
                )


def _relations(draft: Draft) -> Edits:
    is_bound = any(x.op in ("rank", "eigmin", "eigmax", "rho") for x in draft.parts)
    for sign in (x for x in draft.parts if x.op == "sign"):
        if sign.data in ("<", ">"):
            yield edit(0.9, "relation", REPLACE, sign, sign.data + "=")
            yield edit(1.9, "relation", REPLACE, sign, _REVERSED[sign.data] + "=")
        if sign.data in _REVERSED:
            yield edit(0.95, "relation", REPLACE, sign, _REVERSED[sign.data])
        for weaker in ("<=", ">=") * (sign.data == "="):
            yield edit(2.8 - 0.85 * is_bound, "relation", REPLACE, sign, weaker)


def transposed(draft: Draft, part: Part) -> Edits:
    if part.op in TRANSPOSES:
        yield edit(1.1, "transpose", REPLACE, part, "_0", *part.args)
    elif part.op in _INVERSE_TRANSPOSES:
        yield edit(1.1, "transpose", REPLACE, part, "_0^-1", *part.args)
    elif is_matrix(part) and not part.is_flexible and part.op != "neg":
        parent = part.parent.op if part.parent else ""
        for mark in marks(draft) * (parent not in (*TRANSPOSES, "group")):
            cost = 1.45 if part.op == "product" else 1.1 + 0.2 * (parent in ("inv", "entry"))
            cost += 0.15 * (part.op in ("cov", "kron", "block"))
            words = REPLACE if draft.is_complex else "transpose {0}"
            yield edit(cost + 0.3 * part.is_run, "transpose", words, part, "_0" + mark)


def _transposes(draft: Draft, part: Part) -> Edits:
    yield from transposed(draft, part)
    if draft.is_complex:
        if part.op in TRANSPOSES:
            other = "_0^T" if part.op == "adjoint" else "_0'"
            yield edit(1.05, "transpose", REPLACE, part, other, *part.args)
            yield edit(1.4, "transpose", REPLACE, part, "conj(_0)", *part.args)
        elif part.op == "conj":
            yield edit(1.1, "transpose", REPLACE, part, "_0", *part.args)
        else:
            yield edit(1.2 + 0.2 * bool(part.args), "transpose", "conjugate {0}", part, "conj(_0)")
    if part.op == "product":
        singles = [x for factor in part.args for x in list(transposed(draft, factor))[:1]]
        for a, b in combinations(singles, 2):
            is_moved = (a.named[0].op in TRANSPOSES) != (b.named[0].op in TRANSPOSES)
            yield Edit(
                1.45 if is_moved else 1.9, "transpose", "", (), a.changes + b.changes, (a, b)
            )
        for run in runs(part):
            yield from transposed(draft, run)


def _inverses(part: Part) -> Edits:
    parent = part.parent.op if part.parent else ""
    is_power = part.op == "pow" and part.args[1].value is not None and part.args[1].value.data == -1
    if part.op == "inv" or is_power:
        yield edit(1.15, "inverse", REPLACE, part, "_0", part.args[0])
        yield edit(1.7, "inverse", REPLACE, part, "_0'", part.args[0])
    elif part.op in _INVERSE_TRANSPOSES:
        yield edit(1.2, "inverse", REPLACE, part, "_0^T", *part.args)
    elif part.op == "div":
        is_one = part.args[0].value is tree.number(1)
        yield edit(1.19, "inverse", REPLACE, part, "_1" if is_one else "_0*_1", *part.args)
    elif parent not in ("inv", "group", "div") and not part.is_flexible and part.op != "neg":
        cost = 1.2 if part.op in ("leaf", "let", "member", "value") else 1.35
        if part.value is None or part.value.is_square:
            yield edit(
                cost, "inverse", "invert {0}", part, "inv(_0)" if is_matrix(part) else "1/_0"
            )
        if part.op in TRANSPOSES:
            yield edit(1.7, "inverse", REPLACE, part, "inv(_0)", *part.args)
    if part.op == "product":
        if not is_matrix(part.args[-1]):
            holes = part.run(0, len(part.args) - 2), part.args[-1]
            yield edit(1.15, "inverse", REPLACE, part, "_0/_1", *holes)
        for run in runs(part):
            yield edit(1.8, "inverse", "invert {0}", run, "inv(_0)")


def _counts(draft: Draft, part: Part) -> Edits:
    """A wrong number, index, end or exponent."""
    parent = part.parent.op if part.parent else ""
    is_exponent = parent == "pow" and part.place == 1
    slip = "index" if is_index(part) else "power" if is_exponent else "factor"
    if is_number(part):
        k = Fraction(0) if part.op == "0" else part.data.data
        is_count = slip != "factor"
        others = {k + 1: 1.35, k - 1: 1.35} | ({} if is_count else {2 * k: 1.3, k / 2: 1.3})
        for other, cost in {**dict.fromkeys(map(Fraction, (2, 3, 4, 6)), 1.9), **others}.items():
            is_idle = other == 1 and parent in ("product", "div", "pow")
            if other != k and other >= (not is_count) and other.denominator == 1 and not is_idle:
                yield edit(cost, slip, REPLACE, part, str(other))
        for name in scalars(draft):
            yield edit(1.6, slip, REPLACE, part, name)
        if k in (0, 1) and slip == "factor" and "I" not in draft.names:
            yield edit(1.3, "letter", REPLACE, part, "I")
    elif part.op == "I":
        yield edit(1.9, "letter", REPLACE, part, "0")
    elif (is_index(part) and is_whole(part)) or is_exponent or draft.show(part) in sizes(draft):
        inner = part.bare
        for step in ("_0 + 1", "_0 - 1"):
            # Where a number ends it already, that is changed or dropped instead.
            if inner.op != "add" or not is_number(inner.args[-1].body):
                yield edit(1.35 if slip != "factor" else 1.6, slip, REPLACE, inner, step)
        if slip != "factor":
            yield edit(1.9, slip, REPLACE, part, "1")


def _letters(draft: Draft) -> Edits:
    for part in draft.parts:
        if part.op not in ("leaf", "let") or part.start == part.end or is_number(part):
            continue
        old, slip = draft.show(part), "index" if is_index(part) else "letter"
        kind = part.data.op if part.op == "leaf" and part.data.op in ("family", "function") else ""
        for name, x in draft.names.items():
            if name == old or kind != (x.op if x.op in ("family", "function") else ""):
                continue
            if part.value is None or x.shape == part.value.shape:
                yield edit(1.4, slip, REPLACE, part, name)
            elif not (x.is_scalar and draft.fits) and slip == "letter":
                yield edit(1.6, slip, REPLACE, part, name)
        if is_matrix(part) and not kind and part.parent and part.parent.op != "product":
            yield edit(1.3 if old.startswith("I(") else 1.9, "letter", REPLACE, part, "I")


def _powers(draft: Draft, part: Part) -> Edits:
    if part.op == "pow":
        yield edit(1.4, "power", REPLACE, part, "_0", part.args[0])
    if part.op in ("neg", "I") or (part.parent and part.parent.op == "group"):
        return
    for template, cost in (_OF_MATRICES if is_matrix(part) else _OF_SCALARS).items():
        cost += 0.1 * (part.op == "product") + 0.5 * ("'" in template and bool(part.args))
        if part.op != "pow" or "^" not in template:
            yield edit(cost, "power" if "^" in template else "function", REPLACE, part, template)
    is_fixed = not any(x.is_random for x in draft.claim.symbols)
    if not is_fixed and all(x.op not in ("E", "cov") for x in part.above()):
        yield edit(1.7, "function", REPLACE, part, "E(_0)")
    if part.op != "pow":
        for name in sizes(draft):
            yield edit(1.9 if is_matrix(part) else 1.5, "power", REPLACE, part, f"_0^{name}")
    if not draft.fits and not is_matrix(part):
        yield edit(1.3, "factor", REPLACE, part, "_0*I")


def _orders(draft: Draft, part: Part) -> Edits:
    args = part.args[1:] if part.op == "entry" else part.args
    if part.op == "product":
        args = [x for x in args if is_matrix(x)]
        if args[3:]:
            changes = tuple(Change(a, "_0", (b,)) for a, b in zip(args, args[::-1], strict=True))
            yield Edit(1.3, "order", "reverse the product {0}", (part,), changes)
        count = len(part.args)
        for first, last in combinations(range(count), 2):
            for cut in {first, last - 1} if last > first + 1 else ():
                holes = part.run(cut + 1, last), part.run(first, cut)
                yield edit(1.6, "order", REPLACE, part.run(first, last), "_0*_1", *holes)
    elif part.op not in ("kron", "cov", "entry", "div", "block") or len(args) > 9:
        return
    slip = "index" if part.op == "entry" else "order"
    for (j, a), (k, b) in combinations(enumerate(args), 2):
        if draft.show(a) != draft.show(b) and (part.op != "div" or draft.show(a) != "1"):
            around = part.run(a.place, b.place) if part.op == "product" else part
            yield _swap(1.05 if slip == "index" else 1.2 + 0.1 * (k > j + 1), slip, a, b, around)
            # The letters change places, and the transposes and inverses stay.
            x, y = (z.args[0] if z.op in (*TRANSPOSES, "inv", "neg") else z for z in (a, b))
            if (x is not a or y is not b) and draft.show(x) != draft.show(y):
                yield _swap(1.3, slip, x, y, around)


def _functions(part: Part) -> Edits:
    holes = ", ".join(f"_{k}" for k in range(len(part.args)))
    for other in (x for group in _CONFUSED if part.op in group for x in group if x != part.op):
        if other != "E" or len(part.args) == 1:
            yield edit(1.5, "function", REPLACE, part, f"{other}({holes})", *part.args)
    if part.op in _DROPPED:
        yield edit(1.7, "function", REPLACE, part, "_0", *part.args)
    if part.op in ("hadamard", "kron") and len(part.args) == 2:
        yield edit(1.9, "function", REPLACE, part, "_0*_1", *part.args)
    if part.op == "product" and len(part.args) == 2:
        yield edit(2.2, "function", REPLACE, part, "_0 .* _1", *part.args)


def _drops(part: Part) -> Edits:
    if part.op == "div":
        change = Change(part, "_0", (part.args[0],))
        cost = 1.3 if is_number(part.args[1]) else 1.7
        yield Edit(cost, "factor", "drop the division by {0}", (part.args[1],), (change,))
    for k, x in enumerate(part.args if part.op in ("product", "add") else ()):
        kept = part.args[k - 1 if k else 1]
        site, template = part.run(max(k - 1, 0), max(k, 1)), "_0"
        if part.op == "product":
            cost, slip = 1.25 if is_number(x) else 2.0 if is_matrix(x) else 1.7, "factor"
        else:
            is_count = is_number(x.body) and not is_matrix(part)
            cost, slip = (1.3, "index") if is_count else (2.0, "term")
            kept, template = kept.body, "-_0" if kept.op == "neg" else "_0"
        if site is part and part.parent is not None and part.parent.op == "group":
            site = part.parent
        yield Edit(cost, slip, "drop {0}", (x.body,), (Change(site, template, (kept,)),))


def _scalings(draft: Draft, term: Part) -> Edits:
    """A missing factor that is a scalar."""
    top = term.args[0] if term.op == "div" else term
    has_number = any(map(is_number, [*top.factors, *term.args[1:] * (term.op == "div")]))
    if draft.show(top.factors[0]) == "2" and top.factors[1:]:
        yield from _halves(draft, top)
    if not has_number:
        yield edit(1.3, "factor", "multiply {0} by 2", term, "2*_0")
    if not has_number or (term.op != "div" and "2" not in map(draft.show, top.factors)):
        yield edit(1.3 + 0.1 * has_number, "factor", "divide {0} by 2", term, "_0/2")
    for name in scalars(draft) + ["i"] * draft.is_complex:
        # It goes after a number: 2*t*a, not t*2*a.
        site = top.factors[is_number(top.factors[0]) and len(top.factors) > 1]
        change = Change(site, f"{name}*_0", (site,))
        yield Edit(1.8, "factor", f"multiply {{0}} by {name}", (term,), (change,))
        yield edit(1.85, "factor", f"divide {{0}} by {name}", term, f"_0/{name}")


def _halves(draft: Draft, product: Part) -> Edits:
    """2*A where A + A' is right, and 2*A*B for A*B + B*A."""
    mark, site = marks(draft)[0], product.run(0, 1)
    yield edit(1.9, "term", REPLACE, site, f"_0 + _0{mark}", product.args[1])
    if len(product.args) == 3:
        for text in ("_0*_1 + _1*_0", f"_0*_1 + _1{mark}*_0{mark}"):
            yield edit(1.9, "term", REPLACE, product, text, *product.args[1:])
