"""Expressions that are linear in sums or means, as the total of one term."""

from collections.abc import Iterator
from itertools import count, pairwise

from exactframes.language import indexed, tree
from exactframes.language.sizes import ONE, SCALAR, Size
from exactframes.language.tree import Expr
from exactframes.prover.algebra.polynomials import Poly, Word
from exactframes.prover.logic.calculus.scopes import Term
from exactframes.prover.logic.context import Context

_LINEAR = ("add", "neg", "mul", "transpose", "adjoint", "conj", "tr")
_PLACE = tree.bound("_place", "real", SCALAR)


def _linear_args(node: Expr) -> tuple[Expr, ...]:
    return node.args[:1] if node.op == "div" else node.args if node.op in _LINEAR else ()


def linear_totals(node: Expr) -> Iterator[Expr]:
    if node.op in ("sum", "E"):
        yield node
    for arg in _linear_args(node):
        yield from linear_totals(arg)


def around(product: Expr, total: Expr) -> Expr:
    """The product as one sum. It has that sum as a factor."""

    def inside(node: Expr) -> Expr:
        if node is total:
            return tree.substitute(node.args[3], {node.args[0]: k})
        place = next(j for j, arg in enumerate(node.args) if total in linear_totals(arg))
        return tree.rebuild(
            node, [*node.args[:place], inside(node.args[place]), *node.args[place + 1 :]]
        )

    taken = set(tree.walk([product]))
    k = next(x for j in count() if (x := tree.bound(f"_around{j}", "real", SCALAR)) not in taken)
    return tree.apply("sum", [k, *total.args[1:3], inside(product)])


def along_axes(context: Context, x: Poly) -> Expr:
    """With each inner product written as a sum, where a factor is known by its entries."""
    algebra = context.algebra
    picks = (y for y in context.shared.written if tree.free_variables(y))
    picked = {y.args[0] for y in picks if y.op in ("element", "row", "column")}
    picked.update(context.atoms("matrix", "hadamard"))

    def is_known(letter: int) -> bool:
        factor = algebra.letters[letter].factor
        return factor.kind == "symbol" and factor.data[0] in picked

    def summed(word: Word) -> Expr | None:
        known = [is_known(j) + is_known(k) for j, k in pairwise(word)]
        if not any(known) or algebra.shape_of(word) != SCALAR:
            return None
        cut = known.index(max(known)) + 1
        left, right = algebra.spell_word(word[:cut]), algebra.spell_word(word[cut:])
        return _inner_sum(left, right, right.shape[0])

    terms = []
    for (word, monomial), value in x.terms.items():
        sums = ((k, summed(algebra.spellings[k][0])) for k in monomial if k in algebra.spellings)
        k, total = next((pair for pair in sums if pair[1]), (None, None))
        rest = list(monomial)
        if k is not None:
            rest.remove(k)
        factors = [total] if total else []
        factors += [algebra.spell_word(word)] if word else []
        terms.append(algebra.spell_term(value, tuple(rest), factors, x.shape))
    return tree.add(*terms) if terms else tree.zero(x.shape)


def _inner_sum(row: Expr, column: Expr, size: Size) -> Expr:
    one = tree.number(1)
    term = tree.mul(indexed.element(row, one, _PLACE), indexed.element(column, _PLACE, one))
    return indexed.ranged("sum", _PLACE, one, tree.size(size), term)


def shared_out(scope: Term, node: Expr, like: Expr) -> Expr | None:
    """A term whose total is the node. What is in no such total is shared among the terms."""
    context = scope.outer
    term, rest = split(scope, node, like)
    if rest and like.op == "sum":
        if not context.reduced(rest):
            return term
        if not (size := scope.size) or any(x.op == "prod" for x in tree.walk([rest])):
            return None
        rest = rest if size == ONE else tree.div(rest, tree.size(size))
    return tree.add(*filter(None, (term, rest)))


def split(scope: Term, node: Expr, like: Expr) -> tuple[Expr | None, Expr | None]:
    """A term whose total is one part of the node, and the other part."""
    op, args = node.op, node.args
    if op == like.op:
        ends = zip(args[1:3], like.args[1:3], strict=True)
        if not any(scope.outer.algebra.of(tree.sub(*pair)) for pair in ends):
            return scope.opened(node), None
    found = [split(scope, arg, like) for arg in _linear_args(node)]
    if op == "add":
        sides = (list(filter(None, side)) for side in zip(*found, strict=True))
        term, rest = (tree.add(*side) if side else None for side in sides)
        return term, rest
    places = [k for k, part in enumerate(found) if part[0]]
    if len(places) != 1:
        return None, node
    (k,) = places
    term, rest = (x and tree.rebuild(node, [*args[:k], x, *args[k + 1 :]]) for x in found[k])
    return term, rest
