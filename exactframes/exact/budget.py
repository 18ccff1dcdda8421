"""Deadlines. Long loops call `tick`, which raises once the innermost deadline has passed."""

import math
import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from threading import RLock

from exactframes.errors import ExactFramesError


class OutOfReach(ExactFramesError):
    """Exact arithmetic cannot settle this. The answer is undecided, and the message says why."""

    exit_status = 3


class OutOfTime(OutOfReach):
    pass


@dataclass
class _Deadline:
    clock: Callable[[], float]
    at: float
    # The processor's clock takes a system call to read, and cannot outrun `time.monotonic`.
    look_at: float = 0.0


_NONE = _Deadline(time.monotonic, math.inf, math.inf)
_deadline = ContextVar("deadline", default=_NONE)
_turn = RLock()
_LONGEST = 10.0**8  # seconds that a timer can hold


def remaining() -> float:
    deadline = _deadline.get()
    return deadline.at - deadline.clock()


def tick() -> None:
    deadline = _deadline.get()
    if (now := time.monotonic()) > deadline.look_at:
        if (left := remaining()) < 0:
            raise OutOfTime("time ran out")
        deadline.look_at = now + left


@contextmanager
def _until(seconds: float, clock: Callable[[], float]) -> Iterator[None]:
    token = _deadline.set(_Deadline(clock, clock() + min(seconds, remaining())))
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Bring the deadline forward, never back, for one block.

    Threads take turns at such blocks. They share one interpreter, so side by side each would get
    less done by its deadline, and could reach another verdict.
    """
    with _turn, _until(seconds, _deadline.get().clock):
        yield


def working_time() -> AbstractContextManager[None]:
    """In this block, limits count only the time spent computing, so load changes no verdict."""
    return _until(math.inf, time.thread_time)


@contextmanager
def fatal_limit(seconds: float) -> Iterator[None]:
    """For a worker: the system ends the process, even within a call that never looks at the time.

    Where the system has no such timer, only the deadlines apply.
    """
    if not hasattr(signal, "setitimer"):
        yield
        return
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, min(seconds, _LONGEST))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def ran_out(exit_status: int) -> bool:
    """Whether it was `fatal_limit` that ended a process."""
    return hasattr(signal, "SIGALRM") and exit_status == -signal.SIGALRM


def _after_fork() -> None:
    """The thread that had the turn does not exist in the child."""
    global _turn
    _turn = RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
