"""Schedules the bottleneck together with most of its surroundings. It only offers plans, so it
cannot make a proof wrong.

Growth adds a few cells at a time, and aims each core at a target. Where dozens of cells matter,
that takes too many steps. This engine gives a wide core to the steered search, polishes the
schedule by annealing, and fits in the other cells at whatever span that reaches. Those that do not
fit join the core, where they get prices, so that later schedules leave them room.

One search is poor at two crowded spots, since its beam would have to hold every combination of
their alternatives. So trouble far from the core may start another region. A pass schedules the
regions in turn, each around the high-priced cells of those before it, which are *held*.
"""

import random

import numpy as np

from ... import _core
from ..._problem.graph import Ints
from ..plans.annealing import Cooling, shortest_plain
from ..plans.plain_repair import exact_repairer
from ..plans.repair import Repairer
from ..state.pieces import Piece
from ..state.work import Engine, Forgone, Tally, Work
from .regions import Region, pulls_of


def schedule_wide_cores(piece: Piece, seed: int, has_many_regions: bool) -> Engine:
    """Start from the latest bottleneck again and again, each time with more patience. Without
    `has_many_regions`, all troubled cells join the one core."""
    rng, params = random.Random(2 * seed + has_many_regions), piece.params.wide
    repairer = exact_repairer(piece, rng.getrandbits(63))
    seconds, can_go_on = params.first_patience, bool(piece.priced)
    while repairer and can_go_on and piece.is_open:
        regions = _Regions(piece, repairer, has_many_regions, rng)
        can_go_on = yield from regions.run(seconds)
        if has_many_regions and len(regions) == 1:
            yield Forgone(piece.params.shares.single_region_rest * seconds)
        seconds *= params.lengthening


class _Regions:
    def __init__(
        self, piece: Piece, repairer: Repairer, has_many_regions: bool, rng: random.Random
    ) -> None:
        self._piece, self._params = piece, piece.params.wide
        self._repairer, self._rng, self._work = repairer, rng, Tally()
        self._most_regions = self._params.most_regions if has_many_regions else 1
        self._sizes = self._params.region_sizes if has_many_regions else self._params.sizes
        bound, guess = piece.priced[0], np.zeros(len(piece.graph))
        guess[list(bound.vertices)] = bound.prices
        self._regions = [Region(piece, guess, rng.randint(*self._sizes), rng)]

    def __len__(self) -> int:
        return len(self._regions)

    def run(self, seconds: float) -> Work[bool]:
        """Return False if the first core is too large to schedule. Its separations or demands are
        then so large that another start would hardly differ."""
        if self._regions[0].next_core(np.ones(len(self._piece.graph), np.bool_)) is None:
            return False
        while self._piece.is_open and self._work.seconds < seconds:
            yield from self._work.count(self._pass())
        return True

    def _pass(self) -> Engine:
        """In the plan that it builds, 0 stands for a slot that is not placed."""
        piece, params, began = self._piece, self._params, self._work.seconds
        plan, level = np.zeros_like(piece.coloring), piece.goal
        is_free = np.ones(len(piece.graph), np.bool_)
        for index, region in enumerate(tuple(self._regions)):
            invested, core = self._work.seconds - began, region.next_core(is_free)
            yield 1e-4 + 3e-8 * len(piece.graph.edges)
            if core is None:
                continue
            # Cells that earlier regions do not hold only served to keep room for this one.
            plan[piece.graph.slots(np.flatnonzero(is_free & (region.pulls > params.near)))] = 0
            yield from self._place(region, core, plan, level, invested)
            if plan.max() > level:
                level = int(plan.max())
                self._favour(index)
            if level >= piece.best:
                return
            is_free[core] = ~region.has_price_above(params.held_price)[core]
        if plan.any() and not (yield from self._extend(plan, self._work.seconds - began)):
            self._take_in_troubled(plan)

    def _place(self, region: Region, core: Ints, plan: Ints, level: int, invested: float) -> Engine:
        """Add the core to the plan, within `level` if that can be done. It searches for at least as
        long as the earlier regions took, which is `invested`, before it gives up."""
        piece, work = self._piece, Tally()
        schedule = yield from work.count(region.schedule(core, plan, level, invested))
        plan[piece.graph.slots(core)] = schedule
        placed = tuple(self._placed_cells(plan).tolist())
        if plan.max() > level and _core.Annealing.fits(piece.problem, placed):
            seconds = self._params.polishing_share * work.seconds
            cooling, start = Cooling(*self._params.temperatures, seconds), plan[plan > 0]
            plan[plan > 0] = yield from shortest_plain(
                piece, placed, start, level, cooling, self._rng
            )

    def _placed_cells(self, plan: Ints) -> Ints:
        owners = np.repeat(np.arange(len(self._piece.graph)), self._piece.graph.demands)
        return np.flatnonzero(np.bincount(owners[plan > 0]))

    def _favour(self, index: int) -> None:
        """A region that has lengthened the plan gets a wider beam, and may get an earlier turn."""
        regions = self._regions
        regions[index].widen_beam()
        if index > 0 and self._rng.random() < self._params.promotion:
            regions.insert(index - 1, regions.pop(index))

    def _extend(self, plan: Ints, invested: float) -> Work[bool]:
        """Fit in the other cells, at spans that step down from the board's best to the plan's own.
        Return whether they fit at every step."""
        piece, params = self._piece, self._params
        shortest, placed = max(int(plan.max()), piece.goal), self._placed_cells(plan)
        seconds = params.repair_seconds + params.repair_share * invested
        while piece.best > shortest and piece.is_open:
            step = 1 + int((piece.best - shortest) * params.step_share)
            self._repairer.aim_around(piece.best - step, placed, plan[plan > 0], ())
            yield 1e-7 * len(piece.graph.edges)
            if not (yield from self._repairer.run(seconds, "wide")):
                return False
        return True

    def _take_in_troubled(self, plan: Ints) -> None:
        """The cells that did not fit join the regions near them, and the last region, which sees
        all held cells. If the worst is near no region, it starts one."""
        params, regions, trouble = self._params, self._regions, self._repairer.trouble()
        trouble[self._placed_cells(plan)] = 0
        ranked = np.argsort(-trouble, kind="stable")[: params.additions].tolist()
        worst = ranked[0]
        is_far = all(region.pulls[worst] < params.near for region in regions)
        if trouble[worst] and is_far and len(regions) < self._most_regions:
            only_worst = np.where(np.arange(len(trouble)) == worst, 1.0, 0.0)
            guess = trouble * pulls_of(self._piece, only_worst)
            regions.append(Region(self._piece, guess, self._rng.randint(*self._sizes), self._rng))
        for v in ranked:
            for region in regions:
                is_concerned = region.pulls[v] >= params.near or region is regions[-1]
                if is_concerned and params.trouble_ratio * trouble[v] > trouble[worst]:
                    region.join(v)
