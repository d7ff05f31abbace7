"""The span without the rules, as a bound on the span with them.

If every usable channel is first + step·i, then channel -> i + 1 turns a plan into a coloring of the
graph with its separations divided by the step, rounding up. So a bound b there is a bound of
first + step·(b - 1) here, and of the next channel from there on that one of its cells may use.
Mirrors, divisors and dominance are all sound inside, where there are no rules.
"""

from functools import cached_property
from itertools import pairwise

import numpy as np

from ..._base.limits import MAX_COLOR
from ..._problem.graph import Ints
from ..._problem.grid import Grid
from ..bounds.clique import clique_bound
from ..plans.greedy import greedy_coloring
from ..plans.listed_repair import listed_repairer
from ..state.evidence import INFINITE, Evidence
from ..state.incumbent import Incumbent
from ..state.listed_board import ListedBoard
from ..state.work import SLICE, Engine
from .nested import Nested


class Relaxation:
    def __init__(self, board: ListedBoard) -> None:
        self._board, self._rules = board, board.band.rules
        self._grid = Grid.holding(self._rules)
        self._step = self._grid.step
        self.graph = board.band.whole.divided_by(self._step)
        self._passed_on: Evidence | None = None
        self._checkable: Evidence | None = None

    @cached_property
    def is_exact(self) -> bool:
        """Whether the rules only shift and stretch the band."""
        rules = self._rules
        if len(rules.palettes) != 1 or len(rules.fixed) or rules.kinds:
            return False
        runs = sorted(rules.palettes[0].runs())
        is_on_grid = all(step == self._step or first == last for first, last, step in runs)
        is_gapless = all(after[0] == run[1] + self._step for run, after in pairwise(runs))
        return bool(runs) and is_on_grid and is_gapless and not rules.palettes[0].blocked.strides

    def offer_clique_bound(self) -> None:
        if (evidence := clique_bound(self.graph, self._board.stop)).vertices:
            self._board.incumbent.offer_bound(self._wrapped(evidence))

    def engine(self, nested: Nested) -> Engine:
        """Where the lists are much alike, a good plan without them is a start for one with them."""
        board, inner = self._board, self.new_incumbent()
        tried, repairer = INFINITE, None
        for cost in nested.color(self.graph, inner, board.means):
            inner.floor = max(inner.floor, self._grid.count_up_to(board.incumbent.lower_bound))
            yield cost
            if not board.is_open:
                return
            is_better = inner.value < min(tried, self._grid.count_up_to(board.incumbent.value))
            if is_better and inner.value <= board.params.network.near_optimal * inner.goal + 1:
                tried, repairer = inner.value, repairer or listed_repairer(board, board.means.seed)
                level = board.band.width_to(self._grid.channel_of(tried))
                if repairer and board.wants(level):
                    repairer.aim(level)
                    repairer.assign(board.band.plan_of(self._channels_of(inner.coloring)))
                    yield from repairer.run(2 * SLICE, "relaxation")

    def new_incumbent(self) -> Incumbent:
        """Return an incumbent for `graph`, which passes on to the board what holds there too."""
        board = self._board
        last = max(
            run[1] for palette in self._rules.palettes for run in [(0, 0, 1), *palette.runs()]
        )
        enough = board.incumbent.enough
        inner = Incumbent(
            Evidence("trivial", 0),
            None if enough is None else self._grid.count_up_to(min(enough, last)),
            self._pass_on,
        )
        inner.ceiling = self._grid.count_up_to(last)
        inner.offer_coloring(greedy_coloring(self.graph, board.stop), "start")
        return inner

    def _channels_of(self, coloring: Ints) -> Ints:
        return self._grid.channel_of(np.minimum(coloring, self._grid.count_up_to(MAX_COLOR) + 1))

    def _pass_on(self, inner: Incumbent) -> None:
        snapshot, board = inner.snapshot, self._board
        if self.is_exact and self._grid.channel_of(inner.value) in self._rules.palettes[0]:
            board.offer_coloring(self._channels_of(inner.coloring), "relaxation")
        if snapshot.checkable is not self._checkable and snapshot.checkable.vertices:
            board.incumbent.offer_bound(self._wrapped(snapshot.checkable))
        if snapshot.evidence is not self._passed_on and snapshot.evidence.vertices:
            board.incumbent.offer_bound(self._wrapped(snapshot.evidence))
        self._checkable, self._passed_on = snapshot.checkable, snapshot.evidence

    def _wrapped(self, inner: Evidence) -> Evidence:
        least = self._grid.channel_of(inner.lower_bound)
        palettes = {self._rules.palette(v) for v in inner.vertices}
        above = [
            int(c)
            for palette in palettes
            if least <= MAX_COLOR
            for c in palette.channels(MAX_COLOR, 1, least)
        ]
        details = {"first": self._grid.first, "step": self._step, "inner": inner.as_inner()}
        prices = inner.prices and tuple(
            price and price * inner.divisor * self._step for price in inner.prices
        )
        return Evidence(
            "relaxed",
            min(above, default=INFINITE),
            inner.vertices,
            prices,
            details,
            lrat=inner.lrat,
            version=2,
        )
