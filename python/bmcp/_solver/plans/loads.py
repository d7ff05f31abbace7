"""Lowers the worst load, and then the total below it (cpp/heuristics/load_annealing.hpp). It only
offers plans, so it cannot make a proof wrong."""

import random
from contextlib import suppress
from itertools import count, takewhile

from ... import _core
from ..._problem.graph import Ints
from ..objectives import Worst
from ..state.work import IDLE, SLICE, Engine, Meter, Work, budget_for, finish
from .cost_models import CostModels


def lower_loads(board: Worst, models: CostModels, seed: int) -> Engine:
    """The rounds grow longer. Most start afresh from a plan of low total, since the search seldom
    gets out of a knot that it has tightened itself. The others go on from the best plan."""
    while board.plan is None:
        yield IDLE  # other engines look for a first plan
    params, rounds = board.params.loads, _Rounds(board, models, seed, board.stop)
    seconds = params.first_round_sweeps * rounds.sweep_seconds
    with suppress(OverflowError):  # the tables would be too large
        for turn in takewhile(lambda _: board.is_open, count()):
            if turn % params.rounds_per_return:
                start = yield from rounds.fresh_start(params.share_of_total * seconds)
            else:
                yield from rounds.lower_total(params.share_of_total * seconds)
                start = board.plan
            yield from rounds.relieve(start, seconds)
            longest = params.longest_round_sweeps * rounds.sweep_seconds
            seconds = min(params.lengthening * seconds, longest, board.stop.seconds_left() / 2)


def lower_total_at_last(board: Worst) -> None:
    """The worst load is settled, and the total decides among the plans that have it."""
    if board.plan is not None and len(board.needy) and board.incumbent.answered:
        params, stop = board.params.loads, board.means.last_call
        rounds = _Rounds(board, CostModels(board), board.means.seed, stop)
        seconds = min(params.last_sweeps * rounds.sweep_seconds, params.last_seconds)
        with suppress(OverflowError, _core.Stopped):
            finish(rounds.lower_total(min(seconds, board.stop.seconds_left())), stop)


class _Rounds:
    def __init__(self, board: Worst, models: CostModels, seed: int, stop: _core.Stop) -> None:
        self._board, self._models, self._stop = board, models, stop
        self._params, self._rng = board.params.loads, random.Random(seed)
        self.sweep_seconds = board.params.costs.seconds_per_visit * len(board.band.owners)

    @property
    def _best_plan(self) -> Ints:
        assert self._board.plan is not None
        return self._board.plan

    def _new_search(self, plan: Ints) -> _core.LoadAnnealing:
        board, seed = self._board, self._rng.getrandbits(63)
        model = self._models.model_for(plan, None)
        search = _core.LoadAnnealing(model, board.loads, plan, board.params.costs.chain, seed)
        search.keep_at_home(board.least_at_home)
        return search

    def _temperature(self, heat: float) -> float:
        return max(1.0, self._board.best / self._models.unit) * heat

    def relieve(self, start: Ints, seconds: float) -> Engine:
        board, search, (low, high) = self._board, self._new_search(start), self._params.heats
        meter, heat = Meter(search), low * (high / low) ** self._rng.random()
        while meter.total < seconds:
            budget = budget_for(min(SLICE, seconds))
            search.relieve(board.best - 1, self._temperature(heat), budget, self._stop)
            if search.lightest < board.best:
                board.offer_plan(search.lightest_plan(), "loads")
                yield 2e-4 + 2e-7 * len(board.costs.soft)
            yield 2e-5 + meter.unpaid()
            if not board.is_open:
                return

    def _cool(self, search: _core.CostAnnealing, seconds: float) -> Engine:
        steps, meter = self._board.params.costs.least_steps, Meter(search)
        hot, cold = self._params.cooling
        heats = [hot * (cold / hot) ** (step / steps) for step in range(steps)]
        for temperature in (*map(self._temperature, heats), 0):
            search.run(temperature, budget_for(max(0, seconds) / steps), self._stop)
            yield 2e-5 + meter.unpaid()

    def fresh_start(self, seconds: float) -> Work[Ints]:
        """Anneal the total with no regard for loads, and return the plan that this ends in."""
        board, plan, seed = self._board, self._best_plan, self._rng.getrandbits(63)
        model = self._models.model_for(plan, None)
        search = _core.CostAnnealing(model, plan, board.params.costs.chain, seed)
        search.keep_at_home(board.least_at_home)
        yield from self._cool(search, seconds)
        search.forget_best()
        return search.best_plan()

    def lower_total(self, seconds: float) -> Engine:
        """No load may rise above the worst one."""
        search = self._new_search(self._best_plan)
        yield from self._cool(search, seconds)
        search.return_to_best()
        search.exchange_towards_home(self._stop)
        self._board.offer_tie(search.best_plan())
        yield 1e-3 + 1e-6 * len(self._board.costs.soft)
