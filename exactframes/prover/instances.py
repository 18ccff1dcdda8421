"""A claim at exact values: whether they are an instance of it, and whether it holds there."""

from exactframes.errors import LimitError
from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach, OutOfTime
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Undefined
from exactframes.language.claims import Claim, Relation
from exactframes.language.parser import parse_expression
from exactframes.language.printing import to_text
from exactframes.language.tree import Expr
from exactframes.prover.evaluate import Evaluator, Values, scalar_of
from exactframes.prover.express import to_expr
from exactframes.prover.facts import hidden_names
from exactframes.result import Counterexample

_SIGNS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


def holds(evaluator: Evaluator, relation: Relation) -> bool:
    """Raises Undefined if a side does not exist, or is not real in an inequality."""
    gap = evaluator.gap(relation)
    if relation.op in ("=", "!="):
        return gap.is_zero() == (relation.op == "=")
    if not all(functions.is_real(evaluator(side)[0, 0]) for side in relation.sides):
        raise Undefined("a side of an inequality is not real")
    return decide.sign(gap[0, 0]) in _SIGNS[relation.op]


def fits(symbol: Expr, value: Matrix) -> bool:
    """Whether a value is of the symbol's kind."""
    if symbol.kind == "complex":
        return True
    if value.rational is None and not all(map(functions.is_real, value.entries)):
        return False
    return symbol.kind == "real" or decide.sign(value[0, 0]) >= (symbol.kind == "positive")


def judge(claim: Claim, values: Values) -> bool | None:
    """Whether the claim holds at these values. None if they are not shown to be an instance."""
    evaluator = Evaluator(values)
    try:
        for symbol in claim.symbols:
            value = values[symbol.name]
            if value.shape != evaluator.shape(symbol) or not fits(symbol, value):
                return None
        if not all(holds(evaluator, relation) for relation in claim.assumptions):
            return None
        for _, value in claim.lets:
            evaluator(value)
        return holds(evaluator, claim.goal)
    except OutOfTime:
        raise
    except (Undefined, OutOfReach, LimitError):
        return None


def written(claim: Claim, values: Values) -> Counterexample:
    """The values as text. Raises OutOfReach if one has no spelling."""
    found: dict[str, str | list[list[str]]] = {name: str(values[name]) for name in claim.sizes}
    for symbol in claim.symbols:
        rows = [
            [to_text(to_expr(x), hidden_names(claim)) for x in row]
            for row in values[symbol.name].rows
        ]
        found[symbol.name] = rows if symbol.name in claim.matrices else rows[0][0]
    return found


def read_back(claim: Claim, values: Values, text: Counterexample) -> Values:
    """The values that the text stands for, at the same sizes."""
    found = dict(values)
    for symbol in claim.symbols:
        cells = text[symbol.name]
        rows = [[cells]] if isinstance(cells, str) else cells
        found[symbol.name] = Matrix([[scalar_of(parse_expression(x)) for x in row] for row in rows])
    return found
