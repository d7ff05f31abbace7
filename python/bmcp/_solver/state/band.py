"""An instance on a finite list of channels, with its fixed channels taken out.

A fixed channel lowers its cell's demand by one, and removes from every list what it rules out. The
plans of what remains are just those of the instance, less the fixed channels. So no engine needs to
know of them, and evidence only has to name the cells whose fixed channels it leans on.

Channels go by their position in the list, and a plan is a position for each slot, or UNSERVED.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from ... import _core
from ..._problem.costs import Costs
from ..._problem.graph import Bools, Graph, Ints, Vertices, ranges, sorted_distinct, with_edges
from ..._problem.placed import Placed
from ..._problem.plan import UNSERVED
from ..._problem.rules import BASIC_KINDS, Rules
from ..._problem.rules.differences import Differences
from ..._sat.native import native
from ..rules import Nogood, handlers_of
from .budget import BUDGET, Budget
from .channel_list import ChannelList
from .implied import implied_separations

_HARD = -1  # in place of a cost


class Band:
    def __init__(
        self,
        whole: Graph,
        rules: Rules,
        listed: ChannelList,
        current: Ints,
        costs: Costs | None = None,
        max_moves: int | None = None,
    ) -> None:
        self.budget = None if max_moves is None else Budget(whole, current, max_moves)
        self.whole, self.rules, self.channels = whole, rules, listed.channels
        self.handlers = handlers_of(rules)
        self.fixed = Placed(rules.fixed[:, 0], rules.fixed[:, 1], range(len(whole)))
        differences = _differences(rules, costs)
        # An engine must keep all of these, or else claim nothing that rests on them.
        others = {Differences.key: len(differences), BUDGET: self.budget}
        self.kinds = frozenset((*rules.kinds, *(key for key, own in others.items() if own)))
        self.width = len(self.channels)
        self.complete_to: Ints = listed.complete_to[rules.palette_of]  # by vertex
        self.num_fixed = self.fixed.counts
        by_palette = np.array(
            [palette.holds(self.channels) for palette in rules.palettes], dtype=np.bool_
        )
        self.usable: Bools = by_palette.reshape(len(rules.palettes), self.width)[rules.palette_of]
        conflicts = self._in_positions(rules.conflicts)
        self.contradicted = self._take_out_fixed()  # cells whose fixed channels cannot stay
        demands = np.maximum(whole.demands - self.num_fixed, 0)
        self.usable[demands == 0] = False
        u, p, v, q = conflicts.T
        conflicts = conflicts[self.usable[u, p] & self.usable[v, q]]
        # Where other kinds shape the lists, the checker cannot follow these up an endless band.
        implying = conflicts if self.has_basic_kinds_only else conflicts[:0]
        self.implied = implied_separations(whole, self.channels, self.usable, implying)
        self.graph = Graph(demands, whole.cosite, with_edges(whole.edges, self.implied))
        self.is_current = self._marks(current) & self.usable
        self.duplex = rules.duplex[(demands[rules.duplex[:, :2]] > 0).all(axis=1)]
        self.group_of = duplex_groups(len(whole), rules.duplex)
        self.is_required = np.isin(self.group_of, self.group_of[rules.fixed[:, 0]]) & np.isin(
            np.arange(len(whole)), rules.duplex[:, :2]
        )
        flags = self.usable.view(np.uint8) + 2 * self.is_current.view(np.uint8)
        self.network = _core.Network(
            native(self.graph),
            self.channels,
            flags.astype(np.uint8),
            self.duplex,
            conflicts,
            self.is_required,
            differences[(demands[differences[:, :2]] > 0).all(axis=1)],
        )

    @property
    def has_basic_kinds_only(self) -> bool:
        return self.kinds <= BASIC_KINDS

    def placed(self, coloring: Ints) -> Placed:
        owners = np.repeat(np.arange(len(self.whole)), self.whole.demands)
        is_served = coloring != UNSERVED
        return Placed(owners[is_served], coloring[is_served], range(len(self.whole)))

    def nogoods(self, placed: Placed) -> Iterator[Nogood]:
        """Yield nothing exactly if these placements keep the kinds of rule that formulas lack."""
        yield from self.broken_rules(placed)
        if self.budget:
            yield from self.budget.nogoods(placed)

    def broken_rules(self, placed: Placed) -> Iterator[Nogood]:
        for handler in self.handlers:
            yield from handler.nogoods(placed, self.channels)

    def positions_of(self, channels: Ints) -> Ints:
        """Return the position of each channel, or UNSERVED if it is not in the list."""
        at = np.searchsorted(self.channels, channels)
        return np.where(np.append(self.channels, -2)[at] == channels, at, UNSERVED)

    def width_to(self, channel: int) -> int:
        """Count the positions up to this channel."""
        return int(np.searchsorted(self.channels, min(channel, 2**62), side="right"))

    def _in_positions(self, conflicts: Ints) -> Ints:
        rows = conflicts.copy()
        rows[:, 1::2] = self.positions_of(rows[:, 1::2])
        listed: Ints = rows[(rows[:, 1::2] != UNSERVED).all(axis=1)]
        return listed

    def _marks(self, rows: Ints) -> Bools:
        marks, positions = np.zeros_like(self.usable), self.positions_of(rows[:, 1])
        marks[rows[positions != UNSERVED, 0], positions[positions != UNSERVED]] = True
        return marks

    def _take_out_fixed(self) -> Ints:
        """Narrow `usable`, and return the cells whose fixed channels break a rule."""
        whole, (owners, channels) = self.whole, self.rules.fixed.T
        if not len(owners):
            return self.rules.fixed[:, 0]
        is_fixed, starts = self._marks(self.rules.fixed), np.cumsum(self.num_fixed) - self.num_fixed
        for u, v, separation in (whole.edges.T, whole.edges[:, [1, 0, 2]].T):
            counts = self.num_fixed[u]
            near = channels[ranges(starts[u], counts)]
            self._remove_around(np.repeat(v, counts), near, np.repeat(separation, counts))
        for handler in self.handlers:
            handler.narrow(self.usable, self.channels, self.fixed)

        is_broken = (is_fixed & self.usable).sum(axis=1) < self.num_fixed
        is_broken |= self.num_fixed > whole.demands
        is_close = (np.diff(owners) == 0) & (np.diff(channels) < whole.cosite[owners[1:]])
        is_broken[owners[1:][is_close]] = True
        self._remove_around(owners, channels, whole.cosite[owners])
        broken: Ints = np.flatnonzero(is_broken)
        return broken

    def _remove_around(self, vertices: Ints, centres: Ints, separations: Ints) -> None:
        first = np.searchsorted(self.channels, centres - separations + 1)
        end = np.searchsorted(self.channels, centres + separations)
        touched, row = np.unique(vertices, return_inverse=True)
        depth = np.zeros((len(touched), self.width + 1), dtype=np.int32)
        np.add.at(depth, (row, first), 1)
        np.add.at(depth, (row, end), -1)
        self.usable[touched] &= np.cumsum(depth[:, :-1], axis=1, dtype=np.int32) == 0

    @cached_property
    def owners(self) -> Ints:
        """The vertex of each slot of a plan."""
        return np.repeat(np.arange(len(self.graph)), self.graph.demands)

    def empty_plan(self) -> Ints:
        return np.full(len(self.owners), UNSERVED)

    def first_positions(self, width: int) -> Bools:
        return np.arange(self.width) < width

    @cached_property
    def is_fixed_channel(self) -> Bools:
        """Flags the positions on which some cell is fixed."""
        return np.isin(self.channels, self.rules.fixed[:, 1])

    def come_in_twos(self, cells: list[int]) -> bool:
        """Whether these cells, in increasing order, are duplex pairs whose every channel has just
        one other that the partner could be on."""
        pairs = self.duplex[np.isin(self.duplex[:, :2], cells).any(axis=1)]
        distances = np.unique(pairs[:, 2])
        if (
            len(distances) != 1
            or not distances[0]
            or sorted(pairs[:, :2].ravel().tolist()) != cells
        ):
            return False
        has_fixed_partner = np.isin(self.rules.duplex[:, :2], cells).sum() > len(cells)
        channels = self.channels[self.usable[cells].any(axis=0)]
        is_between = np.isin(channels - distances[0], channels) & np.isin(
            channels + distances[0], channels
        )
        has_twins = np.isin(channels + distances[0], channels).any()
        return bool(has_twins and not has_fixed_partner and not is_between.any())

    def channel_classes(self, in_twos: Ints | None = None) -> Ints:
        """Return for each position the one that stands for it when channels are counted. That is
        itself, or the lower of it and its twin. It is -1 if either of them is a fixed channel."""
        own = np.arange(self.width)
        twins = own
        if in_twos is not None:
            distance = self.duplex[np.isin(self.duplex[:, 0], in_twos), 2][0]
            is_usable = np.append(self.usable[in_twos].any(axis=0), False)
            below, above = (self.positions_of(self.channels + sign * distance) for sign in (-1, 1))
            twins = np.where(is_usable[below], below, np.where(is_usable[above], above, own))
        return np.where(
            self.is_fixed_channel | self.is_fixed_channel[twins], -1, np.minimum(own, twins)
        )

    def channels_in(self, plan: Ints) -> Bools:
        """Flag the positions that the plan or a fixed channel uses."""
        return self.is_fixed_channel | np.isin(np.arange(self.width), plan)

    def coloring_of(self, plan: Ints) -> Ints:
        """Turn a plan into the instance's channels, with the fixed ones put back. The unserved
        slots of a cell come last."""
        colors = np.concatenate((np.append(self.channels, UNSERVED)[plan], self.rules.fixed[:, 1]))
        owners = np.concatenate((self.owners, self.rules.fixed[:, 0]))
        return colors[np.lexsort((colors.view(np.uint64), owners))]

    def plan_of(self, coloring: Ints) -> Ints:
        """Undo `coloring_of`. The coloring may break the rules, and a channel that its cell cannot
        use becomes unserved."""
        owners = np.repeat(np.arange(len(self.whole)), self.whole.demands)
        positions = self.positions_of(coloring)
        is_usable = np.pad(self.usable, ((0, 0), (0, 1)))[owners, positions]
        positions = np.where(is_usable, positions, UNSERVED)
        positions = positions[np.lexsort((positions.view(np.uint64), owners))]
        return positions[ranges(self.whole.first_slots[:-1], self.graph.demands)]

    def with_partners(self, vertices: Iterable[int]) -> Ints:
        """Return these vertices, and all that duplex rules tie to them."""
        return np.flatnonzero(np.isin(self.group_of, self.group_of[list(vertices)]))

    def around(self, vertices: Iterable[int]) -> Ints:
        """Return these vertices, and all that a separation or a rule ties to one of them."""
        is_inside = np.zeros(len(self.whole), dtype=np.bool_)
        is_inside[list(vertices)] = True
        is_near = is_inside.copy()
        for u, v in self._related_pairs:
            is_near[v[is_inside[u]]] = is_near[u[is_inside[v]]] = True
        return np.flatnonzero(is_near)

    @cached_property
    def _related_pairs(self) -> list[tuple[Ints, Ints]]:
        size, ruled = max(1, len(self.whole)), self.rules.related_pairs()
        keys = sorted_distinct(ruled[:, 0] * size + ruled[:, 1])
        return [(self.whole.edges[:, 0], self.whole.edges[:, 1]), np.divmod(keys, size)]

    def with_fixed_neighbors(self, vertices: Iterable[int]) -> Vertices:
        """Return these vertices, and the cells whose fixed channels have shaped their lists."""
        own = set(vertices)
        near = self.around(own) if self.num_fixed.any() else ()
        return tuple(sorted(own.union(int(v) for v in near if self.num_fixed[v])))


def _differences(rules: Rules, costs: Costs | None) -> Ints:
    """Return the hard and the soft ones in one table, as cpp/model/differences.hpp takes it."""
    hard = np.pad(rules.rows(Differences), ((0, 0), (0, 1)), constant_values=_HARD)
    return np.concatenate((hard, costs.differences)) if costs else hard


def duplex_groups(size: int, pairs: Ints) -> Ints:
    """Return for each vertex the lowest one that a chain of these pairs leads to."""
    root = list(range(size))

    def find(v: int) -> int:
        while root[v] != v:
            root[v] = root[root[v]]
            v = root[v]
        return v

    for u, v in pairs[:, :2].tolist():
        low, high = sorted((find(u), find(v)))
        root[high] = low
    return np.array([find(v) for v in range(size)], dtype=np.int64)
