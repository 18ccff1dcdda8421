"""First derivatives through `expm`, for which there is no formula unless things commute."""

from exactframes.exact.budget import OutOfReach
from exactframes.exact.exponential import expm
from exactframes.exact.matrices import Matrix
from exactframes.language import indexed, tree
from exactframes.language.evaluation.scopes import Context
from exactframes.language.tree import Expr


def by_tangents(at: Context, node: Expr) -> Matrix:
    """A first derivative stays the same if each exponential gives way to its tangent."""
    of, by = node.args
    inner = list(tree.walk([of]))
    exponentials = [x for x in inner if x.op == "expm"]
    is_outer = all(x.op not in (*tree.DERIVATIVES, *tree.BINDERS, "E", "cov") for x in inner)
    if node.op == "hessian" or not exponentials or not is_outer:
        raise OutOfReach("a derivative is not worked out")
    if node.op == "diff":
        return _slope(at, of, by, exponentials)

    def partial(row: int, column: int) -> Matrix:
        entry = indexed.element(by, tree.number(row + 1), tree.number(column + 1))
        return _slope(at, of, by if by.is_scalar else entry, exponentials)

    if node.op == "grad":
        return Matrix.of(at.shape(by), lambda r, c: partial(r, c)[0, 0])
    return Matrix.block([[partial(r, 0) for r in range(at.shape(by)[0])]])


def _slope(at: Context, of: Expr, by: Expr, exponentials: list[Expr]) -> Matrix:
    """The derivative of expm(G) is the upper right block of expm([G, G′; 0, G])."""
    inner, tangents = at, {}

    def constant(name: str, like: Expr, value: Matrix) -> Expr:
        nonlocal inner
        is_real = like is by or value.conjugate().rows == value.rows
        variable = tree.bound(f"_{name}{like.serial}", "real" if is_real else "complex", like.shape)
        inner = inner.given(variable, value)
        return variable

    step = tree.sub(by, constant("start", by, at(by)))
    for node in exponentials:
        g, slope = at(node.args[0]), at(indexed.derivative("diff", node.args[0], by))
        order = g.shape[0]
        both = expm(Matrix.block([[g, slope], [Matrix.zeros(order, order), g]]))
        corner = constant("slope", node, Matrix([row[order:] for row in both.rows[:order]]))
        tangents[node] = tree.add(constant("value", node, at(node)), tree.mul(step, corner))
    return inner(indexed.derivative("diff", tree.substitute(of, tangents), by))
