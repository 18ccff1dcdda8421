"""Results as one HTML file that needs no network and no script, and as a notebook's output."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import jinja2

from exactframes import __version__
from exactframes.language.mathml import MathML
from exactframes.language.typesetting import Typesetter
from exactframes.report import grids, statements, summary
from exactframes.report.plain import printable
from exactframes.report.statements import Sentence
from exactframes.result import Result

# Longer text is cut; `--json` has all of it.
_LONGEST = 20_000


@dataclass
class _Card:
    """One result, ready for the templates. Only `MathML`'s output is passed to them as markup."""

    result: Result
    anchor: str
    statements: list[statements.Statement]
    counterexample: list[tuple[str | None, str]]
    message: Sentence
    conditions: list[Sentence]
    scale: str | None
    drawings: list[grids.Drawing]
    figure: bytes
    unexpected: bool
    correction: "_Card | None" = None
    corrects: bool = False


def _figure(result: Result) -> bytes:
    histogram = result.details.get("histogram")
    if not histogram:
        return b""
    from exactframes.report.figures import draw_histogram

    plaintext = histogram.get("plaintext", "").encode()
    return draw_histogram(histogram["low"], histogram["counts"], plaintext, size=(5.0, 2.6))


def _card(result: Result, anchor: str) -> _Card:
    notation = MathML()
    return _Card(
        result,
        anchor,
        statements.statements(result, notation),
        statements.counterexample(result, notation),
        statements.sentence(result.message, result, notation),
        [statements.sentence(text, result, notation) for text in result.conditions],
        None if result._scale is None else Typesetter(notation).expr(result._scale),
        grids.drawings(result),
        _figure(result),
        summary.unexpected(result),
    )


def _cards(results: Sequence[Result]) -> list[_Card]:
    """A card for each result. In a ledger, `ID.corrected` is the correction of `ID`."""
    cards = [_card(result, f"r{number}") for number, result in enumerate(results, 1)]
    entries = {card.result.name: card for card in cards if "expected" in card.result.details}
    for name, card in entries.items():
        if correction := entries.get(name + summary.CORRECTED):
            card.correction, correction.corrects = correction, True
    return cards


def _findings(cards: Sequence[_Card]) -> list[tuple[str, list[_Card]]]:
    """What a reader who stops after the first screen should know, under headings."""
    groups: dict[str, list[_Card]] = {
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


def _shared_notes(cards: Sequence[_Card]) -> list[str]:
    """The notes that every figure has are given once, above them all."""
    notes = [card.result.notes for card in cards if card.figure]
    return [note for note in (notes[0] if notes else ()) if all(note in other for other in notes)]


def _as_text(value: Any) -> Any:
    """Escaping leaves control characters, which could reorder or hide what is shown."""
    if type(value) is not str:
        return "" if value is None else value
    more = len(value) - _LONGEST
    return printable(value if more <= 0 else f"{value[:_LONGEST]} … ({more:,} more characters)")


@cache
def _templates() -> jinja2.Environment:
    from markupsafe import Markup

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("exactframes.report"),
        autoescape=True,
        finalize=_as_text,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda data: Markup(b64encode(data).decode())
    environment.globals["FAULTS"] = summary.FAULTS
    return environment


def render_report(title: str, results: Sequence[Result]) -> str:
    """A whole page: the findings, an index, each statement, the figures, and how to read them."""
    cards = _cards(results)
    verdicts, bases = {r.verdict for r in results}, {r.basis for r in results}
    page = _templates().get_template("report.html")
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


def render_result(result: Result) -> str:
    """One result with its style, for a notebook."""
    return _templates().get_template("notebook.html").render(card=_card(result, ""))
