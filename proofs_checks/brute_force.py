"""The paper's headline, that the cipher seems to withstand brute force: for and against."""

import exactframes as ef
from proofs_checks import attacks, figures, garbage
from proofs_checks.common import undecided

ledger = ef.Ledger()

_LARGEST = max(size for _, size in figures.CAPTIONS.values())


def _shares(numbers: list[int]) -> str:
    return ", ".join(f"{figures.percent(figures.share_in(n))} in figure {n}" for n in numbers)


@ledger.entry(
    "brute-force.robust",
    where="§1, item 5; §4.2",
    brief="§4.2: large garbage spoils near guesses, yet is removable",
    claim="The cipher appears robust to brute force in this narrow sense: in each of the paper's "
    "settings with the largest garbage, most values decoded by guesses within 1 of each key entry "
    "are not characters of the message. But the first array alone removes the garbage, and, given "
    "the sizes, the matrix of each integer key tried was found from ciphertext of bytes.",
    expect="observed",
    remark="The sweep is centred on the true key, so it measures how far a near miss is off, and "
    "not what a search costs. The paper offers this as evidence, not proof, and holds that a good "
    "cipher needs more. This one is linear and broken, and protects nothing.",
    finding="In the sweeps, large garbage spoils most of the values that near guesses decode, as "
    "the paper reports. The cipher still protects nothing: the first array alone removes the "
    "garbage, and in each trial lattice reduction found the key's matrix from ciphertext.",
)
@figures.controlled
def robust() -> ef.Result:
    large = [number for number, (_, size) in figures.CAPTIONS.items() if size == _LARGEST]
    scope = f"scheme 5 at sizes 4,4,4; seed {figures.SEEDS[0]}; {figures.STAND_IN}"
    measured = (
        f"with garbage drawn from 0 to {_LARGEST:,}, the share of values that are characters of "
        f"the message is {_shares(large)}"
    )
    if any(2 * figures.share_in(number) >= 1 for number in large):
        return undecided(scope, f"The sweep does not bear it out: {measured}.")
    for entry in (garbage.ledger["garbage.first-factor"], attacks.ledger["coa.lattice"]):
        if (verdict := entry.run().verdict) != entry.expect:
            return undecided(scope, f"It cites {entry.id}, whose verdict is {verdict}.")
    return ef.Result(
        name="",
        verdict="observed",
        scope=scope,
        basis="experiment",
        message=f"For: {measured}. Against: with garbage of about the key's size it is "
        f"{_shares(list(figures.ONE_SIZE))}. By garbage.first-factor (proved), a guess with the "
        "first array right sees no garbage, whatever its other 8 entries are. In coa.lattice "
        "(observed), eight blocks of ciphertext gave the key's matrix in each setting.",
    )
