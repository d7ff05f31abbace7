"""A certificate's cells with their rules, numbered by their place in its list.

A plan of the instance contains one of these cells, so what they cannot do, the whole cannot. Their
fixed channels are taken out: each lowers its cell's demand, and leaves the lists what it permits.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..._base.limits import MAX_COLOR
from ..._problem.instance import Instance
from ..._problem.rules import Rules
from ..fields import Deadline, LimitPassed, Refusal, integer, sequence

_MAX_CHANNELS = 50_000  # in one cell's list

Placement = tuple[int, int]  # cell, channel


class Cells:
    def __init__(
        self,
        instance: Instance,
        vertices: list[int],
        band_top: int | None,
        current: Mapping[int, set[int]],
        deadline: Deadline,
    ) -> None:
        """`band_top` and `current`, the plan on air, come from the question."""
        graph, rules = instance._graph, instance._rules or Rules.none(len(instance))
        place = {v: i for i, v in enumerate(vertices)}

        def among(rows: Any, *columns: int) -> list[list[int]]:
            kept: list[list[int]] = rows[np.isin(rows[:, columns], vertices).all(axis=1)].tolist()
            return kept

        self.band_top = MAX_COLOR if band_top is None else min(band_top, MAX_COLOR)
        self.deadline = deadline
        self.demands: list[int] = graph.demands[vertices].tolist()
        self.cosite: list[int] = graph.cosite[vertices].tolist()
        self.palettes = [rules.palette(v) for v in vertices]
        self.current = [current.get(v, set()) for v in vertices]
        self.fixed: list[list[int]] = [[] for _ in vertices]
        for v, channel in among(rules.fixed, 0):
            self.fixed[place[v]].append(channel)
        self.separations: list[dict[int, int]] = [{} for _ in vertices]
        for u, v, separation in among(graph.edges, 0, 1):
            self.separations[place[u]][place[v]] = self.separations[place[v]][place[u]] = separation
        self.duplex: list[list[tuple[int, int]]] = [[] for _ in vertices]  # partner, distance
        for u, v, distance in among(rules.duplex, 0, 1):
            self.duplex[place[u]].append((place[v], distance))
            self.duplex[place[v]].append((place[u], distance))
        self.conflicts: defaultdict[Placement, set[Placement]] = defaultdict(set)
        for u, a, v, b in among(rules.conflicts, 0, 2):
            self.conflicts[place[u], a].add((place[v], b))
            self.conflicts[place[v], b].add((place[u], a))

    def __len__(self) -> int:
        return len(self.demands)

    def left(self, cell: int) -> int:
        """Return the demand that the cell's fixed channels do not cover."""
        return max(0, self.demands[cell] - len(self.fixed[cell]))

    def required(self) -> set[int]:
        """Return the cells with a fixed channel, and all that duplex rules tie to them."""
        found = [cell for cell, own in enumerate(self.fixed) if own]
        seen = set(found)
        for cell in found:
            partners = {partner for partner, _ in self.duplex[cell]} - seen
            found += partners
            seen |= partners
        return seen

    def demand_only_what_is_required(self) -> None:
        """Lower the demands to what even a partial plan must serve."""
        required = self.required()
        for cell, demand in enumerate(self.demands):
            self.demands[cell] = min(demand, max(len(self.fixed[cell]), cell in required))

    def members(self, value: Any, what: str = "the members") -> list[int]:
        """Read a certificate's list of some of these cells, each with demand left."""
        cells = [
            integer(cell, f"each of {what}", 0, len(self) - 1)
            for cell in sequence(value, what, 0, len(self))
        ]
        if cells != sorted(set(cells)) or not all(map(self.left, cells)):
            raise Refusal(f"{what} must increase, and each must need a channel that is not fixed")
        return cells

    def go_together(self, one: Placement, other: Placement) -> bool:
        """Whether a plan may have both of these different placements."""
        (u, a), (v, b) = one, other
        return (
            abs(a - b) >= (self.cosite[u] if u == v else self.separations[u].get(v, 0))
            and other not in self.conflicts.get(one, ())
            and all(abs(a - b) == distance for partner, distance in self.duplex[u] if partner == v)
        )

    def _fixed_near(self, cell: int, channels: list[int]) -> list[Placement]:
        related = {cell, *self.separations[cell], *(partner for partner, _ in self.duplex[cell])}
        related.update(
            v for channel in channels for v, _ in self.conflicts.get((cell, channel), ())
        )
        return [(v, channel) for v in related for channel in self.fixed[v]]

    def _is_listed(self, cell: int, channel: int) -> bool:
        return channel in self.palettes[cell] and channel <= self.band_top

    def has_contradiction(self) -> bool:
        """Whether the fixed channels alone break a rule."""
        for cell, own in enumerate(self.fixed):
            self.deadline.check()
            if len(own) > self.demands[cell] or not all(
                self._is_listed(cell, channel) for channel in own
            ):
                return True
            near = self._fixed_near(cell, own)
            if not all(
                self.go_together((cell, a), other)
                for a in own
                for other in near
                if other != (cell, a)
            ):
                return True
        return False

    def usable_among(self, cell: int, channels: list[int]) -> list[int]:
        self.deadline.check()
        near = self._fixed_near(cell, channels)
        return [
            channel
            for channel in channels
            if self.left(cell)
            and self._is_listed(cell, channel)
            and all(self.go_together((cell, channel), other) for other in near)
        ]

    def usable(self, cell: int, top: int) -> list[int]:
        try:
            channels = self.palettes[cell].channels(top, _MAX_CHANNELS + 1).tolist()
        except InputError as error:  # nearly all of a very long list is blocked
            raise LimitPassed(error) from None
        if len(channels) > _MAX_CHANNELS:
            raise LimitPassed(f"a cell has more than the limit of {_MAX_CHANNELS:,} channels")
        return self.usable_among(cell, channels)

    def usable_current(self, cell: int) -> list[int]:
        return self.usable_among(cell, sorted(self.current[cell]))

    def fixed_channels(self) -> set[int]:
        return {channel for own in self.fixed for channel in own}

    def last_named_channel(self) -> int:
        """Return the highest channel that is fixed, on air or in a conflict."""
        on_air = (channel for own in self.current for channel in own)
        in_conflicts = (channel for _, channel in self.conflicts)
        return max([0, *self.fixed_channels(), *on_air, *in_conflicts])

    def longest_distance(self) -> int:
        """Return the longest of all separations and duplex distances."""
        separations = (d for own in self.separations for d in own.values())
        duplex_distances = (distance for own in self.duplex for _, distance in own)
        return max([1, *self.cosite, *separations, *duplex_distances])
