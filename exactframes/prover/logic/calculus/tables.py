"""What is said of each entry, row or column of a matrix is said of the matrix."""

from collections.abc import Iterator

from exactframes.language import indexed, tree
from exactframes.language.sizes import ONE, Size
from exactframes.language.tree import Expr
from exactframes.prover.logic.calculus.scopes import nested
from exactframes.prover.logic.context import Context, gap
from exactframes.prover.logic.forms import has_root, squared

_ONE = tree.number(1)


def _atoms(
    says: Expr, variables: tuple[Expr, ...], is_apart: bool
) -> Iterator[tuple[Expr, tuple[Expr, ...], bool]]:
    """Each conclusion, with its variables, and whether it is only for two different ones."""
    if says.op == "forall":
        yield from _atoms(says.args[1], (*variables, says.args[0]), is_apart)
    elif says.op == "or":
        is_apart |= any(x.op == "=" and set(x.args) == set(variables) for x in says.args[:-1])
        yield from _atoms(says.args[-1], variables, is_apart)
    elif says.op == "and":
        for part in says.args:
            yield from _atoms(part, variables, is_apart)
    elif says.op in ("=", ">=", ">"):
        yield says, variables, is_apart


def axis(atom: Expr, x: Expr) -> Size | None:
    """The size of a side along which the variable picks."""
    for pick in (y for y in tree.walk([atom]) if y.op in ("element", "row", "column")):
        for place, size in zip(
            pick.args[1:], pick.args[0].shape[pick.op == "column" :], strict=False
        ):
            if place is x:
                return size
    return None


def _table(
    atom: Expr, variables: tuple[Expr, ...], is_apart: bool, is_diagonal: bool
) -> Expr | None:
    """A sum that has each of the gaps in its place."""
    sizes = [size for x in variables if (size := axis(atom, x))]
    units = [indexed.column(tree.identity(n), x) for x, n in zip(variables, sizes, strict=False)]
    node = gap(atom)
    if atom.op == "=" and has_root(atom):
        node = tree.sub(*map(squared, atom.args))
    if len(sizes) != len(variables) or len(units) > 1 + (atom.op == "=" and node.is_scalar):
        return None
    if is_apart and sizes[0] == sizes[1]:
        node = tree.mul(tree.sub(_ONE, tree.mul(tree.adjoint(units[0]), units[1])), node)
    if units[1:] or (is_diagonal and node.is_scalar):
        term = tree.mul(node, tree.mul(units[0], tree.adjoint(units[-1])))
    elif atom.op == "=" and ONE in node.shape:
        is_row = node.shape[0] == ONE
        term = tree.mul(units[0], node) if is_row else tree.mul(node, tree.adjoint(units[0]))
    else:
        return None
    for x, size in zip(variables[::-1], sizes[::-1], strict=True):
        term = indexed.ranged("sum", x, _ONE, tree.size(size), term)
    return term


def _is_plain(context: Context, total: Expr) -> bool:
    """Whether it can be written with no new sum."""
    form = context.spelling.form(total) if context.exists(total) else None
    new = (x for x in tree.values([form or total]) if x not in context.terms)
    return bool(form) and not any(x.op in ("sum", "matrix") for x in new)


def tables(context: Context) -> None:
    """An inequality goes on a diagonal. So does an equation, where there are diagonal matrices."""
    stated = (
        x for x in context.stated if x.op == "forall" and not (context.level or context.is_aside)
    )
    for atom, variables, is_apart in [x for says in stated for x in _atoms(says, (), False)]:
        op = "=" if atom.op == "=" else ">="
        has_diagonal = bool(context.atoms("diag")) or (op != "=" and context.is_about_order())
        for is_diagonal in [False] * (op == "=") + [True] * has_diagonal:
            total = _table(atom, variables, is_apart, is_diagonal)
            if total and context.first_time("total", "table", total):
                _learn(context, op, total)


def _learn(context: Context, op: str, total: Expr) -> None:
    if _is_plain(context, total) and (found := nested(context, op, total)):
        context.add(found)
        context.meet(total)
