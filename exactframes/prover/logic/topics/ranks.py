"""Ranks: the theorems on each way in which a matrix was built, or can be built from the others."""

from collections.abc import Hashable
from functools import partial
from itertools import combinations, pairwise, permutations, product

from exactframes.language import tree
from exactframes.language.definitions import negated
from exactframes.language.sizes import ONE, Size
from exactframes.language.tree import Expr
from exactframes.prover.algebra.polynomials import Poly, Terms
from exactframes.prover.logic.context import GLANCE, Context, gap
from exactframes.prover.tactics.bounds.rewritings import factors_of
from exactframes.prover.tactics.one_sided import factorisations

_rank = partial(tree.call, "rank")
_MOST = 24


def _compares_sizes(statement: Expr) -> bool:
    return (
        statement.op in (">", "!=")
        and any(x.op == "size" for x in statement.args)
        and not tree.symbols([statement])
    )


def ranks(context: Context) -> None:
    if any(map(_compares_sizes, context.stated)):  # only a rank ties a matrix to such a fact
        for x in [*context.calls("symbol"), *(node.args[0] for node in context.calls("det"))]:
            context.meet(_rank(x) if not x.is_scalar and x not in context.shared.witnesses else x)
    stated = [node.args[0] for node in context.calls("rank")]
    if not stated or not context.is_worth_trying("ranks"):
        return
    if not context.effort and _is_deficient(context, stated):
        return
    pool = _Pool(context)
    for x in stated:
        pool.take_apart(x)
        pool.extremes(x)
    for x, y in combinations(stated, 2):
        pool.complement(x, y)
    pool.gather(stated)
    pool.combine()
    for x in context.calls("symbol") if context.effort else ():
        for side in (x, tree.adjoint(x)) if not x.is_square and x not in stated else ():
            if context.shows(tree.compare("=", _rank(side), tree.size(side.shape[1]))):
                pool.extremes(x)
    is_sought = context.having("forall") or (context.goal and context.goal.op == "exists")
    for x in stated if context.effort or is_sought else ():
        context.cite("rank-nullity", tree.identity(x.shape[1]), x, meet=True)
    for x, y in permutations(stated, 2) if context.effort else ():
        for a, b in ((x, y), (tree.adjoint(x), tree.adjoint(y))):
            if a.shape[1] == b.shape[1]:
                context.cite("rank-nullity", a, b, meet=True)


def _is_deficient(context: Context, stated: list[Expr]) -> bool:
    """Whether a null vector is at hand, or soon will be, for a `forall` or the order to act on."""
    found = False
    for x in stated if context.having("forall") else ():
        only = [int(context.algebra.is_real(context.algebra.of(x)))]
        context.cite("rank-transpose", x, only=[0])
        for side in (x, tree.adjoint(x)):
            is_full = tree.compare("=", _rank(x), tree.size(side.shape[1]))
            found |= is_full is context.goal
            if context.look_up(negated(is_full)):
                found |= context.cite("rank-deficient", side, only=only)
    for x, y in permutations(stated, 2) if context.orders() else ():
        if x.shape[1] == y.shape[1] and context.look_up(tree.compare(">", _rank(x), _rank(y))):
            found |= context.cite("rank-nullity", x, y, meet=True)
    return found


def bases(context: Context) -> None:
    """A range of known dimension has an orthonormal basis, if a rank of 1 or a witness needs it."""
    is_sought = any(x.op in tree.QUANTIFIERS for x in (*context.stated, context.goal) if x)
    for says in list(context.stated):
        if says.op not in ("=", ">=") or says not in context.facts:
            continue
        for rank, count in (says.args, says.args[::-1]):
            if rank.op != "rank" or rank.args[0].is_scalar:
                continue
            a, is_one = rank.args[0], count is tree.number(1)
            size = ONE if is_one else Size.of(count.data) if count.op == "size" else None
            if size and (is_sought or (is_one and context.effort)):
                only = [int(context.algebra.is_real(context.algebra.of(a)))]
                context.cite("range-basis", a, tree.identity(size), only=only)
            if is_one and says.op == ">=" and rank is says.args[1]:
                context.cite("rank-one", a, meet=True)


class _Pool:
    """The matrices whose ranks are of interest, one for each class up to a rational multiple."""

    def __init__(self, context: Context) -> None:
        self.context, self.algebra = context, context.algebra
        self.members: dict[Hashable, Expr] = {}

    def _class(self, x: Poly) -> Hashable:
        return x.scaled(1 / x.terms[min(x.terms)]).key if x else x.key

    def enter(self, node: Expr) -> bool:
        """Whether it is new."""
        context, x = self.context, self.context.reduced(node)
        is_new = self._class(x) not in self.members
        known = self.members.setdefault(self._class(x), node)
        if is_new:
            context.cite("rank-bounds", node, only=[0, 1, 2])
            context.cite("rank-bounds", tree.adjoint(node), only=[2])
            if not x:
                context.cite("rank-bounds", node, only=[3])
            if x.rational and known is node:
                self._scaled(x.rational, tree.identity(node.shape[0]))
        elif (own := context.reduced(known)).key != x.key:
            self._scaled(x.terms[min(x.terms)] / own.terms[min(x.terms)], known)
        return is_new

    def _scaled(self, ratio: object, node: Expr) -> None:
        if ratio != 1:
            self.context.cite("rank-scale", self.algebra.spell(Poly.number(ratio)), node)

    def extremes(self, x: Expr) -> None:
        """What it means for the rank to be least or greatest, and when it is a trace."""
        context = self.context
        context.cite("rank-bounds", x, only=[3])
        context.cite("rank-transpose", x)
        for side in (x, tree.adjoint(x)):
            context.cite("full-rank", side, only=[0])
        if context.calls("norm") and context.calls("tr"):
            context.cite("rank-norms", x)
        if x.is_square:
            context.cite("square-rank", x)
            context.cite("rank-projector", x, effort=GLANCE)
        for node in (tree.mul(tree.adjoint(x), x), tree.mul(x, tree.adjoint(x)), x):
            if node.is_square and not node.is_scalar and node not in context.invertible:
                context.grant(node, GLANCE)

    def product(self, a: Expr, b: Expr) -> None:
        """With Sylvester's inequality."""
        for x in (a, b, tree.mul(a, b)):
            self.enter(x)
        self.context.cite("rank-product", a, b)
        self.context.cite("rank-frobenius", a, tree.identity(a.shape[1]), b)

    def sum(self, a: Expr, b: Expr) -> None:
        for x in (a, b, tree.add(a, b), tree.neg(a), tree.neg(b)):
            self.enter(x)
        self.context.cite("rank-sum", a, b)
        for x in (a, b):
            self.context.cite("rank-sum", tree.add(a, b), tree.neg(x), only=[0])

    def take_apart(self, x: Expr) -> None:
        context, op, parts = self.context, x.op, list(x.args)
        self.enter(x)
        if not context.theory.first_time("rank", x):
            return
        if op == "pow" and not x.is_scalar and 1 < (tree.rational_value(x.args[1]) or 0) < 6:
            op, x = "mul", tree.mul(*[x.args[0]] * int(x.args[1].data))
        if op in ("mul", "div", "neg") and not x.is_scalar:
            parts = self._factors(x)
        elif op == "add":
            parts = [tree.add(*x.args[:-1]), x.args[-1]]
            self.sum(*parts)
            self._swap(x)
            self._grouped(self.algebra.of(x))
        elif op in ("adjoint", "transpose", "conj"):
            context.cite("rank-transpose", x.args[0])
            context.cite("rank-transpose", tree.transpose(x.args[0]))
        elif op == "kron":
            context.cite("rank-kron", *x.args)
        elif op == "block":
            self._blocks(x)
        elif op in ("pinv", "inv", "sqrtm", "adj"):
            self.product(x.args[0], x)
            self.product(x, x.args[0])
        else:
            parts = []
        for part in parts:
            self.take_apart(part)

    def _factors(self, x: Expr) -> list[Expr]:
        """A product without its scalars; or else cut in two or three, in every way."""
        context, factors, parts = self.context, factors_of(x), list[Expr]()
        matrices = [f for f in factors if not f.is_scalar]
        if scalars := [f for f in factors if f.is_scalar]:
            rest = tree.mul(*matrices)
            context.cite("rank-scale", tree.mul(*scalars), rest)
            context.cite("rank-product", tree.mul(*scalars, tree.identity(x.shape[0])), rest)
            return [rest]
        places = range(1, len(matrices) if len(matrices) < 6 else 0)
        for cuts in (*combinations(places, 1), *combinations(places, 2)):
            pieces = [tree.mul(*matrices[a:b]) for a, b in pairwise((0, *cuts, len(matrices)))]
            if all(a.shape[1] == b.shape[0] for a, b in pairwise(pieces)):
                parts += pieces
                if len(pieces) == 2:
                    self.product(*pieces)
                else:
                    context.cite("rank-frobenius", *pieces)
        return parts

    def _swap(self, x: Expr) -> None:
        """I − PQ against I − QP. With P = Q = A, that is Sylvester's law for A and I − A."""
        algebra, whole = self.algebra, self.algebra.of(x)
        if whole.is_square and whole.coefficient(()).rational == 1:
            rest = Poly.number(1, whole.shape) - whole
            self.context.cite("rank-complement", algebra.spell(rest))
            self.enter(tree.mul(algebra.spell(rest), x))
            self.context.cite("rank-bounds", tree.mul(algebra.spell(rest), x), only=[3], split=True)
            for p, q in factorisations(self.context.theory, rest):
                if [()] not in (p.words, q.words):
                    self.context.cite("rank-swap", algebra.spell(p), algebra.spell(q))

    def complement(self, x: Expr, y: Expr) -> None:
        """If aX + bY = I, then their ranks add up to n and the rank of XY."""
        context = self.context
        if x.shape != y.shape or not x.is_square or x.is_scalar:
            return
        p, q = context.reduced(x), context.reduced(y)
        lead = max(p.terms, default=None)
        if lead and lead[0] and lead in q.terms:
            unit = (p - q.scaled(p.terms[lead] / q.terms[lead])).rational
            if unit:
                part = self.algebra.spell(p.scaled(1 / unit))
                both = tree.sub(part, tree.power(part, 2))
                for member in (part, tree.sub(tree.identity(x.shape[0]), part), both):
                    self.enter(member)
                context.cite("rank-complement", part)
                context.cite("rank-bounds", both, only=[3], split=True)

    def _grouped(self, x: Poly) -> None:
        """Terms that start with one letter make up a product."""
        groups: dict[int, Terms] = {}
        for (word, monomial), value in x.terms.items():
            groups.setdefault(word[0] if word else -1, {})[word[1:], monomial] = value
        if -1 in groups or len(groups) == len(x.terms):
            return
        total: list[Expr] = []
        for k, terms in groups.items():
            first = self.algebra.word([k])
            rest = Poly(terms, (first.shape[1], x.shape[1]))
            factors = self.algebra.spell(first), self.algebra.spell(rest)
            self.product(*factors)
            if total:
                self.sum(tree.add(*total), tree.mul(*factors))
            total.append(tree.mul(*factors))

    def _blocks(self, x: Expr) -> None:
        """A block matrix is the sum of its blocks, each moved to its place by isometries."""
        algebra, whole = self.algebra, self.algebra.of(x)
        sides = [
            self.context.theory.cuts(whole, k) or [(Poly.number(1, (x.shape[k],) * 2),) * 2]
            for k in (0, 1)
        ]
        rows, columns = ([(algebra.spell(a), algebra.spell(b)) for a, b in side] for side in sides)
        placed = []
        for (into, out), (back, on) in product(rows, columns):
            cell = algebra.spell(algebra.of(tree.mul(out, x, back)))
            self.product(out, x)
            self.product(x, back)
            self.product(tree.mul(out, x), back)
            self.product(out, tree.mul(x, back))
            if algebra.of(cell):
                placed.append(tree.mul(into, cell, on))
                for a, b in (
                    (into, cell),
                    (tree.mul(into, cell), on),
                    (out, placed[-1]),
                    (tree.mul(cell, on), back),
                ):
                    self.product(a, b)
        for k in range(1, len(placed)):
            self.sum(tree.add(*placed[:k]), placed[k])
        if not x.data[1:]:
            self._grouped(whole)
        if x.data == (1, 1):
            self.context.cite("rank-transpose", x, only=[0])
        if x.data in ((2,), (1, 1)):
            self._augmented(*(x.args if x.data == (2,) else map(tree.adjoint, x.args)))
        if x.data == (2, 2) and len(rows) == len(columns) == 2:
            a, b, c, d = x.args
            self.context.cite("rank-triangular", a, b, c, d)
            for rule, pivot in (("guttman", a), ("guttman-last", d)):
                if pivot.is_square and self.context.grant(pivot):
                    self.context.cite(rule, a, b, c, d)

    def _augmented(self, a: Expr, b: Expr) -> None:
        """What one block adds to the range of the other. The pivot is one that others share."""
        context = self.context
        blocks = [x.args[0] for x in context.calls("rank") if x.args[0].op == "block"]
        is_last = sum(x.args[-1] in (b, tree.adjoint(b)) for x in blocks) > 1
        context.cite("rank-augmented-last" if is_last else "rank-augmented", a, b)
        pivot, other = (b, a) if is_last else (a, b)
        context.meet(inverse := tree.call("pinv", pivot))
        rest = tree.sub(other, tree.mul(pivot, inverse, other))
        context.cite("rank-bounds", rest, only=[3], split=True)

    def gather(self, stated: list[Expr]) -> None:
        """The factors of what is known to vanish, and the letters that may undo a factor."""
        context, algebra = self.context, self.algebra
        for says in list(context.stated):
            if says.op == "!=" and not says.args[0].is_scalar:
                context.cite("rank-bounds", gap(says), only=[3], split=True)
            if says.op == "=" and not says.args[0].is_scalar:
                for side in says.args:
                    self.take_apart(side)
                for p, q in factorisations(context.theory, algebra.of(gap(says))):
                    if not (p.is_scalar or q.is_scalar):
                        self.product(algebra.spell(p), algebra.spell(q))
        for x in list(context.invertible):
            if not x.is_scalar:
                self.product(x, tree.call("inv", x))
                for y in stated if x.op == "symbol" else ():
                    for a, b in ((x, y), (y, x)):
                        if a.shape[1] == b.shape[0] and not y.is_scalar:
                            self.product(a, b)
        for x in context.calls("symbol", "pinv", "sqrtm"):
            if not x.is_scalar:
                self.enter(x)
                self.enter(tree.adjoint(x))
                context.cite("rank-transpose", x, only=[0, 2])
        for x in context.vectors():
            self.enter(tree.mul(tree.adjoint(x), x))

    def combine(self) -> None:
        """Products and sums of two members that are members, or zero, or an identity."""
        context, algebra = self.context, self.algebra
        members = list(self.members.values())[: _MOST * (1 + context.effort)]
        context.complete()
        forms = [(x, form) for x in members if (form := context.reduced(x))]

        def is_known(x: Poly) -> bool:
            rest = context.theory.basis.remainder(x)
            return rest.rational is not None or self._class(rest) in self.members

        for (a, p), (b, q) in product(forms, repeat=2):
            is_proper = (
                p.rational is None and q.rational is None and not (p.is_scalar or q.is_scalar)
            )
            if a.shape[1] == b.shape[0] and is_proper and is_known(algebra.mul(p, q)):
                self.product(a, b)
        for (a, p), (b, q) in combinations(forms, 2):
            for other, x in ((b, q), (tree.neg(b), -q)) if a.shape == b.shape else ():
                if is_known(p + x):
                    self.sum(a, other)
