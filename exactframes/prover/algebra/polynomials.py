"""Noncommutative polynomials: the form in which the provers hold a matrix of any size.

A term is a word of letters (matrices) times a monomial of variables (scalars); the empty word is
the identity. Multiplication knows blocks, Kronecker products, and that a 1×1 word is a scalar.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq

from exactframes.exact.budget import OutOfReach, tick
from exactframes.language import tree
from exactframes.language.sizes import ONE, SCALAR, Shape, Size
from exactframes.language.tree import Expr
from exactframes.prover.algebra.weights import has_entry, weight_of_totals

Word = tuple[int, ...]
Monomial = tuple[int, ...]  # variables, repeated, from the newest down
Term = tuple[Word, Monomial]
Terms = dict[Term, Any]  # to nonzero fmpq

EXACT_ONE = fmpq(1)
_MOST_TERMS = 200_000


@dataclass(frozen=True, eq=False)
class Poly:
    terms: Terms
    shape: Shape = SCALAR

    @staticmethod
    def number(value: Any, shape: Shape = SCALAR) -> "Poly":
        """A multiple of the identity."""
        value = fmpq(value.numerator, value.denominator) if isinstance(value, Fraction) else value
        return Poly({((), ()): fmpq(value)} if value else {}, shape)

    @staticmethod
    def monomial(variables: Iterable[int], value: Any = 1) -> "Poly":
        return Poly({((), tuple(sorted(variables, reverse=True))): fmpq(value)})

    @staticmethod
    def sum(parts: Iterable["Poly"], shape: Shape = SCALAR) -> "Poly":
        total: Terms = {}
        for part in parts:
            for term, value in part.terms.items():
                add_term(total, term, value)
        return Poly(total, shape)

    @cached_property
    def key(self) -> Hashable:
        return self.shape, frozenset((term, c.p, c.q) for term, c in self.terms.items())

    @property
    def is_scalar(self) -> bool:
        return self.shape == SCALAR

    @property
    def is_square(self) -> bool:
        return self.shape[0] == self.shape[1]

    @property
    def rational(self) -> Any:
        """c, if this is c·I for a rational c. Else None."""
        return self.terms.get(((), ()), fmpq(0)) if set(self.terms) <= {((), ())} else None

    @property
    def words(self) -> list[Word]:
        return list(dict.fromkeys(word for word, _ in self.terms))

    @property
    def variables(self) -> list[int]:
        return sorted({variable for _, monomial in self.terms for variable in monomial})

    def coefficient(self, word: Word) -> "Poly":
        return Poly({((), m): c for (w, m), c in self.terms.items() if w == word})

    def scaled(self, factor: Any) -> "Poly":
        return Poly({t: c * factor for t, c in self.terms.items()} if factor else {}, self.shape)

    def __add__(self, other: "Poly") -> "Poly":
        return Poly.sum((self, other), self.shape)

    def __neg__(self) -> "Poly":
        return self.scaled(-1)

    def __sub__(self, other: "Poly") -> "Poly":
        return self + -other

    def __bool__(self) -> bool:
        return bool(self.terms)


def add_term(terms: Terms, term: Term, value: Any) -> None:
    total = terms[term] + value if term in terms else value
    if total:
        terms[term] = total
    else:
        del terms[term]


def merged(left: Monomial, right: Monomial) -> Monomial:
    return tuple(sorted(left + right, reverse=True)) if left and right else left or right


def quotient(monomial: Monomial, divisor: Monomial) -> Monomial | None:
    rest = list(monomial)
    for variable in divisor:
        if variable not in rest:
            return None
        rest.remove(variable)
    return tuple(rest)


@dataclass(eq=False)
class Factor:
    """A matrix that is not multiplied out. By `kind`, `data` is:

    symbol: (node, transposed, conjugated). inv, pinv: the argument. in: the k-th block column of
    an identity matrix, and out: its transpose, with (the sizes of the blocks, k).
    """

    kind: str
    data: Any
    expr: Expr
    weight: int = 1


@dataclass(frozen=True)
class Letter:
    """I(left) ⊗ factor ⊗ I(right)."""

    factor: Factor
    left: Size = ONE
    right: Size = ONE

    @cached_property
    def is_plain(self) -> bool:
        return self.left == ONE == self.right

    @cached_property
    def spreads(self) -> bool:
        """Whether the Kronecker product can be written out as a block matrix."""
        if self.left == ONE:
            return self.right != ONE and self.factor.kind in ("in", "out")
        return (self.left.fixed or 9) <= 8

    @cached_property
    def weight(self) -> int:
        return self.factor.weight + 3 * self.spreads

    @cached_property
    def is_row(self) -> bool:
        return self.factor.expr.shape[0] == ONE

    @cached_property
    def is_column(self) -> bool:
        return self.factor.expr.shape[1] == ONE

    @cached_property
    def expr(self) -> Expr:
        before, after = ([tree.identity(n)] if n != ONE else [] for n in (self.left, self.right))
        return tree.kron(*before, self.factor.expr, *after)


@dataclass(eq=False)
class Variable:
    """A scalar that is not multiplied out. `witness` is a plainly nonnegative spelling of it."""

    kind: str
    data: Any
    expr: Expr
    conjugate: Callable[[], Poly] | None = None  # None: it is real
    witness: Expr | None = None
    positive: bool = False

    @cached_property
    def weight(self) -> int:
        """In the order on terms. The heavier gives way."""
        if self.kind == "log":  # to the logarithms of its argument's parts
            return sum(1 for _ in tree.walk([self.expr]))
        if self.kind in ("reciprocal", "exp") and has_entry(self.expr):  # to what sums can leave
            terms = self.data[0].terms
            is_single = self.kind == "reciprocal" and [len(m) for _, m in terms] == [1]
            return 1 if is_single else 50 * len(terms) ** 2
        return weight_of_totals(self.expr) if self.kind in ("symbol", "trace", "norm") else 0


@dataclass
class Alphabet:
    """The letters and variables met so far, numbered, and the product of words."""

    letters: list[Letter] = field(default_factory=list)
    variables: list[Variable] = field(default_factory=list)
    factors: dict[Hashable, Factor] = field(default_factory=dict)
    _numbers: dict[Hashable, int] = field(default_factory=dict)
    _appended: dict[tuple[int, int], Any] = field(default_factory=dict)
    _is_free: bool = True  # no letter so far takes part in a built-in identity

    def closed(self, word: Word) -> Poly:
        """The scalar that a 1×1 word is."""
        raise NotImplementedError

    def variable(self, key: Hashable, make: Callable[[], Variable]) -> Poly:
        if key not in self._numbers:
            made = make()
            self._numbers[key] = len(self.variables)
            self.variables.append(made)
        return Poly.monomial([self._numbers[key]])

    def letter(self, factor: Factor, left: Size = ONE, right: Size = ONE) -> int:
        letter = Letter(factor, left, right)
        if letter not in self._numbers:
            if factor.kind in ("in", "out") and factor.data[1]:  # keeps the last block greatest
                self.letter(self.cut(factor.kind, factor.data[0], factor.data[1] - 1), left, right)
            self._numbers[letter] = len(self.letters)
            self.letters.append(letter)
            special = factor.kind in ("in", "out") or letter.is_column or not letter.is_plain
            self._is_free &= not special
        return self._numbers[letter]

    def cut(self, kind: str, cuts: tuple[Size, ...], k: int) -> Factor:
        if (kind, cuts, k) not in self.factors:
            shapes = [(n, cuts[k]) if kind == "in" else (cuts[k], n) for n in cuts]
            cells = [tree.zero(shape) for shape in shapes]
            cells[k] = tree.identity(cuts[k])
            expr = tree.block([[cell] for cell in cells] if kind == "in" else [cells])
            self.factors[kind, cuts, k] = Factor(kind, (cuts, k), expr)
        return self.factors[kind, cuts, k]

    def shape_of(self, word: Word) -> Shape:
        return self.letters[word[0]].expr.shape[0], self.letters[word[-1]].expr.shape[1]

    def word(self, letters: Sequence[int]) -> Poly:
        """The product of some letters, of which there is at least one."""
        return Poly(self.joined((), tuple(letters)), self.shape_of(tuple(letters)))

    def single(self, factor: Factor) -> Poly:
        return self.word([self.letter(factor)])

    def joined(self, word: Word, letters: Word) -> Terms:
        """A word in normal form, times letters."""
        if self._is_free:
            return {(word + letters, ()): EXACT_ONE}
        terms: Terms = {(word, ()): EXACT_ONE}
        for letter in letters:
            longer: Terms = {}
            for (start, monomial), value in terms.items():
                for (found, extra), factor in self._append(start, letter).items():
                    add_term(longer, (found, merged(monomial, extra)), value * factor)
            terms = longer
        return terms

    def _append(self, word: Word, letter: int) -> Terms:
        if not word:
            return {((letter,), ()): EXACT_ONE}
        pair = (word[-1], letter)
        if pair not in self._appended:
            self._appended[pair] = self._rewritten(*(self.letters[k] for k in pair))
        if self._appended[pair] is not None:
            total: Terms = {}
            for letters, value in self._appended[pair]:
                for term, factor in self.joined(word[:-1], letters).items():
                    add_term(total, term, value * factor)
            return total
        new = self.letters[letter]
        for start in reversed(range(len(word) if new.is_column else 0)):
            old = self.letters[word[start]]
            beside = (old.left, old.right) == (new.left, new.right)
            if beside and old.is_row:
                inner = (*word[start:], letter)
                scalar = self.closed(inner if new.is_plain else self.narrowed(inner))
                return {(word[:start], m): c for (_, m), c in scalar.terms.items()}
            if not (beside or new.is_plain):
                break
        return {((*word, letter), ()): EXACT_ONE}

    def narrowed(self, word: Word) -> Word:
        return tuple(self.letter(self.letters[k].factor) for k in word)

    def _rewritten(self, y: Letter, x: Letter) -> list[tuple[Word, int]] | None:
        """What the product yx becomes by a built-in identity, if one applies."""
        a, b = y.factor, x.factor
        blocks = {a.kind, b.kind} == {"in", "out"} and (y.left, y.right) == (x.left, x.right)
        if blocks and a.data[0] == b.data[0]:
            cuts, k = b.data
            if a.kind == "out":
                return [((), 1)] if a.data == b.data else []
            if a.data[1] == k == len(cuts) - 1:
                ends = [[self.cut(kind, cuts, j) for kind in ("in", "out")] for j in range(k)]
                others = (tuple(self.letter(f, x.left, x.right) for f in pair) for pair in ends)
                return [((), 1), *((pair, -1) for pair in others)]
        (p, q), (m, n) = a.expr.shape, b.expr.shape
        gap = None if y.is_plain and x.is_plain else y.left.divide(x.left * m)
        if gap is None or x.right != gap * q * y.right or gap == m == q == ONE:
            return None
        swapped = (
            self.letter(b, x.left, gap * p * y.right),
            self.letter(a, x.left * n * gap, y.right),
        )
        return [(swapped, 1)]

    def mul(self, first: Poly, *rest: Poly) -> Poly:
        for other in rest:
            total: Terms = {}
            for (u, m), a in first.terms.items():
                tick()
                for (v, n), b in other.terms.items():
                    monomial, value = merged(m, n), a * b
                    if not (u and v):
                        add_term(total, (u or v, monomial), value)
                        continue
                    for (word, extra), factor in self.joined(u, v).items():
                        add_term(total, (word, merged(monomial, extra)), value * factor)
                if len(total) > _MOST_TERMS:
                    raise OutOfReach(f"an expansion passed {_MOST_TERMS:,} terms")
            if first.is_scalar or other.is_scalar:
                first = Poly(total, other.shape if first.is_scalar else first.shape)
            else:
                first = Poly(total, (first.shape[0], other.shape[1]))
        return first

    def power(self, base: Poly, exponent: int) -> Poly:
        if exponent > 4096:
            raise OutOfReach("a power is too high to multiply out")
        return self.mul(Poly.number(1, base.shape), *[base] * exponent)

    def mapped(self, a: Poly, change: Callable[[Word], Iterable[int]], shape: Shape) -> Poly:
        """a, with each word replaced by a product of letters."""
        total: Terms = {}
        for (word, monomial), value in a.terms.items():
            for (found, extra), factor in self.joined((), tuple(change(word))).items():
                add_term(total, (found, merged(monomial, extra)), value * factor)
        return Poly(total, shape)

    def widened(self, a: Poly, left: Size, right: Size) -> Poly:
        """I(left) ⊗ a ⊗ I(right)."""

        def widen(word: Word) -> Iterable[int]:
            letters = (self.letters[k] for k in word)
            return (self.letter(x.factor, left * x.left, x.right * right) for x in letters)

        return self.mapped(a, widen, (left * a.shape[0] * right, left * a.shape[1] * right))

    def kron(self, a: Poly, b: Poly) -> Poly:
        if a.shape[0] == ONE:
            return self.mul(b, self.widened(a, ONE, b.shape[1]))
        return self.mul(self.widened(a, ONE, b.shape[0]), self.widened(b, a.shape[1], ONE))

    def block(self, rows: Sequence[Sequence[Poly]], shape: Shape) -> Poly:
        heights, parts = tuple(row[0].shape[0] for row in rows), []
        for r, row in enumerate(rows):
            widths = tuple(cell.shape[1] for cell in row)
            for c, cell in enumerate(row):
                before = [self.single(self.cut("in", heights, r))] if len(rows) > 1 else []
                after = [self.single(self.cut("out", widths, c))] if len(row) > 1 else []
                parts.append(self.mul(*before, cell, *after))
        return Poly.sum(parts, shape)
