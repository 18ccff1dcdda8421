"""The functions and predicates of the language, a row each. What handles a tree reads them here.

A new function needs its row, its meaning in the checker, and a tactic unless it `means` something
that the provers know already. Sums, products, powers, blocks and transposes are grammar.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from exactframes.exact import exponential, functions, spectra
from exactframes.exact.matrices import Matrix
from exactframes.exact.scalars import Scalar


@dataclass(frozen=True)
class Operator:
    """In the texts, x and y are the arguments."""

    name: str
    shapes: str  # of the arguments and the value; a letter is any size, the same throughout
    value: Callable[..., Any] | None = None  # exact, or raises Undefined; None if it `means` enough
    typeset: str = ""  # x^script, √x, x̄, x between fences, or word(x); else name(x)
    sympy: str = ""  # the name of SymPy's class for it
    inverts: bool = False  # it exists only where its argument is invertible
    provided: str = ""  # or only where this holds
    real: bool = False  # its value is real whatever the argument is
    nonnegative: bool = False
    analytic: bool = True  # no conjugate enters it
    is_spectral: bool = False  # what is known of it is logic or order, more than equations
    means: str = ""  # a definition, which is all that the provers see

    @cached_property
    def takes(self) -> list[list[str]]:
        return [shape.split(" x ") for shape in self.shapes.split(" -> ")[0].split(", ")]

    @cached_property
    def gives(self) -> list[str]:
        """Empty for a predicate."""
        return self.shapes.split(" -> ")[1].split(" x ") if " -> " in self.shapes else []


def _of_scalar(function: Callable[[Scalar], Scalar]) -> Callable[[Matrix], Scalar]:
    return lambda x: function(x[0, 0])


_SCALAR, _OF_TWO = "1 x 1 -> 1 x 1", "1 x 1, 1 x 1 -> 1 x 1"
_SQUARE, _OF_SQUARE, _OF_ANY = "n x n -> n x n", "n x n -> 1 x 1", "m x n -> 1 x 1"
_REALS = "conj(x) = x"
_real = partial(Operator, real=True, analytic=False)
_nonnegative = partial(_real, nonnegative=True)
_spectral = partial(_real, is_spectral=True)
_TABLE = [
    Operator("inv", _SQUARE, Matrix.inverse, "x^-1", "Inverse", inverts=True),
    Operator("pinv", "m x n -> n x m", Matrix.pinv, "x^+", analytic=False),
    Operator("tr", _OF_SQUARE, Matrix.trace, sympy="Trace"),
    Operator("det", _OF_SQUARE, Matrix.det, sympy="Determinant"),
    Operator("conj", "m x n -> m x n", Matrix.conjugate, "x̄", "conjugate", analytic=False),
    _nonnegative("norm", _OF_ANY, Matrix.norm, "‖x‖", "Abs"),
    Operator("sqrt", _SCALAR, _of_scalar(functions.sqrt), "√x", "sqrt"),
    Operator("cos", _SCALAR, _of_scalar(functions.cos), sympy="cos"),
    Operator("sin", _SCALAR, _of_scalar(functions.sin), sympy="sin"),
    Operator("exp", _SCALAR, _of_scalar(functions.exp), sympy="exp"),
    Operator("expm", _SQUARE, exponential.expm),
    _nonnegative("abs", _SCALAR, Matrix.norm, "|x|", means="norm(x)"),
    _real("re", _SCALAR, typeset="Re(x)", means="(x + conj(x))/2"),
    _real("im", _SCALAR, typeset="Im(x)", means="(x - conj(x))/(2*i)"),
    _spectral("log", _SCALAR, _of_scalar(functions.log), sympy="log", provided="pd(x)"),
    _real("min", _OF_TWO, sympy="Min", provided=_REALS, means="(x + y - norm(x - y))/2"),
    _real("max", _OF_TWO, sympy="Max", provided=_REALS, means="(x + y + norm(x - y))/2"),
    _spectral("rank", _OF_ANY, Matrix.rank, nonnegative=True),
    Operator("adj", _SQUARE, Matrix.adjugate, is_spectral=True),
    _nonnegative("fro", _OF_ANY, typeset="‖x‖_F", means="sqrt(tr(x'*x))"),
    _spectral("eigmin", _OF_SQUARE, spectra.eigmin, "λ_min(x)", provided="hermitian(x)"),
    _spectral("eigmax", _OF_SQUARE, spectra.eigmax, "λ_max(x)", provided="hermitian(x)"),
    _spectral("rho", _OF_SQUARE, spectra.radius, "ρ(x)", nonnegative=True),
    Operator(
        "sqrtm",
        _SQUARE,
        spectra.sqrtm,
        "x^1/2",
        provided="psd(x)",
        analytic=False,
        is_spectral=True,
    ),
]
_ADJECTIVES = [
    Operator("symmetric", "n x n", means="x^T = x"),
    Operator("hermitian", "n x n", means="x' = x"),
    Operator("skew", "n x n", means="x' = -x"),
    Operator("orthogonal", "n x n", means="x^T*x = I"),
    Operator("unitary", "n x n", means="x'*x = I"),
    Operator("normal", "n x n", means="x'*x = x*x'"),
    Operator("upper", "m x n"),
    Operator("lower", "m x n", means="upper(x^T)"),
    Operator("diagonal", "m x n", means="upper(x) and upper(x^T)"),
    Operator("invertible", "n x n", means="det(x) != 0"),
    Operator("psd", "n x n", means="x >= 0"),
    Operator("pd", "n x n", means="x > 0"),
]
_TABLE += [
    *_ADJECTIVES,
    Operator("eigenvalue", "1 x 1, n x n", means="det(y - x*I) = 0"),
    Operator("integer", "1 x 1"),
]
ADJECTIVES = tuple(row.name for row in _ADJECTIVES)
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
