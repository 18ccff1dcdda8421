"""The small slips of the pen that could have turned a right entry into the one written."""

from collections.abc import Callable, Iterator, Sequence

from exactframes.language import tree
from exactframes.language.tree import Expr

_OTHER_WAVE = {"cos": "sin", "sin": "cos"}


def negated(node: Expr) -> Expr:
    if node.op == "neg":
        return node.args[0]
    first = node
    while first.op in ("mul", "div"):
        first = first.args[0]
    if first is not node and (first.op == "neg" or (first.op == "number" and first.data < 0)):
        return tree.rebuild(node, [negated(node.args[0]), node.args[1]])
    return tree.neg(node)


def _anywhere(node: Expr, change: Callable[[Expr], Iterator[Expr]]) -> Iterator[Expr]:
    """`node` with `change` made at one place in it."""
    yield from change(node)
    for place, arg in enumerate(node.args if node.op != "conj" or node.args[0].args else ()):
        for other in _anywhere(arg, change):
            yield tree.rebuild(node, [*node.args[:place], other, *node.args[place + 1 :]])


def _sign_of_a_term(node: Expr) -> Iterator[Expr]:
    for place, arg in enumerate(node.args if node.op in ("add", "exp") else ()):
        yield tree.rebuild(node, [*node.args[:place], negated(arg), *node.args[place + 1 :]])
    if node.op == "conj":
        yield node.args[0]
    elif node.op == "symbol" and node.kind == "complex":
        yield tree.call("conj", node)


def sign_slips(entry: Expr) -> Iterator[Expr]:
    """The entry with one sign changed, or one conjugate bar added or dropped."""
    yield negated(entry)
    yield from _anywhere(entry, _sign_of_a_term)


def letter_slips(entry: Expr, symbols: Sequence[Expr]) -> Iterator[Expr]:
    """The entry with one symbol for another, or a sine for a cosine."""

    def change(node: Expr) -> Iterator[Expr]:
        if node.op in _OTHER_WAVE:
            yield tree.call(_OTHER_WAVE[node.op], node.args[0])
        elif node.op == "symbol":
            yield from (other for other in symbols if other is not node)
        elif node.op == "conj" and node.args[0].op == "symbol":
            yield from (tree.call("conj", other) for other in change(node.args[0]))

    return _anywhere(entry, change)
