"""Expressions as text in the claims language."""

from collections.abc import Mapping

from exactframes.language.sizes import shape_text
from exactframes.language.tree import COMPARISONS, CONNECTIVES, QUANTIFIERS, Expr
from exactframes.numerals import format_rational

# How tightly each form binds.
_ARROW, _OR, _AND, _NOT, _SUM, _PRODUCT, _POWER, _ATOM = range(8)


def to_text(node: Expr, names: Mapping[Expr, str] | None = None) -> str:
    """`node` as it would be typed. A subexpression found in `names` is shown by its name."""
    return _Printer(names or {}).show(node, _ARROW)


class _Printer:
    def __init__(self, names: Mapping[Expr, str]) -> None:
        self.known = {node: (name, _ATOM) for node, name in names.items()}

    def show(self, node: Expr, needed: int) -> str:
        if node not in self.known:
            self.known[node] = self.form(node)
        text, binding = self.known[node]
        return text if binding >= needed else f"({text})"

    def factor(self, node: Expr) -> str:
        """The first factor of a product, which may carry a sign."""
        signed = node.op in ("neg", "number", "mul", "div")
        return self.show(node, _SUM if signed else _PRODUCT)

    def form(self, node: Expr) -> tuple[str, int]:
        op, args = node.op, node.args
        if op == "number":
            binding = _SUM if node.data < 0 else _ATOM if node.data.denominator == 1 else _PRODUCT
            return format_rational(node.data), binding
        if op in ("symbol", "bound"):
            return node.name, _ATOM
        if op == "size":
            return str(node.data), _ATOM if str(node.data).isidentifier() else _SUM
        if op in ("i", "pi"):
            return op, _ATOM
        if op == "identity":
            return f"I({node.shape[0]})", _ATOM
        if op == "zero":
            return f"zeros({node.shape[0]}, {node.shape[1]})", _ATOM
        if op == "add":
            first, *rest = (self.show(arg, _SUM) for arg in args)
            signed = (f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text in rest)
            return first + "".join(signed), _SUM
        if op == "neg" or (op == "mul" and (args[0].op, args[0].data) == ("number", -1)):
            return "-" + self.show(args[-1], _PRODUCT), _SUM
        if op in ("mul", "div"):
            text = self.factor(args[0]) + ("*" if op == "mul" else "/") + self.show(args[1], _POWER)
            return text, _SUM if text[0] == "-" else _PRODUCT
        if op == "pow":
            exponent = self.show(args[1], _ATOM)
            # A bare T or H after ^ would be read as a transpose.
            exponent = f"({exponent})" if exponent in ("T", "H") else exponent
            return f"{self.show(args[0], _ATOM)}^{exponent}", _POWER
        if op in ("transpose", "adjoint"):
            return self.show(args[0], _ATOM) + ("'" if op == "adjoint" else "^T"), _POWER
        if op == "entry":
            return f"{self.show(args[0], _ATOM)}[{node.data[0]}, {node.data[1]}]", _ATOM
        if op == "block":
            rows = (", ".join(self.show(cell, _SUM) for cell in row) for row in node.rows)
            return f"[{'; '.join(rows)}]", _ATOM
        if op in (*COMPARISONS, *CONNECTIVES, *QUANTIFIERS):
            return self.statement(op, args)
        return f"{op}({', '.join(self.show(arg, _SUM) for arg in args)})", _ATOM

    def statement(self, op: str, args: tuple[Expr, ...]) -> tuple[str, int]:
        if op == "not":
            return f"not {self.show(args[0], _SUM)}", _NOT
        if op in QUANTIFIERS:
            x = args[0]
            binder = f"{x.kind} {self.show(x, _ATOM)}" + (
                "" if x.is_scalar else f": {shape_text(x.shape)}"
            )
            return f"{op}({binder}, {self.show(args[1], _ARROW)})", _ATOM
        binding = {"and": _AND, "or": _OR}.get(op, _NOT if op in COMPARISONS else _ARROW)
        return f" {op} ".join(self.show(arg, binding + 1) for arg in args), binding
