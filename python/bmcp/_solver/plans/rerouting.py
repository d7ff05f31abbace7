"""Schedules a core by rerouting a walk through its tight graph (cpp/heuristics/rerouting.hpp). It
only ever finds schedules, so it cannot make a proof wrong."""

from collections.abc import Mapping, Sequence

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..bounds.tight import SCALE, TightGraph
from ..state.parts import Part
from ..state.work import NANOSECOND, SLICE, Work

# Counts and times must fit 16 bits. With more colors a round takes too long to gain anything.
_MAX_TARGET = 10_000
_MAX_SEPARATION = 1_000
_MAX_COLORS = 1_000


def fits(part: Part, core: Vertices, target: int) -> bool:
    is_short = target <= _MAX_TARGET and part.max_separation <= _MAX_SEPARATION
    return is_short and part.num_colors(core) <= _MAX_COLORS


class Router:
    def __init__(
        self,
        part: Part,
        tight: TightGraph,
        target: int,
        known: Mapping[int, Sequence[int]],
        seed: int,
        stop: _core.Stop,
    ) -> None:
        """Starts from the `known` colors of some vertices. No vertex may be counted yet."""
        self._part, self._target, self._stop = part, target, stop
        start = [
            color
            for v, demand in zip(tight.core, tight.demands, strict=True)
            for color in known.get(v, [0] * demand)
        ]
        self._native = _core.Rerouting(
            part.problem, tight.core, tight.graph, tight.prices, SCALE, target, start, seed, stop
        )
        self._charged = 0

    def coloring(self) -> Ints:
        """Until `run` succeeds, a color that is lacking is 0."""
        return self._native.coloring()

    def run(self, seconds: float) -> Work[bool]:
        """Whether a schedule turns up within about `seconds` more of nominal work."""
        native, end = self._native, self._native.work + seconds / NANOSECOND
        while native.work < end and self._part.wants(self._target):
            found = native.run(int(SLICE / NANOSECOND), self._stop)
            yield 2e-5 + (native.work - self._charged) * NANOSECOND
            self._charged = native.work
            if found:
                return True
        return False
