"""The objective `changes` counts the (cell, channel) pairs of the current plan that a plan
lacks."""

import numpy as np

from ..graph import Bools, Graph, Ints
from .objective import Objective, Terms


def is_given_up(current: Ints, rows: Ints) -> Bools:
    """Flag each row (v, channel) of `current` that is not among `rows`."""
    distinct, numbers = np.unique(np.append(current[:, 1], rows[:, 1]), return_inverse=True)
    keys = np.append(current[:, 0], rows[:, 0]) * len(distinct) + numbers
    return ~np.isin(keys[: len(current)], keys[len(current) :])


def _count_changes(graph: Graph, coloring: Ints, terms: Terms) -> int:
    owners = np.repeat(np.arange(len(graph)), graph.demands)
    return int(is_given_up(terms.current, np.column_stack((owners, coloring))).sum())


CHANGES = Objective("changes", _count_changes, takes_current=True, needs_current=True)
