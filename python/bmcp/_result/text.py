"""How names and channels are written for people."""

from collections.abc import Hashable, Iterable
from typing import Any

from .._problem.costs import Amount, plain_digits
from .._problem.units import HERTZ_IN, digits_in_unit, with_unit


def display_name(label: Hashable) -> str:
    """Write a name without control characters, which a terminal would obey."""
    return "".join(char if char.isprintable() else " " for char in str(label))


def channel_list(channels: Iterable[int], unit: str | None) -> str:
    return " ".join(digits_in_unit(channel, unit) for channel in channels)


def value_text(value: Amount, unit: str | None) -> str:
    """Write a value or a bound. Only a span has a unit, and only a cost has decimals."""
    return with_unit(int(value), unit) if unit else plain_digits(value)


def number_in_unit(number: Any, unit: str | None) -> Any:
    """A frequency has at most 13 digits, which a float and a spreadsheet keep exactly."""
    return number / HERTZ_IN[unit] if number and unit else number
