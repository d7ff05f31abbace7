"""Signal levels in dBm."""

import math
import re

from .._base.errors import InputError, shorten

_LEVEL = re.compile(r"([-+]?[0-9]{1,4}(?:[.,][0-9]*)?(?:e[-+]?[0-9]{1,2})?)\s*(?:dbm)?", re.I)
_LOWEST = -200


def level_in_dbm(given: object, what: str, highest: float = 30) -> float:
    found = _LEVEL.fullmatch(str(given).strip().replace("\u2212", "-").replace("\u2013", "-"))
    if not found:
        raise InputError(f"the {what} {shorten(given)} is not a number of dBm")
    level = float(found[1].replace(",", "."))
    if not _LOWEST <= level <= highest:
        raise InputError(
            f"the {what} {shorten(given)} cannot be dBm, which lie from {_LOWEST} to {highest:g}"
        )
    return level


def in_dbm(milliwatts: float) -> float | None:
    """Return None where there is no power at all."""
    return round(10 * math.log10(milliwatts), 1) if milliwatts else None
