from .. import _core
from .._bounds.clique import vertex_bound
from .._graph import Graph
from .._incumbent import Incumbent
from .complete import *
from .covering import *
from .growth import Growth
from .parts import Decomposition, Part
from .periodic import *
from .pool import Pool
from .pricing import open_with_prices, price_subsets
from .scheduler import Scheduler, Task
from .squeeze import squeeze as evict


def solve_auto(
    graph: Graph, incumbent: Incumbent, stop: _core.Stop, threads: int, seed: int, certify
) -> None:
    incumbent.offer_bound(vertex_bound(graph))
    B = 300_000_000

    def opening(part: Part) -> list[Task]:
        return [
            Task(evict(part, seed, B, stop), 1),
            Task(open_with_prices(part, stop), 1, ends_stage=True),
        ]

    def tasks(part: Part) -> list[Task]:
        shared = {}
        E = "peghsrc"
        t = []
        if "p" in E:
            t.append(Task(price_subsets(part, stop), 1))
        if "e" in E:
            t.append(Task(evict(part, seed + 1, B, stop), 1))
        if "g" in E:
            t.append(Task(Growth(part, Pool(part, shared, B, stop), seed, B, stop, 1).run(), 1))
        if "h" in E:
            t.append(
                Task(Growth(part, Pool(part, shared, B, stop), seed + 1, B, stop, 0.3).run(), 1)
            )
        if "s" in E:
            t.append(Task(decide_by_sat(part, seed, certify, 3, stop), 0.3))
        if "r" in E and part.graph.demands.max() >= MIN_DEMAND:
            t.append(Task(repeat_periods(part, seed, B, stop), 1))
        if "c" in E and part.max_separation == 1:
            t.append(Task(cover_with_sets(part, seed, stop), 4))
        return t

    Scheduler(Decomposition(graph, incumbent, stop, split=False), opening, stop).run(threads)
    if not stop.due():
        Scheduler(Decomposition(graph, incumbent, stop), tasks, stop).run(threads)
