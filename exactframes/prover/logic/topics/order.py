"""The Loewner order: what follows from a psd matrix, and which others are psd."""

from collections.abc import Hashable
from functools import partial
from itertools import combinations, combinations_with_replacement, permutations, product

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.algebra.operations import Algebra
from exactframes.prover.algebra.polynomials import Word
from exactframes.prover.logic.context import Context, against_zero, gap
from exactframes.prover.logic.forms import sandwich
from exactframes.prover.logic.known import Known

_MOST_PROBES = 10


def _learn(context: Context, x: Expr, effort: int) -> bool:
    """Whether x is psd, and if so that is now a fact."""
    for op in (">", ">="):
        if found := context.shows(against_zero(op, x), effort):
            context.add(found)
            return True
    return False


def _ordered(context: Context) -> list[tuple[Expr, Known]]:
    return [(gap(known.says), known) for known in context.orders()]


def _factors(context: Context) -> list[tuple[Expr, Known]]:
    """The psd matrices that are not themselves products of two others."""
    return [(x, known) for x, known in _ordered(context) if known.says not in context.products]


def hermitian(context: Context) -> None:
    for x, known in _ordered(context):
        context.cite("semidefinite", x, only=[0], given=[known])
        if "transpose" in context.shared.flips and known.says in context.stated:
            context.cite("psd-transpose", x, given=[known])


def indefinite(context: Context) -> None:
    """A Hermitian matrix that is not psd has a negative eigenvalue; if just not pd, a zero one."""
    for known in context.having("not"):
        atom = known.says.args[0]
        if atom.op in (">=", ">") and not atom.args[0].is_scalar:
            x = gap(atom)
            if atom.op == ">" and (psd := context.shows(against_zero(">=", x), context.effort + 1)):
                context.cite("semidefinite", x, only=[2], given=[psd])
            elif context.cite("eigmin-sign", x, only=[int(atom.op == ">")], effort=1):
                context.meet(tree.call("eigmin", x))


def _has_matrix(x: Expr) -> bool:
    return not all(part.is_scalar for part in tree.walk([x]))


def inverses(context: Context) -> None:
    """A matrix whose determinant is not zero has an inverse, which is pd if the matrix is."""
    wanted = [node.args[0] for node in context.calls("det")]
    if context.effort > 1 or context.calls("rank"):
        wanted += [x for x, known in _ordered(context) if known.says.op == ">"]
    for x in wanted:
        context.grant(x)
    inverted = [node.args[node.op == "div"] for node in context.calls("inv", "pow", "div")]
    for x in (x for x in inverted if x in context.invertible and _has_matrix(x)):
        if context.is_about_order() and ("psd-inverse", (x,), ()) not in context.done:
            if _learn(context, x, min(context.effort, 1)):
                context.cite("psd-inverse", x)
            elif context.effort and _learn(context, tree.neg(x), 0) and context.grant(tree.neg(x)):
                context.cite("psd-inverse", tree.neg(x))


def roots(context: Context) -> None:
    args = [node.args[0] for node in context.calls("sqrtm")]
    for x in args:
        context.cite("psd-root", x, effort=1)
        context.cite("root-commutes", x, x)
        if context.cite("pd-root", x):
            context.grant(tree.call("sqrtm", x))
    others = [x for x in context.calls("symbol", "inv", "sqrtm") if not x.is_scalar]
    for x, y in product(args, others):
        if x.shape == y.shape and x is not y:
            context.cite("root-commutes", x, y)
    for a, b in product(args, repeat=2):
        if a.shape == b.shape and a is not b:
            context.cite("loewner-heinz", tree.call("sqrtm", a), tree.call("sqrtm", b))
    sides = context.goal.args if context.goal and context.goal.op == "=" else ()
    for root, y in permutations(sides, 2):
        if root.op == "sqrtm" and context.first_time("root", root, y):
            context.cite("root-unique", root.args[0], y, effort=2)
    for x, y in product(args, [x for x in context.terms if x.is_square]) if context.effort else ():
        if (
            x.shape == y.shape
            and y is not tree.call("sqrtm", x)
            and not context.reduced(tree.sub(tree.mul(y, y), x))
        ):
            context.cite("root-unique", x, y, effort=context.effort)


def products(context: Context) -> None:
    for node in context.calls("kron"):
        if all(x.is_square and not x.is_scalar for x in node.args) and context.is_about_order():
            context.cite("psd-kron", *node.args)
    for (a, one), (b, other) in combinations(_factors(context)[:8], 2):
        is_due = context.effort or {one.says, other.says} <= {*context.stated}
        if a.shape == b.shape and is_due:
            for known in context.conclusions("commuting-product", a, b, given=[one, other]):
                context.add(known)
                context.products.add(known.says)


def traced(context: Context) -> None:
    for x, known in _ordered(context):
        says = against_zero(known.says.op, tree.call("tr", x))
        context.add(context.known(says, [known], lambda hole: {"plus": tree.call("tr", hole)}))


def traces(context: Context) -> None:
    if not context.calls("tr") or context.asks_for_values():
        return
    traced(context)
    ordered = _factors(context)[:10]
    for x, known in ordered:
        if known.says in context.stated and x.op == "symbol":
            context.cite("trace-bound", x, given=[known])
            if (inverse := tree.call("inv", x)) in context.terms:
                unit = tree.identity(x.shape[0])
                context.cite("weighted-cauchy-schwarz", x, unit, inverse, given=[known])
    for (a, one), (b, other) in combinations_with_replacement(ordered, 2):
        if a.shape == b.shape:
            only = [0, 1] if context.effort else [0]
            context.cite("trace-product", a, b, only=only, given=[one, other])


def _null_projectors(context: Context) -> list[Expr]:
    """I − P, for each A⁺A and each letter that is idempotent."""
    found = [tree.mul(node, node.args[0]) for node in context.calls("pinv")]
    square = (x for x in context.calls("symbol") if x.is_square and not x.is_scalar)
    found += [x for x in square if not context.reduced(tree.sub(tree.mul(x, x), x))]
    return [tree.sub(tree.identity(x.shape[0]), x) for x in found]


def _probes(context: Context) -> list[Expr]:
    """The X for which XᴴFX may be of use: vectors, and the right halves of the scalar products."""
    algebra, vectors = context.algebra, context.vectors()
    found = [
        *vectors,
        *(gap(x) for x in context.stated if x.op == "!=" and not x.args[0].is_scalar),
    ]
    found += [tree.adjoint(x) for x in found if x.shape[1].fixed != 1 and context.orders()]
    found += [w for w in context.probes if w.shape[1].fixed == 1]
    found += (nulls := _null_projectors(context) if context.orders() else [])
    for block in context.calls("block"):
        cuts = [algebra.spell(out) for _, out in context.theory.cuts(algebra.of(block), 0)]
        is_ordered = any(block in tree.walk([x.says]) for x in context.orders())
        for into in map(tree.adjoint, cuts) if is_ordered else ():
            found += [into] * (into.shape[1].fixed == 1 or not vectors)
            found += [tree.mul(into, x) for x in nulls + vectors if x.shape[0] == into.shape[1]]
        found += [tree.mul(out, x) for out in cuts for x in vectors if out.shape[1] == x.shape[0]]
    maps = context.probes + [x.args[0] for x in context.calls("norm") if x.args[0].op == "symbol"]
    found += [tree.mul(w, x) for w in maps for x in vectors if w.shape[1] == x.shape[0]]
    polys = [rule.fact.gap for rule in context.theory.basis.rules if not rule.word] * bool(vectors)
    polys += [algebra.of(x) for x in context.terms if x.is_scalar and x.op in ("mul", "tr")]
    for k in {k: 0 for x in polys for k in x.variables}:
        words = (w for w in algebra.spellings.get(k, ()) if 1 < len(w) < 7 + context.effort)
        even = [w for w in words if _is_mirrored(algebra, w)][:2]
        found += [algebra.spell_word(word[-(len(word) // 2) :]) for word in even]
    if context.effort:
        matrices = [x for x in context.calls("symbol", "inv", "sqrtm") if not x.is_scalar]
        found += [tree.mul(a, x) for x in vectors for a in matrices if a.shape[1] == x.shape[0]]
    distinct: dict[Hashable, Expr] = {}  # but for a scalar factor
    for x in found:
        rest = context.reduced(x)
        if rest and not x.is_scalar:
            distinct.setdefault(rest.key if rest.words[1:] else rest.words[0], x)
    return list(distinct.values())[: _MOST_PROBES * (1 + context.effort)]


def _is_mirrored(algebra: Algebra, word: Word) -> bool:
    """Whether it is XᴴX or XᴴFX, for a letter F. A Hermitian letter is its own adjoint."""
    half = len(word) // 2
    pairs = zip(word[:half], algebra.barred(algebra.reversed(word)), word[::-1], strict=False)
    return all(own in others for own, *others in pairs)


def _form(x: Expr, *middle: Expr) -> Expr:
    return tree.call("tr", sandwich(x, *middle))


def _as_form(x: Expr, *middle: Expr) -> dict[str, object]:
    return {"plus": _form(x, *middle)}


def _paired(context: Context, x: Expr) -> None:
    """The inner product of a matrix with each equation of its shape."""
    for known in context.having("=") if context.orders() and x.shape[1].fixed != 1 else ():
        if known.says in context.stated and gap(known.says).shape == x.shape:
            says = against_zero("=", _inner(x, gap(known.says)))
            context.add(context.known(says, [known], lambda f: {"by": _inner(x, f)}))


def _inner(x: Expr, y: Expr) -> Expr:
    return tree.call("tr", tree.mul(tree.adjoint(x), y))


def forms(context: Context) -> None:
    """tr(XᴴFX) >= 0, which is xᴴFx for a column."""
    for says in list(context.stated):
        if says.op == "!=" and not says.args[0].is_scalar and says in context.facts:
            context.cite("norm-nonzero", gap(says), only=[1] + [0] * bool(context.calls("norm")))
            _paired(context, gap(says))
    if context.asks_for_values():
        return
    probes = _probes(context)
    for x, known in product(probes, [None, *context.orders()]):
        middle = [gap(known.says)] if known else []
        if known and (middle[0].shape[1] != x.shape[0] or known.says in context.products):
            continue

        if (says := against_zero(">=", _form(x, *middle))) not in context.forms:
            context.add(context.known(says, [known] if known else [], partial(_as_form, x)))
            context.forms[says] = x, known
        if known and known.says.op == ">":
            context.cite("positive-form", middle[0], x, given=[known])
    columns = [x for x in probes if x.shape[1].fixed == 1 and x not in context.shared.witnesses]
    for (x, y), (a, known) in product(combinations(columns[:4], 2), _ordered(context)):
        if context.effort and x.shape == y.shape and a.shape[0] == x.shape[0]:
            context.cite("weighted-cauchy-schwarz", a, x, y, given=[known])


def vanished(context: Context, says: Expr, below: Known) -> None:
    """What follows once one of the `forms` is also at most zero."""
    x, known = context.forms[says]
    context.add(below)
    if known:
        only = [0, 1] if known.says.op == ">" else [0]
        context.cite("null-form", gap(known.says), x, only=only, given=[known, below])
    elif context.cite("antisymmetry", gap(says), given=[context.facts[says], below]):
        context.cite("gram-zero", x)
