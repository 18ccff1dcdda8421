from dataclasses import replace

import numpy as np

from exactframes import AttackError, attacks, cipher
from proofs_checks import attacks as entries


def test_the_instances_hold():
    assert entries.recovers_on_instances().proved
    assert entries.known_plaintext_on_instances().proved


def test_a_wrong_answer_refutes(monkeypatch):
    honest = attacks.known_plaintext
    monkeypatch.setattr(attacks, "known_plaintext", lambda *a: replace(honest(*a), plaintext=b""))
    assert entries.known_plaintext_on_instances().refuted
    assert entries.two_blocks().refuted


def test_a_vanishing_determinant_proves_nothing(monkeypatch):
    monkeypatch.setattr(cipher, "encrypt_vector", lambda key, *_, **__: [1] * 2 * key.block_length)
    result = entries.two_blocks()
    assert result.verdict == "undecided" and "rank 1 of 2" in result.message


def test_an_attack_that_gives_up_is_not_observed(monkeypatch):
    def give_up(*_, **__):
        raise AttackError("no key")

    monkeypatch.setattr(attacks, "ciphertext_only", give_up)
    assert entries.lattice().verdict == "undecided"


def test_the_equations_are_those_of_decryption():
    key = cipher.generate_key(5, [2, 8, 4], seed=1)
    block = cipher.encrypt_vector(key, range(32), seed=1)
    first_row = np.array(key.matrix().tolist()[0], dtype=object)
    images = first_row @ entries._equations(key.sizes, block).astype(object)
    assert images.tolist() == [key.scale * m for m in range(32)]
