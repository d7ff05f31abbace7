"""What is left of an instance once its fixed channels are placed.

Each cell has some channels left to take, from a list of those that the rules and the fixed channels
leave it. Each of these has an *own cost*: its channel cost and what it costs beside the fixed
channels, less the move cost if it is a current channel. Every current channel that is not fixed is
first charged as given up. The fixed channels may break a rule, but then there is no plan to bound.
"""

from collections.abc import Iterator

import numpy as np

from ..._base.errors import InputError
from ..._base.limits import MAX_COLOR
from ..._problem.costs import Costs
from ..._problem.graph import Ints
from ..._problem.instance import Instance
from ..._problem.rules import Palette, Rules
from ..fields import Deadline, LimitPassed
from ..fixed import FixedChannels
from ..objectives.interference import scaled_cost
from ..question import Question
from ..rules.differences import lie_apart

_MAX_OPTIONS = 30_000_000
_CHANNELS_PER_BATCH = 30_000


class Remainder:
    def __init__(self, instance: Instance, question: Question, deadline: Deadline) -> None:
        self.graph, self.deadline = instance._graph, deadline
        self.rules = instance._rules or Rules.none(len(instance))
        self.costs = instance._costs or Costs.none(len(instance))
        fixed = FixedChannels(self.graph.edges, self.graph.cosite, self.rules, deadline)
        self._fixed = fixed.of
        self.left = [w - len(own) for w, own in zip(instance.demands, self._fixed, strict=True)]
        lists = self._lists(MAX_COLOR if question.top is None else question.top)
        self.channels = {v: fixed.free(v, own) for v, own in lists.items()}
        self.own_costs = {v: np.zeros_like(own) for v, own in self.channels.items()}
        self._add_own_costs(question)
        # It is what a plan costs if each cell gets its cheapest channels, and no two interfere.
        self.floor = scaled_cost(instance, self._fixed, question.current)
        self.floor += sum(map(self.least_own_cost, self.channels))

    def least_own_cost(self, v: int) -> int:
        return sum(np.sort(self.own_costs[v])[: self.left[v]].tolist())

    def _lists(self, top: int) -> dict[int, Ints]:
        needy = [v for v, left in enumerate(self.left) if left > 0]
        most, numbers = _MAX_OPTIONS // max(len(needy), 1), self.rules.palette_of.tolist()
        lists = {}
        for number in {numbers[v] for v in needy}:
            lists[number] = self._listed(self.rules.palettes[number], top, most)
        return {v: lists[numbers[v]] for v in needy}

    def _listed(self, palette: Palette, top: int, most: int) -> Ints:
        """List the channels in batches, so that the deadline is kept."""
        batches, count, bottom = [], 0, 0
        while count <= most:
            self.deadline.check()
            try:
                batches.append(batch := palette.channels(top, _CHANNELS_PER_BATCH, bottom))
            except InputError as error:
                raise LimitPassed(str(error)) from None
            count += len(batch)
            if len(batch) < _CHANNELS_PER_BATCH and count <= most:
                return np.concatenate(batches)
            bottom = int(batch[-1]) + 1
        raise LimitPassed(f"its cells have more than the limit of {_MAX_OPTIONS:,} options")

    def _near_fixed(self, rows: Ints) -> Iterator[tuple[int, int, list[int]]]:
        """For each row (u, v, ...) in either direction, yield each fixed channel of u with the
        needy cell v and the rest of the row."""
        is_touched = np.isin(rows[:, :2], self.rules.fixed[:, 0]).any(axis=1)
        for u, v, *rest in rows[is_touched].tolist():
            self.deadline.check()
            for own, other in {(u, v), (v, u)}:
                if other in self.channels:
                    yield from ((channel, other, rest) for channel in self._fixed[own])

    def _add_own_costs(self, question: Question) -> None:
        lists, own = self.channels, self.own_costs
        for channel, v, (distance, cost) in self._near_fixed(self.costs.soft):
            own[v][np.abs(lists[v] - channel) < distance] += cost
        for channel, v, (*run, cost) in self._near_fixed(self.costs.differences):
            own[v][lie_apart(run, channel, lists[v])] += cost
        refunds = [
            (v, channel, -int(self.costs.of_moves[v]))
            for v, on_air in question.current.items()
            for channel in on_air
        ]
        for v, channel, cost in (*self.costs.of_channels.tolist(), *refunds):
            self.deadline.check()
            if v in lists:
                own[v][lists[v] == channel] += cost
