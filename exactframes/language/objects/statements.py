"""SymPy's relations and predicates, and the assumptions that `sympy.assuming` has in force."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import pairwise
from typing import Any, Generic, TypeVar

import sympy
from sympy.assumptions.assume import AppliedPredicate, global_assumptions
from sympy.core.function import AppliedUndef
from sympy.logic import boolalg

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.claims import Comparison, Relation
from exactframes.language.objects import derivatives, entries, families, predicates, sums
from exactframes.language.objects.bridge import Bridge, Reader, family_of
from exactframes.language.objects.premises import FACTS
from exactframes.language.tree import Expr, Kind

T = TypeVar("T")
Q = sympy.Q

_COMPARISONS: dict[Any, Comparison] = {
    sympy.Eq: "=", sympy.Ne: "!=", sympy.Lt: "<", sympy.Le: "<=", sympy.Gt: ">", sympy.Ge: ">=",
    Q.eq: "=", Q.ne: "!=", Q.lt: "<", Q.le: "<=", Q.gt: ">", Q.ge: ">=",
}  # fmt: skip
_FACTS = {getattr(Q, fact): fact for fact in FACTS if hasattr(Q, fact)}
# What may be assumed of the entries of an explicit matrix, besides signs and comparisons.
_FOR_ENTRIES = (
    Q.zero, Q.real, Q.real_elements, Q.square, Q.symmetric, Q.hermitian, Q.orthogonal, Q.unitary,
    Q.normal, Q.invertible, Q.singular,
)  # fmt: skip
_READERS = entries.READERS | sums.READERS | families.READERS | derivatives.READERS
_NOUGHT = tree.number(0)
_all, _any, _not, _implies, _iff = (
    partial(tree.connect, op) for op in ("and", "or", "not", "=>", "<=>")
)


def _is_odd(*parts: Expr) -> Expr:
    return reduce(lambda a, b: _not(_iff(a, b)), parts)


_CONNECTIVES: dict[type, Callable[..., Expr]] = {
    sympy.And: _all,
    sympy.Or: _any,
    sympy.Not: _not,
    sympy.Implies: _implies,
    sympy.Equivalent: lambda *parts: _all(*(_iff(a, b) for a, b in pairwise(parts))),
    sympy.Xor: _is_odd,
    sympy.Nand: lambda *parts: _not(_all(*parts)),
    sympy.Nor: lambda *parts: _not(_any(*parts)),
    boolalg.Xnor: lambda *parts: _not(_is_odd(*parts)),
    sympy.ITE: lambda test, then, other: _all(_implies(test, then), _any(test, other)),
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


def _reader_of(kind: type) -> Reader | None:
    if kind.__module__ and kind.__module__.startswith("sympy.stats."):
        from exactframes.language.objects import means  # sympy.stats is slow to import

        return means.READERS.get(kind)
    return _READERS.get(kind)


def read(
    reader: Callable[[Bridge], T], symbols: Any, folds: bool = False, proves: bool = False
) -> Reading[T]:
    """Run a reader, and again if what it met changes how the rest must be read.

    Symbols that declare nothing are as `symbols` says, or else real unless one is conjugated.
    """
    check_symbols(symbols)
    bridge = Bridge(symbols or "real", folds=folds, proves=proves)
    if proves:
        bridge.reader_of = _reader_of
    while True:
        plan = bridge.plan.copy()
        before = (set(bridge.sizes), {symbol: dict(x) for symbol, x in bridge.facts.items()})
        with sympy.evaluate(True):
            value, in_force = reader(bridge), _assume_context(bridge)
            families.lay_out(bridge)
        bridge.plan.taken |= bridge.position.bound_names & {*bridge.originals, *bridge.words}
        plain: Kind = symbols or ("complex" if bridge.conjugates else "real")
        is_settled = plan == bridge.plan and bridge.words.isdisjoint(bridge.originals)
        if (plain, bridge.sizes, bridge.facts) == (bridge.plain, *before) and is_settled:
            return Reading(value, bridge, in_force)
        bridge = replace(bridge, plain=plain)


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
        return {value} if isinstance(value, sympy.FunctionClass) else set()
    calls = (call.func for call in value.atoms(AppliedUndef))
    return {*value.free_symbols, *value.atoms(sympy.Symbol), *calls}


def assumed(bridge: Bridge, value: Any) -> list[Relation]:
    """What an assumption says. A fact about a lone symbol joins that symbol's own."""
    if type(value) is sympy.And:
        return [relation for part in value.args for relation in assumed(bridge, part)]
    inner = value.args[0] if type(value) is sympy.Not else value
    if isinstance(inner, AppliedPredicate) and inner.function in _FACTS:
        (symbol,), fact = inner.arguments, _FACTS[inner.function]
        is_member = isinstance(symbol, sympy.Indexed | AppliedUndef)
        if isinstance(symbol, sympy.Symbol) or (
            is_member and family_of(symbol) not in bridge.plan.joined
        ):
            bridge.add_fact(symbol, fact, inner is value)
            return []
    return _relations(bridge, value)


def goals(bridge: Bridge, value: Any) -> list[Relation]:
    """What a claim says: all of these."""
    if type(value) is sympy.And:
        return [relation for part in value.args for relation in goals(bridge, part)]
    if isinstance(value, AppliedPredicate):
        bridge.conjugates |= value.function in predicates.REAL
    return _relations(bridge, value)


def _relations(bridge: Bridge, value: Any) -> list[Relation]:
    """A sign is two relations here: that it is real, and how it compares with zero."""
    if isinstance(value, bool | boolalg.BooleanAtom):
        raise InputError(
            f"this relation was already evaluated to {value}; "
            "pass a pair (left, right), or Eq(left, right, evaluate=False)"
        )
    op = predicates.SIGNS.get(value.function) if isinstance(value, AppliedPredicate) else None
    if op and ((x := bridge.expr(value.arguments[0])).is_scalar or op == "!="):
        parts = [predicates.is_real(x), predicates.against_zero(op, x)]
    else:
        parts = [_statement(bridge, value)]
    relations = [Relation.of(bridge.using(part)) for part in parts]
    if not (bridge.proves or all(relation.is_plain for relation in relations)):
        raise InputError("only prove takes more than equations and inequalities of scalars")
    return relations


def _statement(bridge: Bridge, value: Any) -> Expr:
    """A SymPy relation, predicate or connective, or a pair of equal things."""
    if isinstance(value, tuple | list) and len(value) == 2:
        return _compared(bridge, "=", *value)
    if type(value) in _COMPARISONS:
        found = _compared(bridge, _COMPARISONS[type(value)], value.lhs, value.rhs)
        # SymPy turns the negation of A >= B into A < B, which no order of matrices allows.
        if not Relation.of(found).is_plain:
            raise InputError(
                f"{value.rel_op} compares real scalars; "
                "for the Loewner order of matrices use Q.ge, Q.gt, Q.le or Q.lt"
            )
        return found
    if isinstance(value, AppliedPredicate):
        return _predicate(bridge, value.function, value.arguments)
    if type(value) in _CONNECTIVES and value.args[type(value) is sympy.Equivalent :]:
        if not bridge.proves:
            raise InputError(f"only prove takes {type(value).__name__}")
        return _CONNECTIVES[type(value)](*(_part(bridge, arg) for arg in value.args))
    raise InputError(f"expected a relation or a pair (left, right), not {type(value).__name__}")


def _part(bridge: Bridge, value: Any) -> Expr:
    if isinstance(value, boolalg.BooleanAtom):
        return tree.compare("=" if value else "!=", _NOUGHT, _NOUGHT)
    if isinstance(value, AppliedPredicate):
        bridge.conjugates |= value.function in predicates.REAL
    return _statement(bridge, value)


def _predicate(bridge: Bridge, name: Any, arguments: tuple[Any, ...]) -> Expr:
    wanted = 2 if name in _COMPARISONS else 1
    if len(arguments) != wanted:
        raise InputError(f"{name} takes {wanted} argument{'s' * (wanted > 1)}")
    if name in _COMPARISONS:
        return _compared(bridge, _COMPARISONS[name], *arguments)
    if not (bridge.proves or name in _FOR_ENTRIES):
        raise InputError(f"only prove takes {name} of an expression")
    if name == Q.is_true:
        return _part(bridge, arguments[0])
    x = bridge.expr(arguments[0])
    found = predicates.meaning(name, x, arguments[0])
    bridge.conjugates |= name in predicates.CONJUGATING
    if caveat := predicates.caveat(name, x):
        bridge.notes[caveat] = None
    return found


def _compared(bridge: Bridge, op: Comparison, left: Any, right: Any) -> Expr:
    """A plain 0 on one side takes the other side's shape."""
    a, b = bridge.expr(left), bridge.expr(right)
    sides = (tree.zero(y.shape) if x is _NOUGHT else x for x, y in ((a, b), (b, a)))
    return tree.compare(op, *sides)
