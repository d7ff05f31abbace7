"""Minimises a cost by SAT. Each model is a plan, and a set of its cells that already costs as much
as the best plan becomes a nogood. In the literature this is logic-based Benders decomposition.

No cost is negative, so no better plan has such a set. Once the formula has no model, the best plan
is therefore optimal. This keeps every kind of rule, which the searches on tables do not.
"""

import numpy as np

from ..objectives import Interference
from ..state.work import Engine
from .network_sat import NetworkQuestion, fits_in_memory


def rule_out_dear_sets(board: Interference, seed: int) -> Engine:
    if not fits_in_memory(board, board.needy, 0):
        return
    question = NetworkQuestion(board, board.needy, 0, seed)
    while board.is_open and not question.is_unsatisfiable:
        if (yield from question.advance()):
            board.offer_plan(plan := question.plan(), "sat")
            coloring, best = board.band.coloring_of(plan), board.best
            placed = board.band.placed(coloring)
            slots = (
                np.flatnonzero(np.isin(placed.owners, own)).tolist()
                for own in board.dear_sets(coloring, best)
            )
            question.rule_out((tuple(map(placed.at, own)) for own in slots), best)
            yield 5e-4 + 1e-5 * len(coloring)
    question.offer_bound()
