"""Expressions as text in the claims language."""

from collections.abc import Iterator, Mapping

from exactframes.language import tree
from exactframes.language.sizes import ONE, shape_text
from exactframes.language.tree import COMPARISONS, CONNECTIVES, QUANTIFIERS, Expr
from exactframes.numerals import format_rational

# How tightly each form binds.
_ARROW, _OR, _AND, _NOT, _SUM, _PRODUCT, _POWER, _ATOM = range(8)


_NAMED = ("symbol", "bound", "family", "function")
_PICKS = ("member", "element", "row", "column")
_WORDS = {
    **{op: op for op in (*tree.FUNCTIONS, *tree.DERIVATIVES, *tree.BINDERS)},
    **{op: op for op in ("i", "pi", "kron", "ones", "vec", "diag", "E", "cov")},
    "identity": "I",
    "zero": "zeros",
}


def to_text(node: Expr, names: Mapping[Expr, str] | None = None) -> str:
    """`node` as it would be typed. A subexpression found in `names` is shown by its name.

    The variable of a sum, a product or a matrix is renamed where its name is in use.
    """
    return _Printer(node, names or {}).show(node, _ARROW)


def built_in_word(node: Expr) -> str | None:
    """The word that it is written with, which a name could hide."""
    return _WORDS.get(node.op)


class _Printer:
    def __init__(self, root: Expr, names: Mapping[Expr, str], scope: tuple[str, ...] = ()) -> None:
        self.root, self.names, self.scope = root, names, scope
        self.known = {node: (name, _ATOM) for node, name in names.items()}

    def shown(self, root: Expr) -> Iterator[Expr]:
        """The nodes that are written out or named."""
        pending, seen = [root], {root}
        while pending:
            yield (node := pending.pop())
            fresh = set() if node in self.names else set(node.args) - seen
            pending += fresh
            seen |= fresh

    def in_use(self, body: Expr) -> set[str]:
        """The names that a variable of this body cannot have."""
        taken = {*self.scope, *filter(None, map(built_in_word, self.shown(body)))}
        taken.update(name for node, name in self.names.items() if node.op != "bound")
        taken.update(self.names.get(x, x.name) for x in tree.free_variables(self.root))
        for node in self.shown(self.root):
            taken |= tree.own_size_names(node)
            taken.update([node.name] if node.op in _NAMED and node.op != "bound" else [])
        return taken

    def under(self, x: Expr, name: str) -> "_Printer":
        return _Printer(self.root, {**self.names, x: name}, (*self.scope, name))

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
        if op in _NAMED:
            return node.name, _ATOM
        if op == "size":
            return str(node.data), _ATOM if str(node.data).isidentifier() else _SUM
        if op in ("i", "pi"):
            return op, _ATOM
        if op == "identity":
            return f"I({node.shape[0]})", _ATOM
        if op in ("zero", "ones"):
            return f"{_WORDS[op]}({node.shape[0]}, {node.shape[1]})", _ATOM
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
            # A bare T or H after ^ would be read as a transpose, and A^2[j, k] is refused.
            letter = exponent if args[1].op == "entry" else exponent.partition("[")[0]
            of_scalar = args[1].op in _PICKS[1:] and args[1].args[0].is_scalar
            is_unclear = letter in ("T", "H") or of_scalar
            exponent = f"({exponent})" if is_unclear else exponent
            return f"{self.show(args[0], _ATOM)}^{exponent}", _POWER
        if op in ("transpose", "adjoint"):
            return self.show(args[0], _ATOM) + ("'" if op == "adjoint" else "^T"), _POWER
        if op == "entry":
            return f"{self.show(args[0], _ATOM)}[{node.data[0]}, {node.data[1]}]", _ATOM
        if op in _PICKS:
            return f"{self.show(args[0], _ATOM)}[{', '.join(self.places(node))}]", _ATOM
        if op == "value":
            text = f"{self.show(args[0], _ATOM)}({self.show(args[1], _SUM)})"
            return "rate(" * node.data + text + ")" * node.data, _ATOM
        if op == "hadamard":
            # It binds like *, but as a factor it is clearer in brackets.
            return " .* ".join(self.show(arg, _POWER) for arg in args), _SUM
        if op in ("sum", "prod", "matrix"):
            return self.ranged(node), _ATOM
        if op == "cov" and args[0] is args[1]:
            args = args[:1]
        if op == "block":
            rows = (", ".join(self.show(cell, _SUM) for cell in row) for row in node.rows)
            return f"[{'; '.join(rows)}]", _ATOM
        if op in (*COMPARISONS, *CONNECTIVES, *QUANTIFIERS):
            return self.statement(op, args)
        return f"{op}({', '.join(self.show(arg, _SUM) for arg in args)})", _ATOM

    def places(self, node: Expr) -> list[str]:
        of, *indices = node.args
        places = [self.show(index, _SUM) for index in indices]
        if node.op == "element" and ONE in of.shape:
            other = of.shape[1] == ONE
            return [places[not other]] if indices[other] is tree.number(1) else places
        return {"row": [*places, ":"], "column": [":", *places]}.get(node.op, places)

    def ranged(self, node: Expr) -> str:
        body = node.args[-1]
        if node.op == "matrix":
            ranges = [f"1..{size}" for size in node.shape]
        else:
            ranges = ["..".join(self.show(end, _SUM) for end in node.args[1:3])]
        inner, parts = self, []
        for x, ends in zip(node.args, ranges, strict=False):
            name, taken = self.names.get(x, x.name), inner.in_use(body)
            while name in taken:
                name += "_"
            inner = inner.under(x, name)
            parts.append(f"{name} = {ends}")
        return f"{node.op}({', '.join(parts)}, {inner.show(body, _SUM)})"

    def statement(self, op: str, args: tuple[Expr, ...]) -> tuple[str, int]:
        if op == "not":
            return f"not {self.show(args[0], _SUM)}", _NOT
        if op in QUANTIFIERS:
            x = args[0]
            binder = f"{x.kind} {self.show(x, _ATOM)}" + (
                "" if x.is_scalar else f": {shape_text(x.shape)}"
            )
            inner = self.under(x, self.show(x, _ATOM))
            return f"{op}({binder}, {inner.show(args[1], _ARROW)})", _ATOM
        binding = {"and": _AND, "or": _OR}.get(op, _NOT if op in COMPARISONS else _ARROW)
        return f" {op} ".join(self.show(arg, binding + 1) for arg in args), binding
