"""`exactframes recheck`. All the judging is in `exactframes.checker`."""

from typing import Annotated

import typer


def command(
    paths: Annotated[
        list[str], typer.Argument(metavar="CERTIFICATE...", help="Files; - is standard input.")
    ],
) -> None:
    """Replay certificates with the independent checker, and print what they prove."""
    from exactframes.checker.command import recheck

    raise typer.Exit(recheck(paths))
