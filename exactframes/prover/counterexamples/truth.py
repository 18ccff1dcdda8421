"""Whether a statement is true at exact values."""

from functools import lru_cache

from exactframes.errors import LimitError
from exactframes.exact import decide, functions, spectra
from exactframes.exact.budget import OutOfReach, OutOfTime
from exactframes.exact.scalars import Scalar, Undefined
from exactframes.language import tree
from exactframes.language.definitions import provisos, unfolded
from exactframes.language.evaluate import Evaluator
from exactframes.language.evaluation import indices, scopes
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.quantifiers import has_value

_SIGNS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


def compares(evaluator: Evaluator, op: str, left: Expr, right: Expr) -> bool:
    gap = evaluator(left) - evaluator(right)
    if op in ("=", "!="):
        return gap.is_zero() == (op == "=")
    if not left.is_scalar:
        return spectra.is_psd(gap if op[0] == ">" else -gap, strict=op in ("<", ">"))
    if tree.free_variables(left) or tree.free_variables(right):
        return functions.is_real(gap[0, 0]) and decide.sign(gap[0, 0]) in _SIGNS[op]
    _need_real(evaluator, left)
    _need_real(evaluator, right)
    return decide.sign(gap[0, 0]) in _SIGNS[op]


def _need_real(evaluator: Evaluator, side: Expr) -> None:
    value = evaluator.real(side)
    if not value.is_constant and not functions.is_real(value):
        raise OutOfReach("whether a side is real depends on a symbol")


def is_true(evaluator: Evaluator, statement: Expr) -> bool:
    """Raises Undefined unless every part exists, needed or not; OutOfReach if it is not decided."""
    values, sides, lifted = _parts(statement)
    for node in values:
        evaluator(node)
    for side in sides:
        _need_real(evaluator, side)
    if not all(_truth(evaluator, proviso) for proviso in lifted):
        raise Undefined("a term under a quantifier that exists at no value")
    indices.rule_out_doubt(evaluator, statement)
    return _truth(evaluator, statement)


@lru_cache(maxsize=1024)
def _parts(statement: Expr) -> tuple[list[Expr], list[Expr], list[Expr]]:
    """What must exist, be real and be true, whatever the variables of its quantifiers are."""
    nodes = list(tree.walk([statement]))
    quantifiers = [node for node in nodes if node.op in tree.QUANTIFIERS]
    inner = {node.args[0] for node in quantifiers}
    if inner & tree.free_variables(statement):
        raise OutOfReach("a variable is bound twice")
    values, varying = scopes.fixed_parts(statement), scopes.varying_parts(statement)
    lifted = [x for y, bound in varying for x in provisos(y) if not tree.free_variables(x) & bound]
    closed = (node for node in nodes if node.op in _SIGNS and not tree.free_variables(node))
    return values, [side for node in closed for side in node.args if side.is_scalar], lifted


def _truth(evaluator: Evaluator, node: Expr) -> bool:
    op, args = node.op, node.args
    if op in tree.COMPARISONS:
        return compares(evaluator, op, *args)
    if op == "not":
        return not _truth(evaluator, args[0])
    if op == "<=>":
        return _truth(evaluator, args[0]) == _truth(evaluator, args[1])
    if op in ("and", "or", "=>"):
        wanted = [False, True] if op == "=>" else [op == "or"] * len(args)
        return _any_is(evaluator, list(zip(args, wanted, strict=True))) == (op != "and")
    if op in tree.QUANTIFIERS:
        if not all(evaluator(part).is_constant for part in _parts(node)[0]):
            raise OutOfReach("a quantifier's statement depends on a symbol")
        return has_value(evaluator, args[0], args[1], op == "exists", is_true) == (op == "exists")
    value = evaluator(args[0])
    if op in ("psd", "pd"):
        return spectra.is_psd(value, strict=op == "pd")
    if op == "upper":
        return all(decide.is_zero(x) for k, row in enumerate(value.rows) for x in row[:k])
    return _is_whole(value[0, 0]) if op == "integer" else _truth(evaluator, unfolded(node))


def _any_is(evaluator: Evaluator, parts: list[tuple[Expr, bool]]) -> bool:
    """One part that has the value beside it is enough, even if another is not decided."""
    doubt = None
    for part, wanted in sorted(parts, key=lambda pair: _has_quantifier(pair[0])):
        try:
            if _truth(evaluator, part) == wanted:
                return True
        except OutOfTime:
            raise
        except (OutOfReach, LimitError) as error:
            doubt = error
    if doubt is not None:
        raise doubt
    return False


@lru_cache(maxsize=1024)
def _has_quantifier(statement: Expr) -> bool:
    return any(node.op in tree.QUANTIFIERS for node in tree.walk([statement]))


def _is_whole(x: Scalar) -> bool:
    if (value := x.rational) is not None:
        return value.denominator == 1
    return functions.is_real(x) and decide.is_zero(x - decide.floor(x))
