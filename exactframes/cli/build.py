"""`exactframes build`."""

from enum import StrEnum
from pathlib import PurePath
from typing import Annotated

import typer

from exactframes import files, numerals
from exactframes.cli.common import Force, Output


class Kind(StrEnum):
    array = "array"
    hadamard = "hadamard"
    design = "design"


class Format(StrEnum):
    latex = "latex"
    csv = "csv"
    signs = "signs"
    sympy = "sympy"


_BY_SUFFIX = {".tex": Format.latex, ".csv": Format.csv, ".py": Format.sympy}


def command(
    kind: Annotated[Kind, typer.Argument(metavar="array|hadamard|design")],
    order: Annotated[str, typer.Argument(metavar="ORDER")],
    format: Annotated[
        Format | None,
        typer.Option(
            "--format",
            help="By default from the output's suffix; else signs for hadamard, and latex.",
        ),
    ] = None,
    output: Output = "-",
    force: Force = False,
) -> None:
    """Build a Hadamard array, a Hadamard matrix or an orthogonal design.

    array: H[h,h,1] of order 1, 2, 4 or 8. hadamard: from Sylvester, Paley I and II and their
    products. design: the Radon-Hurwitz design, of any order. The exit status is 2 for an order
    that cannot exist, and 3 for one that is out of reach.
    """
    from exactframes.constructions import arrays, hadamard, radon, writing

    files.check_output(output, force)
    size = numerals.parse_integer(order)
    if kind is Kind.hadamard:
        pattern, names = hadamard.hadamard_signs(size), []
    elif kind is Kind.array:
        pattern, names = radon.array_pattern(size), list(arrays.LETTERS[:size])
    else:
        pattern = radon.design_pattern(size)
        names = [f"x{place + 1}" for place in range(pattern.max())]
    usual = Format.latex if names else Format.signs
    format = format or _BY_SUFFIX.get(PurePath(output).suffix.lower(), usual)
    lines = writing.write_pattern(pattern, names, format)
    with files.atomic_output(output, force) as stream:
        stream.writelines(f"{line}\n".encode() for line in lines)
