"""What SymPy's assumptions say of a symbol: as relations where the language can state them.

The rest become restrictions, which every instance must meet. None is dropped.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from itertools import combinations
from typing import Any

import sympy
from sympy.core.facts import InconsistentAssumptions

from exactframes.errors import InputError
from exactframes.exact import decide
from exactframes.exact.scalars import Scalar
from exactframes.language import tree
from exactframes.language.claims import Claim, Comparison, Relation, Restriction
from exactframes.language.express import to_expr
from exactframes.language.objects.values import to_sympy
from exactframes.language.parser import make_claim
from exactframes.language.sizes import Size
from exactframes.language.tree import Expr, Kind

# In the order in which a restriction is named: the first that applies implies most.
FACTS = (
    "prime", "composite", "even", "odd", "integer", "noninteger", "rational", "irrational",
    "algebraic", "transcendental", "positive", "negative", "nonnegative", "nonpositive", "zero",
    "nonzero", "imaginary", "real", "complex", "hermitian", "antihermitian", "finite", "infinite",
    "extended_positive", "extended_negative", "extended_nonnegative", "extended_nonpositive",
    "extended_nonzero", "extended_real", "commutative",
)  # fmt: skip
# By the signs that a real symbol may have: its kind, and how else it compares with zero.
_SIGNS: dict[str, tuple[Kind, Comparison | None]] = {
    "+": ("positive", None),
    "0+": ("nonnegative", None),
    "-0+": ("real", None),
    "-": ("real", "<"),
    "-0": ("real", "<="),
    "0": ("real", "="),
    "-+": ("real", "!="),
}
_NOUGHT = tree.number(0)
Facts = tuple[tuple[str, bool], ...]


@dataclass
class Premises:
    """What is known of the symbols that were read."""

    relations: list[Relation] = field(default_factory=list)
    integers: dict[str, Expr] = field(default_factory=dict)
    restrictions: list[Restriction] = field(default_factory=list)

    def claim(self, name: str, goal: Relation, given: Sequence[Relation] = ()) -> Claim:
        """The goal, under `given` and these."""
        also = [node for restriction in self.restrictions for node in restriction.nodes]
        also += self.integers.values()
        assumptions = [*given, *dict.fromkeys(self.relations)]
        claim = make_claim(name, goal, assumptions, (), self.integers, also)
        return replace(claim, restrictions=tuple(self.restrictions), notes=())

    def declare(self, name: str, facts: Mapping[str, bool], plain: Kind, is_size: bool) -> Expr:
        """The node for a scalar of which SymPy knows these facts, which are recorded here."""
        nature = _nature(tuple(sorted(facts.items())), plain, is_size)
        if nature is None:
            said = ", ".join(f"{fact}={value}" for fact, value in facts.items() if value)
            what = "size" if is_size else "finite number"
            raise InputError(f"no {what} meets the assumptions on {name} ({said})")
        kind, against_zero, stated, rest = nature
        node = tree.size(Size.of(name)) if is_size else tree.symbol(name, kind)
        mirror = tree.call("conj", node)
        if against_zero is not None:
            self.relations.append(Relation(node, against_zero, _NOUGHT))
        if stated.get("imaginary"):
            self.relations.append(Relation(mirror, "=", tree.neg(node)))
        elif stated.get("real") is False:
            self.relations.append(Relation(mirror, "!=", node))
        if stated.get("integer") and not is_size:
            self.integers[name] = node
        if rest:
            text = f"{name} is {'' if rest[0][1] else 'not '}{rest[0][0]}"
            self.restrictions.append(Restriction(text, (node,), partial(_has, rest)))
        return node

    def tie(self, name: str, members: Sequence[tuple[Expr, Sequence[Expr]]]) -> None:
        """Values of one function, each with its arguments: equal arguments give equal values."""
        nodes = tuple(node for value, arguments in members for node in (value, *arguments))
        test = partial(_is_a_function, 1 + len(members[0][1]))
        self.restrictions.append(Restriction(f"{name} has one value at each place", nodes, test))

    def bound(self, name: str, index: Expr, extent: Expr | None) -> None:
        """An index is whole, and from 0 up to below its extent if there is one."""
        nodes = (index,) if extent is None else (index, extent)
        self.restrictions.append(Restriction(f"an index of {name} is in range", nodes, _is_index))


def facts_of(symbol: Any) -> dict[str, bool]:
    """For a Symbol, an Indexed, or an undefined function's value."""
    own = symbol.assumptions0
    if own.get("polar"):
        raise InputError(f"{symbol} is polar, and so no complex number")
    if not symbol.is_commutative:
        raise InputError(f"{symbol} does not commute; use a MatrixSymbol")
    if isinstance(symbol, sympy.Symbol):
        return {fact: own[fact] for fact in FACTS if own.get(fact) is not None}
    answers = ((fact, getattr(symbol, f"is_{fact}")) for fact in FACTS)
    return {fact: answer for fact, answer in answers if answer is not None}


def _deduced(*parts: Mapping[str, bool]) -> dict[str, bool] | None:
    """All that follows from the facts. None if they contradict each other."""
    merged: dict[str, bool] = {}
    if any(merged.setdefault(fact, x) != x for part in parts for fact, x in part.items()):
        return None
    try:
        return dict(sympy.Dummy(**merged).assumptions0)
    except InconsistentAssumptions:
        return None


@lru_cache(maxsize=256)
def _nature(
    facts: Facts, plain: Kind, is_size: bool
) -> tuple[Kind, Comparison | None, dict[str, bool], Facts] | None:
    """A kind, a comparison with zero, the facts that those state, and the facts left over."""
    own = dict(facts)
    whole = {"integer": True, "positive": True} if is_size else {}
    known = _deduced(own, whole, {"complex": True})
    if known is None:
        return None
    if plain == "real" and not (own.get("complex") or own.get("antihermitian")):
        known = _deduced(known, {"real": True}) or known
    named = ("real", "imaginary", "integer", "zero", "positive", "negative")
    stated = {fact: known[fact] for fact in named if fact in known}
    if known.get("real"):
        signs = {"-": "negative", "0": "zero", "+": "positive"}
        kind, against_zero = _SIGNS["".join(s for s in signs if known.get(signs[s], True))]
        stated = {fact: x for fact, x in stated.items() if x or fact != "integer"}
    else:
        kind, against_zero = "complex", "!=" if known.get("zero") is False else None
        wanted = {"real": False, "imaginary": True, "zero": False}
        stated = {fact: x for fact, x in stated.items() if wanted.get(fact) == x}
    implied = _deduced(stated, {"complex": True}) or {}
    rest = tuple((f, known[f]) for f in FACTS if f in known and implied.get(f) != known[f])
    return kind, against_zero, stated, tuple(sorted(rest, key=lambda fact: not fact[1]))


def _has(facts: Facts, x: Scalar) -> bool:
    number = to_sympy(to_expr(x))
    return all(getattr(number, f"is_{fact}") is value for fact, value in facts)


def _is_a_function(width: int, *values: Scalar) -> bool:
    rows = [values[start : start + width] for start in range(0, len(values), width)]
    for one, other in combinations(rows, 2):
        same = [decide.is_zero(a - b) for a, b in zip(one, other, strict=True)]
        if all(same[1:]) and not same[0]:
            return False
    return True


def _is_index(index: Scalar, extent: Scalar | None = None) -> bool:
    place, end = index.rational, None if extent is None else extent.rational
    if place is None or place.denominator != 1:
        return False
    return extent is None or (end is not None and 0 <= place < end)
