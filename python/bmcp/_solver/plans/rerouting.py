"""Schedules a core by rerouting a walk through its tight graph (cpp/heuristics/rerouting.hpp). It
only ever finds schedules, so it cannot make a proof wrong."""

from collections.abc import Mapping, Sequence

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..bounds.tight import SCALE, TightGraph
from ..state.pieces import Piece
from ..state.work import SLICE, Meter, Work, budget_for

# Counts and times must fit 16 bits.
_MAX_TARGET = _MAX_COLORS = 10_000
_MAX_SEPARATION = 1_000


def fits(piece: Piece, core: Vertices, target: int) -> bool:
    is_short = target <= _MAX_TARGET and piece.max_separation <= _MAX_SEPARATION
    return is_short and piece.num_slots(core) <= _MAX_COLORS


class Router:
    def __init__(
        self,
        piece: Piece,
        tight: TightGraph,
        target: int,
        known: Mapping[int, Sequence[int]],
        seed: int,
    ) -> None:
        """Start from the `known` colors of some vertices. No vertex of the graph may be counted
        yet."""
        self._piece, self._target = piece, target
        start = [
            color
            for v, demand in zip(tight.core, tight.demands, strict=True)
            for color in known.get(v, [0] * demand)
        ]
        self._native = _core.Rerouting(
            piece.problem,
            tight.core,
            tight.graph,
            tight.prices,
            SCALE,
            target,
            start,
            seed,
            piece.stop,
        )
        self._meter = Meter(self._native)

    def coloring(self) -> Ints:
        """Until `run` succeeds, a color that is lacking is 0."""
        return self._native.coloring()

    def run(self, seconds: float) -> Work[bool]:
        """Whether a schedule turns up within about `seconds` more of nominal work."""
        meter, end = self._meter, self._meter.total + seconds
        while meter.total < end and self._piece.wants(self._target):
            found = self._native.run(budget_for(SLICE), self._piece.stop)
            yield 2e-5 + meter.unpaid()
            if found:
                return True
        return False
