"""What might make a false link true: an assumption that was not found, or another reading."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from exactframes.reviewer.context.facts import Fact, Kind
from exactframes.reviewer.context.prose import property_of
from exactframes.reviewer.context.usage import head
from exactframes.reviewer.document import Span
from exactframes.reviewer.judging.settings import with_fact
from exactframes.reviewer.notation.tree import Node
from exactframes.reviewer.notation.vocabulary import letter_of
from exactframes.reviewer.reading.claims import Reading
from exactframes.reviewer.reading.scope import Setting

# Each property, in words; the letters that usually have it; and the words that hint at it.
_OF_A_MATRIX = {
    "symmetric": ("is symmetric", "ΣPQRSHMΩΛWDΓV", "symmetr|hermitian|covariance|hessian|definite"),
    "skew": ("is skew", "", "skew|anti-?symm"),
    "orthogonal": ("is orthogonal", "QUVO", "ortho|unitary|rotation|permutation|eigenvectors|svd"),
    "isometry": ("has orthonormal columns", "QUV", "ortho|svd"),
    "idempotent": ("is idempotent", "", "project|idempot|hat matrix|annihilat"),
    "symmetric idempotent": ("is an orthogonal projection", "", "project|idempot|hat matrix"),
    "diagonal": ("is diagonal", "ΛD", "diagonal"),
    "pd": ("is positive definite", "ΣPQRSΩW", "definite|covariance"),
}
_MOST_NAMES = 6
_NUMBERS = {"\\pi": "π may be 3.14…", "e": "e may be 2.71…", "i": "i may be the imaginary unit"}


@dataclass(frozen=True)
class Excuse:
    """One that is not likely does not outweigh an edit. Another reading has no `facts`."""

    words: str
    setting: Setting
    is_likely: bool
    facts: tuple[Fact, ...] = ()

    @property
    def cancels(self) -> bool:
        """Whether it makes a term vanish, which is no excuse for that term's sign or factor."""
        return any(x.sign == "=" and x.sides[1].is_zero for x in self.facts)


def readings(reading: Reading) -> Iterator[Excuse]:
    """Other conventions, and other kinds for the names that nothing settles."""
    setting, goal = reading.setting, reading.goal
    ops = {x.op for side in (goal.left, goal.right) for x in side.walk()}
    if "derivative" in ops:
        yield Excuse(
            "derivatives are laid out as rows", replace(setting, variant="numerator"), True
        )
    if "norm" in ops:
        yield Excuse("the norm is Frobenius's", replace(setting, variant="frobenius"), True)
    if "complex" in reading.text:
        yield Excuse("the entries are real", replace(setting, variant="real"), True)
    nodes = [x.node for x in reading.leaves.values() if reading.kinds[x.node.key] != "scalar"]
    unsure = [x for x in nodes if setting.costs(x).get("scalar", 9) <= 2]
    lone = [x for x in unsure if setting.costs(x)["scalar"] < 2 or x.name in tuple("CKLMT")]
    lone = [x for x in lone if x.key not in setting.known.kinds]
    names = {x.name for side in (goal.left, goal.right) for x in side.walk() if x.op == "apply"}
    may_be_all = bool(unsure[1:]) and "tr" not in names
    for group in [unsure] * may_be_all + [[x] for x in lone[:_MOST_NAMES]]:
        kinds: dict[str, Kind] = dict.fromkeys((x.key for x in group), "scalar")
        words = _listed(group) + (" are scalars" if group[1:] else " is a scalar")
        yield Excuse(words, replace(setting, kinds=kinds), True)


def usual_meanings(reading: Reading, marks: Sequence[str]) -> Iterator[str]:
    """What a name that was read as arbitrary, or a dagger, often stands for."""
    if "\\dagger" in marks:
        yield "† may be a pseudoinverse"
    for leaf in reading.leaves.values():
        node, kind = leaf.node, reading.kinds.get(leaf.node.key)
        if kind == "scalar" and node.key in _NUMBERS and "integer" not in leaf.words:
            yield _NUMBERS[node.key]
        elif node.name == "\\delta" and node.below[1:]:
            yield "δ may be Kronecker's"
        elif letter_of(node.name) == "e" and node.below and kind == "column":
            yield "e with a subscript may be a column of the identity"
        elif node.above[-1:] in (("+",), ("*",), ("\\star",)):
            yield f"the superscript {node.above[-1]} may be an operation"


def _listed(names: list[Node]) -> str:
    return " and ".join(dict.fromkeys(head(x).key if x.is_name else x.name for x in names))


def assumptions(reading: Reading, words: str, span: Span) -> Iterator[Excuse]:
    """`words` are those around the link. A fact that has lapsed is the likeliest of all."""
    setting = replace(reading.setting, kinds=reading.all_kinds)
    known, usage = setting.known, setting.usage
    for fact in reversed(known.lapsed):
        is_case = not fact.is_adjective and not fact.sides[1].names and fact.sides[0].is_name
        is_near = fact.keys & {*reading.all_kinds} and len(fact.keys - {*reading.all_kinds}) < 3
        if is_near and not is_case and (fact.is_adjective or fact.sign == "="):
            yield Excuse(fact.what, with_fact(reading.setting, fact), True, (fact,))

    def excuse(
        text: str, properties: str, groups: list[tuple[Node, ...]], is_likely: bool
    ) -> Excuse:
        pairs = (property_of(word, *group) for word in properties.split() for group in groups)
        text = f"{_listed([x for group in groups for x in group])} {text}"
        facts, changed = tuple(Fact(*pair, text, span) for pair in pairs), setting
        for fact in facts:
            changed = with_fact(changed, fact)
        return Excuse(text, changed, is_likely, facts)

    def of_kind(kind: Kind) -> list[Node]:
        leaves = (x for x in reading.leaves.values() if x.node.is_name and "#" not in x.node.key)
        return [x.node for x in leaves if reading.kinds[x.node.key] == kind][:_MOST_NAMES]

    def is_hinted(pattern: str) -> bool:
        return re.search(pattern, words, re.IGNORECASE) is not None

    matrices, columns = of_kind("matrix"), of_kind("column")
    described = {x.sides[0].key for x in setting.adjectives if x.sign != "invertible"}
    for properties, (text, letters, pattern) in _OF_A_MATRIX.items():
        # A word that is already taken to be about one matrix is no hint about another.
        is_loose = is_hinted(pattern) and not described & {*reading.kinds}
        if properties == "pd" and reading.goal.sign == "=":
            continue
        usual = [x for x in matrices if is_loose or letter_of(head(x).name) in tuple(letters)]
        if properties == "symmetric":  # nobody keeps transposing what they know is symmetric
            usual += [x for x in matrices if usage.is_never_transposed(x)]
            usual = [x for x in (*usual, *_in_forms(reading)) if usage.transposed[x.key] < 3]
        usual = [
            x for x in matrices if x in usual and (x.key not in described or properties == "pd")
        ]
        for x in matrices:
            if x in usual or properties == "symmetric":
                yield excuse(text, properties, [(x,)], x in usual)
        if usual[1:] and properties in ("symmetric", "orthogonal", "diagonal", "pd"):
            yield excuse(text.replace("is ", "are "), properties, [(x,) for x in usual], True)
    for pair in combinations(matrices[:4], 2):
        yield excuse("commute", "commuting", [pair], is_hinted("commut"))
    for x in (x for x in columns if is_hinted("unit|normal") or letter_of(x.name) in "uqv"):
        yield excuse("has length 1", "unit", [(x,)], True)
    for pair in combinations(columns[:4], 2):
        yield excuse("are orthogonal", "perpendicular", [pair], is_hinted("ortho|perp|pythag"))
    random = [x.node for x in reading.leaves.values() if "random" in x.words][:4]
    for x in random:
        yield excuse("has mean zero", "centred", [(x,)], True)
    for pair in combinations(random, 2):
        yield excuse("are uncorrelated", "uncorrelated", [pair], True)
    has_signs = reading.goal.sign != "=" or re.search(r"sqrt|abs|log|norm|\^\(", reading.text)
    if has_signs and (scalars := of_kind("scalar")):
        text = "are positive" if scalars[1:] else "is positive"
        yield excuse(text, "positive", [(x,) for x in scalars], True)


def _in_forms(reading: Reading) -> Iterator[Node]:
    """The A of xᵀAx."""
    for side in (reading.goal.left, reading.goal.right):
        for factors in (x.args for x in side.walk() if x.op == "mul"):
            for a, b, c in zip(factors, factors[1:], factors[2:], strict=False):
                if a.op == "transpose" and a.args[0].key == c.key and b.key in reading.leaves:
                    yield b.bare
