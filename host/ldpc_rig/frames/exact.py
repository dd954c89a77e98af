"""Arithmetic for tables that must come out the same on every platform: 50 digits, in software."""

import functools
from decimal import Decimal
from fractions import Fraction
from typing import Any


@functools.cache
def _context() -> Any:
    import mpmath

    context = mpmath.mp.clone()
    context.dps = 50
    return context


def exact(number: int | float | str | Decimal | Fraction) -> Any:
    """A float stands for the decimal that was typed. The result's `context` has the functions."""
    fraction = number if isinstance(number, int | Fraction) else Fraction(str(number))
    return _context().mpf(fraction.numerator) / fraction.denominator


def nearest(number: Any) -> int:
    """Round to the nearest integer, with halves up."""
    return int(_context().floor(number + 0.5))
