import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactframes import AttackError, DecryptionError, InputError, attacks, cipher
from tests.cipher import reference

TEXT = reference.prose(1280)


@pytest.mark.parametrize("scheme", [2, 3, 4, 5])
@settings(max_examples=8)
@given(data=st.data())
def test_the_key_of_another_implementation(scheme, data):
    _, rows, sizes = data.draw(reference.array_keys(scheme))
    matrix, source = reference.matrix(scheme, rows, sizes), random.Random(1)
    band = len(matrix) // 2
    known = band * (2 if scheme in (2, 5) else len(matrix))
    text = source.randbytes(known + 2 * band)
    sealed = reference.foreign_text(matrix, text, lambda: Fraction(source.randint(-999, 999), 3))
    found = attacks.known_plaintext(sealed, text[:known], scheme=scheme, sizes=sizes)
    assert found.plaintext == text and found.key.matrix().tolist() == matrix


def test_two_blocks_at_sizes_8_8_8():
    key = cipher.generate_key(5, [8, 8, 8], low=100, high=102, seed=1)
    found = attacks.known_plaintext(cipher.encrypt(key, TEXT, seed=1), TEXT[:512])
    assert found.plaintext == TEXT and found.key == key


@pytest.mark.parametrize("scheme", [1, 2, 3, 4, 5])
def test_with_no_header_and_no_hints_the_key_opens_other_messages(scheme):
    key = cipher.generate_key(scheme, [2, 4] if scheme == 5 else None, low=-99, high=99, seed=2)
    sealed = reference.without_header(cipher.encrypt(key, TEXT, format="text", seed=1))
    found = attacks.known_plaintext(sealed, TEXT[: key.block_length * key.message_length])
    assert found.plaintext == TEXT
    assert cipher.decrypt(found.key, cipher.encrypt(key, b"another")) == b"another"


def test_a_linear_cipher_of_no_scheme_gives_the_plaintext_but_no_key():
    source = random.Random(1)
    matrix = [[source.randint(-9, 9) for _ in range(6)] for _ in range(6)]
    sealed = reference.foreign_text(matrix, TEXT[:60], lambda: source.randint(0, 999))
    found = attacks.known_plaintext(sealed, TEXT[:18])
    assert (found.plaintext, found.key) == (TEXT[:60], None)


def test_text_that_lies_in_a_subspace():
    key, text = cipher.generate_key(4, [1, 4], seed=1), TEXT.decode().encode("utf-16-le")
    found = attacks.known_plaintext(cipher.encrypt(key, text, seed=1), text[:40])
    assert (found.plaintext, found.key) == (text, None)
    with pytest.raises(AttackError, match="rank 6 of 8"):
        attacks.known_plaintext(cipher.encrypt(key, text + b"\1\1", seed=1), text[:40])


def test_a_prefix_that_starts_with_zeros_and_ends_inside_a_block():
    key, text = cipher.generate_key(5, [4, 4], seed=1), bytes(400) + TEXT
    sealed = cipher.encrypt(key, text, seed=1)
    assert attacks.known_plaintext(sealed, text[:408]).key == key
    with pytest.raises(AttackError, match="rank 13 of 16"):
        attacks.known_plaintext(sealed, text[:405])


@pytest.mark.parametrize(
    ("scheme", "known", "words"),
    [
        (2, 0, "rank 0 of 8; it takes at least 8 more bytes"),
        (5, 63, "rank 63 of 64; it takes at least 1 more byte "),
        (1, 31, r"rank 7 of 8 from 7 whole blocks; .* 1 more independent block \(1 byte\)"),
        (3, 32, r"rank 2 of 32 .* 30 more independent blocks \(480 bytes\)"),
    ],
)
def test_too_little_data(scheme, known, words):
    sealed = cipher.encrypt(cipher.generate_key(scheme, seed=1), TEXT, seed=1)
    with pytest.raises(AttackError, match=words):
        attacks.known_plaintext(sealed, TEXT[:known])


@pytest.mark.parametrize(("scheme", "known"), [(1, 32), (2, 8), (2, 400), (3, 512), (5, 64)])
@pytest.mark.parametrize("bare", [False, True])
def test_one_wrong_known_byte_gives_no_plaintext(scheme, known, bare):
    sealed = cipher.encrypt(cipher.generate_key(scheme, seed=1), TEXT, format="text", seed=1)
    with pytest.raises(AttackError, match="no key fits"):
        attacks.known_plaintext(
            reference.without_header(sealed) if bare else sealed, TEXT[: known - 1] + b"#"
        )


def test_all_the_data_are_checked():
    key = cipher.generate_key(2, seed=1)
    bare = reference.without_header(cipher.encrypt(key, TEXT * 30, format="text"))
    with pytest.raises(AttackError, match="altered"):
        attacks.known_plaintext(bare.rstrip() + b"1\n", TEXT[:8], sizes=[8])
    with pytest.raises(DecryptionError, match="cut short"):
        attacks.known_plaintext(cipher.encrypt(key, TEXT * 30)[:-1], TEXT[:8])


def test_bad_arguments():
    sealed = cipher.encrypt(cipher.generate_key(2, seed=1), TEXT[:40], format="text", seed=1)
    bare = reference.without_header(sealed)
    for data in (sealed, bare):
        with pytest.raises(InputError, match="the prefix has 41 bytes"):
            attacks.known_plaintext(data, TEXT[:41])
    with pytest.raises(InputError, match="blocks of 16"):
        attacks.known_plaintext(bare, b"", sizes=[4, 4])
    with pytest.raises(InputError, match="no scheme has blocks of 3"):
        attacks.known_plaintext(b"1 2 3", b"")


def test_a_block_past_the_limit():
    sealed = cipher.encrypt(cipher.generate_key(5, [8] * 4), b"long blocks")
    with pytest.raises(InputError, match=r"MAX_ATTACK_SIZE.*attack ciphertext"):
        attacks.known_plaintext(sealed, b"long")
