"""A review as one HTML page that needs no network and no script."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from exactframes import __version__
from exactframes.report import review
from exactframes.report.formulas import runs_of, typeset
from exactframes.result import Result
from exactframes.result.card import card_of, templates
from exactframes.reviewer.document import Break, Document, Formula, Prose, spell

MEANINGS = {
    "slip": "false as read, and a small edit makes it a true step",
    "holds-if": "false as read, and proved with an assumption that was not found in the text",
    "holds": "proved from what the document has declared, defined, assumed or shown before it",
    "given": "a definition, a model or an equation to solve; later links may rest on it",
    "open": "read, and not settled: it may be right or wrong",
    "unread": "its notation was not understood, so it was not checked",
}


@dataclass(frozen=True)
class Link:
    """`continues` if its left side is the right side of the link before it."""

    result: Result
    document: Document
    anchor: str
    continues: bool


@dataclass
class Block:
    """A "file", "heading", "title", "text", "display" or "chain". A run is LaTeX, or words."""

    kind: str
    runs: list[tuple[bool, str]] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)


def _latex(formula: Formula) -> str:
    text = spell(formula.tokens)
    has_rows = re.match("align|flalign|eqnarray|IEEE|gather|multline", formula.environment)
    return rf"\begin{{aligned}}{{}}{text}\end{{aligned}}" if has_rows else text


def _words(prose: Prose) -> str:
    return re.sub(r"\\ref\{([^{}]*)\}", r"(\1)", prose.text).replace("``", "“").replace("''", "”")


def _blocks(document: Document, results: Sequence[Result], prefix: str) -> Iterator[Block]:
    """The document in order, with each display that has links as a chain of them."""
    chains: dict[tuple[str, int], list[Link]] = defaultdict(list)
    for number, result in enumerate(results, 1):
        details = result.details
        chain = chains[details["display"]["file"], details["display"]["start"]]
        continues = bool(chain) and chain[-1].result.details["right"] == details["left"]
        chain.append(Link(result, document, f"{prefix}-{number}", continues))
    block, file = Block("text"), ""
    for part in document.parts:
        if part.span.file != file and len(document.texts) > 1:
            file = part.span.file
            yield from (block, Block("file", [(False, file)]))
            block = Block("text")
        if isinstance(part, Prose):
            block.runs.append((False, _words(part)))
        elif isinstance(part, Formula) and not part.environment:
            block.runs.append((True, _latex(part)))
        elif isinstance(part, Formula):
            links = chains.pop((part.span.file, part.span.start), [])
            yield from (
                block,
                Block("chain" if links else "display", [(True, _latex(part))], links),
            )
            block = Block("text")
        elif isinstance(part, Break):
            yield block
            if part.kind == "begin":
                yield Block("title", [(False, part.name.capitalize())])
            block = Block("heading" if part.kind == "heading" else "text")
    yield block
    yield from (Block("chain", [(False, "")], links) for links in chains.values())


def render_review(
    names: Sequence[str],
    reviews: Sequence[tuple[Document, Sequence[Result]]],
    results: Sequence[Result],
) -> str:
    """The slips, the links that need an assumption, and each document with its links marked."""
    documents = [
        (document, [block for block in _blocks(document, found, f"link{number}") if block.runs])
        for number, (document, found) in enumerate(reviews, 1)
    ]
    links = [link for _, blocks in documents for block in blocks for link in block.links]
    page = templates(__package__).get_template("review.html")
    return page.render(
        title=f"Review of {names[0] if len(names) == 1 else f'{len(names)} files'}",
        tally=review.tally(results),
        counts=review.counts(results),
        meanings=MEANINGS,
        errors=[result for result in results if result.verdict == "error"],
        documents=documents,
        links=links,
        typeset=typeset,
        runs_of=runs_of,
        card_of=card_of,
        written=review.written,
        mended=review.mended,
        edits=review.edits,
        version=__version__,
    )
