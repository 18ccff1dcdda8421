from types import SimpleNamespace

import numpy as np
import pytest
from sympy import I, Matrix, N, Rational, Symbol, exp, pi, sqrt

from exactframes import DecryptionError, InputError, attacks, cipher
from exactframes.frames import Frame

FOURIER = Matrix(5, 5, lambda j, k: exp(2 * pi * I * j * k / 5)) / sqrt(5)
PAIRS = {
    "not tight": (Matrix([[1, 0], [1, 1], [0, 1]]), Matrix([1, -1, 1])),
    "Mercedes": (Matrix([[0, 2], [-sqrt(3), -1], [sqrt(3), -1]]) / 2, Matrix([1, 1, 1])),
    "Gaussian": (Matrix([1, I]), Matrix([I, 1]) * (2 + I)),
    "harmonic, with room left": (FOURIER[:, :2] * Matrix([[1, 2], [0, 1 + I]]), FOURIER[:, 2:4]),
    "transcendental": (Matrix([1, pi]), Matrix([-pi, 1])),
}


@pytest.mark.parametrize(("x", "y"), PAIRS.values(), ids=PAIRS)
def test_pairs_of_frames(x, y):
    key = cipher.frame_key(x, y)
    message, garbage = [Rational(2, 3), -7][: x.cols], [5, 1][: y.cols]
    block = cipher.encrypt_vector(key, message, garbage=garbage)
    assert N(Matrix(block) - x * Matrix(message) - y * Matrix(garbage), 40).norm() < 1e-30
    assert list(cipher.decrypt_vector(key, block)) == message
    assert N(key.matrix() - x.row_join(y), 40).norm() < 1e-30
    for form in ("binary", "text"):
        assert cipher.decrypt(key, cipher.encrypt(key, b"any\0", format=form)) == b"any\0"


@pytest.mark.parametrize("name", ["not tight", "Mercedes", "harmonic, with room left"])
def test_complex_and_algebraic_messages(name):
    key = cipher.frame_key(*PAIRS[name])
    assert cipher.decrypt_vector(key, cipher.encrypt_vector(key, [2 + I, sqrt(2)])) == (
        2 + I,
        sqrt(2),
    )


def test_each_way_to_give_a_frame():
    x, y = PAIRS["not tight"]
    key = cipher.frame_key(x, y)
    assert cipher.frame_key(x.tolist(), [1, -1, 1]) == key
    assert (
        cipher.frame_key(np.array(x.tolist(), dtype=int), SimpleNamespace(analysis_operator=y))
        == key
    )
    assert cipher.frame_key(Frame(x), Frame(y)) == key


def test_a_complex_frame_enters_by_its_analysis_operator():
    key = cipher.frame_key(Frame([[1], [I]]), Frame([[I], [1]]))
    assert cipher.encrypt_vector(key, [1], garbage=[2]) == (1 - 2 * I, 2 - I)


def test_a_block_outside_the_range_is_refused():
    key = cipher.frame_key([1, 0, 0], [0, 1, 0])
    with pytest.raises(DecryptionError):
        cipher.decrypt_vector(key, [1, 2, 3])


def test_the_chosen_plaintext_attack_breaks_a_pair_that_is_not_tight():
    x, y = PAIRS["not tight"]
    key = cipher.frame_key(x, y)
    found = attacks.chosen_plaintext(lambda m: cipher.encrypt_vector(key, m), 2)
    assert found.theta_x == x
    assert found.decrypt(cipher.encrypt(key, b"pair!")) == b"pair!"


@pytest.mark.parametrize(
    ("x", "y", "words"),
    [
        ([1, I], [1, I], "not orthogonal: column 1 of Θx and column 1 of Θy .* 2"),
        ([[1, 2], [1, 2], [0, 0]], [0, 0, 1], "span 1 of 2"),
        ([1, 0], [0, 0], "span 0 of 1"),
        ([1, 0], [0, 1, 0], "2 and 3 vectors"),
        ([Symbol("a"), 0], [0, 1], "takes numbers"),
        ("frame", [0, 1], "not str"),
    ],
)
def test_what_is_no_orthogonal_pair(x, y, words):
    with pytest.raises(InputError, match=words):
        cipher.frame_key(x, y)


def test_a_pair_has_no_key_file(tmp_path):
    with pytest.raises(InputError, match="pair of frames"):
        cipher.save_key(cipher.frame_key([1, 0], [0, 1]), tmp_path / "key")
