"""Bounds ranked service by bounding each of its three aims alone.

No plan serves more of a group than its rulers allow, and none keeps current channels that break a
rule together. A plan that is as good as the bound on one aim therefore has no less on the next.
"""

from dataclasses import replace

import numpy as np

from ..._problem.graph import Graph, Ints
from ..._problem.objectives import BY_NAME
from ..bounds.rulers import Rulers
from ..objectives import Changes, Service
from ..state.evidence import INFINITE, NO_BOUND
from ..state.incumbent import Incumbent
from ..state.mixing import mixing_groups
from ..state.work import Engine
from .sat_engines import minimise_on_current_channels


def bound_service(board: Service, seed: int) -> Engine:
    whole, base = board.band.whole, board.ranks.base
    of_main = _least_unserved(board, whole.demands * board.is_main)
    of_spare = max(0, _least_unserved(board, whole.demands) - of_main)
    request = replace(board.request, objective=BY_NAME["changes"], ranks=None)
    changes = Changes(board.band, board.horizon, request, Incumbent(NO_BOUND, None), board.means)
    changes.offer_first_bound()

    def offer() -> None:
        if (least := changes.incumbent.lower_bound) < INFINITE:
            board.offer_level((of_main * base + least) * base + of_spare)

    offer()
    for cost in minimise_on_current_channels(changes, seed) if len(request.current) else ():
        offer()
        yield cost
    offer()


def _least_unserved(board: Service, demands: Ints) -> int:
    """Count the slots whose lists are empty, or else those that the rulers have no room for."""
    band = board.band
    is_wholly_listed = board.claim(board.needy.tolist(), 0) is not None
    has_nothing = ~band.usable.any(axis=1) & is_wholly_listed
    without_list = np.minimum(demands, band.graph.demands)[has_nothing].sum()
    groups = mixing_groups(Graph(demands, band.whole.cosite, band.whole.edges), band.rules)
    without_room = sum(own.shortfall(None) for own in map(Rulers, groups) if own.spacing)
    return max(int(without_list), without_room)
