"""`exactframes check`."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from exactframes.cli.common import AsJson, Certificates, Force, Report, typed
from exactframes.errors import InputError

if TYPE_CHECKING:
    from exactframes.result import Result

_CELLS_IN_A_REPORT = 1024**2


class Symbols(StrEnum):
    real = "real"
    complex = "complex"


def _definitions(lets: Sequence[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in map(typed, lets):
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals and value):
            raise InputError(f"--let takes NAME=VALUE, as in w=exp(2*pi*i/3), not {text[:40]!r}")
        if found.setdefault(name, value) != value:
            raise InputError(f"--let gives {name[:40]} two values")
    return found


def command(
    paths: Annotated[list[str], typer.Argument(metavar="FILE...", help="- is standard input.")],
    property: Annotated[
        str | None,
        typer.Option(
            "--is",
            metavar="PROPERTY",
            help="orthogonal, unitary, hadamard, complex-hadamard, weighing, conference, "
            "hadamard-array, orthogonal-design, frame, tight-frame, parseval or equiangular.",
        ),
    ] = None,
    lets: Annotated[
        list[str] | None, typer.Option("--let", metavar="NAME=VALUE", help="Define a name.")
    ] = None,
    gram: Annotated[bool, typer.Option("--gram", help="Read a frame's Gram matrix.")] = False,
    symbols: Annotated[
        Symbols | None,
        typer.Option("--symbols", help="By default real, unless the matrix conjugates one."),
    ] = None,
    format: Annotated[
        str | None,
        typer.Option("--format", metavar="NAME", help="Such as latex or csv; by default detected."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option("--encoding", metavar="NAME", help="By default detected.")
    ] = None,
    timeout: Annotated[
        float, typer.Option("--timeout", metavar="SECONDS", help="For deciding each matrix.")
    ] = 300,
    certificates: Certificates = None,
    report: Report = None,
    as_json: AsJson = False,
    force: Force = False,
) -> None:
    """Decide what a matrix is, as its author wrote it, and find its typo.

    With no --is, it says all that the matrix is, and the verdict is that of orthogonal
    (tight-frame for a wide matrix). A LaTeX or Markdown document is scanned for matrices.
    """
    from dataclasses import replace

    from exactframes.cli.results import deliver, exit_status
    from exactframes.properties.checking import Request, results_of_file

    kind = symbols.value if symbols else None
    request = Request(property, gram, kind, timeout, True if certificates is not None else None)
    if report is not None:
        request = replace(request, drawn=_CELLS_IN_A_REPORT)
    reading = {"lets": _definitions(lets or []), "format": format, "encoding": encoding}
    counted: list[Result] = []

    def results() -> Iterator["Result"]:
        for path in paths:
            own = []
            for result in results_of_file(path, request, **reading):
                own.append(result)
                yield result
            # Sketches do not count, unless the file holds nothing else.
            counted.extend([result for result in own if "skipped" not in result.details] or own)

    deliver(
        results(),
        title="Matrix check",
        as_json=as_json,
        certificates=certificates,
        report=report,
        force=force,
    )
    raise typer.Exit(exit_status(counted))
