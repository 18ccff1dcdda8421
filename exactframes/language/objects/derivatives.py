"""Derivative, as it was written. SymPy is never asked for its value."""

from dataclasses import replace
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement
from sympy.tensor.array.array_derivatives import ArrayDerivative

from exactframes.errors import InputError
from exactframes.language import indexed, tree
from exactframes.language.objects.bridge import Bridge, Readers, family_of
from exactframes.language.objects.families import value_of
from exactframes.language.sizes import ONE
from exactframes.language.tree import Expr

_HIGHEST = 32


def _order(count: Any) -> int:
    if not (count.is_Integer and 0 < count <= _HIGHEST):
        raise InputError(f"cannot state a Derivative of order {count}: use 1 to {_HIGHEST}")
    return int(count)


def _varied(bridge: Bridge, by: Any) -> set[Any]:
    """The symbols that a derivative by this changes."""
    if isinstance(by, sympy.ImmutableDenseMatrix):
        return {x for cell in by for x in _varied(bridge, cell)}
    if type(by) is sympy.Indexed:
        bridge.plan.joined.add(family_of(by))
        bridge.plan.by_entries.add(family_of(by))
        return {by.base}
    symbol = by.parent if type(by) is MatrixElement else by
    if not (isinstance(symbol, sympy.Symbol) or type(symbol) is sympy.MatrixSymbol):
        raise InputError(f"cannot state a Derivative by {by}: use a symbol, or an entry of one")
    return {symbol}


def _variable(bridge: Bridge, by: Any) -> Expr:
    node = bridge.expr(by)
    for cell in node.args if node.op == "block" else [node]:
        x = cell.args[0] if cell.op in ("entry", "element") else cell
        is_whole = x.op != "symbol" or x.name in bridge.premises.integers or by.is_integer
        if is_whole or x.kind == "complex":
            what = "a whole number" if is_whole else "complex here"
            raise InputError(f"cannot state a Derivative by {by}, which is {what}")
    return node


def _derivative(bridge: Bridge, value: Any) -> Expr:
    scope = bridge.position.scope
    varied = scope.varied.union(*(_varied(bridge, by) for by, _ in value.variable_count))
    with bridge.position.within(replace(scope, varied=varied)):
        node = bridge.expr(value.expr)
        steps = [(by, _variable(bridge, by), _order(count)) for by, count in value.variable_count]
    for by, x, order in steps:
        if x.is_scalar:
            for _ in range(order):
                node = indexed.derivative("diff", node, x)
        elif node.is_scalar and order == 1 and x.op == "block":
            node = tree.rebuild(x, [indexed.derivative("diff", node, cell) for cell in x.args])
        elif node.is_scalar and x.op == "symbol" and order <= 1 + (x.shape[1] == ONE):
            node = indexed.derivative("grad" if order == 1 else "hessian", node, x)
        else:
            raise InputError(
                f"cannot state this Derivative by {by}: one of a matrix by a matrix has no one "
                "layout. Take it by an entry, or use jacobian in prove_text"
            )
    return node


def _at_a_point(bridge: Bridge, value: Any) -> Expr:
    """SymPy writes f'(0) as Subs(Derivative(f(x), x), x, 0)."""
    inner, variables, point = value.args
    call = inner.expr if type(inner) is sympy.Derivative else None
    is_call = isinstance(call, AppliedUndef) and not hasattr(call, "_imp_")
    if not (
        is_call
        and len(variables) == 1
        and isinstance(variables[0], sympy.Symbol)
        and inner.expr.args == tuple(variables) == tuple(x for x, _ in inner.variable_count)
    ):
        raise InputError("cannot state Subs, except of a derivative of an undefined function")
    return value_of(bridge, call, point[0], _order(inner.variable_count[0][1]))


READERS: Readers = {
    sympy.Derivative: _derivative,
    ArrayDerivative: _derivative,
    sympy.Subs: _at_a_point,
}
