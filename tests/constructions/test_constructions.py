from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import fmpz_mat

import exactframes as ef
from exactframes.constructions.arrays import sylvester_signs
from exactframes.constructions.hadamard import hadamard_signs
from exactframes.constructions.radon import design_pattern

# The multiples of 4 up to 300 that Sylvester, Paley and products miss.
MISSED = [92, 116, 156, 172, 184, 188, 232, 236, 260, 268, 292]


def is_scaled_identity(gram, scale):
    return (gram - scale * sympy.eye(gram.rows)).expand().is_zero_matrix


def test_the_array_is_in_plain_symbols_or_the_users_own():
    assert tuple(ef.hadamard_array(8)[0, :]) == sympy.symbols("A:H")
    assert ef.hadamard_array(2, "p q") == ef.hadamard_array(2, ["p", sympy.Symbol("q")])
    half, tenth = sympy.Rational(1, 2), sympy.Rational(1, 10)
    expected = sympy.Matrix([[half, tenth], [-tenth, half]])
    assert ef.hadamard_array(2, [Fraction(1, 2), 0.1]) == expected
    assert ef.hadamard_array(2, np.array([3, 0])).inv() == sympy.eye(2) / 3


@pytest.mark.parametrize(
    "arguments",
    [(3,), (0,), (2.0,), ("2",), (True,), (2, [1]), (2, 5), (2, ""), (2, ["1+1", 2]), (1, [[1]])],
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(ef.InputError):
        ef.hadamard_array(*arguments)


def test_sylvester():
    assert ef.sylvester(16).tolist() == sylvester_signs(16)
    with pytest.raises(ef.InputError, match="power of two"):
        ef.sylvester(12)


def test_blow_up_has_the_scale_of_the_paper():
    a, b, c, d = sympy.symbols("a:d")
    s = ef.blow_up(ef.hadamard_array(2, [a, b]), ef.hadamard_array(2, [c, d]))
    assert is_scaled_identity(s.T * s, (a**2 + b**2) * (1 + c**2 + d**2))
    s = ef.blow_up([[1, 0], [0, 1]], [[1, 1j], [1j, 1]])
    assert is_scaled_identity(s.H * s, 3)
    with pytest.raises(ef.InputError, match="2 x 2 and M of 4 x 4"):
        ef.blow_up(ef.sylvester(2), ef.sylvester(4))


def test_tensor_agrees_with_sympy():
    factors = [ef.hadamard_array(2), sympy.Matrix([[1, 0, 2]]), ef.hadamard_array(4, "w:z")]
    assert ef.tensor(*factors) == sympy.kronecker_product(*factors)
    assert ef.tensor(ef.tensor(*factors, expand=False)) == ef.tensor(*factors)


def test_a_huge_tensor_is_refused_unless_it_stays_in_factors():
    factors = [ef.hadamard_array(8)] * 20
    with pytest.raises(ef.LimitError, match=r"EXACTFRAMES_MAX_MATRIX_ORDER.*expand=False"):
        ef.tensor(*factors)
    with pytest.raises(ef.LimitError, match="EXACTFRAMES_MAX_SYMPY_ENTRIES"):
        ef.tensor(*factors[:4])
    assert ef.tensor(*factors, expand=False).shape == (8**20, 8**20)


def test_hadamard_matrices_of_every_order_in_reach():
    for order in [1, 2, *range(4, 301, 4)]:
        if order in MISSED:
            with pytest.raises(ef.OutOfReach, match="known to exist"):
                hadamard_signs(order)
            continue
        signs = hadamard_signs(order).astype(float)
        assert (abs(signs) == 1).all() and (signs[0] == 1).all() and (signs[:, 0] == 1).all()
        assert (signs @ signs.T == order * np.eye(order)).all()


@pytest.mark.parametrize("order", [28, 52, 100])
def test_flint_accepts_those_from_prime_powers(order):
    assert fmpz_mat(
        [list(map(int, row)) for row in ef.hadamard_matrix(order).tolist()]
    ).is_hadamard()


@pytest.mark.parametrize("order", [3, 6, 10])
def test_impossible_orders(order):
    with pytest.raises(ef.InputError, match="cannot exist"):
        ef.hadamard_matrix(order)


@pytest.mark.parametrize(
    ("order", "variables"),
    [(1, 1), (3, 1), (6, 2), (12, 4), (8, 8), (16, 9), (48, 9), (32, 10), (64, 12), (256, 17)],
)
def test_designs_reach_the_radon_hurwitz_bound(order, variables):
    pattern = design_pattern(order)
    assert abs(pattern).max() == variables
    for x in np.random.default_rng(0).integers(1, 10**6, size=(2, variables + 1)).astype(float):
        design = np.sign(pattern) * x[abs(pattern)]
        assert (design.T @ design == x[1:] @ x[1:] * np.eye(order)).all()


def test_a_design_in_sympy():
    design = ef.orthogonal_design(16)
    assert is_scaled_identity(design.T * design, sum(x**2 for x in sympy.symbols("x1:10")))
