"""Floats sort the readings of a link, and the prover has the word on those that look true."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from exactframes.errors import InputError
from exactframes.exact.budget import OutOfTime, remaining, tick, time_limit
from exactframes.language.claims import Claim
from exactframes.language.parser import parse_statement
from exactframes.prover.repairs.screen import QUICK, THOROUGH, Screen
from exactframes.prover.supervision import settle_safely
from exactframes.result import Result
from exactframes.reviewer.notation.tree import Unread
from exactframes.reviewer.reading.claims import Goal, Reading, read
from exactframes.reviewer.reading.scope import Setting
from exactframes.reviewer.reading.sizes import Clash

_SHARE = 0.6  # of the time that is left, for one proof
_SCREENING = 0.15  # seconds
_LONG_SHOT = 0.4  # seconds, for what floats could not tell


def attempt(goal: Goal, setting: Setting, attempts: int = 40) -> Reading | None:
    tick()
    with suppress(Clash, Unread):
        return read(goal, setting, attempts)
    return None


class Trials:
    """It keeps the instances of each set of premises, since many edits share one."""

    def __init__(self) -> None:
        self.screens: dict[str, tuple[Claim, Screen]] = {}
        self.answers: dict[str, bool | None] = {}

    def _holds(self, reading: Reading, statement: str, batches: int) -> bool | None:
        premises = reading.text.rpartition("claim link:")[0]
        try:
            if premises not in self.screens:
                self.screens[premises] = reading.claim, Screen.of(reading.claim)
            claim, screen = self.screens[premises]
            with time_limit(_SCREENING):
                return screen.holds(parse_statement(statement, claim.names), batches=batches)
        except (InputError, Unread):
            return None
        except OutOfTime:
            tick()
            return None

    def rules_out(self, base: Reading, goal: Goal, keeps_shapes: bool) -> bool:
        """At the instances of the link as written, which is far quicker than a new reading."""
        statement = base.statement_of(goal)
        if statement is None:
            return keeps_shapes or (base.is_sized and not base.cost)
        return self._holds(base, statement, 2) is False

    def floats(self, reading: Reading) -> bool | None:
        if reading.text not in self.answers:
            batches = QUICK if reading.goal.sign == "=" else THOROUGH
            statement = reading.text.rpartition("claim link:")[2]
            self.answers[reading.text] = self._holds(reading, statement, batches)
        return self.answers[reading.text]

    def is_degenerate(self, reading: Reading) -> bool:
        """Whether its assumptions leave some name no value but zero, as two at odds often do."""
        if "\nassume " not in reading.text:
            return False
        goal = reading.goal
        own = {a.key for a, b in ((goal.left, goal.right), (goal.right, goal.left)) if b.is_zero}
        names = (
            x.term.text
            for k, x in reading.leaves.items()
            if not (x.ranges or x.is_varying or k in own)
        )
        return self.is_void(reading) or any(
            self._holds(reading, f"{name} = 0", QUICK) for name in names
        )

    def is_void(self, reading: Reading) -> bool:
        """Whether a side is always 0, where neither is written so."""
        is_written = reading.goal.left.is_zero or reading.goal.right.is_zero
        return not is_written and any(
            self._holds(reading, f"{x} = 0", QUICK) for x in reading.sides
        )

    def leanest(self, reading: Reading) -> Reading:
        """Without each fact that it seems true without."""
        for fact in reading.used:
            if fact in reading.used:
                setting = replace(reading.setting.without(fact), kinds=reading.all_kinds)
                lean = attempt(reading.goal, setting, 4)
                if lean is not None and len(lean.used) < len(reading.used) and self.floats(lean):
                    reading = lean
        return reading

    def _candidates(self, reading: Reading) -> Iterator[Reading]:
        lean = self.leanest(reading) if self.floats(reading) else reading
        yield lean
        if lean is not reading:
            yield reading

    def proof(self, reading: Reading) -> tuple[Reading, Result] | None:
        """Of a reading that has instances, none of them forced to be trivial."""
        if self.floats(reading) is False:
            return None
        for candidate in self._candidates(reading):
            if self.is_degenerate(candidate):
                return None
            is_likely = self.floats(candidate)
            result = settled(candidate, remaining() * _SHARE if is_likely else _LONG_SHOT)
            if result is not None and result.proved:
                is_empty = not is_likely and any("want of any" in x for x in result.notes)
                return None if is_empty else (candidate, result)
            if result is None or not result.refuted:
                break
        return None


def settled(reading: Reading, seconds: float) -> Result | None:
    tick()
    with suppress(InputError, Unread):
        return settle_safely(reading.claim, max(0.0, min(seconds, remaining() * 0.9)))
    return None
