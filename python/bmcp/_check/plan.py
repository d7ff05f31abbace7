"""The checker's own test of a plan: the definition in plain Python, apart from the solver's."""

from bisect import bisect_right
from itertools import pairwise

from .._base.errors import ColoringError
from .._problem.instance import Instance


def require_valid(instance: Instance, plan: list[list[int]]) -> None:
    """`plan` has the increasing channels of each cell, in the order of the labels."""
    graph, labels = instance._graph, instance.labels
    for label, own, demand, cosite in zip(
        labels, plan, instance.demands, graph.cosite.tolist(), strict=True
    ):
        if len(own) != demand:
            raise ColoringError(f"vertex {label} needs {demand} colors but has {len(own)}")
        for a, b in pairwise(own):
            if b - a < cosite:
                raise ColoringError(
                    f"vertex {label} has colors {a} and {b}, which must differ by at least {cosite}"
                )
    for u, v, separation in graph.each_edge():
        others = plan[v]
        for a in plan[u]:
            nearest = bisect_right(others, a - separation)  # the first that is not far enough below
            if nearest < len(others) and others[nearest] < a + separation:
                raise ColoringError(
                    f"vertices {labels[u]} and {labels[v]} have colors {a} and {others[nearest]}, "
                    f"which must differ by at least {separation}"
                )
