"""Options and messages that several commands share."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Annotated

import typer

from exactframes.plain import printable

STUDY_ONLY = "This cipher is for study: it is linear and broken, and protects nothing."

Output = Annotated[
    str,
    typer.Option("--output", "-o", metavar="FILE", help="Where to write; - is standard output."),
]
Force = Annotated[bool, typer.Option("--force", help="Replace existing output files.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the results as JSON.")]
Certificates = Annotated[
    str | None,
    typer.Option("--certificates", metavar="DIR", help="Save each certificate in this directory."),
]
Report = Annotated[
    str | None,
    typer.Option("--report", metavar="FILE.html", help="Also write a self-contained HTML report."),
]
Workers = Annotated[
    int | None,
    typer.Option("--workers", metavar="N", min=1, help="Processes; by default one a core, to 8."),
]


def worker_count(asked: int | None) -> int:
    """For work that starts slowly in each process, and may take much memory there."""
    from exactframes.workers import cores

    return asked or min(cores(), 8)


def typed(argument: str) -> str:
    """An argument that is text, not a path. Bytes that the locale cannot read may be UTF-8."""
    if any("\udc80" <= char <= "\udcff" for char in argument):
        with suppress(UnicodeError):
            return os.fsencode(argument).decode("utf-8")
    return argument


def warn(message: str) -> None:
    """One message on standard error."""
    print(printable(message), file=sys.stderr)


@contextmanager
def progress(label: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """A progress bar, where standard error is a terminal. Call the value with each advance."""
    if not sys.stderr.isatty():
        yield lambda amount: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(escape(printable(label)), total=total)
        yield lambda amount: bar.advance(task, amount)
