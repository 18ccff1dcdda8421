"""Deadlines. Long loops call `tick`, which raises once the innermost deadline has passed."""

import math
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import RLock

from exactframes.errors import ExactFramesError


class OutOfReach(ExactFramesError):
    """Exact arithmetic cannot settle this. The answer is undecided, and the message says why."""

    exit_status = 3


class OutOfTime(OutOfReach):
    pass


_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)
_turn = RLock()


def remaining() -> float:
    return _deadline.get() - time.monotonic()


def tick() -> None:
    if time.monotonic() > _deadline.get():
        raise OutOfTime("time ran out")


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Bring the deadline forward, never back, for one block.

    Threads take turns at such blocks. They share one interpreter, so side by side each would get
    less done by its deadline, and could reach another verdict.
    """
    with _turn:
        token = _deadline.set(min(_deadline.get(), time.monotonic() + seconds))
        try:
            yield
        finally:
            _deadline.reset(token)


def _after_fork() -> None:
    """The thread that had the turn does not exist in the child."""
    global _turn
    _turn = RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
