"""Natural deduction: a goal is taken apart, and an atom is shown directly or by contradiction."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from itertools import islice, takewhile

from exactframes.exact.budget import OutOfTime, tick, time_limit
from exactframes.language import tree
from exactframes.language.claims import Relation
from exactframes.language.definitions import negated, unfolded
from exactframes.language.tree import Expr
from exactframes.prover.algebra.spelling import OPS
from exactframes.prover.logic import atoms, signs, witnesses
from exactframes.prover.logic.calculus import goals as calculus
from exactframes.prover.logic.calculus.instances import is_indexed
from exactframes.prover.logic.context import GLANCE, Context, gap, opened
from exactframes.prover.logic.known import Known, by_contradiction, citing, follows
from exactframes.prover.logic.topics import (
    explicit,
    logarithms,
    order,
    quadratics,
    ranks,
    scalars,
    spectra,
    stability,
    triangular,
)
from exactframes.prover.tactics.one_sided import factor_equations
from exactframes.prover.tactics.task import Setting, Task

_ROUNDS = 6
_SECONDS = (3.0, 4.0, 10.0)  # for one contradiction or one witness, by effort
_MOST_CANDIDATES = (6, 16, 40, 80)


def _modus_ponens(context: Context) -> None:
    """If all but one of the parts of an `or` fail, that one holds."""
    for known in context.having("or"):
        parts = known.says.args
        if ("resolved", known.says) in context.done:
            continue
        is_stated, refuted, left = known.says in context.splits, [], []
        effort = 0 if is_stated or (context.effort and not context.calls("rank")) else GLANCE
        for part in parts:
            if context.exists(part) and (found := context.shows(negated(part), effort)):
                refuted.append(found)
            else:
                left.append(part)
        if len(left) < 2:
            context.done.add(("resolved", known.says))
            context.add(follows(left[0] if left else signs.ABSURD, known, *refuted), meet=is_stated)


def _instance(
    context: Context, known: Known, value: Expr, says: Expr, *uses: Known
) -> Known | None:
    """What follows from a `forall` at this value, if the value is real where it must be."""
    real = tree.compare("=", tree.call("conj", value), value)
    found = context.shows(real) if known.says.args[0].kind == "real" else signs.TRIVIAL
    return found and context.known(says, [known, found, *uses], citing(at=value))


def _without_quantifiers(context: Context) -> None:
    """Of what a `forall` may come to, the first that can be proved. It then has little to add."""
    for known in context.having("forall"):
        if context.first_time("consequences", known.says):
            context.done.add(("prepared", known.says))
            goals = map(unfolded, witnesses.consequences(known.says))
            proofs = (_indirectly(context, goal, 0) for goal in goals if context.exists(goal))
            if found := next(filter(None, proofs), None):
                context.add(found, meet=True)
            else:
                context.done.remove(("prepared", known.says))


def _columns(context: Context) -> None:
    """A matrix that is not zero moves some vector, at which each `forall` can be tried."""
    is_wanted = any(not x.says.args[0].is_scalar for x in context.having("forall"))
    for says in list(context.stated) if is_wanted else ():
        if says.op == "!=" and says.args[0].shape[1].fixed != 1 and says in context.facts:
            is_real = context.algebra.is_real(context.algebra.of(gap(says)))
            before = set(context.terms)
            if context.cite("nonzero-column", gap(says), only=[int(is_real)], meet=True):
                _modus_ponens(context)
                context.generic.update(x for x in context.vectors() if x not in before)


def _instances(context: Context) -> None:
    for known in context.having("forall"):
        if is_indexed(known.says):
            continue
        witnesses.prepare(context, known.says)
        values = dict.fromkeys(witnesses.instances(context, known.says))
        for value in islice(values, 4 + 4 * context.effort):
            says = opened(known.says, value)
            is_new = ("instance", says) not in context.done and len(context.stated) < 60
            if is_new and (found := _instance(context, known, value, says)):
                context.done.add(("instance", says))
                context.add(found, meet=True)


def _is_of_squares(says: Expr) -> bool:
    return all(x.is_square and x.op not in OPS for x in tree.values(says.args))


def _one_sided(context: Context) -> None:
    """For square matrices, PQ = I gives QP = I."""
    equations = [
        x for x in context.stated if x.op == "=" and x.args[0].is_square and not x.args[0].is_scalar
    ]
    if context.shared.spelling:
        equations = [x for x in equations if not context.level and _is_of_squares(x)]
    if equations and context.theory.first_time("one-sided", *equations):
        facts = [
            (Relation.of(x), context.fact(context.facts[x]))
            for x in equations
            if x in context.facts
        ]
        setting = Setting(context.algebra, facts, [], theory=context.theory)
        factor_equations.run(Task(setting, Relation.of(signs.ABSURD)))


# Each adds what follows from the facts and the terms. They take turns until nothing is new.
INFERENCES = [
    order.hermitian,
    triangular.diagonals,
    scalars.reality,
    scalars.order_is_total,
    stability.eigenvalues,
    _modus_ponens,
    scalars.alternatives,
    quadratics.minima,
    _without_quantifiers,
    _columns,
    _one_sided,
    scalars.reciprocals,
    order.roots,
    order.inverses,
    order.indefinite,
    spectra.norms,
    spectra.bounds,
    spectra.radii,
    spectra.extremes,
    explicit.eigenvalues,
    explicit.entries,
    explicit.determinants,
    spectra.common_vectors,
    spectra.null_vectors,
    spectra.kronecker,
    spectra.adjugates,
    _instances,
    order.products,
    order.traces,
    order.forms,
    spectra.determinants,
    spectra.products,
    scalars.squares,
    scalars.multiples_of_squares,
    scalars.roots,
    scalars.squared_bounds,
    scalars.moduli,
    scalars.positive_divisors,
    logarithms.exponentials,
    logarithms.logarithms,
    scalars.whole_numbers,
    ranks.bases,
    ranks.ranks,
]


def saturate(context: Context) -> None:
    for _ in range(_ROUNDS):
        if not context.is_worth_trying("saturation"):
            return
        for infer in calculus.INFERENCES * bool(context.shared.spelling) + INFERENCES:
            tick()
            if signs.ABSURD in context.facts or context.goal in context.facts:
                return
            infer(context)


def prove(context: Context, goal: Expr, depth: int) -> Known | None:
    """`depth` bounds how many case splits and witnesses are stacked."""
    if goal in context.facts:
        return context.facts[goal]
    if goal.op == "and":
        proofs: list[Known] = []
        for part in goal.args:
            if (found := prove(Context(context.shared, context), part, depth)) is None:
                return None
            proofs.append(found)
            context.add(found)
        return follows(goal, *proofs)
    if goal.op == "or":
        return _either(context, goal, depth)
    if goal.op == "forall":
        inner, supposed = context.suppose_not(goal)
        value, fails = inner.obtain(supposed)
        inner.generic.add(value)
        found = prove(inner, opened(goal, value), depth)
        return found and by_contradiction(goal, supposed, found, fails)
    context.meet(goal)
    context.goal = goal
    found = _exhibit(context, goal, depth) if goal.op == "exists" else _atom(context, goal)
    if not found and context.shared.spelling:
        found = calculus.in_scopes(context, goal, depth)
    return found or _indirectly(context, goal, depth)


def _atom(context: Context, goal: Expr) -> Known | None:
    if context.shared.spelling and (found := calculus.at_once(context, goal)):
        return found
    order.hermitian(context)
    if found := context.shows(goal) or atoms.as_plain_claim(context, goal):
        return found
    saturate(context)
    is_counted = context.shared.spelling and goal.op == "=" and calculus.is_inductive(context, goal)
    return context.shows(goal, context.effort + (not is_counted))


def _either(context: Context, goal: Expr, depth: int) -> Known | None:
    """One part, where the others fail. In an implication, that is the last."""
    parts = goal.args
    for target in dict.fromkeys([parts[-1], *(x for x in parts if x.op in ("exists", "and"))]):
        inner, supposed = context.suppose_not(goal)
        for part in (part for part in parts if part is not target):
            inner.add(follows(negated(part), supposed), meet=True)
        if found := prove(inner, target, depth):
            return by_contradiction(goal, supposed, found)
    return None


def _exhibit(context: Context, goal: Expr, depth: int) -> Known | None:
    """Each candidate is first tried with what is known, and then with what follows of it."""

    def thoroughly(inner: Context, statement: Expr) -> Known | None:
        return prove(Context(inner.shared, inner), statement, min(depth - 1, inner.effort))

    saturate(context)
    if found := _at_some_value(Context(context.shared, context), goal, _as_it_stands):
        return found
    solved = partial(_at_some_value, Context(context.shared, context), goal, thoroughly, most=1)
    if witnesses.is_solvable(goal) and (found := _within(context, solved)):
        return found
    witnesses.prepare(context, goal)
    witnesses.decompose(context, goal)
    stability.solutions(context, goal)
    saturate(context)

    quickly = _at_some_value(Context(context.shared, context), goal, _as_it_stands)
    slowly = partial(_at_some_value, Context(context.shared, context), goal, thoroughly)
    return quickly or _within(context, slowly)


def _as_it_stands(context: Context, statement: Expr) -> Known | None:
    if statement.op == "exists":
        return _at_some_value(context, statement, _as_it_stands)
    if statement.op != "and":
        return context.shows(statement)
    proofs = list(takewhile(bool, (_as_it_stands(context, part) for part in statement.args)))
    return follows(statement, *filter(None, proofs)) if len(proofs) == len(statement.args) else None


def _at_some_value(
    context: Context, goal: Expr, attempt: Callable[[Context, Expr], Known | None], most: int = 0
) -> Known | None:
    most = most or _MOST_CANDIDATES[context.effort + (attempt is _as_it_stands)]
    supposed, seen = Known(negated(goal)), set[Hashable]()
    for value in witnesses.candidates(context, goal):
        key = context.reduced(value).key
        if len(seen) == most:
            break
        if key not in seen:
            seen.add(key)
            found = attempt(context, opened(goal, value))
            if found and (absurd := _instance(context, supposed, value, goal, found)):
                return by_contradiction(goal, supposed, absurd)
    return None


def _within(context: Context, attempt: Callable[[], Known | None]) -> Known | None:
    """One hopeless attempt must leave time for the next effort."""
    with suppress(OutOfTime), time_limit(_SECONDS[context.effort]):
        return attempt()
    tick()
    return None


def _indirectly(context: Context, goal: Expr, depth: int) -> Known | None:
    if depth < 0:
        return None
    inner, supposed = context.suppose_not(goal)
    inner.add(supposed, meet=True)
    absurd = _within(context, partial(refute, inner, depth))
    return absurd and by_contradiction(goal, supposed, absurd, signs.TRIVIAL)


def _clash(context: Context, effort: int) -> Known | None:
    if found := context.facts.get(signs.ABSURD) or signs.bound(context, signs.ABSURD, 3):
        return found
    for known in context.having("!=", "not"):
        is_stated = known.says in context.stated
        if found := context.shows(negated(known.says), effort if is_stated else GLANCE):
            return follows(signs.ABSURD, known, found)
    return None


def refute(context: Context, depth: int) -> Known | None:
    """That the facts contradict each other."""
    for _ in range(_ROUNDS):
        saturate(context)
        if not context.vectors() or any(
            x.op == "!=" and not x.args[0].is_scalar for x in context.stated
        ):
            order.traced(context)
        if found := _clash(context, 0):
            return found
        forms = [context.facts[x] for x in context.forms if ("vanished", x) not in context.done]
        if not (vanished := signs.vanishing(context, forms) if forms else []):
            break
        for known, below in vanished:
            context.done.add(("vanished", known.says))
            order.vanished(context, known.says, below)
    return _clash(context, context.effort + 1) or _by_cases(context, depth)


def _by_cases(context: Context, depth: int) -> Known | None:
    for choice in (context.facts[x] for x in context.splits if depth > 0):
        parts, refuted = choice.says.args, []
        if ("resolved", choice.says) in context.done or any(map(context.look_up, parts)):
            continue
        for part in parts:
            inner, supposed = context.suppose_not(negated(part))
            inner.done.add(("resolved", choice.says))
            inner.add(supposed, meet=True)
            if (absurd := refute(inner, depth - 1)) is None:
                break
            refuted.append(by_contradiction(negated(part), supposed, absurd, signs.TRIVIAL))
        else:
            return follows(signs.ABSURD, choice, *refuted)
        for known in refuted:
            context.add(known)
    return None
