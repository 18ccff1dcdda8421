import random
from fractions import Fraction
from functools import partial

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from exactframes import AttackError, InputError, LimitError, attacks, cipher
from tests.cipher import reference


def oracle_of(matrix, band, noise=None):
    """A cipher that is only a matrix. Columns past the two bands stay unused."""
    source, rest = random.Random(1), len(matrix[0]) - band
    noise = rest if noise is None else noise

    def oracle(message):
        oracle.calls += 1
        garbage = [source.randint(-1000, 1000) for _ in range(noise)] + [0] * (rest - noise)
        return reference.apply(matrix, [*message, *garbage])

    oracle.calls = 0
    return oracle


@pytest.mark.parametrize("scheme", [2, 3, 4, 5])
@settings(max_examples=8)
@given(data=st.data())
def test_theta_x_is_exact_for_bands_of_any_length(scheme, data):
    matrix = reference.matrix(*data.draw(reference.array_keys(scheme)))
    band = data.draw(st.integers(1, len(matrix) - 1))
    oracle = oracle_of(matrix, band)
    found = attacks.chosen_plaintext(oracle, band)
    assert found.theta_x.tolist() == [row[:band] for row in matrix]
    assert found.queries == oracle.calls <= len(matrix) + 4
    message = [Fraction(k, 7) for k in range(band)]
    assert list(found.decrypt_vector(oracle(message))) == message


def test_scheme_1_with_unequal_weights_from_another_implementation():
    rows = [[2, Fraction(-1, 3), 5, 7], [3, 0, 2, 1]]
    oracle = oracle_of(reference.matrix(1, rows), 2)
    found = attacks.chosen_plaintext(oracle, 2)
    assert sympy.N(found.theta_x - reference.cosine_matrix(*rows)[:, :2], 50).norm() < 1e-40
    assert found.decrypt_vector(oracle([65, 66])) == (65, 66)
    assert "one K does not serve" in found.steps[3]


def test_bands_that_leave_room_in_the_block():
    matrix = reference.array(range(1, 9))
    found = attacks.chosen_plaintext(oracle_of(matrix, 2, 3), 2, 3)
    assert found.theta_x.tolist() == [row[:2] for row in matrix]


def test_garbage_of_zeros_and_ones():
    key = cipher.generate_key(2, seed=1)
    found = attacks.chosen_plaintext(partial(cipher.encrypt_vector, key, garbage=1), 4)
    assert found.theta_x == key.matrix()[:, :4]


MATRIX = reference.array([1, 2, 3, 4])
HONEST = oracle_of(MATRIX, 2)


@pytest.mark.parametrize(
    ("oracle", "noise", "words"),
    [
        (oracle_of(MATRIX, 2, 1), None, "rank 1 of 2"),
        (lambda m: HONEST([x * x for x in m]), None, "fresh queries"),
        (lambda m: HONEST([m[0] + 1, m[1]]), None, "fresh queries"),
        (lambda m: HONEST([m[0] + m[1], 0]), None, "message band has rank 1"),
        (lambda m: HONEST(m) + [0] * any(m), None, "differ in length"),
        (oracle_of(MATRIX, 2), 1, "fresh queries"),
    ],
)
def test_oracles_that_are_not_the_cipher(oracle, noise, words):
    with pytest.raises(AttackError, match=words):
        attacks.chosen_plaintext(oracle, 2, noise)


def test_bad_arguments():
    with pytest.raises(InputError, match="do not fit"):
        attacks.chosen_plaintext(oracle_of(MATRIX, 2), 2, 3)
    with pytest.raises(InputError, match="must be rational"):
        attacks.chosen_plaintext(lambda m: [1j, 2], 1)
    with pytest.raises(LimitError, match="attack size"):
        attacks.chosen_plaintext(lambda m: [1] * 4096, 2048)


@pytest.mark.parametrize("row", [[5, 7], [3, 4], [8, -6]], ids=["other", "halved", "swapped"])
def test_a_ciphertext_under_another_key_gives_no_plaintext(row):
    sealed = cipher.encrypt(cipher.make_key(2, [[6, 8]]), b"text", garbage=100, seed=1)
    found = attacks.chosen_plaintext(partial(cipher.encrypt_vector, cipher.make_key(2, [row])), 1)
    with pytest.raises(AttackError, match="oracle's key"):
        found.decrypt(sealed)
