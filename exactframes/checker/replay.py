"""Replays a certificate: each step must show its fact, and the last must show the claim."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from exactframes.checker.entries import Entries
from exactframes.checker.functions import Field
from exactframes.checker.guards import Guard, PastLimit, Rejected, need
from exactframes.checker.rules import GRANTS, RULES
from exactframes.checker.sizes import ONE, SCALAR
from exactframes.checker.statement import Statement, read_statement
from exactframes.checker.syntax import Fact, Node, Parser
from exactframes.checker.values import Values
from exactframes.checker.words import Words

FORMAT = "exactframes-certificate"
VERSION = 1

_IMPLIES = {"=": ("=", ">="), "!=": ("!=",), ">=": (">=",), ">": (">", ">=", "!=")}
_UNKNOWN, _NONNEGATIVE, _POSITIVE = range(3)


def check(certificate: Any, pulse: Callable[[], None] | None = None) -> list[str]:
    """The statements that a certificate proves. Raises Rejected unless it proves them all."""
    _fields(certificate, {"format": str, "version": int, "claims": list})
    need(certificate["format"] == FORMAT, "this is not an exactframes certificate")
    need(certificate["version"] == VERSION, f"only version {VERSION} is known; upgrade exactframes")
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
            written = replay.read(gap, replay.parser.sum, replay.names)
            difference = replay.minus(replay.statement.goal.gap, written)
            need(replay.values.vanishes(difference), "that is not the claim's gap")
        return replay.statement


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


@contextmanager
def _if_possible() -> Iterator[None]:
    """What this mode cannot compute is not recorded, and so cannot be used."""
    try:
        yield
    except PastLimit:
        raise
    except Rejected:
        pass


class _Replay:
    def __init__(self, claim: Any, guard: Guard) -> None:
        _fields(claim, {"statement": str, "sizes": list, "mode": str, "steps": list})
        need(claim["mode"] in ("words", "entries"), "the mode is words or entries")
        for item in claim["sizes"]:
            fits = type(item) is list and [type(part) for part in item] == [int, str, str]
            need(fits, "an implied size is [place, rows, columns]")
        implied = {place: (rows, columns) for place, rows, columns in claim["sizes"]}
        self.parser, self.field = Parser(guard), Field(guard)
        self.values: Values[Any] = (Words if claim["mode"] == "words" else Entries)(self.field)
        self.statement = read_statement(self.parser, claim["statement"], implied)
        # A fact is named $1, $2, ...; in `zeroed` an equation's name stands for zero instead.
        self.names, self.zeroed = dict(self.statement.names), dict(self.statement.names)
        self.facts: list[Fact] = []
        self.steps: list[Any] = claim["steps"]

    def run(self, concludes: bool) -> str:
        statement, steps = self.statement, self.steps
        gaps = [fact.gap for fact in (*statement.assumptions, statement.goal)]
        self.grant([*statement.names.values(), *gaps])
        self.values.known.clear()  # so that all forms reflect all that is now known of the atoms
        for fact in statement.assumptions:
            self.record(fact)
        if self.values.unknowns:  # an assumption may have let a power expand
            self.values.known.clear()
        need(steps, "there is no step")
        for place, step in enumerate(steps, 1):
            try:
                self.step(step, last=concludes and place == len(steps))
            except Rejected as error:
                raise type(error)(f"step {place}: {error}") from None
        return statement.text

    def grant(self, roots: list[Node]) -> None:
        """Record that these nodes exist, and so all under them. Nothing else is ever assumed to."""
        seen = set(roots)
        for node in roots:
            roots += [arg for arg in dict.fromkeys(node.args) if arg not in seen]
            seen.update(node.args)
        self.values.existing |= seen
        for node in roots:
            is_natural = node.op == "pow" and node.args[1].op == "number"
            if node.op in ("inv", "div", "pow") and not is_natural:
                divisor = self.parser.node("inv", node.args[1]) if node.op == "div" else node
                self.values.existing.add(divisor)
                with _if_possible():
                    self.values.of(divisor)

    def record(self, fact: Fact) -> None:
        self.facts.append(fact)
        name, node = f"${len(self.facts)}", self.parser.node("fact", fact.gap, data=fact.op)
        self.names[name] = node
        self.zeroed[name] = self.parser.node("zero", shape=node.shape) if fact.op == "=" else node
        if fact.op in (">", "!=") and node.shape == SCALAR:
            with _if_possible():
                self.field.reciprocal(self.values.poly(node), given=True)

    def read(self, text: Any, rule: Callable[[], Any], names: dict[str, Node]) -> Any:
        need(type(text) is str, "an expression is a string")
        count = len(names)
        found = self.parser.read(text, rule, names)
        need(len(names) == count, "a size is not declared")
        return found

    def step(self, step: Any, last: bool) -> None:
        shows: dict[str, type] = {} if last else {"shows": str}
        cites = isinstance(step, dict) and "rule" in step
        if cites:
            _fields(step, shows | {"rule": str, "with": list, "from": list})
        else:
            _fields(step, shows, {"by": str, "plus": str})
        fact = self.statement.goal
        if not last:
            fact = self.read(step["shows"], self.parser.relation, self.names)
        (self.cite if cites else self.combine)(step, fact)
        if not last:
            self.record(fact)

    def minus(self, left: Node, right: Node) -> Node:
        return self.parser.node("add", left, self.parser.node("neg", right))

    def combine(self, step: dict[str, str], fact: Fact) -> None:
        """gap = by + plus, where `by` is zero because its equations are, and `plus` has a sign."""
        rest = fact.gap
        if "by" in step:
            zeroed = self.read(step["by"], self.parser.sum, self.zeroed)
            need(self.values.vanishes(zeroed), "`by` is not zero when its equations are")
            rest = self.minus(rest, self.read(step["by"], self.parser.sum, self.names))
        op = "="
        if "plus" in step:
            plus = self.read(step["plus"], self.parser.sum, self.names)
            sign = self.sign(plus, {})
            need(sign, "`plus` is not plainly nonnegative")
            rest, op = self.minus(rest, plus), ">" if sign == _POSITIVE else ">="
        elif fact.op == "!=":
            need(
                self.field.is_nonzero(self.values.poly(rest)), "the gap is not shown to be nonzero"
            )
            return
        need(fact.op in _IMPLIES[op], f"this shows {op}, not {fact.op}")
        need(self.values.vanishes(rest), "the two sides do not agree")

    def sign(self, node: Node, known: dict[Node, int]) -> int:
        if node not in known:
            known[node] = _UNKNOWN if node.shape != SCALAR else self._plain_sign(node, known)
            if node.shape == SCALAR and not known[node]:
                x = self.values.poly(node)
                known[node] = _POSITIVE if self.field.sign(x) > 0 else int(not x)
        return known[node]

    def _plain_sign(self, node: Node, known: dict[Node, int]) -> int:
        op, args = node.op, node.args
        if op in ("fact", "symbol"):
            word = node.data if op == "fact" else node.data[1]
            return {">": 2, ">=": 1, "positive": 2, "nonnegative": 1}.get(word, _UNKNOWN)
        if op == "size" or (op == "exp" and self.field.is_real(self.values.poly(args[0]))):
            return _POSITIVE
        if op == "norm" or (op == "tr" and _is_gram(args[0])):
            return _NONNEGATIVE
        if op not in ("add", "mul", "div", "sqrt", "pow"):
            return _UNKNOWN
        if op == "pow":
            exponent = self.values.poly(args[1])
            even = set(exponent) <= {()} and exponent.get((), 0) % 2 == 0
            square = even and self.field.is_real(self.values.poly(args[0]))
            base = self.sign(args[0], known) if self.field.is_real(exponent) else _UNKNOWN
            return max(base, int(square))
        signs = [self.sign(arg, known) for arg in args]
        if not min(signs):
            return _UNKNOWN
        return max(signs) if op == "add" else signs[0] if op == "div" else min(signs)

    def cite(self, step: dict[str, Any], fact: Fact) -> None:
        need(step["rule"] in RULES, f"there is no rule {step['rule'][:30]!r}")
        parameters, premises, conclusions = RULES[step["rule"]].split("|")
        names = self.bind(parameters.split(","), step["with"])
        if step["rule"] == "kron-blocks":
            need(names["A"].op == "block", "A is not written in blocks")
            cells = (self.parser.node("kron", cell, names["X"]) for cell in names["A"].args)
            names["S"] = self.parser.node("block", *cells, data=names["A"].data)
        relations = partial(self.parser.several, self.parser.relation, ";")
        wanted = self.read(premises, relations, names) if premises.strip() else []
        need(len(wanted) == len(step["from"]), f"the rule has {len(wanted)} premises")
        for premise, place in zip(wanted, step["from"], strict=True):
            need(type(place) is int and 1 <= place <= len(self.facts), "there is no such fact")
            need(self.implies(self.facts[place - 1], premise), f"${place} is not the premise")
        found = self.read(conclusions, relations, names)
        if step["rule"] in GRANTS:
            self.grant([conclusion.gap for conclusion in found])
        need(
            any(self.implies(conclusion, fact) for conclusion in found), "the rule does not say so"
        )

    def bind(self, parameters: list[str], texts: list[Any]) -> dict[str, Node]:
        need(len(parameters) == len(texts), f"the rule has {len(parameters)} parameters")
        names = {"1": self.parser.node("size", data=ONE)}
        for parameter, text in zip(parameters, texts, strict=True):
            name, rows, _, columns = parameter.replace(":", "").split()
            names[name] = self.read(text, self.parser.sum, self.names)
            self.values.of(names[name])
            for label, size in zip((rows, columns), names[name].shape, strict=True):
                node = self.parser.node("size", data=size)
                need(names.setdefault(label, node) is node, f"{name} has the wrong shape")
        del names["1"]
        return names

    def implies(self, known: Fact, wanted: Fact) -> bool:
        fits = wanted.op in _IMPLIES[known.op] and known.gap.shape == wanted.gap.shape
        return fits and self.values.vanishes(self.minus(known.gap, wanted.gap))


def _is_gram(node: Node) -> bool:
    """Whether the node is X'*X."""
    if node.op != "mul" or node.args[0].op != "conj":
        return False
    inner = node.args[0].args[0]
    return inner.op == "transpose" and inner.args[0] is node.args[1]
