"""The functions of the claims language, a row each. Whatever handles a tree reads them from here.

A new function needs its row, its meaning in the checker, and a tactic unless it `means` something
that the provers know already. Sums, products, powers, blocks and transposes are grammar.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from exactframes.exact import functions
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Scalar


@dataclass(frozen=True)
class Operator:
    name: str
    shapes: str  # of the argument and the value; a letter is any size, the same throughout
    value: Callable[[Matrix], Matrix | Scalar]  # exact; raises Undefined where there is none
    typeset: str = ""  # x is the argument: x^script, √x, x̄, or x between fences; else name(x)
    sympy: str = ""  # the name of SymPy's class for it
    inverts: bool = False  # it exists only where its argument is invertible
    real: bool = False  # its value is real whatever the argument is
    analytic: bool = True  # no conjugate enters it
    means: str = ""  # a definition in terms of x, which is all that the provers see

    @cached_property
    def takes(self) -> list[str]:
        return self.shapes.split(" -> ")[0].split(" x ")

    @cached_property
    def gives(self) -> list[str]:
        return self.shapes.split(" -> ")[1].split(" x ")


def _of_scalar(function: Callable[[Scalar], Scalar]) -> Callable[[Matrix], Scalar]:
    return lambda x: function(x[0, 0])


_SCALAR = "1 x 1 -> 1 x 1"
_TABLE = [
    Operator("inv", "n x n -> n x n", Matrix.inverse, "x^-1", "Inverse", inverts=True),
    Operator("pinv", "m x n -> n x m", Matrix.pinv, "x^+", analytic=False),
    Operator("tr", "n x n -> 1 x 1", Matrix.trace, sympy="Trace"),
    Operator("det", "n x n -> 1 x 1", Matrix.det, sympy="Determinant"),
    Operator("conj", "m x n -> m x n", Matrix.conjugate, "x̄", "conjugate", analytic=False),
    Operator("norm", "m x n -> 1 x 1", Matrix.norm, "‖x‖", "Abs", real=True, analytic=False),
    Operator("sqrt", _SCALAR, _of_scalar(functions.sqrt), "√x", "sqrt"),
    Operator("cos", _SCALAR, _of_scalar(functions.cos), sympy="cos"),
    Operator("sin", _SCALAR, _of_scalar(functions.sin), sympy="sin"),
    Operator("exp", _SCALAR, _of_scalar(functions.exp), sympy="exp"),
    Operator("abs", _SCALAR, Matrix.norm, "|x|", real=True, analytic=False, means="norm(x)"),
]
OPERATORS = {row.name: row for row in _TABLE}
BUILT_IN = ("i", "pi", "I", "zeros", "kron", *OPERATORS)

KEYWORDS = (
    "real", "complex", "positive", "nonnegative", "matrix", "size", "assume", "let", "claim",
)  # fmt: skip
# What a symbol from SymPy or from a file is never called. A declared name hides a function, so no
# later one needs to be here, and the names that callers get back stay as they are.
RESERVED = (
    *KEYWORDS, "i", "pi", "I", "zeros", "kron", "inv", "pinv", "tr", "det", "conj", "norm", "sqrt",
    "cos", "sin", "exp",
)  # fmt: skip
