"""What a letter probably is, from how it is printed and how a section uses it."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from exactframes.reviewer.context.facts import INDICES, Kind, Known, Shape, is_constant
from exactframes.reviewer.notation.tree import Node
from exactframes.reviewer.notation.vocabulary import letter_of

Costs = Mapping[Kind, float]
UNLIKELY = 6.0  # the cost of a kind that contradicts a declaration
_SCALAR_ARGUMENT = ("log", "sin", "cos", "tan", "sqrt")
_WEIGHTED = r"(?i)\b(weighted|energy|non-?standard) (inner|scalar) product"
_UNUSUAL = {
    "inner": _WEIGHTED,
    "norm": rf"{_WEIGHTED}|⟧ (is|be|denotes?) (any|some|an arbitrary|a) (vector |matrix )?norm\b",
}


def head(name: Node) -> Node:
    return name.args[0] if name.op == "call" else name


def is_capital(name: Node) -> bool:
    return name.op == "symbol" and name.name[0] != "@" and letter_of(name.name).isupper()


def _core(node: Node) -> Node:
    """What a transpose, a power or a sign acts on."""
    while node.op in ("group", "neg", "transpose", "adjoint", "power", "pinv"):
        node = node.args[0]
    return node


def _family(name: Node) -> str:
    """The same for x_k and x_{k+1}, and for x and x̂."""
    name = head(name)
    font = "bold " * ("mathbf" in name.name)
    return font + letter_of(name.name) + "_" * bool(name.below)


@dataclass
class Usage:
    """`votes` counts the uses of each family of names as a "vector", "matrix" or "scalar"."""

    has_matrices: bool = False
    has_rows: bool = False
    unusual: frozenset[str] = frozenset()  # "norm" and "inner", if a bare one is not Euclidean
    votes: Counter[tuple[str, str]] = field(default_factory=Counter)
    inherited: Counter[tuple[str, str]] = field(default_factory=Counter)  # from the section before
    transposed: Counter[str] = field(default_factory=Counter)
    random: set[str] = field(default_factory=set)
    varying: set[str] = field(default_factory=set)
    symbols: dict[str, Node] = field(default_factory=dict)

    @staticmethod
    def of(earlier: Iterable[Node], nodes: Iterable[Node], prose: str, has_rows: bool) -> "Usage":
        usage = Usage(re.search(r"(?i)matri|矩阵", prose) is not None, has_rows)
        usage.unusual = frozenset(op for op, x in _UNUSUAL.items() if re.search(x, prose))
        for group in (earlier, nodes):
            usage.inherited = usage.votes.copy()
            for node in (x for root in group for x in root.walk()):
                usage.note(node)
        return usage

    def vote(self, node: Node, use: str) -> None:
        node = node.bare
        if node.op in ("add", "neg"):
            for x in node.args:
                self.vote(x, use)
        elif node.op == "mul" and use == "vector" and not is_capital(_core(node.args[-1])):
            self.vote(node.args[-1], use)
        elif node.is_name:
            self.votes[_family(node), use] += 1

    def note(self, node: Node) -> None:
        first = node.args[0].bare if node.args else node
        if node.op == "symbol":
            self.symbols[node.key] = node
            self.votes[_family(node), "seen"] += 1
            if node.name.startswith(("\\dot{", "\\ddot{", "d{")):
                self.varying.add(node.key.partition("{")[2].replace("}", "", 1))
        elif node.op == "call" and [x.key for x in node.args[1:]] == ["t"]:
            self.varying.add(first.key)
        elif node.op in ("transpose", "adjoint"):
            self.has_matrices = True
            self.transposed[first.key] += 1
            self.vote(first, "vector")
        elif node.op in ("block", "kron") or (node.op == "entry" and node.below[1:]):
            self.has_matrices = True
        elif node.op in ("norm", "inner"):
            for x in node.args:
                self.vote(x, "vector")
        elif node.op == "frac":
            self.vote(_core(node.args[1]), "scalar")
        elif node.op == "power":
            self.vote(node.args[1], "scalar" if first.key != "e" else "")
            if node.args[1].key != "neg:(1)" and not any(is_capital(head(x)) for x in first.names):
                self.vote(first, "scalar")
            elif node.args[1].key == "neg:(1)" and self.has_matrices:
                for x in (x for x in first.args or [first] if is_capital(x.bare)):
                    self.vote(x, "matrix")
        elif node.op in ("sum", "prod"):
            for x in node.args[1:]:
                self.vote(x, "scalar")
        elif node.op == "apply":
            self.applied(node, first)
        elif node.op == "mul":
            last, before = node.args[-1], node.args[-2].bare
            is_acted_on = before.op in ("transpose", "adjoint", "block") or is_capital(
                _core(before)
            )
            if is_acted_on and last.bare.op in ("symbol", "add"):
                self.vote(last, "acted on")

    def applied(self, node: Node, first: Node) -> None:
        if node.name in ("tr", "det", "rank"):
            self.has_matrices = True
            self.vote(first, "matrix")
        elif node.name in _SCALAR_ARGUMENT:
            self.vote(first, "scalar")
        elif node.name in ("E", "Var", "Cov"):
            self.random |= {x.key for x in node.args if x.is_name}

    def is_never_transposed(self, name: Node) -> bool:
        """Though it is used so often that one would expect it."""
        return self.votes[_family(name), "seen"] > 11 and not self.votes[_family(name), "vector"]

    def declared(self, known: Known, name: Node) -> Shape:
        """A name with no declaration takes that of x_k if it is x_{k+1}, and of x if it is x(t)."""
        for key in (name.key, head(name).key):
            if key in known.shapes:
                return known.shapes[key]
        name = head(name)
        if name.op == "symbol" and INDICES & {*name.below}:
            for index in sorted(INDICES):
                if (shape := known.shapes.get(f"{name.name}_{{{index}}}")) is not None:
                    return shape
        return Shape()

    def costs(self, known: Known | None, name: Node) -> Costs:
        """How surprising each kind would be; with no `known`, if the letter is used afresh."""
        if name.op not in ("symbol", "call"):
            is_block = name.name.startswith("a matrix")
            return {"scalar": 3 * is_block, "matrix": 0.6, "column": 0.7, "row": 1.5}
        costs = dict(self.by_print(name))
        family = _family(name)
        vector, scalar = self.votes[family, "vector"], self.votes[family, "scalar"]
        is_small = not is_capital(head(name))
        if is_small and self.has_matrices and not scalar and self.votes[family, "acted on"]:
            costs |= {"column": 0, "scalar": max(1, costs["scalar"])}
        if vector > scalar:
            is_own = vector > self.inherited[family, "vector"] or "bold" in family
            price = 1 if not is_own else 2 if scalar else 3.5
            costs |= {"column" if is_small else "matrix": 0, "scalar": price}
        elif scalar and "bold" not in family and not self.votes[family, "matrix"]:
            costs = {kind: cost + 1 for kind, cost in costs.items()} | {"scalar": 0}
        elif self.votes[family, "matrix"]:
            costs |= {"matrix": 0, "scalar": 3}
        if not is_constant(name):
            costs["row"] = 2 if self.has_rows else 3.5
        if known is None:
            return costs
        if (kind := known.kinds.get(name.key)) is not None:
            costs = {other: max(cost, 2) for other, cost in costs.items()} | {kind: 0}
        if (kind := self.declared(known, name).kind) is not None:
            is_own = name.key in known.shapes
            costs = dict.fromkeys(costs, UNLIKELY if is_own else 2) | {kind: 0}
        return costs

    def by_print(self, name: Node) -> Costs:
        letter = head(name)
        is_bold = "mathbf" in letter.name
        if is_constant(name):
            return {"matrix": 0, "scalar": 3}
        if len(letter.below) == 2 and {*letter.below} <= INDICES:
            return {"scalar": 0, "matrix": 1, "column": 1}
        if not is_capital(letter):
            if is_bold:
                return {"column": 0, "scalar": 2.5, "matrix": 3}
            return {"scalar": 0, "column": 1, "matrix": 3 - (name.op == "call")}
        if is_bold or (self.has_matrices and name.op != "call" and letter.name != "N"):
            return {"matrix": 0, "column": 1.5, "scalar": 3 if is_bold else 2}
        is_moving = [x.key for x in name.args[1:]] in (["t"], ["k"]) and self.has_matrices
        return {"scalar": 2 * is_moving, "matrix": 0.5, "column": 1}
