"""A theory's equations as a rewriting system, and the way back from its proofs to facts."""

from collections.abc import Hashable
from itertools import product as pairs

from exactframes.language.sizes import Shape
from exactframes.prover.algebra.facts import Fact, cited
from exactframes.prover.algebra.polynomials import Factor, Poly, Word, merged
from exactframes.prover.algebra.rewriting import (
    Equation,
    Rewriting,
    Sum,
    adjoint,
    difference,
    mirrored,
    product,
)
from exactframes.prover.algebra.theory import Theory

# Names count down from this character and letters up, so a name replaces what it stands for.
_MIDDLE = 128


class Translation:
    """Equations with scalar variables are left out.

    The argument of a pseudo-inverse gets a letter as its name, if it is a product, or with
    `names_sums` in any case. That keeps the overlaps of its Penrose equations short.
    """

    def __init__(self, theory: Theory, names_sums: bool = False) -> None:
        self.theory, self.algebra, self._names_sums = theory, theory.algebra, names_sums
        self.system = Rewriting()
        self._letters: dict[int, str] = {}
        self._names: dict[Hashable, Sum] = {}
        self._meanings: dict[str, Poly] = {}
        self._facts: dict[Equation, Fact] = {}
        self._heard: set[Hashable] = set()

    def listen(self) -> None:
        """Take in what the theory was told since the last time."""
        theory, algebra = self.theory, self.algebra
        given = [fact for fact in theory.given if fact.op == "=" and self._is_new(fact)]
        for k in sorted({k for fact in given for word in fact.gap.words for k in word}):
            self._letter(k)
        for factor in list(algebra.factors.values()):
            if factor.kind == factor.expr.op == "pinv" and self._is_new(factor):
                self._define(factor)
        for fact in given:
            others = (theory.flipped(fact, op) for op in theory.flips if op != "adjoint")
            for whole in (fact, *others):
                for part in (*theory.blocks(whole), whole):
                    if part.gap and not part.gap.variables and self._is_new(part.gap.key):
                        self._tell(self.sum(part.gap), part)
        # What the normal form knows of blocks and Kronecker products.
        for j, k in pairs(list(self._letters), repeat=2):
            if self._is_new((j, k)) and algebra.shape_of((j,))[1] == algebra.shape_of((k,))[0]:
                a = algebra.word([j, k])
                if not a.variables and a.words != [(j, k)]:
                    self._identify({self.word((j, k)): 1}, a)

    def _is_new(self, key: Hashable) -> bool:
        count = len(self._heard)
        self._heard.add(key)
        return len(self._heard) > count

    def _new_letter(self, code: int, meaning: Poly) -> str:
        new = chr(code)
        self._meanings[new] = meaning
        self.system.shapes |= {new: meaning.shape, mirrored(new): meaning.shape[::-1]}
        return new

    def _letter(self, k: int) -> str:
        if k not in self._letters:
            x = self.algebra.word([k])
            new = self._letters[k] = self._new_letter(_MIDDLE + len(self.system.shapes), x)
            if "adjoint" in self.theory.flips:
                self._letters.setdefault(self.algebra.adjoint(x).words[0][0], mirrored(new))
        return self._letters[k]

    def word(self, word: Word) -> str:
        return "".join(map(self._letter, word))

    def sum(self, a: Poly) -> Sum:
        """Of a polynomial with no variables."""
        return {self.word(word): value for (word, _), value in a.terms.items()}

    def _tell(self, terms: Sum, fact: Fact) -> None:
        equation = Equation(terms)
        self._facts[equation] = fact
        self.system.tell(equation)

    def _identify(self, terms: Sum, a: Poly) -> None:
        """Tell of a second spelling of a."""
        self._tell(difference(self.sum(a), terms), Fact(Poly({}, a.shape)))

    def _named(self, a: Poly) -> Sum:
        terms, code = self.sum(a), _MIDDLE - 2 - 2 * len(self._names)
        wanted = self._names_sums if len(terms) > 1 else len(a.words[0]) > 1
        if wanted and a.key not in self._names and code >= 0:
            self._names[a.key] = {self._new_letter(code, a): 1}
            self._identify(self._names[a.key], a)
        return self._names.get(a.key, terms)

    def _define(self, factor: Factor) -> None:
        argument, inverse = factor.data, self.algebra.single(factor)
        if not argument or argument.variables:
            return
        a, x = self._named(argument), self.sum(inverse)
        ax, xa = product(a, x), product(x, a)
        sides = (product(ax, a), a), (product(xa, x), x), (adjoint(ax), ax), (adjoint(xa), xa)
        for pair, gap in zip(sides, self.theory.penrose(argument, inverse), strict=True):
            self._heard.add(gap.key)
            self._tell(difference(*pair), cited("penrose", factor.expr.args, gap))

    def zeros(self, gaps: list[Poly]) -> list[Fact]:
        """The fact that each is zero, if the system shows it of all. Else none."""
        found = []
        for a in gaps:
            if a.variables or not (equation := self.system.vanishing(self.sum(a))):
                return []
            found.append(equation)
        return [self._fact(equation, a) for equation, a in zip(found, gaps, strict=True)]

    def _meaning(self, word: str) -> Poly:
        for x in word:
            if x not in self._meanings:
                self._meanings[x] = self.algebra.adjoint(self._meanings[mirrored(x)])
        return self.algebra.mul(*(self._meanings[x] for x in word)) if word else Poly.number(1)

    def _poly(self, a: Sum) -> Poly:
        word, shapes = max(a, key=len), self.system.shapes
        shape: Shape = shapes[word[0]][0], shapes[word[-1]][1]
        return Poly.sum((self._meaning(w).scaled(value) for w, value in a.items()), shape)

    def _fact(self, goal: Equation, gap: Poly) -> Fact:
        """An equation as a fact, made after those that it rests on."""
        needed, pending = set[Equation](), [goal]
        while pending:
            new = {used for _, _, used, _ in pending.pop().parts if used not in self._facts}
            pending += new - needed
            needed |= new
        for equation in sorted(needed, key=lambda e: e.serial):
            self._facts[equation] = self._step(equation, self._poly(equation.terms))
        return self._step(goal, gap)

    def _step(self, equation: Equation, gap: Poly) -> Fact:
        if not gap:
            return Fact(gap)
        first = self._facts[equation.parts[0][2]]
        if equation.kind == "adjoint":
            return self.theory.flipped(first, "adjoint")
        if equation.kind == "gram":
            return self.theory.by_gram(gap, first)
        multiples = [
            (value * a * b, merged(m, n), u, self._facts[used], v)
            for value, left, used, right in equation.parts
            if self._facts[used].gap
            for (u, m), a in self._meaning(left).terms.items()
            for (v, n), b in self._meaning(right).terms.items()
        ]
        return self.theory.basis.combination(gap, multiples)
