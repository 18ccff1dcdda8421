"""Deadlines. Long loops call `tick`, which raises once the innermost deadline has passed."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from exactframes.errors import ExactFramesError


class OutOfReach(ExactFramesError):
    """Exact arithmetic cannot settle this. The answer is undecided, and the message says why."""

    exit_status = 3


class OutOfTime(OutOfReach):
    pass


_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


def remaining() -> float:
    return _deadline.get() - time.monotonic()


def tick() -> None:
    if time.monotonic() > _deadline.get():
        raise OutOfTime("time ran out")


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Bring the deadline forward, never back, for one block."""
    token = _deadline.set(min(_deadline.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)
