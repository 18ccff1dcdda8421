"""Proofs of a statement from the facts in hand, with no case split and no supposition."""

from collections.abc import Callable
from contextlib import suppress

from exactframes.exact.budget import OutOfTime, remaining, tick, time_limit
from exactframes.language import tree
from exactframes.language.claims import Relation
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.logic import counting, forms, signs
from exactframes.prover.logic.context import GLANCE, Context, against_zero, gap
from exactframes.prover.logic.known import Known, by_contradiction, follows
from exactframes.prover.logic.squares import sum_of_squares
from exactframes.prover.logic.topics.triangular import is_upper
from exactframes.prover.tactics.identities import prove_zero
from exactframes.prover.tactics.schedule import derive
from exactframes.prover.tactics.task import Setting

# By effort: the level of the words, and whether Clarabel may be asked.
_SQUARES = ([(0, False)], [(0, True)], [(0, True), (1, True)], [(1, True), (2, True)])
_NOT_PLAIN = {"forall", "exists", "rank", "rho", "eigmin", "eigmax", "sqrtm", "log", "adj"}
_SECONDS = 0.15  # for the tactics on plain claims, at effort 1; each effort has four times the last


def directly(context: Context, statement: Expr, effort: int) -> Known | None:
    tick()
    op, parts = statement.op, statement.args
    if statement in context.facts:
        return context.facts[statement]
    if op in tree.QUANTIFIERS or not context.exists(statement):
        return None
    if op == "or":
        found = next(filter(None, (directly(context, part, effort) for part in parts)), None)
        return found and follows(statement, found)
    if op == "and":
        proofs = []
        for part in parts:
            if (found := directly(context, part, effort)) is None:
                return None
            proofs.append(found)
        return follows(statement, *proofs)
    if found := context.look_up(statement):
        return found
    if not context.is_worth_trying(statement, effort):
        return context.shown.get(statement)
    if found := _WAYS[op](context, statement, min(effort, len(_SQUARES) - 1)):
        context.shown[statement] = found = follows(statement, found)
    return found


def _equation(context: Context, statement: Expr, effort: int) -> Known | None:
    x = context.algebra.of(gap(statement))
    if x:
        context.complete(x)
    if fact := prove_zero(context.theory, x, min(max(effort, 0), 2), []):
        return context.lift(fact, statement)
    if effort == GLANCE:
        return None
    is_real = x.is_scalar and context.algebra.is_real(x)
    if is_real or (effort and not x.is_scalar and x.is_square and context.orders()):
        node = gap(statement)
        is_early = context.shared.spelling and not context.effort and statement is context.goal
        for known in context.conclusions("antisymmetry", node, effort=min(effort, not is_early)):
            return known
    return _by_tactics(context, statement, effort)


def as_plain_claim(context: Context, statement: Expr) -> Known | None:
    """A part about norms, tried as if it were the whole claim, before theorems crowd the theory."""
    ops = {node.op for node in tree.walk([statement, *context.stated])}
    is_plain = statement.op in tree.COMPARISONS and Relation.of(statement).is_plain
    is_apart = not (context.effort or context.orders() or ops & _NOT_PLAIN)
    return _by_tactics(context, statement, 2) if is_plain and is_apart and "norm" in ops else None


def _by_tactics(context: Context, statement: Expr, effort: int) -> Known | None:
    """Those for plain claims. A verdict of z3's cannot be one step of a certificate."""
    stated = [says for says in context.stated if says.op in tree.COMPARISONS]
    roots = [x for says in (statement, *stated) for x in says.args]
    ops = {node.op for node in tree.walk(roots)}
    is_early = effort < (1 if ops & {"det", "norm", "pinv", "kron"} else 2)
    has_rank = any(node.op == "rank" for node in tree.walk([statement] if effort > 1 else roots))
    if is_early or (has_rank and not ops & {"norm", "sqrt"}):
        return None
    relations = ((Relation.of(x), context.facts[x]) for x in stated if x in context.facts)
    plain = [(relation, context.fact(known)) for relation, known in relations if relation.is_plain]
    roots = list(filter(context.exists, roots))
    setting = Setting(context.algebra, plain, roots, context.shared.integers, context.theory)
    outcome = None
    with suppress(OutOfTime), time_limit(min(_SECONDS * 4 ** (effort - 1), remaining() / 2)):
        outcome = derive(setting, Relation.of(statement), rounds=effort + 1)
    return context.lift(outcome, statement) if isinstance(outcome, Fact) else None


def _inequality(context: Context, statement: Expr, effort: int) -> Known | None:
    x = context.algebra.of(gap(statement))
    is_due = counting.is_about_counts(context, statement)
    if is_due and ((found := counting.bound(context, statement)) or effort < 1):
        return found
    if effort == GLANCE and (not x.is_scalar or context.reduced(gap(statement)).rational is None):
        return None
    effort = max(effort, 0)
    if x.is_scalar and (found := signs.bound(context, statement, min(1 + 2 * effort, 3))):
        return found
    if x.is_scalar and effort and (found := _by_simpler(context, statement, effort)):
        return found
    has_words = not x.is_scalar or any(k in context.algebra.spellings for k in x.variables)
    has_words |= bool(context.shared.spelling) and statement is context.goal
    ways = _SQUARES[min(effort + (statement is context.goal and effort > 0), len(_SQUARES) - 1)]
    for level, numerically in ways if has_words and (effort or not x.is_scalar) else ():
        if found := sum_of_squares(context, statement, level, numerically):
            if found.says.op == ">" or statement.op == ">=":
                return found
            context.shown[found.says] = found
            either = context.conclusions("semidefinite", gap(statement), only=[2], given=[found])
            nonzero = directly(context, against_zero("!=", tree.call("det", gap(statement))), 0)
            return nonzero and follows(statement, either[0], nonzero)
    return _by_tactics(context, statement, effort) if x.is_scalar else None


def _by_simpler(context: Context, statement: Expr, effort: int) -> Known | None:
    """A bound on scalars, from the bound on their squares, or from one in the Loewner order."""
    small, big = statement.args[::-1]
    if statement.op == ">=" and forms.has_root(statement):
        squares = tree.compare(">=", *map(forms.squared, statement.args))
        if not forms.has_root(squares) and (found := directly(context, squares, effort + 1)):
            context.add(found)
            return next(iter(context.conclusions("square-root", small, big)), None)
        return None
    for matrix, outer in forms.opened(context.algebra, gap(statement)):
        if found := directly(context, against_zero(">=", matrix), effort + 1):
            says = against_zero(">=", outer(matrix))
            context.add(context.known(says, [found], lambda f, to=outer: {"plus": to(f)}))
            return signs.bound(context, statement, 1)
    return None


def _difference(context: Context, statement: Expr, effort: int) -> Known | None:
    algebra, basis, node = context.algebra, context.theory.basis, gap(statement)
    x = algebra.of(node)
    if not x.is_scalar:
        size = tree.call("tr", tree.mul(tree.adjoint(node), node))
        if (found := directly(context, against_zero(">", size), min(effort, 1))) is None:
            return None
        supposed = Known(against_zero("=", node))
        zero = context.known(
            against_zero("=", size),
            [supposed],
            lambda f: {"by": tree.call("tr", tree.mul(tree.adjoint(node), f))},
        )
        return by_contradiction(against_zero("!=", node), supposed, zero, found)
    if x and counting.is_about_counts(context, statement):
        for side in (node, tree.neg(node)):
            if found := counting.bound(context, against_zero(">", side)):
                return context.known(statement, [found], lambda _: {})
    context.complete(x)
    rest = basis.remainder(x)
    for known in (None, *context.having("!=", ">")) if rest else ():
        other = context.fact(known).gap if known else Poly.number(1)
        own = basis.remainder(other) if other.is_scalar else Poly({})
        if own and own.terms.keys() == rest.terms.keys():
            ratio = rest.terms[min(rest.terms)] / own.terms[min(rest.terms)]
            if same := basis.zero(x - other.scaled(ratio)):
                uses = [same, context.fact(known)] if known else [same]
                return context.lift(Fact(x, "!=", uses, lambda f, *_: {"by": f}), statement)
    if node.op == "det" and (found := context.look_up(against_zero(">", node.args[0]))):
        return next(iter(context.conclusions("definite", node.args[0], given=[found])), None)
    has_sign = rest and effort != GLANCE and algebra.is_real(rest)
    if not effort and counting.is_about_counts(context, statement):
        return None
    for side in (node, tree.neg(node)) if has_sign else ():
        if found := signs.bound(context, against_zero(">", side), 1 + bool(effort)):
            return context.known(statement, [found], lambda _: {})
    return None


def _negation(context: Context, statement: Expr, effort: int) -> Known | None:
    """From the opposite order."""
    (atom,) = statement.args
    if atom.op not in (">=", ">") or not (atom.args[0].is_scalar or effort > 0):
        return None
    turned = tree.compare(">" if atom.op == ">=" else ">=", *atom.args[::-1])
    if (found := directly(context, turned, min(effort, 1))) is None:
        return None
    supposed = Known(atom)
    absurd = context.known(
        signs.ABSURD, [supposed, found], lambda *f: {"plus": tree.call("tr", tree.add(*f))}
    )
    return by_contradiction(statement, supposed, absurd, signs.TRIVIAL)


def _whole(context: Context, statement: Expr, effort: int) -> Known | None:
    algebra, (node,) = context.algebra, statement.args
    known = [x for x in context.having("integer") if x.says.args[0].op == "symbol"]
    names = {*context.shared.integers, *(x.says.args[0].name for x in known)}
    for x in (algebra.of(node), context.reduced(node)):
        variables = (algebra.variables[k] for k in x.variables)
        is_whole = all(
            v.kind in ("rank", "size") or (v.expr.op == "symbol" and v.expr.name in names)
            for v in variables
        )
        is_whole &= all(c.q == 1 for c in x.terms.values())
        if is_whole and (same := context.shows(tree.compare("=", node, algebra.spell(x)))):
            return context.known(statement, [same, *known], lambda f, *_: {"by": f})
    return None


_WAYS: dict[str, Callable[[Context, Expr, int], Known | None]] = {
    "=": _equation,
    "!=": _difference,
    ">=": _inequality,
    ">": _inequality,
    "not": _negation,
    "integer": _whole,
    "upper": lambda context, statement, _: is_upper(context, statement.args[0]),
}
