"""Proofs about any one term of a sum, any one outcome, or the next case of an induction."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from exactframes.language import indexed, tree
from exactframes.language.definitions import is_plainly_whole, negated, within
from exactframes.language.evaluation.scopes import is_random
from exactframes.language.sizes import Size
from exactframes.language.tree import Expr
from exactframes.prover.logic.context import Context, against_zero, gap
from exactframes.prover.logic.known import Known, citing, follows, under

_ONE = tree.number(1)


def has_facts(context: Context, total: Expr) -> bool:
    """Whether anything is known of the terms of a sum, or of the outcomes of a mean."""
    if total.op == "E":
        return any(is_random(says) for says in context.stated if says in context.facts)
    return bool(context.having("forall", "upper"))


def enter(context: Context, node: Expr) -> bool:
    """Meet an expression, once all that it divides by is shown to have an inverse."""
    for last_try in (False, True):
        needed = context.divisors(node)
        if all(context.exists(tree.call("inv", x)) or context.grant(x) for x in needed):
            context.meet(node)
            return True
        for part in tree.values([node, *needed]) if not last_try else ():
            context.meet(part)
        context.shared.saturate(context)
    return False


def _counter(context: Context) -> Expr:
    name = next(context.shared.names)
    context.spelling.whole.add(name)
    return tree.symbol(name)


def _lean(context: Context) -> Context:
    """It has the facts, and seeks theorems only for what it meets itself."""
    inner = Context(context.shared, context)
    inner.terms, inner.goal, inner.probes = {}, None, []
    return inner


@dataclass
class Term:
    """A scope for any one term of the sums over a range, or for any one outcome."""

    outer: Context
    context: Context
    supposed: Known
    cited: list[Known]
    ends: tuple[Expr, Expr] | None = None
    counter: Expr | None = None

    @staticmethod
    def of(outer: Context, total: Expr) -> "Term":
        if total.op == "E":
            stated = (outer.facts[x] for x in outer.stated if x in outer.facts and not is_random(x))
            inner, supposed = (
                _lean(outer.shared.at_start()),
                Known(against_zero("=", tree.number(0))),
            )
            inner.done |= {
                key for key in outer.done if isinstance(key, tuple) and key[0] == "total"
            }
            inner.level = outer.level + 1
            cited = [known for known in stated if known.says not in inner.facts]
            for known in cited:
                inner.add(known)
            return Term(outer, inner, supposed, cited)
        first, last = total.args[1:3]
        x = _counter(outer) if is_plainly_whole(first) else tree.symbol(next(outer.shared.names))
        inner, supposed = _lean(outer), Known(tree.connect("and", *within(x, first, last)))
        inner.level += 1
        inner.add(supposed, meet=True)
        inner.done |= {("counted", size) for size in tree.walk([last, x])}
        return Term(outer, inner, supposed, [], (first, last), x)

    @property
    def size(self) -> Size | None:
        """How many terms there are, if that is made of sizes and is at least 1."""
        if not self.ends:
            return None
        mirror = self.outer.spelling.mirror
        places = mirror.parser.indices
        count = places.index(mirror.node(tree.add(tree.sub(*self.ends[::-1]), _ONE)))
        return mirror.size(count) if (places.least(count) or 0) > 0 else None

    def moves(self, node: Expr) -> bool:
        """Whether it may differ from term to term."""
        return self.counter in tree.walk([node]) if self.counter else is_random(node)

    def other(self) -> Expr | None:
        """An index such that more is known of the terms that are not at it."""
        pairs = (x.args[::way] for x in _equations(self.context) for way in (1, -1))
        others = (y for x, y in pairs if x is self.counter)
        return next((y for y in others if not self.moves(y)), None)

    def apart_from(self, other: Expr) -> Expr | None:
        """1 − δ: it is 0 for the term at that index, and 1 for the others."""
        if not (self.ends and self.counter and (size := self.size)):
            return None
        algebra, shift = self.context.algebra, tree.sub(_ONE, self.ends[0])
        places = (algebra.spell(algebra.of(tree.add(x, shift))) for x in (self.counter, other))
        return tree.sub(_ONE, indexed.element(tree.identity(size), *places))

    def opened(self, total: Expr) -> Expr:
        return tree.substitute(
            total.args[-1], {total.args[0]: self.counter} if self.counter else {}
        )

    def closed(self, term: Expr) -> Expr:
        if not (self.ends and self.counter):
            return tree.apply("E", [term])
        k = tree.bound(f"_{self.counter.name}", "real", self.counter.shape)
        return tree.apply("sum", [k, *self.ends, tree.substitute(term, {self.counter: k})])

    def total(self, op: str, total: Expr, show: Callable[[Expr], Known | None]) -> Known | None:
        """`total op 0`, if `show` has it of the term."""
        cited, term = list(self.cited), self.opened(total)
        if op == ">" and self.ends:
            has_terms = self.outer.shows(tree.compare(">=", *self.ends[::-1]))
            if not has_terms:
                return None
            cited.append(has_terms)
        if not (found := show(against_zero(op, term))):
            return None
        reason = citing(each=self.counter.name if self.counter else "", inner=[term])
        says, enabling = against_zero(op, total), self.outer.enabling
        return Known(says, [found, *cited], reason, supposes=self.supposed, enabled_by=enabling)


def by_range(totals: Iterable[Expr]) -> list[list[Expr]]:
    """Those in one list can share a scope."""
    groups: dict[tuple[Expr, ...], list[Expr]] = {}
    for total in totals:
        groups.setdefault(total.args[1:3], []).append(total)
    return list(groups.values())


def each(scope: Term, op: str, total: Expr, depth: int) -> Known | None:
    """`total op 0`, from the same of its term."""
    if not enter(scope.context, scope.opened(total)):
        return None
    return scope.total(op, total, lambda x: scope.outer.shared.proves(scope.context, x, depth))


def nested(context: Context, op: str, total: Expr) -> Known | None:
    """`total op 0` for sums within sums, from the same of their innermost term."""
    if total.op == "sum":
        scope = Term.of(context, total)
        return scope.total(op, total, lambda says: nested(scope.context, op, gap(says)))
    if not enter(context, total):
        return None
    says = against_zero(op, total)
    context.simplified = [total]
    context.shared.saturate(context)
    if not (found := context.shows(says)) and (same := _undecided(context)):
        return by_cases(context, same, cases_of(context, same), says)
    return found


def _undecided(context: Context) -> Expr | None:
    """An equation between two indices on which a fact depends."""
    return next((x for x in _equations(context) if all(y.op == "symbol" for y in x.args)), None)


def _equations(context: Context) -> Iterator[Expr]:
    stated = (x.says for x in context.having("or") if x.says in context.stated)
    return (x for says in stated for x in says.args[:-1] if x.op == "=" and len(set(x.args)) > 1)


def cases_of(context: Context, either: Expr) -> list[tuple[Context, Known]]:
    return [context.supposing(says) for says in (either, negated(either))]


def by_cases(
    context: Context, either: Expr, cases: Sequence[tuple[Context, Known]], goal: Expr
) -> Known | None:
    """`cases` has the scopes that suppose a statement, and its negation."""
    found = []
    for inner, case in cases:
        if not enter(inner, goal):
            return None
        inner.shared.saturate(inner)
        if not (shown := inner.shows(goal, 1)):
            return None
        found.append(under(case, shown))
    return follows(goal, context.either(either), *found)


def by_induction(
    context: Context, goal: Expr, name: Expr, depth: int, origin: Expr | None = None
) -> Known | None:
    """Up to a size or a whole number, from 1, from 0 or from the origin; or down to one, from 0."""
    zero = tree.number(0)
    ways = [(name, _ONE), (name, zero), (tree.neg(name), zero)]
    ways = [(tree.sub(name, origin), zero)] if origin else ways
    reached = (context.shows(tree.compare(">=", *way)) for way in ways)
    if not (bound := next(filter(None, reached), None)):
        return None
    (last, first), x = bound.says.args, _counter(context)
    whole = context.shows(tree.call("integer", last))
    if not whole or not context.first_time("induction", goal, last):
        return None
    counts = first, x, tree.add(x, _ONE)
    values = (tree.add(origin, y) if origin else y if last is name else tree.neg(y) for y in counts)
    start, case, after = (tree.substitute(goal, {name: y}) for y in values)
    base, step = _lean(context), _lean(context)
    for inner in (base, step):
        inner.done |= {("counted", name), ("counted", x)}
    if not (enter(base, start) and (started := context.shared.proves(base, start, depth))):
        return None
    ranges = within(x, first, tree.sub(last, _ONE))
    supposed = Known(tree.connect("and", *ranges, case))
    for part in ranges:
        step.add(Known(part, [supposed], citing()), meet=True)
    if not (enter(step, case) and enter(step, after)):
        return None
    step.add(Known(case, [supposed], citing(), enabled_by=step.enabling), meet=True)
    if not (found := context.shared.proves(step, after, depth)):
        return None
    reason = citing(induction=x.name, of=case, inner=[case, after], **{"with": [first, last]})
    uses = [found, started, whole, bound]
    return Known(goal, uses, reason, supposes=supposed, enabled_by=context.enabling)
