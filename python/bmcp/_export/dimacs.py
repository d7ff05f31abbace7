"""An instance as a DIMACS graph."""

from collections.abc import Iterable, Iterator
from itertools import chain

from .._problem.instance import Instance


def dimacs_lines(instance: Instance, comments: Iterable[str] = ()) -> Iterator[str]:
    """Vertices are numbered from 1; comments give their labels where those differ."""
    graph = instance._graph
    names = (
        f"vertex {number} is {' '.join(str(label).split())}"
        for number, label in enumerate(instance.labels, 1)
        if label != number
    )
    yield from (f"c {comment}\n" for comment in chain(comments, names))
    yield f"p band {len(graph)} {len(graph) + len(graph.edges)}\n"
    yield from (f"e {v} {v} {d}\n" for v, d in enumerate(graph.cosite.tolist(), 1))
    yield from (f"e {u + 1} {v + 1} {d}\n" for u, v, d in graph.edges.tolist())
    yield from (f"n {v} {demand}\n" for v, demand in enumerate(instance.demands, 1))
