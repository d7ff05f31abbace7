"""Checks the independent-set bound."""

from typing import Any

from .fields import Deadline, Refusal, integer, integers
from .subgraph import Subgraph

_MAX_SET_VERTICES = 256
_MAX_PRICE = 2**50


def set_bound(subgraph: Subgraph, certificate: dict[str, Any], deadline: Deadline) -> int:
    """The users of one color are an independent set. If no such set is priced above the scale,
    the total price of the demands needs total / scale colors."""
    matrix = subgraph.matrix(_MAX_SET_VERTICES)
    given = integers(certificate.get("prices"), "the prices", len(matrix), _MAX_PRICE)
    scale = integer(certificate.get("scale"), "the scale", 1, _MAX_PRICE)
    order = sorted(range(len(matrix)), key=lambda v: -given[v])
    prices = [given[v] for v in order]
    adjacent = [sum(1 << i for i, u in enumerate(order) if matrix[v][u] and u != v) for v in order]

    def extend(candidates: int, price: int) -> None:
        """Refuse if some independent set of `candidates` brings `price` above the scale."""
        deadline.check()
        if price > scale:
            raise Refusal("an independent set is priced above the scale")
        # Cover the candidates with cliques: a set holds one vertex of each at most, and a
        # clique's first vertex is its dearest. Those covered within the scale need no branch.
        rest, ceiling, branches = candidates, price, []
        while rest:
            clique = rest
            ceiling += prices[(rest & -rest).bit_length() - 1]
            while clique:
                v = (clique & -clique).bit_length() - 1
                clique &= adjacent[v]
                rest ^= 1 << v
                if ceiling > scale:
                    branches.append(v)
        for v in reversed(branches):
            candidates ^= 1 << v
            extend(candidates & ~adjacent[v], price + prices[v])

    extend((1 << len(matrix)) - 1, 0)
    return -(-sum(p * w for p, w in zip(given, subgraph.demands, strict=True)) // scale)
