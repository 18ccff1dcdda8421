"""`exactframes sweep`: the paper's brute-force experiment."""

import os
from collections.abc import Sequence
from typing import Annotated

import typer

from exactframes import files
from exactframes.cli.cipher_options import CiphertextFile, bounds, one_standard_input, parse_sizes
from exactframes.cli.common import STUDY_ONLY, Force, option, progress, warn
from exactframes.errors import InputError


def command(
    ciphertext: CiphertextFile,
    key: Annotated[str | None, option("--key", "KEY", "Guess around this key.")] = None,
    radius: Annotated[
        int | None, option("--radius", "R", "Try each key entry up to R away; by default 1.")
    ] = None,
    entries: Annotated[
        str | None, option("--range", "LOW:HIGH", "Try every key with entries in this range.")
    ] = None,
    sizes: Annotated[
        str | None, option("--sizes", "4,4,4", "The arrays' sizes, if no header or key has them.")
    ] = None,
    length: Annotated[int | None, option("--length", "N", "Decode only the first N bytes.")] = None,
    values: Annotated[str, option("--values", "LOW:HIGH", "The values to count.")] = "0:255",
    plaintext: Annotated[
        str | None, option("--plaintext", "FILE", "Mark this text's characters; give their share.")
    ] = None,
    outputs: Annotated[
        list[str] | None,
        option("--output -o", "FILE", "The histogram: .png, .svg, or CSV (.csv, -). Repeatable."),
    ] = None,
    candidates: Annotated[
        str | None, option("--candidates", "FILE", "Each guess and its text; - streams them.")
    ] = None,
    estimate: Annotated[
        bool, typer.Option("--estimate", help="Print the size and an estimate, and stop.")
    ] = False,
    workers: Annotated[
        int | None, option("--workers", "N", "Processes to use; by default one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, option("--scheduler", "ADDRESS", "Run on this Dask scheduler's cluster.")
    ] = None,
    checkpoint: Annotated[
        str | None, option("--checkpoint", "FILE", "Save the state here, and resume from it.")
    ] = None,
    force: Force = False,
) -> None:
    """Decode a ciphertext under many guesses of its key, and count the values.

    For schemes 2 and 5; give --key or --range. The cipher is for study: it is linear and broken,
    and protects nothing.
    """
    from exactframes.attacks.sweep import job
    from exactframes.report import sweep as report
    from exactframes.workers import cores

    if (key is None) == (entries is None):
        raise InputError("give either --key, to guess around a key, or --range LOW:HIGH")
    if key is None and radius is not None:
        raise InputError("--radius goes with --key, not with --range")
    if workers is not None and (scheduler is not None or workers < 1):
        raise InputError("--workers takes a number from 1, and cannot go with --scheduler")
    kinds = {path: report.kind_of(path) for path in outputs or ()}
    written = [*kinds, *([] if candidates is None else [candidates])]
    one_standard_input(ciphertext, key or "", plaintext or "")
    _check_paths(written, checkpoint, force or estimate)
    message = b"" if plaintext is None else files.read_bytes(plaintext)
    span = None if entries is None else bounds(entries, "--range")
    low, high = bounds(values, "--values")
    reach, counted = 1 if radius is None else radius, range(low, high + 1)
    sweep = job.load(ciphertext, key, reach, span, parse_sizes(sizes), length, counted)
    workers = workers or cores()
    warn(STUDY_ONLY)
    if estimate or job.is_large(sweep):
        (print if estimate else warn)(report.estimate(sweep, None if scheduler else workers))
    if estimate:
        return
    with job.state_file(sweep, checkpoint, kinds, warn) as state:
        if candidates is not None:
            job.write_candidates(sweep, candidates, force, progress)
            if candidates == "-" and not kinds:
                return
        histogram = job.count(sweep, workers, scheduler, state, progress, warn)
        rendered = {path: report.render(histogram, kind, message) for path, kind in kinds.items()}
        for path, data in rendered.items():
            with files.atomic_output(path, force) as stream:
                stream.write(data)
    (warn if "-" in written else print)(report.summary(histogram, message))


def _check_paths(written: Sequence[str], checkpoint: str | None, force: bool) -> None:
    changed = [*written, *([] if checkpoint is None else [checkpoint])]
    places = [path if path == "-" else os.path.realpath(path) for path in changed]
    for path, place in zip(changed, places, strict=True):
        if places.count(place) > 1:
            raise InputError(f"two outputs go to {'standard output' if path == '-' else path}")
    for path in written:
        files.check_output(path, force)
