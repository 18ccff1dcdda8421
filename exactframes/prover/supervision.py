"""Settles claims in worker processes, each of which the system ends if it outruns its time.

The provers watch their own deadline, but one call into FLINT or z3 cannot be interrupted.
"""

from collections.abc import Generator, Sequence
from functools import partial

from exactframes.errors import InputError, refusing_depth
from exactframes.exact.budget import fatal_limit, ran_out
from exactframes.language.claims import Claim
from exactframes.prover import verdicts
from exactframes.prover.turns import settle
from exactframes.result import Result
from exactframes.workers import on_processes

_GRACE = 2.0  # seconds past the timeout, in which the provers can say how far they came


def settle_each(
    claims: Sequence[Claim], timeout: float, workers: int = 1
) -> Generator[Result, None, None]:
    """One result for each claim, in order."""

    def lost(number: int, status: int) -> Result:
        why = "The prover's process ended early, as it does when memory runs out."
        if ran_out(status):
            why = f"Time ran out after {timeout:g} s, within one long computation."
        return verdicts.stopped(claims[number], why)

    work = partial(_settled, claims, timeout)
    return on_processes(work, range(len(claims)), workers, lost=lost, fork=True)


def settle_safely(claim: Claim, timeout: float) -> Result:
    """Only bad input raises. If the provers themselves fail, the claim is undecided."""
    try:
        with refusing_depth():
            return settle(claim, timeout)
    except InputError:
        raise
    except MemoryError:
        return verdicts.stopped(claim, "Memory ran out.")
    except Exception as error:
        why = f"A fault in exactframes itself stopped the provers: {error!r}."
        return verdicts.stopped(claim, why)


def _settled(claims: Sequence[Claim], timeout: float, number: int) -> Result:
    try:
        with fatal_limit(timeout + _GRACE):
            return settle_safely(claims[number], timeout)
    except InputError as error:
        return Result(name=claims[number].name, verdict="error", message=str(error))
