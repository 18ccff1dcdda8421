"""Where eigenvalues lie, and the solutions of Lyapunov's equations and inequalities."""

from itertools import product

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.logic import theorems
from exactframes.prover.logic.context import Context, against_zero, gap
from exactframes.prover.logic.forms import pencils
from exactframes.prover.logic.known import Known, follows


def eigenvalues(context: Context) -> None:
    """A pd matrix that meets one of Lyapunov's inequalities for A bounds each eigenvalue of A."""
    weights = [x for x in context.orders() if x.says.op == ">" and x.says in context.stated]
    stated = (x.says for x in context.having("=") if x.says in context.stated)
    for (a, s), weight in product([x for says in stated for x in pencils(says)], weights):
        is_free = s.op == "symbol" and s.kind == "complex" and gap(weight.says).shape == a.shape
        if not is_free or not context.first_time("stability", a, s, weight.says):
            continue
        only = [2, 3] if context.calls("rho") or tree.call("norm", s) in context.terms else [0, 1]
        for either in context.conclusions("stability", a, gap(weight.says), s, only=only):
            unless, bound = either.says.args
            if found := _definite(context, unless.args[0]):
                context.add(follows(bound, either, found))
                return


def _definite(context: Context, statement: Expr) -> Known | None:
    """If it is plainly psd, then it is worth showing that it has no null vector."""
    if found := context.shows(statement, context.effort + 1):
        return found
    weak = context.shown.get(tree.compare(">=", *statement.args))
    return weak and context.shared.proves(Context(context.shared, context), statement, 0)


def solutions(context: Context, statement: Expr) -> None:
    """Of Lyapunov's equations, if the statement asks for a pd matrix."""
    variable = statement.args[0]
    is_asked = variable.is_square and against_zero(">", variable) in tree.walk([statement])
    if not is_asked or not context.first_time("stabilised", statement):
        return
    spoken = [a for says in context.stated for a, _ in pencils(says)]
    spoken += [node.args[0] for node in context.calls("rho")]
    square = [x for x in tree.symbols([statement]) if x.shape == variable.shape]
    weights = [x for x in square if context.look_up(against_zero(">", x))]
    q, only = (*weights, tree.identity(variable.shape[0]))[0], [int(variable.kind == "real")]
    for a in dict.fromkeys(x for x in spoken if x.shape == variable.shape):
        for name in ("lyapunov", "stein"):
            premises = theorems.instance(theorems.says(name), theorems.PREMISES, [a, q])
            proofs = [
                context.shared.proves(Context(context.shared, context), x, 0) for x in premises
            ]
            given = list(filter(None, proofs))
            for theorem in (name, f"{name}-dual") if all(proofs) else ():
                context.cite(theorem, a, q, only=only, given=given, meet=True)
