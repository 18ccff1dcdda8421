"""Triangular and diagonal matrices. A lower one is the transpose of an upper one."""

from itertools import combinations_with_replacement

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.algebra.polynomials import Poly
from exactframes.prover.logic.context import Context, against_zero
from exactframes.prover.logic.known import Known, follows


def _upper(x: Expr) -> Expr:
    return tree.call("upper", x)


def diagonals(context: Context) -> None:
    known = [x.says.args[0] for x in context.having("upper")]
    square = [x for x in known if x.is_square and tree.transpose(x) in known]
    for x in square if "transpose" in context.shared.flips else ():
        for y in (tree.adjoint(x), tree.transpose(tree.adjoint(x))):
            if x.op == "symbol" and (found := is_upper(context, y)):
                context.add(found)
    for a, b in combinations_with_replacement(square, 2):
        if a.shape == b.shape:
            context.cite("diagonal", a, b)


def is_upper(context: Context, node: Expr) -> Known | None:
    """As a sum of products of letters that are."""
    algebra = context.algebra
    context.complete(own := algebra.of(node))
    facts = (algebra.of(x.says.args[0]) for x in context.having("upper"))
    rest = context.reduced(node)
    equal = [x for x in facts if context.theory.basis.remainder(x).key == rest.key]
    for x in (own, rest, *equal):
        total = tree.zero(x.shape)
        found = context.known(_upper(total), (), dict)
        for word in x.words:
            letters = [algebra.letters[k].expr for k in word] or [tree.identity(x.shape[0])]
            if (
                part := context.look_up(_upper(tree.mul(*letters))) or _product(context, letters)
            ) is None:
                break
            args = part.says.args[0], total, algebra.spell(x.coefficient(word))
            (found,) = context.conclusions("upper-sum", *args, only=[0], given=[part, found])
            total = found.says.args[0]
        else:
            left = tree.sub(node, total)
            same = context.shows(against_zero("=", left))
            for known in (
                context.conclusions(
                    "upper-sum", left, total, tree.number(1), only=[0], given=[same, found]
                )
                if same
                else ()
            ):
                return follows(_upper(node), known)
    return None


def _product(context: Context, letters: list[Expr]) -> Known | None:
    first, rest = _letter(context, letters[0]), letters[1:] and _product(context, letters[1:])
    if not first or not rest:
        return None if letters[1:] else first
    args = first.says.args[0], rest.says.args[0]
    return context.conclusions("upper-product", *args, given=[first, rest])[0]


def _letter(context: Context, x: Expr) -> Known | None:
    algebra, own = context.algebra, context.algebra.of(x)
    found = context.look_up(_upper(x))
    if not found and (mirror := context.look_up(_upper(tree.call("conj", x)))):
        args = (tree.call("conj", x),) * 2 + (tree.number(0),)
        found = context.conclusions("upper-sum", *args, only=[1], given=[mirror, mirror])[0]
    if not found and x.op == "identity":
        found = context.conclusions("upper-identity", x)[0]
    factor = algebra.letters[own.words[0][0]].factor if own.words[0] else None
    if not found and factor and factor.kind == "inv" and isinstance(factor.data, Poly):
        inner = algebra.spell(factor.data)
        if (known := is_upper(context, inner)) and context.grant(inner):
            found = context.conclusions("upper-inverse", inner, given=[known])[0]
    return found
