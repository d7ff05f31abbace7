"""Replays a core search with no limit on its width. docs/proofs.md has the argument."""

from typing import Any

import numpy as np

from .._problem.graph import Ints
from .cooldowns import MAX_VERTICES, batches, moves
from .fields import Deadline, LimitPassed, Refusal, integer, limited
from .prices import Potentials, TooManyStates, read_members
from .states import earliest_of_each
from .subgraph import Subgraph

_MAX_TABLES = 64
_MAX_VECTORS = 512
_MAX_WIDTH = 2_000_000
_MAX_POTENTIALS = 64_000_000  # states times vectors, over all tables


class _Pruner:
    def __init__(self, separations: Ints, fields: Any, deadline: Deadline) -> None:
        self.members = read_members(fields, len(separations))
        vectors = limited(fields.get("vectors"), "a table's vectors", 1, _MAX_VECTORS)
        own = separations[np.ix_(self.members, self.members)]
        self.potentials = Potentials(own, fields, vectors, deadline)
        self.cost_per_state = max(16, len(vectors))
        self.is_full = False

    def time_needed(self, cooldowns: Ints, remaining: Ints, room: int) -> Ints:
        """Return a lower bound on the time until the last color of the members is placed."""
        cooldowns, remaining = cooldowns[:, self.members], remaining[:, self.members]
        potentials = self.potentials
        # Shortening a cooldown only helps the coloring.
        states = np.minimum(cooldowns, potentials.separations.max(axis=1))
        gains = potentials.at_start  # no state has a larger potential than the start
        if not self.is_full:
            try:
                gains = potentials.look_up(states, len(potentials) + room // self.cost_per_state)
            except TooManyStates:
                self.is_full = True
        needed: Ints = -((gains - remaining @ potentials.prices).min(axis=1) // potentials.scale)
        return needed


def _merge(parts: list[tuple[Ints, Ints]], width: int) -> tuple[Ints, Ints]:
    states, times = earliest_of_each(parts)
    if len(states) > width:
        raise LimitPassed(f"a layer of the search holds more than the {width:,} states it declares")
    return states, times


def refute_by_search(
    subgraph: Subgraph, certificate: dict[str, Any], span: int, deadline: Deadline
) -> None:
    """Return only if the subgraph has no coloring within `span`."""
    separations = np.array(subgraph.matrix(MAX_VERTICES), dtype=np.int64)
    size = len(separations)
    width = integer(certificate.get("width"), "the width", 1, 2**62)
    if width > _MAX_WIDTH:
        raise LimitPassed(f"its width is above the limit of {_MAX_WIDTH:,}")
    tables: list[_Pruner] = []

    def room() -> int:
        return _MAX_POTENTIALS - sum(len(t.potentials) * t.cost_per_state for t in tables)

    for fields in limited(certificate.get("tables"), "the tables", 0, _MAX_TABLES):
        tables.append(_Pruner(separations, fields, deadline))
        if room() < 0:
            raise LimitPassed("its automata have more states than the limit")

    # A state is its cooldowns and its remaining demands; its time is the last color placed.
    cell = np.min_scalar_type(max(int(separations.max()), *subgraph.demands))
    layer: Any = np.array([[0] * size + subgraph.demands], dtype=cell)
    times = np.ones(1, dtype=np.int64)
    for _ in range(sum(subgraph.demands)):
        parts: list[tuple[Ints, Ints]] = []
        for batch in batches(len(layer), size):
            deadline.check()
            before, remaining = np.hsplit(layer[batch].astype(np.int64), 2)
            row, v, cooldowns = moves(separations, before, remaining > 0)
            now, remaining = times[batch][row] + before[row, v], remaining[row]
            remaining[np.arange(len(v)), v] -= 1
            alone = (cooldowns + (remaining - 1) * separations.diagonal()) * (remaining > 0)
            alive = np.flatnonzero(now + alone.max(axis=1) <= span)
            for table in tables:
                needed = table.time_needed(cooldowns[alive], remaining[alive], room())
                alive = alive[now[alive] + needed <= span]
            cooldowns[remaining == 0] = 0  # they no longer matter, and more states merge
            parts.append((np.hstack((cooldowns[alive], remaining[alive])).astype(cell), now[alive]))
            if sum(len(part[1]) for part in parts) > 2 * width + 100_000:
                parts = [_merge(parts, width)]
        layer, times = _merge(parts, width)
        if not len(layer):
            return
    raise Refusal(f"its vertices can be colored within span {1 + (span - 1) * subgraph.divisor}")
