"""Equations between sums of products of matrices, by the fast completion that knows no scalars."""

from collections.abc import Hashable, Iterator

from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact, cited
from exactframes.prover.algebra.polynomials import Poly, Word, merged
from exactframes.prover.algebra.rewriting import (
    Equation,
    O,
    Rewriting,
    Sum,
    adjoint,
    difference,
    mirrored,
    product,
)
from exactframes.prover.tactics.gram import by_gram
from exactframes.prover.tactics.identities import by_uniqueness
from exactframes.prover.tactics.task import Task, tactic

# Work in the first round: where this tactic leads, and where it only helps the others.
_LEADING, _HELPING = 8000, 2000


def leads(task: Task) -> bool:
    """Whether the task is about pseudo-inverses, and has no scalars or Kronecker products."""
    polys = (task.gap, *(fact.gap for _, fact in task.setting.assumptions))
    is_free = task.goal.op == "=" and not any(a.variables for a in polys)
    return is_free and "pinv" in task.ops and not task.ops & {"kron", "block"}


@tactic(cost=0, applies=leads)
def rewrite(task: Task) -> Fact | None:
    return task.kept(_Products).search(_LEADING * 2**task.effort)


def _helps(task: Task) -> bool:
    is_free = task.goal.op == "=" and not task.gap.variables and "adjoint" in task.theory.flips
    return not leads(task) and ("pinv" in task.ops or (is_free and bool(task.setting.assumptions)))


@tactic(cost=1, applies=_helps)
def supply_lemmas(task: Task) -> Fact | None:
    """Tell the theory which of the words that it is stuck on are equal."""
    products = task.kept(_Products)
    if found := products.search(_HELPING * 2**task.effort):
        return found
    for a in task.remainders:
        for fact in products.lemmas(a):
            task.theory.tell(fact)
    return None


class _Products:
    """A theory's equations as a rewriting system, and the way back from its proofs to facts."""

    def __init__(self, task: Task) -> None:
        self.gap, self.theory, self.algebra = task.gap, task.theory, task.algebra
        self.is_equation = task.goal.op == "="
        self.system = Rewriting()
        self.letters: dict[int, str] = {}
        self.meanings: dict[str, Poly] = {}
        self.facts: dict[Equation, Fact] = {}
        self.heard: set[Hashable] = set()
        self.names: dict[Hashable, Sum] = {}
        self.due = 500  # the work at which to compare short words next
        used = {k for a in (self.gap, *(f.gap for f in self.theory.given)) for w in a.words for k in w}
        for k in sorted(used, reverse="rev" in O):
            self._letter(k)

    def _new_letter(self, meaning: Poly, is_name=False) -> str:
        code = len(self.meanings) + 128
        if is_name and "high" not in O:
            code = 126 - 2 * len(self.names) if "lowup" not in O else 2 * len(self.names)
        new = chr(code)
        self.meanings[new], self.meanings[mirrored(new)] = meaning, self.algebra.adjoint(meaning)
        return new

    def _letter(self, k: int) -> str:
        if k not in self.letters:
            new = self.letters[k] = self._new_letter(self.algebra.word([k]))
            self.letters.setdefault(self.meanings[mirrored(new)].words[0][0], mirrored(new))
        return self.letters[k]

    def _word(self, word: Word) -> str:
        return "".join(map(self._letter, word))

    def _sum(self, a: Poly) -> Sum:
        return {self._word(word): value for (word, _), value in a.terms.items()}

    def _tell(self, terms: Sum, fact: Fact) -> None:
        if fact.gap.key not in self.heard or not fact.gap:
            self.heard.add(fact.gap.key)
            self.facts[equation := Equation(terms)] = fact
            self.system.tell(equation)

    def _named(self, a: Poly) -> Sum:
        """A letter that stands for a product. The overlaps of its Penrose equations are short."""
        terms = self._sum(a)
        if "nonames" in O or (len(terms) > 1 and "sums" not in O) or max(map(len, terms)) < 2:
            return terms
        if a.key not in self.names:
            self.names[a.key] = name = {self._new_letter(a, True): 1}
            self._tell(difference(terms, name), Fact(Poly({}, a.shape)))
        return self.names[a.key]

    def _define(self, node: Expr, argument: Poly, inverse: Poly) -> None:
        a, x = self._named(argument), self._sum(inverse)
        ax, xa = product(a, x), product(x, a)
        sides = (product(ax, a), a), (product(xa, x), x), (adjoint(ax), ax), (adjoint(xa), xa)
        for pair, gap in zip(sides, self.theory.penrose(argument, inverse), strict=True):
            self._tell(difference(*pair), cited("penrose", [node], gap))

    def _listen(self) -> None:
        for factor in list(self.algebra.factors.values()):
            if factor.kind == factor.expr.op == "pinv" and factor not in self.heard:
                self.heard.add(factor)
                if factor.data and not factor.data.variables:
                    self._define(factor.expr.args[0], factor.data, self.algebra.single(factor))
        for fact in self.theory.given:
            if fact.op == "=" and fact.gap and not fact.gap.variables:
                for flipped in (fact, *(self.theory.flipped(fact, op) for op in self.theory.flips[1:])):
                    for part in (flipped, *self.theory.blocks(flipped)):
                        if part.gap and not part.gap.variables:
                            self._tell(self._sum(part.gap), part)
        # What the normal form knows of blocks and Kronecker products.
        letters = self.algebra.letters
        for j, k in [(j, k) for j in list(self.letters) for k in list(self.letters)]:
            if letters[j].expr.shape[1] == letters[k].expr.shape[0] and (j, k) not in self.heard:
                self.heard.add((j, k))
                a = self.algebra.word([j, k])
                if not a.variables and a.words != [(j, k)]:
                    self._tell(difference(self._sum(a), {self._word((j, k)): 1}), Fact(Poly({}, a.shape)))

    def search(self, work: int) -> Fact | None:
        """Complete, and now and then try the goal."""
        self._listen()
        system, last = self.system, self.system.work + work
        while not (found := self._goal()) and system.work < last:
            if not system.complete(min(last, system.work * 5 // 4 + 100)) or system.work > self.due:
                shapes = {x: a.shape for x, a in self.meanings.items()}
                system.equate_words(shapes, 20 + system.work // (3 if "e3" in O else 8 if "e8" in O else 5))
                self.due = system.work * 3 // 2
                if not system.complete(0):
                    return self._goal()
        return found

    def lemmas(self, a: Poly) -> Iterator[Fact]:
        if not a.variables and (found := self._proved(a)):
            yield found
            return
        seen: dict[Hashable, Word] = {}
        for word in filter(None, a.words):
            rest = self.system.reduce({self._word(word): 1})
            other = seen.setdefault(frozenset(rest.items()), word)
            if rest and other != word:
                if found := self._proved(self.algebra.word(word) - self.algebra.word(other)):
                    yield found

    def _goal(self) -> Fact | None:
        return self._proved(self.gap) if self.is_equation else None

    def _proved(self, a: Poly) -> Fact | None:
        if found := self._vanishing(a):
            return self._fact(found, a)
        return by_uniqueness(self.theory, a, self._all_proved)

    def _all_proved(self, gaps: list[Poly]) -> list[Fact | None]:
        found = []
        for a in gaps:
            if not (equation := self._vanishing(a)):
                return [None]
            found.append(equation)
        return [self._fact(equation, a) for equation, a in zip(found, gaps, strict=True)]

    def _vanishing(self, a: Poly) -> Equation | None:
        return None if a.variables else self.system.vanishing(self._sum(a))

    def _meaning(self, word: str) -> Poly:
        return self.algebra.mul(*(self.meanings[x] for x in word)) if word else Poly.number(1)

    def _fact(self, goal: Equation, gap: Poly) -> Fact:
        """An equation as a fact, after those that it rests on."""
        needed, pending = set[Equation](), [goal]
        while pending:
            new = {used for _, _, used, _ in pending.pop().parts if used not in self.facts} - needed
            needed |= new
            pending += new
        for equation in sorted(needed, key=lambda e: e.serial):
            parts = [self._meaning(word).scaled(c) for word, c in equation.terms.items()]
            shape = self._meaning(max(equation.terms, key=len)[:1]).shape[0], self._meaning(max(equation.terms, key=len)[-1:]).shape[1]
            self.facts[equation] = self._step(equation, Poly.sum(parts, shape))
        return self._step(goal, gap)

    def _step(self, equation: Equation, gap: Poly) -> Fact:
        if not gap:
            return Fact(gap)
        first = self.facts[equation.parts[0][2]]
        if equation.kind == "adjoint":
            return self.theory.flipped(first, "adjoint")
        if equation.kind == "gram":
            return by_gram(self.theory, gap, first)
        multiples = [
            (value * a * b, merged(m, n), u, self.facts[used], v)
            for value, left, used, right in equation.parts
            if self.facts[used].gap
            for (u, m), a in self._meaning(left).terms.items()
            for (v, n), b in self._meaning(right).terms.items()
        ]
        return self.theory.basis.combination(gap, multiples)
