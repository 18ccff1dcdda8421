"""Where eigenvalues lie, and the solutions of Lyapunov's equations and inequalities."""

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.logic import theorems
from exactframes.prover.logic.context import Context, against_zero, gap
from exactframes.prover.logic.known import follows
from exactframes.prover.logic.topics.spectra import pencils


def eigenvalues(context: Context) -> None:
    """A pd matrix that meets one of Lyapunov's inequalities for A bounds each eigenvalue of A."""
    weights = [x for x in context.orders() if x.says.op == ">" and x.says in context.stated]
    for known in context.having("=") if weights else ():
        for a, s in pencils(known.says) if known.says in context.stated else ():
            if s.op != "symbol" or s.kind != "complex":
                continue
            is_discrete = context.calls("rho") or tree.call("norm", s) in context.terms
            for weight in (x for x in weights if gap(x.says).shape == a.shape):
                only = [2, 3] if is_discrete else [0, 1]
                if context.is_worth_trying("stability", a, weight.says):
                    args = a, gap(weight.says), s
                    for either in context.conclusions(
                        "stability", *args, only=only, given=[weight]
                    ):
                        unless, bound = either.says.args
                        if found := context.shows(unless.args[0], context.effort + 1):
                            context.add(follows(bound, either, found))
                            return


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
