"""Exact numbers to and from decimal text, clear of Python's 4,300-digit limit."""

import re
from decimal import Decimal
from fractions import Fraction

from exactframes import limits
from exactframes.errors import InputError

# Python refuses no conversion this short, whatever `sys.set_int_max_str_digits` says.
_SHORT = 600
_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?", re.ASCII)


def _from_digits(digits: str) -> int:
    if len(digits) <= _SHORT:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return _from_digits(digits[:-half]) * scale + _from_digits(digits[-half:])


def _parse_decimal(text: str) -> Fraction:
    match = _DECIMAL.fullmatch(text.strip())
    if match is None:
        raise InputError(f"{text[:40]!r} is not a number")
    sign, whole, fraction, exponent = match.groups("")
    limits.NUMBER_LENGTH.check(len(whole) + len(fraction) + len(exponent), "a number's length")
    shift = _from_digits(exponent.lstrip("+-") or "0")
    limits.EXPONENT.check(shift, "a decimal exponent")
    shift = (-shift if exponent.startswith("-") else shift) - len(fraction)
    value = _from_digits(whole + fraction) * Fraction(10) ** shift
    return -value if sign == "-" else value


def parse_rational(text: str) -> Fraction:
    """The exact value of `12`, `-0.25`, `1e-3` or `3/4`."""
    top, slash, bottom = text.partition("/")
    value = _parse_decimal(top)
    if not slash:
        return value
    divisor = _parse_decimal(bottom)
    if not divisor:
        raise InputError(f"{text[:40]!r} divides by zero")
    return value / divisor


def parse_integer(text: str) -> int:
    value = parse_rational(text)
    if value.denominator != 1:
        raise InputError(f"{text[:40]!r} is not a whole number")
    return value.numerator


def format_rational(value: int | Fraction) -> str:
    """`-3` or `3/4`, at any length."""
    if value.denominator != 1:
        return f"{format_rational(value.numerator)}/{format_rational(value.denominator)}"
    whole = value.numerator
    return str(whole) if whole.bit_length() < 3 * _SHORT else f"{Decimal(whole):f}"
