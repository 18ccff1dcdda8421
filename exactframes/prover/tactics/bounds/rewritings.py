"""Other ways to write a matrix, each of which gives another bound on its norm."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import islice, permutations, product

from flint import fmpq_mat

from exactframes.errors import InputError
from exactframes.exact.budget import tick
from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.algebra.normal_form import NormalForm
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.algebra.theory import Theory

_MOST_PRODUCTS = 600


def factors_of(node: Expr) -> list[Expr]:
    if node.op == "mul":
        halves = [factors_of(arg) for arg in node.args]
        # A 1×1 product that scales a matrix stays one factor.
        whole = [
            arg.is_scalar and not all(f.is_scalar for f in h)
            for arg, h in zip(node.args, halves, strict=True)
        ]
        return [
            f
            for arg, h, keep in zip(node.args, halves, whole, strict=True)
            for f in ([arg] if keep else h)
        ]
    if node.op == "neg":
        return [tree.number(-1), *factors_of(node.args[0])]
    if node.op == "div" and node.args[0] is not tree.number(1):
        return [tree.div(tree.number(1), node.args[1]), *factors_of(node.args[0])]
    if node.op == "pow" and node.args[1].op == "number" and node.args[1].data in range(2, 9):
        return [node.args[0]] * int(node.args[1].data)
    return [node]


def factored(algebra: NormalForm, node: Expr) -> Iterator[Expr]:
    """The expression; and with what its terms share taken out, before and after expanding sums."""
    yield node
    factors = factors_of(node)
    if node.op == "add":
        terms = [factors_of(arg) for arg in node.args]
        scalars = [[f for f in term if f.is_scalar] for term in terms]
        terms = [[f for f in term if not f.is_scalar] for term in terms]
        before, after = list[Expr](), list[Expr]()
        for end, shared in ((-1, after), (0, before)):
            while all(term and term[end] is terms[0][end] for term in terms):
                shared.append(terms[0][end])
                for term in terms:
                    term.pop(end)
        if not before and not after:
            return
        order = after[-1].shape[0] if after else before[-1].shape[1]
        middle = (
            tree.mul(*s, *(t or [tree.identity(order)]))
            for s, t in zip(scalars, terms, strict=True)
        )
        factors = [*before, tree.add(*middle), *reversed(after)]
        yield tree.mul(*factors)
    if len(factors) > 1:
        yield tree.mul(*(algebra.spell(algebra.of(f)) if f.op == "add" else f for f in factors))


def _products(choices: Iterable[Sequence[Expr]], like: Expr) -> Iterator[Expr]:
    """The matrix and Kronecker products of each sequence that have the right shape."""
    for factors in choices:
        for join in (tree.mul, tree.kron):
            try:
                candidate = join(*factors)
            except InputError:
                continue
            if candidate.shape == like.shape:
                yield candidate


def as_combination(theory: Theory, node: Expr, groups: Iterable[Sequence[Expr]]) -> Iterator[Expr]:
    """The matrix as a rational combination of products, each of one group in some order."""
    algebra, target = theory.algebra, theory.basis.remainder(theory.algebra.of(node))
    flips = "adjoint" in theory.flips
    for adjoints in (False, True) if flips else (False,):
        choices = (
            order
            for group in groups
            for some in product(*((f, tree.adjoint(f))[: 1 + adjoints] for f in group))
            for order in permutations(some)
        )
        candidates = list(dict.fromkeys(islice(_products(choices, node), _MOST_PRODUCTS)))
        polys = [theory.basis.remainder(algebra.of(candidate)) for candidate in candidates]
        terms = list({term: 0 for a in (*polys, target) for term in a.terms})
        flat = [a.terms.get(term, 0) for term in terms for a in (*polys, target)]
        reduced, rank = fmpq_mat(len(terms), len(polys) + 1, flat).rref()
        pivots = [
            (next(k for k, x in enumerate(row) if x), row[-1]) for row in reduced.tolist()[:rank]
        ]
        if pivots and pivots[-1][0] < len(polys) and target:
            yield tree.add(
                *(tree.mul(algebra.spell(Poly.number(c)), candidates[k]) for k, c in pivots if c)
            )
            return


def as_recursion(theory: Theory, node: Expr) -> Iterator[Expr]:
    """S = inv(T + E) as inv(T) − inv(T)·E·S, where inv(T) is at hand."""
    algebra, own = theory.algebra, theory.algebra.of(node)
    if own.key not in theory.inverses or own.is_scalar:
        return
    x = theory.inverses[own.key][0]
    pairs = [(t, inverse) for t, inverse in theory.inverse_pairs() if t.shape == x.shape]
    if scale := x.coefficient(()).rational:
        pairs.append((Poly.number(scale, x.shape), Poly.number(1 / scale, x.shape)))
    for t, inverse in pairs:
        if t.key != x.key and inverse.key != x.key:
            first = algebra.spell(inverse)
            yield tree.sub(first, tree.mul(first, algebra.spell(x - t), node))


def as_product(theory: Theory, node: Expr, known: Sequence[Expr]) -> Iterator[Expr]:
    """The matrix as a product of two or three known ones, or their adjoints."""
    algebra, target = theory.algebra, theory.basis.remainder(theory.algebra.of(node))
    factors = [*known, *(map(tree.adjoint, known) if "adjoint" in theory.flips else ())]
    choices = (some for count in (2, 3) for some in product(factors, repeat=count))
    seen: set[Hashable] = set()
    for candidate in islice(_products(choices, node), _MOST_PRODUCTS):
        tick()
        x = algebra.of(candidate)
        if x.key not in seen and len(x.terms) < 50 and theory.basis.remainder(x).key == target.key:
            seen.add(x.key)
            yield candidate
