"""What is known in one scope of a proof, as statements and as a theory of polynomials."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from exactframes.errors import InputError
from exactframes.exact.budget import tick
from exactframes.language import tree
from exactframes.language.claims import Relation
from exactframes.language.definitions import negated
from exactframes.language.existence import divisors
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact
from exactframes.prover.algebra.normal_form import NormalForm
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.algebra.spelling import OPS, Spelling
from exactframes.prover.algebra.theory import Theory
from exactframes.prover.logic import theorems
from exactframes.prover.logic.closure import Closure
from exactframes.prover.logic.known import Known, citing, follows
from exactframes.prover.tactics.task import Keeper

GLANCE = -1  # the least effort: by the equations alone
_MOST_WORK = 1500  # terms, in one bout of completion at effort 0
_STRONGER = {">=": (">", "="), "!=": (">",), "not >": ("not >=",)}


@dataclass
class Shared:
    """What all the scopes of one attempt have in common.

    `directly` proves a statement with no case split and no supposition, at some effort.
    `proves` may use them, to some depth.
    """

    directly: Callable[["Context", Expr, int], Known | None]
    proves: Callable[["Context", Expr, int], Known | None]
    names: Iterator[str]  # for witnesses
    flips: Sequence[str]
    weights: dict[Expr, int]
    integers: frozenset[str]
    effort: int
    banned: frozenset[str] = frozenset()  # the lemmas that may not be cited
    witnesses: dict[Expr, Known] = field(default_factory=dict)
    written: frozenset[Expr] = frozenset()  # all that the claim has
    divisors: dict[Expr, list[Expr]] = field(default_factory=dict)
    # For a claim with sums, entries, powers or means. `at_start` has what the claim alone gives.
    spelling: Spelling | None = None
    saturate: Callable[["Context"], None] = lambda _: None
    at_start: Callable[[], "Context"] = field(init=False)


def gap(statement: Expr) -> Expr:
    left, right = statement.args
    return left if right is tree.zero(right.shape) else tree.sub(left, right)


def against_zero(op: str, x: Expr) -> Expr:
    return tree.compare(op, x, tree.zero(x.shape))


def conclusion(statement: Expr) -> Expr:
    """What is left of an implication without its premises."""
    return conclusion(statement.args[-1]) if statement.op == "or" else statement


def opened(quantified: Expr, value: Expr) -> Expr:
    return tree.substitute(quantified.args[1], {quantified.args[0]: value})


class Context(Keeper):
    """`terms` are the expressions that theorems are sought for. All of them exist here."""

    def __init__(self, shared: Shared, parent: "Context | None" = None) -> None:
        super().__init__()
        self.shared, self.effort = shared, shared.effort
        self.facts: dict[Expr, Known] = dict(parent.facts if parent else {})
        self.terms: dict[Expr, None] = dict(parent.terms if parent else {})
        self.stated: dict[Expr, None] = dict(parent.stated if parent else {})  # facts that were met
        self.invertible: set[Expr] = set(parent.invertible if parent else ())
        self.enabling: tuple[Known, ...] = parent.enabling if parent else ()
        self.done: set[Hashable] = set(parent.done if parent else ())
        self.probes: list[Expr] = list(parent.probes if parent else ())  # X worth a look at X'FX
        self.forms: dict[Expr, tuple[Expr, Known | None]] = dict(parent.forms if parent else {})
        self.products: set[Expr] = set(parent.products if parent else ())  # not multiplied again
        self.splits: list[Expr] = list(parent.splits if parent else ())  # each `or` worth splitting
        self.shown: dict[Expr, Known] = dict(parent.shown if parent else {})
        self.generic: set[Expr] = set(parent.generic if parent else ())  # arbitrary witnesses
        self.goal: Expr | None = parent.goal if parent else None
        self.level: int = parent.level if parent else 0  # how many sums and means it is within
        self.is_aside: bool = bool(parent and parent.is_aside)  # in a small induction by the way
        self.simplified: list[Expr] = []  # the terms of sums or means that the scope is for
        self._keys: dict[Hashable, Known] = {}
        self.tried: dict[Hashable, Hashable] = {}
        self._keyed = 0
        self._numbered: list[Known] = []
        self._told: dict[Known, Fact] = {}
        self._lifted: dict[Fact, Known] = {}

    def suppose_not(self, statement: Expr) -> tuple["Context", Known]:
        return Context(self.shared, self), Known(negated(statement))

    def supposing(self, statement: Expr) -> tuple["Context", Known]:
        """For `under`. Its scope starts from the negated implication, of which this is a part."""
        inner, supposed = Context(self.shared, self), Known(statement)
        inner.add(Known(statement, [supposed], citing()), meet=True)
        return inner, supposed

    def either(self, statement: Expr) -> Known:
        """It holds, or it does not."""
        return self.known(tree.connect("or", statement, negated(statement)), (), citing())

    def first_time(self, *key: Hashable) -> bool:
        count = len(self.done)
        self.done.add(key)
        return len(self.done) > count

    def is_worth_trying(self, *key: Hashable) -> bool:
        """False if it has been tried since the last thing was learnt."""
        state = len(self.facts), len(self.terms), len(self.theory.basis.history)
        is_new, self.tried[key] = self.tried.get(key) != state, state
        return is_new

    # Statements

    def having(self, *ops: str) -> list[Known]:
        return [known for says, known in self.facts.items() if says.op in ops]

    def calls(self, *ops: str) -> list[Expr]:
        return [node for node in self.terms if node.op in ops]

    @property
    def spelling(self) -> Spelling:
        return self.shared.spelling or Spelling(set())

    def atoms(self, *ops: str) -> list[Expr]:
        """The indexed nodes and the powers that are not written in terms of others."""
        plain = (x for x in self.calls(*ops) if x.op != "pow" or x.args[1].op != "number")
        found = (x for x in plain if x.op == "pow" or self.spelling.form(x) is None)
        return list(dict.fromkeys(map(self.spelling.representative, found)))

    def has_determinants(self) -> bool:
        """That of a scalar only says that something is divided by."""
        return any(not node.args[0].is_scalar for node in self.calls("det"))

    def orders(self) -> list[Known]:
        """The facts in the Loewner order."""
        return [x for x in self.having(">=", ">") if not x.says.args[0].is_scalar]

    def is_about_order(self) -> bool:
        atoms = (
            x for x in tree.walk([*self.stated, *filter(None, [self.goal])]) if x.op in (">=", ">")
        )
        return bool(self.orders() or self.calls("eigmin", "eigmax", "log")) or any(
            not x.args[0].is_scalar for x in atoms
        )

    def asks_for_a_bound(self) -> bool:
        """On scalars."""
        return bool(self.goal and self.goal.op in (">=", ">") and self.goal.args[0].is_scalar)

    def asks_for_values(self) -> bool:
        """Whether it is a first try at an equation on sums or the like, where signs seldom help."""
        is_equation = self.goal.op == "=" if self.goal else bool(self.simplified)
        is_direct = not any(x.op in ("!=", "not") and x.args[0].op != "det" for x in self.stated)
        return bool(self.shared.spelling) and not self.effort and is_equation and is_direct

    def _key(self, literal: Expr) -> tuple[str, Hashable]:
        if literal.op == "not":
            op, key = self._key(literal.args[0])
            return f"not {op}", key
        about = gap(literal) if literal.args[1:] else literal.args[0]
        return literal.op, self.algebra.of(about).key

    def look_up(self, literal: Expr) -> Known | None:
        """A fact that says this, or more, of the same polynomial."""
        if literal.op in ("and", "or", *tree.QUANTIFIERS) or not self.exists(literal):
            return self.facts.get(literal)
        for says, known in list(self.facts.items())[self._keyed :]:
            if says.op not in ("or", *tree.QUANTIFIERS):
                self._keys.setdefault(self._key(says), known)
        self._keyed = len(self.facts)
        op, key = self._key(literal)
        if op == "=" and not self.algebra.of(gap(literal)):
            return self.known(literal, (), dict)
        enough = (self._keys.get((x, key)) for x in (op, *_STRONGER.get(op, ())))
        found = next(filter(None, enough), None)
        return found and follows(literal, found)

    def grant(self, x: Expr, effort: int = 0) -> bool:
        """Whether a square matrix can be shown to have an inverse, which may then be written."""
        if x not in self.invertible:
            for known in self.conclusions("det-nonzero", x, effort=effort):
                self.invertible.add(x)
                self.enabling += (known,)
                self.add(known)
        return x in self.invertible

    def divisors(self, node: Expr) -> list[Expr]:
        """Also those that come out of a sum or a matrix once its place is known."""
        if node not in (known := self.shared.divisors):
            indexed = (
                (x for x in tree.values([node]) if x.op in OPS) if self.shared.spelling else ()
            )
            known[node] = divisors([node, *filter(None, map(self.spelling.form, indexed))])
        return known[node]

    def exists(self, node: Expr) -> bool:
        needed = (x for x in self.divisors(node) if x not in self.invertible)
        return all(self._is_known_divisor(x) for x in needed)

    def _is_known_divisor(self, x: Expr) -> bool:
        if not self.shared.spelling:
            return x.is_scalar and not tree.symbols([x])
        if not self.exists(x):
            return False
        own = self.algebra.of(x)
        is_plain = x.is_scalar and (own.rational or self.algebra.is_positive(own))
        if is_plain or any(self.algebra.of(y).key == own.key for y in self.invertible):
            self.invertible.add(x)
        return x in self.invertible

    def meet(self, node: Expr) -> None:
        if self.exists(node):
            found = (x for x in tree.walk([node]) if x.shape != tree.TRUTH)
            new = [x for x in found if x not in self.terms and not tree.free_variables(x)]
            new = [x for x in new if x.op not in ("family", "function")]
            self.terms.update(dict.fromkeys(new))
            for x in new if self.shared.spelling else ():
                if x.op in OPS and (form := self.spelling.form(x)):
                    self.meet(form)

    def add(self, known: Known, meet: bool = False, split: bool = False) -> None:
        """With `meet`, theorems are sought for what it is about. Then an `or` may be `split`."""
        says = known.says
        if says.op == "and":
            for part in says.args:
                self.add(follows(part, known), meet, split)
        elif says.op == "or" and any(part.op == "or" for part in says.args):
            flat = [x for part in says.args for x in (part.args if part.op == "or" else [part])]
            self.add(follows(tree.connect("or", *flat), known), meet, split)
            return
        elif says.op == "exists":
            if self.first_time("obtained", says):
                self.add(self.obtain(known)[1], meet)
        elif says not in self.facts:
            self.facts[says] = known
            if says.op in ("!=", ">") and says.args[0].is_scalar:
                self.enabling += (known,)
        if meet and says.op not in ("and", "exists") and says not in self.stated:
            self.stated[says] = None
            self.meet(says)
        if says.op == "or" and (meet or split) and says not in self.splits:
            self.splits.append(says)

    def obtain(self, known: Known) -> tuple[Expr, Known]:
        variable = known.says.args[0]
        value = tree.symbol(next(self.shared.names), variable.kind, variable.shape)
        found = self.known(opened(known.says, value), [known], citing(witness=value.name))
        self.shared.witnesses[value] = found
        self.terms[value] = None
        return value, found

    def known(
        self, says: Expr, uses: Sequence[Known], reason: Callable[..., dict[str, object]]
    ) -> Known:
        return Known(says, uses, reason, enabled_by=self.enabling)

    def shows(self, statement: Expr, effort: int = 0) -> Known | None:
        return self.facts.get(statement) or self.shared.directly(self, statement, effort)

    def conclusions(
        self,
        name: str,
        *args: Expr,
        only: Sequence[int] = (),
        effort: int = 0,
        given: Sequence[Known] = (),
    ) -> list[Known]:
        """What a theorem says of these, if its premises can be shown. The first are `given`."""
        tick()
        if name in self.shared.banned:
            return []
        with suppress(InputError):  # it would speak of a place that no matrix has
            return self._conclusions(name, args, only, effort, list(given))
        return []

    def _conclusions(
        self,
        name: str,
        args: Sequence[Expr],
        only: Sequence[int],
        effort: int,
        premises: list[Known],
    ) -> list[Known]:
        theorem = theorems.says(name)
        for premise in theorems.instance(theorem, theorems.PREMISES, args)[len(premises) :]:
            if (found := self.shows(premise, effort)) is None:
                return []
            premises.append(found)
        reason = citing(rule=name, **{"with": args})
        found_all = theorems.instance(theorem, theorems.CONCLUSIONS, args, only)
        return [self.known(says, premises, reason) for says in found_all]

    def cite(
        self,
        name: str,
        *args: Expr,
        only: Sequence[int] = (),
        effort: int = 0,
        given: Sequence[Known] = (),
        meet: bool = False,
        split: bool = False,
    ) -> bool:
        """Learn the `conclusions`."""
        key = (name, args, tuple(only))
        if key not in self.done:
            for known in self.conclusions(name, *args, only=only, effort=effort, given=given):
                self.done.add(key)
                self.add(known, meet, split)
        return key in self.done

    # Polynomials

    @cached_property
    def algebra(self) -> NormalForm:
        return NormalForm(weights=self.shared.weights)

    @cached_property
    def _theory(self) -> Theory:
        return Theory(self.algebra, self.shared.flips)

    @property
    def theory(self) -> Theory:
        """It has been told each equation, and each fact about scalars."""
        if self.tried.get("told") != len(self.facts):
            self.tried["told"] = len(self.facts)
            for known in self.having(*tree.COMPARISONS):
                if known not in self._told and Relation.of(known.says).is_plain:
                    self._theory.tell(self.fact(known))
        return self._theory

    def fact(self, known: Known) -> Fact:
        if known not in self._told:
            self._numbered.append(known)
            x = self.algebra.gap(Relation.of(known.says))
            self._told[known] = Fact(x, known.says.op, number=len(self._numbered))
        return self._told[known]

    def reduced(self, node: Expr) -> Poly:
        return self.theory.basis.remainder(self.algebra.of(node))

    def lift(self, fact: Fact, says: Expr) -> Known:
        """A fact of the theory as a statement, of which `says` is one spelling."""
        pending = [fact]
        while pending:
            top = pending[-1]
            if top.number:
                self._lifted[top] = self._numbered[top.number - 1]
            if top in self._lifted:
                pending.pop()
            elif waiting := [used for used in top.uses if used not in self._lifted]:
                pending += waiting
            else:
                is_last = top is fact and top.op == says.op
                own = says if is_last else against_zero(top.op, self.algebra.spell(top.gap))
                self._lifted[top] = self.known(own, [self._lifted[x] for x in top.uses], top.reason)
        return follows(says, self._lifted[fact])

    @cached_property
    def closure(self) -> Closure:
        return Closure(self._theory)

    def complete(self, *polys: Poly) -> None:
        """Work the equations out as far as the effort allows, also inside these."""
        theory, algebra, basis = self.theory, self.algebra, self._theory.basis
        self.closure.arguments()
        theory.absorb()
        if self.tried.get("given") != (count := sum(x.op == "=" for x in theory.given)):
            self.tried["given"] = count
            witnesses = (x for x in self.vectors() if x in self.shared.witnesses or x.op == "ones")
            columns = [algebra.of(x) for x in witnesses]
            for _ in range(2):
                self.closure.inner_products(columns, self.effort > 0 or len(columns) < 3)
                basis.complete(16 * 3**self.effort, _MOST_WORK * 4**self.effort)
            if columns and self.calls("block"):
                self.closure.rejoined()
            scalars = islice((rule.fact.gap for rule in basis.rules if not rule.word), 40)
            self.closure.enter([*scalars] if columns else [])
            self.closure.enter(fact.gap for fact in theory.given if fact.number)
        if self.calls("kron"):
            theory.saturate(polys)
        self.closure.enter(polys)

    def vectors(self) -> list[Expr]:
        named = self.calls("symbol") + (
            self.atoms("ones", "member") if self.shared.spelling else []
        )
        return [x for x in named if not x.is_scalar and x.shape[1].fixed == 1]
