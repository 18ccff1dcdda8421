"""A derivative, written out by the checker's own formulas."""

from functools import lru_cache

from exactframes.checker import Rejected
from exactframes.exact.budget import OutOfReach
from exactframes.language.mirror import Mirror
from exactframes.language.tree import Expr


@lru_cache(maxsize=1024)
def expanded(node: Expr) -> Expr:
    """An equal tree with no derivative in it. Its divisors say where the derivative exists."""
    mirror = Mirror()
    try:
        return mirror.tree(mirror.node(node))
    except Rejected as error:
        raise OutOfReach(str(error)) from None
