"""The paper's graphs: its brute-force experiment, run again with seeded keys and garbage."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial, wraps
from itertools import pairwise
from typing import TYPE_CHECKING

import exactframes as ef
from proofs_checks.common import undecided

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
# Those whose key and garbage are of one size, by the paper's account.
ONE_SIZE = (3, 7)
GUESSES = 3**12

_NOTES = (
    "The paper's images and their plaintext are missing from its source. The original plaintext "
    "is unknown, so only the method and the trends can be reproduced.",
    f"Here the message is “{PLAINTEXT.decode()}”, under scheme 5 with three 4×4 arrays and "
    "garbage drawn uniformly from 0 to the garbage size. Each of the 12 key entries is tried at "
    "−1, 0 and +1, and each decoded value is rounded exactly to the nearest integer, a tie up.",
)
STAND_IN = "a stand-in for the unknown plaintext"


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
    # Two controls: the true key alone must decode the message, and no guess may go uncounted.
    alone, histogram = (
        Sweep.around(key.rows, [block], radius=radius, values=range(128)).run() for radius in (0, 1)
    )
    if Counter(dict(zip(alone.values, alone.counts, strict=True))) != Counter(PLAINTEXT):
        raise ef.AttackError("the true key does not decode the message")
    if (histogram.guesses, histogram.total) != (GUESSES, GUESSES * len(PLAINTEXT)):
        raise ef.AttackError(
            f"it counts {histogram.total:,} values of {histogram.guesses:,} guesses"
        )
    return Trial([list(row) for row in key.rows], histogram)


def controlled(experiment: Callable[[], ef.Result]) -> Callable[[], ef.Result]:
    """An experiment whose sweep fails a control is undecided."""

    @wraps(experiment)
    def run() -> ef.Result:
        try:
            return experiment()
        except ef.AttackError as error:
            return undecided("", f"The sweep fails a control: {error}.")

    return run


def share_in(number: int) -> Fraction:
    """The share in one figure, as it is drawn."""
    return trial(*CAPTIONS[number], SEEDS[0]).share


def percent(share: Fraction) -> str:
    return f"{float(share):.1%}"


def _spread(shares: list[Fraction]) -> str:
    return f"{percent(min(shares))} to {percent(max(shares))}"


def _series(number: int) -> list[int]:
    """The figures with this one's key, by growing garbage."""
    same_key = (other for other in CAPTIONS if CAPTIONS[other][0] == CAPTIONS[number][0])
    return sorted(same_key, key=CAPTIONS.__getitem__)


def _trend(number: int) -> str:
    """What `_figure` tests, in words."""
    low, garbage = CAPTIONS[number]
    series = _series(number)
    place = series.index(number)
    parts = ["over half"] if number in ONE_SIZE else []
    parts += [f"smaller than with less garbage (figure {n})" for n in series[:place][-1:]]
    parts += [f"larger than with more garbage (figure {n})" for n in series[place + 1 :][:1]]
    return (
        f"Key {low:,}–{low + 2:,}, garbage up to {garbage:,}. The share of decoded values that are "
        f"characters of the message is {', and '.join(parts)}."
    )


def _brief(number: int) -> str:
    low, garbage = CAPTIONS[number]
    return f"Fig. {number}: the paper's trend, at key {low:,}–{low + 2:,}, garbage {garbage:,}"


def _figure(number: int) -> ef.Result:
    seed = SEEDS[0]
    run = trial(*CAPTIONS[number], seed)
    histogram = run.histogram
    outside = Fraction(histogram.below + histogram.above, histogram.total)
    pairs = [pair for pair in pairwise(_series(number)) if number in pair]
    holds = all(share_in(less) > share_in(more) for less, more in pairs)
    if number in ONE_SIZE:
        holds = holds and 2 * run.share > 1
    others = (
        f"{percent(share_in(n))} in figure {n}" for pair in pairs for n in pair if n != number
    )
    return ef.Result(
        name="",
        verdict="observed" if holds else "undecided",
        scope=f"{histogram.guesses:,} guesses, within 1 of each key entry; seed {seed}; {STAND_IN}",
        basis="experiment",
        message=f"The share is {percent(run.share)}, against {' and '.join(others)}; "
        f"{percent(outside)} of the values fall outside ASCII."
        + ("" if holds else " That is not the paper's trend."),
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


for _number in CAPTIONS:
    ledger.entry(
        f"figure.{_number}",
        where=f"Graphs, figure {_number}",
        brief=_brief(_number),
        claim=_trend(_number),
        expect="observed",
    )(controlled(partial(_figure, _number)))


def _shares(*figures: int) -> dict[int, list[Fraction]]:
    return {number: [trial(*CAPTIONS[number], seed).share for seed in SEEDS] for number in figures}


def _remark(holds: bool, shares: dict[int, list[Fraction]], message: str) -> ef.Result:
    """Trials prove nothing either way: a remark that they do not bear out is undecided."""
    return ef.Result(
        name="",
        verdict="observed" if holds else "undecided",
        scope=f"guesses within 1 of each key entry; seeds {SEEDS[0]} to {SEEDS[-1]}; {STAND_IN}",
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
    brief="Figs. 3, 7: mostly message, at each of four seeds",
    claim="In the settings of figures 3 and 7, where key and garbage are of about one size, most "
    "decoded values are characters of the message.",
    expect="observed",
)
@controlled
def key_equals_garbage() -> ef.Result:
    shares = _shares(*ONE_SIZE)
    return _remark(
        all(2 * share > 1 for seeds in shares.values() for share in seeds),
        shares,
        f"Their share is {_spread(shares[3])} at the sizes of figure 3, and "
        f"{_spread(shares[7])} at those of figure 7.",
    )


@ledger.entry(
    "figure.garbage-size",
    where="§4, after the perturbation bound",
    brief="§4: more garbage, fewer characters of the message",
    claim="At key 100–102, as the garbage grows from 128 to 1,000 to 100,000, near guesses decode "
    "ever fewer values that are characters of the message.",
    expect="observed",
)
@controlled
def garbage_size() -> ef.Result:
    shares = _shares(3, 6, 10)
    steps = (f"{_spread(s)} with garbage up to {CAPTIONS[n][1]:,}" for n, s in shares.items())
    return _remark(
        all(a > b for seed in zip(*shares.values(), strict=True) for a, b in pairwise(seed)),
        shares,
        f"Their share is {'; '.join(steps)}.",
    )
