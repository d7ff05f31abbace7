"""The paper's lower bound. It takes the maximal cliques that Bron-Kerbosch finds within a budget,
and `auto` takes those that are too large to price.

Sound for any clique: its W colors are pairwise at least its least separation d apart, so they
reach up to 1 + (W - 1) d. Missing a clique can only weaken the bound.
"""

from itertools import combinations

import numpy as np

from ... import _core
from ..._problem.graph import Graph
from ..state.evidence import Evidence
from ..state.pieces import Piece
from ..state.work import Work

_PAIR_BUDGET = 3_000_000  # vertex pairs looked at; a count, so that runs are repeatable
_MAX_EDGES = 500_000


def clique_evidence(graph: Graph, vertices: list[int], separation: int) -> Evidence:
    bound = 1 + (int(graph.demands[vertices].sum()) - 1) * separation
    return Evidence("clique", bound, tuple(sorted(vertices)), (float(separation),) * len(vertices))


def vertex_bound(graph: Graph) -> Evidence:
    """Return the bound of the most demanding single vertex, which is a clique too."""
    heaviest = int(np.argmax((graph.demands - 1) * graph.cosite))
    return clique_evidence(graph, [heaviest], int(graph.cosite[heaviest]))


def clique_bound(graph: Graph, stop: _core.Stop) -> Evidence:
    import networkx as nx

    demands, cosite = graph.demands.tolist(), graph.cosite.tolist()
    edges = graph.edges[:_MAX_EDGES]
    edges = edges[(graph.demands[edges[:, :2]] > 0).all(axis=1)]
    network = nx.Graph()
    network.add_nodes_from(np.flatnonzero(graph.demands).tolist())
    separations: dict[tuple[int, int], int] = {}
    best = Evidence("trivial", min(len(network), 1))
    for start in range(0, len(edges), 10_000):
        if stop.due():
            return best
        batch = {(u, v): d for u, v, d in edges[start : start + 10_000].tolist()}
        network.add_edges_from(batch.keys())
        separations.update(batch)

    budget = _PAIR_BUDGET
    for clique in nx.find_cliques(network):
        total, least = sum(demands[v] for v in clique), min(cosite[v] for v in clique)
        if 1 + (total - 1) * least > best.bound:
            least = min([least, *(separations[pair] for pair in combinations(sorted(clique), 2))])
            if 1 + (total - 1) * least > best.bound:
                best = clique_evidence(graph, clique, least)
        budget -= len(clique) ** 2
        if budget < 0 or stop.due():
            break
    return best


def bound_by_large_cliques(piece: Piece) -> Work[bool]:
    """Search around the cells whose neighbours have the most demand. Return whether a clique has
    raised the bound."""
    graph, params, goal = piece.graph, piece.params.cliques, piece.goal
    own, other = np.concatenate((graph.edges[:, :2], graph.edges[:, 1::-1])).T
    degrees = np.bincount(own, minlength=len(graph))
    around = graph.demands + np.bincount(own, graph.demands[other], len(graph))
    around[degrees < params.least_size] = heaviest = 0
    for walk in range(params.max_walks):
        center = int(around.argmax())
        if around[center] <= heaviest or (walk == params.first_walks and not heaviest):
            break
        degree = int(degrees[center])
        steps = min(params.steps_per_neighbor * degree, params.max_visits // degree)
        clique = _core.clique_around(piece.problem, center, steps)
        around[[center, *clique]] = 0  # the next walk starts elsewhere
        if len(clique) >= params.least_size and piece.num_slots(clique) > heaviest:
            heaviest, members = piece.num_slots(clique), graph.induced(np.array(clique))
            least = min(members.edges[:, 2].min(), members.cosite.min())
            piece.offer_bound(clique_evidence(graph, clique, int(least)))
        yield 1e-4 + 1e-8 * (steps * degree + len(graph))
    return piece.goal > goal
