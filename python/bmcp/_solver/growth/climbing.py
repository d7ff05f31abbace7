"""Raises the bound from below: SAT on a subgraph that grows until it is refuted.

SAT just below the best span is hopeless where the gap is wide. At the bound, a few vertices around
the bottleneck are often enough, and a subgraph's refutation holds for the whole.
"""

import numpy as np

from ... import _core
from ..._problem.graph import Graph, Ints
from ..._sat import loading
from ..bounds.refutation import Question, load_seconds
from ..plans.squeeze import new_repair, run_repair
from ..state.parts import Part
from ..state.work import Engine, Tally


def climb_by_sat(part: Part, seed: int, certify: bool, max_bytes: int, stop: _core.Stop) -> Engine:
    graph, params = part.graph, part.params
    repair = new_repair(graph, part.span, seed, max_bytes, params.repair)
    if repair is None:
        return
    repair.assign(np.arange(len(graph)), part.coloring)
    cells = np.array(part.bottleneck, dtype=np.int64)
    while part.is_open:
        target, work = part.goal, Tally()
        repair.set_span(target)
        if len(cells):
            subgraph = graph.induced(cells)
            if not loading.fits_in_memory(subgraph, target, "window"):
                return
            yield load_seconds(subgraph, target)
            question, answer = Question(graph, cells, target, seed, certify, stop), None
            while answer is None and part.wants(target):
                answer, schedule = yield from work.count(question.advance())
            if answer is False:
                part.offer_bound(question.evidence(stop))
            if not answer:
                continue
            repair.assign(cells, schedule)
        repair.protect(cells.tolist(), params.growth.core_weight)
        seconds = params.growth.repair_seconds + params.growth.repair_share * work.seconds
        if (yield from run_repair(repair, seconds, stop)):
            part.offer_coloring(repair.coloring(), "sat")
        else:
            count = max(params.climbing_step, int(params.climbing_growth * len(cells)))
            cells = np.union1d(cells, most_troubled(graph, cells, repair.trouble(), count))


def most_troubled(graph: Graph, cells: Ints, trouble: Ints, count: int) -> Ints:
    """Of the other vertices with a demand; at a tie, those with the most neighbours among these."""
    is_inside = np.isin(np.arange(len(graph)), cells)
    u, v, _ = graph.edges.T
    ties = np.bincount(np.append(u[is_inside[v]], v[is_inside[u]]), minlength=len(graph))
    others = np.flatnonzero(~is_inside & (graph.demands > 0))
    return others[np.lexsort((-ties[others], -trouble[others]))[:count]]
