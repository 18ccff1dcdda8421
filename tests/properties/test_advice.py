import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import I, Matrix, Rational, conjugate, cos, sin, sqrt

import exactframes as ef
from exactframes.constructions.hadamard import hadamard_signs

a, b, c, d, t, z = sympy.symbols("a b c d t z")


def places(result):
    return [(change["row"], change["column"]) for change in result.details["repair"]]


@given(st.sets(st.tuples(st.integers(1, 44), st.integers(1, 44)), min_size=1, max_size=3))
def test_flipped_signs_are_located(flips):
    signs = hadamard_signs(44)
    for row, column in flips:
        signs[row - 1, column - 1] *= -1
    result = ef.check(signs, "hadamard")
    assert result.refuted and places(result) == sorted(flips)
    assert sorted(map(tuple, result.details["marks"])) == sorted(flips)


QUATERNION = Matrix(
    [
        [a**2 + b**2 - c**2 - d**2, 2 * (b * c - a * d), 2 * (b * d + a * c)],
        [2 * (b * c + a * d), a**2 - b**2 + c**2 - d**2, 2 * (c * d - a * b)],
        [2 * (b * d - a * c), 2 * (c * d + a * b), a**2 - b**2 - c**2 + d**2],
    ]
)
EULER = sympy.rot_axis3(a) * sympy.rot_axis2(b) * sympy.rot_axis1(c)
TAROKH = Matrix.vstack(ef.hadamard_array(4, "a:d"), ef.hadamard_array(4, "a:d").conjugate())


@pytest.mark.parametrize(
    ("matrix", "place", "typo", "right"),
    [
        (ef.hadamard_array(8), (2, 5), -sympy.Symbol("H"), "H"),
        (ef.hadamard_array(4, "a:d"), (2, 1), t, "-d"),
        (ef.hadamard_matrix(12), (0, 7), 11, "1"),
        (ef.hadamard_matrix(12)[:5, :], (0, 7), 0, "1"),
        (TAROKH, (5, 1), a, "conj(a)"),
        (QUATERNION, (0, 1), 2 * (b * c + a * d), "-2*a*d + 2*b*c"),
        (QUATERNION, (0, 1), b * c, "-2*a*d + 2*b*c"),
        (EULER, (0, 0), sin(a) * cos(b), "cos(b)*cos(a)"),
        (Matrix([[1, 2, 2], [2, 1, -2], [2, -2, 1]]) * sqrt(2), (1, 1), sqrt(3), "sqrt(2)"),
        (Matrix([[2, 3, 6], [3, -6, 2], [6, 2, -3]]), (0, 0), 7, "2"),
    ],
)
def test_one_wrong_entry_is_named_with_its_repair(matrix, place, typo, right):
    matrix = matrix.copy()
    matrix[place] = typo
    result = ef.check(matrix)
    assert places(result) == [(place[0] + 1, place[1] + 1)]
    assert sorted(result.details["repair"][0]["to"]) == sorted(right)


def test_two_signs_inside_entries():
    matrix = EULER.copy()
    for place in ((0, 2), (1, 1)):
        first, second = matrix[place].args
        matrix[place] = first - second
    assert places(ef.check(matrix)) == [(1, 3), (2, 2)]


def test_equally_good_repairs_are_all_given_and_false_ones_are_not():
    assert len(ef.check([[1, 1], [1, 1]]).details["other_repairs"]) == 3
    assert "repair" not in ef.check([[1, 2, 3], [4, 5, 6], [7, 8, 10]]).details
    # Floating point cannot tell this flip from a repair.
    nearly = ef.hadamard_array(4, [1, 2, 3, 4])
    nearly[0, 0], nearly[3, 2] = -1, nearly[3, 2] + Rational(1, 10**30)
    assert "repair" not in ef.check(nearly).details


def test_a_typo_in_a_gram_matrix():
    result = ef.check([[2, 1, -1], [-1, 2, -1], [-1, -1, 2]], gram=True)
    assert places(result) == [(1, 2)]


@pytest.mark.parametrize(
    ("matrix", "name", "values"),
    [
        ([[1, 1], [1, a]], "hadamard", ["-1"]),
        ([[a, Rational(1, 2)], [-Rational(1, 2), a]], "unitary", ["-sqrt(3)/2", "sqrt(3)/2"]),
        ([[1, sqrt(2)], [sqrt(2), a * sqrt(2)]], "orthogonal", ["-sqrt(2)/2"]),
        ([[1, 1 / a], [a, -1]], "orthogonal", ["-1", "1"]),
        ([[1, I], [I, conjugate(z) + I]], "orthogonal", ["1 + i"]),
        ([[cos(t), sin(t)], [sin(t), cos(t)]], "unitary", ["0", "pi/2", "pi", "3*pi/2"]),
        ([[1, a**2 + 1], [0, 1]], "orthogonal", []),
    ],
)
def test_the_values_for_which_it_holds(matrix, name, values):
    found = ef.check(matrix, name).details["holds_for"]
    assert (found["values"], found["complete"]) == (values, True)


def test_a_symbol_that_was_meant_to_be_complex():
    result = ef.check([[1, 1, 1], [1, z, z**2], [1, z**2, z]])
    assert result.details["holds_for_complex"]["values"] == ["exp(2*pi*i/3)", "exp(4*pi*i/3)"]
    family = [[1, 1, 1, 1], [1, z, -1, -z], [1, -1, 1, -1], [1, -z, -1, z]]
    assert ef.check(family, "complex-hadamard").details["holds_on_unit_circle"]


def test_the_equations_in_several_symbols():
    found = ef.check(ef.hadamard_array(2), "unitary").details["holds_where"]
    assert found == {"equations": ["A^2 + B^2 - 1 = 0"], "complete": True}


def test_roots_that_are_real_only_somewhere():
    result = ef.check([[sqrt(a), sqrt(1 - a)], [-sqrt(1 - a), sqrt(a)]], "unitary")
    assert result.refuted and any("wherever the entries are real" in n for n in result.notes)


def test_a_multiple_of_a_design_is_pointed_out():
    result = ef.check(ef.sylvester(4) / 2, "hadamard")
    assert result.refuted and "It is 1/2 times a Hadamard matrix of order 4." in result.notes


@given(st.integers(3, 6), st.integers(2, 9), st.booleans(), st.integers(0, 2**30))
def test_the_bound_for_rounded_entries_is_true_and_close(order, places, complex_, seed):
    draw = np.random.default_rng(seed).normal(size=(2, order, order))
    matrix = np.linalg.qr(draw[0] + 1j * draw[1] if complex_ else draw[0])[0].round(places)
    result = ef.check(matrix, "unitary")
    distance = abs(np.linalg.svd(matrix)[1] - 1).max()
    assert result.refuted
    assert distance <= float(result.details["distance_bound"]) <= 8 * distance


def rounded_mercedes():
    angles = 0.3 + 2 * np.pi * np.arange(3) / 3
    return np.array([np.cos(angles), np.sin(angles)])


@pytest.mark.parametrize(
    ("matrix", "name", "gram"),
    [
        (rounded_mercedes(), "tight-frame", False),
        (rounded_mercedes(), "equiangular", False),
        (np.fft.fft(np.eye(3)), "complex-hadamard", False),
        (np.array([[1, 0.9999], [1, -1]]), "hadamard", False),
        (np.eye(3) - 1 / 3, "parseval", True),
    ],
)
def test_other_rounded_properties(matrix, name, gram):
    result = ef.check(matrix.round(4), name, gram=gram)
    assert result.refuted and 0 < float(result.details["distance_bound"]) < 1e-3


def test_rounding_is_not_blamed_for_a_typo():
    result = ef.check([[0.5774, 0.7071, 0.4082], [0.5774, 0.7071, 0.4082], [0.5774, 0, -0.8165]])
    assert "rounded" not in result.details
    assert result.details["repair_is_exact"] is False
    assert result.details["repair"][0]["to"] == "-0.7071"


def test_short_decimals_may_hold_a_typo():
    assert (2, 2) in places(ef.check([[0.6, 0.8, 0], [0.8, -0.7, 0], [0, 0, 1]]))


def test_rounded_entries_that_are_exactly_orthogonal():
    matrix = [[0.7071, 0.7071], [0.7071, -0.7071]]
    assert ef.check(matrix, "unitary").refuted
    result = ef.check(matrix, "orthogonal")
    assert result.scale == 2 * Rational(7071, 10000) ** 2 and "look rounded" in result.notes[0]


def test_an_unnormalised_transform_is_recognised():
    haar = [[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, 0, 0], [0, 0, 1, -1]]
    note = "Its rows are orthogonal, but differ in length."
    assert note in ef.check(haar, "orthogonal").notes
    assert note not in ef.check([[1, 1], [1, 2]], "orthogonal").notes
    assert note not in ef.check([[1, 1], [1, -1]], "unitary").notes


def test_an_angle_that_is_complex_only_by_the_rule():
    phase = sympy.exp(I * t)
    result = ef.check(Matrix([[a, b], [-phase * conjugate(b), phase * conjugate(a)]]))
    assert result.refuted and any("for all real t," in note for note in result.notes)
