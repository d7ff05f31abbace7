"""Checks the clique bound."""

from .fields import Refusal
from .subgraph import Subgraph


def clique_bound(subgraph: Subgraph) -> int:
    """All colors of a clique are at least its least separation apart."""
    size = len(subgraph.demands)
    if len(subgraph.edges) != size * (size - 1) // 2:
        raise Refusal("its vertices are not a clique")
    separations = [separation for _, _, separation in subgraph.edges]
    separations += [d for d, w in zip(subgraph.cosite, subgraph.demands, strict=True) if w > 1]
    return 1 + (sum(subgraph.demands) - 1) * min(separations, default=1)
