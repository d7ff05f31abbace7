"""A certificate's cells with their rules, numbered by their place in its list.

A plan of the instance contains one of these cells, so what they cannot do, the whole cannot. Their
fixed channels are taken out: each lowers its cell's demand, and leaves the lists what it permits.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..._base.limits import MAX_COLOR
from ..._problem.instance import Instance
from ..._problem.rules import BASIC_KINDS, Rules
from ..fields import Deadline, LimitPassed, Refusal, integer, sequence
from ..fixed import FixedChannels
from ..rules import tests_of
from ..rules.kind import Placements, Reach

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
        self.instance, self.vertices, self.deadline = instance, vertices, deadline
        graph, chosen = instance._graph, np.array(vertices, dtype=np.int64)
        rules = (instance._rules or Rules.none(len(instance))).induced(chosen)
        place = np.full(len(instance), -1)
        place[chosen] = np.arange(len(chosen))
        edges = np.column_stack((place[graph.edges[:, :2]], graph.edges[:, 2]))
        edges = edges[(edges >= 0).all(axis=1)]
        self.band_top = MAX_COLOR if band_top is None else min(band_top, MAX_COLOR)
        self.demands: list[int] = graph.demands[chosen].tolist()
        self.cosite: list[int] = graph.cosite[chosen].tolist()
        self.palettes = [rules.palette(cell) for cell in range(len(chosen))]
        self.current = [current.get(v, set()) for v in vertices]
        self.tests = tests_of(rules)
        self.has_basic_kinds_only = rules.kinds.keys() <= BASIC_KINDS
        self._fixed = FixedChannels(edges, graph.cosite[chosen], rules, deadline)
        self.fixed = self._fixed.of
        self.separations: list[dict[int, int]] = [{} for _ in vertices]
        for u, v, separation in edges.tolist():
            self.separations[u][v] = self.separations[v][u] = separation
        self.duplex: list[list[tuple[int, int]]] = [[] for _ in vertices]  # partner, distance
        for u, v, distance in rules.duplex.tolist():
            self.duplex[u].append((v, distance))
            self.duplex[v].append((u, distance))
        self.conflicts: defaultdict[Placement, set[Placement]] = defaultdict(set)
        for u, a, v, b in rules.conflicts.tolist():
            self.conflicts[u, a].add((v, b))
            self.conflicts[v, b].add((u, a))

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
        """Whether the separations and the basic kinds of rule allow these different placements."""
        (u, a), (v, b) = one, other
        return (
            abs(a - b) >= (self.cosite[u] if u == v else self.separations[u].get(v, 0))
            and other not in self.conflicts.get(one, ())
            and all(abs(a - b) == distance for partner, distance in self.duplex[u] if partner == v)
        )

    def are_excluded(self, placements: Placements) -> bool:
        """Whether some kind of rule leaves no plan with all of these."""
        self.deadline.check()
        return any(test.excludes(placements, len(self)) for test in self.tests)

    def _is_listed(self, cell: int, channel: int) -> bool:
        return channel in self.palettes[cell] and channel <= self.band_top

    def has_contradiction(self) -> bool:
        """Whether the fixed channels alone break a rule."""
        for cell, own in enumerate(self.fixed):
            listed = np.array([c for c in own if self._is_listed(cell, c)], dtype=np.int64)
            if len(own) > min(self.demands[cell], len(self._fixed.agreeing(cell, listed))):
                return True
        return self.are_excluded(dict(enumerate(self.fixed)))

    def usable_among(self, cell: int, channels: list[int]) -> list[int]:
        self.deadline.check()
        listed = [c for c in channels if self._is_listed(cell, c)] if self.left(cell) else []
        free: list[int] = self._fixed.free(cell, np.array(listed, dtype=np.int64)).tolist()
        return free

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

    @cached_property
    def reach(self) -> Reach | None:
        """That of the separations and all rules together, or None if some kind has none. Its
        landmark is also no lower than any channel that is fixed or on air."""
        reaches = [reach for test in self.tests if (reach := test.reach())]
        if len(reaches) < len(self.tests):
            return None
        separations = (d for own in self.separations for d in own.values())
        on_air = (channel for own in self.current for channel in own)
        return Reach(
            gap=max([1, *self.cosite, *separations, *(own.gap for own in reaches)]),
            period=math.lcm(*(own.period for own in reaches)),
            landmark=max([0, *self.fixed_channels(), *on_air, *(own.landmark for own in reaches)]),
        )
