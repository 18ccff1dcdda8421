"""A claim as the provers and the checker see it: few functions, and `not` only on atoms."""

from dataclasses import replace
from functools import lru_cache

from exactframes.language import tree
from exactframes.language.claims import Claim, Relation
from exactframes.language.derivatives import expanded
from exactframes.language.mirror import as_written
from exactframes.language.operators import OPERATORS
from exactframes.language.parser import parse_expression, parse_statement
from exactframes.language.reality import is_plainly_real
from exactframes.language.tree import Expr

_MATRIX_POWER = "integer(y) and (y >= 0 or invertible(x))"
_SCALAR_POWER = "x != 0 or y = 0 or re(y) > 0"
_DUALS = {"=": "!=", "and": "or", "forall": "exists"}
_DUALS |= {dual: op for op, dual in _DUALS.items()}


def _at(text: str, node: Expr, is_statement: bool = True) -> Expr:
    parse = parse_statement if is_statement else parse_expression
    return parse(text, dict(zip("xy", node.args, strict=False)))


@lru_cache(maxsize=8192)
def unfolded(node: Expr) -> Expr:
    """With each definition written out. A statement is left with no =>, <=>, < or <=."""
    if node.op in tree.DERIVATIVES:
        return expanded(node)
    op, args = node.op, tuple(map(unfolded, node.args))
    if op in ("<", "<="):
        return tree.compare(op.replace("<", ">"), *args[::-1])
    if op == "not":
        return negated(args[0])
    if op in ("=>", "<=>"):
        ways = [args, args[::-1]] if op == "<=>" else [args]
        return tree.connect("and", *(tree.connect("or", negated(a), b) for a, b in ways))
    node = node if args == node.args else tree.rebuild(node, args)
    if op in OPERATORS and (text := OPERATORS[op].means):
        return unfolded(_at(text, node, node.shape == tree.TRUTH))
    return node


def negated(node: Expr) -> Expr:
    """Of an unfolded statement."""
    if node.op not in _DUALS:
        return node.args[0] if node.op == "not" else tree.connect("not", node)
    args = (negated(arg) if arg.shape == tree.TRUTH else arg for arg in node.args)
    return tree.apply(_DUALS[node.op], list(args))


def provisos(node: Expr) -> list[Expr]:
    """The statements under which this one node exists.

    An inequality about a bound variable always exists: it is false where its gap is not real.
    """
    op, row = node.op, OPERATORS.get(node.op)
    if op in ("<", "<=", ">", ">="):
        sides = () if tree.free_variables(node) else node.args
        return [tree.compare("=", tree.call("conj", x), x) for x in sides if x.is_scalar]
    if row and row.provided:
        return [parse_statement(row.provided, {"x": arg}) for arg in node.args]
    if op == "pow" and node.args[1].op != "number":
        return [_at(_SCALAR_POWER if node.is_scalar else _MATRIX_POWER, node)]
    if op == "member":
        return within(node.args[1], *map(as_written, node.args[0].data[2:4]))
    if op in ("element", "row", "column"):
        pairs = zip(node.args[1:], node.args[0].shape[op == "column" :], strict=False)
        return [part for x, end in pairs for part in within(x, tree.number(1), tree.size(end))]
    if op in ("sum", "prod"):
        return [tree.call("integer", x) for x in node.args[1:3] if not is_plainly_whole(x)]
    if op == "value" and not is_plainly_real(node.args[1]):
        return [tree.compare("=", tree.call("conj", node.args[1]), node.args[1])]
    is_negative = op == "pow" and node.args[1].op == "number" and node.args[1].data < 0
    if op == "div" or is_negative or (row and row.inverts):
        return [tree.call("invertible", node.args[op == "div"])]
    return []


def is_plainly_whole(node: Expr) -> bool:
    if node.op in ("add", "neg", "mul"):
        return all(map(is_plainly_whole, node.args))
    return node.op == "size" or (node.op == "number" and node.data % 1 == 0)


def within(x: Expr, first: Expr, last: Expr) -> list[Expr]:
    """That x is one of first, first + 1, ... up to last."""
    steps = tree.call("integer", x if is_plainly_whole(first) else tree.sub(x, first))
    return [steps, tree.compare(">=", x, first), tree.compare(">=", last, x)]


@lru_cache(maxsize=4096)
def needs(node: Expr) -> tuple[Expr, ...]:
    """What it takes for all of it to exist: each term of a sum, and the formula of a derivative."""
    parts = (*node.args, expanded(node)) if node.op in tree.DERIVATIVES else node.args
    found = [fact for part in parts for fact in needs(part)]
    ranges = [node.args[:3]] if node.op in ("sum", "prod") else []
    if node.op == "matrix":
        ranges = [
            (x, tree.number(1), tree.size(n)) for x, n in zip(node.args, node.shape, strict=False)
        ]
    for x, first, last in reversed(ranges):
        inside = tree.connect("and", *within(x, first, last))
        found = [
            tree.connect("forall", x, tree.connect("=>", inside, y))
            if x in tree.free_variables(y)
            else y
            for y in found
        ]
    return tuple(dict.fromkeys(found + provisos(node)))


def guarded(node: Expr) -> Expr:
    """Each quantifier leaves out the values at which something in its statement does not exist."""
    if node.op not in (*tree.CONNECTIVES, *tree.QUANTIFIERS):
        return node
    if node.op in tree.CONNECTIVES:
        return tree.connect(node.op, *map(guarded, node.args))
    x, body = node.args
    outer = tree.free_variables(node)
    guards = [part for part in needs(body) if tree.free_variables(part) - outer == {x}]
    if node.op == "forall":
        guards = [tree.connect("not", part) for part in guards]
    inner = tree.connect("or" if node.op == "forall" else "and", *guards, guarded(body))
    return tree.connect(node.op, x, inner)


def unfolded_claim(claim: Claim) -> Claim:
    """The same claim, with the same text."""

    def relation(old: Relation) -> Relation:
        if old.op == "holds":
            new = Relation.of(statement := unfolded(guarded(old.left)))
            # psd(z) claims that z is real, where z >= 0 takes that for granted.
            is_stronger = old is claim.goal and new.op in (">=", ">") and new.is_plain
            return replace(old, left=statement) if is_stronger else new
        return Relation(unfolded(old.left), old.op, unfolded(old.right))

    return replace(
        claim,
        goal=relation(claim.goal),
        assumptions=tuple(map(relation, claim.assumptions)),
        lets=tuple((name, unfolded(value)) for name, value in claim.lets),
    )
