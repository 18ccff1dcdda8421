"""Bounds on norms, from the triangle inequality, submultiplicativity and ‖A⊗B‖ = ‖A‖·‖B‖.

Each norm in a claim is bounded by the others and by the norms of letters, once for each way in
which its argument was written or could be rewritten.
"""

from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from functools import partial

from exactframes.language import tree
from exactframes.language.sizes import ONE
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact, cited, derived
from exactframes.prover.algebra.operations import gram_trace
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.algebra.theory import Theory
from exactframes.prover.tactics.bounds.positivity import Column, combined, multiple
from exactframes.prover.tactics.bounds.rewritings import factored, factors_of

_norm = partial(tree.call, "norm")
_UNIT = Poly.number(1)


class Norms:
    """`stated` holds the arguments of the norms in the claim."""

    def __init__(self, theory: Theory, stated: Sequence[Expr]) -> None:
        self.theory, self.algebra, self.stated = theory, theory.algebra, stated
        self.facts: list[Fact] = []
        self.leaves: dict[Hashable, Expr] = {}
        self._others: dict[Hashable, Expr] = {}

    def value(self, node: Expr) -> Poly:
        return self.algebra.of(_norm(node))

    def _class(self, a: Poly) -> Hashable:
        """Equal for matrices that are rational multiples of each other, given the equations."""
        a = self.theory.basis.remainder(a)
        return a.scaled(1 / a.terms[min(a.terms)]).key if a else a.key

    def bound(self, target: Expr, ways: Sequence[Expr]) -> None:
        """Add a bound on the target's norm for each of these other spellings of it."""
        own = self._class(self.algebra.of(target))
        others = ((self._class(self.algebra.of(node)), node) for node in self.stated)
        self._others = {key: node for key, node in others if node is not target}
        for way in ways:
            same = self._same(target, way)
            if same is not None:
                self.facts.append(self._chain(target, same, [way], whole=own not in self._others))

    def _same(self, one: Expr, other: Expr) -> Fact | None:
        """norm(other) − norm(one) = 0."""
        x, y = self.algebra.of(other), self.algebra.of(one)
        same = self.theory.basis.zero(x - y)
        return same and self.theory.congruent(_norm, x, y, same)

    def _chain(
        self, node: Expr, link: Fact, parts: Sequence[Expr], add: bool = False, whole: bool = False
    ) -> Fact:
        """From norm(node) <= the sum or product of the parts' norms, bound it by their bounds."""
        algebra = self.algebra
        bounds = [self._split(part) if whole else self._bound(part) for part in parts]
        columns: list[Column | None] = [Column(link.gap, link.op, [link])]
        for k, fact in enumerate(bounds):
            before = (f.gap + self.value(p) for f, p in zip(bounds[:k], parts, strict=False))
            weight = _UNIT if add else algebra.mul(_UNIT, *before, *map(self.value, parts[k + 1 :]))
            columns.append(multiple(algebra, fact, weight))
        used = [column for column in columns if column and column.poly]
        op = "=" if all(column.op == "=" for column in used) else ">="
        return combined(Poly.sum(c.poly for c in used), op, [(Fraction(1), c) for c in used])

    def _equal(self, rule: str, arguments: Sequence[Expr], node: Expr, value: Poly) -> Fact:
        """value − norm(node) = 0, by a rule that says norm(node) = value."""
        return self.theory.times(-_UNIT, cited(rule, arguments, self.value(node) - value))

    def _bound(self, node: Expr) -> Fact:
        """U − norm(node) >= 0, for a polynomial U in other norms with positive coefficients."""
        algebra, x = self.algebra, self.algebra.of(node)
        for flip in (None, tree.adjoint):
            known = self._others.get(self._class(algebra.adjoint(x) if flip else x))
            if known is None or not x:
                continue
            other = flip(known) if flip else known
            ours, theirs = (self.theory.basis.remainder(algebra.of(e)) for e in (node, other))
            lead = min(ours.terms, default=None)
            if lead not in theirs.terms:
                continue
            scale = algebra.spell(Poly.number(ours.terms[lead] / theirs.terms[lead]))
            scaled, size = tree.mul(scale, other), self.value(scale)
            links = [self._same(node, scaled)]
            links.append(
                self._equal(
                    "norm-scale", [scale, other], scaled, algebra.mul(size, self.value(other))
                )
            )
            if flip:
                links.append(
                    self.theory.times(
                        size, self._equal("norm-adjoint", [known], other, self.value(known))
                    )
                )
            if found := [link for link in links if link] if all(links) else []:
                return derived(Poly.sum(link.gap for link in found), found, tree.add)
        if node.op == "add" and node.is_scalar and x.variables and algebra.witness(x) is None:
            self.leaves.setdefault(x.key, node)  # its sign may be known, which is better
            return Fact(Poly({}))
        return self._split(node)

    def _split(self, node: Expr) -> Fact:
        algebra, op, args = self.algebra, node.op, node.args
        x, value = algebra.of(node), self.value(node)
        if x.rational is not None and (x.is_scalar or x.rational in (0, 1)):
            exact = Poly.number(abs(x.rational))
            return (
                self._equal("norm-identity", [node], node, exact)
                if value - exact
                else Fact(Poly({}))
            )
        if x.is_scalar and (witness := algebra.witness(x)) is not None:
            plain = Fact(x, ">=", (), lambda: {"plus": witness})
            return self.theory.times(
                -_UNIT, cited("norm-nonnegative", [node], value - x, "=", [plain])
            )
        if op == "add":
            parts = [tree.add(*args[: len(args) // 2]), tree.add(*args[len(args) // 2 :])]
            link = cited("norm-sum", parts, Poly.sum(map(self.value, parts)) - value, ">=")
            return self._chain(node, link, parts, add=True)
        if op in ("adjoint", "transpose", "conj"):
            return self._chain(
                node, self._equal("norm-adjoint", args, node, self.value(args[0])), args
            )
        factors = [args[0], args[1]] if op == "kron" else factors_of(node)
        if len(factors) == 1:
            self.leaves.setdefault(x.key, node)
            return Fact(Poly({}))
        parts = factors if op == "kron" else self._halves(factors)
        both = algebra.mul(*map(self.value, parts))
        if op == "kron" or parts[0].is_scalar:
            link = self._equal("norm-kron" if op == "kron" else "norm-scale", parts, node, both)
        else:
            link = cited("norm-product", parts, both - value, ">=")
        return self._chain(node, link, parts)

    def _halves(self, factors: list[Expr]) -> list[Expr]:
        """A product cut in two, so that its longest known stretch stays whole."""
        scalar = next((k for k, factor in enumerate(factors) if factor.is_scalar), None)
        if scalar is not None:
            return [factors[scalar], tree.mul(*factors[:scalar], *factors[scalar + 1 :])]
        count, cut = len(factors), 1
        stretches = ((k, k + n) for n in range(count - 1, 1, -1) for k in range(count - n + 1))
        for start, end in stretches:
            x = self.algebra.of(tree.mul(*factors[start:end]))
            if {self._class(x), self._class(self.algebra.adjoint(x))} & self._others.keys():
                cut = start or end
                break
        return [tree.mul(*factors[:cut]), tree.mul(*factors[cut:])]

    def spellings(self, node: Expr) -> Iterator[Expr]:
        """As written, with common factors taken out, multiplied out, and reduced."""
        algebra, x = self.algebra, self.algebra.of(node)
        yield from factored(algebra, node)
        for a in (x, self.theory.basis.remainder(x)):
            if len(a.terms) <= 64:
                yield algebra.spell(a)

    def describe(self, node: Expr, traces: bool) -> None:
        """What the rules say of one norm, apart from upper bounds."""
        algebra, theory, x, value = (
            self.algebra,
            self.theory,
            self.algebra.of(node),
            self.value(node),
        )
        square, mirror = algebra.mul(value, value), algebra.adjoint(x)
        if x.is_scalar:
            real = x + mirror
            for gap in (value.scaled(2) - real, value.scaled(2) + real):
                self.facts.append(cited("norm-real", [node], gap, ">="))
        theory.measure(node)
        if ONE in x.shape or len(x.terms) > 8:
            return
        for gram in map(algebra.spell, (algebra.mul(mirror, x), algebra.mul(x, mirror))):
            self.facts.append(cited("norm-gram", [node], self.value(gram) - square))
            rest = theory.basis.remainder(algebra.of(gram))
            if same := self._same(gram, algebra.spell(rest)):
                self.facts.append(same)
            if len(rest.words) <= 1 and len(rest.words[0] if rest else ()) <= 1:
                self.facts.append(self._bound(algebra.spell(rest)))
        if traces:
            frobenius = algebra.of(gram_trace(node))
            limits = (algebra.mul(algebra.size(n), square) - frobenius for n in x.shape)
            self.facts += [
                cited("norm-frobenius", [node], gap, ">=") for gap in (frobenius - square, *limits)
            ]
            if x.is_square:
                gap = algebra.mul(algebra.size(x.shape[0]), value) - self.value(
                    tree.call("tr", node)
                )
                self.facts.append(cited("norm-trace", [node], gap, ">="))
                self.describe(tree.call("tr", node), traces)
