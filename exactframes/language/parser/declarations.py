"""Declarations of scalars, matrices, families and functions, and what their adjectives assume."""

from collections.abc import Sequence
from typing import cast

from exactframes.errors import InputError
from exactframes.language import indexed, tree
from exactframes.language.operators import ADJECTIVES
from exactframes.language.parser.logic import SIGNS, Logic, in_range, quantified
from exactframes.language.parser.ranges import is_always_below
from exactframes.language.parser.syntax import Raw
from exactframes.language.sizes import SCALAR, Shape, Size
from exactframes.language.tree import Expr, Kind


class Declarations(Logic):
    def introduce(self, target: Raw, words: Sequence[str], shape: Shape) -> list[Expr]:
        """Declare one name. The statements are those that the words before it make."""
        name, is_plain = target.data, target.op == "name"
        kinds = ("complex", *(SIGNS if is_plain else ()))
        kind = cast(Kind, next((word for word in words if word in kinds), "real"))
        if is_plain:
            make = indexed.random if "random" in words else tree.symbol
            self.declare(target, node := make(name, kind, shape))
            self.integers.update([name] if "integer" in words else [])
            return [tree.call(word, node) for word in words if word in ADJECTIVES]
        if target.op == "function":
            if "random" in words:
                raise InputError("a function cannot be random")
            self.declare(target, node := indexed.function(name, kind, shape))
            x, limits = tree.bound("_t", "real", SCALAR), []
            each = indexed.value(node, x)
        else:
            first, last = map(self._end, target.args)
            if is_always_below(last, first):
                raise InputError(f"the range {first}..{last} is empty")
            node = indexed.family(name, kind, shape, first, last, "random" in words)
            self.declare(target, node)
            x = tree.bound("_k", "real", SCALAR)
            each, limits = indexed.member(node, x), in_range(x, *map(self.term, target.args))
        facts = [
            tree.compare(SIGNS[w], each, tree.number(0)) if w in SIGNS else tree.call(w, each)
            for w in words
            if w in (*SIGNS, *ADJECTIVES, "integer")
        ]
        return [quantified("forall", x, limits, fact) for fact in facts]

    def _end(self, node: Raw) -> Size:
        """A size, or 0, or a size less a number."""
        if node.op == "group":
            return self._end(node.args[0])
        if (node.op, node.data) == ("number", "0"):
            return Size(())
        kept, less = node, Size(())
        if node.op == "add" and node.args[-1].op == "neg":
            kept, taken = Raw("add", node.args[:-1], node.offset), node.args[-1].args[0]
            if taken.op != "number":
                raise self._bad_end(taken)
            less = self.size(taken)
        if kept.op == "neg":
            raise self._bad_end(node)
        end = self.size(kept, declaring=True) - less
        if (end.fixed or 0) < 0:
            raise self._bad_end(node)
        return end

    def _bad_end(self, node: Raw) -> InputError:
        message = "the end of a family's range is a size, or 0, or a size less a number"
        return self.source.error(message, node.offset)
