"""Hadamard matrices from Sylvester's and Paley's constructions and their Kronecker products."""

from functools import cache, reduce
from math import isqrt

import numpy as np
from flint import fmpz, fq_default_ctx
from numpy.typing import NDArray

from exactframes import limits
from exactframes.errors import InputError
from exactframes.exact.budget import OutOfReach

Signs = NDArray[np.int8]

_ORDER_TWO = np.array([[1, 1], [1, -1]], dtype=np.int8)
# Kharaghani and Tayfeh-Rezaie's matrix of order 428 closed the last gap below this order.
_ALL_KNOWN_BELOW = 668


def check_order(order: int) -> int:
    """The order of a matrix to be built, as a Python integer."""
    if isinstance(order, bool) or not hasattr(order, "__index__"):
        raise InputError(f"an order is a whole number, not {type(order).__name__}")
    limits.MATRIX_ORDER.check(abs(int(order)), "the order")
    if order < 1:
        raise InputError(f"an order is at least 1, not {order}")
    return int(order)


def hadamard_signs(order: int) -> Signs:
    """A Hadamard matrix whose first row and column are all 1."""
    order = check_order(order)
    if order > 2 and order % 4:
        raise InputError(
            f"a Hadamard matrix of order {order} cannot exist: "
            "the order must be 1, 2 or a multiple of 4"
        )
    orders = _factor_orders(order)
    if orders is None:
        status = "is known to exist" if order < _ALL_KNOWN_BELOW else "is conjectured to exist"
        raise OutOfReach(
            f"order {order} is out of reach: such a Hadamard matrix {status}, but no product of "
            "Sylvester's and Paley's constructions gives it"
        )
    signs: Signs = reduce(np.kron, map(_basic, orders), np.ones((1, 1), dtype=np.int8))
    signs *= signs[:, :1].copy()
    signs *= signs[:1].copy()
    return signs


def _is_prime_power(number: int) -> bool:
    return len(fmpz(number).factor()) == 1


@cache
def _factor_orders(order: int) -> tuple[int, ...] | None:
    """Orders that `_basic` builds, with this product. A power of two is left to Sylvester."""
    if order & (order - 1) == 0:
        return (2,) * (order.bit_length() - 1)
    if order % 4:
        return None
    if _is_prime_power(order - 1) or (order % 8 == 4 and _is_prime_power(order // 2 - 1)):
        return (order,)
    for divisor in range(2, isqrt(order) + 1):
        if order % divisor == 0:
            left, right = _factor_orders(divisor), _factor_orders(order // divisor)
            if left and right:
                return left + right
    return None


def _basic(order: int) -> Signs:
    if order == 2:
        return _ORDER_TWO
    if _is_prime_power(order - 1):  # Paley I
        return _conference(order - 1) + np.eye(order, dtype=np.int8)
    on_diagonal = np.array([[1, -1], [-1, -1]], dtype=np.int8)  # Paley II
    identity = np.eye(order // 2, dtype=np.int8)
    signs = np.kron(_conference(order // 2 - 1), _ORDER_TWO) + np.kron(identity, on_diagonal)
    return signs.astype(np.int8, copy=False)


def _conference(q: int) -> Signs:
    """The bordered table of χ(b − a), for the quadratic character χ of the field of q elements.

    It is skew when q ≡ 3 (mod 4) and symmetric when q ≡ 1.
    """
    prime, degree = map(int, fmpz(q).factor()[0])
    field = fq_default_ctx(prime, degree)
    weights = prime ** np.arange(degree)
    digits = np.arange(q)[:, None] // weights % prime
    character = np.array([1 if field(d).is_square() else -1 for d in digits.tolist()], np.int8)
    character[0] = 0
    table = np.ones((q + 1, q + 1), dtype=np.int8)
    table[:, 0] = 1 if q % 4 == 1 else -1
    table[0, 0] = 0
    for place, element in enumerate(digits, 1):
        table[place, 1:] = character[(digits - element) % prime @ weights]
    return table
