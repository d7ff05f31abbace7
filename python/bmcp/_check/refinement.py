"""Checks a refinement: builds the tight graph, takes the certificate's steps, and sees that no walk
is left. docs/proofs.md has the argument."""

from typing import Any

import numpy as np

from .._base.limits import MAX_AUTOMATON_STATES
from .._problem.graph import Ints
from .cooldowns import MAX_VERTICES, batches, moves
from .fields import Deadline, Refusal, integer, integers, limited
from .prices import MAX_GAIN, Potentials, read_members
from .states import StateNumbers
from .subgraph import Subgraph
from .walk_graph import NO_WALK, WalkGraph, require_room

_MAX_STEPS = 1000
_LOWEST_GAIN = -(2**60)  # keeps every sum within 64 bits


class _Guide:
    """A guide holds prices on some of the vertices, which bound what any walk can still gain."""

    def __init__(self, separations: Ints, fields: Any, deadline: Deadline) -> None:
        self._members = read_members(fields, len(separations))
        own = separations[np.ix_(self._members, self._members)]
        self._potentials = Potentials(own, fields, [fields.get("prices")], deadline)
        most_scale = MAX_GAIN // int(separations.max())
        self.scale = integer(self._potentials.scale, "the scale", 1, most_scale)
        self.prices = np.zeros(len(separations), dtype=np.int64)
        self.prices[self._members] = self._potentials.prices[:, 0]
        self.at_start = int(self._potentials.at_start[0])  # no state has a larger potential

    def potential(self, cooldowns: Ints) -> Ints:
        # Shortening a cooldown only helps the walk.
        states = np.minimum(cooldowns[:, self._members], self._potentials.separations.max(axis=1))
        return self._potentials.look_up(states, MAX_AUTOMATON_STATES)[:, 0]


def _tight_graph(
    separations: Ints, guide: _Guide, least_gain: int, deadline: Deadline
) -> WalkGraph:
    size = len(separations)
    states = StateNumbers(size, int(separations.max()))
    pending = states.number(np.zeros((1, size)))
    gain_before = np.zeros(1, dtype=np.int64)  # of the best walk to each state so far

    def usable_moves(sources: Ints) -> tuple[Ints, Ints, Ints, Ints]:
        deadline.check()
        cooldowns = states.select(sources)
        row, v, after = moves(separations, cooldowns, np.ones(cooldowns.shape, np.bool_))
        time = cooldowns[row, v]
        gain = gain_before[sources[row]] + guide.prices[v] - guide.scale * time
        kept = np.flatnonzero(gain + guide.at_start >= least_gain)
        kept = kept[gain[kept] + guide.potential(after[kept]) >= least_gain]
        return sources[row[kept]], v[kept], time[kept], states.number(after[kept])

    def all_usable_moves(sources: Ints) -> list[Ints]:
        found, num_moves = [], 0
        for batch in batches(len(sources), size):
            found.append(usable_moves(sources[batch]))
            num_moves += len(found[-1][0])
            require_room(len(states), num_moves)
        return [np.concatenate(column) for column in zip(*found, strict=True)]

    # A state whose gain rises may have more moves. No gain passes the guide's, so this ends.
    while len(pending):
        source, v, time, target = all_usable_moves(pending)
        earlier = np.pad(gain_before, (0, len(states) - len(gain_before)), constant_values=NO_WALK)
        gain_before = earlier.copy()
        np.maximum.at(gain_before, target, earlier[source] + guide.prices[v] - guide.scale * time)
        pending = np.flatnonzero(gain_before > earlier)
    return WalkGraph(np.ones(len(states), np.bool_), *all_usable_moves(np.arange(len(states))))


def refute_by_refinement(
    subgraph: Subgraph, certificate: dict[str, Any], span: int, deadline: Deadline
) -> None:
    """Return only if the subgraph has no coloring within `span`."""
    separations = np.array(subgraph.matrix(MAX_VERTICES), dtype=np.int64)
    demands, size = subgraph.demands, len(separations)
    steps = limited(certificate.get("steps"), "the steps", 1, _MAX_STEPS)
    guide = _Guide(separations, certificate.get("guide"), deadline)

    def least_gain(prices: Ints) -> int:
        """Return the least gain of a walk that meets the demands in time."""
        total: int = sum(p * w for p, w in zip(prices.tolist(), demands, strict=True))
        gain = total - guide.scale * (span - 1)
        if gain < _LOWEST_GAIN:
            raise Refusal("its prices are far too low for its bound")
        return gain

    graph = _tight_graph(separations, guide, least_gain(guide.prices), deadline)
    for step in steps:
        if isinstance(step, dict) and step.keys() == {"count"}:
            vertex = integer(step["count"], "a counted vertex", 0, size - 1)
            graph = graph.counting(vertex, demands[vertex])
        elif isinstance(step, dict) and step.keys() == {"prune"}:
            prices = np.array(integers(step["prune"], "a step's prices", size, MAX_GAIN))
            graph = graph.pruned(prices, guide.scale, least_gain(prices), deadline)
        else:
            raise Refusal('each step must be an object with only "count" or only "prune"')
    if graph.has_walks:
        raise Refusal("its steps leave walks in the graph")
