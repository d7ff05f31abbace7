"""The default method: which engines run, and with what share of the work. docs/methods.md has the
overview; each engine's module says why it is sound."""

from collections.abc import Callable, Iterator
from functools import partial

from ..._problem.graph import Graph
from ..bounds import sets
from ..bounds.clique import vertex_bound
from ..bounds.subsets import SubsetSearch
from ..growth.climbing import climb_by_sat
from ..growth.growth import Growth
from ..growth.tight_growth import TightGrowth
from ..plans.periodic import repeat_periods
from ..plans.squeeze import squeeze
from ..state.incumbent import Incumbent
from ..state.parts import Decomposition, Part
from ..state.request import Means
from ..state.work import Engine
from .covering import bound_core_with_sets, cover_with_sets
from .sat_descent import decide_by_sat
from .scheduler import Scheduler, Task


class Portfolio:
    def __init__(self, means: Means) -> None:
        self.stop, self.threads, self.seed, self.params = (
            means.stop,
            means.threads,
            means.seed,
            means.params,
        )
        self.certify, self.seconds, self._max_bytes = means.certify, means.seconds, means.max_bytes

    def solve(self, graph: Graph, incumbent: Incumbent) -> None:
        for stage in self._stages(graph, incumbent):
            stage.run(self.threads)

    def slices(self, graph: Graph, incumbent: Incumbent) -> Engine:
        """`solve`, on the calling thread and a slice at a time."""
        for stage in self._stages(graph, incumbent):
            yield from stage.slices()

    def _stages(self, graph: Graph, incumbent: Incumbent) -> Iterator[Scheduler[Part]]:
        """A first price bound comes first: the higher the bound, the more can be set aside."""
        if not incumbent.answered:
            incumbent.offer_bound(vertex_bound(graph))
        stages = [(self._opening, False)] if "prices" in self.params.engines else []
        for tasks, split in [*stages, (self._main, True)]:
            if not self.stop.due() and not incumbent.answered:
                whole = Decomposition(graph, incumbent, self.stop, self.params, split)
                yield Scheduler(whole.widest_part, partial(self._enabled, tasks), self.stop)

    def _enabled(self, tasks: Callable[[Part], list[Task]], part: Part) -> list[Task]:
        return [task for task in tasks(part) if task.name in self.params.engines]

    def _opening(self, part: Part) -> list[Task]:
        return [
            Task("prices", SubsetSearch(part, self.stop).quick_bound(), 1, ends_stage=True),
            Task("squeeze", squeeze(part, self.seed, self._max_bytes, self.stop), 1),
        ]

    def _main(self, part: Part) -> list[Task]:
        """The table of engines: each with its share, and what it waits for."""
        stop, seed, memory = self.stop, self.seed % 2**62, self._max_bytes
        params, shares, graph = self.params, self.params.shares, part.graph

        def growth(ambition: float, own_seed: int) -> Engine:
            return Growth(part, ambition, own_seed, memory, stop).run()

        def tight(own_seed: int) -> Task:
            share = min(shares.tight_per_demand * float(graph.demands.mean()), shares.most_tight)
            engine = TightGrowth(part, own_seed, memory, stop).run()
            return Task("tight", engine, share, waits_for=cliques)

        subsets = SubsetSearch(part, stop)
        cliques = Task("prices", subsets.first_cliques(), shares.prices)
        below_best = growth(params.growth.ambition_below_best, seed + 1)
        suits_sat = graph.demands.max() == 1 or self._is_like_plain_coloring(graph)
        max_load_seconds = self.seconds * params.sat_load_share
        sat = decide_by_sat(part, seed, self.certify, max_load_seconds, suits_sat, stop)
        tasks = [
            cliques,
            Task(
                "prices",
                subsets.later_rounds(),
                shares.prices,
                waits_for=cliques,
                favour=params.favour,
            ),
            Task("squeeze", squeeze(part, seed + 1, memory, stop), self._squeeze_share(graph)),
            Task("growth", growth(1, seed), 1, waits_for=cliques),
            Task("growth", below_best, shares.growth_below_best, waits_for=cliques),
            tight(seed),
            Task("sat", sat, self._sat_share(graph)),
        ]
        if graph.demands.max() >= params.periodic_demand:
            tasks.append(
                Task("periodic", repeat_periods(part, seed, memory, stop), shares.periodic)
            )
        if _has_short_separations(graph):
            share = shares.sets / part.max_separation**2
            if len(graph) <= sets.MAX_VERTICES:
                tasks.append(Task("sets", cover_with_sets(part, seed, stop), share))
            else:
                tasks.append(
                    Task("sets", bound_core_with_sets(part, stop), share, waits_for=cliques)
                )
        if graph.demands.mean() <= params.climbing_demand:
            climbing = climb_by_sat(part, seed, self.certify, memory, stop)
            tasks.append(Task("climbing", climbing, self._sat_share(graph) / 2, waits_for=cliques))
        # Each further thread gets other seeds of the engines that gain from them.
        for extra in range(2, self.threads):
            ambition = (0, 0.5, 1)[extra % 3]
            tasks.append(Task("growth", growth(ambition, seed + extra), 1, waits_for=cliques))
            if extra % 3 == 0:
                engine = squeeze(part, seed + extra, memory, stop)
                tasks.append(Task("squeeze", engine, shares.extra_squeeze))
            if extra % 4 == 3:
                tasks.append(tight(seed + extra))
        return tasks

    def _is_like_plain_coloring(self, graph: Graph) -> bool:
        has_small_demands = float(graph.demands.mean()) <= self.params.climbing_demand
        return has_small_demands and _has_short_separations(graph)

    def _squeeze_share(self, graph: Graph) -> float:
        if self._is_like_plain_coloring(graph):
            return self.params.shares.squeeze_on_short_separations
        least, most = self.params.shares.squeeze_range
        return min(
            max(least, float(graph.demands.mean()) / self.params.shares.squeeze_demand), most
        )

    def _sat_share(self, graph: Graph) -> float:
        shares, mean_demand = self.params.shares, float(graph.demands.mean())
        return (
            shares.sat_on_unit_demands if mean_demand == 1 else shares.sat_per_demand / mean_demand
        )


def _has_short_separations(graph: Graph) -> bool:
    """Whether they are mostly 1."""
    return bool(graph.edges[:, 2].sum() < 2 * len(graph.edges))
