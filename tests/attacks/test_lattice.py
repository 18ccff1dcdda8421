import random
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactframes import AttackError, attacks, cipher
from tests.cipher import reference


def foreign(rows, text, low=0, high=1000, seed=1):
    garbage = partial(random.Random(seed).randint, low, high)
    return reference.foreign_text(reference.matrix(5, rows), text, garbage)


@settings(max_examples=30)
@given(reference.array_keys(5), st.sampled_from([(0, 128), (-128, 128), (0, 10**20)]))
def test_the_key_of_another_implementation(arguments, garbage):
    _, rows, sizes = arguments
    matrix = reference.matrix(5, rows)
    text = reference.prose(8 * len(matrix))
    found = attacks.ciphertext_only(foreign(rows, text, *garbage), sizes=sizes)
    assert found.plaintext == text and found.key.matrix().tolist() == matrix


@pytest.mark.parametrize(
    "rows",
    [
        [[6, 12, 18, 30], [5, 10, 15, 35]],
        [[0, -3, 0, 7], [-2, 0]],
        [[5, 7], [5, 5, 7, 7], [7, 5]],
        [[1, 1, 1, 1, 1, 1, 1, 1], [1, 1]],
        [["1/2", "2/3"], [3, 1, 4, 1, 5, 9, 2, 6]],
        [[10**40 + 1, 10**40 + 2], [3, 4], [3, 4], [4, 3]],
    ],
    ids=["common factor", "zero and negative", "odd", "ones", "rational", "large and repeated"],
)
def test_awkward_keys_with_unknown_sizes(rows):
    text = reference.prose(128)
    found = attacks.ciphertext_only(foreign(rows, text))
    assert found.plaintext == text and found.key.matrix().tolist() == reference.matrix(5, rows)


@pytest.mark.parametrize("text", [bytes(128), b"A" * 128, b"\2\4" * 64, b"\xff\0" * 64])
def test_plaintexts_with_no_variety(text):
    key = cipher.generate_key(5, [4, 2, 4], low=5, high=7, seed=1)
    assert attacks.ciphertext_only(cipher.encrypt(key, text, garbage=128, seed=1)).plaintext == text


def test_a_gcd_that_is_a_multiple_of_the_scale():
    """Pairs of equal parity make every inner product even, and all the ciphertext too."""
    rows, text, source = [[5, 7]], reference.prose(40), random.Random(1)
    parities = iter(text)
    sealed = reference.foreign_text(
        reference.matrix(2, rows), text, lambda: 2 * source.randint(200, 999) + next(parities) % 2
    )
    assert attacks.ciphertext_only(sealed).plaintext == text


def test_one_block_of_4096():
    key, text = cipher.generate_key(5, [8] * 4, seed=1), reference.prose(2048)
    assert attacks.ciphertext_only(cipher.encrypt(key, text, seed=1)).plaintext == text


def test_it_never_gives_a_wrong_plaintext_from_the_least_data():
    recovered = 0
    for seed in range(120):
        source = random.Random(seed)
        sizes = source.choice([(2,), (4,), (8,), (2, 2), (4, 2), (2, 4, 2), (4, 4, 4)])
        low = source.choice([-1, 0, 1, 5])
        key = cipher.generate_key(5, sizes, low=low, high=low + 2, seed=seed)
        text = reference.prose(32, seed)
        sealed = foreign(key.rows, text, high=source.choice([3, 128, 1000]), seed=seed)
        try:
            found = attacks.ciphertext_only(sealed, sizes=sizes)
        except AttackError:
            continue
        assert found.plaintext == text
        recovered += 1
    assert recovered >= 105


def test_two_plaintexts_that_fit_are_both_withheld():
    """Order 4 and orders 2,2 each have a signed permutation with these signs."""
    with pytest.raises(AttackError, match="2 different plaintexts"):
        attacks.ciphertext_only(foreign([[0, 0, 1, 0]], reference.prose(64), 1, 200))


@pytest.mark.parametrize("rows", [[[3, 2]], [[1, 2, 3, 4], [5, 6, 7, 8], [9, 1, 2, 3]]])
def test_constant_text_under_constant_garbage_is_not_guessed_at(rows):
    with pytest.raises(AttackError):
        attacks.ciphertext_only(foreign(rows, b"A" * 32, 1, 1), sizes=map(len, rows))


def test_too_little_data():
    with pytest.raises(AttackError, match="3 distinct blocks, and takes at least 5 more"):
        attacks.ciphertext_only(cipher.encrypt(cipher.generate_key(2), b"twelve bytes"))


@pytest.mark.parametrize("scheme", [1, 3, 4])
def test_other_schemes_are_sent_to_the_other_attacks(scheme):
    key = cipher.generate_key(scheme, seed=1)
    sealed = cipher.encrypt(key, reference.prose(256), format="text", seed=1)
    for data in (sealed, reference.without_header(sealed)):
        with pytest.raises(AttackError, match=r"attack known.*attack chosen"):
            attacks.ciphertext_only(data)


def test_data_that_no_key_explains():
    source = random.Random(1)
    noise = "\n".join(" ".join(str(source.randint(0, 10**6)) for _ in range(8)) for _ in range(16))
    not_bytes = cipher.encrypt_vector(cipher.generate_key(2, seed=1), range(200, 264), seed=1)
    lines = "\n".join(" ".join(map(str, not_bytes[k : k + 8])) for k in range(0, 128, 8))
    for text in (noise, lines):
        with pytest.raises(AttackError, match="no key"):
            attacks.ciphertext_only(text.encode())


def test_a_late_block_that_does_not_fit():
    sealed = foreign([[3, 1, 4, 1]], reference.prose(400))
    with pytest.raises(AttackError, match="altered"):
        attacks.ciphertext_only(sealed.rstrip() + b"1\n")
