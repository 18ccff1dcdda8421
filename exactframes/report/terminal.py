"""Results on a terminal."""

import shutil
import sys
import textwrap
from collections.abc import Iterable

from exactframes.ledger import BY_HAND
from exactframes.plain import printable
from exactframes.result import Result, summary
from exactframes.result.outline import outline

COLOURS = {
    "proved": "green",
    "refuted": "red",
    "undecided": "yellow",
    "observed": "cyan",
    "error": "magenta",
}

# The widths of the audit's columns ID, VERDICT and BASIS. WHERE takes the rest of the line.
_ID, _VERDICT, _BASIS = 35, 11, 13
_LABEL = 19
_MESSAGES = {"proved": "computed", "observed": "measured"}


def _print(text: str, style: str = "") -> None:
    """What the output's encoding lacks is spelled out, like control characters."""
    encoding = sys.stdout.encoding or "utf-8"
    text = printable(text).encode(encoding, "backslashreplace").decode(encoding)
    if style and sys.stdout.isatty():
        from rich.console import Console
        from rich.text import Text

        Console().print(Text(text, style=style), soft_wrap=True)
    else:
        print(text, flush=True)


def print_result(result: Result) -> None:
    head, _, body = repr(result).partition("\n")
    _print(head, f"bold {COLOURS[result.verdict]}")
    if body:
        _print(body)


def _wrap(lead: str, text: str, width: int) -> str:
    hang = " " * len(lead)
    lines = textwrap.wrap(
        printable(text), width, initial_indent=lead, subsequent_indent=hang, break_on_hyphens=False
    )
    return "\n".join(lines) or lead.rstrip()


def _row(name: str, verdict: str, basis: str, where: str, width: int) -> str:
    above = ""
    if len(name) >= _ID:
        above, name = _wrap("", name, width) + "\n", ""
    return above + _wrap(f"{name:{_ID}}{verdict:{_VERDICT}}{basis:{_BASIS}}", where, width)


def _labelled(label: str, lines: Iterable[str]) -> list[tuple[str, str]]:
    return [("" if place else label, line) for place, line in enumerate(lines)]


def _facts(result: Result, corrects: bool) -> list[tuple[str, str]]:
    """The labelled lines under a row: the sentence, then what the machine settled."""
    fault = None if corrects else summary.FAULTS.get(result.details.get("fault") or "")
    by_hand = result.details.get("by_hand") or ""
    # Figures share their notes, which the report gives once.
    notes = () if "histogram" in result.details else result.notes
    facts = [
        ("corrected claim" if corrects else "claim", result.details.get("claim") or ""),
        *_labelled("statement", outline(result.statement)),
        ("provided", "; ".join(result.conditions)),
        ("by hand", by_hand),
        ("scope", result.scope),
        *_labelled("counterexample", result.counterexample_lines()),
        (_MESSAGES.get(result.verdict, "why"), result.message),
        ("fault", fault or ""),
        *(("note", note) for note in notes if note != BY_HAND + by_hand),
    ]
    return [(label, text) for label, text in facts if text]


def print_audit(results: Iterable[Result]) -> list[Result]:
    """Print a ledger's results as a table, each as it arrives, and return them."""
    width = min(max(shutil.get_terminal_size().columns, 80), 120)
    _print(_row("ID", "VERDICT", "BASIS", "WHERE", width), "bold")
    _print("-" * width)
    seen: list[Result] = []
    for result in results:
        corrects = any(result.name == other.name + summary.CORRECTED for other in seen)
        if seen and not corrects:
            _print("")
        seen.append(result)
        where, basis = result.details.get("where") or "", result.basis or ""
        row = _row(printable(result.name), result.verdict, basis, where, width)
        _print(row, f"bold {COLOURS[result.verdict]}")
        if summary.unexpected(result):
            _print(f"  !! UNEXPECTED: the ledger expects {result.details['expected']}", "reverse")
        for label, text in _facts(result, corrects):
            _print(_wrap(f"  {label + ':' * bool(label)}".ljust(_LABEL), text, width))
    _print("-" * width)
    for line in (summary.tally(seen), *summary.notices(seen)):
        _print(_wrap("", line, width))
    return seen
