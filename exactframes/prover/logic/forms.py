"""Other ways to write a scalar: as the root of a square, or as a trace or quadratic form."""

from collections.abc import Callable, Iterator
from functools import partial

from flint import fmpq

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.algebra.normal_form import NormalForm
from exactframes.prover.algebra.polynomials import Monomial, Poly, Word

_RISING = ("and", "or", "add", "mul", "sqrt", "log")


def has_root(statement: Expr) -> bool:
    """Whether a side has a root, or the length of a vector, as a factor."""
    factors = (x for side in statement.args for x in _factors(side))
    return any(x.op == "sqrt" or _is_length(x) for x in factors)


def _is_length(x: Expr) -> bool:
    return x.op == "norm" and 1 in (x.args[0].shape[0].fixed, x.args[0].shape[1].fixed)


def _factors(x: Expr) -> list[Expr]:
    is_product = x.op == "mul" and all(arg.is_scalar for arg in x.args)
    return [factor for arg in x.args for factor in _factors(arg)] if is_product else [x]


def squared(x: Expr) -> Expr:
    """The square of a product, with no root and no length of a vector among its factors."""
    parts = []
    for factor in _factors(x):
        inner = factor.args[0] if factor.op in ("norm", "sqrt") else factor
        if _is_length(factor):
            parts.append(sandwich(inner if inner.shape[1].fixed == 1 else tree.adjoint(inner)))
        else:
            parts.append(inner if factor.op == "sqrt" else tree.power(factor, 2))
    return tree.mul(*parts)


def sandwich(x: Expr, *middle: Expr) -> Expr:
    return tree.mul(tree.adjoint(x), *middle, x)


def _ending_in(
    algebra: NormalForm, node: Expr, x: Expr, is_twice: bool
) -> Iterator[tuple[Word, Monomial, fmpq]]:
    """The terms with a factor Wx, each as W and the rest. `is_twice`: W starts with xᴴ."""
    first, last = (algebra.of(side).words[0][0] for side in (tree.adjoint(x), x))
    for (_, monomial), value in algebra.of(node).terms.items():
        for place, k in enumerate(monomial):
            for word in algebra.spellings.get(k, ()):
                if word[-1] == last and (word[0] == first) == is_twice:
                    yield word[:-1], monomial[:place] + monomial[place + 1 :], value
                    break


def quadratic(algebra: NormalForm, node: Expr, x: Expr) -> Expr:
    """The matrix M of the terms of a scalar that make up xᴴMx."""
    total = Poly({}, (x.shape[0],) * 2)
    for word, rest, value in _ending_in(algebra, node, x, is_twice=True):
        total += Poly({(word[1:], rest): value}, total.shape)
    return algebra.spell(total)


def linear(algebra: NormalForm, node: Expr, x: Expr) -> Expr:
    """The column b of the terms of a scalar that make up bᴴx + xᴴb."""
    row = Poly({}, x.shape[::-1])
    for word, rest, value in _ending_in(algebra, node, x, is_twice=False):
        row += Poly({(word, rest): value}, row.shape)
    return algebra.spell(algebra.adjoint(row.scaled(fmpq(1, 1 + (x.kind == "real")))))


def hermitian_part(x: Expr) -> Expr:
    return tree.div(tree.add(x, tree.adjoint(x)), tree.number(2))


def opened(algebra: NormalForm, node: Expr) -> Iterator[tuple[Expr, Callable[[Expr], Expr]]]:
    """Hermitian matrices M, each with a positive map that takes it to the scalar."""
    traced = _traced(node)
    ways = [(traced, partial(tree.call, "tr"))] if traced else []
    for x in (x for x in tree.symbols([node]) if not x.is_scalar and x.shape[1].fixed == 1):
        ways.append((quadratic(algebra, node, x), partial(sandwich, x)))
    for matrix, outer in ways:
        if not algebra.of(tree.sub(outer(hermitian_part(matrix)), node)):
            yield hermitian_part(matrix), outer


def _traced(node: Expr) -> Expr | None:
    """What a sum of traces of one shape is the trace of."""
    if node.op == "tr":
        return None if node.args[0].is_scalar else node.args[0]
    parts = [x for arg in node.args if node.op in ("add", "neg") and (x := _traced(arg))]
    fits = len(parts) == len(node.args) and len({x.shape for x in parts}) == 1
    return tree.apply(node.op, parts) if fits else None


def pencils(root: Expr) -> Iterator[tuple[Expr, Expr]]:
    """A and s, for each det(A − s·I) as `eigenvalue` writes it."""
    for x in (node.args[0] for node in tree.walk([root]) if node.op == "det"):
        last = x.args[-1].args[0] if x.op == "add" and x.args[-1].op == "neg" else x
        if last.op == "mul" and last.args[1].op == "identity" and not x.is_scalar:
            yield tree.add(*x.args[:-1]), last.args[0]


def raised(node: Expr, is_up: bool = True) -> Iterator[Expr]:
    """The scalars that a statement may force to be large, as if each factor were positive."""
    op, args = node.op, node.args
    if op in (">=", ">") and args[0].is_scalar:
        ways = [is_up, not is_up]
    elif op in ("not", "neg", "inv"):
        ways = [not is_up]
    elif op == "div":
        ways = [is_up, not is_up]
    elif op in _RISING or (op == "pow" and args[1].op == "number"):
        ways = [is_up] * len(args)
    else:
        yield from [node] * is_up
        is_open = node.shape == tree.TRUTH or (op == "norm" and args[0].is_scalar)
        yield from tree.walk(args) if is_open else ()
        return
    for arg, way in zip(args, ways, strict=True):
        yield from raised(arg, way)
