"""Lowers the interference of a plan by simulated annealing (cpp/heuristics/cost_annealing.hpp). It
only offers plans, so it cannot make a proof wrong.

It first cools quickly, to see between which temperatures the plan takes shape. Then it cools
between those in ever longer rounds. Under a time limit, the last round ends just in time. Where
moves are far cheaper than the other costs, a round ends with a far colder stage that saves moves.
"""

import math
import random
from collections.abc import Callable
from functools import cached_property

from ... import _core
from ..objectives import Interference
from ..state.work import IDLE, SLICE, Engine, Meter, Work, budget_for
from .cost_models import CostModels
from .temperatures import Reading, Temperatures, temperatures_from

Progress = Callable[[], float]  # it goes from 0 to 1 during a round


def anneal_costs(board: Interference, models: CostModels, seed: int) -> Engine:
    while board.plan is None:
        yield IDLE  # other engines look for a first plan
    try:
        yield from _Annealer(board, models, seed).run()
    except OverflowError:
        return  # the tables would be too large


class _Annealer:
    def __init__(self, board: Interference, models: CostModels, seed: int) -> None:
        self._board, self._models = board, models
        self._params, self._rng = board.params.costs, random.Random(seed)
        self._sweep_seconds = self._params.seconds_per_visit * len(board.band.owners)
        self._has_gained = False  # whether the present round has bettered the board's plan
        self._start(None)

    def _start(self, firm_above: float | None) -> None:
        """Begin a search from the board's plan. Its costs are those of the plan, less an offset."""
        plan, level = self._board.plan, self._board.best
        assert plan is not None
        model, seed = self._models.model_for(plan, firm_above), self._rng.getrandbits(63)
        self._search = _core.CostAnnealing(model, plan, self._params.chain, seed)
        self._search.keep_at_home(self._board.least_at_home)
        self._meter = Meter(self._search)
        self._offset = level / self._models.unit - self._search.cost
        self._offered = self._search.cost
        self._next_offer_at = 0.0  # a reading of the meter

    def run(self) -> Engine:
        board, params, models = self._board, self._params, self._models
        yield from self._descend()
        if board.notes.is_lifted and models.cost_of_move():
            yield from self._polish_lifted_plan()
        own = yield from self._calibrate()
        temperatures = models.temperatures = models.temperatures or own
        seconds = params.first_round_sweeps * self._sweep_seconds
        is_repeating = False
        while board.is_open:
            del self._search, self._meter  # or their model would be held while the next is built
            self._start(params.firm_heat * temperatures.hot)
            factor = params.lengthening if is_repeating else params.last_round_factor
            is_last = seconds * factor > board.stop.seconds_left()
            progress, before = self._by_clock() if is_last else self._by_work(seconds), board.best
            cost = yield from self._cool(
                temperatures, progress, min(SLICE, seconds / params.least_steps)
            )
            # Where rounds keep reaching one cost of pairs, more of them find fewer moves.
            is_alike = abs(cost - before) < models.lowest_step() * models.unit / 2
            is_repeating = is_alike and self._has_cheap_moves
            seconds *= 1 if is_repeating else params.lengthening

    @cached_property
    def _has_cheap_moves(self) -> bool:
        models = self._models
        return 0 < models.cost_of_move() < self._params.cheap_move * models.lowest_step()

    def _polish_lifted_plan(self) -> Engine:
        """The search on residues has settled what pairs cost, and far sooner than this one could.
        It cannot see which cells are in each other's way today, so only moves are left to save."""
        board, params = self._board, self._params
        while board.is_open:
            seconds = min(params.lifted_sweeps * self._sweep_seconds, board.stop.seconds_left() / 2)
            step = min(SLICE, seconds / params.least_steps)
            yield from self._save_moves(self._by_work(seconds), step, start=0)
            self._start(None)
            yield 1e-3

    def _by_work(self, seconds: float) -> Progress:
        start = self._meter.total
        return lambda: (self._meter.total - start) / max(seconds, 1e-6)

    def _by_clock(self) -> Progress:
        """It ends so early that the plan can still be valued and offered."""
        stop = self._board.stop
        left = stop.seconds_left()
        length = max(left - self._params.spare_share * left - self._pause / 2, SLICE)
        return lambda: (left - stop.seconds_left()) / length

    @property
    def _pause(self) -> float:
        """Valuing a plan exactly takes as long as many sweeps, so offers are this far apart."""
        return self._params.seconds_per_offered_cost * len(self._board.costs.soft)

    def _stay_at(self, temperature: float, sweeps: float) -> Work[float]:
        """Return the share of the visits that raised the cost, in the last slice."""
        end, rises = self._meter.total + sweeps * self._sweep_seconds, 0.0
        while (left := end - self._meter.total) > 0:
            length = left / math.ceil(left / SLICE)
            rises = self._search.run(temperature, budget_for(length), self._board.stop)
            yield 2e-5 + self._meter.unpaid()
        return rises

    def _descend(self) -> Engine:
        self._search.return_to_best()
        yield from self._stay_at(0, self._params.descent_sweeps)
        if self._models.cost_of_move():
            self._search.exchange_towards_home(self._board.stop)
        self._offer()

    def _calibrate(self) -> Work[Temperatures]:
        """Cool from above every cost until hardly any move raises the cost."""
        params, temperature = self._params, self._models.highest_step()
        sweeps = min(params.calibration_seconds / self._sweep_seconds, params.calibration_sweeps)
        if self._has_cheap_moves:
            self._search.overlook_rises(int(self._models.lowest_step() / 2))  # moves never freeze
        readings: list[Reading] = []
        while temperature > params.lowest_temperature or not readings:
            rises = yield from self._stay_at(temperature, max(sweeps, params.least_sweeps))
            readings.append(Reading(temperature, rises, self._offset + self._search.cost))
            self._offer_now_and_then()
            if rises < params.frozen_rises * max(reading.rises for reading in readings):
                break
            temperature *= params.calibration_step
        self._offer()
        return temperatures_from(readings, params)

    def _cool(self, temperatures: Temperatures, progress: Progress, step: float) -> Work[int]:
        """Return the cost that it ends at. A plan only gets good near the end, so the best plan so
        far waits on the board."""
        search, stop, params = self._search, self._board.stop, self._params
        self._has_gained = False
        search.run(temperatures.hot, budget_for(self._sweep_seconds), stop)
        search.forget_best()
        has_cheap_moves = self._has_cheap_moves
        end = 1 - params.homing_share * has_cheap_moves
        search.pull_home(self._rng.choice(params.pulls) * has_cheap_moves)
        while (share := progress() / end) < 1:
            search.run(temperatures.at(share, params.freezing_share), budget_for(step), stop)
            self._offer_now_and_then()
            yield 2e-5 + self._meter.unpaid()
        search.pull_home(0)
        yield from self._descend()
        if has_cheap_moves:
            yield from self._save_moves(progress, step, end)
        cost = round((self._offset + search.best_cost) * self._models.unit)
        self._board.notes.end_round(cost, self._has_gained)
        return cost

    def _save_moves(self, progress: Progress, step: float, start: float) -> Engine:
        """This takes the rest of the round from `start` on. No dearer cost can rise here."""
        hot, cold = (heat * self._models.cost_of_move() for heat in self._params.homing_heats)
        while (share := (progress() - start) / (1 - start)) < 1:
            self._search.run(hot * (cold / hot) ** share, budget_for(step), self._board.stop)
            yield 2e-5 + self._meter.unpaid()
        yield from self._descend()

    def _offer_now_and_then(self) -> None:
        if self._meter.total >= self._next_offer_at:
            self._offer()

    def _offer(self) -> None:
        if self._search.best_cost < self._offered:
            self._offered = self._search.best_cost
            plan = self._search.best_plan()
            self._board.offer_plan(plan, "annealing")
            self._has_gained |= self._board.plan is plan
            self._next_offer_at = self._meter.total + self._pause
