"""Fits the other cells around a core's schedule, and says which should join the core if that fails.
It only offers plans, so it cannot make a proof wrong."""

import numpy as np

from ..._problem.graph import Ints, Vertices
from ..params import GrowthParams
from ..plans.repair import Repairer
from ..state.board import AnyBoard
from ..state.work import Work


class Extension:
    def __init__(self, board: AnyBoard, repairer: Repairer, params: GrowthParams) -> None:
        self._board, self._repairer, self._params = board, repairer, params
        self._settled: set[int] = set()  # former cores, whose schedules stay protected

    def forget_cores(self) -> None:
        self._settled.clear()

    def latest_schedule(self, core: Vertices) -> Ints:
        """Return the core's channels where the last attempt left off. They may have clashes."""
        return self._repairer.plan()[self._board.graph.slots(np.array(core))]

    def extend(
        self, core: Vertices, schedule: Ints, target: int, invested: float
    ) -> Work[Vertices]:
        """Offer a plan within `target` if one turns up, and return the next core. `invested` is
        the work that the schedule took."""
        params = self._params
        self._repairer.aim_around(target, np.array(core), schedule, self._settled)
        yield 1e-7 * len(self._board.graph.edges)
        seconds = params.repair_seconds + params.repair_share * invested
        if (yield from self._repairer.run(seconds, "growth")):
            return core
        return self._next_core(core, self._repairer.trouble())

    def _next_core(self, core: Vertices, trouble: Ints) -> Vertices:
        """Add the most troubled neighbours. If the trouble is elsewhere, start a core there."""
        params, worst = self._params, int(np.argmax(trouble))
        near = sorted({v for u in core for v in self._needy_neighbors(u)} - set(core))
        ranked = sorted(near, key=lambda v: -trouble[v]) or [worst]
        first, *others = ranked[: params.max_additions]
        ratio = params.elsewhere_ratio
        if worst in core or ratio * trouble[first] >= trouble[worst]:
            nearly_as_troubled = [v for v in others if 2 * trouble[v] > trouble[first]]
            return tuple(sorted({*core, first, *nearly_as_troubled}))
        self._settled.update(core)
        around = [u for u in self._needy_neighbors(worst) if ratio * trouble[u] > trouble[worst]]
        return tuple(sorted([worst, *around][: params.new_core_size]))

    def _needy_neighbors(self, v: int) -> list[int]:
        return [u for u in self._board.neighbors(v) if self._board.graph.demands[u]]
