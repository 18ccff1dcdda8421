"""Rechecks certificate files and says what each proves."""

import json
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from textwrap import indent
from typing import Any, TextIO

from exactframes.checker.guards import Guard, PastLimit, Rejected, need
from exactframes.checker.replay import check

_WHERE = (
    "That is, where all that it writes exists (a derivative, by its formula) and bounds are real."
)


def recheck(paths: Sequence[str]) -> int:
    """The exit status: 0 if all are accepted, 2 if one cannot be read, else 1."""
    status = 0
    for path in paths:
        try:
            statements = check(_load(path))
        except (OSError, ValueError, RecursionError, PastLimit) as error:
            reason = getattr(error, "strerror", None) or str(error)
            reason = reason if isinstance(error, OSError | PastLimit) else f"not JSON: {reason}"
            _say(f"error: {path}: {reason}", sys.stderr)
            status = 2
        except Rejected as error:
            _say(f"{path}: rejected: {error}", sys.stdout)
            status = max(status, 1)
        else:
            proved = "\n\n".join(indent(text.strip(), "  ") for text in statements)
            _say(f"{path}: accepted. It proves:\n{proved}\n{_WHERE}", sys.stdout)
    return status


def _load(path: str) -> Any:
    guard, data = Guard(), bytearray()
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as source:
        while chunk := source.read(2**20):
            data += chunk
            guard.within("certificate size", len(data))

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        need(len(dict(pairs)) == len(pairs), "a field is given twice")
        return dict(pairs)

    def small(digits: str) -> int:
        need(len(digits) < 19, "a JSON number is too long")
        return int(digits)

    return json.loads(data, object_pairs_hook=unique, parse_int=small)


def _is_visible(character: str) -> bool:
    """The Hangul fillers are letters, and so can be part of a name, but they print as nothing."""
    return character.isprintable() and character not in "\u115f\u1160\u3164\uffa0"


def _say(text: str, stream: TextIO) -> None:
    """Control characters in a file's name or content must not drive the terminal, or hide."""
    shown = "".join(c if _is_visible(c) or c == "\n" else ascii(c)[1:-1] for c in text)
    encoding = stream.encoding or "ascii"
    print(shown.encode(encoding, "backslashreplace").decode(encoding), file=stream)
