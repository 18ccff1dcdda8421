"""Slips planted in the text of true claims, by patterns that share nothing with the search."""

import random
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path

_CLAIMS = Path(__file__).parents[1] / "tests" / "prover"
_LETTER = r"\b[A-HJ-Z]\b(?![(\[])"
_SLIPS = {
    "sign": [(r" \+ ", " - "), (r" - ", " + ")],
    "transpose": [(r"'", ""), (rf"({_LETTER})(?!['^])", r"\1'")],
    "inverse": [(r"\binv\(", "("), (rf"(?<=\*)({_LETTER})", r"inv(\1)")],
    "factor": [(r"(?<=[ (])2\*", ""), (r"/2\b", ""), (r"(?<=[=+] )(?=[A-Za-z])", "2*")],
    "order": [(rf"({_LETTER}'?)\*({_LETTER}'?)", r"\2*\1")],
    "letter": [(r"\bA\b", "B"), (r"\bB\b", "A"), (r"\bx\b", "y"), (r"\bC\b", "A")],
    "matrix factor": [(rf"\*{_LETTER}'?(?!\^)", "")],
    "term": [(r" [-+] [\w'*]+(?=$| [-+=]|\))", "")],
    "index": [(r"\[(\w), (\w)\]", r"[\2, \1]"), (r"0\.\.", "1.."), (r"\^2\b", "")],
    "relation": [(r" <= ", " >= "), (r" >= ", " <= ")],
}


def true_claims(*names: str) -> Iterator[str]:
    """The texts in these files of tests/prover that have one claim, which the provers reach."""
    for name in names:
        for case in tomllib.loads((_CLAIMS / name).read_text(encoding="utf-8")).values():
            is_plain = case.get("verdict", "proved") == "proved" and "beyond_reach" not in case
            if is_plain and len(re.findall(r"(?m)^claim .*:", case["text"])) == 1:
                yield case["text"]


def planted(text: str, seed: int, kinds: tuple[str, ...] = tuple(_SLIPS)) -> str | None:
    """The text with one slip in its claim, or None if no pattern fits."""
    start, chance = text.index(":", text.rindex("claim ")), random.Random(seed)
    choices = []
    for kind in kinds:
        patterns = ((re.compile(old, re.MULTILINE), new) for old, new in _SLIPS[kind])
        if places := [(x, new) for old, new in patterns for x in old.finditer(text, start)]:
            choices.append(places)
    if not choices:
        return None
    found, new = chance.choice(chance.choice(choices))
    return text[: found.start()] + found.expand(new) + text[found.end() :]
