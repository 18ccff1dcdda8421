"""The ways in which a computation at given values can come to nothing."""

from collections.abc import Iterator
from contextlib import contextmanager

from exactframes.errors import LimitError
from exactframes.exact.budget import OutOfReach, OutOfTime
from exactframes.exact.scalars import Undefined


@contextmanager
def dead_ends() -> Iterator[None]:
    """Pass over values at which something does not exist, or cannot be computed."""
    try:
        yield
    except OutOfTime:
        raise
    except (Undefined, OutOfReach, LimitError):
        pass
