"""What every part of the checker needs: reading untrusted fields, a deadline, and the subgraph."""

import math
import time
from dataclasses import dataclass
from typing import Any

from .._errors import shorten
from .._instance import Instance
from .._limits import MAX_SEPARATION


class Refusal(Exception):
    """The certificate does not prove its bound, or cannot be checked within the limits."""


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._seconds, self._end = seconds, time.monotonic() + seconds

    def check(self) -> None:
        if time.monotonic() > self._end:
            raise Refusal(f"checking takes more than {self._seconds:g} s (see --time-limit)")


def integer(value: Any, what: str, lowest: int, highest: int) -> int:
    if type(value) is not int or not lowest <= value <= highest:
        raise Refusal(f"{what} must be an integer from {lowest} to {highest}, not {shorten(value)}")
    return value


def sequence(value: Any, what: str, shortest: int, longest: int) -> list[Any]:
    if not isinstance(value, list) or not shortest <= len(value) <= longest:
        raise Refusal(f"{what} must be a list of {shortest} to {longest} entries")
    return value


def integers(value: Any, what: str, length: int, highest: int) -> list[int]:
    entries = sequence(value, what, length, length)
    return [integer(entry, f"each of {what}", 0, highest) for entry in entries]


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

    def matrix(self, largest_size: int) -> list[list[int]]:
        size = len(self.demands)
        if size > largest_size:
            raise Refusal(f"{size} vertices are above this kind's limit of {largest_size}")
        rows = [[self.cosite[u] if u == v else 0 for v in range(size)] for u in range(size)]
        for u, v, separation in self.edges:
            rows[u][v] = rows[v][u] = separation
        return rows


def read_subgraph(instance: Instance, certificate: dict[str, Any]) -> Subgraph:
    index = {str(label): v for v, label in enumerate(instance.labels)}
    place: dict[int, int] = {}
    for name in sequence(certificate.get("vertices"), "the vertices", 1, len(instance)):
        if not isinstance(name, str) or name not in index or index[name] in place:
            raise Refusal(f"the vertex {shorten(name)} is unknown or listed twice")
        place[index[name]] = len(place)
    graph = instance._graph
    demands = [int(graph.demands[v]) for v in place]
    if 0 in demands:
        raise Refusal("it lists a vertex that needs no color")
    edges = sorted(
        (min(place[u], place[v]), max(place[u], place[v]), separation)
        for start in range(0, len(graph.edges), 100_000)
        for u, v, separation in graph.edges[start : start + 100_000].tolist()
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
