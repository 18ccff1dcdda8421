import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import I, Matrix, Rational, sqrt

import exactframes as ef
from exactframes.errors import LimitError
from exactframes.frames import Frame, harmonic_frame, orthogonal_pair, welch_bound

MERCEDES = [[2, 0], [-1, sqrt(3)], [-1, -sqrt(3)]]


def numbers(matrix):
    return np.array(matrix.evalf(), dtype=complex)


def test_the_operators_of_a_complex_frame():
    frame = Frame([[1, I], [0, 1], [2, 0]])
    assert frame.analysis_operator == Matrix([[1, -I], [0, 1], [2, 0]])
    assert frame.synthesis_operator == Matrix([[1, 0, 2], [I, 1, 0]])
    assert frame.frame_operator == Matrix([[5, -I], [I, 2]])
    assert frame.gram_matrix == (frame.analysis_operator * frame.synthesis_operator).expand()
    assert frame.analyse([0, 1]) == Matrix([-I, 1, 0])
    assert frame.bounds == (Rational(7, 2) - sqrt(13) / 2, Rational(7, 2) + sqrt(13) / 2)
    assert Frame(frame.vectors) == Frame.from_columns(frame.synthesis_operator) == frame
    assert frame != Frame([[1, -I], [0, 1], [2, 0]])


@settings(max_examples=15)
@given(st.integers(2, 3), st.integers(1, 2), st.booleans(), st.integers(0, 2**30))
def test_against_numpy(dimension, extra, complex_, seed):
    draw = np.random.default_rng(seed).integers(-2, 3, size=(2, dimension + extra, dimension))
    rows = draw[0] + 1j * draw[1] if complex_ else draw[0]
    assume(np.linalg.matrix_rank(rows) == dimension and abs(rows).sum(axis=1).all())
    frame, theta = Frame(rows), rows.conj()
    spectrum = np.linalg.eigvalsh(theta.conj().T @ theta)
    assert np.allclose([float(x) for x in frame.bounds], spectrum[[0, -1]])
    dual = frame.canonical_dual()
    assert np.allclose(numbers(dual.synthesis_operator), np.linalg.pinv(theta))
    assert dual.is_dual_to(frame) and not dual.is_orthogonal_to(frame)
    other = frame.orthogonal_complement()
    assert other.dimension == extra and other.is_orthogonal_to(frame)
    assert np.allclose(theta.conj().T @ numbers(other.analysis_operator), 0)
    units = theta / np.linalg.norm(theta, axis=1)[:, None]
    cosines = abs(units @ units.conj().T) - np.eye(len(rows))
    assert np.isclose(float(frame.coherence), cosines.max())
    assert frame.coherence >= frame.welch_bound


def test_what_a_frame_is():
    frame = Frame(MERCEDES)
    assert (frame.is_tight, frame.is_parseval, frame.is_equiangular) == (True, False, True)
    assert frame.coherence == frame.welch_bound == Rational(1, 2)
    assert not frame.is_dual_to(frame)
    loose = Frame([[1, 0], [0, 1], [1, 1]])
    assert (loose.is_tight, loose.is_equiangular) == (False, False)


@pytest.mark.parametrize(
    "frame",
    [
        Frame(MERCEDES),
        Frame(ef.hadamard_matrix(8)[:, 1:4]),
        Frame(harmonic_frame(5, 2).vectors),
        harmonic_frame(7, [1, 2, 4]),
        harmonic_frame(8, 3, real=True),
    ],
    ids=repr,
)
def test_the_naimark_complement_completes_an_orthogonal_matrix(frame):
    other = frame.naimark_complement()
    whole = numbers(frame.analysis_operator.row_join(other.analysis_operator))
    assert np.allclose(whole @ whole.conj().T, float(frame.bounds[0]) * np.eye(len(frame)))
    assert whole.shape == (len(frame), len(frame))
    assert other.bounds == frame.bounds and other.is_orthogonal_to(frame)


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize(("count", "dimension"), [(1, 1), (4, 4), (5, 2), (6, 3), (7, 7), (9, 4)])
def test_harmonic_frames_are_parseval_with_equal_lengths(count, dimension, real):
    frame = harmonic_frame(count, dimension, real=real)
    theta = numbers(frame.analysis_operator)
    assert frame.is_parseval and theta.shape == (count, dimension)
    assert np.allclose(theta.conj().T @ theta, np.eye(dimension))
    assert np.allclose((abs(theta) ** 2).sum(axis=1), dimension / count)
    assert not (real and theta.imag.any())


def test_a_difference_set_meets_the_welch_bound():
    assert harmonic_frame(7, [1, 2, 4]).coherence == welch_bound(7, 3)
    assert not harmonic_frame(7, [1, 2, 3]).is_equiangular


def test_a_pair_with_symbols():
    array = ef.hadamard_array(4)
    x, y = orthogonal_pair(array)
    k = sum(symbol**2 for symbol in array.free_symbols)
    assert x.analysis_operator.row_join(y.analysis_operator) == array
    assert x.bounds == (k, k) and x.canonical_dual().is_dual_to(x)
    assert x.naimark_complement().is_orthogonal_to(x)
    assert not x.is_orthogonal_to(Frame(ef.hadamard_array(4, "w:z")[:, 2:]))
    with pytest.raises(ef.OutOfReach):
        _ = Frame([[1, 0], [0, 1], [1, sympy.Symbol("a")]]).bounds


def test_a_complex_pair_keeps_its_columns():
    matrix = Matrix([[1, I], [I, 1]])
    x, y = orthogonal_pair(matrix)
    assert x.analysis_operator.row_join(y.analysis_operator) == matrix


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (lambda: Frame([[1, 2], [2, 4]]), "span 1 of 2"),
        (lambda: Frame([[1, 0, 0], [0, 1, 0]]), "from_columns"),
        (lambda: Frame([[1, 0], [0, 1], [1, 1]]).naimark_complement(), "only a tight frame"),
        (lambda: Frame([[1]]).orthogonal_complement(), "a basis"),
        (lambda: Frame([[1], [0]]).coherence, "zero vector"),
        (lambda: Frame([[1]]).analyse([1, 2]), "a vector of 1"),
        (lambda: Frame([[1]]).is_dual_to(Frame([[1], [1]])), "1 and 2 vectors"),
        (lambda: harmonic_frame(3, 4), "from 1 to 3"),
        (lambda: harmonic_frame(5, [1, 4], real=True), "up to sign"),
        (lambda: harmonic_frame(5, []), "at least one"),
        (lambda: harmonic_frame(10**9, 2), "matrix order"),
        (lambda: orthogonal_pair([[1, 1], [0, 1]]), "not orthogonal"),
        (lambda: orthogonal_pair([[1, 0], [0, 1]], 2), "cannot cut"),
        (lambda: welch_bound(3, 0), "positive"),
    ],
)
def test_bad_input(action, words):
    with pytest.raises(ef.InputError, match=words):
        action()


@pytest.mark.parametrize("unit", [0, 1j])
def test_bounds_are_the_outer_roots_among_several_factors(unit):
    random = np.random.default_rng(1)
    vectors = np.zeros((9, 7), dtype=complex)
    for rows, columns in ((slice(0, 4), slice(0, 3)), (slice(4, 8), slice(3, 6))):
        vectors[rows, columns] = random.integers(-4, 5, (4, 3)) + unit * random.integers(
            0, 3, (4, 3)
        )
    vectors[8, 6] = 3
    expected = np.linalg.eigvalsh(vectors.conj().T @ vectors)[[0, -1]]
    assert np.allclose([float(bound) for bound in Frame(vectors).bounds], expected)


def test_bounds_of_floats_are_found_or_refused(monkeypatch):
    frame = Frame(np.linalg.qr(np.random.default_rng(0).normal(size=(40, 20)))[0])
    assert [bound.index for bound in frame.bounds] == [0, 19]
    monkeypatch.setenv("EXACTFRAMES_MAX_EIGENVALUE_WORK", "1000")
    with pytest.raises(LimitError, match="EXACTFRAMES_MAX_EIGENVALUE_WORK"):
        _ = frame.bounds
