"""`exactframes keygen`."""

from typing import Annotated

import typer

from exactframes.cli.cipher_options import Seed, bounds, entries, parse_sizes
from exactframes.cli.common import STUDY_ONLY, Force, Output, option, warn
from exactframes.errors import InputError

_SIZES = (
    "Scheme 1: the block length (8). Scheme 2: the array's order (8). Scheme 3: the orders of 2, "
    "4, 8, ... equal arrays (8,8,8,8). Scheme 4: the orders of H, A and B (4,4,4). Scheme 5: the "
    "orders of the arrays (4,4,4)."
)
_ROWS = (
    'The arrays\' first rows, such as "1,2,3,4;5,6,7/2,8". Scheme 1: the weights, then perhaps a '
    "permutation of 0, 1, 2, ..."
)


def command(
    scheme: Annotated[int, typer.Option(metavar="1..5", help="The paper's scheme.")],
    output: Output,
    sizes: Annotated[str | None, typer.Option(metavar="N,N,...", help=_SIZES)] = None,
    span: Annotated[
        str | None, option("--range", "LOW:HIGH", "Draw entries from this range (1:1000).")
    ] = None,
    rows: Annotated[str | None, typer.Option(metavar="ROW;ROW;...", help=_ROWS)] = None,
    seed: Seed = None,
    force: Force = False,
) -> None:
    """Make a key. The cipher is for study: it is linear and broken, and protects nothing."""
    from exactframes import cipher

    if rows is None:
        ends = (
            {} if span is None else dict(zip(("low", "high"), bounds(span, "--range"), strict=True))
        )
        key = cipher.generate_key(scheme, parse_sizes(sizes), seed=seed, **ends)
    elif span is not None or seed is not None:
        raise InputError("--rows gives the whole key, so it takes no --range and no --seed")
    else:
        table = [entries(row) for row in rows.strip().removesuffix(";").split(";")]
        key = cipher.make_key(scheme, table, parse_sizes(sizes))
    cipher.save_key(key, output, force=force)
    warn(STUDY_ONLY)
