"""What a float stands for. That depends on its value alone, never on what holds it.

A float has two readings: the binary fraction that it is, and the shortest decimal that rounds to
it. The one with fewer digits is the one that was meant, so 0.1 is 1/10 and 2.0**60 is 2^60. Where
both are long, as for 1/3 or the root of 2, it is a rounded value and stays the binary fraction.
"""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from exactframes.errors import InputError

_DOUBLE_DIGITS = 15  # a decimal of up to this many digits survives being a double
_FEW_BITS = 16


@dataclass(frozen=True)
class Float:
    """Its two readings. `digits_held` is the longest decimal that its precision can keep."""

    binary: Fraction
    decimal: Decimal
    digits_held: int = _DOUBLE_DIGITS

    @staticmethod
    def of(value: Any) -> "Float":
        """From a Python or NumPy float. A narrower one counts as the double of equal value."""
        if not np.isfinite(value):
            raise InputError(f"{value} is not a finite number")
        text = repr(float(value)) if float(value) == value else str(value)
        return Float(Fraction(*value.as_integer_ratio()), Decimal(text))

    @property
    def bits(self) -> int:
        """From the first binary one to the last."""
        top = abs(self.binary.numerator)
        return top.bit_length() - (top & -top).bit_length() + 1

    @property
    def digits(self) -> int:
        return len("".join(map(str, self.decimal.as_tuple().digits)).strip("0"))

    @property
    def places(self) -> int:
        return 0 if self.binary.denominator == 1 else -int(self.decimal.as_tuple().exponent)

    @property
    def is_rounded(self) -> bool:
        """Whether it looks like the result of a computation: both readings are long, and differ."""
        is_long = self.digits >= self.digits_held - 1 and self.bits > _FEW_BITS
        return is_long and self.binary != self.decimal

    @property
    def meant(self) -> Fraction:
        is_shorter = self.bits > 2 * _FEW_BITS or 10 ** (self.digits - 1) < 2 ** (self.bits - 1)
        is_typed = is_shorter and self.digits <= self.digits_held
        return Fraction(self.decimal) if is_typed else self.binary
