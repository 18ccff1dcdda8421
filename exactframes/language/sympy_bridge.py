"""SymPy objects to trees and back. Nothing here asks SymPy to simplify or to parse."""

import re
from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any

import sympy
from sympy.matrices import expressions as matrix

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.claims import Comparison, Relation
from exactframes.language.grid import Grid
from exactframes.language.parser import BUILT_IN
from exactframes.language.sizes import Size
from exactframes.language.syntax import KEYWORDS
from exactframes.language.tree import Expr, Kind

_CALLS = {
    "inv": matrix.Inverse,
    "tr": matrix.Trace,
    "det": matrix.Determinant,
    "conj": sympy.conjugate,
    "norm": sympy.Abs,
    "cos": sympy.cos,
    "sin": sympy.sin,
    "exp": sympy.exp,
}
_RELATIONS: dict[str, Comparison] = {
    "==": "=", "!=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">=",
}  # fmt: skip


class Bridge:
    """Turns SymPy objects into trees, giving each symbol a name that claims text can hold.

    A `Symbol` is real, positive or nonnegative if its assumptions say so; otherwise it is of the
    kind `plain`, as are the entries of a `MatrixSymbol`. `originals` maps names back to symbols.
    """

    def __init__(self, plain: Kind = "real") -> None:
        self.plain = plain
        self.originals: dict[str, Any] = {}
        self._names: dict[Any, str] = {}
        self._done: dict[Any, Expr] = {}
        self._sizes: set[Any] = set()

    def name(self, symbol: Any) -> str:
        if symbol not in self._names:
            name = re.sub(r"[\\{}\[\]]", "", str(getattr(symbol, "name", symbol)))
            name = re.sub(r"\W+", "_", name)
            name = name if re.match(r"[^\W\d]", name) else f"x{name}"
            while name in self.originals or name in BUILT_IN or name in KEYWORDS:
                name += "_"
            self._names[symbol], self.originals[name] = name, symbol
        return self._names[symbol]

    def size(self, value: Any) -> Size:
        if isinstance(value, int | sympy.Integer) and value > 0:
            return Size.of(int(value))
        if isinstance(value, sympy.Symbol):
            self._sizes.add(value)
            return Size.of(self.name(value))
        if isinstance(value, sympy.Add | sympy.Mul):
            first, *rest = (self.size(arg) for arg in value.args)
            return sum(rest, first) if value.is_Add else reduce(mul, rest, first)
        if isinstance(value, sympy.Pow) and value.exp.is_Integer and 0 < value.exp < 100:
            return reduce(mul, [self.size(value.base)] * int(value.exp))
        raise InputError(f"{value} is not a size: use positive integers, symbols, sums, products")

    def note_sizes(self, value: Any) -> None:
        """Find the symbols that are sizes, so that they are sizes where they are numbers too."""
        if isinstance(value, list | tuple):
            for part in value:
                self.note_sizes(part)
        elif hasattr(value, "atoms"):
            for leaf in value.atoms(matrix.MatrixSymbol, matrix.Identity, matrix.ZeroMatrix):
                for extent in leaf.shape:
                    self.size(extent)

    def grid(self, value: Any) -> Grid:
        """An explicit matrix: SymPy's, NumPy's or a list of rows."""
        rows = value.tolist() if hasattr(value, "tolist") else value
        rows = [row if isinstance(row, list | tuple) else [row] for row in rows]
        if not rows or not rows[0]:
            raise InputError("the matrix is empty")
        for place, row in enumerate(rows, 1):
            if len(row) != len(rows[0]):
                raise InputError(
                    f"row {place} has {len(row)} entries, but row 1 has {len(rows[0])}"
                )
        return Grid.from_rows([[self.expr(cell) for cell in row] for row in rows])

    def relation(self, left: Any, op: Comparison, right: Any) -> Relation:
        """A plain 0 on one side takes the other side's shape."""
        a, b = self.expr(left), self.expr(right)
        nought = tree.number(0)
        a, b = (
            (tree.zero(b.shape) if a is nought else a),
            (tree.zero(a.shape) if b is nought else b),
        )
        return Relation(a, op, b)

    def statement(self, value: Any) -> Relation:
        """A SymPy relation, or a pair of equal things."""
        if isinstance(value, tuple | list) and len(value) == 2:
            return self.relation(value[0], "=", value[1])
        if isinstance(value, sympy.core.relational.Relational):
            return self.relation(value.lhs, _RELATIONS[value.rel_op], value.rhs)
        if isinstance(value, bool | sympy.logic.boolalg.BooleanAtom):
            raise InputError(
                f"this relation was already evaluated to {value}; "
                "pass a pair (left, right), or Eq(left, right, evaluate=False)"
            )
        raise InputError(f"expected a relation or a pair (left, right), not {type(value).__name__}")

    def expr(self, value: Any) -> Expr:
        if isinstance(value, sympy.MatrixBase | list | tuple) or getattr(value, "ndim", 0) > 0:
            return self.grid(value).expr()
        if not isinstance(value, sympy.Basic):
            return _plain_number(value.item() if hasattr(value, "item") else value)
        if value not in self._done:
            self._done[value] = self._matrix(value) or self._scalar(value)
        return self._done[value]

    def _matrix(self, value: Any) -> Expr | None:
        if isinstance(value, matrix.MatrixSymbol | matrix.ZeroMatrix | matrix.Identity):
            shape = (self.size(value.shape[0]), self.size(value.shape[1]))
            if isinstance(value, matrix.MatrixSymbol):
                return tree.symbol(self.name(value), self.plain, shape)
            return tree.identity(shape[0]) if value.is_Identity else tree.zero(shape)
        if isinstance(value, matrix.BlockMatrix):
            return tree.block([[self.expr(cell) for cell in row] for row in value.blocks.tolist()])
        if isinstance(value, matrix.matexpr.MatrixElement):
            if not (value.i.is_Integer and value.j.is_Integer):
                raise InputError(f"{value} needs whole numbers as its indices")
            return tree.entry(self.expr(value.parent), int(value.i) + 1, int(value.j) + 1)
        builders: dict[Any, Any] = {
            matrix.KroneckerProduct: tree.kron,
            matrix.Transpose: tree.transpose,
            matrix.Adjoint: tree.adjoint,
            matrix.MatPow: tree.power,
            matrix.MatAdd: tree.add,
            matrix.MatMul: tree.mul,
        }
        build = builders.get(type(value))
        return build(*(self.expr(arg) for arg in value.args)) if build else None

    def _scalar(self, value: Any) -> Expr:
        if value.is_Rational:
            return tree.number(Fraction(int(value.p), int(value.q)))
        if value.is_Float:
            exact = sympy.Rational(value)
            as_double = Fraction(float(value)) == Fraction(int(exact.p), int(exact.q))
            return _plain_number(float(value)) if as_double else self.expr(exact)
        if value in self._sizes:
            return tree.size(self.size(value))
        if isinstance(value, sympy.Symbol | sympy.Indexed):
            return tree.symbol(self.name(value), self._kind(value))
        constants = {sympy.I: tree.IMAGINARY_UNIT, sympy.pi: tree.PI}
        if value in constants:
            return constants[value]
        if value is sympy.E:
            return tree.call("exp", tree.number(1))
        if value is sympy.GoldenRatio:
            return self.expr((1 + sympy.sqrt(5)) / 2)
        if isinstance(value, sympy.UnevaluatedExpr):
            return self.expr(value.args[0])
        for name, function in _CALLS.items():
            if isinstance(value, function):
                return tree.call(name, self.expr(value.args[0]))
        if value.is_Add:
            return tree.add(*(self.expr(arg) for arg in value.args))
        if value.is_Mul:
            if value.args[0] is sympy.S.NegativeOne:
                return tree.neg(tree.mul(*(self.expr(arg) for arg in value.args[1:])))
            return tree.mul(*(self.expr(arg) for arg in value.args))
        if value.is_Pow:
            base = self.expr(value.base)
            half = value.exp is sympy.S.Half
            return tree.call("sqrt", base) if half else tree.power(base, self.expr(value.exp))
        return self._derived(value)

    def _derived(self, value: Any) -> Expr:
        """Functions that the claims language spells with others."""
        name = type(value).__name__
        if name not in ("re", "im", "tan", "cot", "sec", "csc", "cosh", "sinh"):
            raise InputError(f"cannot state {name} in the claims language")
        x, two = self.expr(value.args[0]), tree.number(2)
        if name == "re":
            return tree.div(tree.add(x, tree.call("conj", x)), two)
        if name == "im":
            return tree.div(tree.sub(x, tree.call("conj", x)), tree.mul(two, tree.IMAGINARY_UNIT))
        if name in ("cosh", "sinh"):
            join = tree.add if name == "cosh" else tree.sub
            return tree.div(join(tree.call("exp", x), tree.call("exp", tree.neg(x))), two)
        cos, sin, one = tree.call("cos", x), tree.call("sin", x), tree.number(1)
        ratios = {"tan": (sin, cos), "cot": (cos, sin), "sec": (one, cos), "csc": (one, sin)}
        return tree.div(*ratios[name])

    def _kind(self, symbol: Any) -> Kind:
        if not symbol.is_commutative:
            raise InputError(f"{symbol} does not commute; use a MatrixSymbol")
        if symbol.is_positive:
            return "positive"
        if symbol.is_nonnegative:
            return "nonnegative"
        if symbol.is_real:
            return "real"
        return "complex" if symbol.is_complex or symbol.is_real is False else self.plain


def _plain_number(value: Any) -> Expr:
    """A float stands for the decimal that it prints as, so 0.1 is 1/10, as in claims text."""
    if isinstance(value, int | Fraction):
        return tree.number(value)
    if isinstance(value, complex):
        imaginary = tree.mul(_plain_number(value.imag), tree.IMAGINARY_UNIT)
        return tree.add(_plain_number(value.real), imaginary)
    if isinstance(value, float):
        if value - value:
            raise InputError(f"{value} is not a finite number")
        return tree.number(Fraction(repr(value)))
    hint = "; for claims text use prove_text" if isinstance(value, str) else ""
    raise InputError(f"expected a number or a SymPy expression, not {type(value).__name__}{hint}")


def to_sympy(root: Expr, originals: Mapping[str, Any] | None = None) -> Any:
    """A tree of explicit entries as SymPy. Symbols named in `originals` are those objects."""
    done: dict[Expr, Any] = {}
    for node in tree.walk([root]):
        args = [done[arg] for arg in node.args]
        if node.op == "symbol" and node.is_scalar:
            own = (originals or {}).get(node.name)
            assumptions = {} if node.kind == "complex" else {node.kind: True}
            done[node] = sympy.Symbol(node.name, **assumptions) if own is None else own
        elif node.op == "number":
            done[node] = sympy.Rational(node.data.numerator, node.data.denominator)
        elif node.op == "block" and all(arg.is_scalar for arg in node.args):
            done[node] = sympy.Matrix(len(node.data), node.data[0], args)
        elif node.op in _SCALAR_FORMS and all(arg.is_scalar for arg in node.args):
            done[node] = _SCALAR_FORMS[node.op](*args)
        else:
            raise InputError(f"only scalars and explicit matrices go back to SymPy, not {node.op}")
    return done[root]


_SCALAR_FORMS: dict[str, Any] = {
    **{name: _CALLS[name] for name in ("conj", "norm", "cos", "sin", "exp")},
    "i": lambda: sympy.I,
    "pi": lambda: sympy.pi,
    "add": sympy.Add,
    "mul": sympy.Mul,
    "pow": sympy.Pow,
    "sqrt": sympy.sqrt,
    "adjoint": sympy.conjugate,
    "neg": lambda x: -x,
    "div": lambda x, y: x / y,
    "inv": lambda x: 1 / x,
}
