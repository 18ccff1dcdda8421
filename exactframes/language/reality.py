"""What is real by its form alone."""

from functools import lru_cache

from exactframes.language.operators import OPERATORS
from exactframes.language.tree import Expr


@lru_cache(maxsize=4096)
def is_plainly_real(node: Expr) -> bool:
    """False says nothing. A logarithm never counts, since SymPy's may be complex."""
    op, args = node.op, node.args
    if op in ("symbol", "bound", "family", "function"):
        return node.kind != "complex"
    if op in ("i", "log"):
        return False
    if op in OPERATORS and OPERATORS[op].real:
        return True
    is_whole = op == "pow" and args[1].op == "number" and not args[1].data % 1
    if op in ("sqrt", "pow") and not is_whole and (args[0].op != "number" or args[0].data < 0):
        return False
    return all(map(is_plainly_real, args))
