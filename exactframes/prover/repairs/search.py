"""Tries the candidate repairs, cheapest first, and proves those that pass the screen."""

import heapq
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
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
from exactframes.prover.repairs.compounds import exchanges, pairs, repeats
from exactframes.prover.repairs.draft import Draft
from exactframes.prover.repairs.floats import range_of
from exactframes.prover.repairs.gaps import from_the_gap
from exactframes.prover.repairs.omissions import omissions
from exactframes.prover.repairs.parts import Span
from exactframes.prover.repairs.screen import THOROUGH, quietly
from exactframes.prover.repairs.slips import single_edits
from exactframes.prover.turns import settle
from exactframes.result.record import Repair

Task = Callable[[], Repair | None]

# Repairs are an extra: a fault in trying one candidate loses only that one.
FAULTS: tuple[type[Exception], ...] = (Exception,)
_MOST_PARTS = 600
_SORTING = 2.5  # the most seconds for ruling candidates out
_FURTHER = 2.0  # the most seconds for more repairs, once there is one
_PAIRS = 3.0  # the least cost of two unrelated edits
_QUICK = 0.2  # seconds for a proof
_WINDOW = 0.9  # how much more than the best of its kind a repair may cost
_LOOSE = 1.0  # the extra cost of an inequality that is nowhere nearly met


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
        except FAULTS:
            return
        if repair is None:
            return
        seconds = min(seconds - (time.thread_time() - start), _FURTHER)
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
    draft = Draft(text, within)
    search = _Search(draft, seconds)
    if len(draft.parts) > _MOST_PARTS or not search.is_false():
        return
    if edits:
        search.add(0, search.add_edits)
    if assumes and draft.fits:
        search.add(1.45, search.add_assumptions)
    while search.tasks and search.tasks[0][0] <= most_cost and search.sorting > 0:
        tick()
        before = time.thread_time()
        cost, _, task = heapq.heappop(search.tasks)
        repair = None
        with suppress(*FAULTS), quietly():
            repair = task()
        search.sorting -= time.thread_time() - before
        if repair is not None:
            search.found.append(repair := replace(repair, cost=round(cost, 2)))
            yield repair


class _Search:
    def __init__(self, draft: Draft, seconds: float) -> None:
        self.draft, self.patience = draft, 0.6 * seconds
        self.tasks: list[tuple[float, int, Task]] = []
        self.found: list[Repair] = []
        self.order = count()
        self.tried: set[tree.Expr] = set()
        self.meanings: dict[object, str] = {}  # of the repairs so far, with the kind of slip
        self.failures: Counter[object] = Counter()
        self.is_blind = False  # the claim fails only at instances that the screen misses
        self.sorting = _SORTING
        self.is_quick = True  # the last proof was
        self.singles: list[Edit] = []
        nodes = tree.walk([draft.claim.goal.statement])
        self.is_opaque = any(x.op in tree.QUANTIFIERS and not range_of(x) for x in nodes)

    def add(self, cost: float, task: Task) -> None:
        heapq.heappush(self.tasks, (cost, next(self.order), task))

    def is_false(self) -> bool:
        with quietly():
            self.is_opaque |= not any(self.draft.screen().samples(THOROUGH))
        if not self.draft.fits:
            return True
        goal, screen = self.draft.after()
        self.tried.add(goal)
        self.is_blind = screen.holds(goal, THOROUGH) is not False
        return not self.is_blind or self._verdict(self.draft.original) == "refuted"

    def _verdict(self, text: str) -> str:
        (claim,) = parse_claims(text)
        # Each attempt that gets nowhere halves the time for the next.
        before = time.thread_time()
        verdict = settle(claim, max(0, min(remaining(), self.patience))).verdict
        spent = time.thread_time() - before
        self.is_quick, self.sorting = spent < _QUICK, self.sorting + spent * (verdict != "refuted")
        self.patience = max(self.patience / (1 + (verdict == "undecided")), min(self.patience, 0.3))
        tick()
        return verdict

    def _is_wanted(self, kind: str, cost: float) -> bool:
        """Beside a small repair, a far larger one is a coincidence."""
        own = [x.cost for x in self.found if x.kind == kind]
        others = [x.cost for x in self.found if x.kind != kind]
        others = [2 * x + 0.1 if kind == "edit" else max(1.5 * x, 2.3) for x in others]
        return len(own) < 3 and cost <= min([math.inf, *(x + _WINDOW for x in own), *others])

    def _offer(self, edits: Iterator[Edit]) -> list[Edit]:
        (start, end), kept = self.draft.within, []
        for edit in edits:
            tick()
            if all(start <= x.site.start and x.site.end <= end for x in edit.changes):
                cost = edit.cost + merit.surcharge(self.draft, edit)
                if self._is_wanted("edit", cost):
                    self.add(cost, partial(self._screened, edit, cost))
                kept.append(edit)
        return kept

    def add_edits(self) -> None:
        if self.is_blind:  # many edits will pass the screen, and the provers must sort them
            self._offer(x for x in single_edits(self.draft) if x.cost < 1.5 or x.slip == "relation")
            return
        self.singles = self._offer(single_edits(self.draft))
        self._offer(exchanges(self.draft))
        if self.draft.fits:
            self.add(1.999, self._add_terms)
        self.add(2.001, self._add_larger)
        self.add(_PAIRS, self._add_pairs)

    def _add_larger(self) -> None:
        if self._is_wanted("edit", 2.0):
            more = self._offer(omissions(self.draft))
            self._offer(repeats(self.draft, self.singles + more))

    def _add_terms(self) -> None:
        if self._is_wanted("edit", 2.0):
            self._offer(from_the_gap(self.draft))

    def _add_pairs(self) -> None:
        if self._is_wanted("edit", _PAIRS) and all(x.kind != "edit" for x in self.found):
            self._offer(pairs(self.draft, self.singles))

    def _screened(self, edit: Edit, cost: float) -> Repair | None:
        if not self._is_wanted("edit", cost):
            return None
        goal, screen = self.draft.after(edit.changes)
        if goal in self.tried:
            return None
        self.tried.add(goal)
        # Where floats can tell nothing, the smallest edits go straight to the provers.
        passing = (True, None) if self.is_opaque and cost < 1.5 else (True,)
        if screen.holds(goal, THOROUGH) not in passing:
            return None
        if self.draft.fits and not merit.mends(self.draft.after()[0], goal, screen):
            return None
        meaning = merit.meaning(self.draft, edit, goal, screen)
        if self.is_blind and meaning == merit.meaning(self.draft, edit, *self.draft.after()):
            return None
        if edit.slip != "relation" and merit.is_loose(goal, screen):
            self.add(cost + _LOOSE, partial(self._proved, edit, cost + _LOOSE, meaning))
        elif meaning in self.meanings and self.meanings[meaning] != edit.slip:
            # Another way to the same sides is offered only if there is room.
            if cost < 2.2 and self._is_wanted("edit", cost + 0.4) and self.is_quick:
                self.add(cost + 0.9, partial(self._proved, edit, cost, (meaning, "again")))
        else:
            return self._proved(edit, cost, meaning)
        return None

    def _proved(self, edit: Edit, cost: float, meaning: object) -> Repair | None:
        draft, splices = self.draft, self.draft.splices(edit)
        if (
            meaning in self.meanings
            or self.failures[meaning] > 1
            or not self._is_wanted("edit", cost)
        ):
            return None
        text = spliced(draft.original, splices)
        if merit.is_trivial(draft, Draft(text), edit):
            return None
        if self._verdict(text) != "proved":
            self.failures[meaning] += 1
            return None
        self.meanings[meaning] = edit.slip
        message, shown = draft.message(edit), draft.changed(splices)
        return Repair("edit", message, text, slip=edit.slip, splices=splices, shown=shown)

    def add_assumptions(self) -> None:
        assumptions = Assumptions(self.draft)
        for cost, group in assumptions.groups():
            self.add(cost, partial(self._assumed, assumptions, group, cost))

    def _assumed(
        self, assumptions: Assumptions, group: list[Assumption], cost: float
    ) -> Repair | None:
        if not self._is_wanted("assumption", cost) or (least := assumptions.least(group)) is None:
            return None
        if (key := frozenset(least)) in self.meanings:
            return None
        self.meanings[key] = ""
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
