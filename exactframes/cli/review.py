"""`exactframes review`."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from exactframes import files
from exactframes.cli.common import AsJson, Force, Report, option, progress, warn
from exactframes.errors import ExactFramesError, InputError, refusing_depth

if TYPE_CHECKING:
    from exactframes.result import Result
    from exactframes.reviewer.document import Document

_LONG = 20  # links, from which a file gets a progress bar


def command(
    paths: Annotated[
        list[str],
        typer.Argument(metavar="FILE...", help="LaTeX, Markdown with maths, or notebooks."),
    ],
    timeout: Annotated[float, option("--timeout", "SECONDS", "The most time for each link.")] = 3,
    show_all: Annotated[
        bool, typer.Option("--all", help="List every link, with what was found.")
    ] = False,
    report: Report = None,
    claims: Annotated[
        str | None, option("--claims", "DIR", "Save each link as a claims file in this directory.")
    ] = None,
    as_json: AsJson = False,
    force: Force = False,
) -> None:
    """Find the slips in a document's derivations, and how to mend them."""
    from exactframes.cli.results import print_json
    from exactframes.prover.turns import check_timeout
    from exactframes.report import review as shown
    from exactframes.result import Result

    check_timeout(timeout)
    if report is not None:
        files.check_output(report, force)
    if claims is not None and os.path.lexists(claims) and not os.path.isdir(claims):
        raise InputError(f"cannot make the directory {claims}: there is a file of that name")
    reviews: list[tuple[Document, list[Result]]] = []
    results: list[Result] = []
    for path, document in _documents(paths).items():
        try:
            if isinstance(document, InputError):
                raise document
            found = _reviewed(path, document, timeout)
        except ExactFramesError as error:
            warn(f"error: {error}" if path in str(error) else f"error: {path}: {error}")
            results.append(Result(name=path, verdict="error", message=str(error)))
            continue
        reviews.append((document, found))
        results += found
        if not as_json:
            shown.print_slips(document, found)
    if as_json:
        print_json(results)
    elif reviews:
        shown.print_rest(results, show_all)
    if claims is not None:
        _save_claims(results, claims, force)
    if report is not None:
        from exactframes.report.review_page import render_review

        files.write_text(report, render_review(paths, reviews, results), force)
    is_bad = any(result.verdict == "error" for result in results)
    raise typer.Exit(2 if is_bad else int(any(result.refuted for result in results)))


def _documents(paths: Sequence[str]) -> dict[str, "Document | InputError"]:
    """Each file once, and none that another of them includes: `*.tex` names the chapters too."""
    from exactframes.reviewer.sources import read_document

    found: dict[str, Document | InputError] = {}
    included: set[str] = set()
    for path in dict.fromkeys(paths):
        try:
            if _identity(path) not in included:
                with refusing_depth():
                    found[path] = document = read_document(path)
                inner = set(map(_identity, document.texts))
                found = {x: y for x, y in found.items() if x == path or _identity(x) not in inner}
                included |= inner
        except InputError as error:
            found[path] = error
    return found


def _identity(path: str) -> str:
    return os.path.realpath(files.path_name(path))


def _reviewed(path: str, document: "Document", timeout: float) -> list["Result"]:
    from exactframes.reviewer.api import review_watched

    for note in document.notes:
        warn(f"warning: {note}")
    for formula in document.formulas():
        if formula.trouble and formula.environment:
            place = f"{formula.span.file}:{formula.span.line}"
            warn(f"warning: {place}: the display is not read: {formula.trouble}")
    with ExitStack() as stack:
        advance, drawn = None, 0

        def show(done: int, total: int) -> None:
            nonlocal advance, drawn
            if total >= _LONG:
                advance = advance or stack.enter_context(progress(path, total, threaded=False))
                advance(done - drawn)
                drawn = done

        return review_watched(document, timeout, show)


def _save_claims(results: Sequence["Result"], directory: str, force: bool) -> None:
    """A file for each link that was read."""
    texts: dict[Path, str] = {}
    copies: Counter[str] = Counter()
    for result in results:
        if result.statement:
            stem = re.sub(r"[^\w.]+", "-", Path(result.name).name, flags=re.ASCII)[-120:].strip(
                ".-"
            )
            copies[stem.lower()] += 1
            copy = f"_{copies[stem.lower()]}" * (copies[stem.lower()] > 1)
            texts[Path(directory, f"{stem}{copy}.txt")] = result.statement.rstrip("\n") + "\n"
    files.write_folder(directory, texts, force)
