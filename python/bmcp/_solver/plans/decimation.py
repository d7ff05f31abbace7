"""Follows shifted costs down to a plan, again and again (cpp/heuristics/decimation.hpp). It only
offers plans, so it cannot make a proof wrong."""

import random

from ... import _core
from ..._problem.graph import Ints
from ..bounds.cost_search import Subproblem
from ..bounds.whole_costs import WholeNetwork
from ..state.work import SLICE, Engine, Meter, Work, budget_for
from .polishing import Descent


def decimate(whole: WholeNetwork, seed: int) -> Engine:
    if (problem := whole.problem) is None:
        return
    board, rng = problem.board, random.Random(seed)
    params, descent = board.params.decimation, Descent(board, rng, "decimation")
    share = params.first_share
    while board.is_open:
        excess = board.best - board.floor
        plan = yield from dive(problem, excess, share, rng)
        if plan is not None and descent.valued(plan).level - board.floor < params.promise * excess:
            yield from descent.polish(plan)
        share = rng.uniform(*params.later_shares)


def dive(problem: Subproblem, excess: int, share: float, rng: random.Random) -> Work[Ints | None]:
    """Return a plan, unless it would cost far more than this excess. Each step fixes this share of
    the open choices."""
    params, choices = problem.board.params.decimation, problem.choices
    top = max(1, min(params.top_factor * (excess - problem.offset), choices.highest_top))
    native = _core.Decimation(choices, top, params.sweeps, share, rng.getrandbits(63))
    meter, has_ended = Meter(native), False
    while not has_ended:
        has_ended = native.advance(budget_for(SLICE), problem.board.stop)
        yield 2e-5 + meter.unpaid()
    return problem.plan_with(native.best) if native.best else None
