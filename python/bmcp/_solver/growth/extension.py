"""Fits the other vertices around a core's schedule, and says which should join the core if that
fails. It only ever offers colorings, so it cannot make a proof wrong."""

import random
from collections.abc import Callable

import numpy as np

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..params import GrowthParams
from ..plans.squeeze import new_repair, run_repair
from ..state.parts import Part
from ..state.work import Work


class Extension:
    def __init__(
        self, part: Part, params: GrowthParams, rng: random.Random, max_bytes: int, stop: _core.Stop
    ) -> None:
        self._part, self._params = part, params
        self._rng, self._max_bytes, self._stop = rng, max_bytes, stop
        self._repair: _core.Repair | None = None
        self._settled: set[int] = set()  # former cores, whose schedules stay protected

    def start(self) -> None:
        """From the best coloring so far."""
        part, seed = self._part, self._rng.getrandbits(63)
        self._repair = new_repair(part.graph, part.span, seed, self._max_bytes, part.params.repair)
        if self._repair:
            self._repair.assign(np.arange(len(part.graph)), part.coloring)

    def forget_cores(self) -> None:
        self._settled.clear()

    def coloring(self) -> Ints:
        """Where the last attempt left off. It may have conflicts."""
        return self._repair.coloring() if self._repair else self._part.coloring

    def extend(self, core: Vertices, schedule: Ints, target: int, seconds: float) -> Work[Vertices]:
        """Offers a coloring within `target` if it finds one. Returns the next core. A color that
        the schedule lacks is 0."""
        part, repair = self._part, self._repair
        is_whole = schedule.min() > 0
        if len(core) == len(part.graph) and is_whole:
            part.offer_coloring(schedule, "search")
            return core
        if not repair and not is_whole:
            return core
        if not repair:
            return self._next_core(core, self._fit_greedily(core, schedule))
        repair.set_span(target)
        repair.assign(np.array(core), schedule)
        repair.protect(sorted({*core, *self._settled}), self._params.core_weight)
        yield 1e-7 * len(part.graph.edges)
        if (yield from run_repair(repair, seconds, self._stop)):
            part.offer_coloring(repair.coloring(), "growth")
            return core
        return self._next_core(core, repair.trouble())

    def _next_core(self, core: Vertices, trouble: Ints) -> Vertices:
        return next_core(core, trouble, self._part.neighbors, self._settled, self._params)

    def _fit_greedily(self, core: Vertices, schedule: Ints) -> Ints:
        """First fit, for when no cost table fits. Returns each vertex's top color as trouble."""
        graph = self._part.graph
        coloring = np.zeros_like(self._part.coloring)
        coloring[graph.slots(np.array(core))] = schedule
        order = np.array([v for v in np.argsort(-graph.demands, kind="stable") if v not in core])
        coloring = _core.first_fit(self._part.problem, coloring, order, self._stop)
        self._part.offer_coloring(coloring, "growth")
        return coloring[graph.first_slots[1:] - 1]


def next_core(
    core: Vertices,
    trouble: Ints,
    neighbors: Callable[[int], dict[int, int]],
    settled: set[int],
    params: GrowthParams,
) -> Vertices:
    """The core with its most troubled neighbours; or a new one, and then this joins `settled`."""
    worst, ratio = int(np.argmax(trouble)), params.elsewhere_ratio
    near = sorted({v for u in core for v in neighbors(u)} - set(core))
    ranked = sorted(near, key=lambda v: -trouble[v]) or [worst]
    first, *others = ranked[: params.max_additions]
    if worst in core or ratio * trouble[first] >= trouble[worst]:
        nearly_as_troubled = [v for v in others if 2 * trouble[v] > trouble[first]]
        return tuple(sorted({*core, first, *nearly_as_troubled}))
    settled.update(core)  # the trouble is in another place altogether
    around = [u for u in neighbors(worst) if ratio * trouble[u] > trouble[worst]]
    return tuple(sorted([worst, *around][: params.new_core_size]))
