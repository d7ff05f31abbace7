"""The objective `unserved` is the demand that a plan leaves without a channel."""

from ..graph import Graph, Ints
from .objective import Objective, Terms


def _count_unserved(graph: Graph, coloring: Ints, terms: Terms) -> int:
    return int((coloring < 0).sum())


UNSERVED_DEMAND = Objective("unserved", _count_unserved, is_partial=True, needs_finite_band=True)
