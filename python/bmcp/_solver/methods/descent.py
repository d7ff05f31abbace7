"""The paper's procedure: clique bound, greedy bound, one encoding, incremental descent.

Sound because the encoding is satisfiable exactly when a coloring within the allowed colors
exists. The bound rises only on the solver's "unsatisfiable", never on a stop.
"""

from ... import _core
from ..._problem.graph import Graph
from ..._sat import loading
from ..bounds.clique import clique_bound, vertex_bound
from ..state.evidence import Evidence
from ..state.incumbent import Incumbent


def descend(graph: Graph, incumbent: Incumbent, stop: _core.Stop, name: str, seed: int) -> None:
    incumbent.offer_bound(clique_bound(graph, stop))
    model = None
    while not incumbent.answered and not stop.due():
        target = incumbent.span - 1 if incumbent.max_span is None else incumbent.max_span
        crowded = vertex_bound(graph)
        if crowded.bound > target:  # a local color domain is empty
            incumbent.offer_bound(crowded)
            return
        if model is None:
            model = loading.load(loading.checked_encoding(graph, target, name), stop, seed)
        model.narrow(target)
        answer, coloring = model.solve(stop, -1)
        if answer:
            incumbent.offer_coloring(coloring, name)
        elif answer is False:
            needy = tuple(graph.demands.nonzero()[0].tolist())
            incumbent.offer_bound(Evidence("sat", target + 1, needy))
