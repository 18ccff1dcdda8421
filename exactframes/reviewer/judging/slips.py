"""The evidence for a slip: small edits that make a false link a true step, each proved."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from exactframes.reviewer.context.cues import is_rough
from exactframes.reviewer.context.facts import is_constant, keys_of, subject
from exactframes.reviewer.context.links import Link
from exactframes.reviewer.judging.edits import Edit, Editor
from exactframes.reviewer.judging.trials import Trials, attempt
from exactframes.reviewer.notation.parser import parse
from exactframes.reviewer.notation.tree import Node, Unread, outline
from exactframes.reviewer.reading.claims import Goal, Reading
from exactframes.reviewer.reading.scope import Setting
from exactframes.reviewer.reading.translation import UNNAMED_NORM

_MOST_EDITS = 400
_REVERSED = {"<": ">", "\\le": "\\ge", "\\prec": "\\succ", "\\preceq": "\\succeq"}
_REVERSED |= {b: a for a, b in _REVERSED.items()}
_ANOTHER = re.compile(
    r"(?i)\b(similar\w*|likewise|other\w*|second|case|instead|now|analog\w*|whereas|while|"
    r"conversely|alternativ\w+|variant|version)\b|^\W*(and|but) (?!so|hence|th[eu]|we|subst)"
)


@dataclass(frozen=True)
class Mend:
    """`side` is "left", "right" or "sign"."""

    side: str
    edit: Edit
    reading: Reading

    def is_as_good_as(self, other: "Mend") -> bool:
        """It is on the same side, and ties no more sizes together."""
        return self.side == other.side and self.reading.writer.spare >= other.reading.writer.spare


def may_be_a_slip(link: Link, goal: Goal) -> bool:
    """What is laid down, denied or only guessed at is none."""
    if (
        link.patched
        or link.cue == "denied"
        or link.is_laid_down
        or link.sign.text in (":=", "=:", "\\equiv")
    ):
        return False
    is_update = goal.left.is_name and goal.left.key in keys_of([goal.right]) and not link.step
    return goal.sign != "!=" and not is_update


def is_balanced(reading: Reading) -> bool:
    """Where each side has a name that the other lacks, something has been substituted."""
    left, right = reading.unknowns
    return left - reading.tied <= right or right - reading.tied <= left


def is_clear(reading: Reading) -> bool:
    """Whether its falsehood owes nothing to a guess, or to an opaque part being unrelated."""
    left, right = reading.unknowns
    if reading.goal.sign != "=":
        return not reading.doubts and not reading.opaque
    is_beside = reading.opaque <= left & right and reading.opaque != left | right
    return reading.doubts <= {UNNAMED_NORM} and (is_beside or not reading.opaque)


class Mender:
    """`base` is the link as read under `setting`, if any shapes fit."""

    def __init__(
        self, link: Link, goal: Goal, setting: Setting, base: Reading | None, trials: Trials
    ) -> None:
        self.link, self.goal, self.setting, self.base, self.trials = (
            link,
            goal,
            setting,
            base,
            trials,
        )

    def is_scalar(self, node: Node) -> bool:
        if node.op in ("number", "norm", "bars", "inner") or node.name in ("tr", "det", "log"):
            return True
        if node.op in ("symbol", "call", "opaque"):
            costs = self.setting.costs(node)
            likeliest = min(costs, key=costs.__getitem__)
            return (self.base.all_kinds if self.base else {}).get(node.key, likeliest) == "scalar"
        return all(map(self.is_scalar, node.args))

    def symbols(self) -> dict[str, tuple[Node, str]]:
        """Those of the link and of the definitions that it uses, each with its marks."""
        sides = [self.goal.left, self.goal.right]
        sides += [x.sides[1] for x in (self.base.used if self.base else ()) if x.defines]
        found = {}
        for node in (x for side in sides for x in side.walk() if x.op == "symbol"):
            scripts = (
                f" {s} {{ {' '.join(x)} }}" for s, x in (("_", node.below), ("^", node.above)) if x
            )
            name = re.sub(r"\\(?!math)([a-z]+)\{(.*)\}", r"\\\1 { \2 }", node.name)
            if not is_constant(node) and node.name[0] != "@":
                found[node.key] = node, name + "".join(scripts)
        return found

    def edits(self) -> Iterator[tuple[str, Edit]]:
        link, symbols = self.link, self.symbols()
        editors = {
            "right": Editor(link.right, self.is_scalar),
            "left": Editor(link.left, self.is_scalar),
        }
        scalars = [
            marks
            for node, marks in symbols.values()
            if self.is_scalar(node) and node.key not in "ijk"
        ]
        if self.base is not None:
            sizes = re.findall(r"\.\.([A-Za-z])\b", self.base.text)
            scalars = list(dict.fromkeys([*sizes, *scalars]))
        given: dict[str, tuple[object, ...]] = {"numbers": (scalars[:4],), "letters": (symbols,)}
        for family in (
            "signs",
            "transposes",
            "inverses",
            "orders",
            "powers",
            "numbers",
            "letters",
            "gaps",
        ):
            arguments = given.get(family, ())
            for side, editor in editors.items():
                yield from ((side, edit) for edit in getattr(editor, family)(*arguments))

    def goals(self) -> Iterator[tuple[str, Edit, Goal]]:
        link, goal = self.link, self.goal
        if goal.sign != "=":
            is_claimed = link.step or link.cue == "derived" or "c" in link.sign.text
            if is_claimed and not (goal.left.is_zero or goal.right.is_zero):
                edit = Edit(
                    "relation", "reverse the inequality", 0, 1, (_REVERSED[link.sign.text],)
                )
                yield "sign", edit, replace(goal, sign=goal.sign.translate({60: 62, 62: 60}))
            return
        seen = {(goal.left.key, goal.right.key)}
        for side, edit in self.edits():
            marks = (link.right if side == "right" else link.left).marks
            try:
                node = parse(edit.texts(marks, lambda mark: mark.text), link.style)
            except Unread:
                continue
            new = replace(goal, right=node) if side == "right" else replace(goal, left=node)
            if (new.left.key, new.right.key) not in seen and len(seen) < _MOST_EDITS:
                seen.add((new.left.key, new.right.key))
                if outline(new.left) != outline(new.right):
                    yield side, edit, new

    def mends(self) -> Iterator[Mend]:
        """Those of the likeliest kind that has any."""
        kinds: set[str] = set()
        for side, edit, goal in self.goals():
            if kinds - {edit.slip}:
                return
            is_as_declared = self.base is not None and self.base.setting.loose == self.setting.loose
            keeps_shapes = edit.slip in ("sign", "factor", "power")
            if (
                self.base
                and is_as_declared
                and self.trials.rules_out(self.base, goal, keeps_shapes)
            ):
                continue
            reading = attempt(goal, self.setting, 1 if self.base and self.base.cost == 0 else 12)
            if reading is None or reading.cost >= 2:
                continue
            if not self.trials.floats(reading) or self.trials.is_void(reading):
                continue
            lean = self.trials.leanest(reading)
            if (
                self.is_evidence(side, edit, lean)
                and (found := self.trials.proof(lean)) is not None
            ):
                kinds.add(edit.slip)
                yield Mend(side, edit, found[0])

    def is_evidence(self, side: str, edit: Edit, reading: Reading) -> bool:
        link, goal = self.link, reading.goal
        relations = [x for x in reading.used if not (x.is_adjective and x.sides[0].is_name)]
        if not is_clear(reading):
            return False
        is_plain = edit.slip in ("sign", "transpose", "inverse", "order", "relation")
        if not (keys_of([goal.left]) and keys_of([goal.right])) and not (relations and is_plain):
            return False  # an equation to solve, or one that has been scaled
        if link.after_gap and any(not x.defines or edit.slip == "letter" for x in relations):
            return False
        if edit.slip == "factor" and is_rough(link.words):
            return False
        if relations and all("derivative:" in x.key for x in (goal.left, goal.right)):
            return False  # what is defined may be meant to be held fixed
        if any(x.defines and x in reading.setting.facts for x in relations):
            return False  # a definition that has been replaced
        if edit.slip == "gap" and link.after_gap:
            return False
        if edit.slip in ("letter", "factor") and not self.keeps_names(side, reading):
            return False
        if edit.letter is not None and not self.is_shared(side, edit.letter):
            return False
        if link.step or not relations:
            return True
        # An equation on its own may start afresh, and only look like what went before.
        heading = reading.setting.known.heading
        if any(x.heading < heading for x in relations) and link.cue != "derived":
            return False
        sides = {outline(goal.left), outline(goal.right)}
        is_restated = any(sides == {*map(outline, x.sides)} for x in relations)
        if self.goal.left.bare.op == "call" and len(relations) == 1:  # f(M) = M³ after f(A) = A²
            is_restated |= subject(relations[0].sides[0]) == subject(self.goal.left)
        is_plain &= link.cue == "derived" and not _ANOTHER.search(link.words)
        is_plain &= all(x.heading == heading for x in relations)
        return is_plain or not is_restated

    def is_shared(self, side: str, letter: Node) -> bool:
        """Whether the other side has the letter too, or all that it is defined by."""
        known = self.setting.known
        other = known.reach([self.goal.left if side == "right" else self.goal.right])
        return known.reach([letter]) - known.definitions().keys() <= other

    def keeps_names(self, side: str, reading: Reading) -> bool:
        """A name that only the edited side had may stand for the rest, by a missed fact."""
        if self.base is None:
            return True
        edited, other = self.base.unknowns[::-1] if side == "right" else self.base.unknowns
        return not edited - other - reading.unknowns[side == "right"]
