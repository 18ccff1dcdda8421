"""Diagonal matrices, alone or between isometries: their inverses, and equations between them."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby, product

from exactframes.language import indexed, tree
from exactframes.language.sizes import SCALAR, Shape
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Step
from exactframes.prover.algebra.polynomials import Poly, Terms, Word
from exactframes.prover.logic.calculus.entries import respell
from exactframes.prover.logic.calculus.totals import entry_by_entry
from exactframes.prover.logic.context import GLANCE, Context, against_zero, gap

_ONE = tree.number(1)
_J, _K = (tree.bound(name, "real", SCALAR) for name in ("_j", "_k"))


def _is_diagonal(x: Expr) -> bool:
    if x.op in ("transpose", "adjoint", "conj", "pow", "expm", "neg"):
        return _is_diagonal(x.args[0])
    if x.op == "mul":
        return all(y.is_scalar or _is_diagonal(y) for y in x.args)
    return x.op == "diag" and x.is_square


def _entry(context: Context, x: Poly) -> Expr | None:
    """The j-th on the diagonal of a polynomial in diagonal matrices."""
    algebra, terms = context.algebra, []
    for (word, monomial), value in x.terms.items():
        letters = [algebra.letters[k].expr for k in word]
        if any(y.op != "diag" or not y.is_square for y in letters):
            return None
        entries = [indexed.element(y.args[0], _J, _ONE) for y in letters]
        terms.append(algebra.spell_term(value, monomial, entries, SCALAR))
    return tree.add(*terms) if any(x.words) else None


def _isometries(context: Context, x: Expr) -> list[Expr]:
    letters = [y for y in tree.symbols([x]) if not y.is_scalar]
    for y in (y for y in letters if y.is_square):
        context.cite("one-sided-inverse", tree.adjoint(y), y, only=[0], effort=GLANCE)
    grams = ((y, tree.mul(tree.adjoint(y), y)) for y in letters)
    return [y for y, g in grams if not context.reduced(tree.sub(g, tree.identity(g.shape[0])))]


def _inverse(context: Context, core: Expr) -> Expr | None:
    """It has the reciprocals of the entries."""
    if not (entry := _entry(context, context.reduced(core))):
        return None
    column = indexed.matrix(_J, _K, tree.div(_ONE, entry), (core.shape[0], SCALAR[1]))
    says = tree.compare("=", tree.mul(core, indexed.diag(column)), tree.identity(core.shape[0]))
    if found := context.facts.get(says) or entry_by_entry(context, says, -1):
        context.add(found, meet=True)
        context.cite("right-inverse", core, indexed.diag(column))
    return indexed.diag(column) if found else None


def _is_simple(column: Expr) -> bool:
    return column.op == "symbol" or (column.op == "matrix" and column.args[2].op == "member")


def inverses(context: Context) -> None:
    atoms = [
        x for x in context.atoms("diag") if x.is_square and not x.is_scalar and not context.level
    ]
    inverted = context.calls("inv", "pinv") if atoms else []
    is_asked = (
        inverted
        or context.has_determinants()
        or context.calls("rank")
        or context.is_about_order()
        or context.asks_for_a_bound()
    )
    for x in (x for x in atoms if is_asked and context.having("forall")):
        if _is_simple(x.args[0]) and context.first_time("total", "inverse", x):
            _inverse(context, x)
    for node in (x for x in inverted if not x.is_scalar):
        if context.first_time("total", "inverse", node):
            _between_isometries(context, node)


def _between_isometries(context: Context, node: Expr) -> None:
    (x,) = node.args
    context.complete(context.algebra.of(x))
    sides = [*_isometries(context, x), *map(tree.identity, dict.fromkeys(x.shape))]
    for left, right in product(sides, repeat=2):
        if (left.shape[0], right.shape[0]) != x.shape or left.shape[1] != right.shape[1]:
            continue
        core = context.algebra.spell(context.reduced(tree.mul(tree.adjoint(left), x, right)))
        is_core = not context.reduced(tree.sub(tree.mul(left, core, tree.adjoint(right)), x))
        if is_core and (inverse := _inverse(context, core)):
            whole = tree.mul(right, inverse, tree.adjoint(left))
            context.cite("penrose-unique" if node.op == "pinv" else "one-sided-inverse", x, whole)
            if context.goal and context.goal.op == "=":
                respell(context, tree.substitute(gap(context.goal), {node: whole}))
            return


def _cores(context: Context, x: Poly) -> Iterator[Poly]:
    """The sums of products of diagonal matrices that stand between the same other factors."""
    algebra, groups = context.algebra, dict[tuple[Word, Word, Shape], Terms]()
    for (own, monomial), value in x.terms.items():
        inner = [k for k in monomial if not own and k in algebra.spellings]
        word = algebra.spellings[inner[0]][0] if len(inner) == 1 else own
        runs = [
            (is_diagonal, tuple(run))
            for is_diagonal, run in groupby(word, lambda k: _is_diagonal(algebra.letters[k].expr))
        ]
        if len(places := [k for k, (is_diagonal, _) in enumerate(runs) if is_diagonal]) == 1:
            core = runs[places[0]][1]
            start = word.index(core[0])
            key = word[:start], word[start + len(core) :], algebra.shape_of(core)
            scalars = tuple(k for k in monomial if k not in inner)
            groups.setdefault(key, {})[core, scalars] = value
    return (Poly(terms, key[2]) for key, terms in groups.items() if len(terms) > 1)


def cores(context: Context) -> None:
    goal = context.goal
    if (
        context.level
        or context.is_aside
        or not (goal and goal.op == "=" and context.atoms("diag") and context.exists(goal))
    ):
        return
    _learn_cores(context, node := gap(goal))
    similarities = (x for x in tree.symbols([node]) if x.is_square and not x.is_scalar)
    for x in (x for x in similarities if x.shape == node.shape and context.calls("expm", "pow")):
        is_inverted = tree.call("inv", x) in context.terms
        back = tree.call("inv", x) if is_inverted else tree.adjoint(x)
        if is_inverted or x in _isometries(context, x):
            _learn_cores(context, similar := tree.mul(back, node, x))
            if found := context.shows(against_zero("=", similar), GLANCE):
                says = against_zero("=", tree.mul(x, similar, back))
                context.add(context.known(says, [found], partial(_between, x, back)))


def _between(left: Expr, right: Expr, hole: Expr) -> Step:
    return {"by": tree.mul(left, hole, right)}


def _learn_cores(context: Context, node: Expr) -> None:
    context.complete(context.algebra.of(node))
    for core in map(context.algebra.spell, _cores(context, context.reduced(node))):
        is_due = context.first_time("total", "core", core)
        if is_due and (
            found := entry_by_entry(context, against_zero("=", core), -1, by_columns=True)
        ):
            context.add(found)
