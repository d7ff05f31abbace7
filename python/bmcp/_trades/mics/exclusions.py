"""The spectrum that is taken away: blocked ranges, television channels, and what scans show."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..._base.errors import InputError, shorten
from ..._problem.channel_lists import as_channels
from ..._problem.notation import Notation
from .scans import Scan

_BOTTOM = 470 * 10**6
_TELEVISION = {"us": (14, 83, 6 * 10**6), "eu": (21, 69, 8 * 10**6)}  # first, last and width


class Exclusion(NamedTuple):
    """Both ends are blocked too."""

    first: int
    last: int
    cause: str


def blocked_ranges(given: object) -> Iterator[Exclusion]:
    for first, last, step in as_channels(str(given), "--blocked", Notation("MHz"), True).runs():
        ends = (
            [(first, last)] if step == 1 else [(own, own) for own in range(first, last + 1, step)]
        )
        yield from (Exclusion(*own, "the blocked range") for own in ends)


def television(given: object) -> Iterator[Exclusion]:
    found = re.fullmatch(r"\s*(us|eu)\s*:(.+)", str(given), re.IGNORECASE)
    if not found:
        raise InputError(f"--tv takes a list such as us:15,17-18 or eu:21-24, not {shorten(given)}")
    lowest, highest, width = _TELEVISION[found[1].lower()]
    for first, last, step in as_channels(found[2], "--tv").runs():
        if first < lowest or last > highest:
            raise InputError(
                f"--tv {given}: its UHF channels go from {lowest} to {highest}; block any other "
                "in MHz, with --blocked"
            )
        for channel in range(first, last + 1, step):
            bottom = _BOTTOM + (channel - lowest) * width
            yield Exclusion(bottom, bottom + width, f"TV channel {channel}")


def above_threshold(scan: Scan, threshold: float) -> list[Exclusion]:
    """A sample says nothing of what lies between it and its neighbours, so all of that goes."""
    found: list[Exclusion] = []
    for at, (_, level) in enumerate(scan):
        if level > threshold:
            first, last = scan[max(at - 1, 0)][0], scan[min(at + 1, len(scan) - 1)][0]
            if found and first <= found[-1].last:
                first = found.pop().first
            found.append(Exclusion(first, last, "a signal of the scan"))
    return found
