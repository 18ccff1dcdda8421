"""What can be told of an index or of a range before the sizes are known."""

from functools import lru_cache
from math import prod

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.printing import to_text
from exactframes.language.sizes import ONE, Size
from exactframes.language.tree import Expr

_MOST_FACTORS = 64  # in all the terms of an index that is worked out
_ARITHMETIC = ("add", "neg", "mul")


def is_always_below(left: Size, right: Size) -> bool:
    """False says nothing."""
    gap = right - left - ONE
    shifted = gap.substitute({name: Size.of(name) + ONE for name in gap.names})
    return all(count > 0 for _, count in shifted.terms)


def constant(index: Expr) -> int | None:
    size = _polynomial(index)
    return None if size is None else size.fixed


def need_whole(what: str, value: Expr) -> None:
    if (tree.rational_value(value) or 0) % 1 or value is tree.PI:
        raise InputError(f"{what} is a whole number, not {to_text(value)}")
    if _has_imaginary_unit(value):
        raise InputError(f"{what} is a whole number, but i is the imaginary unit; add `integer i`")


def need_within(index: Expr, first: Size, last: Size) -> None:
    need_whole("an index", index)
    size = _polynomial(index)
    if size is not None and (is_always_below(size, first) or is_always_below(last, size)):
        raise InputError(f"the index {size} is outside the range {first}..{last}")


@lru_cache(maxsize=1024)
def _has_imaginary_unit(node: Expr) -> bool:
    return node.op == "i" or (node.op in _ARITHMETIC and any(map(_has_imaginary_unit, node.args)))


@lru_cache(maxsize=1024)
def _polynomial(node: Expr) -> Size | None:
    if (value := tree.rational_value(node)) is not None:
        return None if value % 1 else Size.of(value.numerator)
    if node.op == "size":
        return Size.of(node.data)
    if node.op not in _ARITHMETIC:
        return None
    parts = [part for arg in node.args if (part := _polynomial(arg)) is not None]
    if len(parts) < len(node.args):
        return None
    sign = Size.of(-1 if node.op == "neg" else 1)
    found = sum(parts, Size(())) if node.op == "add" else prod(parts, start=sign)
    is_small = all(len(names) <= 8 for names, _ in found.terms)
    return found if is_small and sum(len(x) for x, _ in found.terms) <= _MOST_FACTORS else None
