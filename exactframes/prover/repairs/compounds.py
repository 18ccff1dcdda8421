"""Several edits at once: one slip made in several places, and two slips."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from exactframes.prover.repairs.changes import Change, Edit
from exactframes.prover.repairs.draft import Draft
from exactframes.prover.repairs.edits import Edits
from exactframes.prover.repairs.parts import Part

_MOST_PAIRED = 90  # single edits


def _place(change: Change) -> tuple[int, int]:
    return change.site.start, -change.site.end


def _together(cost: float, edits: Sequence[Edit]) -> Edits:
    changes = sorted((x for edit in edits for x in edit.changes), key=_place)
    if all(a.site.end <= b.site.start or a.holds(b) for a, b in combinations(changes, 2)):
        yield Edit(cost, edits[0].slip, "", (), tuple(changes), tuple(edits))


def repeats(draft: Draft, edits: Sequence[Edit]) -> Edits:
    alike: dict[object, list[Edit]] = defaultdict(list)
    for edit in edits:
        if edit.cost < 2.35 and edit.named and edit.slip not in ("relation", "function"):
            parts = ((x.template, *map(draft.show, (x.site, *x.holes))) for x in edit.changes)
            alike[edit.words, *parts].append(edit)
    for group in alike.values():
        choices = {tuple(group)} | set(combinations(group, 2) if len(group) < 6 else ())
        for home in {draft.home(x.named[0]) for x in group}:
            choices.add(tuple(x for x in group if draft.home(x.named[0]) is home))
        for chosen in sorted(choices, key=lambda x: [y.named[0].start for y in x]):
            cost = min(max(2.01, group[0].cost + 0.8), 2.85)
            cost += 0.3 * (len({draft.home(x.named[0]) for x in chosen}) > 1)
            for edit in _together(cost, chosen) if chosen[1:] else ():
                if len(chosen) == len(group):
                    where = " in both places" if len(group) == 2 else " everywhere"
                    edit = replace(group[0], cost=cost, changes=edit.changes, where=where)
                yield edit
    yield from _mirrored(draft, edits)


def exchanges(draft: Draft) -> Edits:
    for home in dict.fromkeys(map(draft.home, draft.parts)):
        yield from _exchanged(draft, home) if home.op != "relation" else ()


def _mirrored(draft: Draft, edits: Sequence[Edit]) -> Edits:
    """A slip in X that is also in X', or in the other cross term of a square."""
    for a, b in combinations([x for x in edits if x.cost <= 1.35 and x.named], 2):
        x, y = a.named[0], b.named[0]
        is_alike = a.slip == b.slip != "relation" and draft.home(x) is draft.home(y)
        if is_alike and _letters(draft, x) == _letters(draft, y):
            yield from _together(2.3, (a, b))


def _letters(draft: Draft, part: Part) -> list[str]:
    return sorted(draft.show(x) for x in part.walk() if not x.args)


def _exchanged(draft: Draft, home: Part) -> Edits:
    """Two letters that have changed places throughout a side."""
    places: dict[str, list[Part]] = defaultdict(list)
    for x in home.walk():
        if x.op in ("leaf", "let") and draft.show(x) in draft.names:
            places[draft.show(x)].append(x)
    for a, b in combinations(places, 2):
        changes = [Change(x, b) for x in places[a]] + [Change(x, a) for x in places[b]]
        yield Edit(1.75, "letter", f"exchange {a} and {b} in {{0}}", (home,), tuple(changes))


def pairs(draft: Draft, edits: Sequence[Edit]) -> Edits:
    cheapest = sorted(edits, key=lambda x: x.cost)[:_MOST_PAIRED]
    for a, b in combinations(cheapest, 2):
        homes = [draft.home(x.changes[0].site) for x in (a, b)]
        # With both sides changed, a false claim can become any true one.
        if homes[0] is homes[1] or None in (homes[0].parent, homes[1].parent) or not draft.fits:
            yield from _together(1.1 + a.cost + b.cost + 0.4 * (a.slip != b.slip), (a, b))
