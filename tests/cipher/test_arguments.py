"""Each argument of the cipher, the attacks, the frames and the constructions, given junk."""

import numpy as np
import pytest
import sympy

import exactframes as ef
from exactframes import attacks, cipher, frames
from exactframes.attacks.sweep import Sweep

KEY = cipher.make_key(2, [[3, 4]])
KEYS = [KEY, cipher.make_key(1, [[3, 4]]), cipher.frame_key([[1], [1]], [[1], [-1]])]
TEXT = b"Dear Sir, it is linear. " * 4
SEALED = cipher.encrypt(KEY, TEXT, seed=1)
SWEEP = Sweep.around([[3, 4]], [[231, -233]])
FRAME = frames.Frame([[1, 0], [0, 1], [1, 1]])
H = [[1, 1], [1, -1]]


def oracle(message):
    return cipher.encrypt_vector(KEY, message)


def blocks(source):
    with cipher.open_ciphertext(source) as opened:
        return list(opened)


DECRYPTOR = attacks.chosen_plaintext(oracle, 1)
SEALING = {"key": KEY, "garbage": 5, "format": "text", "seed": 1}
WRITING = {"target": "out", "force": True, "progress": None}
DECODING = {"blocks": [[1, 2]], "length": 1, "values": range(9)}
SHAPE = {"ciphertext": SEALED, "scheme": 2, "sizes": [2]}
CALLS = [
    (cipher.generate_key, {"scheme": 2, "sizes": [2], "low": 1, "high": 9, "seed": 1}),
    (cipher.make_key, {"scheme": 4, "rows": [[1, 2], [1, 2]], "sizes": [2]}),
    (cipher.frame_key, {"message_frame": [[1], [1]], "garbage_frame": [[1], [-1]]}),
    (cipher.save_key, {"key": KEY, "path": "out", "force": True}),
    (cipher.load_key, {"path": "key"}),
    (cipher.encrypt, {"plaintext": TEXT, **SEALING}),
    (cipher.decrypt, {"key": KEY, "ciphertext": SEALED}),
    (cipher.encrypt_file, {"source": "key", **SEALING, **WRITING}),
    (cipher.decrypt_file, {"key": KEY, "source": "sealed", **WRITING}),
    *((cipher.encrypt_vector, {"key": k, "message": [1], "garbage": [1], "seed": 1}) for k in KEYS),
    *((cipher.decrypt_vector, {"key": k, "ciphertext": []}) for k in KEYS),
    (blocks, {"source": SEALED}),
    (attacks.chosen_plaintext, {"oracle": oracle, "message_length": 1, "garbage_length": 1}),
    (attacks.known_plaintext, {"prefix": TEXT[:8], **SHAPE}),
    (attacks.ciphertext_only, SHAPE),
    (DECRYPTOR.decrypt, {"ciphertext": SEALED}),
    (DECRYPTOR.decrypt_vector, {"ciphertext": [1, 2]}),
    (Sweep.around, {"rows": [[3, 4]], "radius": 1, **DECODING}),
    (Sweep.over, {"sizes": [2], "low": 1, "high": 2, **DECODING}),
    (SWEEP.run, {"workers": 1, "checkpoint": None, "progress": None}),
    (SWEEP.run().count, {"values": b"A"}),
    (frames.Frame, {"vectors": H, "symbols": "real"}),
    (frames.Frame.from_columns, {"matrix": H, "symbols": "real"}),
    (FRAME.analyse, {"vector": [1, 2]}),
    (FRAME.synthesise, {"coefficients": [1, 2, 3]}),
    (FRAME.is_dual_to, {"other": FRAME}),
    (frames.harmonic_frame, {"count": 4, "dimension": 2, "real": True}),
    (frames.orthogonal_pair, {"matrix": H, "dimension": 1}),
    (frames.welch_bound, {"count": 4, "dimension": 2}),
    (ef.hadamard_array, {"order": 2, "entries": [1, 2]}),
    (ef.orthogonal_design, {"order": 2, "entries": [1, 2]}),
    (ef.hadamard_matrix, {"order": 2}),
    (ef.sylvester, {"order": 2}),
    (ef.blow_up, {"a": H, "m": H}),
    (lambda factor, expand: ef.tensor(H, factor, expand=expand), {"factor": H, "expand": True}),
]
NEVER_RIGHT = [
    2.5, float("nan"), object(), "\0 1", "\ud800 1", np.float64(2), np.array(2.5), sympy.nan,
    sympy.IndexedBase("b"), [None], [None, None], [[None, 1]], [float("nan")] * 2,
    np.zeros((2, 2, 2)),
]  # fmt: skip
SOMETIMES_RIGHT = [None, True, 0, -1, 3, "", b"", [], [[]], {1: 2}, [[1, 2], [3]], np.array([2])]


@pytest.mark.parametrize(("function", "good"), CALLS)
def test_junk_is_an_input_error(function, good, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cipher.save_key(KEY, "key")
    (tmp_path / "sealed").write_bytes(SEALED)
    function(**good)
    for name in good:
        for junk in NEVER_RIGHT:
            if not (name == "entries" and isinstance(junk, str)):  # a symbol may have any name
                with pytest.raises(ef.InputError):
                    function(**good | {name: junk})
        for junk in SOMETIMES_RIGHT:
            try:
                function(**good | {name: junk})
            except Exception as error:
                assert isinstance(error, ef.InputError | ef.AttackError), (name, junk)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cipher.generate_key(2, 8), "the sizes must be a list of integers, not int"),
        (lambda: cipher.encrypt("key.json", b""), "the key must be a Key.*not str"),
        (lambda: cipher.encrypt_vector(KEY, [1], garbage=[None]), "the garbage: "),
        (lambda: cipher.encrypt_vector(KEY, [1], garbage=True), "garbage.*not bool"),
        (lambda: cipher.save_key(KEY, "-", force="no"), "force must be True or False"),
        (lambda: SWEEP.run(scheduler=5), "the scheduler must be an address"),
        (lambda: attacks.chosen_plaintext(lambda m: [], 1), "the oracle's answer"),
        (lambda: ef.blow_up(H, [[1, 2], [3]]), "M: row 2"),
    ],
)
def test_the_argument_is_named(call, message):
    with pytest.raises(ef.InputError, match=message):
        call()


def test_numpy_integers_and_generators_are_taken():
    two = np.int64(2)
    assert cipher.generate_key(two, iter([two]), seed=two) == cipher.generate_key(2, [2], seed=2)
    assert cipher.make_key(2, (iter(row) for row in np.array([[3, 4]]))) == KEY
    assert frames.harmonic_frame(np.uint8(4), two) == frames.harmonic_frame(4, np.arange(2))
    assert blocks(memoryview(bytes(b for b in SEALED for _ in "ab"))[::2]) == blocks(SEALED)


@pytest.mark.parametrize("kind", [TypeError, ValueError, OSError])
def test_a_callers_exception_stays_its_own(kind, tmp_path):
    def fail(_):
        raise kind("mine")

    (tmp_path / "in").write_bytes(SEALED)
    for call in (
        lambda: cipher.make_key(2, map(fail, [1])),
        lambda: ef.hadamard_array(2, map(fail, [1])),
        lambda: attacks.chosen_plaintext(fail, 1),
        lambda: SWEEP.run(progress=fail),
        lambda: cipher.encrypt_file(KEY, tmp_path / "in", tmp_path / "out", progress=fail),
        lambda: cipher.decrypt_file(KEY, tmp_path / "in", tmp_path / "out", progress=fail),
    ):
        with pytest.raises(kind, match="mine") as caught:
            call()
        assert caught.type is kind
    assert not (tmp_path / "out").exists()
