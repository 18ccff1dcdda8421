"""Keys, ciphertexts, frames and results in copies, other processes and threads."""

import copy
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import sympy
from sympy import I, cbrt, pi, sqrt

import exactframes as ef
from exactframes import attacks, cipher, frames
from exactframes.attacks.sweep import Sweep

TEXT = b"Dear Sir, it is linear. " * 8


@pytest.fixture(params=[copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def clone(request):
    return request.param


def keys():
    yield from (cipher.generate_key(scheme, seed=1) for scheme in range(1, 6))
    yield cipher.frame_key([[0, 2], [-sqrt(3), -1], [sqrt(3), -1]], [[I], [I], [I]])
    fifths = frames.harmonic_frame(5, 2, real=True)
    yield cipher.frame_key(fifths, fifths.naimark_complement())
    a, b = cbrt(101) * cbrt(103) * pi, cbrt(101) + cbrt(103) + sqrt(sqrt(2) + sqrt(3))
    yield cipher.frame_key([[a], [b]], [[b], [-a]])


def test_keys(clone):
    for key in keys():
        fresh = clone(key)
        sealed = cipher.encrypt(key, TEXT, seed=1, format="text")
        block = cipher.encrypt_vector(key, [7], seed=1)
        for other in (fresh, clone(key)):
            assert other == key and hash(other) == hash(key)
            assert cipher.encrypt(other, TEXT, seed=1, format="text") == sealed
            assert cipher.decrypt_vector(other, block)[0] == 7


def test_keys_in_a_process_that_met_the_roots_in_another_order():
    code = (
        "import pickle, sys; from sympy import cbrt, pi; from exactframes import cipher;"
        "first = cipher.frame_key([[cbrt(103)], [0]], [[0], [cbrt(101) * pi]]);"
        "pairs = pickle.load(sys.stdin.buffer);"
        "sys.stdout.buffer.write(b''.join(cipher.decrypt(*pair) for pair in pairs))"
    )
    pairs = [(k, cipher.encrypt(k, TEXT, format=f)) for k in keys() for f in ("binary", "text")]
    words, root = [sys.executable, "-c", code], Path(ef.__file__).parents[1]
    assert subprocess.check_output(words, input=pickle.dumps(pairs), cwd=root) == TEXT * len(pairs)


@pytest.mark.parametrize("format", ["binary", "text"])
def test_ciphertexts(clone, format, tmp_path):
    key = cipher.generate_key(2, seed=1)
    (tmp_path / "sealed").write_bytes(cipher.encrypt(key, TEXT * 200, format=format))
    with cipher.open_ciphertext(tmp_path / "sealed") as opened:
        blocks, running = list(opened), iter(opened)
        first, other = next(running), clone(opened)
        assert [first, *running] == blocks
        assert all(a == b for a, b in zip(opened, opened, strict=True))
    assert (list(other), other.sizes, other.length) == (blocks, (8,), 200 * len(TEXT))
    for use in (list, clone):
        with pytest.raises(ef.InputError, match="closed"):
            use(opened)


@pytest.mark.parametrize("scheme", [1, 2])
def test_attack_results(clone, scheme):
    key = cipher.generate_key(scheme, seed=1)
    sealed = cipher.encrypt(key, TEXT, seed=1)
    found = attacks.chosen_plaintext(lambda m: cipher.encrypt_vector(key, m), 4)
    assert found.theta_x == clone(found).theta_x
    assert clone(found).decrypt(sealed) == TEXT
    recovery = attacks.known_plaintext(sealed, TEXT[:100])
    assert clone(recovery) == recovery and recovery.plaintext == TEXT


def test_sweeps(clone):
    sweep = Sweep.around([[3, 4]], [[231, -233]])
    assert clone(sweep.run()) == clone(sweep).run()


def test_frames(clone):
    x, z = sympy.Symbol("x", positive=True), sympy.Dummy("z")
    skew = frames.Frame([[1, 0], [0, sqrt(2)], [I, 1]])
    symbolic = frames.Frame([[x, 0], [0, 1], [sympy.conjugate(z), 1]])
    for frame in (skew, skew.canonical_dual(), symbolic, symbolic.canonical_dual()):
        operator = frame.frame_operator
        other = clone(frame)
        assert other == frame and other.analysis_operator == frame.analysis_operator
        assert (other.frame_operator - operator).applyfunc(sympy.cancel).is_zero_matrix
        assert other.is_dual_to(frame.canonical_dual())
    harmonic = frames.harmonic_frame(7, [1, 2, 4])
    assert harmonic.is_parseval and clone(harmonic).is_equiangular
    assert clone(harmonic).naimark_complement() == harmonic.naimark_complement()


def test_errors(clone):
    plain = (ef.AttackError, ef.DecryptionError, ef.OutOfReach, ef.ExactFramesError)
    for error in (ef.InputError("a", 1, 2), ef.LimitError("a", 3), *(kind("a") for kind in plain)):
        other = clone(error)
        assert (type(other), str(other), vars(other)) == (type(error), str(error), vars(error))


def test_threads_share_a_key():
    def work(key, seed):
        sealed = cipher.encrypt(key, TEXT, seed=seed, format="text")
        block = cipher.encrypt_vector(key, [seed if key.scheme else sqrt(seed + 9000)], seed=seed)
        return sealed, cipher.decrypt(key, sealed), block, cipher.decrypt_vector(key, block)

    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            for key in list(keys())[:6]:
                together = list(pool.map(work, [key] * 8, range(8)))
                assert together == [work(key, seed) for seed in range(8)]
    finally:
        sys.setswitchinterval(before)
