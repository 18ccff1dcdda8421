"""Exact values, as SymPy objects."""

import sys
from collections.abc import Mapping
from copy import copy
from typing import Any

import sympy

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.operators import OPERATORS
from exactframes.language.parser import parse_expression
from exactframes.language.tree import Expr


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
    **{name: getattr(sympy, row.sympy) for name, row in OPERATORS.items() if row.sympy},
    "i": lambda: sympy.I,
    "pi": lambda: sympy.pi,
    "add": sympy.Add,
    "mul": sympy.Mul,
    "pow": sympy.Pow,
    "adjoint": sympy.conjugate,
    "neg": lambda x: -x,
    "div": lambda x, y: x / y,
    "inv": lambda x: 1 / x,
    **dict.fromkeys(("tr", "det"), lambda x: x),
}


class Substitutions(dict[Any, Any]):
    """A counterexample. A name gives its text, and the caller's own symbol gives its value.

    So it is the same mapping as for claims text, and also goes into `subs` and `xreplace`.
    """

    _exact: dict[Any, Any] = {}  # noqa: RUF012 - replaced, never changed

    @staticmethod
    def of(
        texts: Mapping[str, Any],
        sizes: Mapping[str, int],
        originals: Mapping[str, Any],
        spellings: Mapping[Any, Any],
    ) -> "Substitutions":
        found, values = Substitutions(texts), {**texts, **{n: str(k) for n, k in sizes.items()}}
        found._exact = {
            own: _value(values[name], own) for name, own in originals.items() if name in values
        }
        found._exact |= {x: found[first] for x, first in spellings.items() if first in found}
        return found

    def extend(self, exact: Mapping[Any, Any]) -> None:
        self._exact = {**self._exact, **exact}

    def copy(self) -> "Substitutions":
        return copy(self)

    def __missing__(self, key: Any) -> Any:
        return self._exact[key]

    def __contains__(self, key: Any) -> bool:
        return super().__contains__(key) or key in self._exact

    def get(self, key: Any, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401

    def items(self) -> Any:
        # `subs` asks for the items, as programs that expect names and texts do, and has no hook of
        # its own. It would take a name for a Symbol with no assumptions, and parse the text.
        asker = sys._getframe(1).f_globals.get("__name__", "")
        return self._exact.items() if asker.startswith("sympy.") else super().items()


def _value(text: str | list[list[str]], symbol: Any) -> Any:
    rows = [[text]] if isinstance(text, str) else text
    cells = [[to_sympy(parse_expression(cell)) for cell in row] for row in rows]
    return sympy.ImmutableMatrix(cells) if isinstance(symbol, sympy.MatrixSymbol) else cells[0][0]
