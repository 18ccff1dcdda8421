"""What `prove`, `check` and `audit` do with their results."""

import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from exactframes import files
from exactframes.cli.common import warn
from exactframes.report.terminal import print_result
from exactframes.result import Result


def exit_status(results: Sequence[Result]) -> int:
    verdicts = {result.verdict for result in results}
    ranked = (("error", 2), ("refuted", 1), ("undecided", 3))
    return next((status for verdict, status in ranked if verdict in verdicts), 0)


def print_json(results: Sequence[Result]) -> None:
    print(json.dumps({"version": 1, "results": [r.to_json() for r in results]}, indent=1))


def save_certificates(results: Sequence[Result], directory: str, force: bool) -> None:
    """One file a certificate, named after its result. None is written if one would be refused."""
    texts: dict[Path, str] = {}
    taken: set[str] = set()
    for result in results:
        if result.certificate is None:
            continue
        stem = re.sub(r"[^\w.-]+", "_", Path(result.name).name, flags=re.ASCII).strip(".")[:120]
        name, copies = stem or "claim", 1
        while name.lower() in taken:
            copies += 1
            name = f"{stem}-{copies}"
        taken.add(name.lower())
        texts[Path(directory, f"{name}.json")] = json.dumps(result.certificate, indent=1) + "\n"
    files.write_folder(directory, texts, force)


def deliver(
    results: Iterable[Result],
    *,
    title: str,
    as_json: bool,
    certificates: str | None,
    report: str | None,
    force: bool,
) -> int:
    """Show results as they arrive, write the files asked for, and return the exit status."""
    if report is not None:
        files.check_output(report, force)
    seen = []
    for result in results:
        seen.append(result)
        if result.verdict == "error":
            warn(f"error: {result.name}: {result.message}")
        elif not as_json:
            print_result(result)
    if as_json:
        print_json(seen)
    save_files(seen, title=title, certificates=certificates, report=report, force=force)
    return exit_status(seen)


def save_files(
    results: Sequence[Result],
    *,
    title: str,
    certificates: str | None,
    report: str | None,
    force: bool,
) -> None:
    if certificates is not None:
        save_certificates(results, certificates, force)
    if report is not None:
        from exactframes.report.html import render_report

        files.write_text(report, render_report(title, results), force)
