import numpy as np
import pytest
import sympy

from exactframes.constructions.arrays import ORDERS, array_from_row, sylvester_signs
from exactframes.errors import InputError


@pytest.mark.parametrize("order", ORDERS)
def test_arrays_are_orthogonal_in_their_symbols(order):
    row = sympy.symbols(f"x:{order}")
    array = sympy.Matrix(array_from_row(row))
    assert tuple(array[0, :]) == row
    assert (array.T * array).expand() == sum(x**2 for x in row) * sympy.eye(order)


def test_rows_are_those_printed():
    array = array_from_row(range(1, 9))
    assert array[1] == [-2, 1, 4, -3, 6, -5, -8, 7]
    assert array[7] == [-8, -7, 6, 5, -4, -3, 2, 1]


def test_sylvester_matrices():
    assert sylvester_signs(4) == [[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]]
    signs = np.array(sylvester_signs(32))
    assert (signs @ signs.T == 32 * np.eye(32)).all()


@pytest.mark.parametrize("order", [0, 3, 12])
def test_other_orders_are_refused(order):
    with pytest.raises(InputError, match="1, 2, 4 or 8"):
        array_from_row([1] * order)
    with pytest.raises(InputError, match="power of two"):
        sylvester_signs(order)
