"""What the parts of an expression depend on: bound variables, and the outcome."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Protocol

from exactframes.exact.matrices import Matrix
from exactframes.language import tree
from exactframes.language.definitions import unfolded
from exactframes.language.tree import Expr

Variables = frozenset[Expr]


class Context(Protocol):
    """An `Evaluator`."""

    values: Any
    outcome: int

    def __call__(self, node: Expr) -> Matrix: ...
    def given(self, variable: Expr, value: Matrix) -> "Context": ...
    def at_outcome(self, number: int) -> "Context": ...
    def shape(self, node: Expr) -> tuple[int, int]: ...


@lru_cache(maxsize=8192)
def is_random(node: Expr) -> bool:
    return node.is_random or (node.op not in ("E", "cov") and any(map(is_random, node.args)))


def has_value(node: Expr) -> bool:
    return node.shape != tree.TRUTH and node.op not in ("family", "function")


def scoped(root: Expr, hidden: Variables = frozenset()) -> Iterator[tuple[Expr, Variables]]:
    """Each node, arguments first, with the variables that are bound between it and the root.

    A derivative also has the parts of what it unfolds to.
    """
    seen: set[tuple[Expr, Variables]] = set()

    def visit(node: Expr, around: Variables) -> Iterator[tuple[Expr, Variables]]:
        around &= tree.free_variables(node)
        if (node, around) in seen:
            return
        seen.add((node, around))
        count = tree.BINDERS.get(node.op, 0)
        for arg in node.args[count:-1]:
            yield from visit(arg, around)
        if node.args:
            yield from visit(node.args[-1], around.union(node.args[:count]))
        if node.op in tree.DERIVATIVES and around:
            yield from visit(unfolded(node), around)
        yield node, around

    return visit(root, hidden)


@lru_cache(maxsize=1024)
def fixed_parts(root: Expr, *variables: Expr) -> list[Expr]:
    """Those with none of the variables in them, and none that is bound in the root."""
    return [x for x, bound in scoped(root, frozenset(variables)) if not bound and has_value(x)]


@lru_cache(maxsize=1024)
def varying_parts(root: Expr, *variables: Expr) -> list[tuple[Expr, Variables]]:
    """The other nodes, each with the variables on which it depends."""
    return [(x, bound) for x, bound in scoped(root, frozenset(variables)) if bound]


def range_of(variable: Expr, body: Expr, is_some: bool) -> tuple[Expr, Expr, Expr] | None:
    """The ends and the statement of `exists(k = a..b, P)`, or else of `forall(k = a..b, P)`."""
    if body.op != ("and" if is_some else "=>") or len(body.args) != 2:
        return None
    guard, statement = body.args
    if guard.op != "and" or [x.op for x in guard.args] != ["integer", "<=", "<="]:
        return None
    (whole,), (first, low), (high, last) = (x.args for x in guard.args)
    is_free = variable in tree.free_variables(first) | tree.free_variables(last)
    return (first, last, statement) if whole is low is high is variable and not is_free else None
