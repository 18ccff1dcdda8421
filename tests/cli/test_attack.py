import os
from pathlib import Path

import pytest

from exactframes import cipher
from tests.cipher import reference

TEXT = reference.prose(1280)


def intercept(scheme, bare=False):
    sealed = cipher.encrypt(cipher.generate_key(scheme, seed=1), TEXT, format="text", seed=1)
    Path("sealed").write_bytes(reference.without_header(sealed) if bare else sealed)


@pytest.mark.parametrize(("scheme", "known"), [(1, 32), (2, 8), (3, 512), (4, 512), (5, 64)])
def test_known_saves_a_key_that_decrypt_accepts(cli, scheme, known):
    intercept(scheme)
    words = ("attack", "known", "--prefix", "-", "sealed", "-o", "out", "--save-key", "key")
    assert cli(*words, stdin=TEXT[:known]).status == 0
    assert (
        cli("decrypt", "--key", "key", "sealed", "-o", "-").raw == TEXT == Path("out").read_bytes()
    )


@pytest.mark.parametrize("hints", [[], ["--scheme", 5], ["--scheme", 5, "--sizes", "4,4,4"]])
def test_a_ciphertext_with_no_header(cli, hints):
    intercept(5, bare=True)
    Path("prefix").write_bytes(TEXT[:64])
    assert cli("attack", "known", "--prefix", "prefix", *hints, "sealed", "-o", "-").raw == TEXT
    assert cli("attack", "ciphertext", *hints, "sealed", "-o", "-", "--save-key", "key").raw == TEXT
    assert cli("attack", "chosen", "--key", "key", *hints, "sealed", "-o", "-").raw == TEXT


@pytest.mark.parametrize(
    ("scheme", "words", "status", "message"),
    [
        (5, "known --prefix -", 1, "rank 40 of 64; it takes at least 24 more bytes"),
        (3, "known --prefix -", 1, "rank 2 of 32"),
        (4, "ciphertext", 1, "attack known"),
        (5, "ciphertext --scheme 3", 2, "header says"),
        (5, "ciphertext --sizes 8,8", 2, "header says"),
        (5, "ciphertext --save-key ./out", 2, "two different outputs"),
        (5, "ciphertext --save-key sealed", 2, "--force"),
    ],
)
def test_a_failure_leaves_no_file(cli, scheme, words, status, message):
    intercept(scheme)
    run = cli("attack", *words.split(), "sealed", "-o", "out", stdin=TEXT[:40])
    assert run.status == status and message in run.err and os.listdir() == ["sealed"]
