import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Matrix

import exactframes as ef
from exactframes.properties.decision.catalogue import PROPERTIES

a, b = sympy.symbols("a b")
FACTORS = [
    ef.sylvester(2),
    ef.sylvester(2) / 2,
    ef.hadamard_array(2, [a, b]),
    Matrix([[0, 1], [1, 0]]),
    Matrix([[a, b], [b, a]]),
    Matrix([[0, 1], [0, 0]]),
    sympy.diag(1, 2),
    Matrix([[1, 1]]),
    Matrix([[1], [sympy.I]]),
    sympy.zeros(1),
]


@settings(max_examples=12)
@given(st.lists(st.sampled_from(FACTORS), min_size=2, max_size=3))
def test_factors_give_the_verdict_of_the_whole(factors):
    product, whole = ef.tensor(*factors, expand=False), ef.tensor(*factors)
    for name in set(PROPERTIES) - {"frame", "equiangular"}:
        mine, plain = (ef.check(m, name, certificate=False) for m in (product, whole))
        assert (mine.verdict, mine.shape) == (plain.verdict, plain.shape)
        if mine.proved:
            assert sympy.expand(mine.scale - plain.scale) == 0


def test_the_failing_pair_is_counted_in_the_whole():
    factors = [ef.sylvester(2), Matrix([[1, 0, 0], [0, 1, 2], [0, 0, 1]]), ef.sylvester(4)]
    details = ef.check(ef.tensor(*factors, expand=False)).details
    whole, (j, k) = ef.tensor(*factors), details["pair"]
    assert (whole.T * whole)[j - 1, k - 1] == int(details["inner_product"]) == 16
    assert details["factor"] == 2


def test_twenty_factors_of_eight():
    array = ef.hadamard_array(8)
    product = ef.tensor(*[array] * 20, expand=False)
    assert ef.check(product).scale == sum(x**2 for x in array.free_symbols) ** 20
    assert ef.check(product, "unitary").refuted
    assert ef.check(ef.tensor(*[ef.sylvester(8)] * 20, expand=False), "hadamard").scale == 8**20
    with pytest.raises(ef.LimitError, match="EXACTFRAMES_MAX_MATRIX_ORDER"):
        ef.check(product, "hadamard-array")


def test_a_tensor_entry_by_entry():
    whole = ef.tensor(*(ef.hadamard_array(4, f"{x}0:4") for x in "abc"))
    assert ef.check(whole, "orthogonal").scale == sympy.expand(whole[0, :].dot(whole[0, :]))
    whole[40, 17] *= -1
    assert ef.check(whole, "orthogonal").details["marks"] == [[41, 18]]
