"""Options that the cipher's commands share."""

import os
import re
from typing import Annotated

import typer

from exactframes.cli.common import option
from exactframes.errors import InputError
from exactframes.numerals import parse_integer

KeyFile = Annotated[str, typer.Option("--key", metavar="KEY", help="A key file from keygen.")]
CiphertextFile = Annotated[
    str, typer.Argument(metavar="CIPHERTEXT", help="Binary or text; - is standard input.")
]
Seed = Annotated[
    int | None, option("--seed", "N", "For experiments: repeatable numbers, not the system's.")
]


def integer(text: str, flag: str) -> int:
    """A whole number of any length."""
    try:
        return parse_integer(text)
    except InputError as error:
        raise type(error)(f"{flag}: {error}") from None


def bounds(text: str, flag: str) -> tuple[int, int]:
    if text.count(":") != 1:
        raise InputError(f"{flag} takes LOW:HIGH, such as 5:7, not {text[:40]!r}")
    low, high = (integer(end, flag) for end in text.split(":"))
    if low > high:
        raise InputError(f"{flag} is empty: its low end is above its high end")
    return low, high


def entries(text: str) -> list[str]:
    """The words of a list that has commas or spaces between them."""
    return re.split(r"\s*,\s*|\s+", text.strip())


def parse_sizes(text: str | None) -> list[int] | None:
    return None if text is None else [integer(word, "--sizes") for word in entries(text)]


def check_paths(key: str, source: str, output: str) -> None:
    one_standard_input(key, source)
    if "-" not in (key, output) and os.path.realpath(key) == os.path.realpath(output):
        raise InputError(f"the output would replace the key {key}")


def one_standard_input(*paths: str) -> None:
    if paths.count("-") > 1:
        raise InputError("only one input can be standard input")
