"""Transposes, conjugates and traces of polynomials, and their spelling as expressions."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from exactframes.exact.scalars import as_fraction
from exactframes.language import tree
from exactframes.language.express import product, signed_sum
from exactframes.language.sizes import ONE, Shape, Size
from exactframes.language.tree import Expr
from exactframes.prover.algebra.polynomials import (
    Alphabet,
    Factor,
    Letter,
    Monomial,
    Poly,
    Variable,
    Word,
)
from exactframes.prover.algebra.weights import offset, weight_of


@dataclass
class Algebra(Alphabet):
    # The words that a trace or 1×1 variable is the trace of, by the variable's number.
    spellings: dict[int, list[Word]] = field(default_factory=dict)
    weights: dict[Expr, int] = field(default_factory=dict)
    reals: set[Expr] = field(default_factory=set)  # among the nodes that are not multiplied out
    _flips: dict[tuple[int, bool], int] = field(default_factory=dict)
    _traces: dict[Word, Poly] = field(default_factory=dict)

    def symbol(self, node: Expr, transposed: bool = False, conjugated: bool = False) -> Factor:
        data = (node, transposed, conjugated)
        if data not in self.factors:
            expr = tree.call("conj", node) if conjugated else node
            if transposed:
                plain = conjugated or not self._is_complex(node)
                expr = tree.adjoint(node) if plain else tree.transpose(node)
            head = node.args[0] if node.op in ("member", "value") else node
            weight = self.weights.get(head) or weight_of(node)
            if node.op == "member" and head in self.weights:  # a recurrence goes back
                weight += weight // 4 * max(offset(node.args[1]), -3)
            self.factors[data] = Factor("symbol", data, expr, weight)
        return self.factors[data]

    def _is_complex(self, node: Expr) -> bool:
        """Of a letter's node: a symbol, or something that is not multiplied out."""
        return node.kind == "complex" if node.op == "symbol" else node not in self.reals

    def inverse(self, kind: str, argument: Poly, expr: Expr) -> Factor:
        return self.factors.setdefault((kind, argument.key), Factor(kind, argument, expr))

    def _flip(self, letter: int, transpose: bool) -> int:
        if (letter, transpose) not in self._flips:
            old = self.letters[letter]
            factor = old.factor
            if factor.kind == "symbol":
                node, transposed, conjugated = factor.data
                conjugated ^= self._is_complex(node) and not transpose
                factor = self.symbol(node, transposed ^ transpose, conjugated)
            elif factor.kind in tree.FUNCTIONS:
                argument = (self.transpose if transpose else self.conjugate)(factor.data)
                expr = tree.transpose(factor.expr) if transpose else tree.call("conj", factor.expr)
                factor = self.inverse(factor.kind, argument, expr)
            elif transpose:
                factor = self.cut("in" if factor.kind == "out" else "out", *factor.data)
            self._flips[letter, transpose] = self.letter(factor, old.left, old.right)
        return self._flips[letter, transpose]

    def reversed(self, word: Word) -> Word:
        return tuple(self._flip(letter, True) for letter in reversed(word))

    def barred(self, word: Word) -> Word:
        return tuple(self._flip(letter, False) for letter in word)

    def transpose(self, a: Poly) -> Poly:
        return self.mapped(a, self.reversed, (a.shape[1], a.shape[0]))

    def conjugate(self, a: Poly) -> Poly:
        parts = []
        for (word, monomial), value in a.terms.items():
            changes = [(k, self.variables[k].conjugate) for k in monomial]
            real = tuple(k for k, change in changes if change is None)
            start = Poly({(self.barred(word), real): value}, a.shape)
            parts.append(self.mul(start, *(change() for _, change in changes if change)))
        return Poly.sum(parts, a.shape)

    def adjoint(self, a: Poly) -> Poly:
        return self.conjugate(self.transpose(a))

    def is_real(self, a: Poly) -> bool:
        return not self.conjugate(a) - a

    def size(self, size: Size) -> Poly:
        def named(name: str) -> Poly:
            expr = tree.size(Size.of(name))
            return self.variable(expr, lambda: Variable("size", name, expr, None, expr, True))

        return Poly.sum(self.mul(Poly.number(c), *map(named, names)) for names, c in size.terms)

    def closed(self, word: Word) -> Poly:
        if word not in self._traces:
            *start, end = self.reversed(word)
            twins = self.joined((), tuple(start))
            alike = [(*w, end) for w, m in twins if len(twins) == 1 and not m]
            self._traces[word] = self._trace_variable([word, *alike])
        return self._traces[word]

    def _trace_variable(self, orbit: list[Word]) -> Poly:
        word = min(orbit)

        def make() -> Variable:
            self.spellings[len(self.variables)] = orbit
            expr = self.spell_word(word)
            made = Variable("trace", word, expr if expr.is_scalar else tree.call("tr", expr))
            if self.barred(word) not in orbit:
                made.conjugate = lambda: self.trace(self.word(self.barred(word)))
            for w in orbit:
                if len(w) % 2 == 0 and w == self.barred(self.reversed(w)):
                    made.witness = gram_trace(self.spell_word(w[len(w) // 2 :]))
            return made

        return self.variable(("trace", word), make)

    def trace(self, a: Poly) -> Poly:
        parts = (self.mul(a.coefficient(w), self._word_trace(w, a.shape[0])) for w in a.words)
        return Poly.sum(parts)

    def _word_trace(self, word: Word, size: Size) -> Poly:
        if not word:
            return self.size(size)
        if word not in self._traces:
            found = self._kronecker_trace(word, size)
            self._traces[word] = self._cyclic_trace(word) if found is None else found
        return self._traces[word]

    def _kronecker_trace(self, word: Word, size: Size) -> Poly | None:
        """tr(X ⊗ Y) = tr X · tr Y."""
        letters = [self.letters[k] for k in word]
        inner = letters[0].right if letters[0].right != ONE else size.divide(letters[0].left)
        outer = inner and size.divide(inner)
        if inner is None or outer is None or ONE in (inner, outer):
            return None
        first: list[int] = []
        second: list[int] = []
        for x in letters:
            if not second and (right := x.right.divide(inner)):
                first.append(self.letter(x.factor, x.left, right))
            elif (left := x.left.divide(outer)) and (second or x.expr.shape[0] == size):
                second.append(self.letter(x.factor, left, x.right))
            else:
                return None
        halves = ((first, outer), (second, inner))
        return self.mul(*(self.trace(self.word(w)) if w else self.size(n) for w, n in halves))

    def _cyclic_trace(self, word: Word) -> Poly:
        orbit = [word]
        for known in orbit:
            for letters in ((*known[1:], known[0]), self.reversed(known)):
                turned = self.word(letters)
                other = turned.words[0] if len(turned.terms) == 1 else ()
                if len(other) < len(word):
                    return self.trace(turned)
                if other not in orbit and len(orbit) < 256:
                    orbit.append(other)
        return self._trace_variable(orbit)

    def spell_word(self, word: Word) -> Expr:
        return _balanced([self.letters[k].expr for k in word])

    def spell_term(self, value: Any, monomial: Monomial, factors: list[Expr], shape: Shape) -> Expr:
        scalars = [_power(self.variables[k].expr, run) for k, run in groupby(monomial[::-1])]
        expr = product(as_fraction(value), scalars + factors, [])
        return expr if expr.shape == shape else tree.mul(expr, tree.identity(shape[0]))

    def spell(self, a: Poly) -> Expr:
        terms = [
            self.spell_term(value, monomial, [self.spell_word(word)] if word else [], a.shape)
            for (word, monomial), value in a.terms.items()
        ]
        return signed_sum(terms) if terms else tree.zero(a.shape)

    def monomial_witness(self, monomial: Monomial) -> list[Expr] | None:
        """Plainly nonnegative factors of a monomial, if it has them."""
        factors, rest = [], list(monomial)
        while rest:
            k = rest.pop()
            variable = self.variables[k]
            if variable.witness is not None:
                factors.append(variable.witness)
                continue
            twin = Poly.monomial([k]) if variable.conjugate is None else variable.conjugate()
            partner = next((j for j in rest if Poly.monomial([j]).key == twin.key), None)
            if partner is None:
                return None
            rest.remove(partner)
            factors.append(square_of(variable.expr, real=partner == k))
        return factors

    def witness(self, a: Poly) -> Expr | None:
        """A plainly nonnegative spelling of a scalar, if each term has one."""
        terms = []
        for (_, monomial), value in a.terms.items():
            factors = self.monomial_witness(monomial) if value > 0 else None
            if factors is None:
                return None
            terms.append(product(as_fraction(value), factors, []))
        return signed_sum(terms)

    def is_positive(self, a: Poly) -> bool:
        strict = (all(self.variables[k].positive for k in monomial) for _, monomial in a.terms)
        return any(strict) and self.witness(a) is not None

    def letters_of(self, word: Word) -> list[Letter]:
        return [self.letters[k] for k in word]


def gram_trace(x: Expr) -> Expr:
    return tree.call("tr", tree.mul(tree.adjoint(x), x))


def square_of(x: Expr, real: bool) -> Expr:
    return tree.power(x, 2) if real else gram_trace(x)


def _power(base: Expr, run: Iterable[int]) -> Expr:
    count = len(list(run))
    return base if count == 1 else tree.power(base, count)


def _balanced(factors: list[Expr]) -> Expr:
    """A product that stays within the nesting limit."""
    if len(factors) <= 16:
        return tree.mul(*factors)
    half = len(factors) // 2
    return tree.mul(_balanced(factors[:half]), _balanced(factors[half:]))
