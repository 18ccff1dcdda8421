"""Errata with their right forms, and whether a repair is the one that was meant."""

import re
import tomllib
from pathlib import Path

from exactframes.language import tree
from exactframes.language.parser import parse_claims
from exactframes.prover.repairs.screen import Screen

_SLIP = re.compile("«(.*?)¦(.*?)»")


def errata(name):
    """Each name, with its wrong text and its right one."""
    cases = tomllib.loads((Path(__file__).parent / name).read_text(encoding="utf-8"))
    for label, case in cases.items():
        wrong = case.get("wrong") or _SLIP.sub(r"\2", case["text"])
        yield label, wrong, case.get("right") or _SLIP.sub(r"\1", case["text"])


def is_meant(statement, right):
    """Whether it has the same relation, sides of the same values, and equivalent assumptions."""
    (ours,), (meant,) = parse_claims(statement), parse_claims(right)
    for one, other in ((ours, meant), (meant, ours)):
        if not all(Screen.of(one).holds(x.statement) is not False for x in other.assumptions):
            return False
    a, b = ours.goal.statement, meant.goal.statement
    if a is b:
        return True
    if a.op != b.op or [x.shape for x in a.args] != [x.shape for x in b.args]:
        return False
    pairs = zip(a.args, b.args, strict=True)
    return all(
        x is y or (x.shape != tree.TRUTH and Screen.of(meant).holds(tree.compare("=", x, y)))
        for x, y in pairs
    )


def is_as_written(statement, right):
    """Whether its lets and its claim are even spelled the same, but for spaces and brackets."""

    def spelling(text):
        return [
            re.sub(r"[\s()]", "", x) for x in text.splitlines() if x.startswith(("let", "claim"))
        ]

    return spelling(statement) == spelling(right) and is_meant(statement, right)
