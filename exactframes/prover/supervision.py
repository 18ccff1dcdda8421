"""Settles claims in a child process, which the system ends when a claim outruns its time.

The provers watch their own deadline, but one call into FLINT or z3 cannot be interrupted.
"""

import json
import os
import signal
from collections.abc import Iterator, Sequence
from typing import NoReturn

from exactframes.errors import InputError, refusing_depth
from exactframes.language.claims import Claim
from exactframes.prover import verdicts
from exactframes.prover.turns import settle
from exactframes.result import Result

_GRACE = 2.0  # seconds past the timeout, in which the provers can say how far they came
_LONGEST = 10.0**8  # seconds that a timer can hold


def settle_each(claims: Sequence[Claim], timeout: float) -> Iterator[Result]:
    """One result for each claim. Where there is no `fork`, only the provers' deadline applies."""
    if not hasattr(os, "fork"):
        yield from (_settled(claim, timeout) for claim in claims)
        return
    done = 0
    while done < len(claims):
        reading, writing = os.pipe()
        if not (child := os.fork()):
            os.close(reading)
            _serve(claims[done:], timeout, writing)
        os.close(writing)
        try:
            with open(reading, encoding="ascii") as lines:
                for line in lines:
                    if line.endswith("\n"):
                        done += 1
                        yield _decoded(line)
        finally:
            os.kill(child, signal.SIGKILL)
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if done < len(claims):
            why = "The prover's process ended early, as it does when memory runs out."
            if status == -signal.SIGALRM:
                why = f"Time ran out after {timeout:g} s, within one long computation."
            yield verdicts.stopped(claims[done], why)
            done += 1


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


def _settled(claim: Claim, timeout: float) -> Result:
    try:
        return settle_safely(claim, timeout)
    except InputError as error:
        return Result(name=claim.name, verdict="error", message=str(error))


def _serve(claims: Sequence[Claim], timeout: float, descriptor: int) -> NoReturn:
    """The timer needs no help from Python or from the parent, so no child runs on for ever."""
    try:
        for number in (signal.SIGALRM, signal.SIGPIPE):
            signal.signal(number, signal.SIG_DFL)
        with open(descriptor, "w", encoding="ascii", closefd=False) as pipe:
            for claim in claims:
                signal.setitimer(signal.ITIMER_REAL, min(timeout + _GRACE, _LONGEST))
                result = _settled(claim, timeout)
                signal.setitimer(signal.ITIMER_REAL, 0)
                print(json.dumps(vars(result)), file=pipe, flush=True)
    finally:
        os._exit(0)


def _decoded(line: str) -> Result:
    fields = json.loads(line)
    fields.update({key: tuple(x) for key, x in fields.items() if isinstance(x, list)})
    return Result(**fields)
