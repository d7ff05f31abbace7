"""What a run is asked, and the means that it has."""

import math
from dataclasses import dataclass, field

import numpy as np

from ... import _core
from ..._base.machine import memory_limit
from ..._problem.costs import Amount, Costs
from ..._problem.graph import Graph, Ints
from ..._problem.objectives import SPAN, Objective
from ..._problem.objectives.changes import CHANGES
from ..._problem.objectives.service import Ranks
from ..params import Params


@dataclass(frozen=True, eq=False)
class Request:
    objective: Objective = SPAN
    max_span: int | None = None
    current: Ints = field(
        default_factory=lambda: np.zeros((0, 2), dtype=np.int64)
    )  # rows (v, channel)
    tolerate: Amount | None = None
    costs: Costs | None = None  # only for an objective that uses them
    max_moves: int | None = None  # and so is a budget of moves
    ranks: Ranks | None = None  # only for ranked service
    content_with: int = 0  # the run ends at a plan of this value

    @property
    def top(self) -> int | None:
        """The top of the band. For the span, `max_span` is a question and no limit, so there is
        none."""
        return self.objective.band_top(self.max_span)

    def amount(self, value: int) -> Amount:
        """Turn a value or a bound into the number that users see."""
        return self.costs.amount(value) if self.costs else value

    def is_over_budget(self, graph: Graph, coloring: Ints) -> bool:
        if self.max_moves is None:
            return False
        return CHANGES.value_of(graph, coloring, self) > self.max_moves

    @property
    def enough(self) -> int | None:
        return self.objective.enough(self.max_span)


@dataclass(frozen=True)
class Means:
    stop: _core.Stop
    threads: int
    seed: int
    certify: bool
    seconds: float  # the time limit
    params: Params
    last_call: _core.Stop = field(default_factory=lambda: _core.Stop(math.inf))
    """Comes a little after `stop`. It ends the first plan and the tidying of the last."""

    @classmethod
    def unlimited(cls) -> "Means":
        """Return one thread with no time limit, for setting up a board outside a run."""
        return cls(_core.Stop(math.inf), 1, 0, False, math.inf, Params())

    @property
    def max_bytes(self) -> int:
        """The memory for one engine. There are up to two for each thread, beside the SAT solver."""
        return min(self.params.max_bytes_per_engine, memory_limit() // (8 + 4 * self.threads))
