"""Results as one HTML page that needs no network and no script."""

from collections.abc import Sequence

from exactframes import __version__
from exactframes.result import Result, summary
from exactframes.result.card import Card, card_of, templates


def _cards(results: Sequence[Result]) -> list[Card]:
    """A card for each result. In a ledger, `ID.corrected` is the correction of `ID`."""
    cards = [card_of(result, f"r{number}") for number, result in enumerate(results, 1)]
    entries = {card.result.name: card for card in cards if "expected" in card.result.details}
    for name, card in entries.items():
        if correction := entries.get(name + summary.CORRECTED):
            card.correction, correction.corrects = correction, True
    return cards


def _findings(cards: Sequence[Card]) -> list[tuple[str, list[Card]]]:
    """What a reader who stops after the first screen should know, under headings."""
    groups: dict[str, list[Card]] = {
        heading: []
        for heading in (
            "Not what the ledger expects",
            "Main findings",
            "Gaps in an argument",
            "Refuted",
            "Misprints",
            "Undecided",
            "Not read",
            "Experiments",
        )
    }
    by_fault = {"gap": "Gaps in an argument", "misprint": "Misprints"}
    by_verdict = {"refuted": "Refuted", "undecided": "Undecided", "error": "Not read"}
    for card in cards:
        details, verdict = card.result.details, card.result.verdict
        if card.unexpected:
            groups["Not what the ledger expects"].append(card)
        elif details.get("finding"):
            groups["Main findings"].append(card)
        elif card.corrects:
            continue
        elif heading := by_fault.get(details.get("fault") or "") or by_verdict.get(verdict):
            groups[heading].append(card)
        elif verdict == "observed" and not card.figure:
            groups["Experiments"].append(card)
    return [(heading, members) for heading, members in groups.items() if members]


def _shared_notes(cards: Sequence[Card]) -> list[str]:
    """The notes that every figure has are given once, above them all."""
    notes = [card.result.notes for card in cards if card.figure]
    return [note for note in (notes[0] if notes else ()) if all(note in other for other in notes)]


def render_report(title: str, results: Sequence[Result]) -> str:
    """A whole page: the findings, an index, each statement, the figures, and how to read them."""
    cards = _cards(results)
    verdicts, bases = {r.verdict for r in results}, {r.basis for r in results}
    page = templates(__package__).get_template("report.html")
    return page.render(
        title=title,
        tally=summary.tally(results),
        notices=summary.notices(results),
        findings=_findings(cards),
        cards=cards,
        shared_notes=_shared_notes(cards),
        verdicts={word: text for word, text in summary.VERDICTS.items() if word in verdicts},
        bases={word: text for word, text in summary.BASES.items() if word in bases},
        version=__version__,
    )
