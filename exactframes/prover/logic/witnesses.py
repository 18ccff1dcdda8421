"""Values to try for a quantifier's variable."""

from collections.abc import Iterator

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.algebra.normal_form import NormalForm
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.logic.context import Context, against_zero, gap, opened

_UNKNOWN = "?"


def _atoms(context: Context, quantified: Expr) -> tuple[Expr, list[Expr]]:
    """A symbol for the variable, and the comparisons that hold it and no other variable."""
    x = quantified.args[0]
    unknown = tree.symbol(_UNKNOWN, x.kind, x.shape)
    nodes = tree.walk([opened(quantified, unknown)])
    atoms = (
        node for node in nodes if node.op in tree.COMPARISONS and not tree.free_variables(node)
    )
    return unknown, [atom for atom in atoms if unknown in tree.symbols([atom])]


def _split(
    algebra: NormalForm, node: Expr, unknown: Expr
) -> tuple[list[tuple[Poly, Poly]], Poly, bool]:
    """node as Σ L·x·R + C: the pairs L and R, then C, and whether those are all of its terms."""
    x, (own,) = algebra.of(node), algebra.of(unknown).words
    pairs, constant, is_all = [], Poly({}, x.shape), True
    for (word, monomial), value in x.terms.items():
        holders = [
            k
            for k, letter in enumerate(word)
            if unknown in tree.symbols([algebra.letters[letter].expr])
        ]
        if unknown in tree.symbols([algebra.variables[k].expr for k in monomial]):
            is_all = False
        elif not holders:
            constant += Poly({(word, monomial): value}, x.shape)
        elif len(holders) == 1 and word[holders[0] :][:1] == own:
            left = Poly({(word[: holders[0]], monomial): value}, (x.shape[0], unknown.shape[0]))
            pairs.append(
                (
                    left,
                    Poly(
                        {(word[holders[0] + 1 :], ()): value / value},
                        (unknown.shape[1], x.shape[1]),
                    ),
                )
            )
        else:
            is_all = False
    return pairs, constant, is_all


def prepare(context: Context, quantified: Expr) -> None:
    """Bring in the extreme eigenvalues, and so eigenvectors, at which the statement is tightest."""
    if not context.first_time("prepared", quantified):
        return
    unknown, atoms = _atoms(context, quantified)
    algebra, found = NormalForm(), list[Expr]()
    nodes = list(tree.walk(atoms))
    if unknown.is_scalar:
        found += [x for x in nodes if x.op == "symbol" and x.is_square and not x.is_scalar]
        found += [x.args[0].args[0] for x in nodes if x.op == "det" and x.args[0].op == "add"]
    elif unknown.shape[1].fixed == 1:
        columns = [gap(x) for x in atoms] + [x.args[0] for x in nodes if x.op == "norm"]
        for column in (x for x in columns if x.shape[1].fixed == 1 and not x.is_scalar):
            if pairs := _split(algebra, column, unknown)[0]:
                m = algebra.spell(Poly.sum((left for left, _ in pairs), pairs[0][0].shape))
                found.append(tree.mul(tree.adjoint(m), m))
        for atom in (x for x in atoms if x.args[0].is_scalar):
            m = _quadratic(algebra, algebra.of(gap(atom)), unknown)
            found.append(tree.add(m, tree.adjoint(m)))
            if unknown.kind == "complex":
                found.append(tree.mul(tree.IMAGINARY_UNIT, tree.sub(m, tree.adjoint(m))))
    for x in found:
        if (
            unknown not in tree.symbols([x])
            and context.exists(x)
            and context.reduced(x).words not in ([], [()])
        ):
            is_hermitian = context.shows(tree.compare("=", tree.adjoint(x), x), 1)
            for name in ("eigmin", "eigmax") if is_hermitian else ("rho",):
                context.meet(tree.call(name, x))


def _quadratic(algebra: NormalForm, x: Poly, unknown: Expr) -> Expr:
    """The matrix M of the terms of x that make up uᴴMu, for the unknown u."""
    ends = [algebra.of(side).words[0][0] for side in (tree.adjoint(unknown), unknown)]
    total = Poly({}, (unknown.shape[0],) * 2)
    for (_, monomial), value in x.terms.items():
        for place, k in enumerate(monomial):
            for word in [w for w in algebra.spellings.get(k, ()) if [w[0], w[-1]] == ends][:1]:
                total += Poly(
                    {(word[1:-1], monomial[:place] + monomial[place + 1 :]): value}, total.shape
                )
    return algebra.spell(total)


def at_hand(context: Context, variable: Expr) -> list[Expr]:
    """The witnesses and symbols of its shape, and then the other expressions that are."""
    terms = [x for x in context.terms if x.shape == variable.shape]
    first = [x for x in terms if x in context.shared.witnesses][::-1]
    first += [x for x in terms if x.op in ("symbol", "eigmin", "eigmax")]
    return list(dict.fromkeys(first + terms * bool(context.effort)))


def candidates(context: Context, statement: Expr) -> Iterator[Expr]:
    """For `exists`: what solves one of its equations, what is at hand, and simple values."""
    variable = statement.args[0]
    unknown, atoms = _atoms(context, statement)
    algebra, closed = (
        NormalForm(),
        [x for x in tree.walk([statement]) if not tree.free_variables(x)],
    )
    for atom in atoms if not unknown.is_scalar else ():
        pairs, constant, is_affine = _split(algebra, gap(atom), unknown)
        target = algebra.spell(-constant)
        if pairs and is_affine and atom.op in ("=", "!=") and constant:
            if len({right.key for _, right in pairs}) == 1:
                pairs = [(Poly.sum((left for left, _ in pairs), pairs[0][0].shape), pairs[0][1])]
            left, right = (_undoing(context, algebra.spell(x)) for x in pairs[0])
            yield tree.mul(left, target, right)
        elif not is_affine and constant.shape == variable.shape and constant.is_square:
            for x in (target, tree.neg(target), *(x for x in closed if x.op == "symbol")):
                if x.shape == variable.shape and context.shows(against_zero(">=", x), 1):
                    yield (root := tree.call("sqrtm", x))
                    context.meet(root)
                    if context.grant(x):
                        yield tree.call("sqrtm", tree.call("inv", x))
    yield from (found := at_hand(context, variable))
    yield from (
        tree.adjoint(x)
        for x in context.terms
        if x.op == "symbol" and x.shape[::-1] == variable.shape and not x.is_scalar
    )
    yield from (x for x in closed if x.shape == variable.shape and context.exists(x))
    if variable.is_scalar:
        yield from (
            tree.add(tree.number(1), sign(x)) for x in found for sign in (tree.neg, tree.add)
        )
        yield from (tree.div(x, tree.number(2)) for x in found)
    yield from [tree.identity(variable.shape[0])] if variable.is_square else []
    yield tree.zero(variable.shape)
    letters = [
        y
        for x in context.calls("symbol")
        if not x.is_scalar
        for y in (x, tree.adjoint(x), _undoing(context, x))
    ]
    yield from (x for x in letters if x.shape == variable.shape)
    for a in letters if context.effort else ():
        yield from (
            x
            for b in letters
            if a.shape[1] == b.shape[0] and (x := tree.mul(a, b)).shape == variable.shape
        )


def _undoing(context: Context, x: Expr) -> Expr:
    if x.op == "identity" or x is tree.number(1):
        return x
    return tree.call("inv" if x.is_square and context.grant(x) else "pinv", x)


def decompose(context: Context, statement: Expr) -> None:
    """Bring in the factors of a matrix, if the statement asks for triangular or unitary ones."""
    nodes = list(tree.walk([statement]))
    variables = [x for x in nodes if x.op == "bound" and not x.is_scalar]
    uppers = sum(x.op == "upper" for x in nodes)
    if (
        not variables
        or not (uppers or variables[1:])
        or not context.first_time("decomposed", statement)
    ):
        return
    real = [int(all(x.kind == "real" for x in variables))]
    sides = (side for x in nodes if x.op == "=" for side in x.args)
    closed = (
        x for side in sides for x in tree.walk([side]) if x.op == "symbol" and not x.is_scalar
    )
    for x in dict.fromkeys(closed):
        if x.is_square and uppers == 1 and not variables[1:]:
            context.meet(root := tree.call("sqrtm", x))
            context.cite("qr", root, only=real)
        elif x.is_square and uppers == 1:
            context.cite("qr", x, only=real)
            context.cite("schur-form", x)
        elif not (
            x.is_square
            and len(variables) == 2
            and uppers
            and context.cite("spectral-theorem", x, only=real, effort=1)
        ):
            context.cite("svd", x, only=real)
