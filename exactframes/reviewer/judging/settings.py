"""Which of the known facts to try a link under, from none to all that bear on it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from exactframes.reviewer.context.facts import Fact, Known, subject
from exactframes.reviewer.context.usage import Usage
from exactframes.reviewer.notation.tree import Node
from exactframes.reviewer.reading.claims import Goal
from exactframes.reviewer.reading.scope import Setting

_MOST_EQUATIONS = 5
_MOST_ALTERNATIVES = 4


def bare_setting(known: Known, usage: Usage) -> Setting:
    """Only what is declared of each name."""
    adjectives = (x for x in known.facts if x.is_adjective and x.sides[0].is_name)
    return Setting(known, usage, adjectives=tuple(adjectives))


def full_setting(known: Known, usage: Usage) -> Setting:
    return replace(bare_setting(known, usage), definitions=tuple(known.definitions().values()))


def _stems(keys: frozenset[str]) -> set[str]:
    """So that what is said of x_i bears on x_j."""
    return {key.replace("_{j}", "_{i}") for key in keys}


def bearing(
    known: Known, goal: Goal, facts: Sequence[Fact], cited: Sequence[str] = ()
) -> list[Fact]:
    """The relations among these that are about the goal's names; the likeliest first."""
    near = _stems(known.reach([goal.left, goal.right]))
    defined = known.definitions()
    found: list[tuple[tuple[bool, int, int], Fact]] = []
    for age, fact in enumerate(reversed(facts)):
        is_declared = (
            fact.is_adjective and fact.sides[0].is_name and fact.sides[0].key not in defined
        )
        is_order = not fact.is_adjective and fact.sign != "=" and goal.sign == "="
        if is_declared or is_order or fact.rival or defined.get(fact.sides[0].key) is fact:
            continue
        own = _stems(known.reach(fact.sides)) - defined.keys()
        strangers = len(own - near)
        is_cited = bool({*fact.labels} & {*cited})
        if own & near and (is_cited or strangers <= len(own & near) // 2):
            found.append(((not is_cited, strangers, age), fact))
    return [fact for _, fact in sorted(found, key=lambda pair: pair[0])][:_MOST_EQUATIONS]


def settings_for(
    known: Known, usage: Usage, goal: Goal, cited: Sequence[str], may_go_on: bool
) -> Iterator[Setting]:
    """Facts that are at odds leave no instance together, so each is also tried alone.

    With `may_go_on`, the link may follow from an older definition or from a slip.
    """
    bare, full = bare_setting(known, usage), full_setting(known, usage)
    yield bare
    yield full
    equations = bearing(known, goal, list(known.facts), cited)
    for fact in equations:
        yield replace(full, facts=(fact,))
    for most in range(2, len(equations) + 1):
        yield replace(full, facts=tuple(equations[:most]))
    if own := [x for x in equations if _is_within(x, goal)]:
        yield replace(bare, facts=tuple(own))
    near = known.reach([goal.left, goal.right])
    others = [x for x in known.facts if x not in full.definitions and (x.defines or x.rival)]
    for fact in [x for x in others if x.sides[0].key in near or not x.defines][
        -_MOST_ALTERNATIVES:
    ]:
        if may_go_on:
            yield with_fact(full, fact)


def with_lemmas(known: Known, usage: Usage, goal: Goal) -> Iterator[Setting]:
    lemmas = [x for x, _ in reversed(known.shown) if _is_within(x, goal)]
    bare = bare_setting(known, usage)
    yield from (replace(bare, facts=(x,)) for x in lemmas[:3])
    if lemmas[1:]:
        yield replace(bare, facts=tuple(lemmas[:3]))


def with_fact(setting: Setting, fact: Fact) -> Setting:
    """A definition takes the place of any other of its name."""
    if fact.is_adjective and fact.sides[0].is_name:
        return replace(setting, adjectives=(*setting.adjectives, fact))
    if not fact.defines:
        return replace(setting, facts=(*setting.facts, fact))
    kept = (x for x in setting.definitions if subject(x.sides[0]) != subject(fact.sides[0]))
    return replace(setting, definitions=(*kept, fact))


def _is_within(fact: Fact, goal: Goal) -> bool:
    return fact.keys <= {x.key for side in (goal.left, goal.right) for x in side.names}


def is_fresh(known: Known, name: Node, other: Node) -> bool:
    """Whether nothing is known of this name, so that an equation for it can only define it."""
    is_named = name.bare.op in ("symbol", "call", "opaque")
    filed = subject(name)
    letter = name.bare.name or name.bare.args[0].name if is_named else ""
    return (
        is_named
        and name.key not in known.reach([other])
        and not letter.startswith(
            ("\\dot{", "d{", "I", "\\mathbf{I}", "\\mathbf{0}", "\\mathbf{1}")
        )
        and not any(
            name.key in x.keys or (x.defines and subject(x.sides[0]) == filed)
            for x in known.facts
            if not x.is_adjective
        )
    )
