"""Which letters the order on words makes heavy."""

from exactframes.language import tree
from exactframes.language.claims import Claim
from exactframes.language.tree import Expr


def offset(index: Expr) -> int:
    """The whole number that is added in it."""
    if index.op == "add":
        return sum(map(offset, index.args))
    return int(tree.rational_value(index) or 0)


def weight_of(letter: Expr) -> int:
    """A higher moment gives way to lower ones, and A^(k + 1), or a longer sum, to a shorter."""
    if letter.op in ("cov", "matrix"):
        return 16 if letter.op == "cov" else 2
    if letter.op not in ("pow", "sum", "prod", "E"):
        return 1
    extra = (
        max(offset(letter.args[1 if letter.op == "pow" else 2]), -2) + 2 if letter.op != "E" else 0
    )
    if letter.op == "pow":
        return 1 + 6 * extra
    return 4 * _degree(letter.args[-1], {}) ** 2 + 40 * extra


def weight_of_totals(word: Expr) -> int:
    if word.op in ("sum", "prod", "E", "cov"):
        return weight_of(word)
    if word.op == "add":
        return max(map(weight_of_totals, word.args))
    is_word = word.op in ("mul", "neg", "tr", "norm", "transpose", "adjoint", "conj")
    return sum(map(weight_of_totals, word.args)) if is_word else 0


def has_entry(node: Expr) -> bool:
    return any(x.op in ("member", "element", "row", "column") for x in tree.values([node]))


def letter_weights(claim: Claim) -> dict[Expr, int]:
    """A matrix that an assumption defines outweighs its definition, and so is replaced by it."""
    weights: dict[Expr, int] = {}
    used: set[Expr] = set()
    for relation in claim.assumptions:
        for name, value in (relation.sides, relation.sides[::-1]):
            inside = tree.symbols([value])
            defines = relation.op == "=" and name.op == "symbol" and name not in inside
            if defines and name not in weights and name not in used:
                weights[name] = 1 + _degree(value, weights)
                used.update(inside)
    return weights


def _degree(root: Expr, weights: dict[Expr, int]) -> int:
    degrees: dict[Expr, int] = {}
    for node in tree.walk([root]):
        parts = [degrees[arg] for arg in node.args] or [weights.get(node, 1)]
        if node.op == "pow":
            parts *= min(abs(int(tree.rational_value(node.args[1]) or 1)), 16) or 1
        degrees[node] = sum(parts) if node.op in ("mul", "kron", "pow") else max(parts)
        degrees[node] += 2 * (node.op == "block")
    return degrees[root]
