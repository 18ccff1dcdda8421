"""Results on a terminal."""

import sys

from exactframes.report.plain import printable
from exactframes.result import Result

COLOURS = {
    "proved": "green",
    "refuted": "red",
    "undecided": "yellow",
    "observed": "cyan",
    "error": "magenta",
}


def print_result(result: Result) -> None:
    head, _, body = printable(repr(result)).partition("\n")
    if sys.stdout.isatty():
        from rich.console import Console
        from rich.text import Text

        Console().print(Text(head, style=f"bold {COLOURS[result.verdict]}"))
    else:
        print(head)
    if body:
        print(body)
    sys.stdout.flush()
