"""An IndexedBase or an undefined function as one object, where a sum or derivative needs that."""

from collections.abc import Callable, Mapping
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from exactframes.errors import InputError
from exactframes.language import indexed, tree
from exactframes.language.claims import Relation
from exactframes.language.objects import indices
from exactframes.language.objects.bridge import Bridge, Readers, family_of
from exactframes.language.objects.premises import FACTS, Premises, facts_of
from exactframes.language.objects.scope import Axis
from exactframes.language.parser.logic import in_range, quantified
from exactframes.language.reality import is_plainly_real
from exactframes.language.sizes import ONE, SCALAR, Size
from exactframes.language.tree import Expr, Kind

_SIGNS = {"positive": ">", "nonnegative": ">="}


def nature(
    bridge: Bridge, name: str, own: Any, plain: Kind, is_smooth: bool = False
) -> tuple[Kind, Callable[[Expr], list[Expr]]]:
    """Real or complex, and the rest of what is assumed of `own`, as statements about any value."""
    known, said = Premises(), own.assumptions0
    x = known.declare(name, facts_of(own), plain, is_size=False)
    facts = [tree.compare(_SIGNS[x.kind], x, tree.number(0))] if x.kind in _SIGNS else []
    facts += [r.statement for r in known.relations] + [tree.call("integer", x)] * len(
        known.integers
    )
    bridge.unstated += [f"{name} is {fact}" for fact in said if fact not in FACTS and said[fact]]
    bridge.unstated += [f"that {r.text}" for r in known.restrictions]
    if is_smooth and any(fact.op in ("!=", "integer") for fact in facts):
        # These would keep a smooth function from jumping between values that SymPy's may have.
        bridge.unstated.append(f"that {name} is whole, nonzero or not real everywhere")
        facts = [fact for fact in facts if fact.op not in ("!=", "integer")]
    kind: Kind = "complex" if x.kind == "complex" else "real"
    return kind, lambda value: [tree.substitute(fact, {x: value}) for fact in facts]


def assume(bridge: Bridge, facts: list[Expr], *ranges: tuple[Expr, Size | None]) -> None:
    """For each variable from 1 to its size, or with none for each real value."""
    for fact in facts:
        for x, size in reversed(ranges):
            limits = [] if size is None else in_range(x, tree.number(1), tree.size(size))
            fact = quantified("forall", x, limits, fact)
        bridge.premises.relations.append(Relation.of(bridge.using(fact)))


def _spare(bridge: Bridge, key: Any, label: str) -> Any:
    return bridge.plan.spare.setdefault(
        (key, label), sympy.Dummy(label, integer=True, positive=True)
    )


def _along(bridge: Bridge, key: Any, value: Any) -> tuple[Expr, Size]:
    """An index that may be any whole number, moved into a range that `lay_out` makes for it."""
    index = indices.whole(bridge, value, "an index")
    span = indices.lowest(bridge, index), indices.lowest(bridge, -index)
    bridge.position.spans.setdefault(key, []).append(span)
    axis = bridge.plan.axes.get(key, Axis(sympy.S.One, sympy.S.One))
    if not axis.offset.is_Integer:
        bridge.size(axis.offset)
    return indices.counted(bridge, index + axis.offset), bridge.size(axis.extent)


def lay_out(bridge: Bridge) -> None:
    """Once all is read. A size that stands in for a bound is any that puts the indices in range."""
    for key, spans in bridge.position.spans.items():
        floors = [x for low, _ in spans if (x := indices.minimum(bridge, low)) is not None]
        is_held = len(floors) == len(spans)
        offset = sympy.Integer(1 - min(1, *floors)) if is_held else _spare(bridge, key, "M")
        tops = [(offset - x).expand() for _, x in spans if x is not None]
        extent = _greatest(bridge, tops) if is_held and len(tops) == len(spans) else None
        bridge.plan.axes[key] = Axis(offset, extent or _spare(bridge, key, "N"))


def _greatest(bridge: Bridge, tops: list[Any]) -> Any:
    """The one that is a size and is never below another, if there is one."""
    for top in tops:
        counts = top.as_coefficients_dict().values()
        is_size = top.free_symbols <= bridge.sizes and all(count > 0 for count in counts)
        if is_size and all((indices.minimum(bridge, top - x + 1) or 0) > 0 for x in tops):
            return top
    return None


def _member(bridge: Bridge, value: Any) -> Expr:
    base, key, places, sizes = value.base, family_of(value), [], []
    if value.rank > 2:
        raise InputError(f"cannot sum or differentiate {value}: it has more than two indices")
    name, extents = bridge.name(base), base.shape or [sympy.oo] * value.rank
    if any(k[0] == base and k != key for k in bridge.plan.joined):
        raise InputError(f"{base} is used with different numbers of indices")
    for k, (index, extent) in enumerate(zip(value.indices, extents, strict=True)):
        if extent.is_infinite:
            place, size = _along(bridge, (key, k), index)
        else:
            size = bridge.size(extent)
            bridge.plan.axes[key, k] = Axis(sympy.S.One, extent)
            place = indices.counted(bridge, indices.place(bridge, index, extent, value), 1)
        places.append(place)
        sizes.append(size)
    if all((key, k) in bridge.plan.axes for k in range(value.rank)):
        letters = sympy.symbols("_j _k")[-value.rank :]
        moved = (x + bridge.plan.axes[key, k].offset for k, x in enumerate(letters))
        ours, theirs = (", ".join(map(_shown(bridge), x)) for x in (moved, letters))
        bridge.notes[f"SymPy's {base}[{theirs}] is {name}[{ours}] in the statement."] = None
    kind, facts = nature(bridge, name, value, bridge.plain)
    variables = [indices.variable(bridge, label) for label in ("_j", "_k")[-value.rank :]]

    def at(where: list[Expr]) -> Expr:
        if value.rank == 1 and key not in bridge.plan.by_entries:
            return indexed.member(indexed.family(name, kind, SCALAR, ONE, sizes[0]), where[0])
        table = tree.symbol(name, kind, (sizes[0], [*sizes, ONE][1]))
        return indexed.element(table, where[0], [*where, tree.number(1)][1])

    assume(bridge, facts(at(variables)), *zip(variables, sizes, strict=True))
    return at(places)


def _shown(bridge: Bridge) -> Callable[[Any], str]:
    names: Mapping[Any, Any] = {
        x: sympy.Symbol(n) for n, x in bridge.originals.items() if x in bridge.sizes
    }
    return lambda x: str(x.xreplace(names)).lstrip("_").replace(" _", " ")


def value_of(bridge: Bridge, call: Any, argument: Any, order: int = 0) -> Expr:
    """The function that `call` calls, or a derivative of it, at the argument."""
    if len(call.args) != 1:
        raise InputError(f"cannot sum or differentiate {call}: a function takes one real argument")
    bridge.plan.joined.add(family_of(call))
    name, point = bridge.name(call.func), bridge.scalar(argument)
    if not is_plainly_real(point) or any(x.is_random for x in tree.walk([point])):
        raise InputError(f"cannot state {call}: its argument must be real, and not random")
    kind, facts = nature(bridge, name, call, bridge.plain, is_smooth=True)
    function, x = indexed.function(name, kind, SCALAR), indices.variable(bridge, "_t")
    assume(bridge, facts(indexed.value(function, x)), (x, None))
    bridge.notes[f"{name} is taken as a smooth {kind} function of a real number."] = None
    return indexed.value(function, point, order)


def _delta(bridge: Bridge, value: Any) -> Expr:
    """An entry of an identity matrix."""
    if value.args[2:]:
        first, last = (indices.whole(bridge, end, "an end of a range") for end in value.args[2])
        extent = (last - first + 1).expand()
        size = bridge.size(extent)
        inside = (indices.whole(bridge, x, "an index") - first for x in value.args[:2])
        row, column = (
            indices.counted(bridge, _within(bridge, x, extent, value), 1) for x in inside
        )
    else:
        (row, size), (column, _) = (_along(bridge, sympy.KroneckerDelta, x) for x in value.args)
    bridge.notes["A KroneckerDelta is stated as an entry of an identity matrix."] = None
    return indexed.element(tree.identity(size), row, column)


def _within(bridge: Bridge, index: Any, extent: Any, shown: Any) -> Any:
    if index.is_negative:
        raise InputError(f"{shown} has an index that is out of its range")
    return indices.place(bridge, index, extent, shown)


READERS: Readers = {
    sympy.Indexed: _member,
    AppliedUndef: lambda bridge, call: value_of(bridge, call, call.args[0] if call.args else 0),
    sympy.KroneckerDelta: _delta,
}
