"""What an instance of a claim must meet besides its assumptions, in words."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from exactframes.errors import LimitError
from exactframes.exact import decide
from exactframes.exact.budget import OutOfReach, time_limit
from exactframes.exact.scalars import Undefined
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation, size_names
from exactframes.language.definitions import is_plainly_whole, provisos, unfolded
from exactframes.language.evaluate import evaluate
from exactframes.language.existence import divisors, open_powers
from exactframes.language.mirror import Mirror, as_written
from exactframes.language.operators import OPERATORS
from exactframes.language.reality import is_plainly_real
from exactframes.language.tree import Expr
from exactframes.prover.algebra.normal_form import NormalForm

# For each variable in scope: whether a quantifier binds it, and its ends if it has any.
Scope = dict[Expr, tuple[bool, tuple[Expr, ...]]]

_ORDERS = ("<", "<=", ">", ">=")
_PICKS = ("member", "element", "row", "column")
_WORDS = {"pd": "positive", "psd": "positive semidefinite", "hermitian": "Hermitian"}


def conditions(claim: Claim) -> tuple[str, ...]:
    """Unless every value meets it."""
    found = [
        claim.show(node) + (" is not zero" if node.is_scalar else " is invertible")
        for node in divisors([*claim.roots, *_formulas(claim.nodes)])
        if not _is_invertible_constant(node) and not (claim.indexed and _is_positive(node))
    ]
    assumed = {unfolded(r.statement) for r in claim.assumptions}
    written = (r for k, r in enumerate((*claim.assumptions, claim.goal)) if k not in claim.declared)
    roots = [*(value for _, value in claim.lets), *(r.statement for r in written)]
    said: set[Expr] = set()
    for node, scope in _scoped(roots, {}, set()):
        if node.op in _PICKS and not tree.free_variables(node) and not _is_in_range(node, scope):
            if said.issuperset(provisos(node)):
                continue
            said.update(provisos(node))
        for x, words in _needs(node, assumed, scope):
            if not any(y.name.startswith("_d") for y in tree.free_variables(x)):
                found.append(f"{claim.show(x)} {words}{_for_which(x, scope)}")
    return tuple(dict.fromkeys(found))


def _formulas(nodes: Iterable[Expr]) -> Iterator[Expr]:
    for node in (node for node in nodes if node.op in tree.DERIVATIVES):
        with suppress(OutOfReach):
            yield unfolded(node)


def _scoped(roots: Iterable[Expr], scope: Scope, seen: set[Expr]) -> Iterator[tuple[Expr, Scope]]:
    for node in (node for node in roots if node not in seen):
        seen.add(node)
        if own := _bound_by(node):
            yield from _scoped(node.args, scope | own, set())
        else:
            yield from _scoped([*node.args, *_formulas([node])], scope, seen)
        yield node, scope


def _bound_by(node: Expr) -> Scope:
    x, one = node.args[:1], tree.number(1)
    if node.op == "matrix":
        return {
            y: (False, (one, tree.size(n))) for y, n in zip(node.args, node.shape, strict=False)
        }
    if node.op in ("sum", "prod"):
        return {x[0]: (False, node.args[1:3])}
    if node.op not in tree.QUANTIFIERS:
        return {}
    facts = node.args[1].args[0].args if node.args[1].op in ("=>", "and") else ()
    is_range = [fact.op for fact in facts] == ["integer", "<=", "<="]
    return {x[0]: (True, (facts[1].args[0], facts[2].args[1]) if is_range else ())}


def _for_which(x: Expr, scope: Scope) -> str:
    own = sorted(tree.free_variables(x), key=lambda y: y.name)
    each, left = (
        " and ".join(y.name for y in own if scope[y][0] is kind) for kind in (False, True)
    )
    return f" for each {each}" * bool(each) + f" (other {left} are left out)" * bool(left)


def _needs(node: Expr, assumed: set[Expr], scope: Scope) -> Iterator[tuple[Expr, str]]:
    """What a part must be for the node to exist. `divisors` has those with no variable."""
    if node.op in _PICKS:
        if not _is_in_range(node, scope):
            yield node, "is in range"
    elif node.op == "pow" and node.args[1].op != "number":
        is_open = open_powers([node])[-1:] == [node] or tree.free_variables(node.args[0])
        is_natural = _is_between(node.args[1], tree.number(0), None, scope)
        if is_open and not is_natural and not _always_exists(node):
            yield node, "exists"
    else:
        for proviso in provisos(node):
            x = proviso.args[0]
            if proviso.op == "=":
                if _may_be_complex(proviso.args[1]):
                    yield proviso.args[1], "is real"
            elif proviso.op == "integer":
                if not _is_between(x, None, None, scope):
                    yield x, "is whole"
            elif proviso.op == "invertible":
                if tree.free_variables(x) and not _is_positive(x):
                    yield x, "is not zero" if x.is_scalar else "is invertible"
            elif not _plainly_holds(unfolded(proviso), assumed):
                yield node.args[0], f"is {_WORDS[proviso.op]}"


def _is_in_range(node: Expr, scope: Scope) -> bool:
    of, *places = node.args
    ranges = [(tree.number(1), tree.size(size)) for size in of.shape][node.op == "column" :]
    if node.op == "member":
        ranges = [(as_written(of.data[2]), as_written(of.data[3]))]
    return all(_is_between(x, *ends, scope) for x, ends in zip(places, ranges, strict=False))


def _is_between(x: Expr, low: Expr | None, high: Expr | None, scope: Scope) -> bool:
    """Whether it is plainly whole and within these, at both ends of each variable's range."""
    if variables := [y for y in scope if y in tree.free_variables(x)]:
        k, is_linear = (
            variables[-1],
            all(y.op in ("add", "neg") or not y.args for y in tree.walk([x])),
        )
        cases = [_is_between(tree.substitute(x, {k: end}), low, high, scope) for end in scope[k][1]]
        return is_linear and bool(cases) and all(cases)
    mirror = Mirror()
    gaps = [tree.sub(*pair) for pair in ((x, low), (high, x)) if pair[0] and pair[1]]
    least = (mirror.parser.indices.least(mirror.node(y)) for y in gaps)
    return is_plainly_whole(x) and all(value is not None and value >= 0 for value in least)


def _is_positive(x: Expr) -> bool:
    algebra = NormalForm()
    return x.is_scalar and _shown(lambda: algebra.is_positive(algebra.of(unfolded(x))))


def taken_for_granted(claim: Claim) -> Iterator[str]:
    """A part of the goal that is also a condition, and so says nothing."""
    needed = {
        unfolded(x)
        for node in claim.nodes
        if node.op not in (*_ORDERS, *_PICKS)
        for x in provisos(node)
    }
    needed -= {unfolded(relation.statement) for relation in claim.assumptions}
    parts = [claim.goal.statement]
    for part in parts:
        if part.op in ("and", "or", "=>", "<=>", *tree.QUANTIFIERS):
            parts += part.args[part.op not in ("and", "or", "<=>") :]
        elif unfolded(part) in needed:
            yield (
                f"{claim.show(part)} is taken for granted, since the claim writes something that "
                "exists only then. To prove it, claim it on its own."
            )


def _plainly_holds(proviso: Expr, assumed: set[Expr]) -> bool:
    x, algebra = proviso.args[proviso.op == "="], NormalForm()
    definite = {tree.compare(op, x, tree.zero(x.shape)) for op in (">", ">=")}
    if proviso in assumed or (proviso.op != ">" and definite & assumed):
        return True
    if proviso.op == "=":
        return _shown(lambda: not algebra.gap(Relation.of(proviso)))
    return _is_positive(x)


def _shown(test: Callable[[], object]) -> bool:
    with suppress(OutOfReach, LimitError, Undefined), time_limit(0.5):
        return bool(test())
    return False


def _is_invertible_constant(node: Expr) -> bool:
    is_constant = not (tree.declared([node]) or size_names([node]))
    return is_constant and _shown(lambda: not decide.is_zero(evaluate(node).det()))


def _always_exists(power: Expr) -> bool:
    base, algebra = unfolded(power.args[0]), NormalForm()
    return power.is_scalar and (
        _is_invertible_constant(base) or _shown(lambda: algebra.is_positive(algebra.of(base)))
    )


def _may_be_complex(side: Expr) -> bool:
    if is_plainly_real(side):
        return False
    if side.op in ("add", "mul", "div", "neg") and not any(map(_may_be_complex, side.args)):
        return False
    if (side.op in OPERATORS and OPERATORS[side.op].real) or not side.args:
        return side.op == "i" or (side.op in ("symbol", "bound") and side.kind == "complex")
    algebra = NormalForm()
    return not _shown(lambda: algebra.is_real(algebra.of(unfolded(side))))
