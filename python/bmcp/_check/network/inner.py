"""The field `inner` is a certificate without rules, about a graph that the checker derives."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._problem.graph import Graph
from ..fields import Refusal, integer
from ..graph_bound import require_bound
from ..subgraph import Subgraph, read_subgraph
from ..window_clauses import window_clauses
from .argument import Argument
from .scope import Separations


def graph_of(demands: list[int], cosite: list[int], separations: Separations) -> Graph:
    edges = sorted((u, v, d) for u, own in separations.items() for v, d in own.items() if u < v)
    return Graph(
        np.array(demands, dtype=np.int64),
        np.array(cosite, dtype=np.int64),
        np.array(edges, dtype=np.int64).reshape(-1, 3),
    )


def inner_bound(argument: Argument, graph: Graph) -> int:
    """Return the bound on the span of the graph that the inner certificate establishes."""
    subgraph, inner, bound = _read_inner(argument, graph)
    require_bound(subgraph, inner, bound, argument.folder, argument.deadline)
    return bound


def inner_clauses(argument: Argument, graph: Graph) -> Iterator[list[int]]:
    subgraph, inner, bound = _read_inner(argument, graph)
    return window_clauses(subgraph, inner, subgraph.span_to_refute(bound))


def _read_inner(argument: Argument, graph: Graph) -> tuple[Subgraph, dict[str, Any], int]:
    inner = argument.fields.get("inner")
    if not isinstance(inner, dict):
        raise Refusal("the inner certificate is not a JSON object")
    proof = {key: value for key, value in argument.fields.items() if key.startswith("lrat")}
    inner = {**inner, **proof}
    bound = integer(inner.get("bound"), "the inner bound", 1, 2**62)
    return read_subgraph(graph, list(range(len(graph))), inner), inner, bound
