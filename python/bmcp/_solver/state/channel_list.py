"""Chooses the finite list of channels that the engines work on.

An endless band is cut at its horizon. Above the last channel that any rule names, every cell may
use all channels or none, so gaps wider than every separation can be closed. A plan therefore exists
within the horizon if any does, with the same changes and the same number of channels. Each kind of
rule says how far it reaches. If one has no reach, the horizon is the highest channel there is.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..._base.limits import MAX_COLOR
from ..._problem.channels import ChannelSet
from ..._problem.graph import Graph, Ints, sorted_distinct
from ..._problem.grid import Grid
from ..._problem.rules import Palette, Rules
from ..rules import handlers_of

MAX_WIDTH = 30_000  # channels, as in cpp/model/network.hpp
_LEAST_TO_THIN = 100  # channels; a shorter list costs little, and its cell needs all of it


@dataclass(frozen=True)
class Horizon:
    landmark: int  # the last channel that matters to cells with an endless list
    stride: int  # no gap above it needs to be wider

    @classmethod
    def of(cls, graph: Graph, rules: Rules, current: Ints) -> "Horizon":
        reaches = [handler.reach() for handler in handlers_of(rules)]
        known = [reach for reach in reaches if reach]
        named = (int(rows[:, 1].max(initial=0)) for rows in (rules.fixed, current))
        landmarks = (palette.last_landmark for palette in rules.palettes)
        landmark = max([*named, *landmarks, *(reach.landmark for reach in known)])
        if len(known) < len(reaches):
            return cls(landmark, MAX_COLOR)
        separations = (int(own.max(initial=0)) for own in (graph.edges[:, 2], graph.cosite))
        longest = max([*separations, *(reach.distance for reach in known)])
        return cls(landmark, longest + math.lcm(*(reach.period for reach in known)))

    @property
    def holds(self) -> bool:
        return self.stride < MAX_COLOR

    def for_cells(self, palettes: list[Palette], slots: int) -> int:
        """Return the highest channel that cells with these lists and this many slots can need."""
        if any(palette.is_endless for palette in palettes):
            return min(MAX_COLOR, self.landmark + slots * self.stride)
        return max((palette.last_landmark for palette in palettes), default=0)


@dataclass(frozen=True, eq=False)
class ChannelList:
    channels: Ints  # increasing
    complete_to: Ints  # by palette: the list has all its channels up to this one

    def is_complete_to(self, top: int) -> bool:
        return bool(self.complete_to.min(initial=top) >= top)


def list_channels(rules: Rules, top: int, limit: int, extra: Ints, stride: int = 1) -> ChannelList:
    """List the lowest `limit` channels of each palette up to `top`, and `extra`. With a `stride`,
    long palettes are thinned so that their channels are about that far apart."""
    lists, complete_to = [extra[extra <= top]], []
    origin = Grid.holding(rules).first if stride > 1 else 0
    for palette in rules.palettes:
        own = palette.channels(top, limit + 1)
        complete_to.append(int(own[-1]) - 1 if len(own) > limit else top)
        if stride > 1 and len(own) > min(limit, _LEAST_TO_THIN):
            own, complete_to[-1] = (
                _thinned(palette, top, limit, Grid(origin, stride)),
                int(own[0]) - 1,
            )
        lists.append(own[:limit])
    return ChannelList(
        sorted_distinct(np.concatenate(lists)), np.array(complete_to, dtype=np.int64)
    )


def _thinned(palette: Palette, top: int, limit: int, grid: Grid) -> Ints:
    """All palettes keep to one grid where they can, so that together they stay short."""
    found: list[int] = []
    bottom, stride = 0, grid.step
    while len(found) < limit and len(lowest := palette.channels(top, 1, bottom)):
        first = int(lowest[0])
        on_grid = first + (grid.first - first) % stride
        first = on_grid if on_grid <= top and on_grid in palette else first
        steps = min(limit - len(found), 1 + (top - first) // stride)
        channels = first + stride * np.arange(steps)
        is_usable = palette.holds(channels)
        found += channels[: steps if is_usable.all() else np.argmin(is_usable)].tolist()
        bottom = found[-1] + stride
    return np.array(found, dtype=np.int64)


def stride_over_band(rules: Rules, top: int, limit: int) -> int:
    """Return a stride with which `limit` channels reach over the whole band, or 1 if it has no
    more than that."""
    runs = {run for palette in rules.palettes for run in palette.runs() if run[0] <= top}
    covered = ChannelSet.of_runs((first, min(last, top), 1) for first, last, _ in runs)
    step = Grid.holding(rules).step
    length = sum(last - first + step for first, last in covered.intervals)
    return 1 if length <= limit * step else step * -(-length // (limit * step))


def first_fit_room(graph: Graph, rules: Rules) -> int:
    """With this many channels of its own, first fit finds room for any cell outside a duplex
    pair."""
    u, v, separation = graph.edges.T
    room = 1.0 + (graph.demands - 1.0) * graph.cosite
    for own, other in ((u, v), (v, u)):
        room += np.bincount(own, graph.demands[other] * (2.0 * separation - 1), len(graph))
    for column in (0, 2):
        room += np.bincount(rules.conflicts[:, column], minlength=len(graph))
    return math.ceil(float(room.max(initial=1)))
