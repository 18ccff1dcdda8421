"""What index notation says of the atoms, and the theorems on entries and entrywise products."""

from itertools import combinations, product

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.algebra.spelling import OPS, WHOLES
from exactframes.prover.logic.context import GLANCE, Context, gap
from exactframes.prover.logic.known import Known
from exactframes.prover.logic.topics.explicit import by_entries

_PLAIN = ("ones", "diag", "column")


def by_indices(context: Context, left: Expr, right: Expr) -> Known:
    return context.known(tree.compare("=", left, right), (), lambda: {"indices": True})


def respell(context: Context, x: Expr) -> None:
    if context.exists(x) and context.first_time("respelled", x):
        found = context.spelling.simplified(x)
        if found and context.algebra.of(tree.sub(x, found)):
            context.add(by_indices(context, x, found))
            for total in (y for y in tree.values([found]) if y.op == "sum"):
                context.meet(total)


def is_entrywise(context: Context) -> bool:
    """Whether index notation may know more of a product of the atoms than its words do."""
    return bool(context.atoms(*_PLAIN, "hadamard", "matrix"))


def identities(context: Context) -> None:
    """Atoms that meet in a product may make a simpler one, and an atom may be symmetric."""
    atoms = context.atoms(*OPS)
    for says in filter(None, [context.goal, *context.stated]) if is_entrywise(context) else ():
        if says.op in tree.COMPARISONS and says.args[0].op != "bound":
            respell(context, gap(says))
            if says is context.goal and context.exists(says) and context.having("="):
                context.complete(context.algebra.of(gap(says)))
                respell(context, context.algebra.spell(context.reduced(gap(says))))
    if (
        (goal := context.goal)
        and goal.op == "="
        and context.atoms("sum", "E")
        and context.exists(goal)
    ):
        context.complete(context.algebra.of(gap(goal)))
        rest = context.algebra.spell(context.reduced(gap(goal)))
        if rest.op != "zero" and context.spelling.is_same(rest, tree.zero(rest.shape)):
            context.add(by_indices(context, rest, tree.zero(rest.shape)))
    for x in (x for x in atoms if x.is_square and x.op not in ("member", "value")):
        if x.is_scalar and context.algebra.is_real(context.algebra.of(x)):
            continue
        for turned in (tree.transpose(x), tree.adjoint(x)):
            if context.first_time("turned", turned) and context.spelling.is_same(turned, x):
                context.add(by_indices(context, turned, x))
    closed = (context.algebra.variables[k].expr for k in list(context.algebra.spellings))
    for x in [
        x for x in closed if any(y.op in ("diag", "matrix", "hadamard") for y in tree.walk([x]))
    ][:12]:
        respell(context, x)
    for x, y in product([x for x in atoms if x.op in _PLAIN][:6], repeat=2):
        if x.shape[0] == y.shape[0]:
            respell(context, tree.mul(tree.transpose(x), y))


def isometries(context: Context) -> None:
    """Orthogonal columns of one length make such rows, which the scope of a term may need."""
    for says in [x for x in context.stated if x.op == "=" and not context.level]:
        gram, scale = says.args
        is_gram = gram.op == "mul" and gram.args[0] is tree.adjoint(gram.args[1])
        if is_gram and gram.args[1].is_square and not gram.is_scalar and context.calls("sum"):
            factor = context.algebra.spell(context.algebra.of(scale).coefficient(()))
            context.cite("scaled-isometry", gram.args[1], factor, effort=GLANCE)


def eigenvectors(context: Context) -> None:
    """The unit vectors are those of a diagonal matrix."""
    bases = {x.args[0] for x in context.calls("pow", "expm")}
    for x, unit in product([x for x in context.atoms("diag") if x in bases], places(context)):
        if x.shape[1] == unit.shape[0]:
            respell(context, tree.mul(x, unit))


def places(context: Context) -> list[Expr]:
    """The unit vectors."""
    return [x for x in context.atoms("column") if x.args[0].op == "identity"]


def units(context: Context) -> None:
    found = places(context)
    for x in found:
        (unit, j) = x.args
        context.cite("unit", unit, j, j, only=[1], split=True)
        context.probes += [x] * context.first_time("probed", x)
    for x, y in combinations(found, 2):
        if x.shape == y.shape:
            context.cite("unit", x.args[0], x.args[1], y.args[1], only=[0], split=True)
            context.cite("unit", x.args[0], x.args[1], y.args[1], only=[1])
            context.probes += [tree.add(x, y), tree.sub(x, y)] * context.first_time("pair", x, y)


def written_out(context: Context) -> None:
    """A short column whose entries are spoken of is the column of those."""
    picked = {x.args[0] for x in context.calls("entry") if x.args[0].op == "symbol"}
    for x in (x for x in context.calls("symbol") if x in picked and x.shape[1].fixed == 1):
        is_whole = any(x in y.args for y in context.terms if y.op not in ("entry", "element"))
        if is_whole and 1 < (count := x.shape[0].fixed or 0) <= 4 and context.first_time("out", x):
            by_entries(context, x, tree.block([[tree.entry(x, k + 1, 1)] for k in range(count)]))


def congruences(context: Context) -> None:
    """Equal arguments give equal values."""
    algebra, basis = context.algebra, context.theory.basis
    for atom in context.atoms(*OPS, "pow"):
        is_leaf = atom.op in ("member", "value")
        for k in range(is_leaf, len(atom.args) if atom.op not in WHOLES else 0):
            arg = atom.args[k]
            rest, same = basis.simplified(own := algebra.of(arg))
            is_simpler = same.gap and len(rest.terms) <= len(own.terms) + 1
            if is_simpler and context.first_time("congruent", atom, k, algebra.spell(rest)):
                _moved(context, atom, k, algebra.spell(rest))


def _moved(context: Context, atom: Expr, k: int, value: Expr) -> None:
    def at(x: Expr) -> Expr:
        return tree.rebuild(atom, [*atom.args[:k], x, *atom.args[k + 1 :]])

    is_negative = atom.op == "pow" and (tree.rational_value(at(value).args[1]) or 0) < 0
    if is_negative or not (same := context.shows(tree.compare("=", atom.args[k], value))):
        return
    # Written so, it has no form of its own, and is known by its arguments.
    raw = at(tree.add(value, tree.zero(value.shape)))
    is_operand = atom.op != "pow" and (k == 0 or atom.op == "hadamard")  # and not an index
    raw = context.spelling.keep(raw) if is_operand else raw
    says = tree.compare("=", atom, raw)
    context.add(
        context.known(says, [same], lambda f: {"by": tree.sub(atom, at(tree.sub(atom.args[k], f)))})
    )
    if raw.op in OPS and is_operand and (found := context.spelling.simplified(at(value))):
        context.add(by_indices(context, raw, found))
        context.meet(found)
    context.meet(value if is_operand else raw)


def triangles(context: Context) -> None:
    """The entries of a triangular matrix, and its determinant."""
    goal = context.goal
    for known in context.having("upper") if context.atoms(*OPS) else ():
        (x,) = known.says.args
        if known.says in context.stated:
            if places(context) or context.calls("entry"):
                context.cite("upper-entries", x, only=[0], meet=True)
            if x.is_square and context.has_determinants():
                context.cite("det-transpose", x)
                context.cite("det-diagonal", x, meet=True)
    for x in context.calls("symbol") if context.atoms(*OPS) else ():
        sides = (tree.call("upper", y) for y in (x, tree.transpose(x)))
        if x.is_square and not x.is_scalar and all(map(context.look_up, sides)):
            context.cite("diagonal-entries", x, only=[0], split=True)
    is_asked = context.has_determinants() or any(
        x.op == "upper" for x in tree.walk(filter(None, [goal]))
    )
    for x in (x for x in context.atoms("diag") if is_asked and x.is_square and not x.is_scalar):
        context.cite("diagonal-entries", x, only=[1])
        context.cite("det-diagonal", x, meet=context.has_determinants())
    for x in (
        node.args[0]
        for node in context.calls("det")
        if context.having("upper") and context.calls("prod")
    ):
        for turned in (x, tree.transpose(x)) if not x.is_scalar else ():
            if context.cite("det-diagonal", turned, meet=True):
                context.cite("det-transpose", x)
    for known in context.having("not"):
        if known.says.args[0].op == "upper" and goal:
            context.cite("upper-entries", known.says.args[0].args[0], only=[1], meet=True)


def products(context: Context) -> None:
    for node in context.calls("hadamard") if context.is_about_order() else ():
        if node.is_square:
            context.cite("schur-product", *node.args, effort=1)
