"""Results on a terminal."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence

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
_PAGE = 80  # the overview's width
_MESSAGES = {"proved": "computed", "observed": "measured"}
_HEADINGS = {
    "open": "NOT SETTLED, OR NOT AS EXPECTED",
    "wrong": "WRONG AS PRINTED",
    "proved": "PROVED",
    "observed": "ONLY OBSERVED: seen in experiments, which prove nothing",
}
_MARKS = {"*": "leans on a step made by hand.", "†": "rests on a cited theorem."}


def print_line(text: str, style: str = "") -> None:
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
    print_line(head, f"bold {COLOURS[result.verdict]}")
    if body:
        print_line(body)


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


def _print_facts(result: Result, corrects: bool, width: int) -> None:
    if summary.unexpected(result):
        print_line(f"  !! UNEXPECTED: the ledger expects {result.details['expected']}", "reverse")
    for label, text in _facts(result, corrects):
        print_line(_wrap(f"  {label + ':' * bool(label)}".ljust(_LABEL), text, width))


def print_audit(results: Iterable[Result]) -> list[Result]:
    """Print a ledger's results as a table, each as it arrives, and return them."""
    width = min(max(shutil.get_terminal_size().columns, 80), 120)
    print_line(_row("ID", "VERDICT", "BASIS", "WHERE", width), "bold")
    print_line("-" * width)
    seen: list[Result] = []
    for result in results:
        corrects = any(result.name == other.name + summary.CORRECTED for other in seen)
        if seen and not corrects:
            print_line("")
        seen.append(result)
        where, basis = result.details.get("where") or "", result.basis or ""
        row = _row(printable(result.name), result.verdict, basis, where, width)
        print_line(row, f"bold {COLOURS[result.verdict]}")
        _print_facts(result, corrects, width)
    print_line("-" * width)
    for line in (summary.tally(seen), *summary.notices(seen)):
        print_line(_wrap("", line, width))
    return seen


def _mark(result: Result) -> str:
    return f"{'*' * bool(result.details.get('by_hand')) + '†' * (result.basis == 'cited'):2}"


def _line(lead: str, text: str, name: str) -> str:
    """The entry's ID stands at the right margin."""
    text, name = _wrap(lead, text, _PAGE), printable(name)
    room = _PAGE - len(text.rpartition("\n")[2])
    return text + name.rjust(room) if room > len(name) + 1 else f"{text}\n{name:>{_PAGE}}"


def _print_fault(result: Result, correction: Result | None) -> None:
    about = result.details
    kind = summary.FAULTS.get(about.get("fault") or "", "refuted")
    print_line("\n" + _line("  ", _placed(result, kind), result.name), "bold red")
    label = "  false:" if result.refuted else "  holds:"
    lines = [(_mark(result) + label, about["claim"])]
    if correction is not None:
        lines.append((_mark(correction) + "  right:", correction.details["claim"]))
    elif result.refuted:
        lines.append(("    at:", "; ".join(result.counterexample_lines())))
        lines.append(("    why:", result.message))
    if correction is None:
        lines += [("    note:", note) for note in result.notes if not note.startswith(BY_HAND)]
    for lead, text in lines:
        if text:
            print_line(_wrap(lead.ljust(11), text, _PAGE))


def _placed(result: Result, text: str) -> str:
    return ": ".join(filter(None, (result.details["where"], text)))


def print_overview(title: str, results: Sequence[Result], briefs: Mapping[str, str]) -> None:
    """A ledger's results in short: what is wrong, with its correction, then a line for the rest."""
    proved = {r.name: r for r in results if r.proved and not summary.unexpected(r)}
    sections: dict[str, list[Result]] = {"open": [], "wrong": [], "proved": [], "observed": []}
    corrections: set[str] = set()
    for result in results:
        if summary.unexpected(result) or result.verdict in ("undecided", "error"):
            sections["open"].append(result)
        elif result.refuted or (result.proved and result.details["fault"]):
            sections["wrong"].append(result)
            corrections.add(result.name + summary.CORRECTED)
        elif not (result.proved and result.name in corrections):
            sections[result.verdict].append(result)
    print_line(_wrap("", title, _PAGE), "bold")
    for key, members in sections.items():
        if members:
            print_line("\n" + _HEADINGS[key], "bold")
        for result in members:
            if key == "open":
                print_line(_line("  ", _placed(result, result.verdict), result.name), "bold yellow")
                _print_facts(result, False, _PAGE)
            elif key == "wrong":
                _print_fault(result, proved.get(result.name + summary.CORRECTED))
            else:
                text = briefs.get(result.name) or _placed(result, result.details["claim"])
                print_line(_line(_mark(result), text, result.name))
    used = "".join(map(_mark, results))
    marks = [f"{mark} {meaning}" for mark, meaning in _MARKS.items() if mark in used]
    more = "--detail or --only ID gives exact statements, with their conditions and scope."
    print_line("")
    for line in ("  ".join(marks), more, summary.tally(results), *summary.notices(results)):
        if line:
            print_line(_wrap("", line, _PAGE))
