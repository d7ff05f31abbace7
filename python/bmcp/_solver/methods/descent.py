"""The paper's procedure: clique bound, greedy bound, one encoding, incremental descent.

Sound because the encoding is satisfiable exactly when a coloring within the allowed colors
exists. The bound rises only on the solver's "unsatisfiable", never on a stop.
"""

from ... import _core
from ..._problem.graph import Graph
from ..._sat import loading
from ..._sat.ruled import RuledEncoding
from ..bounds.clique import clique_bound, vertex_bound
from ..hybrid.relaxation import Relaxation
from ..state.evidence import INFINITE, Evidence
from ..state.incumbent import Incumbent
from ..state.listed_board import ListedBoard


def descend(graph: Graph, incumbent: Incumbent, stop: _core.Stop, name: str, seed: int) -> None:
    incumbent.offer_bound(clique_bound(graph, stop))
    model = None
    while not incumbent.answered and not stop.due():
        target = incumbent.value - 1 if incumbent.enough is None else incumbent.enough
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


def descend_with_rules(board: ListedBoard, name: str) -> None:
    """Descend on an instance with rules. Without a first plan, start from the whole band."""
    incumbent, band, stop = board.incumbent, board.band, board.stop
    if not board.is_open:
        return
    Relaxation(board).offer_clique_bound()
    everyone = board.needy.tolist()
    horizon, model, encoding = board.needed_top(everyone), None, None
    horizon = max(horizon, int(band.rules.fixed[:, 1].max(initial=0)))
    while board.is_open:
        target = min(horizon, incumbent.value - 1 if incumbent.enough is None else incumbent.enough)
        if model is None or encoding is None:
            encoding = RuledEncoding(band.whole, band.rules, target, name, may_skip=True)
            model = encoding.load(stop, board.means.seed)
        model.narrow(encoding.grid.count_up_to(target))
        answer, coloring = model.solve(stop, -1)
        if answer:
            board.offer_coloring(encoding.grid.channel_of(coloring), name)
        elif answer is False:
            bound = INFINITE if target >= horizon else target + 1
            incumbent.offer_bound(board.evidence("sat", bound, board.vertices_for(everyone), {}))
