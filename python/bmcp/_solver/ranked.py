"""The entry point for ranked service, and for widening the spacings of its plan."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .. import _core
from .._base.errors import ColoringError
from .._problem.graph import Graph, Ints
from .._problem.instance import Instance
from .._problem.objectives.service import Ranks, ranked_service
from .._problem.plan import to_array
from .._problem.rules.intermod import Intermod
from .._problem.verify import verify_array
from .._result.result import Result
from .params import ACTIVE_PARAMS
from .solve import checked_seed, checked_threads, solve_posed
from .state.mixing import mixes_of
from .state.request import Means, Request

_SHARE_OF_A_TRY = (
    0.2  # of the time that is left; a margin that is within reach is mostly met at once
)


class RankedSolver:
    def __init__(self, ranks: Ranks, seconds: float, threads: object, seed: object) -> None:
        self._ranks, self._started = ranks, time.monotonic()
        self._end = self._started + seconds
        self._threads, self._seed = checked_threads(threads), checked_seed(seed)

    def solve(
        self,
        instance: Instance,
        share: float,
        known: Ints | None = None,
        on_progress: Callable[[Result], object] | None = None,
        content_with: int = 0,
    ) -> Result:
        """It takes at most this share of the time that is left."""
        request = Request(ranked_service(self._ranks), ranks=self._ranks, content_with=content_with)
        if instance._current is not None:
            request = replace(request, current=instance._current)
        seconds = share * max(0.0, self._end - time.monotonic())
        params = ACTIVE_PARAMS.get()
        means = Means(_core.Stop(seconds), self._threads, self._seed, False, seconds, params)
        return solve_posed(instance, request, means, self._started, known, on_progress)

    def widen(
        self, instance: Instance, best: Result, step: int, on_gain: Callable[[Result, int], None]
    ) -> Result:
        """Raise every spacing by ever more steps, as long as a plan is no worse for it. The jump
        doubles after a success, and halves after a failure. `on_gain` gets each margin."""
        margin, jump = _margin_of(instance, best, step), 1
        on_gain(best, margin)
        while time.monotonic() < self._end and not best.interrupted and margin < _widest(instance):
            share = _SHARE_OF_A_TRY if jump > 1 else 1
            wider, value = _widened(instance, margin + jump * step), int(best.value or 0)
            found = self.solve(wider, share, content_with=value)
            if found.value is not None and found.value <= value:
                best = replace(best, colors=found.colors, span=found.span, _value=found.value)
                margin, jump = _margin_of(instance, best, step), 2 * jump
                on_gain(best, margin)
            elif jump == 1 and not found.interrupted:
                break
            else:
                jump //= 2
            best = replace(best, interrupted=found.interrupted)
        return best


def _widest(instance: Instance) -> int:
    """No margin above the highest channel means anything."""
    palettes = instance._rules.palettes if instance._rules else ()
    return min(max((own.last_landmark for own in palettes), default=0), 10**8)


def _widened(instance: Instance, margin: int) -> Instance:
    graph, rules = instance._graph, instance._rules
    assert rules
    mixes = (
        mix._replace(spacings=tuple(own and own + margin for own in mix.spacings))
        for mix in mixes_of(rules)
    )
    wider = Graph(graph.demands, graph.cosite + margin, graph.edges + np.array([0, 0, margin]))
    return replace(instance, _graph=wider, _rules=rules.replacing(Intermod.of(mixes)))


def _margin_of(instance: Instance, result: Result, step: int) -> int:
    """Find by bisection the most steps that the plan has to spare."""
    coloring = to_array(instance, result.colors, partial=True)
    low, high = 0, _widest(instance) // step + 1
    while low < high:
        middle = min((low + high + 1) // 2, 2 * low + 1)  # most plans have little to spare
        try:
            verify_array(_widened(instance, middle * step), coloring, partial=True)
            low = middle
        except ColoringError:
            high = middle - 1
    return low * step
