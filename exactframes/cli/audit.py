"""`exactframes audit`."""

import runpy
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from exactframes import files
from exactframes.cli.common import (
    AsJson,
    Certificates,
    Force,
    Report,
    option,
    progress,
    worker_count,
)
from exactframes.errors import InputError

if TYPE_CHECKING:
    from exactframes.ledger import Ledger


def command(
    only: Annotated[
        list[str] | None,
        option("--only", "ID", "This entry, in detail; * matches anything. Repeatable."),
    ] = None,
    detail: Annotated[
        bool, typer.Option("--detail", help="Give each entry's statement, scope and notes.")
    ] = False,
    ledger: Annotated[
        str | None,
        option("--ledger", "FILE.py", "Run this program, and audit its `ledger` instead."),
    ] = None,
    report: Report = None,
    certificates: Certificates = None,
    as_json: AsJson = False,
    force: Force = False,
    workers: Annotated[
        int | None,
        option(
            "--workers",
            "N",
            "Processes; by default one a core, to 8, and one for a --ledger.",
            min=1,
        ),
    ] = None,
) -> None:
    """Check the paper arXiv cs/0405022, statement by statement."""
    from exactframes.cli.results import print_json, save_files
    from exactframes.ledger import Audit
    from exactframes.report.terminal import print_audit, print_overview

    audit = Audit(partial(_load, ledger))
    chosen = audit.chosen([word.strip() for text in only or ["*"] for word in text.split(",")])
    if report is not None:
        files.check_output(report, force)
    # The entries of someone's own program may lean on each other, so they stay in its process.
    count = worker_count(workers) if workers or ledger is None else 0
    if (detail or only) and not as_json:
        results = print_audit(audit.results(chosen, count))
    else:
        with progress("checking", len(chosen), threaded=False) as advance:
            results = audit.all_results(chosen, count, advance)
        if as_json:
            print_json(results)
        else:
            print_overview(audit.title, results, {entry.id: entry.brief for entry in chosen})
    save_files(results, title=audit.title, certificates=certificates, report=report, force=force)
    surprises = {r.verdict for r, e in zip(results, chosen, strict=True) if r.verdict != e.expect}
    raise typer.Exit(
        2 if "error" in surprises else 3 if surprises == {"undecided"} else int(bool(surprises))
    )


def _load(path: str | None) -> tuple[str, "Ledger"]:
    from exactframes.ledger import Ledger

    if path is None:
        import proofs_checks

        return proofs_checks.TITLE, proofs_checks.ledger
    files.read_bytes(path)
    names = runpy.run_path(path)
    if not isinstance(names.get("ledger"), Ledger):
        raise InputError(f"{path} has no `ledger = exactframes.Ledger()`")
    return str(names.get("TITLE", f"Audit of {path}")), names["ledger"]
