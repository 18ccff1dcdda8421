"""The state of an unfinished sweep, as a file. docs/reference/cipher.md gives the format."""

import hashlib
import json
import os
from dataclasses import dataclass
from typing import Any

from exactframes import files
from exactframes.errors import InputError

_FORMAT = "exactframes sweep checkpoint"
_VERSION = 1


@dataclass(frozen=True)
class State:
    """The first `done` guesses, of which `skipped` have scale zero, gave `counts`."""

    done: int
    skipped: int
    counts: tuple[int, ...]


def _checksum(sweep: Any, done: Any, skipped: Any, counts: Any) -> str:
    return hashlib.sha256(json.dumps([sweep, done, skipped, counts]).encode()).hexdigest()


def save(path: files.PathLike, sweep: str, state: State) -> None:
    """`sweep` is a digest of the ciphertext, the guesses and the values counted."""
    fields = {"sweep": sweep, "done": state.done, "skipped": state.skipped, "counts": state.counts}
    record = {"format": _FORMAT, "version": _VERSION, **fields, "checksum": _checksum(**fields)}
    files.write_text(path, json.dumps(record) + "\n", force=True)


def load(path: files.PathLike, sweep: str, bins: int) -> State | None:
    """The saved state; None if there is no file yet. Any other file is refused, not replaced."""
    name = os.fspath(path)
    if name == "-" or (os.path.exists(name) and not os.path.isfile(name)):
        raise InputError(f"a checkpoint must be an ordinary file, and {name} is not")
    if not os.path.exists(name):
        return None
    text = files.read_text(path)
    try:
        record = json.loads(text)
    except (ValueError, RecursionError):
        record = None
    if not isinstance(record, dict) or record.get("format") != _FORMAT:
        raise InputError(f"{name} is not a whole sweep checkpoint; name another file")
    if record.get("version") != _VERSION:
        raise InputError(f"{name} is not a version {_VERSION} checkpoint; upgrade exactframes")
    digest, done, skipped, counts = (record.get(k) for k in ("sweep", "done", "skipped", "counts"))
    damaged = InputError(f"the checkpoint {name} is damaged; delete it to start again")
    if record.get("checksum") != _checksum(digest, done, skipped, counts):
        raise damaged
    if digest != sweep:
        raise InputError(
            f"{name} is the checkpoint of another sweep: the ciphertext, the guesses or the "
            "values counted differ; delete it or name another file"
        )
    if not (isinstance(counts, list) and len(counts) == bins):
        raise damaged
    if not all(type(number) is int and number >= 0 for number in (done, skipped, *counts)):
        raise damaged
    return State(record["done"], record["skipped"], tuple(counts))
