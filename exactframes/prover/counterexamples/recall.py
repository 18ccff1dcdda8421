"""Small draws recur, within one search and between the claims of a file, so their work is kept.

This only speeds up the proposing of values. `instances.judge` computes everything afresh.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Scalar
from exactframes.language import tree
from exactframes.language.claims import Relation, size_names
from exactframes.language.evaluate import Values

Answer = TypeVar("Answer")
Relations = tuple[Relation, ...]

_MOST_ENTRIES = 36  # a larger matrix seldom recurs, and would only hold memory


def _is_small(value: Any) -> bool:
    return not isinstance(value, Matrix) or value.shape[0] * value.shape[1] <= _MOST_ENTRIES


def shared(value: Matrix) -> Matrix:
    """One object for equal matrices, since `recall` compares them by identity."""
    return _shared(tuple(map(tuple, value.rows))) if _is_small(value) else value


@lru_cache(maxsize=4096)
def _shared(rows: tuple[tuple[Scalar, ...], ...]) -> Matrix:
    return Matrix(rows)


def recall(
    function: Callable[..., Answer], relations: Relations, values: Values, *rest: Any
) -> Answer:
    """`function(relations, values, *rest)`, which is given only the values that they mention."""
    point = tuple((name, values[name]) for name in _names(relations) if name in values)
    if not all(_is_small(x) for x in (*rest, *(value for _, value in point))):
        return function(relations, values, *rest)
    answer: Answer = _recalled(function, relations, point, *rest)
    return answer


@lru_cache(maxsize=4096)
def _recalled(function: Callable[..., Any], relations: Relations, point: Any, *rest: Any) -> Any:
    return function(relations, dict(point), *rest)


@lru_cache(maxsize=256)
def _names(relations: Relations) -> tuple[str, ...]:
    sides = [side for relation in relations for side in relation.sides]
    return (*size_names(sides), *(symbol.name for symbol in tree.declared(sides)))
