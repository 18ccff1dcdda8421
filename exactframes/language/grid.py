"""A matrix of explicit entries, stored so that a large one stays cheap."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from exactframes.language import tree
from exactframes.language.tree import Expr


@dataclass(frozen=True, eq=False)
class Grid:
    """Entry (r, c) is `entries[index[r, c]]`, so work on scalars is done once per distinct one."""

    entries: tuple[Expr, ...]
    index: NDArray[np.integer]

    @staticmethod
    def from_rows(rows: Sequence[Sequence[Expr]]) -> "Grid":
        places: dict[Expr, int] = {}
        index = [[places.setdefault(cell, len(places)) for cell in row] for row in rows]
        return Grid(tuple(places), np.array(index, dtype=np.int32))

    @property
    def shape(self) -> tuple[int, int]:
        return self.index.shape[0], self.index.shape[1]

    def rows(self) -> list[list[Expr]]:
        return [[self.entries[place] for place in row] for row in self.index.tolist()]

    def transposed(self) -> "Grid":
        return Grid(self.entries, self.index.T)

    def map(self, change: Callable[[Expr], Expr]) -> "Grid":
        return Grid(tuple(change(entry) for entry in self.entries), self.index)

    def expr(self) -> Expr:
        return tree.block(self.rows())
