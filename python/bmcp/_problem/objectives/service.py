"""Ranked service is the objective `unserved` with an order among its aims: first the most main
cells, then the fewest changes, and then the most spare cells. Only the trades ask for it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..graph import Bools, Graph, Ints
from .changes import CHANGES
from .objective import Objective, Terms
from .unserved import UNSERVED_DEMAND


class Ranks(NamedTuple):
    """A value counts the three aims as digits, so that a lower aim never outweighs a higher."""

    is_main: Bools  # by cell
    base: int  # it is above any count

    @property
    def by_cell(self) -> Ints:
        return np.where(self.is_main, self.base**2, 1)

    def digits(self, value: int) -> tuple[int, int, int]:
        """Return the unserved main slots, the changes, and the unserved spare slots."""
        return value // self.base**2, value // self.base % self.base, value % self.base


def ranked_service(ranks: Ranks) -> Objective:
    def value_of(graph: Graph, coloring: Ints, terms: Terms) -> int:
        unserved = np.repeat(ranks.by_cell, graph.demands)[coloring < 0].sum()
        return int(unserved) + ranks.base * CHANGES.value_of(graph, coloring, terms)

    return replace(UNSERVED_DEMAND, value_of=value_of)
