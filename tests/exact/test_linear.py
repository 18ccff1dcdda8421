from itertools import product

import numpy as np
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exactframes.exact import linear


def matrices(rows, columns, largest=3):
    row = st.lists(st.integers(-largest, largest), min_size=columns, max_size=columns)
    return st.lists(row, min_size=rows, max_size=rows).map(np.array)


@given(matrices(5, 3, 1))
def test_independent_rows_are_sympys_pivots(matrix):
    assert linear.independent_rows(matrix) == list(sympy.Matrix(matrix).T.rref()[1])


@given(matrices(3, 3).filter(lambda m: sympy.Matrix(m).det()), matrices(3, 2))
def test_solve(left, right):
    numerators, denominator = linear.solve(left, right)
    assert (left @ numerators == denominator * right).all()


@given(matrices(2, 3), st.integers(1, 12), st.integers(1, 16))
def test_vectors_of_one_norm_in_a_kernel_match_a_plain_search(matrix, modulus, norm):
    found = linear.vectors_of_norm(linear.kernel_modulo(matrix, modulus), norm, 10**6)
    expected = [
        x
        for x in product(range(-4, 5), repeat=3)
        if np.dot(x, x) == norm and not (matrix @ x % modulus).any()
    ]
    assert sorted([*found, *(tuple(-v for v in x) for x in found)]) == expected
