"""Shapes and facts, and how long each stays in force."""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from exactframes.reviewer.document import Span
from exactframes.reviewer.notation.tree import Node

Kind = Literal["scalar", "column", "row", "matrix"]
Life = Literal["sentence", "paragraph", "theorem", "section"]
Length = tuple[str, ...]  # a sum of names and numbers; empty if it is not known

INDICES = frozenset(["i", "j", "k", "l", "\\ell", "m", "n", "s", "t"])
_CONSTANTS = ("I", "\\mathbf{I}", "\\mathbb{I}", "\\mathbf{0}", "\\mathbf{1}", "\\mathbb{1}")
_REMEMBERED = 80  # facts, so that the time for a link does not grow with the document
_LEMMAS = 8
_HEADINGS = 4  # that a fact outlives
SYMMETRIC = ("symmetric", "hermitian", "pd", "psd", "diagonal")


def is_constant(node: Node) -> bool:
    return node.op == "symbol" and node.name in _CONSTANTS and not node.above


@dataclass(frozen=True)
class Shape:
    """What was declared of a name. `kind` is None if only the other fields were."""

    kind: Kind | None = None
    rows: Length = ()
    columns: Length = ()
    is_square: bool = False
    is_complex: bool = False
    is_random: bool = False
    is_dependent: bool = False  # on something, so that no derivative holds it fixed

    def with_(self, new: "Shape") -> "Shape":
        return Shape(
            new.kind or self.kind,
            new.rows or self.rows,
            new.columns or self.columns,
            new.is_square or self.is_square,
            new.is_complex or (self.is_complex and not new.rows),
            new.is_random or self.is_random,
            new.is_dependent or self.is_dependent,
        )

    def differs_from(self, new: "Shape") -> bool:
        pairs = (self.kind, new.kind), (self.rows, new.rows), (self.columns, new.columns)
        return any(a and b and a != b for a, b in pairs)


@dataclass(frozen=True, eq=False)
class Fact:
    """A relation between two sides, or an adjective of one, as the claims language spells them.

    With `defines`, the first side is a name for the second. A `rival` is a step that was found
    to be a slip: what follows it may go on from it, but it is never joined with other facts.
    """

    sign: str
    sides: tuple[Node, ...]
    what: str
    span: Span
    defines: bool = False
    rival: bool = False
    life: Life = "section"
    is_displayed: bool = False
    labels: tuple[str, ...] = ()
    paragraph: int = 0
    heading: int = 0

    @cached_property
    def keys(self) -> frozenset[str]:
        return keys_of(self.sides)

    @property
    def is_adjective(self) -> bool:
        return len(self.sides) == 1


def keys_of(nodes: Iterable[Node]) -> frozenset[str]:
    return frozenset(x.key for node in nodes for x in node.names if not is_constant(x))


def subject(name: Node) -> str:
    """What a definition of this name is filed under: f(x), f(y) and f share one."""
    name = name.bare
    return (name.args[0] if name.op == "call" else name).key


class Known:
    """What is in force now. Facts that have `lapsed` can excuse a link, but not prove it."""

    def __init__(self) -> None:
        self.shapes: dict[str, Shape] = {}
        self.declared_under: dict[str, int] = {}  # which heading
        self.kinds: dict[str, Kind] = {}  # as earlier formulas were read
        self.facts: deque[Fact] = deque(maxlen=_REMEMBERED)
        self.lapsed: deque[Fact] = deque(maxlen=_REMEMBERED // 4)
        self.shown: list[tuple[Fact, tuple[Fact, ...]]] = []
        self.paragraph = self.heading = 0
        self.in_theorem = False

    def drop(self, test: Callable[[Fact], bool]) -> None:
        gone = [fact for fact in self.facts if test(fact)]
        for fact in gone:
            self.facts.remove(fact)
        self.lapsed += gone
        if gone:
            self.shown = [x for x in self.shown if not {*gone} & {*x[1]}]

    def show(self, fact: Fact, basis: tuple[Fact, ...]) -> None:
        """Keep a proved link as a lemma, for as long as all that it rests on."""
        self.shown = [*self.shown[-_LEMMAS:], (fact, basis)]

    def end(self, life: Life) -> None:
        lives = ["sentence", "paragraph", "theorem", "section"]
        self.paragraph += life != "sentence"
        self.heading += life == "section"
        over = lives[: min(lives.index(life), 2) + 1]
        self.drop(lambda x: x.life in over or x.heading < self.heading - _HEADINGS * (not x.rival))
        if life == "section":
            self.kinds.clear()
            for key in [
                k for k, x in self.declared_under.items() if x < self.heading - 2 * _HEADINGS
            ]:
                del self.shapes[key], self.declared_under[key]

    def forget(self, key: str, wholly: bool) -> None:
        """The letter is used for something else. In the same shape, it can still be built on."""

        def is_stale(fact: Fact) -> bool:
            is_built_on = fact.defines and fact.sides[0].key != key and not wholly
            return key in fact.keys and fact.paragraph < self.paragraph and not is_built_on

        self.drop(is_stale)
        self.kinds.pop(key, None)

    def declare(self, name: Node, shape: Shape, is_new: bool = False) -> None:
        old = self.shapes.get(name.key, Shape())
        is_old = self.declared_under.get(name.key, self.heading) < self.heading
        differs = old.differs_from(shape)
        old = Shape() if is_new and is_old else old
        self.declared_under[name.key] = self.heading
        if differs or is_new:
            self.forget(name.key, differs)
        self.shapes[name.key] = shape if differs else old.with_(shape)

    def recent_kind(self, key: str) -> Kind | None:
        """As it was declared or used since the last heading."""
        is_recent = self.declared_under.get(key) == self.heading
        return (self.shapes[key].kind if is_recent else None) or self.kinds.get(key)

    def add(self, fact: Fact) -> None:
        life = fact.life
        if self.in_theorem and life in ("paragraph", "section") and not fact.is_displayed:
            life = "theorem"
        same = [x.key for x in fact.sides]
        contrary = SYMMETRIC if fact.sign == "skew" else ("skew",) * (fact.sign in SYMMETRIC)
        for sign in contrary:
            self.deny(sign, fact.sides)
        for old in [x for x in self.facts if x.sign == fact.sign]:
            if [x.key for x in old.sides] == same:
                self.facts.remove(old)
                life = "section" if old.life == "section" else life
        self.facts.append(replace(fact, life=life, paragraph=self.paragraph, heading=self.heading))

    def deny(self, sign: str, sides: tuple[Node, ...]) -> None:
        keys = [x.key for x in sides]
        self.drop(lambda x: x.sign == sign and [y.key for y in x.sides] == keys)

    def overwrite(self, name: Node) -> None:
        self.drop(lambda x: name.key in x.keys)

    def supersede(self, left: Node, at_once: bool = False) -> None:
        """It is given a new value, in place of any from under an earlier heading."""

        def is_old(fact: Fact) -> bool:
            is_its = fact.sign == "=" and fact.sides[0].key == left.bare.key
            is_its |= fact.defines and not left.is_name and fact.sides[1].key == left.bare.key
            return is_its and (at_once or fact.heading < self.heading)

        self.drop(is_old)

    def definitions(self) -> dict[str, Fact]:
        """The latest of each name."""
        return {x.sides[0].key: x for x in self.facts if x.defines and not x.rival}

    def reach(self, nodes: Iterable[Node]) -> frozenset[str]:
        """The names in these, and in the definitions that they lead to."""
        by_subject: dict[str, list[Node]] = {}
        for fact in self.definitions().values():
            by_subject.setdefault(subject(fact.sides[0]), []).append(fact.sides[1])
        found: set[str] = set()
        waiting = list(nodes)
        while waiting:
            for name in waiting.pop().names:
                if not is_constant(name):
                    found.add(name.key)
                    waiting += by_subject.pop(subject(name), [])
        return frozenset(found)

    def state(self, fact: Fact, redefines: bool = False) -> None:
        """File a relation: as an adjective, a definition or an equation, whichever it is."""
        left, right = (x.bare for x in fact.sides)
        if fact.sign != "=":
            sign, larger, smaller = fact.sign, left, right
            if sign[0] == "<":
                sign, larger, smaller = sign.replace("<", ">"), right, left
            if smaller.is_zero and larger.op == "symbol" and sign != "!=":
                fact = replace(fact, sign="pd" if sign == ">" else "psd", sides=(larger,))
            return self.add(fact)
        if left.key == right.key:
            return None
        for a, b in ((left, right), (right, left)):
            if a.op in ("transpose", "adjoint") and a.args[0].key == b.key:
                sign = "symmetric" if a.op == "transpose" else "hermitian"
                return self.add(replace(fact, sign=sign, sides=(b,)))
            if _is_definable(a) and b.op == "add" and a.key in (x.key for x in b.args):
                return self.drop(lambda x, key=a.key: key in x.keys and not x.is_adjective)  # type: ignore[misc]
        if redefines and _is_definable(left):
            self.drop(lambda x: x.defines and subject(x.sides[0]) == subject(left))
        defined = self.definitions()
        for name, value in ((left, right), (right, left)):
            is_free = name is left or (name.key not in defined and name.op != "opaque")
            is_free &= name is left or value.letters & {"i", "j"} <= name.letters  # E(X_i) = μ
            if _is_definable(name) and is_free and name.key not in self.reach([value]):
                return self.add(replace(fact, sides=(name, value), defines=True))
        return self.add(fact)


def _is_definable(node: Node) -> bool:
    if node.op == "derivative":
        return node.args[0].is_name
    return node.op in ("symbol", "call", "opaque") and not is_constant(node)
