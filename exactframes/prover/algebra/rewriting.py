"""Knuth–Bendix completion in a free algebra with an adjoint, where XᴴX = 0 gives X = 0.

This is the Gröbner basis without scalar variables or weights, which makes it many times
faster. A word is a string, ordered by length and then by its letters.
"""

import heapq
from bisect import insort
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Literal

from flint import fmpq

from exactframes.exact.budget import tick
from exactframes.language.sizes import Shape

Sum = dict[str, Any]  # words, with nonzero rational coefficients
# coefficient · left · equation · right
Part = tuple[Any, str, "Equation", str]

_MOST_GRAM_TERMS = 8
_MOST_ALIKE = 4
_SLACK = 16  # letters by which an overlap may be longer than any word that was given
_serials = count()


@dataclass(eq=False, slots=True)
class Equation:
    """`terms` is zero. By `kind`, it is given; the sum of `parts`; the adjoint of its one part;
    or X, where that part is XᴴX.
    """

    terms: Sum
    kind: Literal["given", "sum", "adjoint", "gram"] = "given"
    parts: Sequence[Part] = ()
    serial: int = field(default_factory=_serials.__next__)


@dataclass(eq=False, slots=True)
class _Rule:
    """`word` becomes `tail`. The equation is their difference."""

    word: str
    tail: list[tuple[str, Any]]
    equation: Equation
    alive: bool = True


class _Adjoints(dict[int, int]):
    """The characters 2k and 2k + 1 are adjoints of each other."""

    def __missing__(self, number: int) -> int:
        return self.setdefault(number, number ^ 1)


_ADJOINTS = _Adjoints()


def mirrored(word: str) -> str:
    return word[::-1].translate(_ADJOINTS)


def adjoint(a: Sum) -> Sum:
    return {mirrored(word): value for word, value in a.items()}


def product(first: Sum, *rest: Sum) -> Sum:
    for other in rest:
        total: Sum = {}
        for u, a in first.items():
            for v, b in other.items():
                _add(total, u + v, a * b)
        first = total
    return first


def difference(a: Sum, b: Sum) -> Sum:
    total = dict(a)
    for word, value in b.items():
        _add(total, word, -value)
    return total


def _add(total: Sum, word: str, value: Any) -> None:
    if word not in total or (value := value + total.pop(word)):
        total[word] = value


def _rank(word: str) -> tuple[int, str]:
    return len(word), word


def _flipped(equation: Equation) -> Equation:
    return Equation(adjoint(equation.terms), "adjoint", [(1, "", equation, "")])


class Rewriting:
    """No rule's word stands within another's."""

    def __init__(self) -> None:
        self._rules: dict[str, _Rule] = {}
        self._trie: dict[str, Any] = {}  # the rules, by their words read backwards
        # The rules by how their word starts, or ends, and by the length of the rest of it.
        self._starts: dict[tuple[str, int], list[_Rule]] = defaultdict(list)
        self._ends: dict[tuple[str, int], list[_Rule]] = defaultdict(list)
        self._longest = 0  # of the rules' words
        self._bound = 0  # on overlaps, which ends an endless family such as ABᵏC = D
        self._agenda: list[tuple[int, int, Any, tuple[Any, ...]]] = []
        self._resolved: set[str] = set()
        self._comparing = 500  # the work at which short words are next compared
        self.shapes: dict[str, Shape] = {}  # of the letters
        self.work = 0  # in words that were reduced

    @property
    def is_finished(self) -> bool:
        return not self._agenda

    def _match(self, word: str, first: int = 0) -> tuple[int, _Rule] | None:
        """The start and the rule of the first match that ends at or after a place."""
        trie = self._trie
        for place in range(first, len(word)):
            node = trie.get(word[place])
            while node:
                if type(node) is _Rule:
                    return place, node
                place -= 1
                node = place >= 0 and node.get(word[place])
        return None

    def reduce(self, a: Sum, used: list[Part] | None = None) -> Sum:
        """The remainder. Parts that add up to the rest of a are added to `used`."""
        terms, rest, match = dict(a), Sum(), self._match
        order = sorted(map(_rank, terms))
        while order:
            if (word := order.pop()[1]) not in terms:
                continue
            tick()
            self.work += 1 + len(word) // 12
            value, start = terms.pop(word), 0
            while found := match(word, start):
                start, rule = found
                left, right = word[:start], word[start + len(rule.word) :]
                if used is not None:
                    used.append((value, left, rule.equation, right))
                if len(rule.tail) == 1:
                    ((middle, factor),) = rule.tail
                    if (word := left + middle + right) not in terms:
                        value *= factor
                        continue
                for middle, factor in rule.tail:
                    if (word := left + middle + right) not in terms:
                        insort(order, _rank(word))
                    _add(terms, word, value * factor)
                break
            else:
                _add(rest, word, value)
        return rest

    def zero(self, a: Sum) -> Equation | None:
        """The equation a = 0, if a reduces to nothing."""
        used: list[Part] = []
        return None if self.reduce(a, used) else Equation(a, "sum", used)

    def vanishing(self, a: Sum) -> Equation | None:
        """The equation a = 0, if a, aᴴa or aaᴴ reduces to nothing."""
        used: list[Part] = []
        if rest := self.reduce(a, used):
            if len(rest) > _MOST_GRAM_TERMS:
                return None
            if not (found := self._by_gram(rest)):
                if not (found := self._by_gram(adjoint(rest))):
                    return None
                found = _flipped(found)
            used.append((1, "", found, ""))
        return Equation(a, "sum", used)

    def _by_gram(self, a: Sum) -> Equation | None:
        gram = self.zero(product(adjoint(a), a))
        return gram and Equation(a, "gram", [(1, "", gram, "")])

    def _equate_words(self, most: int) -> None:
        """Learn V = W from VᴴV = VᴴW = WᴴW, among the shortest words that no rule reduces."""
        shapes = self.shapes
        words = [x for x in shapes if not self._match(x)]
        following = {x: [y for y in words if shapes[x][1] == shapes[y][0]] for x in words}
        alike: dict[Hashable, list[str]] = defaultdict(list)
        last = self.work + 2 * most
        for word in words:
            if self.work > last:
                break
            if len(words) < most:
                longer = (word + x for x in following[word[-1]])
                words += [w for w in longer if not self._match(w, len(word))]
            gram = self.reduce({mirrored(word) + word: 1})
            others = alike[shapes[word[0]][0], frozenset(gram.items())]
            for other in others[:_MOST_ALIKE]:
                if self.reduce({mirrored(other) + word: 1}) == gram and (
                    found := self._by_gram({word: 1, other: -1})
                ):
                    self.tell(found)
                    break
            else:
                others.append(word)

    def tell(self, equation: Equation) -> None:
        if equation.kind == "given":
            self._bound = max(self._bound, _SLACK + max(map(len, equation.terms), default=0))
        self._plan(0, self._enter, equation.terms, [(1, "", equation, "")])

    def complete(self, work: int) -> None:
        """Do some more work, on the shortest overlaps first. All that was told becomes a rule."""
        agenda, last = self._agenda, self.work + work
        while agenda and (self.work < last or agenda[0][0] <= 0):
            _, _, action, arguments = heapq.heappop(agenda)
            action(*arguments)
            if not agenda or (self.work > self._comparing and agenda[0][0] > 0):
                self._equate_words(100 + self.work // 8)
                self._comparing = self.work * 3 // 2

    def _plan(self, cost: int, action: Any, *arguments: Any) -> None:
        heapq.heappush(self._agenda, (cost, next(_serials), action, arguments))

    def _enter(self, a: Sum, parts: list[Part]) -> None:
        """Make a rule of what remains of a, which is the sum of `parts`."""
        used: list[Part] = []
        rest = self.reduce(a, used)
        if not (word := max(rest, key=_rank, default="")):
            return
        unit = 1 / fmpq(rest[word])
        signed = ((unit, parts), (-unit, used))
        parts = [(c * scale, u, e, v) for scale, group in signed for c, u, e, v in group]
        equation = Equation({w: c * unit for w, c in rest.items()}, "sum", parts)
        rule = _Rule(word, [(w, -c) for w, c in equation.terms.items() if w != word], equation)
        for other in [other for other in self._rules if word in other]:
            self._retire(self._rules.pop(other))
        self._rules[word] = self._branch(word)[word[0]] = rule
        self._longest = max(self._longest, len(word))
        for k in range(1, len(word)):
            self._starts[word[:k], len(word) - k].append(rule)
            self._ends[word[k:], k].append(rule)
        flipped = _flipped(equation)
        self._plan(-1, self._enter, flipped.terms, [(1, "", flipped, "")])
        self._plan(0, self._cancel, rule)
        self._plan(len(word) + 1, self._overlap, rule, 1)

    def _branch(self, word: str) -> dict[str, Any]:
        node = self._trie
        for x in word[:0:-1]:
            node = node.setdefault(x, {})
        return node

    def _retire(self, rule: _Rule) -> None:
        rule.alive = False
        del self._branch(rule.word)[rule.word[0]]
        self.tell(rule.equation)

    def _overlap(self, rule: _Rule, extra: int) -> None:
        """Plan the overlaps with older rules that are `extra` letters longer than this rule."""
        word, serial = rule.word, rule.equation.serial
        if not rule.alive or (cost := len(word) + extra) > self._bound:
            return
        self.work += len(word) // 8
        for k in range(1, len(word)):
            for other in self._starts.get((word[-k:], extra), ()):
                if other.alive and other.equation.serial <= serial:
                    self._plan(cost, self._resolve, rule, other, k)
            for other in self._ends.get((word[:k], extra), ()):
                if other.alive and other.equation.serial < serial:
                    self._plan(cost, self._resolve, other, rule, k)
        if extra + 1 < self._longest:
            self._plan(cost + 1, self._overlap, rule, extra + 1)

    def _resolve(self, first: _Rule, second: _Rule, shared: int) -> None:
        left, right = first.word[:-shared], second.word[shared:]
        word = first.word + right
        # With a third rule inside it, an overlap follows from two shorter ones.
        if not (first.alive and second.alive) or self._match(word[1:-1]):
            return
        if mirrored(word) in self._resolved:
            return
        self._resolved.add(word)
        a = {left + w: c for w, c in second.tail}
        for w, c in first.tail:
            _add(a, w + right, -c)
        self._enter(a, [(1, "", first.equation, right), (-1, left, second.equation, "")])

    def _cancel(self, rule: _Rule) -> None:
        """From UᴴUX = 0, UX = 0: tried for each U in the common start of a rule's words."""
        terms = rule.equation.terms
        if not rule.alive or len(terms) > _MOST_GRAM_TERMS:
            return
        for a in (terms, adjoint(terms)):
            for shorter, before in _cancellations(a):
                if not self.reduce(product({before: 1}, shorter)) and (
                    found := self._by_gram(shorter)
                ):
                    self.tell(found)
                    break


def _cancellations(a: Sum) -> Iterator[tuple[Sum, str]]:
    """UX and Uᴴ, for each way of writing a as VUX with words V and U."""
    common, last = min(a), max(a)
    while not last.startswith(common):
        common = common[:-1]
    for start in range(len(common) - 1, 0, -1):
        shorter = {word[start:]: value for word, value in a.items()}
        for end in range(start + 1, len(common) + 1):
            yield shorter, mirrored(common[start:end])
