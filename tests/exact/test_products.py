import random

import numpy as np
import pytest

from exactframes.exact.products import exact_matmul, integer_array


@pytest.mark.parametrize("order", [2, 32])
@pytest.mark.parametrize("bits", [5, 23, 24, 25, 52, 53, 54, 62, 63, 64, 65, 200])
@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_products_on_both_sides_of_each_bound(order, bits, share):
    rng = random.Random(bits)
    left = max(int((2**bits // order) ** share), 1)
    right = max(2**bits // order // left, 1)
    for sign in (1, -1):
        a = [[sign * (left - rng.randrange(2)) for _ in range(order)] for _ in range(order)]
        b = [[right - rng.randrange(2) for _ in range(order)] for _ in range(order)]
        expected = np.array(a, dtype=object) @ np.array(b, dtype=object)
        assert exact_matmul(integer_array(a), integer_array(b)).tolist() == expected.tolist()


@pytest.mark.parametrize("kind", [np.int8, np.uint8, np.int32, np.int64, np.uint64])
def test_extremes_of_each_type(kind):
    low, high = int(np.iinfo(kind).min), int(np.iinfo(kind).max)
    a = np.array([[low, high]], dtype=kind)
    assert exact_matmul(a, a.T).tolist() == [[low * low + high * high]]


def test_zero_times_a_number_too_large_for_a_float():
    assert exact_matmul(integer_array([[10**400]]), integer_array([[0]])).tolist() == [[0]]


def test_floats_are_refused():
    with pytest.raises(TypeError):
        exact_matmul(np.eye(2), np.eye(2))
