"""Assumptions under which a false claim holds at random instances."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

import numpy as np

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.parser import parse_statement
from exactframes.language.sizes import ONE
from exactframes.language.tree import Expr
from exactframes.prover.repairs.draft import Draft
from exactframes.prover.repairs.floats import Floats, largest
from exactframes.prover.repairs.screen import THOROUGH, Screen, quietly

# What it is said of, its cost, its statement and its words. The weaker of two comes first.
_TABLE = (
    ("square", 1.5, "{0}' = {0}", "{0} is symmetric"),
    ("square", 1.5, "invertible({0})", "{0} is invertible"),
    ("square", 1.6, "{0}'*{0} = I", "{0} is orthogonal"),
    ("square", 1.6, "psd({0})", "{0} is positive semidefinite"),
    ("square", 1.65, "pd({0})", "{0} is positive definite"),
    ("square", 1.8, "{0}*{0} = {0}", "{0} is idempotent"),
    ("square", 1.9, "{0}' = -{0}", "{0} is skew-symmetric"),
    ("square", 1.95, "normal({0})", "{0} is normal"),
    ("square", 2.3, "upper({0})", "{0} is upper triangular"),
    ("square", 2.3, "lower({0})", "{0} is lower triangular"),
    ("square", 2.35, "diagonal({0})", "{0} is diagonal"),
    ("square", 2.5, "tr({0}) = 0", "{0} has trace 0"),
    ("square", 2.5, "det({0}) = 1", "{0} has determinant 1"),
    ("square", 2.6, "{0}*{0} = 0", "the square of {0} is 0"),
    ("square", 2.7, "{0}*{0} = I", "{0} is its own inverse"),
    ("complex square", 1.9, "{0}^T = {0}", "{0} equals its transpose"),
    ("oblong", 1.55, "rank({0}) = {columns}", "{0} has full column rank"),
    ("oblong", 1.55, "rank({0}) = {rows}", "{0} has full row rank"),
    ("oblong", 1.6, "{0}'*{0} = I", "{0} has orthonormal columns"),
    ("oblong", 1.65, "{0}*{0}' = I", "{0} has orthonormal rows"),
    ("column", 1.7, "{0} != 0", "{0} is not zero"),
    ("column", 1.7, "{0}'*{0} = 1", "{0} has length 1"),
    ("column", 2.5, "ones(1, {rows})*{0} = 0", "the entries of {0} add up to 0"),
    ("column", 2.5, "ones(1, {rows})*{0} = 1", "the entries of {0} add up to 1"),
    ("complex", 1.7, "conj({0}) = {0}", "{0} is real"),
    ("complex scalar", 2.0, "conj({0})*{0} = 1", "{0} has modulus 1"),
    ("real scalar", 1.6, "{0} != 0", "{0} is not zero"),
    ("real scalar", 1.6, "{0} >= 0", "{0} is nonnegative"),
    ("real scalar", 1.7, "{0} > 0", "{0} is positive"),
    ("real scalar", 2.2, "0 <= {0} <= 1", "{0} is between 0 and 1"),
    ("random", 1.5, "E({0}) = 0", "{0} has mean zero"),
    ("random column", 2.1, "cov({0}) = I", "{0} has covariance I"),
    ("family", 1.9, "{total} = 0", "the members of {name} add up to 0"),
    ("scalar family", 1.7, "{total} = 1", "the members of {name} add up to 1"),
    ("square function", 1.9, "{0}*{slope} = {slope}*{0}", "{0} commutes with its derivative"),
    ("two square", 1.55, "{0}*{1} = {1}*{0}", "{0} and {1} commute"),
    ("two random", 1.5, "cov({0}, {1}) = 0", "{0} and {1} are uncorrelated"),
    ("two random", 2.2, "E({0}*{1}') = 0", "E({0}*{1}') = 0"),
    ("two column", 1.8, "{0}'*{1} = 0", "{0} and {1} are orthogonal"),
    ("two oblong", 2.2, "{0}'*{1} = 0", "the columns of {0} and {1} are orthogonal"),
    ("pair square", 2.6, "{0}*{1} = 0", "{0}*{1} = 0"),
)
_COMPLEX_WORDS = {"is symmetric": "is Hermitian", "is orthogonal": "is unitary"}
_COMPLEX_WORDS["skew-symmetric"] = "skew-Hermitian"
_TOGETHER = 2.0  # two kinds of assumption are tried at once up to this cost


@dataclass(frozen=True)
class Assumption:
    cost: float
    text: str
    words: str
    fact: Expr
    row: int  # of the table


def _kinds(x: Expr) -> set[str]:
    form = "scalar" if x.is_scalar else "square" if x.is_square else "oblong"
    form = "column" if x.shape[1] == ONE and not x.is_scalar else form
    found = {form, x.op, "complex" if x.kind == "complex" else "real"}
    return found | ({"random"} if x.is_random else set())


def _candidates(draft: Draft, goal: Expr, facts: Sequence[Expr]) -> Iterator[Assumption]:
    used = set(tree.declared([goal]))
    used |= {x for fact in facts if used & (own := set(tree.declared([fact]))) for x in own}
    leaves = [x for x in (*draft.claim.symbols, *draft.claim.indexed) if x in used]
    names = {name: x for name, x in draft.names.items() if x.op != "bound"}
    k, s = (next(x for x in own if x not in names) for own in (("k", "j", "k_"), ("s", "u", "s_")))
    for row, (about, cost, text, words) in enumerate(_TABLE):
        kinds = set(about.split()) - {"two", "pair"}
        fitting = [x for x in leaves if kinds <= _kinds(x)]
        groups: Iterator[tuple[Expr, ...]] = ((x,) for x in fitting)
        if about.startswith(("two", "pair")):
            plain = [x for x in fitting if x.op == "symbol"]
            groups = (combinations if about.startswith("two") else permutations)(plain, 2)
        for group in groups:
            x, statement = group[0], text
            shown = [
                y.name + {"family": f"[{k}]", "function": f"({s})"}.get(y.op, "") for y in group
            ]
            fields = {"name": x.name, "rows": x.shape[0], "columns": x.shape[1]}
            said = words
            if x.op == "function":
                fields["slope"] = f"diff({shown[0]}, {s})"
                statement, said = f"forall(real {s}, {text})", words.replace("{0}", "{name}")
            elif x.op == "family":
                ends = f"{k} = {x.data[2]}..{x.data[3]}"
                fields["total"] = f"sum({ends}, {shown[0]})"
                if "family" not in kinds:
                    statement, said = f"forall({ends}, {text})", words.replace("{0}", "each {0}")
            for real, other in _COMPLEX_WORDS.items() if x.kind == "complex" else ():
                said = said.replace(real, other)
            statement = statement.format(*shown, **fields)
            try:
                fact = parse_statement(statement, names)
            except InputError:
                continue
            if fact not in facts:
                yield Assumption(cost, statement, said.format(*shown, **fields), fact, row)


class Assumptions:
    def __init__(self, draft: Draft) -> None:
        self.goal, self.screen = draft.after()
        self.candidates = list(_candidates(draft, self.goal, self.screen.facts))
        self.screens: dict[frozenset[Assumption], Screen] = {}
        self.accepted: list[Sequence[Assumption]] = []

    def _under(self, group: Sequence[Assumption]) -> Screen:
        if (key := frozenset(group)) not in self.screens:
            self.screens[key] = self.screen.given([*self.screen.facts, *(x.fact for x in group)])
        return self.screens[key]

    def _holds(self, group: Sequence[Assumption]) -> bool:
        return self._under(group).holds(self.goal, THOROUGH) is True

    def groups(self) -> list[tuple[float, list[Assumption]]]:
        """What to try, with its cost: one assumption, one of every name, and two such kinds."""
        found = [(x.cost, [x]) for x in self.candidates]
        rows: dict[int, list[Assumption]] = {}
        for x in self.candidates:
            rows.setdefault(x.row, []).append(x)
        found += [(row[0].cost + 0.4, row) for row in rows.values() if row[1:]]
        likely = [row for row in rows.values() if row[0].cost < _TOGETHER]
        found += [(1.3 + (a[0].cost + b[0].cost) / 2, a + b) for a, b in combinations(likely, 2)]
        likeliest = [x for row in likely if row[1:] for x in row][:16]
        pairs = ((a, b) for a, b in combinations(likeliest, 2) if a.row != b.row)
        return found + [(1.7 + (a.cost + b.cost) / 2, [a, b]) for a, b in pairs]

    def least(self, group: list[Assumption]) -> list[Assumption] | None:
        """As few of them as make the claim hold, unless that is trivial or nothing new."""
        if any(set(old) <= set(group) for old in self.accepted) or not self._holds(group):
            return None
        for x in group[::-1] * bool(group[1:]):
            rest = [y for y in group if y is not x]
            group = rest if rest and self._holds(rest) else group
        screen = self._under(group)
        if len(group) > 3:
            return None
        is_stronger = any(all(screen.holds(x.fact) for x in old) for old in self.accepted)
        return None if is_stronger or self._is_trivial(group, screen) else group

    def _is_trivial(self, group: Sequence[Assumption], screen: Screen) -> bool:
        """It assumes the claim, or leaves a name or both sides no freedom."""
        sides = {_plain(x) for x in self.goal.args}
        for x in group:
            if x.fact is self.goal or (
                x.fact.op == self.goal.op and set(map(_plain, x.fact.args)) == sides
            ):
                return True
        new = _collapsed(screen, self.goal) - _collapsed(self.screen, self.goal)
        # From A*x = A*y, that x = y is the very point of assuming that A is invertible.
        is_about_others = set(tree.declared(x.fact for x in group)).isdisjoint(self.goal.args)
        return any(set(pair) != set(self.goal.args) or not is_about_others for pair in new)


def _plain(x: Expr) -> Expr:
    """With one spelling of a transpose and of a square."""
    if x.op == "pow" and x.args[1].data == 2:
        return tree.mul(x.args[0], x.args[0])
    if x.op in ("transpose", "mul"):
        return tree.apply(x.op.replace("transpose", "adjoint"), [_plain(y) for y in x.args])
    return x


def _collapsed(screen: Screen, goal: Expr) -> set[tuple[Expr, Expr]]:
    """The names that are always zero, the identity or each other; and sides that are zero."""
    names = [x for x in screen.leaves if x.op == "symbol"]
    pairs = [(a, b) for a, b in combinations(names, 2) if a.shape == b.shape]
    pairs += [(x, tree.zero(x.shape)) for x in names]
    pairs += [(x, tree.identity(x.shape[0])) for x in names if x.is_square]
    if goal.op in tree.COMPARISONS and tree.zero(goal.args[0].shape) not in goal.args:
        pairs.append((tree.block([[goal.args[0]], [goal.args[1]]]),) * 2)
    found = set(pairs) if any(screen.samples(4)) else set()
    with quietly():
        for floats, met in screen.samples(4):
            exists = met & (floats.truth(goal) != 0.5) if goal.op in tree.COMPARISONS else met
            found = {pair for pair in found if _are_equal(floats, exists, *pair)}
    return found


def _are_equal(floats: Floats, met: np.ndarray, a: Expr, b: Expr) -> bool:
    gap = largest(floats(a) if a is b else floats(a) - floats(b))
    return not (met & (gap > 1e-6)).any()
