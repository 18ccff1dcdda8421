"""The attacks' figures in docs/measurements.md: `python -m benchmarks.attacks [--full]`.

The text is the prose of Python's own help. The attacks see what another implementation would
send, a text ciphertext with no header, and are told the sizes.
"""

import argparse
import random
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pydoc_data.topics import topics

from benchmarks.harness import agree, best_time
from exactframes import AttackError, LimitError, attacks, cipher
from proofs_checks.figures import CAPTIONS

_KEYS = 20
_SIZES = ((4, 4, 4), (8,), (8, 8), (2, 4, 8))
_SETTINGS = list(CAPTIONS.values())
_TEXT = " ".join(" ".join(sorted(set(topics.values()))).split()).encode()


def _passage(length: int, seed: int) -> bytes:
    text = _TEXT * (1 + length // len(_TEXT))
    start = random.Random(seed).randrange(len(text) - length)
    return text[start : start + length]


def _outcome(
    attack: str, sizes: Sequence[int], low: int, garbage: int, blocks: int, seed: int
) -> str:
    """`blocks` is how many the attack knows, or for the ciphertext-only one how many it sees."""
    key = cipher.generate_key(5, sizes, low=low, high=low + 2, seed=seed)
    text = _passage((16 if attack == "known" else blocks) * key.message_length, seed)
    lines = cipher.encrypt(key, text, garbage=garbage, format="text", seed=seed).splitlines(True)
    bare = b"".join(line for line in lines if not line.startswith(b"#"))
    try:
        if attack == "known":
            found = attacks.known_plaintext(bare, text[: blocks * key.message_length], sizes=sizes)
        else:
            found = attacks.ciphertext_only(bare, sizes=sizes)
    except AttackError:
        return "gave up"
    return "right" if found.plaintext == text else "wrong"


def _row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def _success() -> None:
    columns = [("known", 2), ("ciphertext", 16), ("ciphertext", 0)]
    _row("Sizes", "2 known blocks", "16 unknown blocks", "The fewest unknown blocks", "Wrong")
    _row(*["---"] * 5)
    for sizes in _SIZES:
        fewest = -(-32 // cipher.generate_key(5, sizes).message_length)
        cells, wrong = [], 0
        for attack, blocks in columns:
            tallies = [
                Counter(
                    _outcome(attack, sizes, low, garbage, blocks or fewest, _KEYS * place + k)
                    for k in range(_KEYS)
                )
                for place, (low, garbage) in enumerate(_SETTINGS)
            ]
            right = [tally["right"] for tally in tallies]
            wrong += sum(tally["wrong"] for tally in tallies)
            cells.append(f"{sum(right)} ({min(right)})" + ("" if blocks else f" from {fewest}"))
        _row(",".join(map(str, sizes)), *cells, wrong)


def _seconds(work: Callable[[], bytes], expected: bytes) -> str:
    try:
        seconds, plaintext = best_time(work, 1)
    except LimitError:
        return "past the limit"
    agree(plaintext == expected, "an attack's plaintext")
    return f"{seconds:.2g}" if seconds < 10 else f"{seconds:.0f}"


def _chosen(key: cipher.Key, sealed: bytes) -> bytes:
    oracle = partial(cipher.encrypt_vector, key, garbage=1000)
    return attacks.chosen_plaintext(oracle, key.message_length).decrypt(sealed)


def _known(sealed: bytes, prefix: bytes) -> bytes:
    return attacks.known_plaintext(sealed, prefix).plaintext


def _alone(sealed: bytes) -> bytes:
    return attacks.ciphertext_only(sealed).plaintext


def _scaling(full: bool) -> None:
    _row("Block", "Chosen", "Known, 2 blocks", "Known, n blocks (scheme 4)", "Ciphertext only")
    _row(*["---"] * 5)
    larger = [(8, 8, 4, 4), (8, 8, 8, 4)] if full else []
    for sizes in ((4, 4, 4), (8, 8, 4), (8, 8, 8), *larger, (8,) * 4, (8,) * 6, (8,) * 6 + (4,)):
        key = cipher.generate_key(5, sizes, low=100, high=102, seed=1)
        length, band = key.block_length, key.message_length
        text = _passage(4 * band, 1)
        sealed = cipher.encrypt(key, text, garbage=1000, seed=1)
        generic = "past the limit"
        if length <= 2048:
            other = cipher.generate_key(4, (length // 16, 8), low=100, high=102, seed=1)
            long = random.Random(1).randbytes((length + 2) * band)
            work = partial(_known, cipher.encrypt(other, long, garbage=1000), long[: length * band])
            generic = _seconds(work, long)
        _row(
            f"{length:,}",
            _seconds(partial(_chosen, key, sealed), text),
            _seconds(partial(_known, sealed, text[:length]), text),
            generic,
            _seconds(partial(_alone, sealed), text),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true", help="add blocks of 1,024 and 2,048")
    full = parser.parse_args().full
    print(f"Right plaintexts in {_KEYS * len(_SETTINGS)} (and in the worst setting's {_KEYS}):\n")
    _success()
    print("\nSeconds, for key 100–102 and garbage 1,000:\n")
    _scaling(full)


if __name__ == "__main__":
    main()
