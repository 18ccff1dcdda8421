"""The labels must never join two different inner products, nor call one zero that is not."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactframes.exact.functions import conjugate, cos, reciprocal, sqrt
from exactframes.exact.scalars import IMAGINARY_UNIT, ONE, ZERO, Scalar, dot, root_of_unity
from exactframes.properties.measurement.gram import Gram, labels_by_blas, labels_by_sorting

x, y, z = Scalar.symbol("x"), Scalar.symbol("y"), Scalar.symbol("z", "complex")
POOLS = [
    [ONE, ZERO, ONE * 2],
    [ONE, ONE * Fraction(1, 3), ONE * (2**24 + 1), ONE * (2**53 + 1), ONE * 2**70],
    [x, y, x * y, x * x, reciprocal(x), x + y, ZERO],
    [z, conjugate(z), z * IMAGINARY_UNIT, sqrt(ONE * 2) * z, ONE * 2**62],
    [root_of_unity(Fraction(k, 7)) for k in range(7)],
    [cos(x), cos(x * Fraction(1, 2)), sqrt(x), sqrt(ONE * 3), reciprocal(x + 1)],
]
KERNELS = [labels_by_blas, lambda v, index: labels_by_sorting([*map(conjugate, v)], v, index)]


@pytest.mark.parametrize("kernel", KERNELS, ids=["blas", "sorting"])
@given(st.sampled_from(POOLS), st.integers(1, 9), st.integers(1, 9), st.integers(0, 2**30))
def test_labels_agree_with_plain_sums(kernel, pool, rows, columns, seed):
    values = [*pool, *(-value for value in pool)]
    index = np.random.default_rng(seed).integers(len(values), size=(rows, columns))
    gram, labels, seen = Gram(values, index), kernel(values, index), {0: ZERO}
    for j, k in zip(*np.triu_indices(columns), strict=True):
        plain = dot([conjugate(values[v]) for v in index[:, j]], [values[v] for v in index[:, k]])
        assert seen.setdefault(labels[j, k], plain) == plain
        assert gram[j, k] == plain


@pytest.mark.parametrize("kernel", KERNELS, ids=["blas", "sorting"])
@pytest.mark.parametrize("bits", [11, 12, 13, 26, 27, 31, 32, 40])
def test_a_difference_of_one_survives_at_every_size(kernel, bits):
    n = 2**bits + 1
    values = [Scalar.of(v) for v in (n, n + 1, -n, n - 1)]
    assert kernel(values, np.array([[0, 2], [1, 3]]))[0, 1] != 0  # -n² + (n² - 1)
    assert kernel(values, np.array([[0, 1], [1, 2]]))[0, 1] == 0
