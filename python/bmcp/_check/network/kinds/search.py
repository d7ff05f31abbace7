"""The kind `search` is an exhaustive search over the members' lists, which the checker replays.

Each layer holds the states that placing one more channel can reach. A state is dropped only if it
must leave more channels unserved than are *spare*: none for the span, and one less than the bound
for `unserved`. So if a layer becomes empty, every plan leaves more than that unserved.
"""

from typing import Any

import numpy as np

from ...._problem.graph import Ints
from ...fields import Deadline, LimitPassed, Refusal, integer, limited, sequence
from ...states import earliest_of_each
from ..argument import Argument
from ..scope import Scope
from ..walks import Gains, Steps, all_channels

_MAX_TABLES = _MAX_VECTORS = 16
_MAX_WIDTH = 3_000_000
_BATCH = 20_000


def bound(argument: Argument) -> float:
    fields, scope = argument.fields, Scope(argument, argument.members())
    demands = [argument.cells.left(cell) for cell in scope.members]
    if argument.objective.is_span:
        _refute(scope, demands, fields.get("tables"), 0, argument.deadline)
        return scope.span_if_refuted()
    unserved = integer(fields.get("bound"), "its bound", 1, sum(demands))
    _refute(scope, demands, fields.get("tables"), unserved - 1, argument.deadline)
    return unserved


class _Pruner:
    """A pruner holds one table of prices on some members, which bounds what they can still be
    given."""

    def __init__(
        self,
        lists: list[list[int]],
        matrix: list[list[int]],
        channels: Ints,
        fields: Any,
        deadline: Deadline,
    ) -> None:
        if not isinstance(fields, dict):
            raise Refusal("each table must be an object")
        listed = sequence(fields.get("members"), "a table's members", 1, len(lists))
        self._members = [integer(v, "each member", 0, len(lists) - 1) for v in listed]
        if len(set(self._members)) != len(listed):
            raise Refusal("a table lists a member twice")
        own = [[matrix[u][v] for v in self._members] for u in self._members]
        self._steps = Steps([lists[v] for v in self._members], own, channels)
        self._gains = Gains(
            self._steps,
            limited(fields.get("vectors"), "a table's vectors", 1, _MAX_VECTORS),
            deadline,
        )
        self._from_fresh, self._is_full = self._gains.look_up(self._steps.fresh), False

    def is_short(self, states: Ints, remaining: Ints, spare: int) -> Any:
        """Whether some vector shows that more than `spare` channels must go unserved."""
        states, prices = states[:, self._members], self._gains.prices
        gains = self._from_fresh[states.min(axis=1)]  # an earlier state can only gain more
        if not self._is_full:
            try:
                gains = self._gains.look_up(states)
            except LimitPassed:
                self._is_full = True
        return (remaining[:, self._members] @ prices - gains > spare * prices.max(axis=0)).any(
            axis=1
        )


def _refute(scope: Scope, demands: list[int], tables: Any, spare: int, deadline: Deadline) -> None:
    """Return only if more than `spare` of these demands must go unserved."""
    lists, matrix = scope.lists(), scope.matrix()
    channels = all_channels(lists)
    steps = Steps(lists, matrix, channels)
    pruners = [
        _Pruner(lists, matrix, channels, fields, deadline)
        for fields in limited(tables, "the tables", 0, _MAX_TABLES)
    ]
    capacity, everyone = _capacities(steps), np.arange(steps.size)
    cell = np.min_scalar_type(max(steps.closed + 1, *demands))

    def packed(states: Ints, remaining: Ints) -> tuple[Any, Ints]:
        """Positions count from the earliest, so that a state meets its copies further up the
        band."""
        is_open = (remaining > 0) & (states < steps.closed)
        base = np.where(is_open, states, steps.closed).min(axis=1)
        return np.hstack((np.where(is_open, 1 + states - base[:, None], 0), remaining)).astype(
            cell
        ), base

    layer, bases = packed(steps.fresh[:1], np.array([demands]))
    for _ in range(sum(demands) - spare):
        parts = []
        for start in range(0, len(layer), _BATCH):
            deadline.check()
            offsets, remaining = np.hsplit(layer[start : start + _BATCH].astype(np.int64), 2)
            base = bases[start : start + _BATCH]
            states = np.where(offsets > 0, base[:, None] + offsets - 1, steps.closed)
            row, v = steps.moves(states)
            # To the tables a finished member looks rested, which can only raise what they allow.
            after = steps.after(np.where(remaining > 0, states, steps.fresh[base])[row], v)
            remaining = remaining[row]
            remaining[np.arange(len(v)), v] -= 1
            lost = np.maximum(remaining - capacity[after, everyone], 0).sum(axis=1)
            alive = np.flatnonzero(lost <= spare)
            for pruner in pruners:
                alive = alive[~pruner.is_short(after[alive], remaining[alive], spare)]
            parts.append(packed(after[alive], remaining[alive]))
        layer, bases = earliest_of_each(parts)
        if not len(layer):
            return
        if len(layer) > _MAX_WIDTH:
            raise LimitPassed(
                f"a layer of the search holds more than the limit of {_MAX_WIDTH:,} states"
            )
    raise Refusal("its members have a plan that is better than it claims")


def _capacities(steps: Steps) -> Ints:
    """Count by position and member how many channels it could get from there on, were it alone."""
    capacity, everyone = np.zeros_like(steps.fresh), np.arange(steps.size)
    for position in reversed(range(steps.closed)):
        first = steps.fresh[position]
        capacity[position] = (first < steps.closed) + capacity[
            steps.reach[everyone, first, everyone], everyone
        ]
    return capacity
