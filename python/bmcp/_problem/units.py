"""Units of frequency. An instance that has one holds whole hertz, and people see them in the unit.

Throughout the package, a unit of None means that channels are plain numbers.
"""

import re

from .._base.errors import InputError, shorten
from .._base.limits import UNITS

HERTZ_IN = {name: 1000**power for power, name in enumerate(UNITS)}
UNIT_PATTERN = "[kKmMgG]?[hH][zZ]"

_BY_LOWER_CASE = {name.lower(): name for name in UNITS}
_UNIT_AS_A_WORD = re.compile(rf"(?<![^\W_]){UNIT_PATTERN}(?![^\W_])|(?<=[a-z])[KMG]Hz$")


def unit_named(name: object) -> str:
    """Return the usual spelling of a unit that may be written in any case."""
    if not isinstance(name, str) or name.lower() not in _BY_LOWER_CASE:
        raise InputError(f"unknown unit {shorten(name)}; choose from {', '.join(UNITS)}")
    return _BY_LOWER_CASE[name.lower()]


def unit_in(heading: str) -> str | None:
    """Return the unit that a heading such as `separation (kHz)` names."""
    found = _UNIT_AS_A_WORD.search(heading)
    return unit_named(found[0]) if found else None


def digits_in_unit(channel: int, unit: str | None) -> str:
    """Write a channel or a distance exactly, such as 470.125 for 470,125,000 Hz in MHz."""
    if unit is None:
        return str(channel)
    whole, rest = divmod(channel, HERTZ_IN[unit])
    decimals = len(str(HERTZ_IN[unit])) - 1
    return f"{whole}.{rest:0{decimals}}".rstrip("0") if rest else str(whole)


def with_unit(channel: int, unit: str | None) -> str:
    """Write a channel or a distance for a sentence, such as 470.125 MHz."""
    return f"{digits_in_unit(channel, unit)} {unit}" if unit else str(channel)


def small_with_unit(distance: int, unit: str | None) -> str:
    """Write a distance that is far smaller than the channels, such as 25 kHz."""
    return with_unit(distance, "kHz" if unit in ("MHz", "GHz") else unit)


def heading_with_unit(heading: str, unit: str | None) -> str:
    return f"{heading} ({unit})" if unit else heading
