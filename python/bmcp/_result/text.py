"""How names and channels are written for people."""

from collections.abc import Hashable, Iterable

from .._problem.units import HERTZ_IN, digits_in_unit


def display_name(label: Hashable) -> str:
    """Write a name without control characters, which a terminal would obey."""
    return "".join(char if char.isprintable() else " " for char in str(label))


def channel_list(channels: Iterable[int], unit: str | None) -> str:
    return " ".join(digits_in_unit(channel, unit) for channel in channels)


def number_in_unit(number: float | None, unit: str | None) -> float | None:
    """A frequency has at most 13 digits, which a float and a spreadsheet keep exactly."""
    return number / HERTZ_IN[unit] if number and unit else number
