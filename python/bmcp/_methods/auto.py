"""The default method: which engines run, and with what share of the work. docs/methods.md has the
overview; each engine's module says why it is sound."""

from collections.abc import Collection
from dataclasses import dataclass

from .. import _core
from .._bounds import sets
from .._bounds.clique import vertex_bound
from .._graph import Graph
from .._incumbent import Incumbent
from .._machine import memory_limit
from . import periodic
from .complete import decide_by_sat
from .covering import cover_with_sets
from .growth import Growth
from .parts import Decomposition, Part
from .pricing import open_with_prices, price_subsets
from .scheduler import Scheduler, Task
from .squeeze import squeeze

ENGINES = frozenset({"prices", "squeeze", "growth", "sat", "periodic", "sets"})
_MAX_BYTES_PER_ENGINE = 250_000_000


@dataclass(frozen=True)
class Portfolio:
    stop: _core.Stop
    threads: int
    seed: int
    certify: bool
    seconds: float  # the time limit
    engines: Collection[str] = ENGINES  # tests and benchmarks leave some out

    def solve(self, graph: Graph, incumbent: Incumbent) -> None:
        """A first price bound comes first: the higher the bound, the more can be set aside."""
        incumbent.offer_bound(vertex_bound(graph))
        stages = [(self._opening, False)] if "prices" in self.engines else []
        for tasks_for, split in [*stages, (self._main, True)]:
            if not self.stop.due():
                whole = Decomposition(graph, incumbent, self.stop, split)
                Scheduler(whole, tasks_for, self.stop).run(self.threads)

    @property
    def _max_bytes(self) -> int:
        return min(_MAX_BYTES_PER_ENGINE, memory_limit() // (8 + 4 * self.threads))

    def _opening(self, part: Part) -> list[Task]:
        tasks = [Task(open_with_prices(part, self.stop), 1, ends_stage=True)]
        if "squeeze" in self.engines:
            tasks.append(Task(squeeze(part, self.seed, self._max_bytes, self.stop), 1))
        return tasks

    def _main(self, part: Part) -> list[Task]:
        stop, seed, memory, graph = self.stop, self.seed % 2**62, self._max_bytes, part.graph
        # Clause learning does well on few colors a vertex, and is lost in counting on many.
        mean_demand = float(graph.demands.mean())
        sat_share = 4 if mean_demand == 1 else 0.5 / mean_demand
        # With many colors a vertex, scheduling a core takes long and squeezing gains for longer.
        squeeze_share = min(max(0.3, mean_demand / 15), 4)
        tasks = [
            ("prices", Task(price_subsets(part, stop), 0.7)),
            ("squeeze", Task(squeeze(part, seed + 1, memory, stop), squeeze_share)),
            ("growth", Task(Growth(part, 1, seed, memory, stop).run(), 1)),
            ("growth", Task(Growth(part, 0.3, seed + 1, memory, stop).run(), 2)),
            (
                "sat",
                Task(decide_by_sat(part, seed, self.certify, self.seconds / 20, stop), sat_share),
            ),
        ]
        if graph.demands.max() >= periodic.MIN_DEMAND:
            tasks.append(("periodic", Task(periodic.repeat_periods(part, seed, memory, stop), 1)))
        if len(graph) <= sets.MAX_VERTICES and graph.edges[:, 2].sum() < 2 * len(graph.edges):
            tasks.append(
                ("sets", Task(cover_with_sets(part, seed, stop), 4 / part.max_separation**2))
            )
        # Each further thread gets other seeds of the engines that gain from them.
        for extra in range(2, self.threads):
            growth = Growth(part, extra % 3 / 2, seed + extra, memory, stop)
            tasks.append(("growth", Task(growth.run(), 1)))
            if extra % 3 == 0:
                tasks.append(("squeeze", Task(squeeze(part, seed + extra, memory, stop), 0.7)))
        part.is_priced = "prices" not in self.engines
        return [task for name, task in tasks if name in self.engines]
