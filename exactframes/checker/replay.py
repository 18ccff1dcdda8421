"""Replays a certificate: each step must show its fact, and the last must show the claim."""

import json
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

from exactframes.checker.calculus.differential import derivative
from exactframes.checker.guards import Guard, Rejected, need
from exactframes.checker.nodes import ATOMS, Node, free_in, is_plainly_real, walk
from exactframes.checker.rules import GRANTS, RULES
from exactframes.checker.scope import IMPLIES, POSITIVE, Scope
from exactframes.checker.sizes import SCALAR
from exactframes.checker.statement import Statement, read_statement
from exactframes.checker.syntax import Parser, is_name

FORMAT = "exactframes-certificate"
VERSION = 2

# By the field that marks each kind of step: its other fields, and those that it may have.
_STEPS: dict[str, tuple[dict[str, type], dict[str, type]]] = {
    "rule": ({"rule": str, "with": list, "from": list}, {}),
    "each": ({"each": str, "steps": list, "from": list}, {}),
    "induction": ({"induction": str, "of": str, "with": list, "steps": list, "from": list}, {}),
    "steps": ({"steps": list}, {"mode": str}),
    "witness": ({"witness": str, "from": list}, {}),
    "at": ({"at": str, "from": list}, {"order": int}),
    "indices": ({"indices": bool}, {}),
    "proviso": ({"proviso": bool}, {}),
    "from": ({"from": list}, {}),
}


def check(certificate: Any, pulse: Callable[[], None] | None = None) -> list[str]:
    """The statements that a certificate proves. Raises Rejected unless it proves them all."""
    _fields(certificate, {"format": str, "version": int, "claims": list})
    need(certificate["format"] == FORMAT, "this is not an exactframes certificate")
    is_known = 1 <= certificate["version"] <= VERSION
    need(is_known, f"only versions up to {VERSION} are known; upgrade exactframes")
    need(certificate["claims"], "there is no claim")
    guard = Guard(pulse)
    with _if_not_too_deep():
        return [_Replay(claim, guard).run(concludes=True) for claim in certificate["claims"]]


def check_steps(claim: Any, pulse: Callable[[], None] | None = None, gap: str = "") -> Statement:
    """Check that what each step shows holds at every instance. The goal is not proved, or used.

    With steps, `gap` may give an expression, which must equal the goal's gap.
    """
    with _if_not_too_deep():
        replay = _Replay(claim, Guard(pulse))
        if claim["steps"]:
            replay.run(concludes=False)
        if gap:
            goal, written = replay.statement.goal, replay.term(gap)
            need(goal.op in ATOMS, "the claim has no gap")
            difference = replay.parser.minus(goal.args[0], written)
            need(replay.values.vanishes(difference), "that is not the claim's gap")
        return replay.statement


@cache
def lemmas() -> dict[str, dict[str, Any]]:
    """Each `says` what a rule might, and has `steps` that prove it from the rules."""
    found: dict[str, Any] = json.loads(Path(__file__).with_name("lemmas.json").read_bytes())
    return found


@cache
def _proved_lemma(name: str) -> str:
    """It may cite only the lemmas before it, so none rests on itself."""
    order, lemma = list(lemmas()), lemmas()[name]
    check_lemma(lemma["says"], lemma["steps"], order[: order.index(name)])
    return str(lemma["says"])


def check_lemma(says: str, steps: list[Any], earlier: Collection[str] = ()) -> None:
    """For complex matrices of every size. Nothing is taken to exist."""
    parser, names = Parser(Guard()), dict[str, Node]()
    parameters, premises, conclusions = says.split("|")
    for parameter in parameters.split(","):
        name, text = map(str.strip, parameter.split(":"))
        shape = parser.read(text, parser.shape, names)
        names[name] = parser.node("symbol", data=(name, "complex"), shape=shape)
    proof = _Proof(parser, "words", names)
    proof.citable = earlier
    proof.start([], proof.statements(premises, names), [])
    proof.prove(steps, parser.joined("and", proof.statements(conclusions, names)))


@contextmanager
def _if_not_too_deep() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise Rejected("an expression is nested too deeply") from None


def _fields(value: Any, required: dict[str, type], optional: dict[str, type] | None = None) -> None:
    kinds = required | (optional or {})
    need(isinstance(value, dict), "expected a JSON object")
    for name in [*required, *value]:
        need(
            type(value.get(name)) is kinds.get(name), f"the field {name[:30]!r} is wrong or missing"
        )


class _Proof(Scope):
    provisos: tuple[Node, ...] = ()
    assumed = 0  # how many of the facts are the statement's
    written: frozenset[Node] = frozenset()
    whole: frozenset[Node] = frozenset()  # the symbols that are declared to be
    citable: Collection[str] | None = None  # the lemmas, if not all of them

    def read(self, text: Any, rule: Callable[[], Any], names: dict[str, Node]) -> Any:
        need(type(text) is str, "an expression is a string")
        count = len(names)
        found = self.parser.read(text, rule, names)
        need(len(names) == count, "a size is not declared")
        return found

    def term(self, text: Any) -> Node:
        found: Node = self.read(text, self.parser.term, self.names)
        return found

    def statements(self, text: str, names: dict[str, Node]) -> list[Node]:
        rule = partial(self.parser.several, self.parser.statement, ";")
        return self.read(text, rule, names) if text.strip() else []

    def prove(self, steps: list[Any], goal: Node | None) -> None:
        need(steps, "there is no step")
        for place, step in enumerate(steps, 1):
            try:
                self.step(step, goal if place == len(steps) else None)
            except Rejected as error:
                raise type(error)(f"step {place}: {error}") from None

    def step(self, step: Any, goal: Node | None) -> None:
        kind = next((word for word in _STEPS if isinstance(step, dict) and word in step), "")
        required, optional = _STEPS.get(kind, ({}, {"by": str, "plus": str}))
        _fields(step, required | ({} if goal else {"shows": str}), optional | {"forms": list})
        for place in step.get("from", ()):
            need(type(place) is int and 1 <= place <= len(self.facts), "there is no such fact")
        cited = [self.facts[place - 1] for place in step.get("from", ())]
        if kind in ("witness", "at"):
            need(cited, "no fact is cited")
            for _ in range(step.get("order", 0)):
                cited[0] = self.differentiated(cited[0])
            cited[0] = (self.obtain if kind == "witness" else self.at)(step[kind], cited[0])
        self.learn(step.get("forms", []))
        fact = goal or self.read(step["shows"], self.parser.statement, self.names)
        if kind == "rule":
            self.cite(step, cited, fact)
        elif kind == "steps":
            self.by_contradiction(step["steps"], step.get("mode", self.mode), fact)
        elif kind == "each":
            self.term_by_term(step, cited, fact)
        elif kind == "induction":
            self.by_induction(step, cited, fact)
        elif kind == "indices":
            need(fact.op == "=", "index notation shows only equations")
            need(not self.parser.indices.form(fact.args[0]), "the two sides differ, entry by entry")
        elif kind == "proviso":
            need(any(self.follows([x], fact) for x in self.provisos), "there is no such proviso")
        elif kind:
            need(self.follows(cited, fact), "that does not follow from the facts cited")
        else:
            self.combine(step, fact)
        if not goal:
            self.record(fact)

    def by_contradiction(self, steps: list[Any], mode: str, fact: Node) -> None:
        """The steps show the fact, and may use its negation. All else that they learn is lost."""
        self.inner(mode, self.names, [self.parser.negated(fact)]).prove(steps, fact)

    def inner(
        self, mode: str, names: dict[str, Node], new: list[Node], anywhere: bool = False
    ) -> "_Proof":
        """A scope with further facts. If it is about `anywhere`, it is at any other outcome."""
        inner, true = _Proof(self.parser, mode, names), self.parser.is_real(self.parser.number(0))
        inner.provisos, inner.citable, inner.assumed = self.provisos, self.citable, self.assumed
        inner.values.forms, inner.written = dict(self.values.forms), self.written
        granted = [x for x in self.granted if not (anywhere and x.varies) or x in self.written]
        integers = [x for x in self.integers if not (anywhere and x.varies) or x in self.whole]
        inner.whole = self.whole
        kept = (not (anywhere and x.varies) or k < self.assumed for k, x in enumerate(self.facts))
        facts = [x if is_kept else true for x, is_kept in zip(self.facts, kept, strict=True)]
        inner.inverses = [x for x in self.inverses if not (anywhere and x.varies)]
        inner.start(granted, facts + new, integers)
        return inner

    def learn(self, forms: list[Any]) -> None:
        """Each pair is equal in index notation. From here on, the first is read as the second."""
        for pair in forms:
            need(type(pair) is list and len(pair) == 2, "a form is a pair of expressions")
            old, new = map(self.term, pair)
            need(not self.parser.indices.form(self.parser.minus(old, new)), "that is not its form")
            self.values.forms[self.parser.indices.tidy(old)] = new
        if forms:
            self.read_anew()

    def symbol(self, name: str, like: Node, names: dict[str, Node]) -> Node:
        """A new one, of a variable's kind and shape."""
        need(is_name(name) and name not in names, f"{name[:30]!r} cannot be declared")
        names[name] = self.parser.node("symbol", data=(name, like.data[1]), shape=like.shape)
        return names[name]

    def term_by_term(self, step: dict[str, Any], cited: list[Node], fact: Node) -> None:
        """What the steps show of any term holds of the sum; of any outcome, of the mean."""
        parser, names = self.parser, dict(self.names)
        need(fact.op in ("=", ">=", ">", "psd", "pd"), "that is not shown term by term")
        total, zero = fact.args[0].args
        if total.op == "prod" and fact.op == "=":
            return self.factor_by_factor(step, total, zero.args[0])
        need(
            total.op in ("sum", "E") and zero.args[0].op == "zero",
            "that is no sum or mean, against 0",
        )
        term, known = total.args[-1], [parser.is_real(parser.number(0))]
        if total.op == "sum":
            k, first, last = total.args[:3]
            x = self.symbol(step["each"], k, names)
            term = parser.replaced(term, {k: x})
            known = [parser.node("and", *parser.within(x, first, last))]
            has_terms = self.follows(cited, parser.node(">=", parser.minus(last, first)))
            need(fact.op not in (">", "pd") or has_terms, "the sum may have no terms")
        inner = self.inner(self.mode, names, known, anywhere=total.op == "E")
        return inner.prove(step["steps"], parser.node(fact.op, parser.node("add", term, zero)))

    def factor_by_factor(self, step: dict[str, Any], product: Node, other: Node) -> None:
        """Equal factors have one product. That of exp(u) is the exponential of the sum of u."""
        parser, names = self.parser, dict(self.names)
        ranged, op = (other.args[0], "sum") if other.op == "exp" else (other, "prod")
        need(ranged.op == op and ranged.args[1:3] == product.args[1:3], "the ranges differ")
        x = self.symbol(step["each"], product.args[0], names)
        left, right = (parser.replaced(y.args[3], {y.args[0]: x}) for y in (product, ranged))
        gap = parser.minus(left, parser.node("exp", right) if op == "sum" else right)
        known = parser.node("and", *parser.within(x, *product.args[1:3]))
        self.inner(self.mode, names, [known]).prove(step["steps"], parser.node("=", gap))

    def by_induction(self, step: dict[str, Any], cited: list[Node], fact: Node) -> None:
        """The cited facts give the first case and that the last is reached; the steps, the next."""
        parser, names, one = self.parser, dict(self.names), self.parser.number(1)
        need(len(step["with"]) == 2, "an induction has a first and a last value")
        first, last = map(self.term, step["with"])
        need(not (first.varies or last.varies), "an index cannot be random")
        need(is_plainly_real(first) and is_plainly_real(last), "the ends of a range are real")
        x = self.symbol(step["induction"], parser.fresh(), names)
        case = self.read(step["of"], parser.statement, names)
        start, after, end = (
            parser.replaced(case, {x: y}) for y in (first, parser.node("add", x, one), last)
        )
        for wanted in (start, *parser.within(last, first, last)[:2]):
            need(self.follows(cited, wanted), "the induction does not start, or does not arrive")
        known = parser.node("and", *parser.within(x, first, parser.minus(last, one)), case)
        self.inner(self.mode, names, [known]).prove(step["steps"], after)
        need(self.follows([end], fact), "that is not the last case")

    def obtain(self, name: str, fact: Node) -> Node:
        """What is known of a new symbol for the value that the fact says exists."""
        need(fact.op == "exists", "a witness comes from `exists`")
        return self.parser.opened(fact, self.symbol(name, fact.args[0], self.names))

    def differentiated(self, fact: Node) -> Node:
        """An equation for every real number, whose sides are smooth, holds of their derivatives."""
        need(fact.op == "forall" and fact.args[1].op == "=", "that is no equation for all values")
        x, gap = fact.args[0], fact.args[1].args[0]
        change = derivative(self.parser, "diff", gap, x)
        needed = self.parser.needs(self.parser.node("add", gap, change), {})
        need(not free_in(x, *needed), "the equation may not exist at some value")
        zero = self.parser.node("zero", shape=gap.shape)
        return self.parser.node("forall", x, self.parser.node("=", self.parser.minus(change, zero)))

    def at(self, text: str, fact: Node) -> Node:
        """An instance of `forall`. That of a real variable holds unless the value is not real."""
        need(fact.op == "forall", "an instance comes from `forall`")
        value = self.term(text)
        found, real = self.parser.opened(fact, value), self.parser.is_real(value)
        if fact.args[0].data[1] == "complex":
            return found
        return self.parser.node("or", self.parser.negated(real), found)

    def zeroed(self, node: Node) -> Node:
        """With zero for the gap of each equation, which is its value."""
        gaps = (x for x in walk([node]) if x.op == "fact" and x.data == "=")
        return self.parser.replaced(
            node, {x: self.parser.node("zero", shape=x.shape) for x in gaps}
        )

    def combine(self, step: dict[str, str], fact: Node) -> None:
        """gap = by + plus, where `by` is zero because its equations are, and `plus` has a sign."""
        need(fact.op in ATOMS, "`by` and `plus` show no compound statement")
        rest, minus, op = fact.args[0], self.parser.minus, "="
        if "by" in step:
            by = self.term(step["by"])
            need(self.values.vanishes(self.zeroed(by)), "`by` is not zero when its equations are")
            rest = minus(rest, by)
        if "plus" in step:
            sign = self.sign(plus := self.term(step["plus"]), {})
            need(sign, "`plus` is not plainly nonnegative")
            ops = (">=", ">") if plus.shape == SCALAR else ("psd", "pd")
            rest, op = minus(rest, plus), ops[sign == POSITIVE]
        elif fact.op == "!=":
            is_nonzero = self.field.is_nonzero(self.values.poly(rest))
            return need(is_nonzero, "the gap is not shown to be nonzero")
        elif fact.op == "integer":
            return need(self.values.is_whole(self.values.poly(rest)), "that is not plainly whole")
        need(fact.op in IMPLIES[op], f"this shows {op}, not {fact.op}")
        return need(self.values.vanishes(rest), "the two sides do not agree")

    def cite(self, step: dict[str, Any], cited: list[Node], fact: Node) -> None:
        rule = step["rule"]
        is_known = rule in RULES or rule in (lemmas() if self.citable is None else self.citable)
        need(is_known, f"there is no rule {rule[:30]!r}")
        parameters, premises, conclusions = (RULES.get(rule) or _proved_lemma(rule)).split("|")
        count = parameters.count(":")
        need(count == len(step["with"]), f"the rule has {count} parameters")
        values = [self.term(text) for text in step["with"]]
        for value in values:
            self.values.of(value)
        names = self.parser.bind(parameters, values)
        if rule == "range-split":
            need(names["S"].op in ("sum", "prod"), "S is no sum or product")
            (k, names["a"], names["b"], term), op = names["S"].args, names["S"].op
            after = self.parser.node("add", names["c"], self.parser.number(1))
            ends = (names["a"], names["c"]), (after, names["b"])
            parts = (self.parser.node(op, k, *pair, term) for pair in ends)
            names["T"] = self.parser.node("add" if op == "sum" else "mul", *parts)
        if rule == "kron-blocks":
            need(names["A"].op == "block", "A is not written in blocks")
            cells = (self.parser.node("kron", cell, names["X"]) for cell in names["A"].args)
            names["S"] = self.parser.node("block", *cells, data=names["A"].data)
        wanted = self.statements(premises, names)
        need(len(wanted) == len(cited), f"the rule has {len(wanted)} premises")
        for premise, known, place in zip(wanted, cited, step["from"], strict=True):
            need(self.follows([known], premise), f"${place} is not the premise")
        found = self.statements(conclusions, names)
        if rule in GRANTS:
            self.grant_inverse(names["A"])
        for conclusion in found:
            self.must_exist(conclusion)
        need(any(self.follows([x], fact) for x in found), "the rule does not say so")


class _Replay(_Proof):
    def __init__(self, claim: Any, guard: Guard) -> None:
        _fields(claim, {"statement": str, "sizes": list, "mode": str, "steps": list})
        for item in claim["sizes"]:
            fits = type(item) is list and [type(part) for part in item] == [int, str, str]
            need(fits, "an implied size is [place, rows, columns]")
        implied = {place: (rows, columns) for place, rows, columns in claim["sizes"]}
        parser = Parser(guard)
        self.statement = read_statement(parser, claim["statement"], implied)
        super().__init__(parser, claim["mode"], self.statement.names)
        self.provisos, self.steps = tuple(self.statement.provisos), claim["steps"]

    def run(self, concludes: bool) -> str:
        statement = self.statement
        written = [*statement.names.values(), *statement.assumptions, statement.goal]
        written += statement.differentiated
        self.assumed, self.written = len(statement.assumptions), frozenset(written)
        integers = [statement.names[name] for name in statement.integers]
        self.whole = frozenset(integers)
        self.start(written, statement.assumptions, integers)
        self.prove(self.steps, statement.goal if concludes else None)
        return statement.text
