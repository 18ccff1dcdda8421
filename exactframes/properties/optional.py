"""Work that adds to a verdict, and is left out if it is too hard."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from exactframes.errors import LimitError
from exactframes.exact.budget import OutOfReach, time_limit
from exactframes.exact.scalars import Undefined


@contextmanager
def if_in_reach(seconds: float = 20) -> Iterator[None]:
    """Leave the block silently if it takes too long, or exact arithmetic cannot finish it."""
    out_of_reach = suppress(OutOfReach, LimitError, Undefined, OverflowError)
    with out_of_reach, time_limit(seconds), np.errstate(all="ignore"):
        yield
