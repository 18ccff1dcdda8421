"""What the terminal and the HTML report both say about a list of results."""

from collections import Counter
from collections.abc import Iterable, Sequence

from exactframes.result.record import Record

CORRECTED = ".corrected"

FAULTS = {"misprint": "a misprint", "gap": "a gap in the argument"}
VERDICTS = {
    "proved": "true throughout its scope",
    "refuted": "false, as an exact counterexample or computation shows",
    "undecided": "neither proved nor refuted",
    "observed": "seen in an experiment, which proves nothing",
    "error": "the input could not be read",
}
BASES = {
    "certificate": "a small checker, which shares no code with the prover and replayed each step",
    "computation": "exact arithmetic in exactframes and its libraries",
    "solver": "the answer of the z3 solver",
    "cited": "a published theorem, which is not proved here",
    "experiment": "seeded trials",
}


def unexpected(result: Record) -> bool:
    """Whether a ledger expects another verdict."""
    return result.details.get("expected") not in (None, result.verdict)


def notices(results: Iterable[Record]) -> list[str]:
    """Each `details["notice"]`, once: what a reader must be told whatever else they skip."""
    return list(dict.fromkeys(filter(None, (result.details.get("notice") for result in results))))


def tally(results: Sequence[Record]) -> str:
    """`3 statements: 2 proved, 1 refuted.`, and for a ledger whether it expects as much."""
    counts: Counter[str] = Counter(result.verdict for result in results)
    words = {verdict: "not read" if verdict == "error" else verdict for verdict in VERDICTS}
    parts = ", ".join(f"{counts[key]} {word}" for key, word in words.items() if counts[key])
    if not parts:
        return "No statements."
    text = f"{len(results)} statement{'s' * (len(results) != 1)}: {parts}."
    if by_hand := sum(bool(result.details.get("by_hand")) for result in results):
        text += f" {by_hand} lean{'s' * (by_hand == 1)} on a step made by hand."
    if surprises := [result.name for result in results if unexpected(result)]:
        return f"{text} Not what the ledger expects: {', '.join(surprises)}."
    if all("expected" in result.details for result in results):
        return f"{text} Each verdict is the one that the ledger expects."
    return text
