"""What the makers of edits ask about a claim's parts."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from exactframes.errors import InputError
from exactframes.language import indexed
from exactframes.language.operators import OPERATORS
from exactframes.language.tree import Expr
from exactframes.prover.repairs.changes import Builder, Change, Edit
from exactframes.prover.repairs.draft import Draft
from exactframes.prover.repairs.parts import Part

Edits = Iterator[Edit]

REPLACE = "replace {0} by {new}"
TRANSPOSES = ("adjoint", "transpose")
_PICKS = ("member", "entry", "row", "column")
_MOST_PIECES = 30


def edit(cost: float, slip: str, words: str, site: Part, template: str, *holes: Part) -> Edit:
    """One change. In the template, `_0` is the site unless holes are given."""
    holes = holes or (site,) * ("_0" in template)
    return Edit(cost, slip, words, (site,), (Change(site, template, holes),))


def is_matrix(part: Part) -> bool:
    return part.value is None or not part.value.is_scalar


def is_number(part: Part) -> bool:
    return part.op == "0" or (part.op == "leaf" and part.data.op == "number")


def is_index(part: Part) -> bool:
    """Whether it is in an index or the end of a range."""
    parent = part.parent
    if parent is None:
        return False
    is_end = parent.op in ("sum", "prod") and part.place in (1, 2)
    return is_end or (parent.op in _PICKS and part.place > 0) or is_index(parent)


def is_operand(part: Part) -> bool:
    """Whether it is an expression in its own right: no sign, variable or name of a family."""
    if part.op in ("relation", "sign", "plus") or part.start == part.end:
        return False
    if part.op in OPERATORS and not OPERATORS[part.op].gives:
        return False
    parent = part.parent.op if part.parent else ""
    is_variable = parent in ("diff", "grad", "jacobian", "hessian") and part.place == 1
    is_signed = part.op == "neg" and parent == "add"
    return not (is_variable or is_signed or (parent in ("member", "value") and part.place == 0))


def is_whole(part: Part) -> bool:
    """Whether it stands where a sum could, with no brackets."""
    parent = part.parent.op if part.parent else ""
    inside = ("add", "plus", "neg", "product", "div", "hadamard", "pow", *TRANSPOSES)
    return is_operand(part) and parent not in inside and (parent not in _PICKS or part.place > 0)


def terms(draft: Draft) -> Iterator[Part]:
    """Every term, with its sign. A lone expression in brackets or on a side is one too."""
    return (x for part in draft.parts if is_whole(part) for x in part.terms)


def runs(product: Part) -> Iterator[Part]:
    """Those of two factors or more, but not of all."""
    pairs = combinations(range(len(product.args)), 2)
    return (run for pair in pairs if (run := product.run(*pair)).is_run)


def marks(draft: Draft) -> list[str]:
    """The ways to transpose that differ in this claim, the author's own first."""
    own = ["^T", "'"] if re.search(r"\^-?T", draft.text) and "'" not in draft.text else ["'", "^T"]
    return own if draft.is_complex else own[:1]


def scalars(draft: Draft) -> list[str]:
    """The names of sizes and of scalars."""
    named = draft.names.items()
    return [k for k, x in named if x.is_scalar and x.op not in ("family", "function")]


def sizes(draft: Draft) -> list[str]:
    whole = draft.claim.integers
    return [k for k, x in draft.names.items() if x.op == "size" or k in whole]


class Piece(NamedTuple):
    """An expression to put into a template."""

    text: str
    holes: tuple[Part, ...]
    value: Expr


def pieces(draft: Draft) -> list[Piece]:
    """What could be missing: a name, a member, or an expression that the claim has elsewhere."""
    found = {}
    for name, x in draft.names.items():
        if x.op == "family":
            for k in (k for k in draft.names.values() if k.op == "bound" and k.is_scalar):
                member = indexed.member(x, k)
                found[member] = Piece(f"{name}[{k.name}]", (), member)
        elif x.op != "function":
            found[x] = Piece(name, (), x)
    for part in sorted(draft.parts, key=lambda x: x.end - x.start):
        is_plain = part.op in ("neg", "group", "I", *TRANSPOSES) or is_number(part)
        is_side = part.parent is not None and part.parent.op == "relation"
        if part.value and is_operand(part) and not (is_plain or is_side or is_index(part)):
            found.setdefault(part.value, Piece("_0", (part,), part.value))
    short = (x for part in draft.parts if part.op == "product" for x in runs(part))
    for run in sorted((x for x in short if len(x.args) < 4), key=lambda x: len(x.args)):
        with suppress(InputError):
            value = Builder(draft.names)(run)
            found.setdefault(value, Piece("_0", (run,), value))
    return list(found.values())[:_MOST_PIECES]
