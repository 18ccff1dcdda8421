"""Proves relations between real scalars, norms among them."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, islice, product

from exactframes.language import tree
from exactframes.language.claims import Relation
from exactframes.language.sizes import ONE
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact, cited, comparison, derived
from exactframes.prover.algebra.operations import gram_trace
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.algebra.theory import Theory
from exactframes.prover.tactics.bounds.norms import Norms
from exactframes.prover.tactics.bounds.positivity import (
    Column,
    combined,
    multiple,
    prove_nonnegative,
)
from exactframes.prover.tactics.bounds.rewritings import as_combination, as_product, as_recursion


class Inequalities:
    """Collects the scalar facts that bear on a goal, more of them at each level."""

    def __init__(self, theory: Theory, roots: Sequence[Expr], goal: Relation) -> None:
        self.theory, self.algebra, self.goal = theory, theory.algebra, goal
        self.nodes = list(tree.values([*roots, *goal.sides]))
        stated = [node.args[0] for node in self.nodes if node.op == "norm"]
        if stated:  # a trace or a 1×1 product is at most its norm
            traces = (self.algebra.variables[k] for k in self.algebra.gap(goal).variables)
            stated += [v.expr for v in traces if v.kind == "trace" and v.witness is None]
        self.norms = Norms(theory, stated)
        self.extra: list[Fact] = []
        self.most = 150

    @property
    def facts(self) -> list[Fact]:
        theory = self.theory
        found = [*theory.given, *self.norms.facts, *self.extra]
        found += [Fact(identity) for identity in self.algebra.identities]
        found += [rule.fact for rule in theory.basis.rules]
        return list({(f.gap.key, f.op): f for f in found if f.gap and f.gap.is_scalar}.values())

    def gather(self, level: int) -> None:
        algebra, theory, norms = self.algebra, self.theory, self.norms
        self.most = 150 * 3**level
        targets = list(norms.stated)
        if level:
            targets += {tree.identity(node.shape[0]): 0 for node in targets if node.is_square}
        for node in targets:
            ways = self._rewritings(node) if level else norms.spellings(node)
            norms.bound(node, list(dict.fromkeys(ways)))
        for node in list(norms.leaves.values()):
            if node.op == "add" and theory.first_time("sum", node):
                norms.bound(node, [node])
        if level or any(fact.op == "=" for fact in theory.given if not fact.gap.is_scalar):
            traces = any(node.op == "tr" for node in self.nodes)
            for node in dict.fromkeys([*norms.stated, *norms.leaves.values()]):
                if theory.first_time("described", node):
                    norms.describe(node, traces)
                    self._square_root(norms.value(node))
                    self._modulus(node)
        for p, q in combinations(norms.stated[:6] if level else (), 2):
            if p.shape == q.shape and ONE in p.shape and theory.first_time("apart", p, q):
                self.extra += [self._gram(tree.sub(p, q)), self._gram(tree.add(p, q))]
        for fact in list(theory.given):
            self._consequences(fact)
            if theory.first_time("cleared", fact):
                self._clear(fact)
        self._squares()
        theory.saturate([algebra.gap(self.goal), *(fact.gap for fact in self.facts)])
        for k in range(len(algebra.variables)):
            if theory.first_time("signed", k, level):
                self._sign_of(k, level)

    def _rewritings(self, node: Expr) -> Iterator[Expr]:
        """Products of the norms that the goal multiplies, or of those that its symbols bound."""
        algebra, norms = self.algebra, self.norms
        yield from [node] if node.op == "identity" else as_recursion(self.theory, node)
        others = [other for other in norms.stated if other is not node]
        meanings: dict[int, list[Expr]] = {}
        for other in others:
            for k in norms.value(other).variables:
                meanings.setdefault(k, []).append(other)
                for fact in self.theory.given:
                    if fact.number is not None and k in fact.gap.variables:
                        for j in set(fact.gap.variables) - {k}:
                            meanings.setdefault(j, []).append(other)
        groups = []
        for _, monomial in algebra.gap(self.goal).terms:
            options = [meanings[k] for k in monomial if k in meanings]
            groups += list(islice(product(*options), 32)) if 0 < len(options) <= 4 else []
        yield from as_combination(self.theory, node, [*groups, *((other,) for other in others)])
        squares = {x: algebra.power(norms.value(x), 2) for x in norms.leaves.values()}
        fixed = [
            x for x, s in squares.items() if self.theory.basis.remainder(s).rational is not None
        ]
        yield from as_combination(self.theory, node, list(product(others, fixed))) if fixed else ()
        known = list(dict.fromkeys([*others, *norms.leaves.values()]))
        yield from islice(as_product(self.theory, node, [k for k in known if k is not node]), 4)

    def _square_root(self, value: Poly) -> None:
        """A norm whose square is a constant or a plain symbol is the root of that."""
        algebra, square = self.algebra, self.algebra.mul(value, value)
        for fact in self.norms.facts:
            if fact.op == "=":
                self.theory.basis.add(fact)
        rest = self.theory.basis.remainder(square)
        plain = all(algebra.variables[k].kind == "symbol" for k in rest.variables)
        if len(rest.terms) == 1 and plain and algebra.witness(rest):
            ((_, monomial),) = rest.terms
            root = algebra.of(tree.call("sqrt", algebra.spell(rest)))
            half = Poly.monomial(monomial[::2])
            if algebra.mul(half, half).key == rest.key and algebra.witness(half):
                root = half
            self.theory.absorb()
            if found := self.by_squares(value, root, "="):
                self.extra.append(found)

    def _modulus(self, node: Expr) -> None:
        """The norm of a scalar whose sign is known."""
        algebra, x = self.algebra, self.algebra.of(node)
        if node.is_scalar and x.variables and algebra.is_real(x):
            for signed in (node, tree.neg(node)):
                if found := self.nonnegative(algebra.of(signed), ">="):
                    gap = self.norms.value(signed) - found.gap
                    self.extra.append(cited("norm-nonnegative", [signed], gap, "=", [found]))
                    return

    def _gram(self, node: Expr) -> Fact:
        square = gram_trace(node)
        return Fact(self.algebra.of(square), ">=", (), lambda: {"plus": square})

    def real_roots(self) -> None:
        """A square root is real once the assumptions keep its argument from being negative."""
        algebra = self.algebra
        for fact in list(self.theory.given):
            self._consequences(fact)
        for k, variable in enumerate(list(algebra.variables)):
            if variable.kind == "root" and variable.conjugate and variable.data[1:] == (2, False):
                x, root = variable.data[0], Poly.monomial([k])
                if found := self.nonnegative(x, ">="):
                    for gap, op in ((variable.conjugate() - root, "="), (root, ">=")):
                        self.theory.tell(cited("real-root", [algebra.spell(x)], gap, op, [found]))

    def _consequences(self, fact: Fact) -> None:
        algebra, gap = self.algebra, fact.gap
        if gap.is_scalar or fact.number is None or not self.theory.first_time("scalars", fact):
            return
        if fact.op == "!=":
            node = algebra.spell(gap)
            for scalar in (gram_trace(node), tree.call("norm", node)):
                self.extra.append(cited("norm-nonzero", [node], algebra.of(scalar), ">", [fact]))
        elif gap.is_square:
            traced, order = self.theory.traced(fact), tree.size(gap.shape[0])
            self.extra.append(traced)
            if constant := gap.coefficient(()):  # the same over n, for the sign of k in X = k·I
                rest = traced.gap - algebra.mul(constant, algebra.of(order))
                mean = constant + algebra.mul(rest, algebra.reciprocal(order))
                self.extra.append(derived(mean, [traced], lambda f: tree.div(f, order)))

    def _squares(self) -> None:
        """The squares and Gram matrices that the claim itself writes."""
        algebra = self.algebra
        for node in self.nodes:
            if not node.is_scalar or not self.theory.first_time("square", node):
                continue
            if (
                node.op == "pow"
                and node.args[1].data == 2
                and algebra.is_real(algebra.of(node.args[0]))
            ):
                self.extra.append(Fact(algebra.of(node), ">=", (), lambda n=node: {"plus": n}))
            inner = node.args[0] if node.op in ("tr", "det") else node
            if inner.op == "mul":
                left, right = (algebra.of(arg) for arg in inner.args)
                if algebra.adjoint(right).key == left.key:
                    x, value = inner.args[1], algebra.of(node)
                    plain = Fact(value, ">=", (), lambda x=x: {"plus": gram_trace(x)})
                    self.extra.append(
                        cited("det-gram", [x], value, ">=") if node.op == "det" else plain
                    )

    def _sign_of(self, k: int, level: int) -> None:
        algebra, variable, own = self.algebra, self.algebra.variables[k], Poly.monomial([k])
        if variable.kind == "reciprocal" and variable.witness is None:
            if base := self.nonnegative(variable.data[0], ">="):
                self.extra.append(
                    Fact(own, ">", [base], lambda f: {"plus": tree.div(tree.number(1), f)})
                )
        elif variable.kind == "trace" and level == 1 and len(variable.data) <= 4:
            for word in algebra.spellings[k]:
                if not (whole := algebra.spell_word(word)).is_scalar:
                    self._cauchy_schwarz(tree.identity(whole.shape[0]), whole, own)
                if len(word) == 4 and word == algebra.barred(algebra.reversed(word)):
                    self._frobenius(
                        algebra.spell_word(word[2:3]), algebra.spell_word(word[3:]), own
                    )
                for cut in range(1, len(word)):
                    first = tree.adjoint(algebra.spell_word(word[:cut]))
                    self._cauchy_schwarz(first, algebra.spell_word(word[cut:]), own)

    def _frobenius(self, p: Expr, q: Expr, gram: Poly) -> None:
        algebra = self.algebra
        a, b = (algebra.of(gram_trace(x)) for x in (p, q))
        c, d = (algebra.power(self.norms.value(x), 2) for x in (p, q))
        for pair in ((a, b), (c, b), (a, d)) if self.norms.stated else ((a, b),):
            self.extra.append(cited("frobenius-product", [p, q], algebra.mul(*pair) - gram, ">="))

    def _cauchy_schwarz(self, p: Expr, q: Expr, inner: Poly) -> None:
        algebra = self.algebra
        grams = algebra.mul(algebra.of(gram_trace(p)), algebra.of(gram_trace(q)))
        gap = grams - algebra.mul(inner, algebra.conjugate(inner))
        self.extra.append(cited("cauchy-schwarz", [p, q], gap, ">="))

    def nonnegative(self, gap: Poly, op: str) -> Fact | None:
        rest, same = self.theory.basis.simplified(gap)
        if same.gap and (plain := multiple(self.algebra, None, rest)) and plain.op in (op, ">"):
            parts = (plain, Column(same.gap, "=", [same]))
            return combined(gap, op, [(Fraction(1), column) for column in parts])
        facts = [fact for fact in self.facts if fact.op != "!="]
        return prove_nonnegative(self.algebra, gap, op, relevant(facts, gap), self.most)

    def _denominators(self, gap: Poly) -> list[int]:
        variables = self.algebra.variables
        return [
            k for k in gap.variables if variables[k].kind == "reciprocal" and variables[k].positive
        ]

    def _divided(self, gap: Poly, fact: Fact, divisor: Poly, product: Poly) -> Fact | None:
        """From fact.gap = divisor·gap, with a positive divisor. `product` is fact.gap/divisor."""
        same, witness = self.theory.basis.zero(gap - product), self.algebra.witness(divisor)
        if same is None or witness is None:
            return None
        return Fact(
            gap, fact.op, [fact, same], lambda f, s: {"plus": tree.div(f, witness), "by": s}
        )

    def _clear(self, fact: Fact) -> None:
        """An assumed inequality, times its positive denominators."""
        algebra = self.algebra
        if fact.op in (">", ">=") and (below := self._denominators(fact.gap)):
            product = algebra.mul(fact.gap, *(algebra.variables[k].data[0] for k in below))
            found = self._divided(
                self.theory.basis.remainder(product), fact, Poly.monomial(below), product
            )
            self.extra += [found] if found else []

    def _after_scaling(self, gap: Poly, op: str, level: int) -> Fact | None:
        """Show the gap times its positive denominators, or times a positive symbol."""
        algebra, variables = self.algebra, self.algebra.variables
        factors = (
            [algebra.mul(*(variables[k].data[0] for k in below))]
            if (below := self._denominators(gap))
            else []
        )
        plain = (k for k, v in enumerate(variables) if v.positive and v.kind in ("symbol", "size"))
        factors += [Poly.monomial([k]) for k in islice(plain, 3 if level == 1 else 0)]
        for factor in factors:
            product = algebra.mul(gap, factor)
            rest = (
                self.theory.basis.remainder(product) if factor is factors[0] and below else product
            )
            found = self.nonnegative(rest, op)
            if found and (same := self.theory.basis.zero(product - rest)):
                parts = [(Fraction(1), Column(f.gap, f.op, [f])) for f in (found, same)]
                return self._divided(gap, combined(product, op, parts), factor, gap)
        return None

    def by_squares(self, a: Poly, b: Poly, op: str) -> Fact | None:
        """a >= b or a = b, from the same of their squares, when neither is negative."""
        algebra = self.algebra
        if not (algebra.is_real(a) and algebra.is_real(b)):
            return None
        gap = algebra.mul(a, a) - algebra.mul(b, b)
        premises: list[Fact] = []
        for x in (gap, -gap, a, b) if op == "=" else (gap, a, b):
            fact = (len(x.terms) > 1 and self.theory.basis.zero(x)) or self.nonnegative(x, ">=")
            if not fact:
                return None
            premises.append(fact)
        *squares, first, second = premises
        spelled = algebra.spell(a), algebra.spell(b)
        above = cited("square-root", spelled[::-1], a - b, ">=", [second, first, squares[0]])
        if op != "=":
            return above
        below = cited("square-root", spelled, b - a, ">=", [first, second, squares[1]])
        return self.pinched(above, below)

    def _is_known_divisor(self, gap: Poly) -> bool:
        known = {f.gap.key for f in self.theory.given if f.op in ("!=", ">") and f.number}
        parts = [Poly.monomial([k]) for k in gap.variables] if len(gap.terms) == 1 else [gap]
        return all({x.key, (-x).key} & known or self.algebra.is_positive(x) for x in parts)

    def pinched(self, above: Fact, below: Fact) -> Fact:
        return cited(
            "antisymmetry", [self.algebra.spell(above.gap)], above.gap, "=", [above, below]
        )

    def prove(self, level: int) -> Fact | None:
        algebra, goal = self.algebra, self.goal
        gap, op = algebra.gap(goal), comparison(goal)
        if op == "!=":
            if self._is_known_divisor(gap):
                return Fact(gap, "!=")
            if above := self.nonnegative(gap, ">"):
                return above
            below = self.nonnegative(-gap, ">")
            return below and Fact(gap, "!=", [below], lambda _: {})
        sides = [algebra.of(side) for side in goal.ordered]
        if op == "=":
            above = self.nonnegative(gap, ">=")
            below = above and self.nonnegative(-gap, ">=")
            found = above and below and self.pinched(above, below)
        else:
            found = self.nonnegative(gap, op) or self._after_scaling(gap, op, level)
        rooted = any(algebra.variables[k].kind in ("root", "norm") for k in gap.variables)
        return found or (self.by_squares(sides[0], sides[1], op) if rooted and op != ">" else None)


def relevant(facts: Sequence[Fact], gap: Poly) -> list[Fact]:
    """The facts that share variables with the gap, directly or through others."""
    if not gap.variables:
        return list(facts)
    reached, found = set(gap.variables), list[Fact]()
    while more := [f for f in facts if f not in found and not reached.isdisjoint(f.gap.variables)]:
        found += more
        reached.update(*(fact.gap.variables for fact in more))
    return found
