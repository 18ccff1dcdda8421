"""Tries the candidate repairs, cheapest first, and proves those that pass the screen."""

import heapq
import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count

from exactframes.errors import InputError
from exactframes.exact.budget import OutOfTime, remaining, tick, time_limit, working_time
from exactframes.language import tree
from exactframes.language.parser import parse_claims
from exactframes.prover.repairs import merit
from exactframes.prover.repairs.assumptions import Assumption, Assumptions
from exactframes.prover.repairs.changes import Edit, spliced
from exactframes.prover.repairs.compounds import pairs, repeats
from exactframes.prover.repairs.draft import Draft
from exactframes.prover.repairs.omissions import omissions
from exactframes.prover.repairs.parts import Span
from exactframes.prover.repairs.screen import THOROUGH, quietly
from exactframes.prover.repairs.slips import single_edits
from exactframes.prover.turns import settle
from exactframes.result.record import Repair

Task = Callable[[], Repair | None]

_LONGEST = 20_000  # characters of a text
_MOST_PARTS = 600
_PAIRS = 3.0  # from this cost on, a candidate is tried only if nothing cheaper was found


def repairs(
    text: str,
    seconds: float,
    *,
    edits: bool = True,
    assumptions: bool = True,
    most_cost: float = math.inf,
    within: Span | None = None,
) -> Iterator[Repair]:
    """Proved repairs of the one claim that ends a text, cheapest first.

    `seconds` count the processor's time while the search runs. Edits stay `within` that span.
    """
    found = _search(text, seconds, edits, assumptions, most_cost, within)
    while seconds > 0:
        start = time.thread_time()
        try:
            with working_time(), time_limit(seconds):
                repair = next(found, None)
        except (OutOfTime, InputError, RecursionError):
            return
        if repair is None:
            return
        seconds -= time.thread_time() - start
        yield repair


def best(text: str, seconds: float) -> tuple[Repair, ...]:
    """Up to three, with an edit and an assumption among them if there is one of each."""
    found: list[Repair] = []
    for repair in repairs(text, seconds):
        found.append(repair)
        if len(found) >= 3 and len({x.kind for x in found}) == 2:
            break
    firsts = {x.kind: x for x in reversed(found)}.values()
    # A second assumption is seldom the one that was meant, and a second edit is often so.
    rest = sorted(found, key=lambda x: (x not in firsts, x.cost + 0.7 * (x.kind != "edit")))
    return tuple(x for x in found if x in rest[:3])


def _search(
    text: str, seconds: float, edits: bool, assumes: bool, most_cost: float, within: Span | None
) -> Iterator[Repair]:
    if len(text) > _LONGEST:
        return
    draft = Draft(text, within)
    search = _Search(draft, seconds)
    if len(draft.parts) > _MOST_PARTS or not search.is_false():
        return
    if edits:
        search.add(0, search.add_edits)
    if assumes and draft.fits:
        search.add(1.45, search.add_assumptions)
    while search.tasks and search.tasks[0][0] <= most_cost:
        tick()
        cost, _, task = heapq.heappop(search.tasks)
        if cost >= _PAIRS and search.found:
            return
        repair = None
        with quietly():
            repair = task()
        if repair is not None:
            search.found.append(repair := replace(repair, cost=round(cost, 2)))
            yield repair


class _Search:
    def __init__(self, draft: Draft, seconds: float) -> None:
        self.draft, self.seconds = draft, seconds
        self.tasks: list[tuple[float, int, Task]] = []
        self.found: list[Repair] = []
        self.order = count()
        self.tried: set[tree.Expr] = set()
        self.meanings: dict[object, int] = defaultdict(int)
        self.is_blind = False  # the claim fails only at instances that the screen misses
        self.singles: list[Edit] = []

    def add(self, cost: float, task: Task) -> None:
        heapq.heappush(self.tasks, (cost, next(self.order), task))

    def is_false(self) -> bool:
        if not self.draft.fits:
            return True
        goal, screen = self.draft.after()
        self.tried.add(goal)
        self.is_blind = screen.holds(goal, THOROUGH) is not False
        return not self.is_blind or self._verdict(self.draft.original) == "refuted"

    def _verdict(self, text: str) -> str:
        (claim,) = parse_claims(text)
        verdict = settle(claim, max(0, min(remaining(), self.seconds * 0.6))).verdict
        tick()
        return verdict

    def _count(self, kind: str) -> int:
        return sum(x.kind == kind for x in self.found)

    def _offer(self, edits: Iterator[Edit]) -> list[Edit]:
        (start, end), kept = self.draft.within, []
        for edit in edits:
            tick()
            if all(start <= x.site.start and x.site.end <= end for x in edit.changes):
                cost = edit.cost + merit.surcharge(self.draft, edit)
                self.add(cost, partial(self._edited, edit, cost))
                kept.append(edit)
        return kept

    def add_edits(self) -> None:
        self.singles = self._offer(single_edits(self.draft))
        if not self.is_blind:
            self.add(2.0, self._add_larger)
            self.add(_PAIRS, self._add_pairs)

    def _add_larger(self) -> None:
        more = self._offer(omissions(self.draft))
        self._offer(repeats(self.draft, self.singles + more))

    def _add_pairs(self) -> None:
        self._offer(pairs(self.draft, self.singles))

    def _edited(self, edit: Edit, cost: float, is_weighed: bool = False) -> Repair | None:
        draft = self.draft
        if self._count("edit") >= 3 or (
            self.is_blind and edit.slip not in ("relation", "function")
        ):
            return None
        goal, screen = draft.after(edit.changes)
        if not is_weighed:
            if goal in self.tried:
                return None
            self.tried.add(goal)
            if screen.holds(goal, 2) is not True or screen.holds(goal, THOROUGH) is not True:
                return None
            if edit.slip != "relation" and merit.is_loose(goal, screen):
                self.add(cost + 0.9, partial(self._edited, edit, cost, True))
                return None
        splices = draft.splices(edit)
        text = spliced(draft.original, splices)
        meaning = merit.meaning(draft, edit, goal, screen)
        if self.meanings[meaning] >= 2 or merit.is_trivial(draft, Draft(text), edit):
            return None
        is_proved = self._verdict(text) == "proved"
        self.meanings[meaning] += 1 + is_proved  # one that says the same gets one more try
        if not is_proved:
            return None
        message, shown = draft.message(edit), draft.changed(splices)
        return Repair("edit", message, text, slip=edit.slip, splices=splices, shown=shown)

    def add_assumptions(self) -> None:
        assumptions = Assumptions(self.draft)
        for cost, group in assumptions.groups():
            self.add(cost, partial(self._assumed, assumptions, group))

    def _assumed(self, assumptions: Assumptions, group: list[Assumption]) -> Repair | None:
        if self._count("assumption") >= 3 or (least := assumptions.least(group)) is None:
            return None
        if (key := frozenset(least)) in self.meanings:
            return None
        self.meanings[key] = 1
        old, at = self.draft.original, self.draft.start
        lead = old[old.rfind("\n", 0, at) + 1 : at]
        end = "; " if lead.strip() else "\n" + lead
        text = old[:at] + "".join(f"assume {x.text}{end}" for x in least) + old[at:]
        if self._verdict(text) != "proved":
            return None
        assumptions.accepted.append(least)
        words = f"holds if {_listed([x.words for x in least])}"
        return Repair("assumption", words, text, assumed=tuple(x.text for x in least))


def _listed(words: Sequence[str]) -> str:
    """`A and B are symmetric`, or `A is symmetric and B is normal`."""
    subjects, _, rests = zip(*(x.partition(" is ") for x in words), strict=True)
    if words[1:] and all(rests) and len(set(rests)) == 1:
        return f"{_joined(subjects)} are {rests[0]}"
    if all(rests) and len(set(subjects)) == 1:
        return f"{subjects[0]} is {_joined(rests)}"
    return ", and ".join(words)


def _joined(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))
