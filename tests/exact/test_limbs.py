import random

import numpy as np
import pytest

from exactframes.exact.limbs import Multiplier, Wide
from exactframes.exact.products import integer_array

BITS = [1, 15, 16, 31, 37, 47, 52, 53, 54, 63, 64, 100, 2500]


def extremes(bits, shape, seed=0):
    source, top = random.Random(seed), 2**bits
    choices = [top, top - 1, -top, 1 - top, 0, -1]
    values = [source.choice([*choices, source.randint(-top, top)]) for _ in range(np.prod(shape))]
    array = np.array(values, dtype=object).reshape(shape)
    array[0], array[1] = top - 1, -top  # rows whose sums reach the bounds
    return array


def in_limbs(array):
    data, width = Wide.of(integer_array(array)).to_bytes()
    return Wide.from_bytes(data, width).reshape(*array.shape)


@pytest.mark.parametrize("left", BITS)
@pytest.mark.parametrize("right", [0, 14, 34, 35, 36, 70])
def test_products_and_sums_match_python_integers(left, right):
    rows, matrix = extremes(left, (300, 4)), extremes(right, (4, 4), 1).T
    multiplier, expected = Multiplier(matrix), rows @ matrix @ matrix + 6 * (rows @ matrix)
    once = in_limbs(rows) @ multiplier
    total = (once @ multiplier) - (once + once).scaled(-3)
    assert total.integers().tolist() == expected.tolist()
    assert total.equals(in_limbs(expected))
    for layout in (np.ascontiguousarray, np.asfortranarray):
        product = in_limbs(rows).map(layout) @ multiplier
        assert product.integers().tolist() == (rows @ matrix).tolist()
    expected[-1, -1] += 1
    assert not total.equals(in_limbs(expected))


@pytest.mark.parametrize("bits", [15, 31, 47, 63, 79, 2063])
def test_the_width_is_the_least_that_holds_the_values(bits):
    width = (bits + 1) // 8
    for values, expected in (([2**bits - 1, -(2**bits)], width), ([2**bits, 0], width + 2)):
        array = np.array([values] * 400, dtype=object)
        huge = in_limbs(array * 0 + 2**100)
        for wide in (Wide.of(integer_array(array)), in_limbs(array) + huge - huge):
            data, found = wide.to_bytes()
            assert found == expected
            assert data == b"".join(v.to_bytes(found, "little", signed=True) for v in values) * 400


@pytest.mark.parametrize("top", [2**53, 2**53 + 1, 2**63 - 1])
def test_integers_come_back_on_both_sides_of_each_bound(top):
    values = [top, top - 1, 0, -1, 1 - top, -top]
    assert Wide.of(np.array(values)).integers().tolist() == values


def test_an_estimate_is_never_taken_for_exact():
    with pytest.raises(TypeError):
        Wide.of(np.array([1])).estimate().integers()
