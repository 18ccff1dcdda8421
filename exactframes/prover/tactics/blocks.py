"""Kronecker products with a block matrix, multiplied out."""

from collections.abc import Sequence

from exactframes.language import tree
from exactframes.language.sizes import ONE, Size
from exactframes.language.tree import Expr
from exactframes.prover.algebra.facts import cited
from exactframes.prover.tactics.task import ONCE, Task, tactic


@tactic(cost=1, efforts=ONCE)
def distribute_over_blocks(task: Task) -> None:
    """Write Jₖ ⊗ I, and I ⊗ X for a small identity or one in blocks, as block matrices."""
    letters = list(task.algebra.letters)
    cuts = {x.factor.data[0]: 0 for x in letters if x.spreads and x.left == ONE}
    for letter in letters:
        own, rest = letter.factor.expr, tree.identity(letter.right)
        if letter.left == ONE:
            pairs = [(own, rest)] if letter.spreads else []
        else:
            ways = [c for c in cuts if sum(c, Size(())) == letter.left]
            ways += [(ONE,) * (letter.left.fixed or 0)] if letter.spreads else []
            pairs = [(_identity_in_blocks(way), tree.kron(own, rest)) for way in ways]
        for first, second in pairs:
            spread = tree.rebuild(first, [tree.kron(cell, second) for cell in first.args])
            gap = task.algebra.of(tree.sub(letter.expr, spread))
            task.theory.tell(cited("kron-blocks", [first, second], gap))


def _identity_in_blocks(cuts: Sequence[Size]) -> Expr:
    rows = (
        [tree.identity(m) if r == c else tree.zero((m, n)) for c, n in enumerate(cuts)]
        for r, m in enumerate(cuts)
    )
    return tree.block(list(rows))
