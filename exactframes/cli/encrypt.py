"""`exactframes encrypt`."""

from enum import StrEnum
from typing import Annotated

import typer

from exactframes import files
from exactframes.cli.cipher_options import KeyFile, Seed, check_paths, integer
from exactframes.cli.common import STUDY_ONLY, Force, Output, progress, warn


class Format(StrEnum):
    binary = "binary"
    text = "text"


def command(
    source: Annotated[str, typer.Argument(metavar="IN", help="Any file; - is standard input.")],
    key: KeyFile,
    output: Output,
    garbage: Annotated[
        str, typer.Option(metavar="MAX", help="Garbage entries run from 0 to this.")
    ] = "100000",
    format: Annotated[Format, typer.Option(help="The ciphertext's form.")] = Format.binary,
    seed: Seed = None,
    force: Force = False,
) -> None:
    """Encrypt a file. The cipher is for study: it is linear and broken, and protects nothing."""
    from exactframes import cipher

    check_paths(key, source, output)
    with progress("encrypting", files.size_of(source)) as advance:
        cipher.encrypt_file(
            cipher.load_key(key),
            source,
            output,
            garbage=integer(garbage, "--garbage"),
            format=format.value,
            seed=seed,
            force=force,
            progress=advance,
        )
    warn(STUDY_ONLY)
