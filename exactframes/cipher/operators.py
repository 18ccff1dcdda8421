"""Integer matrices that are applied factor by factor, and never formed.

`apply` takes vectors as columns and returns their images as rows. So a tensor product needs no
transposition: each factor is one matrix product, which moves that factor's axis to the back.
"""

from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np

from exactframes.constructions.arrays import sylvester_signs
from exactframes.exact.limbs import Multiplier, Wide
from exactframes.exact.products import Integers, integer_array

# Small factors are joined up to this order, as a pass over the data costs more than their
# arithmetic, but only while the result multiplies a limb without being cut into limbs itself.
_JOINED_ORDER = 16
_JOINED_GAIN = 2**36


@dataclass(frozen=True, eq=False)
class Dense:
    matrix: Integers

    @cached_property
    def inputs(self) -> int:
        return int(self.matrix.shape[1])

    @cached_property
    def multiplier(self) -> Multiplier:
        return Multiplier(self.matrix.T)

    @cached_property
    def T(self) -> "Dense":
        return Dense(self.matrix.T)

    def apply(self, columns: Wide) -> Wide:
        return columns.T @ self.multiplier


@dataclass(frozen=True, eq=False)
class Tensor:
    factors: tuple[Dense, ...]

    @cached_property
    def inputs(self) -> int:
        return prod(factor.inputs for factor in self.factors)

    @cached_property
    def T(self) -> "Tensor":
        return Tensor(tuple(factor.T for factor in self.factors))

    def apply(self, columns: Wide) -> Wide:
        if columns.limbs[0].flags.f_contiguous:
            return self._on_rows(columns.T)
        values = columns
        for factor in self.factors:
            values = factor.apply(values.reshape(factor.inputs, -1))
        return values.reshape(-1, self.inputs)

    def _on_rows(self, values: Wide) -> Wide:
        """Where each vector lies along the memory, each factor moves its axis to the front."""
        for factor in reversed(self.factors):
            values = (values.reshape(-1, factor.inputs) @ factor.multiplier).T
        return values.reshape(self.inputs, -1).T


@dataclass(frozen=True, eq=False)
class BlowUp:
    """[dA, MA; −MᵀA, dA] for the `base` A, the `mixer` M and its `denominator` d."""

    base: "Operator"
    mixer: "Operator"
    denominator: int
    transposed: bool = False

    @cached_property
    def inputs(self) -> int:
        return 2 * self.base.inputs

    @cached_property
    def T(self) -> "BlowUp":
        return BlowUp(self.base, self.mixer, self.denominator, not self.transposed)

    def apply(self, columns: Wide) -> Wide:
        half = self.base.inputs
        if self.transposed:
            top, bottom = columns[:half], columns[half:]
            first = top.T.scaled(self.denominator) - self.mixer.apply(bottom)
            second = bottom.T.scaled(self.denominator) + self.mixer.T.apply(top)
            return _on_halves(self.base.T, first.beside(second))
        rows = _on_halves(self.base, columns.T)
        top, bottom = rows[:, :half], rows[:, half:]
        first = top.scaled(self.denominator) + self.mixer.apply(bottom.T)
        return first.beside(bottom.scaled(self.denominator) - self.mixer.T.apply(top.T))


Operator = Dense | Tensor | BlowUp


def _on_halves(operator: Operator, rows: Wide) -> Wide:
    return operator.apply(rows.reshape(-1, operator.inputs).T).reshape(*rows.shape)


def tensor(factors: list[Dense]) -> Tensor:
    joined = factors[-1:]
    for factor in reversed(factors[:-1]):
        first = joined[0]
        if (
            factor.inputs * first.inputs <= _JOINED_ORDER
            and factor.multiplier.gain * first.multiplier.gain <= _JOINED_GAIN
        ):
            joined[0] = Dense(np.kron(factor.matrix, first.matrix))
        else:
            joined.insert(0, factor)
    return Tensor(tuple(joined))


def sylvester_factors(order: int) -> list[Dense]:
    return [Dense(integer_array(sylvester_signs(2)))] * (order.bit_length() - 1)
