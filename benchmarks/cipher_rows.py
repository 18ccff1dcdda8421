"""The cipher and the chosen-plaintext attack, each beside its peer."""

import filecmp
import os
import random
import sys
import tempfile
from collections.abc import Iterator, Sequence
from functools import partial, reduce
from pathlib import Path
from typing import Any

import numpy as np
import sympy
from flint import fmpz_mat

from benchmarks.harness import Row, agree, best_time, peak_mb, run_process
from exactframes import attacks, cipher
from exactframes.cipher.blocks import Blocks, rows_per_chunk
from exactframes.constructions.arrays import array_from_row
from exactframes.exact.limbs import Wide
from exactframes.exact.products import Integers, from_flint, to_flint

_MIB = 2**20
_COMMAND = [sys.executable, "-m", "exactframes"]


def rows(full: bool) -> Iterator[Row]:
    for sizes, target in (((4, 4, 4), 8), ((8, 8, 8), 30), ((8, 8, 8, 8), 200)):
        yield _transform(sizes, target)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield from _files(folder, full)
        yield _past_a_word(folder, 64 if full else 2)
        yield from _largest_block(folder)
        yield _start_up(folder)
    yield from _chosen()


def _key(sizes: Sequence[int], low: int = 100) -> cipher.Key:
    return cipher.generate_key(5, sizes, low=low, high=low + 2, seed=1)


def _arrays(key: cipher.Key, kind: Any) -> list[Integers]:
    return [np.array(array_from_row(row), dtype=kind) for row in key.rows]


def _transform(sizes: Sequence[int], target: float) -> Row:
    """Ours starts and ends in int64 arrays, and the peer in its own matrices."""
    key = _key(sizes)
    length = key.block_length
    blocks = np.random.default_rng(1).integers(0, 1001, (2**20 // length, length))
    step = rows_per_chunk(length)

    def ours() -> list[Integers]:
        chunks = (Wide.of(blocks[start : start + step]) for start in range(0, len(blocks), step))
        return [key._transform.forward(Blocks(chunk)).numerators for chunk in chunks]

    left, right = to_flint(blocks), to_flint(reduce(np.kron, _arrays(key, np.int64)).T)
    seconds, images = best_time(ours, 15)
    peer_seconds, product = best_time(lambda: left * right, 3)
    agree(bool((from_flint(product) == np.vstack(images)).all()), f"the transform at n = {length}")
    work = f"scheme 5 transform, n = {length}, 2^20 entries"
    return Row(work, seconds, peak_mb(ours), "FLINT dense product", peer_seconds, target)


def _random_file(path: Path, size: int) -> Path:
    with path.open("wb") as stream:
        for start in range(0, size, _MIB):
            stream.write(os.urandom(min(_MIB, size - start)))
    return path


def _timed(
    folder: Path, verb: str, source: Path, target: Path, repeats: int
) -> tuple[float, float]:
    """The command, each time into a file that does not exist yet."""
    runs = []
    for _ in range(repeats):
        target.unlink(missing_ok=True)
        words = [verb, "--key", str(folder / "key"), str(source), "-o", str(target)]
        runs.append(run_process([*_COMMAND, *words], 1))
    return min(seconds for seconds, _ in runs), max(peak for _, peak in runs)


def _round_trip(
    folder: Path, key: cipher.Key, size: int, repeats: int
) -> tuple[tuple[float, float], tuple[float, float], int]:
    """Seconds and MB to encrypt, the same to decrypt, and the ciphertext's size."""
    cipher.save_key(key, folder / "key", force=True)
    plain, sealed, back = _random_file(folder / "plain", size), folder / "sealed", folder / "back"
    there = _timed(folder, "encrypt", plain, sealed, repeats)
    and_back = _timed(folder, "decrypt", sealed, back, repeats)
    agree(filecmp.cmp(plain, back, shallow=False), f"a file of {size} bytes, decrypted")
    written = sealed.stat().st_size
    sealed.unlink()
    return there, and_back, written


def _draw_and_write(path: Path, entries: int, size: int) -> float:
    def work() -> None:
        with path.open("wb") as stream:
            for _ in range(size // _MIB):
                os.urandom(4 * entries // (size // _MIB))
                stream.write(piece)

    piece, times = os.urandom(_MIB), []
    for _ in range(3):
        times.append(best_time(work, 1)[0])
        path.unlink()
    return min(times)


def _files(folder: Path, full: bool) -> Iterator[Row]:
    key = _key((4, 4, 4))
    there, back, size = _round_trip(folder, key, 64 * _MIB, 3)
    floor = _draw_and_write(folder / "floor", 64 * _MIB, size)
    peer = "drawing the random bytes and writing the output"
    yield Row("encrypt 64 MiB, sizes 4,4,4", *there, peer, floor, 1 / 3, 300)
    yield Row("decrypt it", *back, "encrypt", there[0], 1, 300)
    # Ten times 64 MiB writes 8 GB, so the quick run compares 64 MiB with a tenth of it.
    other = _round_trip(folder, key, 640 * _MIB if full else 64 * _MIB // 10, 1 if full else 3)
    large, small = (other, (there, back)) if full else ((there, back), other)
    for place, verb in enumerate(("encrypt", "decrypt")):
        work = f"{verb} {640 if full else 64} MiB, against a tenth of it"
        yield Row(
            work, *large[:2][place], "ten times the tenth", 10 * small[:2][place][0], None, 300
        )


def _past_a_word(folder: Path, mebibytes: int) -> Row:
    """Ours is all of `encrypt_file`. The peer only transforms the same blocks."""
    key = _key((4, 4, 4), 10**6)
    plain, sealed = _random_file(folder / "plain", mebibytes * _MIB), folder / "sealed"

    def ours() -> None:
        sealed.unlink(missing_ok=True)
        cipher.encrypt_file(key, plain, sealed)

    seconds, _ = best_time(ours)
    peak, peer_seconds = peak_mb(ours), 0.0
    with cipher.open_ciphertext(sealed) as opened:
        for chunk in opened._chunks(key._transform.basis):
            mixed = key._transform.backward.guess(chunk)
            assert mixed is not None
            spent, images = best_time(partial(_by_objects, key, mixed.numerators), 1)
            peer_seconds += spent
            agree(bool((images == chunk.numerators).all()), "the transform past 2^63")
    sealed.unlink()
    work = f"encrypt {mebibytes} MiB past 2^63, key 10^6"
    return Row(work, seconds, peak, "NumPy object arrays, factor by factor", peer_seconds, 5)


def _by_objects(key: cipher.Key, blocks: Integers) -> Integers:
    values = blocks.T.astype(object)
    for array in _arrays(key, object):
        values = values.reshape(len(array), -1).T @ array.T
    return values.reshape(blocks.shape)


def _largest_block(folder: Path) -> Iterator[Row]:
    there, back, _ = _round_trip(folder, cipher.generate_key(5, (8,) * 6, seed=1), _MIB, 1)
    yield Row("encrypt 1 MiB, sizes 8,8,8,8,8,8", *there, memory_target_mb=500)
    yield Row("decrypt it, sizes 8,8,8,8,8,8", *back, memory_target_mb=500)


def _start_up(folder: Path) -> Row:
    there, _, _ = _round_trip(folder, _key((4, 4, 4)), 1000, 7)
    peer_seconds, _ = run_process([sys.executable, "-c", "import sympy"], 7)
    return Row("encrypt a small file", *there, "import sympy", peer_seconds, 1)


def _chosen() -> Iterator[Row]:
    """Ours includes the oracle's time. Each peer is handed n blocks and their messages."""
    for sizes in ((4, 4, 4), (8, 8, 8)):
        key, source = _key(sizes), random.Random(1)
        length, band = key.block_length, key.message_length
        oracle = partial(cipher.encrypt_vector, key, garbage=1000)
        messages = [list(source.randbytes(band)) for _ in range(length)]
        blocks = [list(oracle(message)) for message in messages]
        ours = partial(attacks.chosen_plaintext, oracle, band)
        seconds, found = best_time(ours, 7 if length == 64 else 3)
        if length == 64:
            peer, target = "SymPy Matrix.inv on n blocks", 30.0
            peer_seconds, inverse = best_time(sympy.Matrix(blocks).inv, 2)
            decryption = inverse * sympy.Matrix(messages) * key.scale
        else:
            peer, target = "one FLINT solve on n blocks", 1 / 5
            peer_seconds, solution = best_time(partial(fmpz_mat(blocks).solve, fmpz_mat(messages)))
            decryption = sympy.Matrix(from_flint((solution * key.scale).numer_denom()[0]).tolist())
        agree(found.theta_x == decryption, f"Θx at n = {length}")
        work = f"chosen-plaintext attack, n = {length}"
        yield Row(work, seconds, peak_mb(ours), peer, peer_seconds, target)
