"""The paper's upper bound: first fit, largest demand first, ties to the lowest vertex."""

import numpy as np

from ... import _core
from ..._problem.graph import Graph, Ints
from ..._sat.native import native


def greedy_coloring(graph: Graph, stop: _core.Stop) -> Ints:
    order = np.argsort(-graph.demands, kind="stable")
    return _core.first_fit(native(graph), np.zeros(graph.demands.sum(), np.int64), order, stop)
