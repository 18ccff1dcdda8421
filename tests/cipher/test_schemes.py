import random
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from exactframes import DecryptionError, InputError, LimitError, cipher
from exactframes.cipher.garbage import draw_garbage
from tests.cipher import reference


@pytest.mark.parametrize("scheme", [2, 3, 4, 5])
@settings(max_examples=25)
@given(data=st.data())
def test_array_schemes_match_the_dense_reference(scheme, data):
    arguments = data.draw(reference.array_keys(scheme))
    key, matrix = cipher.make_key(*arguments), reference.matrix(*arguments)
    band = st.lists(reference.numbers, min_size=len(matrix) // 2, max_size=len(matrix) // 2)
    message, garbage = data.draw(band), data.draw(band.filter(any))
    block = cipher.encrypt_vector(key, message, garbage=garbage)
    assert list(block) == reference.apply(matrix, message + garbage)
    assert list(cipher.decrypt_vector(key, block)) == message
    assert key.scale == sum(entry**2 for entry in matrix[0])


@pytest.mark.parametrize("order", [2, 4, 6, 8, 10])
@settings(max_examples=3)
@given(data=st.data())
def test_scheme_1_matches_sympy(order, data):
    vector = st.lists(reference.numbers.filter(bool), min_size=order, max_size=order)
    rows = [data.draw(vector), data.draw(st.permutations(range(order)))]
    key, mixed = cipher.make_key(1, rows), data.draw(vector)
    block = cipher.encrypt_vector(key, mixed[: order // 2], garbage=mixed[order // 2 :])
    expected = reference.cosine_matrix(*rows) * sympy.Matrix(mixed)
    for ours, theirs in zip(block, expected, strict=True):
        assert abs(sympy.N(ours, 200, maxn=400) - sympy.N(theirs, 200, maxn=400)) < 1e-60
    # The reference spells its cosines as nested radicals; reading them back is an exact check.
    assert list(cipher.decrypt_vector(key, expected)) == mixed[: order // 2]
    assert list(cipher.decrypt_vector(key, block)) == mixed[: order // 2]


@pytest.mark.parametrize("scheme", [2, 3, 4, 5])
@pytest.mark.parametrize("bits", [30, 52, 53, 54, 62, 63, 64, 65, 130])
@pytest.mark.parametrize("large", ["key", "garbage"])
def test_files_on_both_sides_of_each_word_size(scheme, bits, large):
    sizes = {2: (8,), 3: (4, 4), 4: (2, 2, 2), 5: (2, 4)}[scheme]
    top = 2 ** ((bits - 10) // (1 if scheme == 2 else 2)) if large == "key" else 2
    largest = 255 if large == "key" else 2 ** (bits - 4)
    key = cipher.generate_key(scheme, sizes, low=top - 1, high=top, seed=bits)
    plaintext = random.Random(bits).randbytes(800)
    sealed = cipher.encrypt(key, plaintext, garbage=largest, seed=1)
    assert cipher.decrypt(key, sealed) == plaintext
    back = reference.transpose(reference.matrix(scheme, key.rows, sizes))
    with cipher.open_ciphertext(sealed) as opened:
        blocks = list(opened)
    for place in (0, 77, 199):
        mixed = [entry / key.scale for entry in reference.apply(back, blocks[place])]
        assert mixed[:4] == list(plaintext[4 * place : 4 * place + 4])
        assert all(g.denominator == 1 and 0 <= g <= largest for g in mixed[4:])


@pytest.mark.parametrize("scheme", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("form", ["binary", "text"])
def test_any_bytes_come_back_whole(scheme, form):
    key = cipher.generate_key(scheme, low=-50, high=50, seed=3)
    for plaintext in (b"", b"\0", bytes(64), b"end\0\0", b"\xff" * 32, bytes(range(256))):
        assert cipher.decrypt(key, cipher.encrypt(key, plaintext, format=form)) == plaintext


@pytest.mark.parametrize("form", ["binary", "text"])
@pytest.mark.parametrize(
    "key",
    [
        cipher.make_key(1, [["1/3", "-2/7", 5, "0.25"], [2, 0, 3, 1]]),
        cipher.make_key(3, [["1/2", 3], [4, "-5/6"], [1, "1/9"], ["7/4", 0]]),
        cipher.make_key(4, [["1/2", 3], [4, "-5/6"]], [32]),
        cipher.make_key(5, [["1/2", "1/2"], [2, "2/3", 0, 1]]),
        cipher.make_key(2, [[10**5000, Fraction(1, 10**4400)]]),
    ],
    ids=["1", "3", "4", "5", "past 4,300 digits"],
)
def test_rational_keys(key, form, tmp_path):
    cipher.save_key(key, tmp_path / "key")
    sealed = cipher.encrypt(key, b"frames", format=form)
    assert cipher.decrypt(cipher.load_key(tmp_path / "key"), sealed) == b"frames"


def test_many_chunks():
    key, plaintext = cipher.generate_key(5, seed=1), random.Random(1).randbytes(50_001)
    for form in ("binary", "text"):
        assert cipher.decrypt(key, cipher.encrypt(key, plaintext, format=form)) == plaintext


def test_a_block_of_2_to_the_18_has_the_right_first_entry():
    key = cipher.generate_key(5, [8] * 6, seed=1)
    sealed = cipher.encrypt(key, b"\x02", garbage=1, seed=1)
    assert cipher.decrypt(key, sealed) == b"\x02"
    block = cipher.encrypt_vector(key, [2], garbage=[0] * (2**17 - 1) + [3])
    corner, last = (int(np.prod([row[k] for row in key.rows], dtype=object)) for k in (0, 7))
    assert block[0] == 2 * corner + 3 * last


def test_scheme_3_at_depth_6():
    key = cipher.generate_key(3, [2] * 64, low=-3, high=3, seed=1)
    block = cipher.encrypt_vector(key, range(64), garbage=[1] * 64)
    assert sum(c * c for c in block) == key.scale * (sum(m * m for m in range(64)) + 64)
    assert cipher.decrypt_vector(key, block) == tuple(range(64))


def test_a_long_vector_is_padded_and_cut_into_blocks():
    key = cipher.make_key(2, [[1, 2, 3, 4]])
    sealed = cipher.encrypt_vector(key, np.array([1, 2, 3]))
    assert len(sealed) == 8 and cipher.decrypt_vector(key, sealed) == (1, 2, 3, 0)


def test_the_matrix_of_a_key():
    rows = [[1, 2], [3, Fraction(1, 2)]]
    assert cipher.make_key(4, rows).matrix().tolist() == reference.matrix(4, rows, [4])


def test_seeds_repeat_and_the_system_generator_does_not():
    assert cipher.generate_key(5, seed=1) == cipher.generate_key(5, seed=1)
    assert cipher.generate_key(5, seed=1) != cipher.generate_key(5, seed=-1)
    key = cipher.generate_key(5)
    assert key != cipher.generate_key(5)
    assert cipher.encrypt(key, b"a", seed=1) == cipher.encrypt(key, b"a", seed=1)
    random.seed(0)
    first = cipher.encrypt(key, b"a")
    random.seed(0)
    assert cipher.encrypt(key, b"a") != first


@pytest.mark.parametrize("largest", [1, 2, 5, 2**31 - 1, 2**31, 3 * 2**61, 2**63, 10**30])
def test_garbage_fills_its_range_and_is_never_zero(largest):
    columns = draw_garbage(random.Random(1), largest, 2, 3000).astype(object)
    assert (columns != 0).any(axis=0).all()
    assert columns.min() >= 0 and 0.99 * largest <= columns.max() <= largest
    mean = largest / 2 / (1 - (largest + 1) ** -2)
    assert abs(columns.mean() - mean) < 0.03 * largest


def test_random_keys_never_have_scale_zero():
    keys = [cipher.generate_key(5, [2, 2], low=0, high=1, seed=seed) for seed in range(30)]
    assert all(key.scale for key in keys)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: cipher.make_key(2, [[0, 0]]), "scale zero"),
        (lambda: cipher.make_key(5, [[1, 2], [0, 0]]), "row 2 is zero"),
        (lambda: cipher.make_key(1, [[1, 0]]), "weight 2 is zero"),
        (lambda: cipher.make_key(1, [[1, 2], [1, 1]]), "permutation"),
        (lambda: cipher.make_key(1, [[1, 2, 3]]), "even"),
        (lambda: cipher.make_key(2, [[1, 2, 3]]), "order 2, 4 or 8"),
        (lambda: cipher.make_key(3, [[1, 2]] * 3), "2, 4, 8, 16"),
        (lambda: cipher.make_key(4, [[1, 2], [1, 2, 3, 4]]), "both A and B"),
        (lambda: cipher.make_key(5, [[1, 2]], [4]), "rows of lengths 4, not 2"),
        (lambda: cipher.make_key(5, [1, 2]), "list of lists"),
        (lambda: cipher.make_key(5, []), "one or more rows"),
        (lambda: cipher.make_key(5, [[1, 2j]]), "not complex"),
        (lambda: cipher.make_key(6, [[1, 2]]), "not 6"),
        (lambda: cipher.generate_key(2, low=0, high=0), "scale zero"),
        (lambda: cipher.generate_key(2, low=3, high=2), "empty"),
        (lambda: cipher.encrypt(cipher.generate_key(2), b"a", garbage=0), "at least 1"),
        (lambda: cipher.encrypt(cipher.generate_key(2), "a"), "must be bytes"),
        (lambda: cipher.encrypt(cipher.generate_key(2), b"a", format="hex"), "binary or text"),
        (lambda: cipher.encrypt_vector(cipher.generate_key(2), [1], garbage=[0] * 4), "zero"),
        (lambda: cipher.encrypt_vector(cipher.generate_key(2), [1], garbage=[1]), "takes 4"),
        (lambda: cipher.decrypt_vector(cipher.generate_key(2), [1] * 9), "whole blocks"),
        (lambda: cipher.decrypt_vector(cipher.generate_key(1), [sympy.pi] * 8), "multiples of"),
    ],
)
def test_bad_arguments(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_scheme_1_refuses_a_vector_outside_its_range():
    with pytest.raises(DecryptionError):
        cipher.decrypt_vector(cipher.generate_key(1), [1] * 8)


@pytest.mark.parametrize(
    ("call", "limit"),
    [
        (lambda: cipher.generate_key(5, [8] * 20), "BLOCK_SIZE"),
        (lambda: cipher.make_key(5, [[1] * 8] * 20), "BLOCK_SIZE"),
        (lambda: cipher.generate_key(4, [2**40, 8]), "BLOCK_SIZE"),
        (lambda: cipher.generate_key(1, [10**5000]), "BLOCK_SIZE"),
        (lambda: cipher.generate_key(1, [2**20]), "DENSE_KEY"),
        (lambda: cipher.generate_key(1, [256]), "DENSE_KEY"),
        (lambda: cipher.generate_key(3, [8] * 2**16), "NUMBER_LENGTH"),
        (lambda: cipher.generate_key(5, [8] * 6, high=10**1000), "BLOCK_MEMORY"),
        (lambda: cipher.encrypt(cipher.generate_key(2), b"", garbage=10**10**5), "NUMBER_LENGTH"),
        (lambda: cipher.generate_key(5, [8] * 6).matrix(), "DENSE_KEY"),
    ],
)
def test_limits(call, limit):
    with pytest.raises(LimitError, match=f"EXACTFRAMES_MAX_{limit}"):
        call()
