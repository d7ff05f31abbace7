"""Bounds ranked service by bounding each of its three aims alone.

No plan serves more of a group than its rulers allow, and none keeps current channels that break a
rule together. A plan that is as good as the bound on one aim therefore has no less on the next.
"""

from dataclasses import replace

import numpy as np

from ..._problem.graph import Bools, Graph, Ints
from ..._problem.objectives import BY_NAME
from ..bounds.rulers import Rulers
from ..growth.sat_engines import minimise_on_current_channels
from ..objectives import Changes, Service
from ..state.evidence import INFINITE, NO_BOUND
from ..state.incumbent import Incumbent
from ..state.mixing import mixing_groups
from ..state.request import Request
from ..state.work import Engine, Work
from .nested import Nested


def bound_service(board: Service, nested: Nested, seed: int) -> Engine:
    whole, base = board.band.whole, board.ranks.base
    of_main, of_all = (_least_unserved(board, whole.demands * own) for own in (board.is_main, 1))
    request = replace(board.request, objective=BY_NAME["changes"], ranks=None)
    changes = Changes(board.band, board.horizon, request, Incumbent(NO_BOUND, None), board.means)
    changes.offer_first_bound()

    def offer() -> None:
        if (least := changes.incumbent.lower_bound) < INFINITE:
            board.offer_level((of_main * base + least) * base + max(0, of_all - of_main))

    offer()
    for cost in minimise_on_current_channels(changes, seed) if len(request.current) else ():
        offer()
        yield cost
    offer()
    if board.band.usable.sum() <= board.params.carriers.most_placements_to_prove:
        is_counted = board.ranks.is_main | (board.band.num_fixed > 0)
        of_main = max(of_main, (yield from _proven_unserved(board, nested, is_counted)))
        offer()
        of_all = max(of_all, (yield from _proven_unserved(board, nested, whole.demands > 0)))
        offer()


def _proven_unserved(board: Service, nested: Nested, is_kept: Bools) -> Work[int]:
    """Solve these cells by themselves, for the least unserved demand."""
    cells, incumbent = np.flatnonzero(is_kept), Incumbent(NO_BOUND, None)
    graph, rules = board.band.whole.induced(cells), board.band.rules.induced(cells)
    request, means = Request(BY_NAME["unserved"]), replace(board.means, threads=1)
    if len(cells):
        yield from nested.solve(graph, rules, request, incumbent, means)[1]
    return 0 if incumbent.is_refuted else incumbent.lower_bound


def _least_unserved(board: Service, demands: Ints) -> int:
    """Count the slots whose lists are empty, or else those that the rulers have no room for."""
    band = board.band
    is_wholly_listed = board.claim(board.needy.tolist(), 0) is not None
    has_nothing = ~band.usable.any(axis=1) & is_wholly_listed
    without_list = np.minimum(demands, band.graph.demands)[has_nothing].sum()
    groups = mixing_groups(Graph(demands, band.whole.cosite, band.whole.edges), band.rules)
    without_room = sum(own.shortfall(None) for own in map(Rulers, groups) if own.spacing)
    return max(int(without_list), without_room)
