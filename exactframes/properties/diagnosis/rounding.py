"""Rigorous bounds on how far a matrix of rounded decimals is from a property.

If MᴴM = kI + E, each singular value σ of M has |σ − √k| ≤ |σ² − k|/√k ≤ ‖E‖/√k. Putting √k for
every σ gives a Q with QᴴQ = kI, so ‖M − Q‖ ≤ ‖E‖/√k in the operator norm. The arithmetic is on
intervals (balls), and each bound is rounded up.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from math import sqrt
from typing import Any

from flint import acb_mat, arb, arb_mat, ctx

from exactframes.exact import decide
from exactframes.exact.budget import tick
from exactframes.exact.scalars import Scalar
from exactframes.properties.decision.catalogue import Property
from exactframes.properties.measurement.measured import Measured

_BITS = 192
_UP = Context(prec=2, rounding=ROUND_CEILING, Emin=-(10**9), Emax=10**9)
_SIGN_MATRICES = ("hadamard", "weighing", "conference")


@dataclass(frozen=True)
class Nearness:
    """An upper `bound` on a distance, the matrix's `size` to compare it with, and a sentence."""

    bound: Decimal
    size: float
    text: str


def _rounded_up(value: Any) -> Decimal:
    exact = decide.exactly(value.upper())
    return _UP.divide(Decimal(exact.numerator), Decimal(exact.denominator))


def _largest(balls: Iterable[Any]) -> Any:
    return max((ball.abs_upper() for ball in balls), default=arb(0))


def _balls(matrix: Measured) -> Any:
    values = [decide.ball(value, _BITS) for value in matrix.values]
    real = all(value.imag.is_zero() for value in values)
    values = [value.real for value in values] if real else values
    rows = [[values[place] for place in row] for row in matrix.grid.index.tolist()]
    return arb_mat(rows) if real else acb_mat(rows)


def _adjoint(matrix: Any) -> Any:
    return (matrix.conjugate() if isinstance(matrix, acb_mat) else matrix).transpose()


def _gram(matrix: Any) -> Any:
    tick()
    return _adjoint(matrix) * matrix


def _norm(matrix: Any) -> Any:
    """At least the operator norm: the lesser of Frobenius' norm and Schur's bound."""
    rows = [[entry.abs_upper() for entry in row] for row in matrix.tolist()]
    schur = _largest(map(sum, rows)) * _largest(map(sum, zip(*rows, strict=True)))
    return min(schur.upper(), sum((x * x for row in rows for x in row), arb(0)).upper()).sqrt()


def _spread(balls: list[Any]) -> Any:
    """At least the difference between the greatest and the least modulus."""
    return _largest(balls) - min((ball.abs_lower() for ball in balls), default=arb(0))


def _to_orthogonal(matrix: Measured, scale: int | None, target: str) -> Nearness | None:
    gram = _gram(_balls(matrix))
    k = (gram.trace().real / gram.nrows()).mid() if scale is None else arb(scale)
    if not k > 0 or matrix.shape[0] < matrix.shape[1]:
        return None
    bound = _rounded_up(_norm(gram - k) / k.sqrt())
    size = "" if scale is not None else f", with scale about {k.str(6, radius=False)}"
    text = f"In the operator norm it is within {bound:.1e} of {target}{size}."
    return Nearness(bound, float(k.sqrt()), text)


def _to_signs(matrix: Measured, wanted: Property) -> Nearness | None:
    signs = [Scalar.of(round(decide.approximately(value).real)) for value in matrix.values]
    if not wanted.holds(Measured(matrix.grid, signs, matrix.domain)):
        return None
    gaps = (decide.ball(a - b, _BITS) for a, b in zip(matrix.values, signs, strict=True))
    bound = _rounded_up(_largest(gaps))
    text = f"Each entry is within {bound:.1e} of a whole number, and those form {wanted.title}."
    return Nearness(bound, 1, text)


def _to_projection(gram: Measured, parseval: bool) -> Nearness | None:
    """With H the Hermitian part, an eigenvalue λ is within 2·|λ(λ − A)|/A of 0 or of A."""
    matrix = _balls(gram)
    part = (matrix + _adjoint(matrix)) / 2
    square, trace = part * part, part.trace().real
    if not trace > 0:
        return None
    a = arb(1) if parseval else (square.trace().real / trace).mid()
    distance = _norm(matrix - part) + 2 * _norm(square - part * a) / a
    if not trace > distance * part.nrows():  # else the nearby multiple might be zero
        return None
    bound = _rounded_up(distance)
    text = (
        f"In the operator norm it is within {bound:.1e} of the Gram matrix of a tight frame with "
        f"bound about {a.str(6, radius=False)}."
    )
    return Nearness(bound, float(a), text)


def _to_equal_angles(gram: Any) -> Nearness:
    rows = gram.tolist()
    lengths = [row[j] for j, row in enumerate(rows)]
    angles = [x for j, row in enumerate(rows) for k, x in enumerate(row) if j != k]
    bound = _rounded_up(_largest([_spread(lengths), _spread(angles)]))
    text = (
        f"Its squared lengths agree to within {bound:.1e}, and so do the moduli of its inner "
        "products."
    )
    return Nearness(bound, float(_largest(lengths)), text)


def _to_complex_hadamard(matrix: Measured) -> Nearness | None:
    order = matrix.shape[0]
    near = _to_orthogonal(matrix, order, f"a matrix Q with Q'*Q = {order}*I")
    if near is None:
        return None
    moduli = _rounded_up(_largest(abs(decide.ball(x, _BITS)) - 1 for x in matrix.values))
    text = f"{near.text} The modulus of each entry is within {moduli:.1e} of 1."
    return Nearness(max(near.bound, moduli), near.size, text)


def _nearness(matrix: Measured, wanted: Property) -> Nearness | None:
    name = wanted.name
    if not matrix.is_square and (wanted.of_gram or not (wanted.of_frames or name == "orthogonal")):
        return None
    if name == "equiangular":
        return _to_equal_angles(_balls(matrix) if wanted.of_gram else _gram(_balls(matrix.wide)))
    if wanted.of_gram:
        return _to_projection(matrix, name == "parseval")
    if name in _SIGN_MATRICES:
        return _to_signs(matrix, wanted)
    if name == "complex-hadamard":
        return _to_complex_hadamard(matrix)
    targets = {"orthogonal": "an orthogonal matrix", "unitary": "a unitary matrix"}
    if name not in (*targets, "tight-frame", "parseval"):
        return None
    scale = 1 if name in ("unitary", "parseval") else None
    return _to_orthogonal(matrix.side(wanted.of_frames), scale, targets.get(name, wanted.title))


def nearness(matrix: Measured, wanted: Property) -> Nearness | None:
    """For a constant matrix. None where no bound is known, as for one of the wrong shape."""
    with ctx.workprec(_BITS):
        return _nearness(matrix, wanted)


def slack(matrix: Measured, decimals: int) -> float:
    """The distance that rounding to this many places could explain, generously."""
    rows, columns = matrix.shape
    return 2 * sqrt(rows * columns) * 10.0 ** -min(decimals, 300)


def looks_rounded(near: Nearness, matrix: Measured, decimals: int) -> bool:
    """One long entry can overstate the precision, so a relative 1e-4 always counts as rounding."""
    allowed = max(slack(matrix, decimals) * max(1, near.size), 1e-4 * near.size)
    return float(near.bound) <= min(allowed, near.size / 5)
