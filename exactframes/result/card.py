"""One result as HTML that needs no network and no script."""

from base64 import b64encode
from dataclasses import dataclass
from functools import cache
from typing import Any

import jinja2

from exactframes.language.typeset.layout import Typesetter
from exactframes.language.typeset.mathml import MathML
from exactframes.plain import printable
from exactframes.result import grids, statements, summary
from exactframes.result.record import Record
from exactframes.result.statements import Sentence, Statement

# Longer text is cut; `--json` has all of it.
_LONGEST = 20_000


@dataclass
class Card:
    """One result, ready for the templates. Only `MathML`'s output is passed to them as markup."""

    result: Record
    anchor: str
    statements: list[Statement]
    counterexample: list[tuple[str | None, str]]
    message: Sentence
    conditions: list[Sentence]
    scale: str | None
    drawings: list[grids.Drawing]
    figure: bytes
    unexpected: bool
    repairs: list[tuple[str, list[Statement]]]
    correction: "Card | None" = None
    corrects: bool = False


def _figure(result: Record) -> bytes:
    histogram = result.details.get("histogram")
    if not histogram:
        return b""
    from exactframes.result.figures import draw_histogram

    plaintext = histogram.get("plaintext", "").encode()
    return draw_histogram(histogram["low"], histogram["counts"], plaintext, size=(5.0, 2.6))


def card_of(result: Record, anchor: str) -> Card:
    notation = MathML()
    return Card(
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
        [(x.message, statements.repaired(x, notation)) for x in result.repairs],
    )


def _as_text(value: Any) -> Any:
    """Escaping leaves control characters, which could reorder or hide what is shown."""
    if type(value) is not str:
        return "" if value is None else value
    more = len(value) - _LONGEST
    return printable(value if more <= 0 else f"{value[:_LONGEST]} … ({more:,} more characters)")


@cache
def templates(*packages: str) -> jinja2.Environment:
    """The card's templates, and those of `packages`."""
    from markupsafe import Markup

    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(
            [jinja2.PackageLoader(name) for name in (__package__, *packages)]
        ),
        autoescape=True,
        finalize=_as_text,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda data: Markup(b64encode(data).decode())
    environment.globals["FAULTS"] = summary.FAULTS
    return environment


def render_result(result: Record) -> str:
    """One result with its style, for a notebook."""
    return templates().get_template("notebook.html").render(card=card_of(result, ""))
