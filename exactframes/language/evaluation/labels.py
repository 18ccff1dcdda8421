"""The names under which members, outcomes and probabilities have values."""

from collections.abc import Iterable, Mapping
from itertools import count, takewhile
from typing import Any

from exactframes import limits
from exactframes.language.tree import Expr


def member(name: str, index: int) -> str:
    return f"{name}[{index}]"


def outcome(name: str, number: int) -> str:
    return f"{name} at outcome {number}"


def probability(number: int) -> str:
    return f"probability of outcome {number}"


def indices(family: Expr, sizes: Mapping[str, Any]) -> range:
    first, last = (end.at(sizes) for end in family.data[2:4])
    limits.MATRIX_ORDER.check(last - first + 1, "the number of a family's members")
    return range(first, last + 1)


def outcomes(values: Mapping[str, Any]) -> list[int]:
    return list(takewhile(lambda number: probability(number) in values, count(1)))


def members(node: Expr, values: Mapping[str, Any]) -> list[str]:
    """Of a family. Anything else is its own only member."""
    is_family = node.op == "family"
    return [member(node.name, k) for k in indices(node, values)] if is_family else [node.name]


def at_each_outcome(name: str, node: Expr, values: Mapping[str, Any]) -> list[str]:
    return [outcome(name, k) for k in outcomes(values)] if node.is_random else [name]


def labels(node: Expr, values: Mapping[str, Any]) -> list[str]:
    """Of a symbol, a family or a function."""
    return [x for name in members(node, values) for x in at_each_outcome(name, node, values)]


def drawn(nodes: Iterable[Expr], values: Mapping[str, Any]) -> list[str]:
    """The names of the random symbols and members among these."""
    return [name for node in nodes if node.is_random for name in members(node, values)]
