"""Relations between determinants, found by taking each argument apart in the known ways."""

from collections.abc import Hashable, Sequence
from functools import partial
from itertools import product

from exactframes.language import indexed, tree
from exactframes.language.sizes import ONE
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import Fact, cited
from exactframes.prover.algebra.polynomials import EXACT_ONE, Poly
from exactframes.prover.tactics.one_sided import factorisations
from exactframes.prover.tactics.task import Setting, Task, tactic

_MOST = 80
_det = partial(tree.call, "det")


@tactic(cost=0, applies=lambda task: "det" in task.ops)
def relate_determinants(task: Task) -> None:
    task.setting.kept(Determinants).grow()


class Determinants:
    def __init__(self, setting: Setting) -> None:
        self.theory, self.algebra = setting.theory, setting.algebra
        self.stated = [node.args[0] for node in tree.values(setting.roots) if node.op == "det"]
        self.pool: dict[Hashable, Poly] = {}

    def det(self, x: Poly) -> Poly:
        """The determinant, tied to that of the reduced matrix, which joins the pool."""
        algebra, theory = self.algebra, self.theory
        if not x.is_scalar:
            rest, same = theory.basis.simplified(x)
            if same.gap:
                theory.tell(theory.congruent(_det, x, rest, same))
            if len(self.pool) < _MOST:
                self.pool.setdefault(rest.key, rest)
        return algebra.of(_det(algebra.spell(x)))

    def cite(self, rule: str, arguments: Sequence[Poly], gap: Poly, *premises: Fact) -> None:
        self.theory.tell(
            cited(rule, [self.algebra.spell(a) for a in arguments], gap, "=", premises)
        )

    def raised(self, x: Poly, like: Poly) -> Poly:
        return self.algebra.of(tree.power(self.algebra.spell(x), tree.size(like.shape[0])))

    def product(self, p: Poly, q: Poly) -> None:
        if p.is_square and p.shape == q.shape and not p.is_scalar:
            mul = self.algebra.mul
            self.cite("det-product", [p, q], self.det(mul(p, q)) - mul(self.det(p), self.det(q)))

    def grow(self) -> None:
        """One round: each argument in the pool is taken apart once."""
        algebra, theory = self.algebra, self.theory
        for node in self.stated:
            self._as_written(node)
        stated = [algebra.of(node) for node in self.stated]
        reduced = {theory.basis.remainder(x).key for x in stated}
        for p, q in product(stated, repeat=2):
            for other in (q, algebra.adjoint(q)) if p.shape == q.shape else ():
                both = theory.basis.remainder(algebra.mul(p, other))
                if both.key in reduced or both.words in ([()], []):
                    self.product(p, other)
        for x, inverse, *_ in list(theory.inverses.values()):
            self.product(inverse, x)
        for fact in list(theory.given):
            words = fact.gap.words
            if fact.op == "=" and fact.gap.is_square and len(words) <= 2 and any(words):
                for word in words:
                    side = Poly(
                        {t: c for t, c in fact.gap.terms.items() if t[0] == word}, fact.gap.shape
                    )
                    self.det(side)
                    self._split(side)
        for x in list(self.pool.values()):
            self.det(x)
            if theory.first_time("det", x.key):
                self._split(x)
                self._sylvester(x)
                self._blocks(x)

    def _as_written(self, node: Expr) -> None:
        if node.op in indexed.OPS:
            return
        algebra = self.algebra
        x, args = algebra.of(node), [algebra.of(arg) for arg in node.args]
        self.det(x)
        self._split(x)
        if x.is_scalar or node.op not in ("mul", "kron", "transpose", "adjoint", "pow", "neg"):
            return
        if node.op == "mul" and ONE in (args[0].shape[0], args[1].shape[0]) and args[0].is_square:
            self._scale(*sorted(args, key=lambda a: not a.is_scalar))
        elif node.op == "mul":
            self.product(*args)
        elif node.op == "kron" and args[0].is_square:
            self._kron(*args)
        elif node.op == "neg":
            self._scale(Poly.number(-1), args[0])
        elif node.op == "pow":
            for k in range(1, int(min(tree.rational_value(node.args[1]) or 0, 8))):
                self.product(args[0], algebra.power(args[0], k))
        else:
            self._transpose(x)
        for arg in node.args:
            if arg.is_square:
                self._as_written(arg)

    def _scale(self, c: Poly, x: Poly) -> None:
        mul = self.algebra.mul
        self.cite("det-scale", [c, x], self.det(mul(c, x)) - mul(self.raised(c, x), self.det(x)))

    def _kron(self, a: Poly, b: Poly) -> None:
        powers = self.algebra.mul(self.raised(self.det(a), b), self.raised(self.det(b), a))
        self.cite("det-kron", [a, b], self.det(self.algebra.kron(a, b)) - powers)

    def _transpose(self, x: Poly) -> None:
        self.cite("det-transpose", [x], self.det(self.algebra.transpose(x)) - self.det(x))

    def _split(self, x: Poly) -> None:
        algebra, words = self.algebra, x.words
        if x.is_scalar:
            return
        if x.rational is not None and x.rational in (0, 1):
            self.cite("det-identity", [x], self.det(x) - Poly.number(x.rational))
        elif len(words) == 1 and x.coefficient(words[0]).rational != 1:
            self._scale(x.coefficient(words[0]), Poly({(words[0], ()): EXACT_ONE}, x.shape))
        elif square := [pair for pair in factorisations(self.theory, x) if _proper(*pair)]:
            self.product(*square[0])
        elif "adjoint" in self.theory.flips and algebra.transpose(x).key != x.key:
            self._transpose(x)

    def _sylvester(self, x: Poly) -> None:
        """det(cI + PQ) against det(cI + QP), after dividing by an invertible part if need be."""
        mul = self.algebra.mul
        for argument, inverse in self.theory.inverse_pairs():
            terms = self.theory.basis.remainder(argument).terms
            if (
                argument.shape == x.shape
                and len(terms) < len(x.terms)
                and terms.keys() <= x.terms.keys()
            ):
                self.product(inverse, x)
        c = x.coefficient(())
        rest = Poly({term: value for term, value in x.terms.items() if term[0]}, x.shape)
        for p, q in (*factorisations(self.theory, rest), *self._outer_sum(rest)) if c else ():
            if [()] in (p.words, q.words):
                continue
            swapped = mul(q, p)
            other = swapped + Poly(c.terms, swapped.shape)
            if p.is_square:
                self.cite("det-swap", [p, q, c], self.det(x) - self.det(other))
            else:
                gap = mul(self.raised(c, other), self.det(x)) - mul(
                    self.raised(c, x), self.det(other)
                )
                self.cite("det-sylvester", [p, q, c], gap)

    def _outer_sum(self, a: Poly) -> list[tuple[Poly, Poly]]:
        """UX + VY as [U, V]·[X; Y], for U and V that are not square."""
        algebra = self.algebra
        firsts = {word[0]: algebra.word(word[:1]) for word in a.words}
        if len(firsts) != 2 or any(first.is_square for first in firsts.values()):
            return []
        rests = [
            Poly(
                {(w[1:], m): c for (w, m), c in a.terms.items() if w[0] == k},
                (u.shape[1], a.shape[1]),
            )
            for k, u in firsts.items()
        ]
        inner = rests[0].shape[0] + rests[1].shape[0]
        p = algebra.block([list(firsts.values())], (a.shape[0], inner))
        return [(p, algebra.block([[rest] for rest in rests], (inner, a.shape[1])))]

    def _blocks(self, x: Poly) -> None:
        algebra, theory, mul = self.algebra, self.theory, self.algebra.mul
        cuts = theory.cuts(x, 0) or theory.cuts(x, 1)
        if not cuts:
            return
        if len(cuts) > 2:  # the first block, against all the others
            sizes = tuple(into.shape[1] for into, _ in cuts[1:])
            ends = (algebra.single(algebra.cut("out", sizes, k)) for k in range(len(sizes)))
            parts = [mul(into, end) for (into, _), end in zip(cuts[1:], ends, strict=True)]
            rest = Poly.sum(parts, parts[0].shape)
            cuts = [cuts[0], (rest, algebra.transpose(rest))]
        a, b, c, d = (mul(out, x, into) for _, out in cuts for into, _ in cuts)
        if not b or not c:
            p, q = (into for into, _ in (cuts[::-1] if c else cuts))
            shapes = [(y.shape[1], y.shape[1]) for y in (p, q)] + [x.shape, (b if c else c).shape]
            gap = self.det(x) - mul(self.det(a), self.det(d))
            self.cite("det-triangular", [x, p, q], gap, *(Fact(Poly({}, s)) for s in shapes))
            return

        def shear(row: int, by: Poly) -> Poly:
            return Poly.number(1, x.shape) + mul(cuts[row][0], by, cuts[1 - row][1])

        known = theory.inverse_pairs()
        for row, pivot, other in ((1, a, c), (0, d, b)):
            units = (
                [(pivot, Poly.number(1 / pivot.rational, pivot.shape))] if pivot.rational else []
            )
            for y, inverse in known + units:
                if y.shape == pivot.shape and not theory.basis.remainder(y - pivot):
                    self.product(shear(row, -mul(other, inverse)), x)  # Schur
        if a.shape != d.shape:
            return
        # Two neighbouring blocks commute: the rule's C and D.
        for cells, is_row in (
            ((a, b, c, d), 1),
            ((d, c, b, a), 1),
            ((a, c, b, d), 0),
            ((d, b, c, a), 0),
        ):
            w, y, z, t = cells
            if commute := theory.basis.zero(mul(z, t) - mul(t, z)):
                small = mul(w, t) - mul(y, z) if is_row else mul(t, w) - mul(z, y)
                self.cite("det-commuting-blocks", cells, self.det(x) - self.det(small), commute)
        if not (a - d) and not (b - c and b + c):
            unit = Poly.number(1, a.shape)
            unit = mul(algebra.of(tree.IMAGINARY_UNIT), unit) if b - c else unit
            self.product(shear(0, unit), x)
            self.product(mul(shear(0, unit), x), shear(0, -unit))


def _proper(p: Poly, q: Poly) -> bool:
    return p.is_square and p.words != [()] and q.words != [()]
