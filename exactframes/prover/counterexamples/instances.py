"""A claim at exact values: whether they are an instance of it, and whether it holds there."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain, count

from exactframes.errors import InputError, LimitError
from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach, OutOfTime
from exactframes.exact.curves import TIME, Curve
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Undefined
from exactframes.language import tree
from exactframes.language.claims import Claim, Relation, Restriction
from exactframes.language.evaluate import Evaluator, Values, scalar_of
from exactframes.language.evaluation import labels
from exactframes.language.evaluation.scopes import is_random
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


def named(claim: Claim, values: Values) -> Iterator[tuple[str, Expr]]:
    """The name of each value but the sizes and probabilities, with the declaration it is for."""
    for node in (*claim.symbols, *claim.indexed):
        yield from ((label, node) for label in labels.labels(node, values))


def matrix_of(value: Matrix | Curve) -> Matrix:
    return value.matrix if isinstance(value, Curve) else value


def _is_table(claim: Claim, values: Values, outcomes: list[int]) -> bool:
    if not outcomes:
        return not any(symbol.is_random for symbol in (*claim.symbols, *claim.indexed))
    odds = [values[labels.probability(k)][0, 0].rational or 0 for k in outcomes]
    return min(odds) > 0 and sum(odds) == 1


def judge(claim: Claim, values: Values) -> bool | None:
    """Whether the claim holds at these values. None if they are not shown to be an instance."""
    evaluator, outcomes = Evaluator(values), labels.outcomes(values)
    try:
        for label, node in named(claim, values):
            value = matrix_of(values[label])
            if value.shape != evaluator.shape(node) or not fits(claim, node, value):
                return None
        if not _is_table(claim, values, outcomes):
            return None
        verdict = True
        for outcome in outcomes or [0]:
            evaluator = evaluator.at_outcome(outcome)
            if not all(holds(evaluator, r) for r in claim.assumptions if _is_new(r, outcome)):
                return None
            if not admits(evaluator, claim.restrictions):
                return None
            for _, defined in claim.lets:
                evaluator(defined)
            if _is_new(claim.goal, outcome):
                verdict &= holds(evaluator, claim.goal)
        return verdict
    except OutOfTime:
        raise
    except (Undefined, OutOfReach, LimitError):
        return None


def _is_new(relation: Relation, outcome: int) -> bool:
    return outcome <= 1 or any(map(is_random, relation.sides))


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


def _argument(claim: Claim) -> Expr:
    """What functions are written in: t, unless that is a name for more than a real number."""
    names = claim.names
    options = chain("ts", ("t" + "_" * k for k in count(1)))
    return next(x for name in options if names.get(name, x := tree.symbol(name)) is x)


def written(claim: Claim, values: Values) -> Counterexample:
    """The values as text. Raises OutOfReach if one has no spelling."""
    in_ranges = (x.data[2].names | x.data[3].names for x in claim.indexed if x.op == "family")
    sizes = dict.fromkeys((*claim.sizes, *sorted(frozenset[str]().union(*in_ranges))))
    found: dict[str, str | list[list[str]]] = {name: str(values[name]) for name in sizes}
    texts: dict[str, str | list[list[str]]] = {}
    argument = _argument(claim)
    for label, node in named(claim, values):
        exact = matrix_of(values[label]).rows
        rows = [[value_text(claim, to_expr(x, lambda _: argument)) for x in row] for row in exact]
        is_matrix = node.name in claim.matrices or not node.is_scalar
        texts[_heading(label, node, argument)] = rows if is_matrix else rows[0][0]
    table: dict[str, str | list[list[str]]] = {}
    for k in labels.outcomes(values):
        table[labels.probability(k)] = str(values[labels.probability(k)][0, 0].rational)
        drawn = (
            labels.outcome(x, k) for x in labels.drawn((*claim.symbols, *claim.indexed), values)
        )
        table |= {label: texts.pop(label) for label in drawn}
    return found | texts | table


def _heading(label: str, node: Expr, argument: Expr) -> str:
    return f"{label}({argument.name})" if node.op == "function" else label


def read_back(claim: Claim, values: Values, text: Counterexample) -> Values | None:
    """The values that the text stands for under the claim's declarations, at the same sizes."""
    found, argument = dict(values), _argument(claim)
    for k in labels.outcomes(text):
        found[labels.probability(k)] = Matrix([[Fraction(str(text[labels.probability(k)]))]])
    for label, node in named(claim, found):
        cells = text[_heading(label, node, argument)]
        rows = [[cells]] if isinstance(cells, str) else cells
        own = {argument.name: argument} if node.op == "function" else {}
        try:
            nodes = [[parse_expression(x, claim.names | own) for x in row] for row in rows]
        except InputError:
            return None
        if not set(tree.declared(x for row in nodes for x in row)) <= set(own.values()):
            return None
        at = {**values, **dict.fromkeys(own, TIME)}
        value = Matrix([[scalar_of(x, at) for x in row] for row in nodes])
        found[label] = Curve(value) if own else value
    return found
