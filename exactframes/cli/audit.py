"""`exactframes audit`."""

import runpy
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING, Annotated

import typer

from exactframes import files
from exactframes.cli.common import AsJson, Certificates, Force, Report
from exactframes.errors import InputError

if TYPE_CHECKING:
    from exactframes.ledger import Entry


def command(
    only: Annotated[
        list[str] | None,
        typer.Option(
            "--only", metavar="ID", help="Run this entry; * matches anything. Repeatable."
        ),
    ] = None,
    ledger: Annotated[
        str | None,
        typer.Option(
            "--ledger", metavar="FILE.py", help="Run this program, and audit its `ledger` instead."
        ),
    ] = None,
    report: Report = None,
    certificates: Certificates = None,
    as_json: AsJson = False,
    force: Force = False,
) -> None:
    """Check the paper arXiv cs/0405022, statement by statement."""
    from exactframes.cli.results import print_json, save_files
    from exactframes.report.terminal import print_audit

    title, entries = _load(ledger)
    patterns = [pattern.strip() for option in only or ["*"] for pattern in option.split(",")]
    for pattern in patterns:
        if not any(fnmatchcase(entry.id, pattern) for entry in entries):
            known = ", ".join(entry.id for entry in entries)
            raise InputError(f"no entry is named {pattern}; there are {known}")
    if report is not None:
        files.check_output(report, force)
    chosen = [e for e in entries if any(fnmatchcase(e.id, pattern) for pattern in patterns)]
    running = (entry.run() for entry in chosen)
    results = list(running) if as_json else print_audit(running)
    if as_json:
        print_json(results)
    save_files(results, title=title, certificates=certificates, report=report, force=force)
    surprises = {r.verdict for r, e in zip(results, chosen, strict=True) if r.verdict != e.expect}
    raise typer.Exit(
        2 if "error" in surprises else 3 if surprises == {"undecided"} else int(bool(surprises))
    )


def _load(path: str | None) -> tuple[str, list["Entry"]]:
    from exactframes.ledger import Ledger

    if path is None:
        import proofs_checks

        return proofs_checks.TITLE, list(proofs_checks.ledger)
    files.read_bytes(path)
    names = runpy.run_path(path)
    if not isinstance(names.get("ledger"), Ledger):
        raise InputError(f"{path} has no `ledger = exactframes.Ledger()`")
    return str(names.get("TITLE", f"Audit of {path}")), list(names["ledger"])
