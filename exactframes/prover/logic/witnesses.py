"""Values to try for a quantifier's variable."""

from collections.abc import Iterator
from itertools import islice

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.algebra.normal_form import NormalForm
from exactframes.prover.algebra.polynomials import EXACT_ONE, Poly
from exactframes.prover.logic.context import GLANCE, Context, against_zero, gap, opened
from exactframes.prover.logic.forms import linear, pencils, quadratic, sandwich
from exactframes.prover.logic.topics import order

_ONE, _TWO = tree.number(1), tree.number(2)


class _Body:
    """A quantified statement, as it depends on an unknown that stands for its variable."""

    def __init__(self, quantified: Expr) -> None:
        variable, self.algebra = quantified.args[0], NormalForm()
        self.unknown = tree.symbol(f"?{variable.name}", variable.kind, variable.shape)
        nodes = [
            x for x in tree.walk([opened(quantified, self.unknown)]) if not tree.free_variables(x)
        ]
        self.nodes = [x for x in nodes if self.holds(x)]
        self.atoms = [x for x in self.nodes if x.op in tree.COMPARISONS]
        self.closed = [x for x in nodes if not self.holds(x) and x.shape != tree.TRUTH]
        self.matrices = [x for x in self.closed if x.op == "symbol" and not x.is_scalar]

    def holds(self, node: Expr) -> bool:
        return self.unknown in tree.symbols([node])

    def affine(self, node: Expr) -> tuple[Expr, Expr, Expr] | None:
        """L, R and C, if the node is L·x·R − C."""
        algebra, unknown, x = self.algebra, self.unknown, self.algebra.of(node)
        lefts: dict[tuple[int, ...], list[Poly]] = {}
        constant = Poly({}, x.shape)
        for (word, monomial), value in x.terms.items():
            places = [
                k for k, letter in enumerate(word) if self.holds(algebra.letters[letter].expr)
            ]
            if places[1:] or any(self.holds(algebra.variables[k].expr) for k in monomial):
                return None
            if not places:
                constant -= Poly({(word, monomial): value}, x.shape)
            elif algebra.letters[word[places[0]]].expr is unknown:
                left = Poly({(word[: places[0]], monomial): value}, (x.shape[0], unknown.shape[0]))
                lefts.setdefault(word[places[0] + 1 :], []).append(left)
            else:
                return None
        if len(lefts) != 1:
            return None
        ((word, parts),) = lefts.items()
        right = Poly({(word, ()): EXACT_ONE}, (unknown.shape[1], x.shape[1]))
        left = Poly.sum(parts, parts[0].shape)
        sign = -1 if all(value < 0 for value in left.terms.values()) else 1
        return (
            self._spell(left.scaled(sign)),
            self._spell(right),
            self._spell(constant.scaled(sign)),
        )

    def _spell(self, x: Poly) -> Expr:
        return tree.identity(x.shape[0]) if x.rational == 1 else self.algebra.spell(x)

    def linear_parts(self) -> Iterator[tuple[Expr, Expr, Expr]]:
        """Of its equations, and of what it takes the norm of."""
        sought = [gap(x) for x in self.atoms if x.op in ("=", "!=")]
        sought += [x.args[0] for x in self.nodes if x.op == "norm"]
        return filter(None, (self.affine(x) for x in sought if not self.unknown.is_scalar))

    def forms(self) -> Iterator[Expr]:
        """Matrices at whose extreme eigenvalues or eigenvectors the statement is tightest."""
        x = self.unknown
        if x.is_scalar:
            yield from (a for node in self.nodes if node.op == "det" for a, _ in pencils(node))
        if x.is_square or not self.atoms:
            yield from (m for m in self.matrices if m.is_square and (self.atoms or x.is_scalar))
            yield from (tree.mul(m, tree.adjoint(m)) for m in self.matrices if not self.atoms)
        elif x.shape[1].fixed == 1:
            grams = [tree.mul(tree.adjoint(m), m) for m, _, _ in self.linear_parts()]
            is_balance = (
                len(grams) == 2
                and len([a for a in self.atoms if a.args[0].op == "norm" and a.op in ("=", "!=")])
                == 1
            )
            yield from [tree.sub(*grams)] if is_balance else grams
            scalars = (gap(atom) for atom in self.atoms if atom.args[0].is_scalar)
            for m in (quadratic(self.algebra, scalar, x) for scalar in scalars):
                yield tree.add(m, tree.adjoint(m))
                if x.kind == "complex":
                    yield tree.mul(tree.IMAGINARY_UNIT, tree.sub(m, tree.adjoint(m)))


def prepare(context: Context, quantified: Expr) -> None:
    """Bring in the eigenvalues, and so the eigenvectors, that are worth trying."""
    if not context.first_time("prepared", quantified):
        return
    body = _Body(quantified)
    for x in body.forms():
        if not body.holds(x) and context.exists(x) and context.reduced(x).words not in ([], [()]):
            is_hermitian = context.shows(tree.compare("=", tree.adjoint(x), x), 1)
            for name in ("eigmin", "eigmax") if is_hermitian else ("rho",) * body.unknown.is_scalar:
                context.meet(tree.call(name, x))


def _at_hand(context: Context, body: _Body) -> Iterator[Expr]:
    """The witnesses and symbols of the variable's shape, and the like."""
    shape = body.unknown.shape
    own = [x for x in reversed(context.terms) if x in context.shared.witnesses]
    own.sort(key=lambda x: x not in context.generic)
    yield from (x for x in own + context.calls("symbol", "eigmin", "eigmax") if x.shape == shape)
    columns = [x for x in own if x.shape[1].fixed == 1 and not x.is_scalar]
    yield from (tree.mul(x, tree.adjoint(x)) for x in columns if (x.shape[0],) * 2 == shape)
    for m in (y for x in body.matrices for y in (x, tree.adjoint(x))):
        images = (tree.mul(m, x) for x in columns if m.shape[1] == x.shape[0])
        yield from (x for x in images if x.shape == shape and (context.effort or not m.is_square))


def _solutions(context: Context, body: _Body) -> Iterator[Expr]:
    """Of L·x·R = C, by least squares. Where C is zero, the vectors at hand projected to ker L."""
    for left, right, target in body.linear_parts():
        if body.algebra.of(target):
            factors = _undoing(context, left), target, _undoing(context, right)
            yield tree.mul(
                *([x for x in factors if x is not tree.identity(x.shape[0])] or [target])
            )
        elif left.op != "identity" and not left.is_scalar:
            for x in context.vectors():
                if x.shape == body.unknown.shape and (
                    x in context.generic or x not in context.shared.witnesses
                ):
                    yield tree.sub(x, tree.mul(tree.call("pinv", left), left, x))


def is_solvable(statement: Expr) -> bool:
    """Whether its first candidate solves an equation of it, and so is worth more than the rest."""
    body = _Body(statement)
    return any(body.algebra.of(target) for _, _, target in body.linear_parts())


def _undoing(context: Context, x: Expr) -> Expr:
    if x.op == "identity" or x is _ONE:
        return x
    if not x.is_scalar and context.reduced(sandwich(x)).rational == 1:
        return tree.adjoint(x)
    return tree.call("inv" if x.is_square and context.grant(x) else "pinv", x)


def _gradients(body: _Body) -> Iterator[Expr]:
    """b, if all that is said of a column x is that bᴴx = 0."""
    x = body.unknown
    is_one = [(a.op, a.args[0].is_scalar) for a in body.atoms] == [("=", True)]
    if is_one and x.shape[1].fixed == 1 and not x.is_scalar:
        b = linear(body.algebra, gap(body.atoms[0]), x)
        yield from [b] if body.algebra.of(b) and not body.holds(b) else []


def instances(context: Context, statement: Expr) -> Iterator[Expr]:
    """For `forall`, as a fact."""
    body = _Body(statement)
    if context.effort or context.calls("pinv") or is_solvable(statement):
        yield from islice(_solutions(context, body), 2 + 2 * context.effort)
    yield from _gradients(body)
    yield from _at_hand(context, body)
    yield from (tree.adjoint(x) for x in body.matrices if x.shape[::-1] == body.unknown.shape)
    if context.effort:
        yield from (x for x in context.terms if x.shape == body.unknown.shape and x.op != "zero")
        yield from [tree.identity(body.unknown.shape[0])] if body.unknown.is_square else []


def consequences(statement: Expr) -> Iterator[Expr]:
    """What a `forall` about null spaces or ranges may say without a quantifier, strongest first."""
    body = _Body(statement)
    if body.unknown.shape[1].fixed != 1 or body.unknown.is_scalar:
        return
    yield from (against_zero("=", x) for x in _gradients(body))
    inner = [x for x in body.nodes if x.op == "exists" and x.args[0].shape[1].fixed == 1]
    solved = [part for x in inner for part in _Body(x).linear_parts() if not body.holds(part[0])]
    for left, _, target in solved[:1]:  # for each x, some y has L·y = M·x
        if (image := body.affine(target)) and not left.is_scalar:
            if image[0].op == "identity":
                yield tree.call(
                    "invertible", left if left.is_square else tree.mul(left, tree.adjoint(left))
                )
            yield tree.compare("=", tree.mul(left, tree.call("pinv", left), image[0]), image[0])
    sides = {
        x.op: part[0]
        for x in body.atoms
        if (part := body.affine(gap(x))) and not body.algebra.of(part[2])
    }
    if list(sides) == ["="] and len(body.atoms) == 1 and not inner:
        yield against_zero("=", sides["="])
    if {"=", "!="} <= sides.keys() and not inner and len(body.atoms) == 2:  # L·x = 0 gives M·x = 0
        left, killed = sides["!="], sides["="]
        if body.algebra.of(killed).rational:
            yield tree.call(
                "invertible", left if left.is_square else tree.mul(tree.adjoint(left), left)
            )
        else:
            yield tree.compare("=", tree.mul(killed, tree.call("pinv", left), left), killed)


def candidates(context: Context, statement: Expr) -> Iterator[Expr]:
    """For `exists`, as a goal."""
    body = _Body(statement)
    shape, is_square = body.unknown.shape, body.unknown.is_square
    yield from _solutions(context, body)
    if is_square and any(
        x.op == "pow" or (x.op == "mul" and all(map(body.holds, x.args))) for x in body.nodes
    ):
        for x in (x for x in reversed(body.closed) if x.shape == shape and x.op != "identity"):
            if x.op != "zero" and context.exists(x) and context.shows(against_zero(">=", x), 1):
                context.meet(root := tree.call("sqrtm", x))
                order.roots(context)
                yield root
                yield from [tree.call("inv", root)] if context.grant(root) else []
    found = list(_at_hand(context, body))
    for x in found:
        yield x
        if x.is_square and x in context.shared.witnesses and not x.is_scalar:
            context.cite("one-sided-inverse", tree.adjoint(x), x, only=[0], effort=GLANCE)
            yield tree.adjoint(x)
        elif "transpose" in context.shared.flips and not x.is_scalar:
            yield tree.call("conj", x)
    yield from (
        tree.adjoint(x)
        for x in context.calls("symbol")
        if x.shape[::-1] == shape and not x.is_scalar
    )
    yield from (
        x for x in [*body.closed, *context.calls("sqrtm")] if x.shape == shape and context.exists(x)
    )
    if body.unknown.is_scalar:
        for x in found:
            yield from (tree.sub(_ONE, x), tree.add(_ONE, x), tree.div(x, _TWO))
    elif is_square:
        for x, join in ((x, join) for x in body.matrices for join in (tree.add, tree.sub)):
            yield from [tree.div(join(x, tree.adjoint(x)), _TWO)] if x.shape == shape else []
    yield from (tree.zero(shape), *([tree.identity(shape[0])] if is_square else []))
    letters = [y for x in body.matrices for y in (x, tree.adjoint(x), _undoing(context, x))]
    yield from (x for x in letters if x.shape == shape)
    for a in letters if context.effort else ():
        longer = (
            tree.mul(a, b) for b in [*letters, *context.vectors()] if a.shape[1] == b.shape[0]
        )
        yield from (x for x in longer if x.shape == shape)


def decompose(context: Context, statement: Expr) -> None:
    """Bring in the factors of a matrix, if the statement asks for triangular or unitary ones."""
    nodes = list(tree.walk([statement]))
    variables = [x for x in nodes if x.op == "bound" and not x.is_scalar]
    uppers = sum(x.op == "upper" for x in nodes)
    has_isometry = any(x.op == "=" and x.args[1].op == "identity" for x in nodes)
    real = [int(all(x.kind == "real" for x in variables))]
    if not (uppers or has_isometry) or not context.first_time("decomposed", statement):
        return
    for x in (x for x in tree.symbols([statement]) if not x.is_scalar):
        if x in context.shared.witnesses:
            continue
        context.shared.weights.setdefault(x, 8)  # so that it gives way to its factors
        if x.is_square and uppers == 1 and not variables[1:]:
            context.meet(root := tree.call("sqrtm", x))
            context.cite("qr", root, only=real)
        elif uppers == 1:
            context.cite("qr", x, only=real)
            if x.is_square:
                context.cite("schur-form", x)
        elif x.is_square and not uppers and variables[1:]:
            context.meet(tree.call("sqrtm", tree.mul(tree.adjoint(x), x)))
            context.cite("polar", x, only=real)
        elif uppers and not (
            x.is_square
            and len(variables) < 3
            and context.cite("spectral-theorem", x, only=real, effort=1)
        ):
            context.cite("svd", x, only=real)
