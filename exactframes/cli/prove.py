"""`exactframes prove`."""

from collections.abc import Iterator
from typing import Annotated

import typer

from exactframes import files
from exactframes.cli.common import AsJson, Certificates, Force, Report, option, typed, worker_count
from exactframes.errors import InputError


def command(
    paths: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE...", help="Claims files; - is standard input."),
    ] = None,
    texts: Annotated[
        list[str] | None,
        option("-e --text", "TEXT", "Claims text; ; or a new line ends a statement."),
    ] = None,
    formulas: Annotated[
        list[str] | None,
        option("--latex", "FORMULA", "A formula in LaTeX; each of its relations is a claim."),
    ] = None,
    timeout: Annotated[float, option("--timeout", "SECONDS", "The most time for each claim.")] = 20,
    certificates: Certificates = None,
    report: Report = None,
    as_json: AsJson = False,
    force: Force = False,
    workers: Annotated[
        int | None, option("--workers", "N", "Processes; by default one a core, to 8.", min=1)
    ] = None,
) -> None:
    """Prove or refute claims about matrices, for every size or for the sizes given."""
    from exactframes.cli.results import deliver
    from exactframes.language.parser import parse_claims
    from exactframes.prover.supervision import refused, settle_each
    from exactframes.prover.turns import check_timeout
    from exactframes.result import Result

    sources = [(path, None) for path in paths or ()] + [("-e", typed(text)) for text in texts or ()]
    sources += [("--latex", typed(formula)) for formula in formulas or ()]
    if not sources:
        raise InputError("give a claims file, claims text after -e, or a formula after --latex")
    check_timeout(timeout)

    def results() -> Iterator[Result]:
        for name, text in sources:
            claims_text = ""
            try:
                claims_text = _claims_text(name, text)
                claims = parse_claims(claims_text)
            except InputError as error:
                claims = []
                yield refused(name, claims_text, error, timeout)
            yield from settle_each(claims, timeout, worker_count(workers))

    title = f"Claims in {paths[0]}" if paths and len(sources) == 1 else "Claims"
    options = {"certificates": certificates, "report": report}
    raise typer.Exit(deliver(results(), title=title, as_json=as_json, force=force, **options))


def _claims_text(name: str, text: str | None) -> str:
    if text is None:
        return files.read_text(name)
    if name == "-e":
        return text
    from exactframes.reviewer.findings import formula_claims
    from exactframes.reviewer.sources import read_formula

    return "\n".join(map(formula_claims, read_formula(text).formulas()))
