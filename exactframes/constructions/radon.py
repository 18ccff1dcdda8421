"""Orthogonal designs OD(n; 1, …, 1) with as many variables as Radon and Hurwitz allow.

A design is held as a pattern: 0 for a zero entry, and ±v for plus or minus variable v, from 1.
"""

import numpy as np
from numpy.typing import NDArray

from exactframes.constructions.arrays import array_from_row, array_tables
from exactframes.constructions.hadamard import check_order

Pattern = NDArray[np.int8]


def array_pattern(order: int) -> Pattern:
    """The Hadamard array H[h,h,1] of order 1, 2, 4 or 8."""
    array_tables(check_order(order))  # refuses the other orders
    return np.array(array_from_row(range(1, order + 1)), dtype=np.int8)


def design_pattern(order: int) -> Pattern:
    """The design of order odd·2^(4a+b), b < 4, in 8a + 2^b variables. The first is the diagonal."""
    order = check_order(order)
    even = order & -order
    return _kron(np.eye(order // even, dtype=np.int8), _power_of_two(even))


def _kron(left: Pattern, right: Pattern) -> Pattern:
    return np.kron(left, right).astype(np.int8, copy=False)


def _power_of_two(order: int) -> Pattern:
    """A design is x₁I plus skew signed permutations that anticommute, one for each other variable.

    Order 16 has eight of them, and a symmetric one that anticommutes with all eight. Tensoring
    that one with the family of order n gives eight more at order 16n.
    """
    if order <= 8:
        return array_pattern(order)
    one = np.eye(8, dtype=np.int8)
    skew = array_pattern(8) - one
    sixteen = np.block([[one + skew, 9 * one], [-9 * one, one - skew]])
    swap = np.block([[0 * one, one], [one, 0 * one]])
    identity = np.eye(order // 16, dtype=np.int8)
    family = _power_of_two(order // 16) - identity
    return _kron(sixteen, identity) + _kron(swap, family + 8 * np.sign(family))
