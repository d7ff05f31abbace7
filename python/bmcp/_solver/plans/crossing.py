"""Breeds plans by exact crossover. It only offers plans, so it cannot make a proof wrong.

A child may give each cell only the channels that it has in one of a few parents. So few options
make even a large network easy to search. This joins regions that are good in different plans, which
is what a network of dense and loosely tied parts needs. A generation starts from quick
annealings. Every other one starts afresh and is larger than the last, and those between are
built around the dearest part.
"""

import random
from collections.abc import Callable
from contextlib import suppress

from ... import _core
from ..._problem.graph import Ints
from ..._problem.plan import UNSERVED
from ..bounds.cost_search import Search, Subproblem, with_group
from ..bounds.whole_costs import WholeNetwork
from ..objectives import Interference
from ..state.work import Engine, Meter, Work, budget_for
from .cost_models import CostModels
from .decimation import dive
from .polishing import Descent, Valued


def breed(whole: WholeNetwork, models: CostModels, seed: int) -> Engine:
    """It serves the networks whose tables fit."""
    if whole.problem is not None:
        with suppress(OverflowError):
            yield from _Breeder(whole.problem.board, models, random.Random(seed)).run()


class _Breeder:
    def __init__(self, board: Interference, models: CostModels, rng: random.Random) -> None:
        assert board.plan is not None
        self._board, self._params, self._rng = board, board.params.crossing, rng
        self._model = models.model_for(board.plan, None)
        self._descent = Descent(board, rng, "crossing")
        self._groups = board.groups.of(range(len(board.groups)))
        hot = self._params.heat * models.highest_step()
        cold = max(models.lowest_step() / 2, hot * self._params.widest_range)
        steps = self._params.cooling_steps
        self._cooling = [hot * (cold / hot) ** (step / steps) for step in range(steps)]

    def run(self) -> Engine:
        board, params = self._board, self._params
        size = float(params.first_size)
        while board.is_open:
            yield from self._generation(round(size), self._fresh)
            yield from self._generation(params.first_size, self._around_dearest_part)
            size = min(size * params.growth, params.most_size)

    def _generation(self, size: int, founder: Callable[[], Work[Valued]]) -> Engine:
        board, population = self._board, []
        for _ in range(size):
            population.append((yield from founder()))
        yield from self._evolve(population)
        best = yield from self._descent.polish(min(population, key=_level).plan)
        assert board.plan is not None
        yield from self._child(Valued(board.plan, board.best), [best.plan])

    def _fresh(self) -> Work[Valued]:
        assert self._board.plan is not None
        return self._annealed(self._board.plan, self._cooling)

    def _around_dearest_part(self) -> Work[Valued]:
        """Fresh plans mostly fall into the widest valley, which need not be the deepest. The best
        plan of the dearest part, which a bound has found, often lies in that one."""
        board = self._board
        plan = board.plan if board.notes.dearest_plan is None else board.notes.dearest_plan
        assert plan is not None
        missing = set(board.band.owners[plan == UNSERVED].tolist())
        groups = [group for group in self._groups if group[0] in missing]
        for group in self._rng.sample(groups, len(groups)):
            plan = with_group(board, plan, group)
            yield 1e-4
        if (plan == UNSERVED).any():
            return (yield from self._fresh())
        first = self._rng.randint(*self._params.steps_near_part)
        return (yield from self._annealed(plan, self._cooling[first:]))

    def _annealed(self, plan: Ints, temperatures: list[float]) -> Work[Valued]:
        """Cool through these temperatures, and then descend."""
        board, params = self._board, self._board.params.costs
        search = _core.CostAnnealing(self._model, plan, params.chain, self._rng.getrandbits(63))
        meter, budget = Meter(search), budget_for(self._params.seconds_per_slot * len(plan))
        for temperature in (*temperatures, 0, 0, 0):
            search.run(temperature, budget, board.stop)
            if temperature:
                search.forget_best()
        yield 2e-4 + meter.unpaid()
        return self._descent.valued(search.best_plan())

    def _evolve(self, population: list[Valued]) -> Engine:
        """A child replaces its first parent, unless it costs just what another plan does. It is
        then likely to be a twin, and twins would soon leave nothing to cross."""
        params, floor = self._params, self._board.floor
        while self._board.is_open:
            before = sorted(map(_level, population))
            for turn in 2 * list(range(len(population))):
                others = [own.plan for own in self._rng.sample(population, params.other_parents)]
                child = yield from self._child(population[turn], others)
                if child.level not in map(_level, population):
                    population[turn] = child
            after, middle = sorted(map(_level, population)), len(population) // 2
            is_moving = before[middle] - after[middle] > params.least_progress * (
                after[middle] - floor
            )
            if not is_moving and after[0] == before[0]:
                return

    def _child(self, parent: Valued, others: list[Ints]) -> Work[Valued]:
        params = self._params
        problem = Subproblem(self._board, self._groups, parent.plan, rivals=others)
        yield problem.seconds
        excess = problem.present
        plan = yield from dive(problem, excess, params.diving_share, self._rng)
        best = parent if plan is None else min(parent, self._descent.valued(plan), key=_level)
        search = Search(problem, excess - parent.level + best.level, params.effort)
        yield from search.slices(params.search_seconds)
        plan = best.plan if search.best_plan is None else search.best_plan
        return parent if plan is parent.plan else (yield from self._annealed(plan, []))


def _level(own: Valued) -> int:
    return own.level
