"""For small separations: the independent-set bound, and colorings rounded from its LP.

Each color goes to one independent set, which is a coloring if every separation is 1. Otherwise it
is only an order in which to place the colors, and `offer_plan` spaces them out.
"""

import random

import numpy as np

from ..bounds.sets import MAX_VERTICES, Cover, SetPricer
from ..state.pieces import Piece
from ..state.work import Engine


def cover_with_sets(piece: Piece, seed: int) -> Engine:
    pricer = SetPricer(piece.graph, piece.stop)
    demands = piece.graph.demands.tolist()
    is_plain = piece.max_separation == 1
    cover = yield from pricer.solve(demands, 0 if is_plain else piece.goal + 1e-6)
    if cover is None:
        return
    if cover.evidence:
        piece.offer_bound(cover.evidence)
    rng = random.Random(seed)
    # Where the LP is far below every coloring, rounding it is no guide.
    for _ in range(piece.params.set_dives if is_plain else 0):
        yield from _dive(piece, pricer, cover, rng)


def _dive(piece: Piece, pricer: SetPricer, start: Cover, rng: random.Random) -> Engine:
    """Fix some of the LP's sets, solve for the demands that are left, and repeat."""
    remaining = piece.graph.demands.tolist()
    colors: list[list[int]] = [[] for _ in remaining]
    cover: Cover | None = start
    used = 0
    while cover and used + sum(cover.amounts.values()) < piece.span - 1 + 1e-3:
        amounts = cover.amounts
        chosen = [members for members, amount in amounts.items() for _ in range(int(amount + 1e-6))]
        for members in chosen or [max(amounts, key=lambda key: amounts[key] + 0.2 * rng.random())]:
            used += 1
            for v in members:
                if remaining[v]:
                    remaining[v] -= 1
                    colors[v].append(used)
        if not any(remaining):
            piece.offer_plan(np.array([color for own in colors for color in own]), "sets")
            return
        cover = yield from pricer.solve(remaining)


def bound_core_with_sets(piece: Piece) -> Engine:
    """The piece is too large for the bound, so take it on ever more of the vertices around the
    bottleneck."""
    graph = piece.graph
    members = list(piece.bottleneck or (int(np.argmax(graph.demands)),))
    ties = np.zeros(len(graph), dtype=np.int64)
    for size in (MAX_VERTICES // 4, MAX_VERTICES // 2, MAX_VERTICES):
        for at in range(size):
            if at == len(members):
                ties[members] = -1
                members.append(int(np.argmax(ties)))
            ties[list(piece.neighbors(members[at]))] += graph.demands[members[at]]
        core, ties = np.array(sorted(members)), 0 * ties
        subgraph = graph.induced(core)
        cover = yield from SetPricer(subgraph, piece.stop).solve(
            subgraph.demands.tolist(), piece.goal + 1e-6
        )
        if cover and cover.evidence:
            piece.offer_bound(cover.evidence.renumbered(core))
