"""`exactframes sweep`: the paper's brute-force experiment."""

import os
import sys
import time
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from exactframes import files, limits
from exactframes.cli.cipher_options import CiphertextFile, integer, one_standard_input, parse_sizes
from exactframes.cli.common import STUDY_ONLY, Force, progress, warn
from exactframes.errors import ExactFramesError, InputError

if TYPE_CHECKING:
    from exactframes.attacks.sweep import Histogram, Sweep

Kind = Literal["png", "svg", "csv"]

_KINDS: dict[str, Kind] = {".png": "png", ".svg": "svg", ".csv": "csv"}
# A sweep that decodes this many values takes over a second: it gets an estimate and a checkpoint.
_LARGE = 2**28
_LOG_EVERY = 5.0  # seconds
_MOST_FREQUENT = 8
_UNITS = {"years": 31_557_600, "days": 86_400, "hours": 3_600, "minutes": 60, "seconds": 1}


def _option(name: str, metavar: str, text: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(*name.split(), metavar=metavar, help=text)
    return option


def command(
    ciphertext: CiphertextFile,
    key: Annotated[str | None, _option("--key", "KEY", "Guess around this key.")] = None,
    radius: Annotated[
        int | None, _option("--radius", "R", "Try each key entry up to R away; by default 1.")
    ] = None,
    entries: Annotated[
        str | None, _option("--range", "LOW:HIGH", "Try every key with entries in this range.")
    ] = None,
    sizes: Annotated[
        str | None, _option("--sizes", "4,4,4", "The arrays' sizes, if no header or key has them.")
    ] = None,
    length: Annotated[
        int | None, _option("--length", "N", "Decode only the first N bytes.")
    ] = None,
    values: Annotated[str, _option("--values", "LOW:HIGH", "The values to count.")] = "0:255",
    plaintext: Annotated[
        str | None, _option("--plaintext", "FILE", "Mark this text's characters; give their share.")
    ] = None,
    outputs: Annotated[
        list[str] | None,
        _option("--output -o", "FILE", "The histogram: .png, .svg, or CSV (.csv, -). Repeatable."),
    ] = None,
    candidates: Annotated[
        str | None, _option("--candidates", "FILE", "Each guess and its text; - streams them.")
    ] = None,
    estimate: Annotated[
        bool, typer.Option("--estimate", help="Print the size and an estimate, and stop.")
    ] = False,
    workers: Annotated[
        int | None, _option("--workers", "N", "Processes to use; by default one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, _option("--scheduler", "ADDRESS", "Run on this Dask scheduler's cluster.")
    ] = None,
    checkpoint: Annotated[
        str | None, _option("--checkpoint", "FILE", "Save the state here, and resume from it.")
    ] = None,
    force: Force = False,
) -> None:
    """Decode a ciphertext under many guesses of its key, and count the values.

    For schemes 2 and 5; give --key or --range. The cipher is for study: it is linear and broken,
    and protects nothing.
    """
    from exactframes.workers import cores

    if (key is None) == (entries is None):
        raise InputError("give either --key, to guess around a key, or --range LOW:HIGH")
    if key is None and radius is not None:
        raise InputError("--radius goes with --key, not with --range")
    if workers is not None and (scheduler is not None or workers < 1):
        raise InputError("--workers takes a number from 1, and cannot go with --scheduler")
    kinds = {path: _kind(path) for path in outputs or ()}
    written = [*kinds, *([] if candidates is None else [candidates])]
    one_standard_input(ciphertext, key or "", plaintext or "")
    _check_paths(written, checkpoint, force or estimate)
    message = b"" if plaintext is None else files.read_bytes(plaintext)
    span = None if entries is None else _bounds(entries, "--range")
    low, high = _bounds(values, "--values")
    reach = 1 if radius is None else radius
    sweep = _load(ciphertext, key, reach, span, parse_sizes(sizes), length, range(low, high + 1))
    workers = workers or cores()
    warn(STUDY_ONLY)
    if estimate:
        print(_estimate(sweep, None if scheduler else workers))
        return
    scratch = None
    if sweep.guesses * sweep.length >= _LARGE:
        warn(_estimate(sweep, None if scheduler else workers))
        limits.SWEEP_SIZE.check(sweep.guesses, "the sweep")
        if checkpoint is None:
            checkpoint = scratch = _beside(list(kinds))
    if candidates is not None:
        _stream(sweep, candidates, force)
        if candidates == "-" and not kinds:
            return
    histogram = _count(sweep, workers, scheduler, checkpoint)
    rendered = {path: _render(histogram, kind, message) for path, kind in kinds.items()}
    for path, data in rendered.items():
        with files.atomic_output(path, force) as stream:
            stream.write(data)
    if scratch is not None:
        Path(scratch).unlink(missing_ok=True)
    (warn if "-" in written else print)(_summary(histogram, message))


def _kind(path: str) -> Kind:
    kind = "csv" if path == "-" else _KINDS.get(Path(path).suffix.lower())
    if kind is None:
        raise InputError(f"cannot tell the format of {path}: end its name in .png, .svg or .csv")
    return kind


def _check_paths(written: Sequence[str], checkpoint: str | None, force: bool) -> None:
    changed = [*written, *([] if checkpoint is None else [checkpoint])]
    places = [path if path == "-" else os.path.realpath(path) for path in changed]
    for path, place in zip(changed, places, strict=True):
        if places.count(place) > 1:
            raise InputError(f"two outputs go to {'standard output' if path == '-' else path}")
    for path in written:
        files.check_output(path, force)


def _bounds(text: str, flag: str) -> tuple[int, int]:
    if text.count(":") != 1:
        raise InputError(f"{flag} takes LOW:HIGH, such as 5:7, not {text[:40]!r}")
    low, high = (integer(end, flag) for end in text.split(":"))
    if low > high:
        raise InputError(f"{flag} is empty: its low end is above its high end")
    return low, high


def _load(
    path: str,
    key_file: str | None,
    radius: int,
    span: tuple[int, int] | None,
    sizes: Sequence[int] | None,
    length: int | None,
    values: range,
) -> "Sweep":
    from exactframes import cipher
    from exactframes.attacks.sweep import Sweep
    from exactframes.cipher.streams import check_fit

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


def _number(count: int) -> str:
    """At any size, even past Python's limit on printing integers."""
    return f"{count:,}" if count < 10**30 else f"about 10^{round(count.bit_length() * 0.30103)}"


def _duration(seconds: float) -> str:
    if seconds < 2:
        return "under 2 seconds"
    unit, size = next(pair for pair in _UNITS.items() if seconds >= 2 * pair[1])
    amount = float(f"{seconds / size:.2g}")
    return f"about {amount:,.12g} {unit}" if amount < 1e12 else "over a trillion years"


def _estimate(sweep: "Sweep", workers: int | None) -> str:
    seconds = sweep.estimate()
    text = f"{_number(sweep.guesses)} guesses of {sweep.length:,} values each: "
    text += f"{_duration(seconds)} on one core"
    if workers is not None and workers > 1 and 4 <= seconds < 1e18:
        text += f", {_duration(seconds / workers)} on {workers}"
    return text + "."


def _beside(outputs: Sequence[str]) -> str | None:
    """Where a large sweep keeps its state when no place is named."""
    for path in outputs:
        if path != "-":
            return path + ".checkpoint"
    warn("Pass --checkpoint FILE to be able to resume after an interruption.")
    return None


def _stream(sweep: "Sweep", path: str, force: bool) -> None:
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


def _count(sweep: "Sweep", workers: int, scheduler: str | None, path: str | None) -> "Histogram":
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


def _render(histogram: "Histogram", kind: Kind, message: bytes) -> bytes:
    if kind == "csv":
        return histogram.to_csv().encode()
    from exactframes.result.figures import draw_histogram

    total, outside = max(histogram.total, 1), histogram.below + histogram.above
    title = f"{histogram.guesses:,} guesses, {histogram.total:,} values"
    if message:
        title += f"; {histogram.count(message) / total:.1%} in the message"
    if outside:
        title += f"; {outside / total:.1%} off the axis"
    return draw_histogram(histogram.low, histogram.counts, message, title=title, kind=kind)


def _summary(histogram: "Histogram", message: bytes) -> str:
    def share(count: int) -> str:
        return f"{count:,} ({count / max(histogram.total, 1):.1%})"

    values = histogram.values
    zero = f" ({histogram.skipped:,} of scale zero decode nothing)" if histogram.skipped else ""
    rows = [
        ("guesses", f"{histogram.guesses:,}{zero}"),
        ("values decoded", f"{histogram.total:,}"),
        (f"below {values[0]}", share(histogram.below)),
        (f"above {values[-1]}", share(histogram.above)),
    ]
    if message:
        rows.append(("in the plaintext", share(histogram.count(message))))
    ranked = sorted(zip(values, histogram.counts, strict=True), key=lambda pair: -pair[1])
    top = [repr(chr(v)) if 32 <= v < 127 else str(v) for v, n in ranked[:_MOST_FREQUENT] if n]
    rows.append(("most frequent", " ".join(top) or "none"))
    return "\n".join(f"{label + ':':17} {text}" for label, text in rows)
