"""What every part of the checker needs: reading untrusted fields, and a deadline."""

import time
from decimal import Decimal
from typing import Any

from .._base.errors import InputError, shorten
from .._problem.costs import Amount
from .._problem.costs_builder import as_cost

_MAX_PLACES = 400  # more than any float has


class Refusal(Exception):
    """A claim is false, or the certificate does not prove it."""


class LimitPassed(Refusal):
    """The certificate cannot be checked within the limits, which says nothing against it."""


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._seconds, self._end = seconds, time.monotonic() + seconds

    def check(self) -> None:
        if time.monotonic() > self._end:
            raise LimitPassed(f"checking takes more than {self._seconds:g} s (see --time-limit)")


def integer(value: Any, what: str, lowest: int, highest: int) -> int:
    if type(value) is not int or not lowest <= value <= highest:
        raise Refusal(f"{what} must be an integer from {lowest} to {highest}, not {shorten(value)}")
    return value


def amount(value: Any, what: str) -> Amount:
    """Read a cost. A float counts as its shortest decimal."""
    try:
        return value if type(value) is int and 0 <= value <= 2**62 else _decimal(value, what)
    except InputError as error:
        raise Refusal(error) from None


def _decimal(value: Any, what: str) -> Decimal:
    cost = as_cost(value, what, limit=2**62)
    if int(cost.as_tuple().exponent) < -_MAX_PLACES:
        raise Refusal(f"{what} has more than {_MAX_PLACES} decimals")
    return cost


def sequence(value: Any, what: str, shortest: int, longest: int) -> list[Any]:
    if not isinstance(value, list) or not shortest <= len(value) <= longest:
        raise Refusal(f"{what} must be a list of {shortest} to {longest} entries")
    return value


def limited(value: Any, what: str, shortest: int, limit: int) -> list[Any]:
    """Read a list that would be no fault if it were longer, but only too much to check."""
    if isinstance(value, list) and len(value) > limit:
        raise LimitPassed(f"{what} are more than the limit of {limit:,}")
    return sequence(value, what, shortest, limit)


def integers(value: Any, what: str, length: int, highest: int) -> list[int]:
    entries = sequence(value, what, length, length)
    return [integer(entry, f"each of {what}", 0, highest) for entry in entries]
