"""A sweep from files to files: what it reads, where it keeps its state, and how far it is."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from exactframes import cipher, files, limits
from exactframes.attacks.sweep.experiment import Sweep
from exactframes.attacks.sweep.histogram import Histogram
from exactframes.cipher.streams import check_fit
from exactframes.errors import ExactFramesError, InputError

Bar = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]
Warn = Callable[[str], None]

# A sweep that decodes this many values takes over a second: it gets an estimate and a checkpoint.
_LARGE = 2**28
_LOG_EVERY = 5.0  # seconds


def load(
    path: str,
    key_file: str | None,
    radius: int,
    span: tuple[int, int] | None,
    sizes: Sequence[int] | None,
    length: int | None,
    values: range,
) -> Sweep:
    """The guesses around a key file's key, or else all within `span`."""
    key = None if key_file is None else cipher.load_key(key_file)
    with cipher.open_ciphertext(path) as ciphertext:
        for what, known in (("ciphertext", ciphertext), ("key", key)):
            if known is None or known.sizes is None:
                continue
            if known.scheme not in (2, 5):
                raise InputError(f"a sweep takes scheme 2 or 5, not this {what}'s {known.scheme}")
            if sizes is not None and tuple(sizes) != known.sizes:
                raise InputError(f"--sizes differs from the {what}'s, which are {known.sizes}")
        blocks: Iterable[Sequence[Any]] = ciphertext
        held = ciphertext.length
        if length is not None and not 1 <= length <= (length if held is None else held):
            raise InputError("--length must be at least 1, and no more than the plaintext's length")
        if length is not None and length != held:
            needed = -(-2 * length // ciphertext.block_length)
            blocks = islice(blocks, min(needed, sys.maxsize))
        if length := length or held:
            limits.SWEEP_LENGTH.check(2 * length, "the part to decode, which --length shortens,")
        if key is not None:
            check_fit(key, ciphertext)
            return Sweep.around(key.rows, blocks, radius, length=length, values=values)
        sizes = sizes or ciphertext.sizes
        if sizes is None or span is None:
            raise InputError("the ciphertext has no header, so --range needs --sizes")
        return Sweep.over(sizes, blocks, *span, length=length, values=values)


def is_large(sweep: Sweep) -> bool:
    return sweep.guesses * sweep.length >= _LARGE


@contextmanager
def state_file(
    sweep: Sweep, named: str | None, outputs: Iterable[str], warn: Warn
) -> Iterator[str | None]:
    """If none is named, a large sweep keeps its state beside an output, until that is written."""
    scratch = None
    if is_large(sweep):
        limits.SWEEP_SIZE.check(sweep.guesses, "the sweep")
        if named is None:
            named = scratch = next((f"{path}.checkpoint" for path in outputs if path != "-"), None)
        if named is None:
            warn("Pass --checkpoint FILE to be able to resume after an interruption.")
    yield named
    if scratch is not None:
        Path(scratch).unlink(missing_ok=True)


def write_candidates(sweep: Sweep, path: str, force: bool, progress: Bar) -> None:
    """Standard output gets the lines as they are made, so that `head` can stop the sweep."""
    lines = sweep.candidates()
    batches = iter(lambda: list(islice(lines, max(1, 2**16 // sweep.length))), [])
    if path == "-":
        sys.stdout.buffer.writelines(map(b"".join, batches))
        return
    # One of the lines may be the key and the plaintext.
    with (
        files.atomic_output(path, force, files.PRIVATE) as stream,
        progress("candidates", sweep.guesses) as step,
    ):
        for batch in batches:
            stream.write(b"".join(batch))
            step(len(batch))


def count(
    sweep: Sweep, workers: int, scheduler: str | None, path: str | None, progress: Bar, warn: Warn
) -> Histogram:
    total, shown = sweep.guesses, None
    logged, percent = time.monotonic(), 0
    with progress("guesses", total) as advance:

        def show(done: int) -> None:
            nonlocal shown, logged, percent
            if shown is None and done:
                warn(f"Resuming from {path}: {done:,} of {total:,} guesses are done.")
            advance(done - (shown or 0))
            shown = done
            # A log file has no bar, and gets at most a hundred lines.
            due = time.monotonic() - logged >= _LOG_EVERY and 100 * done // total > percent
            if due and not sys.stderr.isatty():
                logged, percent = time.monotonic(), 100 * done // total
                warn(f"{percent}%: {done:,} guesses are done.")

        try:
            return sweep.run(workers=workers, scheduler=scheduler, checkpoint=path, progress=show)
        except (KeyboardInterrupt, ExactFramesError):
            if path is not None and shown:
                warn(f"The state is saved in {path}; the same command goes on from there.")
            raise
