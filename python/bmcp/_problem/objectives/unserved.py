"""The objective `unserved` is the demand that a plan leaves without a channel."""

from ..graph import Graph, Ints
from .objective import Objective


def _count_unserved(graph: Graph, coloring: Ints, current: Ints) -> int:
    return int((coloring < 0).sum())


UNSERVED_DEMAND = Objective("unserved", _count_unserved, is_partial=True)
