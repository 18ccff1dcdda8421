"""A claim at exact values: whether they are an instance of it, and whether it holds there."""

from collections.abc import Iterable
from fractions import Fraction

from exactframes.errors import InputError, LimitError
from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach, OutOfTime
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Undefined
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation, Restriction
from exactframes.language.evaluate import Evaluator, Values, scalar_of
from exactframes.language.express import to_expr
from exactframes.language.parser import parse_expression
from exactframes.language.printing import to_text
from exactframes.language.tree import Expr
from exactframes.prover.counterexamples.truth import compares, is_true
from exactframes.result import Counterexample


def holds(evaluator: Evaluator, relation: Relation) -> bool:
    """Raises Undefined if a part does not exist, or is not real in an inequality between scalars.

    Raises OutOfReach if it is not decided.
    """
    if relation.op == "holds":
        return is_true(evaluator, relation.left)
    return compares(evaluator, relation.op, *relation.sides)


def admits(evaluator: Evaluator, restrictions: Iterable[Restriction]) -> bool:
    return all(r.test(*(evaluator(node)[0, 0] for node in r.nodes)) for r in restrictions)


def fits(claim: Claim, symbol: Expr, value: Matrix) -> bool:
    """Whether a value is of the symbol's kind."""
    if symbol.name in claim.integers and (value.rational is None or value.rational[0, 0].q != 1):
        return False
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
            if value.shape != evaluator.shape(symbol) or not fits(claim, symbol, value):
                return None
        if not all(holds(evaluator, relation) for relation in claim.assumptions):
            return None
        if not admits(evaluator, claim.restrictions):
            return None
        for _, value in claim.lets:
            evaluator(value)
        return holds(evaluator, claim.goal)
    except OutOfTime:
        raise
    except (Undefined, OutOfReach, LimitError):
        return None


def value_text(claim: Claim, value: Expr) -> str:
    """A constant in words that the claim's declarations do not hide, or else OutOfReach."""
    names = claim.names
    if "sqrt" in names:
        while root := next((node for node in tree.walk([value]) if node.op == "sqrt"), None):
            value = tree.substitute(value, {root: tree.power(root.args[0], Fraction(1, 2))})
    ops = {node.op for node in tree.walk([value])}
    if ops.intersection(tree.FUNCTIONS, names) or ("pi" in ops and {"pi", "π"} <= set(names)):
        raise OutOfReach("a declared name hides what is needed to write a value")
    return to_text(value, claim.constants)


def written(claim: Claim, values: Values) -> Counterexample:
    """The values as text. Raises OutOfReach if one has no spelling."""
    found: dict[str, str | list[list[str]]] = {name: str(values[name]) for name in claim.sizes}
    for symbol in claim.symbols:
        rows = [[value_text(claim, to_expr(x)) for x in row] for row in values[symbol.name].rows]
        found[symbol.name] = rows if symbol.name in claim.matrices else rows[0][0]
    return found


def read_back(claim: Claim, values: Values, text: Counterexample) -> Values | None:
    """The values that the text stands for under the claim's declarations, at the same sizes."""
    found, names = dict(values), claim.names
    for symbol in claim.symbols:
        cells = text[symbol.name]
        rows = [[cells]] if isinstance(cells, str) else cells
        try:
            nodes = [[parse_expression(x, names) for x in row] for row in rows]
        except InputError:
            return None
        if tree.symbols(node for row in nodes for node in row):
            return None
        found[symbol.name] = Matrix([[scalar_of(node, values) for node in row] for row in nodes])
    return found
