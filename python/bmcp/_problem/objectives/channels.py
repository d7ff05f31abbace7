"""The objective `channels` is the number of distinct channels used."""

from ..graph import Graph, Ints, sorted_distinct
from .objective import Objective, Terms


def _count_channels(graph: Graph, coloring: Ints, terms: Terms) -> int:
    return len(sorted_distinct(coloring))


CHANNELS = Objective("channels", _count_channels)
