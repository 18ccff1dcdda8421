"""Options and messages that several commands share."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Any

import typer

from exactframes.plain import printable

STUDY_ONLY = "This cipher is for study: it is linear and broken, and protects nothing."


def option(flags: str, metavar: str, text: str, **settings: Any) -> Any:
    return typer.Option(*flags.split(), metavar=metavar, help=text, **settings)


Output = Annotated[str, option("--output -o", "FILE", "Where to write; - is standard output.")]
Force = Annotated[bool, typer.Option("--force", help="Replace existing output files.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the results as JSON.")]
Certificates = Annotated[
    str | None, option("--certificates", "DIR", "Save each certificate in this directory.")
]
Report = Annotated[
    str | None, option("--report", "FILE.html", "Also write a self-contained HTML report.")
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
def progress(
    label: str, total: int | None, threaded: bool = True
) -> Iterator[Callable[[int], None]]:
    """A progress bar, where standard error is a terminal. Call the value with each advance.

    Work that forks can have no thread beside it, so its bar is drawn at each advance instead.
    """
    if not sys.stderr.isatty():
        yield lambda amount: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(
        console=console, transient=True, redirect_stdout=False, auto_refresh=threaded
    ) as bar:
        task = bar.add_task(escape(printable(label)), total=total)
        yield lambda amount: bar.update(task, advance=amount, refresh=not threaded)
