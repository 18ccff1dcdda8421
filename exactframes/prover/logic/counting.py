"""Linear bounds on indices and sizes. They are many and easy, and so need no linear programme."""

from collections.abc import Sequence
from fractions import Fraction

from exactframes.exact.budget import tick
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.logic.context import Context, gap
from exactframes.prover.logic.known import Known
from exactframes.prover.tactics.bounds.positivity import Column, combined, multiple

_LONGEST = 4  # chain of facts


class _Counts:
    def __init__(self, context: Context) -> None:
        self.context, self.algebra = context, context.algebra
        self.facts: list[Fact] = []
        self.names: set[str] = set()
        self._waiting: list[Known] = []
        self._read = 0

    def refreshed(self) -> "_Counts":
        context = self.context
        if new := list(context.facts.values())[self._read :]:
            self._read += len(new)
            wholes = (x.says.args[0] for x in new if x.says.op == "integer")
            self.names |= context.spelling.whole | {x.name for x in wholes if x.op == "symbol"}
            bounds = (x for x in new if x.says.op in ("=", ">=", ">") and x.says.args[0].is_scalar)
            waiting, self._waiting = [*self._waiting, *filter(self._is_linear, bounds)], []
            for known in waiting:
                fact = context.fact(known)
                self.facts.append(fact) if self.has(fact.gap) else self._waiting.append(known)
        return self

    def _is_linear(self, known: Known) -> bool:
        return all(len(m) < 2 for _, m in self.context.fact(known).gap.terms)

    def has(self, x: Poly) -> bool:
        own = (self.algebra.variables[k] for k in x.variables)
        is_count = (
            v.kind == "size" or (v.expr.op == "symbol" and v.expr.name in self.names) for v in own
        )
        return x.is_scalar and all(len(m) < 2 for _, m in x.terms) and all(is_count)

    def chain(
        self, x: Poly, is_strict: bool, used: Sequence[Fact], most: int
    ) -> list[Column] | None:
        """Multiples of facts that take the variables out one by one, and what is then left."""
        tick()
        last = multiple(self.algebra, None, x)
        if last and (last.op == ">" or not is_strict):
            return [last]
        terms = [term for term in x.terms if term[1]]
        terms.sort(key=lambda t: x.terms[t] > 0 and self.algebra.variables[t[1][0]].kind == "size")
        for fact in self.facts if terms and most else ():
            if fact not in used and (own := fact.gap.terms.get(terms[0])):
                column = multiple(self.algebra, fact, Poly.number(x.terms[terms[0]] / own))
                strict = is_strict and fact.op != ">"
                if column and (
                    rest := self.chain(x - column.poly, strict, [*used, fact], most - 1)
                ):
                    return [column, *rest]
        return None


def is_about_counts(context: Context, statement: Expr) -> bool:
    if not context.shared.spelling:
        return False
    return context.kept(_Counts).refreshed().has(context.algebra.of(gap(statement)))


def _learns_of_sizes(context: Context, x: Poly) -> bool:
    """That each is at least 1."""
    sizes = (v.expr for k in x.variables if (v := context.algebra.variables[k]).kind == "size")
    new = [size for size in sizes if context.first_time("at least 1", size)]
    for size in new:
        context.cite("discreteness", size)
    return bool(new)


def bound(context: Context, statement: Expr) -> Known | None:
    x = context.algebra.of(gap(statement))
    counts = context.kept(_Counts).refreshed()
    chains = (counts.chain(x, statement.op == ">", (), most) for most in range(_LONGEST + 1))
    if not (columns := next(filter(None, chains), None)):
        return bound(context, statement) if _learns_of_sizes(context, x) else None
    parts = [(Fraction(1), column) for column in columns]
    return context.lift(combined(x, statement.op, parts), statement)
