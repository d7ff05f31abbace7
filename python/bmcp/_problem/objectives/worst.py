"""The objective `worst` is the largest load of any cell."""

from ..graph import Graph, Ints
from .loads import Loads
from .objective import Objective, Terms


def _largest_load(graph: Graph, coloring: Ints, terms: Terms) -> int:
    return int(Loads.of_coloring(graph, terms.costs, coloring).by_cell.max(initial=0))


WORST = Objective(
    "worst", _largest_load, needs_finite_band=True, takes_current=True, uses_costs=True
)
