"""The finding for one link."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

from exactframes.exact.budget import OutOfTime, remaining, time_limit
from exactframes.result import Result
from exactframes.reviewer.context.facts import Known
from exactframes.reviewer.context.links import Link
from exactframes.reviewer.context.statements import SIGNS, Side
from exactframes.reviewer.context.usage import Usage
from exactframes.reviewer.judging import excuses, settings
from exactframes.reviewer.judging.excuses import Excuse
from exactframes.reviewer.judging.slips import Mend, Mender, is_balanced, is_clear, may_be_a_slip
from exactframes.reviewer.judging.trials import Trials, attempt, settled
from exactframes.reviewer.notation.cursor import Cursor
from exactframes.reviewer.notation.tree import Node, Unread, outline
from exactframes.reviewer.notation.vocabulary import BINDERS
from exactframes.reviewer.reading.claims import Goal, Reading, misfit_text, read
from exactframes.reviewer.reading.scope import Setting
from exactframes.reviewer.reading.sizes import Clash

Finding = Literal["holds", "holds-if", "slip", "given", "open", "unread"]
TIME_RAN_OUT = "time ran out"
_UNSETTLED = {"\\approx": "an approximation", "\\propto": "a proportion"}
_SEARCH, _GUESSING = 0.5, 0.25  # shares of the time that is left
_MORE_MENDS = 0.25  # seconds, once there is one


@dataclass(frozen=True)
class Outcome:
    """`result` is the prover's, on `reading`. A `holds-if` has what it needs in `excuse`."""

    finding: Finding
    reason: str = ""
    reading: Reading | None = None
    result: Result | None = None
    mends: tuple[Mend, ...] = ()
    excuse: tuple[Excuse, Reading] | None = None


def goal_of(link: Link) -> Goal:
    if link.display.trouble or link.sign.text in _UNSETTLED:
        raise Unread(link.display.trouble or _UNSETTLED[link.sign.text])
    if link.left.node is None or link.right.node is None:
        raise Unread(link.left.trouble or link.right.trouble)
    return Goal(link.left.node, SIGNS[link.sign.text], link.right.node)


def judge(link: Link, known: Known, usage: Usage, timeout: float, slipped: Node | None) -> Outcome:
    """`slipped` is the left side of the link before, if that was a slip."""
    try:
        case = _Case(link, goal_of(link), known, usage)
        with suppress(OutOfTime), time_limit(timeout):
            return _peeled(link, known, usage) or case.outcome(slipped)
    except Unread as error:
        return Outcome("unread", str(error))
    except Exception as error:  # one link must not stop the rest
        return Outcome("unread", f"a fault in exactframes itself ({error!r})")
    return case.unproved(TIME_RAN_OUT)


def _peeled(link: Link, known: Known, usage: Usage) -> Outcome | None:
    """Two minima or integrals are equal if what they are taken of is."""
    left, right = ([x.text for x in side.marks] for side in (link.left, link.right))
    cursor = Cursor(left)
    while cursor.take(*BINDERS, "\\int"):
        cursor.scripts()
    start, end = cursor.at, 0
    if "\\int" in left[:start]:
        end = 2 if left[-2:-1] in (["d"], ["\\dd"]) and left[-2:] == right[-2:] else len(left)
    if not start or left[:start] != right[:start] or link.sign.text != "=":
        return None
    sides = [
        Side.of(x.marks[start : len(x.marks) - end], link.style) for x in (link.left, link.right)
    ]
    with suppress(Unread):
        inner = replace(
            link, left=sides[0], right=sides[1], cue="denied"
        )  # so that no slip is sought
        outcome = _Case(inner, goal_of(inner), known, usage).outcome(None)
        bound = {*left[:start], *left[len(left) - end :]}
        used = outcome.reading.used if outcome.reading else ()
        is_general = all(
            (x.defines and x.sides[0].name not in bound) or not x.keys & bound for x in used
        )
        if outcome.finding == "holds" and is_general:
            return replace(outcome, reason="under the operator that both sides share")
    return None


class _Case:
    def __init__(self, link: Link, goal: Goal, known: Known, usage: Usage) -> None:
        self.link, self.goal, self.known, self.usage = link, goal, known, usage
        self.trials = Trials()
        self.readings: list[Reading] = []
        self.misfits: list[Setting] = []  # under which the declared shapes do not fit
        self.strained: list[Reading] = []  # which may be true, but only with odd shapes
        self.first = self.first_reading()

    def first_reading(self) -> Reading | None:
        bare = settings.bare_setting(self.known, self.usage)
        loose = replace(bare, loose=True)
        for setting in (
            bare,
            replace(bare, variant="numerator"),
            loose,
            replace(loose, variant="scalars"),
        ):
            with suppress(Clash):
                reading = read(self.goal, setting)
                reading.claim  # noqa: B018 (it may be refused)
                return reading
        return None

    def under(self, setting: Setting) -> Iterator[Reading]:
        """A letter may be used afresh, so where declared sizes clash it is tried without them."""
        reading = attempt(self.goal, setting)
        if (
            reading is None or reading.cost
        ) and "derivative:" in self.goal.left.key + self.goal.right.key:
            rows = attempt(self.goal, replace(setting, variant="numerator"))
            reading = rows if rows is not None and not rows.cost else reading
        self.misfits += [setting] * (reading is None or reading.is_strained)
        reading = reading or attempt(self.goal, replace(setting, loose=True))
        if reading is None and self.first is not None and self.first.setting.variant == "scalars":
            reading = attempt(self.goal, replace(setting, loose=True, variant="scalars"))
        if reading is not None and all(x.text != reading.text for x in self.readings):
            self.readings.append(reading)
            yield reading

    def outcome(self, slipped: Node | None) -> Outcome:
        goal, link = self.goal, self.link
        pairs = (goal.left, goal.right), (goal.right, goal.left)
        is_new = goal.sign == "=" and any(settings.is_fresh(self.known, *pair) for pair in pairs)
        if is_new or link.sign.text in (":=", "=:"):
            return self.unproved("it brings in a name")
        cited = re.findall(r"\\ref\{([^}]*)\}", link.words)
        terms = goal.right.args if goal.right.op == "add" and not link.step else ()
        is_update = goal.left.is_name and any(x.key == goal.left.key for x in terms)
        unsure: list[Reading] = []
        for setting in settings.settings_for(
            self.known, self.usage, goal, cited, not link.is_laid_down
        ):
            for reading in self.under(setting):
                if setting.facts and (is_update or not is_balanced(reading)):
                    continue
                answer = self.trials.floats(reading)
                if answer is not False and reading.is_strained:
                    self.strained.append(reading)
                elif answer is None:
                    unsure.append(reading)
                elif answer and not self.trials.is_degenerate(reading):
                    if (found := self.trials.proof(reading) or self.by_lemmas()) is not None:
                        return Outcome("holds", "", *found)
                    return self.unproved(
                        "it holds at random values, but no proof was found", reading
                    )
        for reading in [x for x in unsure if is_balanced(x) and len(x.setting.facts) < 2][:2]:
            if (found := self.trials.proof(reading)) is not None:
                return Outcome("holds", "", *found)
        if slipped is not None and self.rejoins(slipped):
            return Outcome("open", "it goes back to what stood before the slip", self.first)
        return self.as_false()

    def by_lemmas(self) -> tuple[Reading, Result] | None:
        """Earlier links can make a short proof of what has a long one from first principles."""
        for setting in settings.with_lemmas(self.known, self.usage, self.goal):
            reading = attempt(self.goal, setting)
            if reading is not None and self.trials.floats(reading):
                return self.trials.proof(reading)
        return None

    def rejoins(self, slipped: Node) -> bool:
        goal = replace(self.goal, left=slipped)
        readings = (
            attempt(goal, x) for x in settings.settings_for(self.known, self.usage, goal, (), False)
        )
        return any(x is not None and self.trials.floats(x) for x in readings)

    def as_false(self) -> Outcome:
        link = self.link
        credible = [x for x in self.strained if x.is_credible]
        if credible or link.is_laid_down or link.cue == "denied":
            return self.as_strained(credible) or self.unproved(
                "it does not follow from what was read"
            )
        chosen = self.chosen(
            [x for x in self.readings if is_balanced(x) and self.trials.floats(x) is False]
        )
        for excuse in (x for reading in chosen[:2] for x in excuses.readings(reading)):
            if (outcome := self.excused(excuse, chosen[0])) is not None:
                return outcome
        mends: list[Mend] = []
        with suppress(OutOfTime), time_limit(remaining() * _SEARCH):
            mends = self.mends(chosen) if may_be_a_slip(link, self.goal) else []
        if not mends and not link.step and self.goal.right.is_zero:
            return self.unproved("it is an equation to solve")
        if not mends:
            if (outcome := self.as_strained([x for x in self.strained if not x.cost])) is not None:
                return outcome
            with suppress(OutOfTime), time_limit(remaining() * _GUESSING):
                return self.as_assuming(chosen, [])
            return self.unproved("it does not follow from what was read")
        return self.as_assuming(chosen, mends)

    def as_strained(self, readings: list[Reading]) -> Outcome | None:
        found = next(filter(None, map(self.trials.proof, readings[:2])), None)
        return None if found is None else Outcome("holds", "", *found)

    def as_assuming(self, chosen: list[Reading], mends: list[Mend]) -> Outcome:
        """An edit outweighs any assumption but a likely one."""
        link, bases = self.link, [self.base_of(mends[0])] if mends else []
        for reading in (x for x in [*bases, *chosen[:2]] if x is not None):
            for excuse in excuses.assumptions(reading, link.words, link.sign.span):
                is_moot = excuse.cancels and any(x.edit.slip in ("sign", "factor") for x in mends)
                is_worth_it = not mends or (excuse.is_likely and not is_moot)
                outcome = self.excused(excuse, reading) if is_worth_it else None
                if outcome is not None:
                    return outcome
        return (
            self.slip(mends, bases[0])
            if mends
            else self.unproved("it does not follow from what was read")
        )

    def chosen(self, false: list[Reading]) -> list[Reading]:
        """The reading with every definition, one with the most equations, then the others."""
        plain = [x for x in false if not x.setting.facts and not any(y.rival for y in x.used)]
        most = sorted((x for x in false if x.setting.facts), key=lambda x: -len(x.used))
        healthy = list(islice((x for x in most if not self.trials.is_degenerate(x)), 3))
        return [*plain[1:2], *healthy[:1], *plain[:1], *healthy[1:]]

    def mends(self, chosen: list[Reading]) -> list[Mend]:
        cases: list[tuple[Setting, Reading | None]] = [
            (replace(x.setting, loose=False), x) for x in chosen if is_clear(x) and x.cost < 2
        ]
        cases += [(x.setting, x) for x in chosen[:2] if x.setting.loose and is_clear(x)]
        if self.first is None or self.first.is_strained:
            cases += [(x, None) for x in self.misfits[:4]]
        for setting, base in cases:
            search = Mender(self.link, self.goal, setting, base, self.trials).mends()
            if found := list(islice(search, 1)):
                with suppress(OutOfTime), time_limit(min(_MORE_MENDS, remaining() / 4)):
                    found.extend(islice((x for x in search if x.is_as_good_as(found[0])), 2))
                return found
        return []

    def base_of(self, mend: Mend) -> Reading | None:
        """The link as written, under what its mended form rests on."""
        adjectives = settings.bare_setting(self.known, self.usage).adjectives
        setting = replace(mend.reading.setting, kinds=mend.reading.all_kinds, adjectives=adjectives)
        return attempt(self.goal, setting) or attempt(self.goal, replace(setting, loose=True))

    def excused(self, excuse: Excuse, base: Reading) -> Outcome | None:
        goal = self.goal
        sides = {outline(goal.left), outline(goal.right)}
        reading = attempt(goal, excuse.setting, 12)
        if reading is None or not self.trials.floats(reading) or self.trials.is_degenerate(reading):
            return None
        is_stated = any(sides == {*map(outline, x.sides)} for x in excuse.facts)
        if is_stated or (
            len(base.leaves) < 2 and not self.link.step and self.link.cue != "derived"
        ):
            return self.unproved("it states a property")
        is_weak = not is_clear(base) or (
            goal.sign != "=" and base.kind == "scalar" and goal.right.is_zero
        )
        if is_weak or (found := self.trials.proof(reading)) is None:
            return self.unproved(f"it seems to hold if {excuse.words}")
        return Outcome("holds-if", excuse.words, base, excuse=(excuse, found[0]))

    def slip(self, mends: list[Mend], base: Reading | None) -> Outcome:
        if base is None:
            text = misfit_text(
                self.goal, replace(mends[0].reading.setting, kinds=mends[0].reading.all_kinds)
            )
            refusal = Result(name="", verdict="refuted", statement=text)
            return Outcome("slip", "no shapes fit", None, refusal, tuple(mends))
        result = settled(base, remaining())
        if result is None or not result.refuted:
            return Outcome("open", "it seems false, but no exact counterexample was found", base)
        reason = "the declared shapes do not fit" if base.setting.loose else "it is false"
        return Outcome("slip", reason, base, result, tuple(mends))

    def unproved(self, reason: str, reading: Reading | None = None) -> Outcome:
        """A chain's first link is laid down, and so is one that ends in a new name or in 0."""
        link, goal, reading = self.link, self.goal, reading or self.first
        if reading is None:
            return Outcome("unread", "shapes that do not fit")
        sides = goal.left.bare, goal.right.bare
        is_named = any(x.is_name for x in sides)
        if not is_named and (wholes := [x for x in sides if x.op == "opaque"]):
            return Outcome("unread", wholes[0].name)
        is_given = (
            not link.step or goal.right.is_zero or goal.right.is_name or ":" in link.sign.text
        )
        is_open = link.cue == "denied" or reason.startswith(("it holds", TIME_RAN_OUT))
        return Outcome("given" if is_given and not is_open else "open", reason, reading)
