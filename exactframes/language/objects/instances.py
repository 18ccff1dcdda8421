"""A counterexample to a translated claim: whether it answers what was asked, and its values."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import sympy

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.claims import Claim
from exactframes.language.objects.bridge import Bridge
from exactframes.language.objects.values import Substitutions, to_sympy
from exactframes.language.parser import parse_expression

_PLACES = ("member", "value", "element", "row", "column")


def doubts(bridge: Bridge, claim: Claim) -> Iterator[str]:
    """SymPy has no quantifier, so an assumption about one place may be meant for them all."""
    yield from bridge.doubts
    varied = {tree.variable_of(x) for x in claim.nodes if x.op in tree.DERIVATIVES}
    has_order = any(x.op == "value" and x.data for x in claim.nodes)
    in_goal = tree.symbols([claim.goal.statement])
    for relation in claim.assumptions:
        places = [x for x in tree.walk([relation.statement]) if x.op in _PLACES]
        for place in places:
            for x in tree.symbols(place.args[1:]):
                is_bound = bridge.originals[x.name] in bridge.position.bound and x not in in_goal
                if is_bound or (place.op == "value" and (x in varied or has_order)):
                    yield (
                        f"{claim.show(relation)} is assumed of one {x.name} only. To assume it of "
                        "all, use forall in prove_text, or declare it of the function or base"
                    )


def substitutions(
    bridge: Bridge, claim: Claim, texts: Mapping[str, Any], sizes: Mapping[str, int]
) -> Substitutions:
    """A random object has a value for each outcome, and so none to substitute."""
    joined = {bridge.name(base): (base, rank) for base, rank in bridge.plan.joined}
    apart = {*joined, *(x.name for x in claim.symbols if x.is_random)}
    plain = {name: own for name, own in bridge.originals.items() if name not in apart}
    found = Substitutions.of(texts, sizes, plain, bridge.spellings)
    for name, (base, rank) in joined.items():
        with suppress(InputError):  # a value that SymPy has no form for
            if isinstance(base, sympy.IndexedBase):
                axes = [bridge.plan.axes[(base, rank), k] for k in range(rank)]
                starts = [1 - int(axis.offset.xreplace(found)) for axis in axes]
                found.extend(_members(base, starts, _table(name, texts)))
            else:
                found.extend(dict(_function(base, name, texts)))
    return found


def _table(name: str, texts: Mapping[str, Any]) -> list[list[Any]]:
    rows = texts.get(name, [])
    rows = [[rows]] if isinstance(rows, str) else list(rows)
    while (member := f"{name}[{len(rows) + 1}]") in texts:
        rows.append([texts[member]])
    return [[to_sympy(parse_expression(cell)) for cell in row] for row in rows]


def _members(base: Any, starts: list[int], table: list[list[Any]]) -> dict[Any, Any]:
    """Each member; and the base as an array, for those under a Sum, if none is before place 0."""
    cells = {
        tuple(start + k for start, k in zip(starts, (row, column), strict=False)): value
        for row, values in enumerate(table)
        for column, value in enumerate(values)
    }
    found = {base[place]: value for place, value in cells.items()}
    if cells and min(starts) >= 0:
        whole = sympy.MutableDenseNDimArray.zeros(*(k + 1 for k in max(cells)))
        for place, value in cells.items():
            whole[place] = value
        found[base] = whole.as_immutable()
    return found


def _function(own: Any, name: str, texts: Mapping[str, Any]) -> Iterator[tuple[Any, Any]]:
    for key, text in texts.items():
        if (match := re.fullmatch(r"(\w+)\((\w+)\)", key)) and match[1] == name:
            x = sympy.Dummy(match[2], real=True)
            body = to_sympy(parse_expression(text, [tree.symbol(match[2])]), {match[2]: x})
            yield own, sympy.Lambda(x, body)
