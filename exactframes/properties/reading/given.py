"""A matrix as it was read, from a file or from Python."""

from dataclasses import dataclass
from math import prod

from exactframes.language.claims import Claim
from exactframes.language.grid import Grid


@dataclass(frozen=True)
class Given:
    """A matrix as its Kronecker `factors`, usually one, with at most `decimals` decimal places.

    `premises` is the false claim "0 = 1" under the assumptions on the symbols. So its
    counterexamples are just the values that those assumptions allow.
    """

    factors: tuple[Grid, ...]
    decimals: int | None = None
    premises: Claim | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return prod(f.shape[0] for f in self.factors), prod(f.shape[1] for f in self.factors)
