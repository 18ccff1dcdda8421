"""The paper's graphs: its brute-force experiment, run again with seeded keys and garbage."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise
from typing import TYPE_CHECKING

import exactframes as ef

if TYPE_CHECKING:
    from exactframes.attacks.sweep import Histogram

ledger = ef.Ledger()

PLAINTEXT = b"Frames hide a message in a band."
SEEDS = (1, 2, 3, 4)

# From the captions: the least of the key's three values, and the garbage size.
CAPTIONS = {
    1: (5, 128),
    2: (25, 128),
    3: (100, 128),
    4: (5, 1_000),
    5: (25, 1_000),
    6: (100, 1_000),
    7: (1_000, 1_000),
    8: (5, 100_000),
    9: (25, 100_000),
    10: (100, 100_000),
    11: (1_000, 100_000),
}

_NOTES = (
    "The paper's images and their plaintext are missing from its source. The original plaintext "
    "is unknown, so only the method and the trends can be reproduced.",
    f"Here the message is “{PLAINTEXT.decode()}”, under scheme 5 with three 4×4 arrays and "
    "garbage drawn uniformly from 0 to the garbage size. Each of the 12 key entries is tried at "
    "−1, 0 and +1, and each decoded value is rounded exactly to the nearest integer, a tie up.",
)
_STAND_IN = "a stand-in for the unknown plaintext"


@dataclass(frozen=True)
class Trial:
    key: list[list[int]]
    histogram: "Histogram"

    @property
    def share(self) -> Fraction:
        """The share of all decoded values that are characters of the message."""
        return Fraction(self.histogram.count(PLAINTEXT), self.histogram.total)


@cache
def trial(low: int, garbage: int, seed: int) -> Trial:
    """One sweep. The key depends on `low` and the seed alone, so garbage sizes compare fairly."""
    from exactframes import cipher
    from exactframes.attacks.sweep import Sweep

    key = cipher.generate_key(5, (4, 4, 4), low=low, high=low + 2, seed=seed)
    block = cipher.encrypt_vector(key, PLAINTEXT, garbage=garbage, seed=seed)
    histogram = Sweep.around(key.rows, [block], radius=1, values=range(128)).run()
    return Trial([list(row) for row in key.rows], histogram)


def _percent(share: Fraction) -> str:
    return f"{float(share):.1%}"


def _spread(shares: list[Fraction]) -> str:
    return f"{_percent(min(shares))} to {_percent(max(shares))}"


def _figure(number: int) -> ef.Result:
    seed = SEEDS[0]
    run = trial(*CAPTIONS[number], seed)
    histogram = run.histogram
    outside = Fraction(histogram.below + histogram.above, histogram.total)
    return ef.Result(
        name="",
        verdict="observed",
        scope=f"{histogram.guesses:,} guesses, seed {seed}; {_STAND_IN}",
        basis="experiment",
        message=f"{_percent(run.share)} of the decoded values are characters of the message; "
        f"{_percent(outside)} fall outside ASCII.",
        notes=_NOTES,
        details={
            "histogram": {
                "low": histogram.low,
                "counts": list(histogram.counts),
                "below": histogram.below,
                "above": histogram.above,
                "plaintext": PLAINTEXT.decode(),
            },
            "key": run.key,
            "seed": seed,
            "share": float(run.share),
        },
    )


for _number, (_low, _garbage) in CAPTIONS.items():
    ledger.entry(
        f"figure.{_number}",
        where=f"Graphs, figure {_number}",
        claim=f"Key {_low:,}–{_low + 2:,}, garbage up to {_garbage:,}.",
        expect="observed",
    )(partial(_figure, _number))


def _shares(*figures: int) -> dict[int, list[Fraction]]:
    return {number: [trial(*CAPTIONS[number], seed).share for seed in SEEDS] for number in figures}


def _remark(holds: bool, shares: dict[int, list[Fraction]], message: str) -> ef.Result:
    """Trials prove nothing either way: a remark that they do not bear out is undecided."""
    return ef.Result(
        name="",
        verdict="observed" if holds else "undecided",
        scope=f"seeds {SEEDS[0]} to {SEEDS[-1]}; {_STAND_IN}",
        basis="experiment",
        message=f"{message} The remark {'holds for every' if holds else 'fails for some'} seed.",
        details={
            "seeds": list(SEEDS),
            "shares": {f"figure.{n}": [float(share) for share in s] for n, s in shares.items()},
        },
    )


@ledger.entry(
    "figure.key-equals-garbage",
    where="Graphs, the remark on figures 3 and 7",
    claim="With key and garbage of about one size, most decoded values are characters of the "
    "message.",
    expect="observed",
)
def key_equals_garbage() -> ef.Result:
    shares = _shares(3, 7)
    return _remark(
        all(2 * share > 1 for seeds in shares.values() for share in seeds),
        shares,
        f"Their share is {_spread(shares[3])} at the sizes of figure 3, and "
        f"{_spread(shares[7])} at those of figure 7.",
    )


@ledger.entry(
    "figure.garbage-size",
    where="§4, after the perturbation bound",
    claim="The larger the garbage, the less of the message a near guess recovers.",
    expect="observed",
)
def garbage_size() -> ef.Result:
    shares = _shares(3, 6, 10)
    steps = (f"{_spread(s)} with garbage up to {CAPTIONS[n][1]:,}" for n, s in shares.items())
    return _remark(
        all(a > b for seed in zip(*shares.values(), strict=True) for a, b in pairwise(seed)),
        shares,
        "At key 100–102, the share of decoded values that are characters of the message is "
        f"{'; '.join(steps)}.",
    )
