"""The objective `span` is the highest channel used."""

from ..graph import Graph, Ints
from .objective import Objective, Terms


def _highest_channel(graph: Graph, coloring: Ints, terms: Terms) -> int:
    return int(coloring.max(initial=0))


SPAN = Objective("span", _highest_channel, is_span=True)
