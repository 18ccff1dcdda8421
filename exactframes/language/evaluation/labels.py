"""The names under which members, outcomes and probabilities have values."""

from collections.abc import Mapping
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


def labels(node: Expr, values: Mapping[str, Any]) -> list[str]:
    """Of a symbol, a family or a function."""
    if node.op == "family":
        return [member(node.name, k) for k in indices(node, values)]
    return [outcome(node.name, k) for k in outcomes(values)] if node.is_random else [node.name]
