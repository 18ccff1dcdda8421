"""A review on a terminal, and the excerpts and the summary that its page shares."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rich.cells import cell_len

from exactframes.plain import printable
from exactframes.report.terminal import print_line
from exactframes.result import Result
from exactframes.reviewer.document import Document

# Each finding, counted as one and as several.
FINDINGS = {
    "slip": ("slip", "slips"),
    "holds": ("holds", "hold"),
    "holds-if": ("holds with an assumption", "hold with an assumption"),
    "given": ("given", "given"),
    "open": ("open", "open"),
    "unread": ("unread", "unread"),
}
_WIDTH, _MARGIN = 120, 40  # of a line that is shown whole; and else on each side of the mark
_LINES = 6


@dataclass(frozen=True)
class Line:
    """A line of source, of which `marked` matters. A continuation may have no `number`."""

    number: int | None
    before: str
    marked: str
    after: str


def _lines(text: str, start: int, end: int, number: int | None) -> list[Line]:
    """The lines that `text[start:end]` is on."""
    before = text[max(start - _WIDTH, 0) : start].rpartition("\n")[2]
    after = text[end : end + _WIDTH].partition("\n")[0]
    if len(before) + len(after) >= _WIDTH:
        before = before if len(before) <= _MARGIN else "…" + before[-_MARGIN:]
        after = after if len(after) <= _MARGIN else after[:_MARGIN] + "…"
    pieces = text[start:end].split("\n")
    lines = []
    for place, piece in enumerate(pieces[:_LINES]):
        first, last = place == 0, place == len(pieces) - 1
        marked = piece.lstrip() if not first else piece
        lead = before if first else piece[: len(piece) - len(marked)]
        if len(marked) > 3 * _WIDTH or (place == _LINES - 1 and not last):
            marked = marked[: 3 * _WIDTH] + " …"
        parts = (printable(x.replace("\t", "  ")) for x in (lead, marked, after * last))
        lines.append(Line(number if first else None, *parts))
    return lines


def written(document: Document, result: Result) -> list[Line]:
    """The link's source, from its sign to the end of its right side."""
    sign, right = result.details["sign"], result.details["right"]
    end = right["end"] if right["file"] == sign["file"] else 0
    return _lines(document.texts[sign["file"]], sign["start"], max(end, sign["end"]), sign["line"])


def _shared(first: str, second: str) -> int:
    """How many characters the two start with alike."""
    pairs = enumerate(zip(first, second, strict=False))
    return next((place for place, (a, b) in pairs if a != b), min(len(first), len(second)))


def mended(document: Document, repair: Mapping[str, Any]) -> list[Line]:
    """The source as a repair would leave it, with the change marked."""
    span, new = repair.get("span"), repair.get("latex")
    if not span or not new:
        return []
    text, start, end = document.texts[span["file"]], span["start"], span["end"]
    old = text[start:end]
    same = _shared(old, new)
    tail = _shared(old[same:][::-1], new[same:][::-1])
    number = span["line"] + old.count("\n", 0, same)
    changed = text[:start] + new + text[end:]
    return _lines(changed, start + same, start + len(new) - tail, number)


def edits(result: Result) -> list[Mapping[str, Any]]:
    return list(result.details.get("repairs") or ())


def counts(results: Sequence[Result]) -> Counter[str]:
    return Counter(result.details["finding"] for result in results if result.verdict != "error")


def tally(results: Sequence[Result]) -> str:
    """`1 slip in 9 links: 6 hold, 2 given.`"""
    found = counts(results)
    total = found.total()
    if not total:
        return "No displayed relations were found."
    words = {key: f"{found[key]} {pair[found[key] != 1]}" for key, pair in FINDINGS.items()}
    rest = ", ".join(text for key, text in words.items() if found[key] and key != "slip")
    head = words["slip"] if found["slip"] else "No slip found"
    return f"{head} in {total} link{'s' * (total != 1)}{': ' * bool(rest)}{rest}."


def _print_lines(lines: Sequence[Line], label: str, mark: str, style: str) -> None:
    blank = " " * len(label)
    for line in lines:
        lead = label if line.number else blank
        print_line(f"{lead} | {line.before}{line.marked}{line.after}".rstrip())
        if line.marked.strip():
            marks = " " * cell_len(line.before) + mark * cell_len(line.marked.rstrip())
            print_line(f"{blank} | {marks}", style)


def print_slips(document: Document, results: Sequence[Result]) -> None:
    """Each with its source, the source as the best repair leaves it, and the others in words."""
    for result in results:
        details = result.details
        if details["finding"] != "slip":
            continue
        place = f"{details['file']}:{details['line']}:{details['column']}"
        print_line(f"{place}: slip: {result.message}", "bold red")
        old, repairs = written(document, result), edits(result)
        new = mended(document, repairs[0]) if repairs else []
        is_elsewhere = new and new[0].number != details["line"]
        label = f"fix {new[0].number}" if is_elsewhere else "fix"
        width = max(len(label), len(str(details["line"]))) + 1
        _print_lines(old, f"{details['line']:>{width}}", "^", "red")
        _print_lines(new, f"{label:>{width}}", "~", "green")
        for repair in repairs[1:]:
            print_line(f"{'or':>{width}} = {repair['message']}")
        print_line("")


def print_rest(results: Sequence[Result], show_all: bool) -> None:
    """A line for each link that needs an assumption, or for every link, and the summary."""
    for result in results:
        finding = result.details.get("finding")
        if finding == "holds-if" or (finding and show_all):
            print_line(f"{result.name}: {finding}: {result.message}".removesuffix(": "))
    print_line(tally(results), "bold")
