"""Numbers as the decimals that the user wrote."""

from __future__ import annotations

import decimal
from decimal import Decimal
from functools import lru_cache

# Sums and products never round at this precision. Never divide in this context.
EXACT = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)


@lru_cache(maxsize=4096, typed=True)
def as_written(value: float) -> Decimal:
    """The shortest decimal that reads back as this float."""
    return Decimal(value) if isinstance(value, int) else Decimal(repr(float(value)))


def complement(value: float) -> Decimal:
    return EXACT.subtract(1, as_written(value))


def plain_number(value: Decimal | float) -> float:
    """A JSON number: an int when the value is whole, so that 682 is not shown as 682.0."""
    if isinstance(value, int):
        return value
    reach = 10**30 if isinstance(value, Decimal) else 2**53
    return int(value) if -reach < value < reach and value == int(value) else float(value)


def rounded_up(value: Decimal, digits: int = 15) -> float:
    """The least number of at most `digits` digits that is not below the value."""
    return plain_number(decimal.Context(prec=digits, rounding=decimal.ROUND_CEILING).plus(value))
