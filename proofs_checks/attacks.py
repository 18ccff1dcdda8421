"""The attacks, run on instances: the paper's own, and two that settle its open question."""

import random
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial, reduce
from typing import Any

import numpy as np
from flint import fmpz_mat, nmod_mat

import exactframes as ef
from exactframes import attacks, cipher
from proofs_checks.common import computed, undecided
from proofs_checks.figures import CAPTIONS

ledger = ef.Ledger()

_TEXT = b"Frames hide a message in a band, and linear algebra takes it out again. "
_SCHEMES = {1: (8,), 2: (8,), 3: (4, 4, 4, 4), 4: (4, 4, 4), 5: (4, 4, 4)}
_PRIME = 2**31 - 1

# An instance in words, and a function that says whether the attack's answer is the right one.
Trial = tuple[str, Callable[[], bool]]


def _listed(sizes: Sequence[int]) -> str:
    return ",".join(map(str, sizes))


def _run(trials: Iterator[Trial], success: ef.Result) -> ef.Result:
    """An attack that gives up settles nothing. One that gives a wrong answer is a refutation."""
    for instance, trial in trials:
        try:
            right = trial()
        except ef.AttackError as error:
            return undecided(instance, f"The attack gives up: {error}.")
        if not right:
            return computed(False, instance, "The attack's answer is wrong.")
    return success


def _prose(length: int) -> bytes:
    """Words in a seeded order, so that its blocks are independent as those of real text are."""
    return b" ".join(random.Random(length).choices(_TEXT.split(), k=length))[:length]


def _tensor_key(sizes: Sequence[int], low: int, seed: int) -> cipher.Key:
    """Scheme 2 is scheme 5 with one array."""
    scheme = 2 if len(sizes) == 1 else 5
    return cipher.generate_key(scheme, sizes, low=low, high=low + 2, seed=seed)


def _first_row(key: cipher.Key) -> Any:
    """In schemes 2 and 5, this and the sizes fix the matrix, though not its factors."""
    return reduce(np.kron, (np.array(row, dtype=object) for row in key.rows))


def _is_recovered(found: attacks.Recovery, key: cipher.Key, text: bytes) -> bool:
    """Whether the plaintext is right, and the key found opens a block that the attack never saw."""
    if found.plaintext != text or found.key is None or found.key.sizes != key.sizes:
        return False
    if key.scheme in (2, 5) and _first_row(found.key).tolist() != _first_row(key).tolist():
        return False
    fresh = tuple(random.Random(0).randbytes(key.message_length))
    return cipher.decrypt_vector(found.key, cipher.encrypt_vector(key, fresh, seed=99)) == fresh


def _chosen_recovers(key: cipher.Key, band: int) -> bool:
    """The first `band` columns of the key carry the message, and the rest the garbage."""
    source = random.Random(band)

    def oracle(message: Sequence[int]) -> tuple[Any, ...]:
        block = [*message, *(source.randint(1, 1000) for _ in range(key.block_length - band))]
        half = key.message_length
        return cipher.encrypt_vector(key, block[:half], garbage=block[half:])

    found = attacks.chosen_plaintext(oracle, band)
    message = tuple(_TEXT[:band])
    return bool(found.theta_x == key.matrix()[:, :band]) and (
        found.decrypt_vector(oracle(message)) == message
    )


def recovers_on_instances() -> ef.Result:
    """The paper's four steps, against a key of each scheme and against bands of unequal length."""

    def trials() -> Iterator[Trial]:
        for scheme, sizes in _SCHEMES.items():
            key = cipher.generate_key(scheme, sizes, seed=scheme)
            yield f"scheme {scheme}", partial(_chosen_recovers, key, key.message_length)
        yield "bands 3 and 5", partial(_chosen_recovers, cipher.generate_key(2, seed=0), 3)

    scope = "run exactly on one key of each of the five schemes, and on bands of lengths 3 and 5"
    message = (
        "In each run, attacks.chosen_plaintext returned the key's own Θx and decrypted a fresh "
        "block. For scheme 1 its step 4 is the left inverse (cpa.unequal-weights)."
    )
    return _run(trials(), computed(True, scope, message))


def _known_recovers(key: cipher.Key, blocks: int) -> bool:
    text = _prose((blocks + 4) * key.message_length)
    sealed = cipher.encrypt(key, text, seed=0)
    found = attacks.known_plaintext(sealed, text[: blocks * key.message_length])
    return _is_recovered(found, key, text)


def known_plaintext_on_instances() -> ef.Result:
    """The known-plaintext attack, from n blocks, against a key of each scheme."""

    def trials() -> Iterator[Trial]:
        for scheme, sizes in _SCHEMES.items():
            key = cipher.generate_key(scheme, sizes, seed=scheme)
            yield f"scheme {scheme}", partial(_known_recovers, key, key.block_length)

    scope = "run exactly on one key of each of the five schemes"
    message = (
        "In each run, attacks.known_plaintext was given n known blocks. It returned four more, and "
        "a key that decrypted a fresh block. For schemes 2 and 5 it takes the shorter way of "
        "kpa.two-blocks."
    )
    return _run(trials(), computed(True, scope, message))


def _compositions(length: int) -> list[tuple[int, ...]]:
    orders = [order for order in (2, 4, 8) if order <= length]
    return [(e, *rest) for e in orders for rest in _compositions(length // e)] or [()]


@cache
def _unit_arrays(order: int) -> Any:
    """The arrays whose first rows are the unit vectors."""
    units = np.eye(order, dtype=int)
    return np.array([cipher.make_key(2, [unit]).matrix().tolist() for unit in units], dtype=int)


def _equations(sizes: Sequence[int], block: Sequence[int]) -> Any:
    """M is linear in its first row z: M = Σ zₜ·Eₜ, with Eₜ a tensor product of unit arrays.

    Row t is the message part of Eₜᵀc. Its entries are those of c, up to sign.
    """
    box = np.array(block).reshape(sizes)
    for order in sizes:
        box = np.tensordot(box, _unit_arrays(order), axes=(0, 1))
    square = box.transpose(*range(0, box.ndim, 2), *range(1, box.ndim, 2)).reshape(len(block), -1)
    return square[:, : len(block) // 2]


def _two_blocks_recover(key: cipher.Key) -> bool:
    """The determinant is a polynomial in two blocks, so one nonzero value shows it is not zero."""
    length = key.block_length
    text = _prose(length)
    blocks = cipher.encrypt_vector(key, text, seed=0)
    halves = [_equations(key.sizes, blocks[k : k + length]) for k in (0, length)]
    system = fmpz_mat(np.hstack(halves).tolist())
    if (rank := nmod_mat(system, _PRIME).rank()) < length:
        raise ef.AttackError(f"the two blocks give rank {rank} of {length}")
    row = _first_row(key)
    if (fmpz_mat([row.tolist()]) * system).entries() != [row @ row * byte for byte in text]:
        raise ef.AttackError("the key does not satisfy the equations")
    return _known_recovers(key, 2)


@ledger.entry(
    "kpa.two-blocks",
    where="beyond the paper",
    brief="new: two generic known blocks break schemes 2, 5 (n ≤ 64)",
    claim="In schemes 2 and 5, at each choice of sizes in the scope, two known blocks in general "
    "position give the key's matrix to one who knows the sizes. The library's attack finds it for "
    "each key tried.",
    expect="proved",
    by_hand="The sizes are a choice, and one instance of each stands for all. The matrix is linear "
    "in its first row z, so two blocks give n linear equations in z/K, and K = ‖z‖² then gives z. "
    "Their determinant is a polynomial in the ciphertext alone, so one nonzero value shows that it "
    "is not the zero polynomial, under any key.",
    finding="Against schemes 2 and 5, two known blocks in general position give the key's matrix, "
    "at every choice of sizes with blocks of up to 64 entries, and at 8,8,4 and 8,8,8.",
)
def two_blocks() -> ef.Result:
    layouts = [sizes for k in range(1, 7) for sizes in _compositions(2**k)] + [(8, 8, 4), (8, 8, 8)]
    keys = (_tensor_key(sizes, 100, 1) for sizes in layouts)
    return _run(
        ((f"sizes {_listed(key.sizes)}", partial(_two_blocks_recover, key)) for key in keys),
        ef.Result(
            name="kpa.two-blocks",
            verdict="proved",
            scope="every choice of sizes with blocks of up to 64 entries, and sizes 8,8,4 and "
            "8,8,8; every key of nonzero scale, by the step by hand",
            basis="computation",
            conditions=("the two blocks lie off the zeros of one nonzero polynomial",),
            message=f"For one key and two blocks at each of these {len(layouts)} choices of sizes, "
            "the equations had full rank modulo a prime, and the key satisfied them exactly. From "
            "two known blocks, attacks.known_plaintext returned four more and the key's matrix.",
        ),
    )


def _ciphertext_recovers(sizes: Sequence[int], low: int, garbage: int, seed: int) -> bool:
    key = _tensor_key(sizes, low, seed)
    text = _prose(8 * key.message_length)
    lines = cipher.encrypt(key, text, garbage=garbage, format="text", seed=seed).splitlines(True)
    bare = b"".join(line for line in lines if not line.startswith(b"#"))
    return _is_recovered(attacks.ciphertext_only(bare, sizes=sizes), key, text)


@ledger.entry(
    "coa.lattice",
    where="beyond the paper",
    brief="new: eight ciphertext blocks and the sizes broke schemes 2, 5",
    claim="In each trial on schemes 2 and 5, eight blocks of ciphertext and the arrays' sizes gave "
    "the plaintext and the key's matrix. Keys and garbage were integers, and messages bytes.",
    expect="observed",
)
def lattice() -> ef.Result:
    cases = [((4, 4, 4), low, garbage) for low, garbage in CAPTIONS.values()]
    others = [(sizes, 100, 1000) for sizes in ((8,), (8, 8), (2, 4, 8), (8, 8, 8))]
    trials = (
        (
            f"sizes {_listed(sizes)}, key {low}–{low + 2}, garbage {garbage:,}",
            partial(_ciphertext_recovers, sizes, low, garbage, seed),
        )
        for seed, (sizes, low, garbage) in enumerate([*cases, *others])
    )
    return _run(
        trials,
        ef.Result(
            name="coa.lattice",
            verdict="observed",
            scope="8 blocks under one key for each of the paper's eleven settings at sizes 4,4,4, "
            "and for key 100–102 and garbage up to 1,000 at sizes 8; 8,8; 2,4,8 and 8,8,8",
            basis="experiment",
            message=f"In all {len(cases) + len(others)} trials, attacks.ciphertext_only returned "
            "both exactly. That rests on the blocks being generic, so that a gcd gives the scale "
            "and lattice reduction the arrays; it is not proved.",
        ),
    )
