"""Matrices of fixed size: their entries and determinants, which the checker multiplies out."""

from exactframes.language import tree
from exactframes.language.claims import size_names
from exactframes.language.definitions import negated
from exactframes.language.evaluate import Evaluator
from exactframes.language.express import to_expr
from exactframes.language.parser import parse_expression
from exactframes.language.sizes import Size
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.search import dead_ends
from exactframes.prover.logic.context import Context, gap
from exactframes.prover.logic.forms import pencils
from exactframes.prover.logic.known import Known

_ARITHMETIC = ("add", "neg", "mul", "div", "pow", "block", "transpose", "adjoint", "conj", "kron")
_LARGEST = 4
_CHARACTERISTIC = {  # det(A − sI)
    2: "s^2 - tr(A)*s + det(A)",
    3: "-s^3 + tr(A)*s^2 - (tr(A)^2 - tr(A^2))*s/2 + det(A)",
}


def by_entries(context: Context, left: Expr, right: Expr) -> None:
    says = tree.compare("=", left, right)
    inner = context.known(says, (), dict)
    context.add(Known(says, [inner], lambda: {"mode": "entries"}, supposes=Known(negated(says))))


def _unit(place: int, size: Size) -> Expr:
    return tree.block([[tree.number(k == place)] for k in range(1, (size.fixed or 0) + 1)])


def _is_small(node: Expr) -> bool:
    nodes = list(tree.walk([node]))
    if any(x.op in ("family", "function") for x in nodes):
        return False
    return not size_names([node]) and all(
        max(size.fixed or 0 for size in x.shape) <= _LARGEST and (not x.args or x.op in _ARITHMETIC)
        for x in nodes
    )


def entries(context: Context) -> None:
    """A[j, k] is eⱼᵀ·A·eₖ."""
    for node in context.calls("entry") if not context.shared.spelling else ():
        if _is_small(x := node.args[0]) and not x.is_scalar and context.first_time("entry", node):
            row, column = map(_unit, node.data, x.shape)
            by_entries(context, node, tree.mul(tree.adjoint(row), x, column))
            context.probes += (
                [row, column, tree.add(row, column), tree.sub(row, column)] if x.is_square else []
            )


def _expanded(x: Expr, symbols: dict[str, Expr]) -> Expr:
    return to_expr(Evaluator({})(x).det(), lambda atom: symbols[atom.data])


def determinants(context: Context) -> None:
    """Of a matrix that is written out in scalars."""
    for x in (gap(known.says) for known in context.orders() if known.says in context.stated):
        if x.op == "block" and all(cell.is_scalar for cell in x.args):
            context.meet(tree.call("det", x))
    for node in context.calls("det"):
        (x,), symbols = node.args, {x.name: x for x in tree.symbols([node])}
        is_written = not x.is_scalar and all(symbol.is_scalar for symbol in symbols.values())
        if is_written and _is_small(x) and context.first_time("expanded", node):
            with dead_ends():
                by_entries(context, node, _expanded(x, symbols))
        for a, s in pencils(node) if not is_written and not size_names([node]) else ():
            text = _CHARACTERISTIC.get(a.shape[0].fixed or 0)
            if text and _is_small(a) and s.op == "symbol" and context.first_time("pencil", node):
                by_entries(context, node, parse_expression(text, {"A": a, "s": s}))


def _without_vectors(context: Context, x: Expr) -> None:
    """The characteristic polynomial is tried first, with no eigenvector."""
    for node in tree.values(context.facts):
        if node.op == "det" and any(a is x for a, _ in pencils(node)):
            context.done.add(("null", node))


def eigenvalues(context: Context) -> None:
    """A symbol for an extreme eigenvalue of such a matrix, so that it too can be multiplied out."""
    for node in context.calls("eigmin", "eigmax"):
        is_named = _is_small(x := node.args[0]) and context.cite(
            "named-eigenvalue", x, node, meet=True
        )
        if is_named and not context.effort:
            _without_vectors(context, x)
