"""Sets of distances between two channels, as hard and soft differences name them.

A set is held as runs (first, last, step) that have no distance in common. The multiples of a
modulus are one run, from 0 to `ENDLESS`.
"""

import numbers
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.limits import MAX_COLOR, MAX_SEPARATION
from .channel_lists import as_channels, parse_channels
from .channels import ChannelSet, Run, common_run
from .graph import Bools, Ints, ranges
from .notation import Notation

ENDLESS = MAX_COLOR

_MODULUS = re.compile(r"\s*mod(?:ulo)?\s*(\S.*?)\s*", re.IGNORECASE)
_MAX_SPELLED_OUT = 100_000


def parse_distances(text: str, notation: Notation, unit: str | None = None) -> list[Run]:
    """Read "mod 3", or a list as of channels. `unit` is that of its heading."""
    if found := _MODULUS.fullmatch(text):
        if modulus := notation.channel(found[1], "modulus", MAX_SEPARATION, unit):
            return [(0, ENDLESS, modulus)]
        raise InputError("differences: a modulus must be at least 1")
    return _runs_of(parse_channels(text, "differences", notation, unit, is_blocked=True))


def as_distances(
    value: Any, notation: Notation, distance_of: Callable[[Any, str], int]
) -> list[Run]:
    """Take text, a number, or a collection of those. `distance_of` reads a number."""
    if isinstance(value, str):
        return parse_distances(value, notation)
    items = value if isinstance(value, list | tuple | set) else [value]
    exact = [
        distance_of(own, "difference") if isinstance(own, numbers.Number) else own for own in items
    ]
    listed = exact[0] if exact and isinstance(exact[0], np.ndarray) else exact
    return _runs_of(as_channels(listed, "differences", notation, is_blocked=True))


def _runs_of(distances: ChannelSet) -> list[Run]:
    """Only long stepped ranges can overlap. A distance that is named twice must cost once."""
    if not 0 <= distances.highest <= MAX_SEPARATION:
        raise InputError(f"differences must list some distances from 0 to {MAX_SEPARATION:,}")
    if len(distances.runs()) == 1:
        return distances.runs()
    strides = [range(first, last + 1, step) for first, last, step in distances.strides]
    if sum(map(len, strides)) > _MAX_SPELLED_OUT:
        raise InputError("differences: give a long stepped range a row of its own")
    singles = ((distance, distance, 1) for stride in strides for distance in stride)
    return (ChannelSet(distances.intervals) | ChannelSet.of_runs(singles)).runs()


def written_distances(first: int, last: int, step: int) -> str:
    if last == ENDLESS:
        return f"mod {step}"
    return f"{first}" + f"-{last}" * (last > first) + f"/{step}" * (last > first and step > 1)


def is_among(distances: Ints, first: Any, last: Any, step: Any) -> Bools:
    among: Bools = (first <= distances) & (distances <= last) & ((distances - first) % step == 0)
    return among


def hits(rows: Ints, counts: Ints, channels: Ints) -> Ints:
    """Find the pairs of slots whose distance one of the rows (u, v, first, last, step) names. Each
    cell has so many slots in turn. Return rows (row, slot of u, slot of v)."""
    starts = np.cumsum(counts) - counts
    sizes = counts[rows[:, 0]] * counts[rows[:, 1]]
    row = np.repeat(np.arange(len(rows)), sizes)
    u, v, first, last, step = rows[row, :5].T
    own, other = np.divmod(ranges(0 * sizes, sizes), counts[v])
    own, other = starts[u] + own, starts[v] + other
    is_hit = (own < other) & is_among(np.abs(channels[own] - channels[other]), first, last, step)
    found: Ints = np.column_stack((row, own, other))[is_hit]
    return found


def dearer_distances(costs: Iterable[Sequence[int]], most: int) -> list[Run]:
    """Take the rows (first, last, step, cost) of one pair. Return runs that hold just the distances
    at which they add up to more than `most`."""
    totals: dict[Run, int] = {(0, ENDLESS, 1): 0}  # the most that all distances of a run pay alike
    for first, last, step, cost in costs:
        for run, total in list(totals.items()):
            if total <= most and (shared := common_run(run, (first, last, step))):
                totals[shared] = max(total + cost, totals.get(shared, 0))
    dear = (run for run, total in totals.items() if total > most)
    # The step of a run with one distance means nothing, and may pass 64 bits.
    return [(a, b, step) if step <= b - a else (a, a, 1) for a, b, step in dear]
