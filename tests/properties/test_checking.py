import json
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import I, Matrix, Rational, conjugate, cos, exp, pi, sin, sqrt

import exactframes as ef
from exactframes import checker
from exactframes.language.objects.values import to_sympy
from exactframes.language.parser import parse_expression
from exactframes.properties.decision.catalogue import PROPERTIES

a, b, c, d, t = sympy.symbols("a b c d t")
ALAMOUTI = Matrix([[a, b], [-conjugate(b), conjugate(a)]])
CONFERENCE = Matrix([[0, 1, 1, 1], [-1, 0, 1, -1], [-1, -1, 0, 1], [-1, 1, -1, 0]])
FOURIER = Matrix(5, 5, lambda j, k: exp(2 * pi * I * j * k / 5))
MERCEDES = Matrix([[2, -1, -1], [0, sqrt(3), -sqrt(3)]]) / sqrt(6)
ROTATION = Matrix([[cos(t), sin(t)], [-sin(t), cos(t)]])
FRAMES = {"frame", "tight-frame", "equiangular"}
BASIS = {"orthogonal", *FRAMES}
UNITARY = {"unitary", "parseval", *BASIS}


def check(*arguments, **options):
    return ef.check(*arguments, certificate=False, **options)


def values_of(result):
    pairs = result.counterexample.items()
    return {sympy.Symbol(name): to_sympy(parse_expression(text)) for name, text in pairs}


@pytest.mark.parametrize(
    ("matrix", "has"),
    [
        (ef.hadamard_matrix(12), {"hadamard", "complex-hadamard", "weighing", *BASIS}),
        (CONFERENCE, {"conference", "weighing", *BASIS}),
        (ef.tensor(sympy.eye(2), ef.sylvester(2)), {"weighing", *BASIS}),
        (FOURIER, {"complex-hadamard", *BASIS}),
        (FOURIER / sqrt(5), UNITARY),
        (ROTATION, UNITARY),
        (ef.hadamard_array(4), {"hadamard-array", "orthogonal-design", *BASIS}),
        (ef.hadamard_array(4, [a, b, b, b]), {"orthogonal-design", *BASIS}),
        (ef.orthogonal_design(6), {"orthogonal-design", *BASIS}),
        (ef.hadamard_array(2, [a, 2 * b]), BASIS),
        (ALAMOUTI, {"orthogonal-design", *BASIS}),
        (MERCEDES, {"parseval", *FRAMES}),
        (MERCEDES.T, {"orthogonal", "parseval", *FRAMES}),
        (Matrix([[1, 0, 1, 1], [0, 1, 1, -1]]), {"frame", "tight-frame"}),
        (Matrix([[2, 1], [1, 2]]), {"frame", "equiangular"}),
        (Matrix([[1, 0, a], [0, 1, b]]), {"frame"}),
        (Matrix([[1, 1], [1, 1]]), set()),
        (sympy.zeros(2), set()),
    ],
)
def test_each_property_is_proved_or_refuted(matrix, has):
    verdicts = {name: check(matrix, name).verdict for name in PROPERTIES}
    assert verdicts == {name: "proved" if name in has else "refuted" for name in PROPERTIES}
    listed = set(check(matrix).details["properties"])
    assert listed <= has and listed >= has - {"equiangular"}


@pytest.mark.parametrize(
    ("matrix", "name", "words"),
    [
        (ef.hadamard_array(4, [a, b, a, b]), "hadamard-array", "H[4,2,2]"),
        (ef.hadamard_array(4, [a, b, b, 0]), "orthogonal-design", "OD(4; 1, 2)"),
        (ALAMOUTI, "orthogonal-design", "COD(2; 1, 1)"),
        (CONFERENCE, "weighing", "W(4, 3)"),
        (CONFERENCE, "conference", "skew"),
        (FOURIER, "complex-hadamard", "BH(5, 5)"),
        (MERCEDES, "tight-frame", "its 3 columns in dimension 2"),
        (MERCEDES.T, "equiangular", "its 3 rows in dimension 2"),
    ],
)
def test_parameters(matrix, name, words):
    assert words in check(matrix, name).message


ENTRIES = [0, 1, -1, a, -a, b, -b, I, sqrt(2), cos(a), sin(a), -sin(a), 1 / a, a + b]


@given(st.lists(st.sampled_from(ENTRIES), min_size=4, max_size=4), st.integers(0, 15), st.data())
def test_verdicts_agree_with_sympy(row, spoil, data):
    matrix = ef.hadamard_array(4, row)
    if spoil % 2:
        matrix[spoil] = data.draw(st.sampled_from(ENTRIES))
    result = check(matrix, "orthogonal")
    point = values_of(result) if result.refuted else {a: Rational(3, 7), b: Rational(-5, 11)}
    numbers = np.array(matrix.subs(point).evalf(), dtype=complex)
    gram = numbers.conj().T @ numbers
    if result.proved:
        assert np.allclose(gram, complex(result.scale.subs(point)) * np.eye(4)) and gram[0, 0] != 0
    else:
        assert result.refuted
        j, k = result.details.get("pair", (1, 1))
        other = result.details.get("compared_with", 0) - 1
        gap = gram[j - 1, k - 1] - (gram[other, other] if j == k else 0)
        assert abs(gap) > 1e-6 or not numbers.any()


def test_a_refusal_names_the_pair_and_its_inner_product():
    result = check([[1, 0, 1j], [0, 1, 0], [0, 0, 1]])
    assert "Columns 1 and 3 have inner product i, not 0" in result.message
    result = check([[1, 0, 0], [1j, 1, 0]])
    assert (result.details["along"], result.details["inner_product"]) == ("rows", "-i")
    result = check(sympy.diag(2, 1, 1))
    assert "Column 1 has inner product 4 with itself, but column 2 has 1" in result.message


def test_an_identity_that_needs_the_zero_test():
    half = Rational(1, 2)
    root = sympy.cos(pi / 6, evaluate=False)
    assert check([[root, half], [-half, sqrt(3) / 2]], "unitary").proved
    assert check([[root, half], [-half, sqrt(3) / 2 + Rational(1, 10**90)]], "unitary").refuted


def test_the_scale_is_in_the_callers_own_symbols():
    own = sympy.Dummy("x"), sympy.Dummy("x"), sympy.Symbol("pi"), sympy.Symbol("p", positive=True)
    assert check(ef.hadamard_array(4, own)).scale == sum(x**2 for x in own)
    assert check(ALAMOUTI).scale == a * conjugate(a) + b * conjugate(b)


def test_symbols_are_real_unless_conjugated_or_told():
    plain = Matrix([[a, b], [-b, a]])
    assert check(plain).scope == "all real a, b"
    assert check(ALAMOUTI).scope == "all complex a, b"
    assert check(plain, symbols="complex").refuted
    assert check(ALAMOUTI, symbols="real").scale == a**2 + b**2


def test_quotients_become_conditions_and_counterexamples_avoid_them():
    cayley = Matrix([[1 - a**2, 2 * a], [-2 * a, 1 - a**2]]) / (1 + a**2)
    assert check(cayley, "unitary").conditions == ("1 + a^2 != 0",)
    assert values_of(check([[1 / (a * (a - 1)), 1], [0, 1]]))[a] not in (0, 1)
    p = sympy.Symbol("p", positive=True)
    assert check([[p, 1], [0, 1]]).counterexample == {"p": "1"}


def test_what_is_neither_shown_nor_refuted_is_undecided():
    x, y = sympy.symbols("x y", positive=True)
    root = sympy.Pow(x**2 + 2 * x * y + y**2, Rational(1, 2))
    assert check([[root, 0], [0, 2**x]]).verdict == "undecided"
    assert check([[1, root - x - y], [0, 1]]).verdict in ("undecided", "proved")
    assert "time ran out" in check(ef.hadamard_array(8), timeout=1e-9).message


def test_a_positive_symbol_keeps_its_kind():
    p = sympy.Symbol("p", positive=True)
    assert check([[p]], "unitary").counterexample["p"] != "1"
    assert ef.check([[p, sqrt(p)]]).statement.startswith("positive p\n")


def test_a_gram_counterexample_is_not_tight_in_a_smaller_space():
    point = values_of(check(sympy.diag(a**2, b**2), gram=True))
    assert 0 != point[a] ** 2 != point[b] ** 2 != 0


def test_frames_with_symbols():
    assert check([[1, a], [1, 10007]], "frame").counterexample == {"a": "10007"}
    assert check([[1, a], [-a, 2]], "frame").proved
    assert not check([[1, a], [b, 10**9 + 7]], "frame").proved


def test_optimal_bounds():
    bounds = check([[1, 0, 1], [0, 1, 1]], "frame").details["parameters"]["bounds"]
    assert bounds == ["1", "3"]


@pytest.mark.parametrize(
    ("gram", "has"),
    [
        (MERCEDES.T * MERCEDES, {"parseval", *FRAMES}),
        (3 * MERCEDES.T * MERCEDES, FRAMES),
        (-MERCEDES.T * MERCEDES, set()),
        (Matrix([[2, I], [-I, 2]]), {"frame", "equiangular"}),
        (Matrix([[1, 2], [2, 1]]), set()),
        (Matrix([[1, I], [I, 1]]), set()),
        (Matrix([[1, 1], [0, 0]]), set()),
        (Matrix([[1, 0], [0, 0]]), {"frame", "tight-frame", "parseval"}),
        (Matrix([[a**2, a * b], [a * b, b**2]]), {"frame", "tight-frame"}),
        (a * sympy.eye(2), set()),
        (sympy.zeros(2), set()),
        (MERCEDES, set()),
    ],
)
def test_gram_matrices(gram, has):
    for name in ("parseval", *FRAMES):
        assert check(gram, name, gram=True).verdict == ("proved" if name in has else "refuted")


@pytest.mark.parametrize(
    "matrix",
    [
        [[1, 1], [1, -1]],
        ((Fraction(1), 1.0), (True, -1)),
        np.array([[1, 1], [1, -1]], dtype=np.int8),
        np.array([[1, 1], [1, -1]], dtype=object),
        np.array([[1, 1j], [1j, 1]]),
        sympy.ImmutableSparseMatrix([[1, 1], [1, -1]]),
        sympy.BlockMatrix([[sympy.eye(1), sympy.eye(1)], [sympy.eye(1), -sympy.eye(1)]]),
    ],
)
def test_kinds_of_input(matrix):
    result = check(matrix, "orthogonal")
    assert (result.scale, result.shape) == (2, (2, 2))
    json.dumps(result.to_json())


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        (([[1, 2], [3]],), {}, "row 2 has 1 entry"),
        (([],), {}, "empty"),
        ((5,), {}, "expected a matrix"),
        (([[1, "1+1"]],), {}, "row 1, column 2"),
        (([[1, float("nan")]],), {}, "not a finite number"),
        (([[1, [1, 2]], [1, 1]],), {}, "row 1, column 2"),
        (([[1, 1 / (sin(a) ** 2 + cos(a) ** 2 - 1)]],), {}, "column 2: a division by zero"),
        ((sympy.MatrixSymbol("X", 2, 2),), {}, "use prove"),
        (([[1]], "round"), {}, "there are orthogonal, unitary"),
        (([[1]], "hadamard"), {"gram": True}, "not a property of a Gram matrix"),
        (([[1]],), {"symbols": "integer"}, "real or complex"),
        (([[1]],), {"timeout": 0}, "positive"),
        (([[1]],), {"lets": {"a": "1"}}, "for a path"),
        (("no such file",), {}, "cannot read"),
        (([[1] * 9000],), {}, "EXACTFRAMES_MAX_MATRIX_ORDER"),
    ],
)
def test_bad_input(arguments, options, words):
    with pytest.raises(ef.InputError, match=words):
        ef.check(*arguments, **options)


def test_numbers_past_pythons_limit_on_digits():
    result = check([[10**5000, 1], [-1, 10**5000]])
    assert result.to_json()["scale"] == "1" + "0" * 9999 + "1"
    assert check([[10**5000, 1], [1, 10**5000]]).details["inner_product"] == "2" + "0" * 5000


def test_a_very_wide_matrix_is_refuted_from_its_first_columns():
    matrix = np.zeros((2, 8000), dtype=int)
    matrix[0, 1] = 1
    assert check(matrix, "orthogonal").details["pair"] == [2, 2]


@pytest.mark.parametrize(
    ("matrix", "name", "gram", "basis"),
    [
        (ef.hadamard_array(4), "orthogonal", False, "certificate"),
        (ef.hadamard_array(2, "M M_"), "orthogonal", False, "certificate"),
        (CONFERENCE, "conference", False, "certificate"),
        (ef.sylvester(16), "hadamard", False, "certificate"),
        (MERCEDES, "equiangular", False, "certificate"),
        (MERCEDES.T * MERCEDES, "parseval", True, "certificate"),
        (ef.hadamard_array(4), "hadamard-array", False, "computation"),
    ],
)
def test_certificates(matrix, name, gram, basis):
    result = ef.check(matrix, name, gram=gram, certificate=True)
    assert (result.verdict, result.basis) == ("proved", basis)
    checker.check(json.loads(json.dumps(result.certificate)))


def test_no_certificate_means_computation():
    for result in (check(ROTATION), ef.check(ef.sylvester(32)), ef.check([[1, 1], [1, 2]])):
        assert (result.basis, result.certificate) == ("computation", None)


def test_the_statement_can_be_proved_or_refuted_alone():
    for matrix in (ALAMOUTI, Matrix([[a, b], [b, a]]), sympy.diag(1, 2)):
        result = check(matrix)
        assert ef.prove_text(result.statement)[0].verdict == result.verdict
