"""Settles claims in worker processes, each of which the system ends if it outruns its time.

The provers watch their own deadline, but one call into FLINT or z3 cannot be interrupted.
"""

import mmap
import os
import time
from collections.abc import Generator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from exactframes.errors import InputError, refusing_depth
from exactframes.exact.budget import fatal_limit, ran_out
from exactframes.language.claims import Claim
from exactframes.prover import verdicts
from exactframes.prover.turns import check_timeout, settle
from exactframes.result import Result
from exactframes.result.record import Repair
from exactframes.workers import on_processes

_GRACE = 2.0  # seconds past the timeout, in which the provers can say how far they came
_REPAIRING = 6.0  # the most seconds for a claim's repairs


def settle_each(
    claims: Sequence[Claim], timeout: float, workers: int = 1, repairing: bool = True
) -> Generator[Result, None, None]:
    """One result for each claim, in order."""
    # A byte for each claim, which forked workers share.
    flags = mmap.mmap(-1, len(claims) + 1) if hasattr(os, "fork") else bytearray(len(claims))
    is_refuted = flags if repairing else None

    def lost(number: int, status: int) -> Result:
        if is_refuted is not None and is_refuted[number]:  # only the repairs are lost
            (result,) = settle_each([claims[number]], timeout, repairing=False)
            return result
        why = "The prover's process ended early, as it does when memory runs out."
        if ran_out(status):
            why = f"Time ran out after {timeout:g} s, within one long computation."
        return verdicts.stopped(claims[number], why)

    work = partial(_settled, claims, timeout, is_refuted)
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


def _settled(claims: Sequence[Claim], timeout: float, is_refuted: Any, number: int) -> Result:
    start = time.monotonic()
    try:
        with fatal_limit(timeout + _GRACE):
            result = settle_safely(claims[number], timeout)
            if is_refuted is None or not result.refuted:
                return result
            is_refuted[number] = True
            left = timeout - (time.monotonic() - start)
            return replace(result, _repairs=_repairs(result.statement, left))
    except InputError as error:
        return Result(name=claims[number].name, verdict="error", message=str(error))


def _repairs(text: str, timeout: float, error: InputError | None = None) -> tuple[Repair, ...]:
    """Repairs are an extra: whatever goes wrong in the search, the verdict stands."""
    from exactframes.prover.repairs.misfits import misfit
    from exactframes.prover.repairs.search import best

    try:
        claim = text if error is None else misfit(text, error)
        return () if claim is None else best(claim, float(min(timeout, _REPAIRING)))
    except Exception:
        return ()


def repairable(result: Result, timeout: float) -> Result:
    """The result, ready to seek its repairs if it is refuted and they are asked for."""
    search = partial(_repairs, result.statement, timeout)
    return replace(result, _repairs=search) if result.refuted else result


def with_repairs(error: InputError, text: str, timeout: float) -> InputError:
    """The parser's error, with repairs if it is that shapes do not fit."""
    check_timeout(timeout)
    if not (found := _repairs(text, timeout, error)):
        return error
    advice = ", or ".join(repair.message for repair in found)
    mended = InputError(f"{error.message}; to repair it, {advice}", error.line, error.column)
    mended.repairs = found
    return mended


def refused(name: str, text: str, error: InputError, timeout: float) -> Result:
    """The result for a text that the parser refused. A worker seeks its repairs."""
    work = partial(_mended, error, timeout)
    (error,) = on_processes(work, [text], 1, lost=lambda *_: error, fork=True)
    place = {"line": error.line, "column": error.column}
    return Result(
        name=name, verdict="error", message=str(error), details=place, _repairs=error.repairs
    )


def _mended(error: InputError, timeout: float, text: str) -> InputError:
    with fatal_limit(timeout + _GRACE):
        return with_repairs(error, text, timeout)
