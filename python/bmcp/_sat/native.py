"""Hands a Graph to the C++ core."""

from weakref import WeakKeyDictionary

from .. import _core
from .._problem.graph import Graph

_problems: WeakKeyDictionary[Graph, _core.Problem] = WeakKeyDictionary()


def native(graph: Graph) -> _core.Problem:
    """The core's read-only copy of `graph`, made once and shared by all engines."""
    problem = _problems.get(graph)
    if problem is None:
        problem = _problems[graph] = _core.Problem(graph.demands, graph.cosite, graph.edges)
    return problem
