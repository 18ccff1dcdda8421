"""A link, with what it rests on, as a claims text: the likeliest kinds of its names that fit."""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

from exactframes.errors import InputError
from exactframes.language.claims import Claim
from exactframes.language.parser import parse_claims
from exactframes.reviewer.context.facts import INDICES, Fact, Kind
from exactframes.reviewer.context.usage import head
from exactframes.reviewer.notation.tree import Node, Unread, renamed
from exactframes.reviewer.reading.names import Leaf
from exactframes.reviewer.reading.scope import Bound, Setting
from exactframes.reviewer.reading.sizes import Clash
from exactframes.reviewer.reading.terms import Term, slot
from exactframes.reviewer.reading.translation import Translation

_MOST_COST = 4.6
_MOST_DROPPED = 5
_SIGNS = {
    "pd": "positive",
    "psd": "nonnegative",
    "positive": "positive",
    "nonnegative": "nonnegative",
}


@dataclass(frozen=True)
class Goal:
    """`more` are further claims for the same text."""

    left: Node
    sign: str
    right: Node
    more: tuple["Goal", ...] = ()


@dataclass(frozen=True)
class Reading:
    """`used` are the facts in `text`, and `sides` the goal's two as they stand there.

    `unknowns` holds for each side the names and opaque parts that it comes down to, by key.
    `tied` are those that its assumptions speak of.
    `kinds` are those of the leaves, and `all_kinds` has the defined names too.
    """

    goal: Goal
    setting: Setting
    text: str
    sides: tuple[str, str]
    used: tuple[Fact, ...]
    leaves: Mapping[str, Leaf]
    kinds: Mapping[str, Kind]
    all_kinds: Mapping[str, Kind]
    unknowns: tuple[frozenset[str], frozenset[str]]
    tied: frozenset[str]
    doubts: frozenset[str]
    kind: Kind
    cost: float
    writer: "_Writer" = field(compare=False, repr=False)

    def statement_of(self, goal: Goal) -> str | None:
        """Another goal under the same premises, if it needs no other names or sizes."""
        return self.writer.again(goal)

    @cached_property
    def claim(self) -> Claim:
        try:
            return parse_claims(self.text, choosing=False)[0]
        except InputError as error:
            raise Unread(f"what the claims language refuses ({error})") from None

    @property
    def opaque(self) -> frozenset[str]:
        return frozenset(x for x in self.unknowns[0] | self.unknowns[1] if self.leaves[x].is_opaque)

    @property
    def is_strained(self) -> bool:
        """Whether its shapes fit only with unlikely kinds, or not those just declared."""
        return self.cost >= 2 or (self.setting.loose and not self.is_credible)

    @property
    def is_credible(self) -> bool:
        """Whether it may be what the author meant, for all that."""
        known = self.setting.known
        # A letter that is used as a matrix, though it was said to be a scalar, was misheard.
        is_kept = all(known.recent_kind(k) in (x, "scalar", None) for k, x in self.kinds.items())
        return self.cost < 3 and is_kept

    @property
    def is_sized(self) -> bool:
        """Whether the author has given every size."""
        writer = self.writer
        return all(x[0] != "?" for size in writer.shapes for x in writer.atoms(size))

    @property
    def has_matrices(self) -> bool:
        return self.kind != "scalar" or any(kind != "scalar" for kind in self.kinds.values())


def read(goal: Goal, setting: Setting, attempts: int = 40) -> Reading:
    """Facts whose shapes do not fit are left out. Raises `Clash` if the goal's own do not."""
    for _ in range(_MOST_DROPPED):
        try:
            return _likeliest(goal, setting, attempts)
        except Clash as clash:
            if clash.culprit is None:
                raise
            setting = setting.without(clash.culprit)
    return _likeliest(goal, replace(setting, definitions=(), facts=()), attempts)


def misfit_text(goal: Goal, setting: Setting) -> str:
    """The claims text of a link whose shapes do not fit, with the kinds that are given."""
    writer = _Writer(setting, setting.kinds, goal)
    writer.is_lenient = True
    try:
        return writer.reading_of(goal, 0).text
    except (Clash, Unread):
        return ""


def _likeliest(goal: Goal, setting: Setting, attempts: int) -> Reading:
    """Best first: where shapes clash, try another kind for each name that took part."""
    order = count()
    queue: list[tuple[float, int, dict[str, Kind]]] = [(0.0, next(order), {})]
    seen: set[frozenset[tuple[str, Kind]]] = set()
    first: Clash | None = None
    while queue and (attempts := attempts - 1) >= 0:
        cost, _, changes = heapq.heappop(queue)
        writer = _Writer(setting, {**setting.kinds, **changes}, goal)
        try:
            return writer.reading_of(goal, cost)
        except Clash as clash:
            first = clash if first is None or (clash.culprit and not first.culprit) else first
            for key in (x for x in clash.names if x not in changes and x not in setting.kinds):
                costs = setting.costs(writer.choices[key])
                for kind, price in costs.items():
                    new = changes | {key: kind}
                    total = cost + max(0.1, price - min(costs.values()))
                    is_new = kind != writer.kinds[key] and frozenset(new.items()) not in seen
                    if is_new and total <= _MOST_COST:
                        seen.add(frozenset(new.items()))
                        heapq.heappush(queue, (total, next(order), new))
    raise first or Clash()


class _Writer(Translation):
    def __init__(self, setting: Setting, kinds: Mapping[str, Kind], goal: Goal) -> None:
        super().__init__(setting, kinds, [y for x in (goal, *goal.more) for y in (x.left, x.right)])
        shapes = (setting.usage.declared(setting.known, x) for x in self.nodes if x.is_name)
        self.is_complex = setting.variant != "real" and (
            any(x.op == "adjoint" and not x.name for x in self.nodes)
            or any(x.is_complex for x in shapes)
        )

    def relation(self, left: Term, sign: str, right: Term, start: int) -> str:
        try:
            self.same(left, right)
            kind = self.kind(left)
            if sign in ("=", "!=") or kind == "scalar":
                return f"{left.text} {sign} {right.text}"
            if kind == "matrix":
                return f"{self.square(left).text} {sign} {right.text}"
        except Clash as clash:
            clash.names = self.blamed(start)
            raise
        k, size = self.name("bound entry", "k"), left.rows if kind == "column" else left.columns
        sides = (x.text if x.text == "0" else f"({x.text})[{k}]" for x in (left, right))
        return f"forall({k} = 1..{slot(size)}, {f' {sign} '.join(sides)})"

    def reading_of(self, goal: Goal, cost: float) -> Reading:
        left, middle = self.term(goal.left), len(self.log)
        right = self.term(goal.right)
        claim = self.relation(left, goal.sign, right, 0)
        logs = self.log[:middle], self.log[middle:]
        more = [self.relation(self.term(x.left), x.sign, self.term(x.right), 0) for x in goal.more]
        outside = set(_outside_means(self.log))
        end = len(self.log)
        assumed = {x: line for x in self.setting.facts if (line := self.assumption(x))}
        keys = dict.fromkeys(self.log)
        used = [*(self.sources[x] for x in keys if x in self.sources), *assumed]
        used += [x for x in self.setting.adjectives if self.declare(x, list(keys))]
        for key in self.random(outside):
            self.leaves[key].words.append("random")
        for leaf in self.leaves.values():
            shape = self.setting.usage.declared(self.setting.known, leaf.node)
            is_plain = not shape.rows and not self.is_scalar(leaf.term)
            has_conjugate = f"\\bar{{{leaf.node.name}}}" in self.setting.usage.symbols
            is_plain |= has_conjugate and not shape.rows and not leaf.words
            leaf.words += ["complex"] * (self.is_complex and (shape.is_complex or is_plain))
            leaf.words += ["positive"] * (leaf.node.key == "\\pi" and self.is_scalar(leaf.term))
        lines = [
            f"let {name.text} = {text}" for x, (name, text, _) in self.lets.items() if x in keys
        ]
        lines += [f"assume {text}" for x, text in self.rates.items() if x in keys]
        lines += [*(f"assume {text}" for text in assumed.values()), f"claim link: {claim}"]
        lines += [f"claim link_{k}: {text}" for k, text in enumerate(more, 2)]
        body = "\n".join(lines)
        text = "\n".join([*self.declarations(keys, body), self.filled(body)]) + "\n"
        sizes = {x for y in self.leaves.values() for x in self.atoms(y.term.rows + y.term.columns)}
        first, second = (frozenset({*log} & self.leaves.keys() - sizes) for log in logs)
        leaves = {x: self.leaves[x] for x in keys if x in self.leaves}
        self.shapes = [size for x in leaves.values() for size in (x.term.rows, x.term.columns)]
        self.spare = len({x for size in self.shapes for x in self.atoms(size)})
        return Reading(
            goal,
            self.setting,
            text,
            (self.filled(left.text), self.filled(right.text)),
            tuple(dict.fromkeys(used)),
            leaves,
            {x.node.key: self.kind(x.term) for x in leaves.values()},
            self.kinds | {x[4:]: self.kind(name) for x, (name, _, _) in self.lets.items()},
            (first, second),
            frozenset(self.log[end:]),
            frozenset(self.doubts),
            self.kind(left),
            cost,
            self,
        )

    def again(self, goal: Goal) -> str | None:
        solved, start = dict(self.solved), len(self.log)
        spelt, leaves, lets = dict(self.spelt), dict(self.leaves), dict(self.lets)
        try:
            text = self.relation(self.term(goal.left), goal.sign, self.term(goal.right), start)
            is_same = self.spare == len({x for size in self.shapes for x in self.atoms(size)})
            text = self.filled(text)
            return text if is_same and spelt == self.spelt else None
        except (Clash, Unread):
            return None
        finally:
            self.solved, self.spelt, self.leaves, self.lets = solved, spelt, leaves, lets
            del self.log[start:]

    def assumption(self, fact: Fact) -> str:
        """A fact about x_i, where x is a family, is about each member."""
        start, sides = len(self.log), fact.sides
        bound = self.each(fact)
        self.bound = dict([bound]) if bound else {}
        try:
            with self.reading(fact):
                terms = [self.term(x) for x in sides]
                if fact.is_adjective:
                    text = self.adjective(fact.sign, terms[0])
                else:
                    text = self.relation(terms[0], fact.sign, terms[1], start)
        finally:
            self.bound = {}
        if bound is None or not text:
            return text
        _, x = bound
        return f"forall({x.name} = {x.start}..{slot(x.size)}{' - 1' * (x.start == '0')}, {text})"

    def each(self, fact: Fact) -> tuple[str, Bound] | None:
        names = [x for side in fact.sides for x in side.names]
        for index in sorted(INDICES):
            for name in (x for x in names if index in x.letters and x.key != index):
                leaf = self.leaves.get(renamed(name, index, ("#0",)).key)
                if leaf is not None and leaf.ranges:
                    return index, Bound(
                        self.name(f"bound {index}", index.lstrip("\\")), *leaf.ranges[0]
                    )
        return None

    def adjective(self, word: str, term: Term) -> str:
        if self.is_scalar(term):
            sign = {"positive": ">", "nonnegative": ">="}.get(_SIGNS.get(word, ""))
            return f"{term.text} {sign} 0" if sign else ""
        if self.kind(term) != "matrix" or word in ("positive", "nonnegative"):
            return ""
        if word not in ("diagonal", "upper", "lower"):
            self.square(term)
        return f"{word}({term.text})"

    def declare(self, fact: Fact, keys: Sequence[str]) -> bool:
        """Put an adjective on each leaf that it is about."""
        is_used = False
        for leaf in (self.leaves[x] for x in keys if x in self.leaves):
            if _is_about(fact.sides[0], leaf.node):
                with self.reading(fact):
                    if self.adjective(fact.sign, leaf.term):
                        is_scalar = self.is_scalar(leaf.term)
                        leaf.words.append(_SIGNS[fact.sign] if is_scalar else fact.sign)
                        is_used = True
        return is_used


def _is_about(subject: Node, name: Node) -> bool:
    """What is said of Q_k is said of Q_{k+1}, and of Q(t) of Q."""
    if subject.key == name.key:
        return True
    if "t" in (x.key for x in (*subject.args[1:], *name.args[1:])):
        subject, name = head(subject), head(name)
    if subject.op != "symbol" or (name.op, name.name, name.above) != (
        "symbol",
        subject.name,
        subject.above,
    ):
        return False
    is_general = len(subject.below) == 1 and subject.below[0] in INDICES
    return subject.below == name.below or (is_general and bool(name.below))


def _outside_means(log: Sequence[str]) -> Iterator[str]:
    depth = 0
    for key in log:
        depth += key.startswith("mean ") - (key == "end of mean")
        if not depth:
            yield key
