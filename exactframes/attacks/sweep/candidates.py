"""Candidate texts: one line a guess, with its first rows, a tab, and what it decodes to."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np

from exactframes.attacks.sweep import guesses, kernel
from exactframes.attacks.sweep.guesses import Box, Factor
from exactframes.numerals import format_rational

# Decoded values held at once.
_PIECE = 2**18


def _spell(value: int) -> bytes:
    """Printable ASCII stays itself, so that the output is safe on a terminal and easy to search."""
    if not 0 <= value < 256:
        return rb"\<" if value < 0 else rb"\>"
    if value == ord("\\"):
        return rb"\\"
    return bytes([value]) if 32 <= value < 127 else rb"\x%02x" % value


def _labels(factor: Factor) -> list[bytes]:
    """A rational row is stored as integers, in steps of its denominator."""
    spelled = [[format_rational(Fraction(v, values.step)) for v in values] for values in factor]
    zero = ("0",) * len(factor)
    return [",".join(row).encode() for row in product(*spelled) if row != zero]


def lines(target: kernel.Target, box: Box) -> Iterator[Sequence[bytes]]:
    """The lines, some thousands at a time. A guess of scale zero has none."""
    target = replace(target, values=range(256))
    spellings = np.array([_spell(value) for value in range(-1, 257)], "S4")
    for piece in guesses.pieces(box, max(1, _PIECE // target.length)):
        if guesses.nonzero(piece):
            padded = spellings[kernel.decode(target, piece)].view(f"S{4 * target.length}")
            texts = b"\n".join(padded.ravel().tolist()).replace(b"\0", b"").split(b"\n")
            labels = map(b";".join, product(*map(_labels, piece)))
            yield [b"%b\t%b\n" % pair for pair in zip(labels, texts, strict=True)]
