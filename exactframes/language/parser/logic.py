"""Raw nodes to statements: comparisons, predicates, connectives and quantifiers."""

from collections.abc import Sequence
from itertools import pairwise

from exactframes import limits
from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.operators import ADJECTIVES
from exactframes.language.parser.calculus import Calculus
from exactframes.language.parser.syntax import Raw
from exactframes.language.sizes import SCALAR, Shape
from exactframes.language.tree import Expr

SIGNS = {"positive": ">", "nonnegative": ">="}
_SCALAR_WORDS = ("real", "complex", "integer", *SIGNS)
_BINDERS = "x: n x 1, complex X: m x n, pd P: n x n, real t, positive c or k = 1..N"


def in_range(x: Expr, first: Expr, last: Expr) -> list[Expr]:
    return [tree.call("integer", x), tree.compare("<=", first, x), tree.compare("<=", x, last)]


def quantified(op: str, x: Expr, facts: Sequence[Expr], body: Expr) -> Expr:
    """A quantifier over the values of `x` of which the facts hold."""
    if facts:
        body = tree.connect("=>" if op == "forall" else "and", tree.connect("and", *facts), body)
    return tree.connect(op, x, body)


class Logic(Calculus):
    def formula(self, node: Raw, depth: int = 0) -> Expr:
        with self.at(node.offset):
            limits.NESTING.check(depth, "the statement's depth")
            if node.op == "group":
                return self.formula(node.args[0], depth)
            if node.op in tree.QUANTIFIERS:
                return self._quantified(node, depth)
            if node.op not in tree.CONNECTIVES:
                return self.atom(node)
            if node.op in ("=>", "<=>") and node.args[2:]:
                raise InputError("a second arrow can be read in two ways; add brackets")
            return tree.connect(node.op, *(self.formula(arg, depth + 1) for arg in node.args))

    def atom(self, node: Raw) -> Expr:
        is_known = self.is_statement(node)
        sides = self.shaped(node)
        if not is_known:
            raise InputError("expected =, <, <=, > or >= here, or a statement such as psd(A)")
        if node.op != "relation":
            return sides[0]
        links = zip(node.data, pairwise(sides), strict=True)
        return tree.connect("and", *(tree.compare(op, *pair) for op, pair in links))

    def _quantified(self, node: Raw, depth: int) -> Expr:
        binder, body = node.args
        *words, name = binder.data
        is_matrix = binder.op == "matrix"
        known = ("real", "complex", "matrix", *ADJECTIVES) if is_matrix else _SCALAR_WORDS
        is_single = len(words) == 1 or (words[1:] == ["integer"] and words[0] in SIGNS)
        fits = set(words) <= set(known) and not {"real", "complex"} <= set(words)
        if not fits or (binder.op == "scalar" and not is_single):
            raise self.source.error(f"a variable is bound like {_BINDERS}", binder.offset)
        shape = self.bound_shape(binder) if is_matrix else SCALAR
        x = tree.bound(name, "complex" if "complex" in words else "real", shape)
        with self.at(binder.offset):
            facts = [tree.call(w, x) for w in words if w in (*ADJECTIVES, "integer")]
            facts += [tree.compare(SIGNS[w], x, tree.number(0)) for w in words if w in SIGNS]
            if binder.op == "range":
                first, last = map(self.term, binder.args)
                if any((tree.rational_value(end) or 0) % 1 for end in (first, last)):
                    raise InputError("a range has whole ends and two dots, as in k = 1..3")
                facts += in_range(x, first, last)
        is_whole = binder.op == "range" or "integer" in words
        with self.binding([Raw("leaf", [], binder.offset, x)], is_whole):
            return quantified(node.op, x, facts, self.formula(body, depth + 1))

    def bound_shape(self, binder: Raw) -> Shape:
        """A new name here would be for every size, which `exists` would not suggest."""
        return self.size(binder.args[0]), self.size(binder.args[1])
