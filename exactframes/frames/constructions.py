"""Harmonic frames, and orthogonal pairs cut from one matrix."""

from collections.abc import Sequence
from itertools import islice
from numbers import Integral
from typing import Any

import sympy

from exactframes import limits
from exactframes.arguments import about, flag, items, whole
from exactframes.constructions.hadamard import check_order
from exactframes.constructions.matrices import as_matrix
from exactframes.errors import InputError
from exactframes.frames.frame import Frame
from exactframes.numerals import format_rational


class _Harmonic(Frame):
    """Its complement is the harmonic frame of the other frequencies, with no nested roots."""

    def __init__(self, columns: list[list[Any]], others: list[int], real: bool) -> None:
        super().__init__(list(zip(*columns, strict=True)))
        self._others, self._real = others, real

    def naimark_complement(self) -> Frame:
        self._check_redundant()
        return harmonic_frame(len(self), self._others, real=self._real)


def _frequencies(count: int, dimension: int, real: bool) -> range:
    if not 1 <= dimension <= count:
        shown = format_rational(dimension)[:40]
        raise InputError(f"{count} vectors span a dimension from 1 to {count}, not {shown}")
    if not real:
        return range(dimension)
    return range(int(dimension % 2 == 0 and dimension < count), dimension // 2 + 1)


def harmonic_frame(count: int, dimension: int | Sequence[int], *, real: bool = False) -> Frame:
    """The Parseval frame of N = `count` vectors xₙ = (exp(2πi·kn/N))ₖ/√N, of equal length.

    `dimension` is d, for the frequencies k = 0, …, d − 1, or else the list of frequencies. A
    difference set gives an equiangular frame. In a `real` frame a frequency gives a cosine and a
    sine, but 0 and N/2 give only the cosine.

    >>> harmonic_frame(7, [1, 2, 4]).coherence
    sqrt(2)/3
    """
    count, real = whole(count, "the count"), flag(real, "real")
    with about("the count"):
        check_order(count)
    if isinstance(dimension, Integral):
        listed = list(_frequencies(count, whole(dimension, "the dimension"), real))
    else:
        given = items(dimension, "the dimension", "a whole number, or a list of whole frequencies")
        listed = [whole(k, "a frequency in the dimension") for k in islice(given, count + 1)]
    distinct = {min(k % count, -k % count) if real else k % count for k in listed}
    if not listed:
        raise InputError("the dimension must list at least one frequency")
    if len(distinct) != len(listed):
        raise InputError(f"the frequencies must differ{' up to sign' * real} modulo {count}")
    limits.SYMPY_ENTRIES.check(count * len(listed), "the frame")
    unit, turn = 1 / sympy.sqrt(count), 2 * sympy.pi / count
    columns: list[list[Any]] = []
    for k in listed:
        angles = [turn * (k * n % count) for n in range(count)]
        if not real or 2 * k % count == 0:
            columns.append([unit * sympy.exp(sympy.I * angle) for angle in angles])
        else:
            # Left unevaluated, since SymPy would turn some of them into nested radicals.
            columns += [
                [sympy.sqrt(2) * unit * wave(angle, evaluate=False) for angle in angles]
                for wave in (sympy.cos, sympy.sin)
            ]
    others = [k for k in range(count // 2 + 1 if real else count) if k not in distinct]
    return _Harmonic(columns, others, real)


def orthogonal_pair(matrix: Any, dimension: int | None = None) -> tuple[Frame, Frame]:
    """The frames X and Y whose analysis operators are the left and right parts of (Θx | Θy).

    X has `dimension` columns, by default half. Each column of one part must be orthogonal to each
    of the other, as in any orthogonal matrix.

    >>> from exactframes import hadamard_array
    >>> x, y = orthogonal_pair(hadamard_array(4, [1, 2, 3, 4]))
    >>> x.bounds, x.is_orthogonal_to(y)
    ((30, 30), True)
    """
    both = as_matrix(matrix)
    cut = both.cols // 2 if dimension is None else whole(dimension, "the dimension")
    if not 0 < cut < both.cols:
        raise InputError(
            f"cannot cut the matrix's {both.cols} columns into a dimension of "
            f"{format_rational(cut)[:40]} and at least one more"
        )
    kind = "complex" if both.has(sympy.conjugate) else "real"
    # Θ holds the conjugates of the vectors.
    x, y = (Frame(part, symbols=kind) for part in (both[:, :cut], both[:, cut:]))
    x, y = (Frame(part.analysis_operator, symbols=kind) for part in (x, y))
    if not x.is_orthogonal_to(y):
        raise InputError(f"the first {cut} columns are not orthogonal to the others")
    return x, y
