"""`exactframes attack chosen | known | ciphertext`."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

import typer

from exactframes import files
from exactframes.cli.cipher_options import (
    CiphertextFile,
    check_paths,
    one_standard_input,
    parse_sizes,
)
from exactframes.cli.common import STUDY_ONLY, Force, Output, option, progress, warn
from exactframes.errors import AttackError, InputError

if TYPE_CHECKING:
    from exactframes.attacks.intercepts import Finding
    from exactframes.cipher import Ciphertext

command = typer.Typer(
    help=f"Recover a plaintext without the key. {STUDY_ONLY}",
    no_args_is_help=True,
    rich_markup_mode=None,
)

Scheme = Annotated[
    int | None, typer.Option(metavar="1..5", help="The scheme of a ciphertext with no header.")
]
Sizes = Annotated[
    str | None, typer.Option(metavar="N,N,...", help="Its sizes, as keygen takes them.")
]
SaveKey = Annotated[
    str | None, option("--save-key", "KEY", "Also write a key file that decrypt accepts.")
]


@command.command()
def chosen(
    source: CiphertextFile,
    key: Annotated[str, option("--key", "KEY", "Only builds the encryption oracle.")],
    output: Output,
    scheme: Scheme = None,
    sizes: Sizes = None,
    force: Force = False,
) -> None:
    """The paper's chosen-plaintext attack, on any scheme."""
    from exactframes import attacks, cipher
    from exactframes.attacks.intercepts import Finding, intercept
    from exactframes.cipher.streams import check_fit

    def find(ciphertext: "Ciphertext") -> Finding:
        secret = cipher.load_key(key)
        if scheme is not None or sizes is not None:
            intercept(ciphertext, scheme or secret.scheme, parse_sizes(sizes))
        check_fit(secret, ciphertext)
        found = attacks.chosen_plaintext(
            lambda message: cipher.encrypt_vector(secret, message), ciphertext.block_length // 2
        )
        return Finding(lambda advance: found._pieces(ciphertext, advance), None, found.steps)

    check_paths(key, source, output)
    _run(find, source, output, None, force)


@command.command()
def known(
    source: CiphertextFile,
    prefix: Annotated[str, typer.Option(metavar="FILE", help="The plaintext's first bytes.")],
    output: Output,
    scheme: Scheme = None,
    sizes: Sizes = None,
    save_key: SaveKey = None,
    force: Force = False,
) -> None:
    """From the plaintext's start: two blocks in schemes 2 and 5, n blocks in the others."""
    from exactframes.attacks import intercepts, known

    def find(ciphertext: "Ciphertext") -> "Finding":
        seen = intercepts.intercept(ciphertext, scheme, parse_sizes(sizes))
        return known.find(seen, files.read_bytes(prefix))

    one_standard_input(prefix, source)
    _run(find, source, output, save_key, force)


@command.command()
def ciphertext(
    source: CiphertextFile,
    output: Output,
    scheme: Scheme = None,
    sizes: Sizes = None,
    save_key: SaveKey = None,
    force: Force = False,
) -> None:
    """From the ciphertext alone, in schemes 2 and 5."""
    from exactframes.attacks import intercepts, lattice

    def find(ciphertext: "Ciphertext") -> "Finding":
        return lattice.find(intercepts.intercept(ciphertext, scheme, parse_sizes(sizes)))

    _run(find, source, output, save_key, force)


def _run(
    find: "Callable[[Ciphertext], Finding]",
    source: str,
    output: str,
    key_path: str | None,
    force: bool,
) -> None:
    from exactframes import cipher

    if key_path is not None:
        files.check_output(key_path, force)
        if os.path.realpath(key_path) == os.path.realpath(output):
            raise InputError("the plaintext and the key need two different outputs")
    with (
        files.atomic_output(output, force, files.PRIVATE) as target,
        cipher.open_ciphertext(source) as opened,
    ):
        finding = find(opened)
        if key_path is not None and finding.key is None:
            raise AttackError(
                f"{finding.steps[0]}; that gives the plaintext but no key, so leave out --save-key"
            )
        with progress("decrypting", files.size_of(source)) as advance:
            target.writelines(finding.pieces(advance))
        if key_path is not None and finding.key is not None:
            target.flush()  # a full disk shows before the key is written
            cipher.save_key(finding.key, key_path, force=force)
    for line in (*finding.steps, "checked: every block decrypts to bytes", STUDY_ONLY):
        warn(line)
