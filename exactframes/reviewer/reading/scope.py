"""What each name stands for in one claims text: a leaf to declare, or a definition to write out."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from exactframes.reviewer.context.facts import INDICES, Fact, Kind, Known, Shape
from exactframes.reviewer.context.usage import Costs, Usage, head, is_capital
from exactframes.reviewer.notation.tree import Node, Unread, renamed, substituted, symbol
from exactframes.reviewer.reading.names import Leaf, Names, spelling
from exactframes.reviewer.reading.sizes import ONE, Clash, Size
from exactframes.reviewer.reading.terms import ATOM, Term

_MOST_DEFINITIONS = 14
_MOST_USES = 1500  # of names, once the definitions are written out
_DENSITIES = ("p", "P", "q", "@Pr", "\\mathbb{P}", "\\pi")  # one letter, many functions


@dataclass(frozen=True)
class Setting:
    """What a link is read under. `facts` are assumed; `adjectives` only where they bear on it.

    With `loose`, declared sizes are not heeded. `variant` names a reading that is not the first:
    "real", "scalars", "frobenius" or "numerator". `kinds` fixes the kinds of some names.
    """

    known: Known
    usage: Usage
    definitions: tuple[Fact, ...] = ()
    facts: tuple[Fact, ...] = ()
    adjectives: tuple[Fact, ...] = ()
    loose: bool = False
    variant: str = ""
    kinds: Mapping[str, Kind] = field(default_factory=dict)

    def costs(self, name: Node) -> Costs:
        return self.usage.costs(None if self.loose else self.known, name)

    def without(self, fact: object) -> "Setting":
        definitions, facts, adjectives = (
            tuple(x for x in group if x is not fact)
            for group in (self.definitions, self.facts, self.adjectives)
        )
        return replace(self, definitions=definitions, facts=facts, adjectives=adjectives)


@dataclass(frozen=True)
class Bound:
    """The variable of a sum. It has `size` values from `start`, which is "0" or "1".

    `part` is the text of a range that is read as just some finite set.
    """

    name: str
    start: str
    size: Size
    part: str = ""


class Scope(Names, ABC):
    """`log` lists the key of each name as it is used, so that a slice is what a part depends on."""

    def __init__(self, setting: Setting, kinds: Mapping[str, Kind], goal: Sequence[Node]) -> None:
        super().__init__()
        self.setting, self.kinds = setting, dict(kinds)
        self.nodes = [x for side in goal for x in side.walk()]
        self.bare = {x.key for x in self.nodes if x.op == "symbol"}
        self.variables = {x.args[1].key for x in self.nodes if x.op == "derivative" and x.args[1:]}
        self.definitions = {x.sides[0].key: x for x in setting.definitions}
        self.choices: dict[str, Node] = {}
        self.bound: dict[str, Bound] = {}
        self.lets: dict[str, tuple[Term, str, list[str]]] = {}
        self.unfolding: list[Fact] = []
        self.sources: dict[str, Fact] = {}
        self.log: list[str] = []
        self.is_timed = False

    @abstractmethod
    def term(self, node: Node) -> Term: ...

    def kind_of(self, node: Node) -> Kind:
        self.choices[node.key] = node
        if node.key not in self.kinds:
            costs = self.setting.costs(node)
            if self.setting.variant == "scalars" and "mathbf" not in node.key:
                costs = {"scalar": 0}
            self.kinds[node.key] = min(costs, key=costs.__getitem__)
        return self.kinds[node.key]

    def declared(self, node: Node, kind: Kind) -> Shape:
        shape = self.setting.usage.declared(self.setting.known, node)
        return shape if shape.kind in (kind, None) and not self.setting.loose else Shape()

    def shaped(self, text: str, kind: Kind, shape: Shape) -> Term:
        rows = ONE if kind in ("scalar", "row") else shape.rows or self.fresh()
        columns = ONE if kind in ("scalar", "column") else shape.columns or self.fresh()
        term = Term(text, rows, columns)
        return self.square(term) if shape.is_square and kind == "matrix" else term

    def leaf(self, node: Node, key: str, kind: Kind, wanted: str = "") -> Leaf:
        if key not in self.leaves:
            term = self.shaped(
                self.name(key, wanted or spelling(node)), kind, self.declared(node, kind)
            )
            self.leaves[key] = Leaf(node, term, is_opaque=node.op != "symbol")
        self.log.append(key)
        return self.leaves[key]

    def named(self, node: Node) -> Term:
        """A symbol, a function's value, or a part that is taken as an unknown whole."""
        if node.key in self.bound:
            return Term(self.bound[node.key].name)
        if (found := self.definition(node)) is not None:
            return self.defined(node, *found)
        kind = self.kind_of(node)
        indices = [x for x in self.bound if x in node.letters]
        is_partial = any(self.bound[x].part for x in indices)
        if (
            node.op == "symbol"
            and kind == "scalar"
            and not is_partial
            and (entry := self.as_entry(node)) is not None
        ):
            return entry
        if indices:
            return self.member(node, kind, indices)
        is_moving = node.op == "symbol" or [x.key for x in node.args[1:]] == ["t"]
        if self.is_timed and is_moving and head(node).key in self.setting.usage.varying:
            leaf = self.leaf(head(node), head(node).key, kind)
            leaf.is_varying = True
            return replace(leaf.term, text=f"{leaf.term.text}({self.named(symbol('t')).text})")
        return self.leaf(node, node.key, kind).term

    def member(self, node: Node, kind: Kind, indices: Sequence[str]) -> Term:
        """What depends on the variable of a sum is a family, and on two of them a matrix."""
        general = node
        order = sorted(indices, key=lambda x: node.key.rfind(x))
        for k, index in enumerate(order):
            general = renamed(general, index, (f"#{k}",))
        bounds = [self.bound[x] for x in order]
        is_plain = node.op == "symbol" and general.below + general.above in (
            ("#0",),
            ("(", "#0", ")"),
        )
        wanted = spelling(symbol(node.name) if is_plain else node)
        if len(bounds) == 1:
            leaf = self.leaf(node, general.key + bounds[0].part, kind, wanted)
            leaf.ranges.append((bounds[0].start, bounds[0].size))
            return replace(leaf.term, text=f"{leaf.term.text}[{bounds[0].name}]")
        if len(bounds) > 2 or kind != "scalar" or any(x.start != "1" or x.part for x in bounds):
            raise Unread("a name with several summed indices")
        table = self.leaf(general, general.key, "matrix", wanted).term
        self.same(table, Term("", bounds[0].size, bounds[1].size))
        return Term(f"{table.text}[{bounds[0].name}, {bounds[1].name}]")

    def as_entry(self, node: Node) -> Term | None:
        """x_i is an entry of x if x is there too, and a_{ij} of A."""
        places = [x for x in node.below if x != ","]
        if node.above or len(places) not in (1, 2) or not {*places} <= INDICES | {*self.bound}:
            return None
        plain = node.name.removeprefix("\\mathbf{").removesuffix("}")
        spellings = [node.name, plain] + [plain.upper()] * (len(places) == 2 and len(plain) == 1)
        wholes = (y for x in spellings for y in (x, f"\\mathbf{{{x}}}") if y in self.bare)
        for whole in map(symbol, wholes):
            if self.kind_of(whole) == ("column", "matrix")[len(places) - 1]:
                return self.entry(self.term(whole), places)
        if len(places) == 2 and (is_capital(node) or {*places} & {*self.bound}):
            table = symbol(node.name)
            key = table.key if self.kind_of(table) == "matrix" else f"table {table.key}"
            return self.entry(self.leaf(table, key, "matrix").term, places)
        return None

    def entry(self, whole: Term, places: Sequence[str]) -> Term:
        sizes = [x for x in (whole.rows, whole.columns) if not self.is_one(x)]
        if len(sizes) != len(places):
            raise Clash
        texts = []
        for place, size in zip(places, sizes, strict=True):
            if (
                place in self.bound
                and self.bound[place].start == "1"
                and not self.bound[place].part
            ):
                self.unify(size, self.bound[place].size)
            elif place in self.bound or not (place in INDICES or place in "123456789"):
                raise Unread("this subscript")
            elif not place.isdigit():
                self.leaf(symbol(place), place, "scalar").words.append("integer")
            texts.append(
                self.bound[place].name if place in self.bound else self.spelt.get(place, place)
            )
        return Term(f"{whole.at(ATOM)}[{', '.join(texts)}]")

    def definition(self, node: Node) -> tuple[Fact, Node] | None:
        """The fact that defines it, and its value: e_j from that of e_i, f(y) from that of f(x)."""
        if node.key in self.variables or (self.is_timed and node.key == "t"):
            return None
        if (fact := self.definitions.get(node.key)) is not None:
            return (fact, fact.sides[1]) if fact not in self.unfolding else None
        for fact in reversed(self.setting.definitions):
            name = fact.sides[0]
            if head(name).name == head(node).name and fact not in self.unfolding:
                try:
                    if (value := _instance(name, fact.sides[1], node, self.bound)) is not None:
                        return fact, value
                except Unread:
                    continue
        return None

    @contextmanager
    def reading(self, fact: Fact) -> Iterator[None]:
        """Whatever goes wrong within is laid at this fact's door."""
        self.unfolding.append(fact)
        try:
            if len(self.sources) > _MOST_DEFINITIONS or len(self.log) > _MOST_USES:
                raise Unread("this many definitions")
            yield
        except Unread:
            clash = Clash()
            clash.culprit = fact
            raise clash from None
        except Clash as clash:
            clash.culprit = clash.culprit or fact
            raise
        finally:
            self.unfolding.pop()

    def defined(self, node: Node, fact: Fact, value: Node) -> Term:
        if node.letters & {*self.bound}:
            self.sources[f"use {node.key}"] = fact
            self.log.append(f"use {node.key}")
            with self.reading(fact):
                return self.term(value)
        key = f"let {node.key}"
        if key not in self.lets:
            start, outer, self.bound = len(self.log), self.bound, {}
            try:
                with self.reading(fact):
                    self.sources[key] = fact
                    term = self.value_of(node, value)
            finally:
                self.bound = outer
            name = Term(self.name(key, spelling(node)), term.rows, term.columns)
            self.lets[key] = name, self.sized(term).text, self.log[start:]
            del self.log[start:]
        self.log += [*self.lets[key][2], key]
        return self.lets[key][0]

    def value_of(self, node: Node, value: Node) -> Term:
        if value.bare.op == "opaque":  # nothing else says what it is
            self.kinds[value.key] = self.kind_of(node)
        term = self.term(value)
        shape = self.setting.known.shapes.get(node.key)
        if term.text == "0":
            self.same(term, self.shaped("", self.kind_of(node), Shape()))
        elif shape is not None and shape.kind is not None and not self.setting.loose:
            self.same(term, self.shaped("", shape.kind, shape))
        return term


def parameters(name: Node) -> list[Node]:
    """Those of f(x, y), if each is a plain letter."""
    given = list(name.args[1:]) if name.op == "call" else []
    is_plain = all(
        x.op == "symbol" and not x.above and x.name.count("{") <= ("mathbf" in x.name)
        for x in given
    )
    return given if is_plain and head(name).name not in _DENSITIES else []


def _instance(name: Node, value: Node, use: Node, bound: Mapping[str, Bound]) -> Node | None:
    if name.op == "call" and (given := parameters(name)) and head(use).key == head(name).key:
        if use.op == "symbol":
            return value
        is_used = any(x.name in value.letters for x in given)
        if len(use.args) == len(name.args) and is_used:
            pairs = zip(given, use.args[1:], strict=True)
            return substituted(value, {x.key: y for x, y in pairs if x.key != y.key})
    elif name.op == use.op == "symbol":
        olds, news = name.letters - use.letters, use.letters - name.letters
        if (
            len(olds) == len(news) == 1
            and olds <= {"i", "j", "k", "n"}
            and news <= {"i", "j", *bound}
        ):
            (old,), (new,) = olds, news
            is_free = not any(new == x.name for x in value.walk() if x.op in ("sum", "prod"))
            if renamed(name, old, (new,)).key == use.key and new not in value.letters and is_free:
                return renamed(value, old, (new,))
    return None
