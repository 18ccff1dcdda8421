"""The exact value of an expression, entry by entry."""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

from exactframes import limits
from exactframes.exact import decide, functions
from exactframes.exact.budget import OutOfReach, tick
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import IMAGINARY_UNIT, PI, Scalar, Undefined
from exactframes.language.claims import Relation
from exactframes.language.definitions import unfolded
from exactframes.language.evaluation import indices, labels, scopes
from exactframes.language.operators import OPERATORS
from exactframes.language.tree import TRUTH, Expr, free_variables

# A name's value: a Matrix, anything that `Scalar.of` takes, an int for a size, or a Curve for a
# function. `labels` has the names of members, outcomes and probabilities.
Values = Mapping[str, Any]

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "neg": Matrix.__neg__,
    "transpose": Matrix.transpose,
    "adjoint": Matrix.adjoint,
    **{name: row.value for name, row in OPERATORS.items() if row.value},
}


def evaluate(node: Expr, values: Values | None = None) -> Matrix:
    """Symbols without a value stay symbols. Raises Undefined where an inverse does not exist."""
    return Evaluator(values or {})(node)


def scalar_of(node: Expr, values: Values | None = None) -> Scalar:
    return evaluate(node, values)[0, 0]


class Evaluator:
    """Evaluates many expressions at the same values, each subexpression once.

    An entry of a matrix symbol with no value is the symbol (name, row, column), counted from 1.
    """

    def __init__(self, values: Values, outcome: int = 0) -> None:
        self.values, self.outcome = values, outcome
        self.known: dict[Expr, Matrix] = {}

    def __call__(self, node: Expr) -> Matrix:
        value = self.known.get(node)
        if value is None:
            tick()
            found = self._operation(node) if node.args else self._leaf(node)
            value = self.known[node] = found if isinstance(found, Matrix) else Matrix([[found]])
        return value

    def given(self, variable: Expr, value: Matrix) -> "Evaluator":
        """One that also has a value for a bound variable."""
        inner = Evaluator(self.values, self.outcome)
        inner.known = {k: v for k, v in self.known.items() if variable not in free_variables(k)}
        inner.known[variable] = value
        return inner

    def at_outcome(self, number: int) -> "Evaluator":
        other = Evaluator(self.values, number)
        other.known = {k: v for k, v in self.known.items() if not scopes.is_random(k)}
        return other

    def real(self, node: Expr) -> Scalar:
        """A scalar that must be real. With symbols in it, that is a condition on them."""
        value = self(node)[0, 0]
        if value.is_constant and not functions.is_real(value):
            raise Undefined("a comparison of a number that is not real")
        return value

    def gap(self, relation: Relation) -> Matrix:
        return self(relation.left) - self(relation.right)

    def shape(self, node: Expr) -> tuple[int, int]:
        rows, columns = (size.at(self.values) for size in node.shape)
        limits.MATRIX_ORDER.check(max(rows, columns), "a matrix's order")
        return rows, columns

    def _leaf(self, node: Expr) -> Any:
        if node.op == "number":
            return node.data
        if node.op == "size":
            return node.data.at(self.values)
        if node.op in ("i", "pi"):
            return PI if node.op == "pi" else IMAGINARY_UNIT
        if node.op in ("symbol", "bound") and node.name in self.values:
            return self.values[node.name]
        if node.op in ("family", "function"):
            raise OutOfReach(f"{node.name} alone has no value")
        if node.is_random and labels.probability(1) in self.values:
            if (label := labels.outcome(node.name, self.outcome)) not in self.values:
                raise OutOfReach(f"{node.name} has a value only at an outcome")
            return self.values[label]
        if node.is_scalar:
            return Scalar.symbol(node.name, node.kind)
        rows, columns = self.shape(node)
        if node.op == "ones":
            return Matrix([[1] * columns] * rows)
        if node.op in ("identity", "zero"):
            return Matrix.identity(rows) if node.op == "identity" else Matrix.zeros(rows, columns)
        limits.DISTINCT_ENTRIES.check(rows * columns, f"the matrix {node.name}")
        places = ([(r + 1, c + 1) for c in range(columns)] for r in range(rows))
        return Matrix([[Scalar.symbol((node.name, *p), node.kind) for p in row] for row in places])

    def _operation(self, node: Expr) -> Any:
        op = node.op
        if op in indices.VALUES:
            return indices.VALUES[op](self, node)
        if op == "block":
            return Matrix.block([[self(cell) for cell in row] for row in node.rows])
        args = [self(arg) for arg in node.args]
        first, last = args[0], args[-1]
        if op == "add":
            return reduce(Matrix.__add__, args)
        if op == "mul":
            if node.args[0].is_scalar:
                return last.scaled(first[0, 0])
            return first.scaled(last[0, 0]) if node.args[1].is_scalar else first @ last
        if op == "div":
            return first.scaled(functions.reciprocal(last[0, 0]))
        if op == "kron":
            return first.kron(last)
        if op == "entry":
            return first[node.data[0] - 1, node.data[1] - 1]
        if op == "pow":
            return _power(first, last[0, 0], node.is_scalar)
        if op in ("min", "max"):
            pair = [self.real(arg) for arg in node.args]
            if all(x.is_constant for x in pair):
                return (min if op == "min" else max)(pair, key=decide.BY_SIZE)
        if op in _FUNCTIONS:
            return _FUNCTIONS[op](*args)
        if node.shape == TRUTH:
            raise OutOfReach("a statement has no numerical value")
        return self(unfolded(node))


def _power(base: Matrix, exponent: Scalar, is_scalar: bool) -> Matrix | Scalar:
    if not is_scalar:
        return base ** indices.whole(exponent)
    value = exponent.rational
    if value is None:
        raise OutOfReach("an exponent is not a rational number")
    limits.EXPONENT.check(max(abs(value.numerator), value.denominator), "an exponent")
    return functions.power(base[0, 0], value)
