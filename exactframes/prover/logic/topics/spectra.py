"""Eigenvalues, with their eigenvectors as witnesses; determinants and adjugates."""

from functools import partial
from itertools import permutations, product

from exactframes.language import tree
from exactframes.language.definitions import negated
from exactframes.language.tree import Expr
from exactframes.prover.logic.context import GLANCE, Context, gap
from exactframes.prover.logic.forms import pencils, raised, sandwich
from exactframes.prover.tactics.determinants import Determinants
from exactframes.prover.tactics.task import Setting

_trace = partial(tree.call, "tr")


def common_vectors(context: Context) -> None:
    """An eigenvalue of a function of A comes from one of A. So does a function that is not zero."""
    ruled = [a for known in context.having("forall") for a, _ in pencils(known.says)]
    for says in list(context.stated) if ruled else ():
        is_open = says.op == "!=" and says in context.facts and not says.args[0].is_scalar
        if is_open and any(_is_function(context, gap(says), a) for a in ruled):
            context.cite("norm-nonzero", gap(says), only=[0])
            context.cite("spectral-norm", gap(says), only=[0])
            context.meet(tree.call("eigmax", sandwich(gap(says))))
    measured = [x.args[0] for x in context.calls("rho", "eigmin", "eigmax") if context.effort]
    for known, a in product(context.having("="), ruled + [x for x in measured if x.op == "symbol"]):
        node = known.says.args[0]
        for b, s in pencils(node) if node.op == "det" and known.says.args[1].op != "det" else ():
            if b is a or ("null", node) in context.done or not _is_function(context, b, a):
                continue
            before = set(context.terms)
            if context.cite("common-eigenvector", a, b, s):
                t, x = (y for y in context.terms if y not in before)
                shifted = tree.sub(a, tree.mul(t, tree.identity(a.shape[0])))
                context.done |= {("null", node), ("null", tree.call("det", shifted))}
                context.cite("normal-kernel", shifted, x, effort=GLANCE)


def _is_function(context: Context, b: Expr, a: Expr) -> bool:
    """Whether b is made of the matrices in a, and commutes with it."""
    own, other = ({x for x in tree.symbols([y]) if not x.is_scalar} for y in (a, b))
    if a.shape != b.shape or own != other:
        return False
    return bool(context.shows(tree.compare("=", tree.mul(a, b), tree.mul(b, a)), GLANCE))


def kronecker(context: Context) -> None:
    """The Kronecker product of two unit eigenvectors is one."""
    units = [x for x in context.vectors() if x in context.shared.witnesses]
    for node, u, v in product(context.calls("det"), units, units) if context.calls("kron") else ():
        if node.args[0].shape[1] == (w := tree.kron(u, v)).shape[0]:
            context.cite("singular", node.args[0], w, effort=1)


def null_vectors(context: Context) -> None:
    """A singular matrix has one, and it is real if the matrix is."""
    singular = [x.says.args[0] for x in context.having("=") if x.says.args[1] is tree.number(0)]
    for node in [*singular, *context.calls("det")]:
        if node.op != "det" or node.args[0].is_scalar or ("null", node) in context.done:
            continue
        if not context.reduced(node):
            x = context.algebra.of(node.args[0])
            if x and context.theory.first_time("null", x.key):
                only = [int(context.algebra.is_real(x))]
                context.cite("null-vector", node.args[0], only=only)
                is_wanted = (context.effort or context.having("forall")) and node in context.terms
                if is_wanted and context.reduced(
                    tree.sub(node.args[0], tree.adjoint(node.args[0]))
                ):
                    context.cite("det-transpose", node.args[0])
                    context.cite("null-vector", tree.transpose(node.args[0]), only=only)


def extremes(context: Context) -> None:
    for node in context.calls("eigmin", "eigmax"):
        is_max = node.op == "eigmax"
        context.cite("rayleigh", node.args[0], only=[int(is_max)], effort=1)
        if _is_attained(context, node, is_max):
            context.cite("rayleigh", node.args[0], only=[2 + is_max], effort=1)


def _is_attained(context: Context, node: Expr, is_max: bool) -> bool:
    """An eigenvector bounds a greatest value only from above, and a least one from below."""
    if context.effort or context.having("forall"):
        return True
    goal = [negated(context.goal)] if context.goal else []
    statements = [*context.stated, *goal]
    return node not in tree.walk(statements) or any(node in raised(x, is_max) for x in statements)


def _eigenvalues(context: Context, a: Expr) -> list[Expr]:
    """The scalars that may be one of this matrix: the witnesses, and each s of a det(A − sI)."""
    algebra, own = context.algebra, context.algebra.of(a)
    found = [x for x in context.calls("symbol") if x.is_scalar and x in context.shared.witnesses]
    found += [x for x in context.calls("eigmin", "eigmax") if x.args[0].shape == a.shape]
    for x in (algebra.of(node.args[0]) for node in context.calls("det")):
        for signed in (x - own, -x - own) if x.shape == own.shape else ():
            found += [algebra.spell(-signed.coefficient(()))] if signed.words in ([], [()]) else []
    return list(dict.fromkeys(found))[:5]


def radii(context: Context) -> None:
    radii = context.calls("rho")
    for node in radii:
        (x,) = node.args
        if context.cite("hermitian-radius", x, effort=GLANCE, meet=True):
            continue
        context.cite("spectral-radius", x, node, only=[1], meet=True)
        values = _eigenvalues(context, x)
        if context.effort:
            scales = [y.args[0] for y in tree.walk(radii) if y.op == "mul" and y.args[0].is_scalar]
            values += [
                z
                for y in values
                for z in (tree.call("conj", y), tree.power(y, 2), *(tree.mul(c, y) for c in scales))
            ]
        for value in values:
            if context.reduced(tree.sub(tree.call("norm", value), node)):
                context.cite("spectral-radius", x, value, only=[0], split=True)


def _is_matrix(x: Expr) -> bool:
    return 1 not in (x.shape[0].fixed, x.shape[1].fixed)


def norms(context: Context) -> None:
    """The norm of a matrix, as an eigenvalue."""
    for node in context.calls("norm"):
        (x,) = node.args
        if not _is_matrix(x):
            context.theory.measure(x)
            continue
        if context.calls("tr"):
            context.cite("norm-frobenius", x)
        if not (
            context.effort
            or context.is_about_order()
            or context.calls("rho", "det")
            or context.having("forall")
        ):
            continue
        is_normal = (
            x.is_square
            and context.calls("rho", "eigmin", "eigmax")
            and context.cite("normal-norm", x, effort=GLANCE, meet=True)
        )
        grams = sandwich(x), tree.mul(x, tree.adjoint(x))
        for k, gram in enumerate(grams[: (not is_normal) + bool(context.effort)]):
            context.cite("spectral-norm", x, only=[k])
            if _is_attained(context, node, True):
                context.meet(tree.call("eigmax", gram))
            else:
                context.cite("rayleigh", gram, only=[1])


def bounds(context: Context) -> None:
    """A bound on a norm is a fact in the Loewner order, and follows from one."""
    goal = context.goal
    for says in [*context.stated, *filter(None, [goal])] if context.is_about_order() else ():
        if (
            says.op in (">=", ">")
            and says.args[1].op == "norm"
            and _is_matrix(x := says.args[1].args[0])
        ):
            t, only = says.args[0], [int(says.op == ">")]
            for known in context.conclusions("norm-bound", x, t, only=only):
                context.add(known)
                loewner = tree.compare(
                    says.op,
                    tree.mul(tree.power(t, 2), tree.identity(x.shape[1])),
                    sandwich(x),
                )
                if says is goal and (found := context.shows(loewner, context.effort + 2)):
                    context.add(found)


def _is_eigenvalue_test(context: Context, node: Expr) -> bool:
    """Whether it is a det(A − sI) of which no statement asks more than whether it is zero."""
    atoms = tree.walk(filter(None, [*context.stated, context.goal]))
    asked = (x for x in atoms if x.op in (">", ">="))
    return any(pencils(node)) and node not in tree.walk(asked)


def _symmetrise(context: Context, x: Expr) -> None:
    """det(I + AB) = det(I + SBS), for the root S of a psd matrix A."""
    if x.op == "add" and len(x.args) == 2 and x.args[0].op == "identity" and x.args[1].op == "mul":
        a, b = x.args[1].args
        if a.shape == b.shape and context.cite("psd-root", a):
            root = tree.call("sqrtm", a)
            context.cite("det-swap", root, tree.mul(root, b), tree.number(1), meet=True)


def determinants(context: Context) -> None:
    if not context.is_about_order():
        return
    plain = (node for node in context.calls("det") if not _is_eigenvalue_test(context, node))
    args = [node.args[0] for node in plain if not node.args[0].is_scalar]
    for x in args:
        _symmetrise(context, x)
    is_log = bool(context.calls("log"))
    psd = [
        x
        for x in args
        if context.cite("semidefinite", x, only=[1, 2], effort=min(context.effort + is_log, 1))
    ]
    for x in psd:
        context.cite("definite", x, effort=min(context.effort, 1))
        unit = tree.identity(x.shape[0])
        context.cite("det-identity", x, only=[0])
        for place, op in enumerate(("tr", "prod")):
            if context.calls(op):
                context.cite("am-gm", x, only=[place], meet=op == "prod")
        for extreme in (y for y in context.calls("eigmin", "eigmax") if y.args[0] is x):
            bound = tree.mul(extreme, unit)
            context.cite("det-scale", extreme, unit)
            context.cite("det-monotone", *((x, bound) if extreme.op == "eigmax" else (bound, x)))
        if x.op == "add":
            context.cite("minkowski", tree.add(*x.args[:-1]), x.args[-1])
        if x.op == "block" and x.data == (2, 2) and x.args[0].is_square:
            context.cite("fischer", x.args[0], x.args[1], x.args[3])
        for a, b in ((x, unit), (unit, x)):
            context.cite("det-monotone", a, b)
            if context.calls("log") and context.grant(a):
                context.cite("log-det", a, b)
        if is_log and context.grant(x):
            unit_trace = tree.compare("=", _trace(tree.mul(x, tree.call("inv", x))), _trace(unit))
            granted = context.conclusions("det-nonzero", x)
            context.add(context.known(unit_trace, granted, lambda f: {"by": _trace(f)}))
    for a, b in permutations(psd, 2):
        if a.shape == b.shape:
            context.cite("det-monotone", a, b, effort=min(context.effort, 1))
            if context.calls("log") and context.grant(a):
                context.cite("log-det", a, b)
    for known in context.orders():
        if known.says.op == ">" and args:
            context.cite("definite", gap(known.says), given=[known])


def products(context: Context) -> None:
    """Equations between determinants, as for a plain claim."""
    for says in list(context.stated) if context.effort and context.calls("det") else ():
        if says.op == "=" and says.args[0].is_square and any(x.op == "block" for x in says.args):
            context.meet(tree.compare("=", *(tree.call("det", x) for x in says.args)))
    stated = context.calls("det")
    if context.effort and stated and context.theory.first_time("determinants", *stated):
        determinants = Determinants(Setting(context.algebra, [], stated, theory=context.theory))
        for _ in range(context.effort + 1):
            determinants.grow()


def adjugates(context: Context) -> None:
    for node in context.calls("adj"):
        (x,) = node.args
        context.cite("adjugate", x, x, only=[0, 1] + [3] * bool(context.calls("det")))
        if x.op == "mul" and x.args[0].shape == x.args[1].shape:
            context.cite("adjugate", *x.args, only=[2], meet=bool(context.shared.spelling))
            if context.shared.spelling:
                context.cite("det-product", *x.args)
        elif x.op == "mul" and x.args[0].is_scalar:
            context.cite("adjugate-scale", *x.args)
        if context.grant(x):
            context.cite("definite", x)
            context.cite("det-product", x, tree.call("inv", x))
            context.cite("det-identity", x, only=[0])
