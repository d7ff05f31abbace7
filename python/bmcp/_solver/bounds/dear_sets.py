"""Minimises a cost by SAT. Each model is a plan, and a set of its cells that already reaches some
level becomes a nogood. In the literature this is logic-based Benders decomposition.

No cost is negative, so no plan below the level has such a set. Once the formula has no model, the
level is therefore a lower bound. This keeps every kind of rule, which searches on tables do not.
"""

import math

from ..objectives.costed import Costed
from ..state.evidence import INFINITE
from ..state.work import Engine, Tally, Work
from .network_sat import NetworkQuestion, fits_in_memory


def rule_out_dear_sets(board: Costed, seed: int) -> Engine:
    """The level is that of the best plan, and the nogoods stay true as it falls."""
    if fits_in_memory(board, board.needy, 0):
        yield from _decide(board, seed, INFINITE, math.inf)


def climb_by_dear_sets(board: Costed, seed: int) -> Engine:
    """Lower levels are refuted sooner, but each needs a formula of its own."""
    share, seconds = 0.5, board.params.loads.first_climb_seconds
    while board.is_open and fits_in_memory(board, board.needy, 0):
        level = min(board.best, board.goal + math.ceil(share * (board.best - board.goal)))
        if not (yield from _decide(board, seed, level, seconds)):
            share, seconds = max(share / 2, board.params.loads.least_climb), 2 * seconds
        elif board.goal < level <= board.best:
            return  # the list of channels is too short for any claim


def _decide(board: Costed, seed: int, level: int, seconds: float) -> Work[bool]:
    """Return whether it was decided in time if a plan is below the level."""
    question, work = NetworkQuestion(board, board.needy, 0, seed), Tally()
    while board.is_open and work.seconds < seconds and not question.is_unsatisfiable:
        if (yield from work.count(question.advance())):
            board.offer_plan(plan := question.plan(), "sat")
            if board.best < level < INFINITE:
                return True
            coloring, aim = board.band.coloring_of(plan), min(level, board.best)
            question.rule_out(board.dear_nogoods(coloring, aim), aim)
            work.seconds += (cost := 7e-4 + 2e-5 * len(coloring) + 2e-7 * len(board.costs.soft))
            yield cost
    question.offer_bound()
    return question.is_unsatisfiable
