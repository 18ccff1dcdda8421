"""The command line. Each command is the function `command` in the module of its name.

Those modules import the mathematics inside their functions, so that `--help` stays quick.
"""

import atexit
import gc
import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from exactframes import __version__
from exactframes.cli.common import warn
from exactframes.errors import ExactFramesError

COMMANDS = (
    "review",
    "prove",
    "check",
    "recheck",
    "audit",
    "build",
    "keygen",
    "encrypt",
    "decrypt",
    "attack",
    "sweep",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"exactframes {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Settle matrix claims exactly: proved, refuted or undecided.

    The cipher commands are for study: the cipher is linear and broken, and protects nothing.
    """


def make_app(names: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name in names:
        command = import_module(f"exactframes.cli.{name}").command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, short_help=_first_sentence(command.info.help))
            for inner in command.registered_commands:
                inner.short_help = _first_sentence(inner.callback.__doc__)
        else:
            app.command(name, short_help=_first_sentence(command.__doc__))(command)
    return app


def _first_sentence(text: str | None) -> str:
    """Given as the summary in a list of commands, it is wrapped. A derived summary is cut."""
    return re.split(r"(?<=\.) ", " ".join((text or "").split()))[0]


def _fail(message: str, status: int) -> NoReturn:
    warn(f"error: {message}")
    sys.exit(status)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command and exit with its status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # What the encoding lacks is spelled out: a question mark would lose it.
            stream.reconfigure(errors="backslashreplace")
    if arguments is None:
        # The process is ours. Most of a short run's objects come from imports, and stay to the end.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    words = list(sys.argv[1:] if arguments is None else arguments)
    app = make_app(words[:1] if words and words[0] in COMMANDS else COMMANDS)
    try:
        try:
            app(words, prog_name="exactframes")
        finally:
            sys.stdout.flush()
    except ExactFramesError as error:
        _fail(str(error), error.exit_status)
    except KeyboardInterrupt:
        _fail("interrupted", 130)
    except MemoryError:
        _fail("out of memory", 2)
    except RecursionError:
        _fail("the input is nested too deeply", 2)
    except OSError as error:
        # Python flushes standard output again on exit, which would fail in the same way.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        if isinstance(error, BrokenPipeError):
            sys.exit(141)
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), 2)
