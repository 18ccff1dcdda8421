"""SymPy's relations and predicates, and the assumptions that `sympy.assuming` has in force."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import sympy
from sympy.assumptions.assume import AppliedPredicate, global_assumptions
from sympy.core.function import AppliedUndef

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.claims import Comparison, Relation
from exactframes.language.objects.bridge import Bridge
from exactframes.language.objects.premises import FACTS
from exactframes.language.tree import Expr, Kind

T = TypeVar("T")
Q = sympy.Q

_COMPARISONS: dict[Any, Comparison] = {
    sympy.Eq: "=", sympy.Ne: "!=", sympy.Lt: "<", sympy.Le: "<=", sympy.Gt: ">", sympy.Ge: ">=",
    Q.eq: "=", Q.ne: "!=", Q.lt: "<", Q.le: "<=", Q.gt: ">", Q.ge: ">=",
}  # fmt: skip
_SIGNS: dict[Any, Comparison] = {
    Q.positive: ">", Q.negative: "<", Q.nonnegative: ">=", Q.nonpositive: "<=", Q.zero: "=",
    Q.nonzero: "!=",
}  # fmt: skip
_FACTS = {getattr(Q, fact): fact for fact in FACTS if hasattr(Q, fact)}
_NOUGHT = tree.number(0)


def _isometry(x: Expr, flipped: Expr) -> Relation:
    return Relation(tree.mul(flipped, x), "=", tree.identity(x.shape[0]))


# Of a square matrix, but for the first.
_OF_MATRIX: dict[Any, Callable[[Expr], Relation]] = {
    Q.real_elements: lambda x: Relation(tree.call("conj", x), "=", x),
    Q.square: lambda x: Relation(x, "=", x),
    Q.symmetric: lambda x: Relation(tree.transpose(x), "=", x),
    Q.orthogonal: lambda x: _isometry(x, tree.transpose(x)),
    Q.invertible: lambda x: Relation(tree.call("det", x), "!=", _NOUGHT),
    Q.singular: lambda x: Relation(tree.call("det", x), "=", _NOUGHT),
    Q.hermitian: lambda x: Relation(tree.adjoint(x), "=", x),
    Q.unitary: lambda x: _isometry(x, tree.adjoint(x)),
    Q.normal: lambda x: Relation(tree.mul(tree.adjoint(x), x), "=", tree.mul(x, tree.adjoint(x))),
}


@dataclass(frozen=True)
class Reading(Generic[T]):
    """`in_force` is what `sympy.assuming` says of its symbols. The bridge's premises hold it."""

    value: T
    bridge: Bridge
    in_force: list[Any]


def check_symbols(symbols: Any) -> None:
    if not (symbols is None or (isinstance(symbols, str) and symbols in ("real", "complex"))):
        raise InputError(f"symbols are real or complex, not {str(symbols)[:40]!r}")


def read(reader: Callable[[Bridge], T], symbols: Any, folds: bool = False) -> Reading[T]:
    """Run a reader, and again if what it met changes how the rest must be read.

    Symbols that declare nothing are as `symbols` says, or else real unless one is conjugated.
    """
    check_symbols(symbols)
    bridge = Bridge(symbols or "real", folds=folds)
    while True:
        before = (set(bridge.sizes), {symbol: dict(x) for symbol, x in bridge.facts.items()})
        with sympy.evaluate(True):
            value, in_force = reader(bridge), _assume_context(bridge)
        plain: Kind = symbols or ("complex" if bridge.conjugates else "real")
        if (plain, bridge.sizes, bridge.facts) == (bridge.plain, *before):
            return Reading(value, bridge, in_force)
        bridge = Bridge(plain, bridge.sizes, bridge.facts, folds)


def _assume_context(bridge: Bridge) -> list[Any]:
    """Assume each statement in force that shares a symbol with what was read, or with another."""
    waiting, taken = sorted(global_assumptions, key=str), []
    bridge.tie_members()
    while waiting:
        known = set().union(*map(_marks, bridge.originals.values()))
        found = next((x for x in waiting if not known.isdisjoint(_marks(x))), None)
        if found is None:
            break
        waiting.remove(found)
        try:
            bridge.premises.relations += assumed(bridge, found)
            taken.append(found)
        except InputError as error:
            bridge.unstated.append(f"{found} of sympy.assuming ({error})")
        bridge.tie_members()
    return taken


def _marks(value: Any) -> set[Any]:
    if not isinstance(value, sympy.Basic):
        return set()
    calls = (call.func for call in value.atoms(AppliedUndef))
    return {*value.free_symbols, *value.atoms(sympy.Symbol), *calls}


def assumed(bridge: Bridge, value: Any) -> list[Relation]:
    """What an assumption says. A fact about a lone symbol joins that symbol's own."""
    if type(value) is sympy.And:
        return [relation for part in value.args for relation in assumed(bridge, part)]
    inner = value.args[0] if type(value) is sympy.Not else value
    if isinstance(inner, AppliedPredicate) and inner.function in _FACTS:
        (symbol,), fact = inner.arguments, _FACTS[inner.function]
        if isinstance(symbol, sympy.Symbol | sympy.Indexed | AppliedUndef):
            bridge.add_fact(symbol, fact, inner is value)
            return []
    return _relations(bridge, value)


def goals(bridge: Bridge, value: Any) -> list[Relation]:
    """What a claim says: all of these."""
    if type(value) is sympy.And:
        return [relation for part in value.args for relation in goals(bridge, part)]
    if isinstance(value, AppliedPredicate):
        bridge.conjugates |= value.function in (Q.real, Q.real_elements)
    return _relations(bridge, value)


def _relations(bridge: Bridge, value: Any) -> list[Relation]:
    found = _relation(bridge, value)
    # To SymPy, what has a sign or is nonzero is real. An inequality takes that for granted.
    if isinstance(value, AppliedPredicate) and _SIGNS.get(value.function, "=") != "=":
        return [_OF_MATRIX[Q.real_elements](found.left), found]
    return [found]


def _relation(bridge: Bridge, value: Any) -> Relation:
    """A SymPy relation or predicate, or a pair of equal things."""
    if isinstance(value, tuple | list) and len(value) == 2:
        return _compared(bridge.expr(value[0]), "=", bridge.expr(value[1]))
    if type(value) in _COMPARISONS:
        return _compared(bridge.expr(value.lhs), _COMPARISONS[type(value)], bridge.expr(value.rhs))
    if isinstance(value, AppliedPredicate):
        return _predicate(bridge, value.function, value.arguments)
    if isinstance(value, bool | sympy.logic.boolalg.BooleanAtom):
        raise InputError(
            f"this relation was already evaluated to {value}; "
            "pass a pair (left, right), or Eq(left, right, evaluate=False)"
        )
    raise InputError(f"expected a relation or a pair (left, right), not {type(value).__name__}")


def _predicate(bridge: Bridge, name: Any, arguments: tuple[Any, ...]) -> Relation:
    if name in _COMPARISONS:
        return _compared(bridge.expr(arguments[0]), _COMPARISONS[name], bridge.expr(arguments[1]))
    if name in _SIGNS:
        return _compared(bridge.expr(arguments[0]), _SIGNS[name], _NOUGHT)
    name = Q.real_elements if name == Q.real else name
    if name not in _OF_MATRIX:
        raise InputError(f"cannot state {name} in the claims language")
    x = bridge.expr(arguments[0])
    if name != Q.real_elements and not x.is_square:
        raise InputError(f"{name} is said of {arguments[0]}, which is not square")
    bridge.conjugates |= name in (Q.hermitian, Q.unitary, Q.normal)
    return _OF_MATRIX[name](x)


def _compared(a: Expr, op: Comparison, b: Expr) -> Relation:
    """A plain 0 on one side takes the other side's shape."""
    left, right = (tree.zero(y.shape) if x is _NOUGHT else x for x, y in ((a, b), (b, a)))
    return Relation(left, op, right)
