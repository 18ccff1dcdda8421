"""What an edit is worth, once the claim holds with it: is it trivial, wasteful, or nothing new?"""

from itertools import pairwise

import numpy as np

from exactframes.language import tree
from exactframes.language.tree import Expr
from exactframes.prover.repairs.changes import Edit
from exactframes.prover.repairs.draft import Draft
from exactframes.prover.repairs.edits import is_number
from exactframes.prover.repairs.floats import adjoint, largest
from exactframes.prover.repairs.parts import Part
from exactframes.prover.repairs.screen import THOROUGH, Screen, quietly

_OF_MATRICES = ("tr", "det", "eigmin", "eigmax", "rho", "rank", "kron", "diag", "vec", "adj")
_TIGHT = 0.03  # the relative gap that a tight inequality comes within


def surcharge(draft: Draft, edit: Edit) -> float:
    """A slip is more often in the result than in what it was worked out from."""
    homes = {draft.home(x.site) for x in edit.changes}
    if any(x.parent is not None and not x.place for x in homes):
        return 0.14 * len(homes)
    return 0.07 * any(x in draft.lets.values() for x in homes)


def is_loose(goal: Expr, screen: Screen) -> bool:
    """Any large enough change makes an inequality true. The one meant is nearly met somewhere."""
    if goal.op not in ("<", "<=", ">", ">="):
        return False
    for floats, met in screen.samples(THOROUGH):
        with quietly():
            left, right = map(floats, goal.args)
            gap, scale = np.nan_to_num(left - right), np.maximum(largest(left), largest(right))
            least = np.abs(np.linalg.eigvalsh(gap + adjoint(gap))).min(axis=(1, 2)) / 2
            if (met & (scale > 1e-6) & (least < _TIGHT * scale)).any():
                return False
    return True


def meaning(draft: Draft, edit: Edit, goal: Expr, screen: Screen) -> object:
    """Equal for two edits of one statement that give the sides the same values."""
    homes = frozenset(x for change in edit.changes if (x := draft.home(change.site)).parent is None)
    if goal.op in tree.COMPARISONS:
        for floats, _ in screen.samples(1):
            with quietly():
                values = (floats(x) for x in goal.args)
                sums = (x.ravel() @ np.cos(np.arange(x.size)) for x in map(np.nan_to_num, values))
                return homes, goal.op, *(f"{x.real + 2 * x.imag + 1:.5g}" for x in sums)
    return goal


def _form(draft: Draft, part: Part, is_sorted: bool) -> str:
    """Its text without idle brackets; if `is_sorted`, with terms and scalar factors in order."""
    if part.op in ("group", "plus"):
        return _form(draft, part.args[0], is_sorted)
    forms = [_form(draft, x, is_sorted) for x in part.args]
    if is_sorted and part.op in ("add", "product"):
        moves = [part.op == "add" or bool(x.value and x.value.is_scalar) for x in part.args]
        keys = (
            (not free, x * free, k) for k, (free, x) in enumerate(zip(moves, forms, strict=True))
        )
        forms = [forms[k] for *_, k in sorted(keys)]
    return f"{part.op}({','.join(forms)})" if forms else draft.show(part)


def is_trivial(old: Draft, new: Draft, edit: Edit) -> bool:
    """Both sides are the same, something has come to cancel, or two names have become one."""
    is_sorted = edit.slip not in ("sign", "factor") or len(edit.changes) > 1
    for atom in new.conclusions:
        sides = [_form(new, x, is_sorted) for x in atom.args[::2]]
        if atom.op == "relation" and len(set(sides)) < len(sides):
            return True
    if _idle(new) > _idle(old) or (_names(old) and not _names(new)):
        return True
    is_large = len(edit.changes) > 1 and edit.slip in ("letter", "term", "factor")
    return is_large and not _names(old) <= _names(new)


def _names(draft: Draft) -> set[str]:
    return {draft.show(x) for x in draft.parts if draft.show(x) in draft.names}


def _idle(draft: Draft) -> int:
    """How many of its parts have no effect, undo a neighbour, or are always zero."""
    found, zeros = 0, list[Expr]()
    for part in draft.parts:
        forms = [_form(draft, x, True) for x in part.args]
        values = [x.value for x in part.args if x.value is not None]
        if part.op == "add":
            found += len(part.args) - len({_unscaled(draft, x.body) for x in part.args})
            zeros += values
        elif part.op in ("product", "div"):
            found += any(a == f"inv({b})" or b == f"inv({a})" for a, b in pairwise(forms))
            found += part.op == "product" and "1" in forms
            top = part.args[0].bare.body.factors
            found += part.op == "div" and forms[1] in (_form(draft, x, True) for x in top)
            found += "I" in forms and sum(not x.is_scalar for x in values) > 1
        elif part.op in _OF_MATRICES or part.op in ("E", "cov"):
            is_idle = (x.is_scalar if part.op in _OF_MATRICES else _is_certain(x) for x in values)
            found += any(is_idle)
        elif part.op == "I" and part.parent is not None and part.parent.op == "product":
            found += part.parent.value is not None and part.parent.value.is_scalar
        elif part.op == "relation" and not any(x.is_flexible for x in part.args):
            zeros += values
        elif part.op == "let" and (value := part.value) is not None:
            zeros += (
                [value, tree.sub(value, tree.identity(value.shape[0]))]
                if value.is_square
                else [value]
            )
    with quietly():
        screen = draft.after()[1]
        for x in zeros if any(screen.samples(2)) else ():
            with quietly():
                found += not any(
                    (largest(at(x)) > 1e-9).any() for at, _ in screen.samples(THOROUGH)
                )
    return found


def _unscaled(draft: Draft, term: Part) -> tuple[str, ...]:
    return tuple(_form(draft, x, True) for x in term.factors if not is_number(x))


def _is_certain(x: Expr) -> bool:
    return not x.is_random and (x.op in ("E", "cov") or all(map(_is_certain, x.args)))


def mends(old: Expr, new: Expr, screen: Screen) -> bool:
    """Whether it holds where the old goal fails, and does not just cease to exist there."""
    has_failed = False
    for floats, met in screen.samples(THOROUGH):
        with quietly():
            fails = met & (floats.truth(old) == 0)
            if (fails & (floats.truth(new) == 1)).any():
                return True
            has_failed |= bool(fails.any())
    return not has_failed
