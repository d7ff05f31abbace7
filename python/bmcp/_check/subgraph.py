"""The part of the instance that a certificate speaks of."""

import math
from dataclasses import dataclass
from typing import Any

from .._base.errors import shorten
from .._base.limits import MAX_SEPARATION
from .._problem.graph import Graph
from .._problem.instance import Instance
from .fields import LimitPassed, Refusal, integer, sequence


@dataclass(frozen=True)
class Subgraph:
    """The certificate's vertices, numbered by their place in its list.

    A coloring of the instance contains one of the subgraph, so the subgraph's bound carries over.
    If g divides all its separations, c -> 1 + (c - 1) // g turns a coloring of it into one for the
    separations divided by g. So a bound b here is a bound 1 + (b - 1) g for the instance.
    """

    demands: list[int]
    cosite: list[int]
    edges: list[tuple[int, int, int]]  # (u, v, separation) with u < v, sorted
    divisor: int

    def span_to_refute(self, bound: int) -> int:
        """Return the span that must be refuted in the divided units, to prove `bound` in the
        instance's own."""
        return -(-(bound - 1) // self.divisor)

    def matrix(self, largest_size: int) -> list[list[int]]:
        size = len(self.demands)
        if size > largest_size:
            raise LimitPassed(f"{size} vertices are above this kind's limit of {largest_size}")
        rows = [[self.cosite[u] if u == v else 0 for v in range(size)] for u in range(size)]
        for u, v, separation in self.edges:
            rows[u][v] = rows[v][u] = separation
        return rows


def read_vertices(instance: Instance, certificate: dict[str, Any]) -> list[int]:
    index = {str(label): v for v, label in enumerate(instance.labels)}
    found: dict[int, None] = {}
    for name in sequence(certificate.get("vertices"), "the vertices", 1, len(instance)):
        if not isinstance(name, str) or name not in index or index[name] in found:
            raise Refusal(f"the vertex {shorten(name)} is unknown or listed twice")
        found[index[name]] = None
    return list(found)


def read_subgraph(graph: Graph, vertices: list[int], certificate: dict[str, Any]) -> Subgraph:
    place = {v: i for i, v in enumerate(vertices)}
    demands = [int(graph.demands[v]) for v in place]
    if 0 in demands or not demands:
        raise Refusal("it lists a vertex that needs no color")
    edges = sorted(
        (min(place[u], place[v]), max(place[u], place[v]), separation)
        for u, v, separation in graph.each_edge()
        if u in place and v in place
    )
    divisor = integer(certificate.get("divisor", 1), "the divisor", 1, MAX_SEPARATION)
    repeated = {i: int(graph.cosite[v]) for v, i in place.items() if demands[i] > 1}
    if math.gcd(*repeated.values(), *(separation for _, _, separation in edges)) % divisor:
        raise Refusal(f"the divisor {divisor} does not divide every separation")
    # One color has no second one to keep away from, so any co-site separation is true of it.
    free = integer(certificate.get("unit_cosite", 1), "unit_cosite", 1, MAX_SEPARATION)
    cosite = [repeated[i] // divisor if i in repeated else free for i in range(len(demands))]
    return Subgraph(demands, cosite, [(u, v, d // divisor) for u, v, d in edges], divisor)
