"""The price bound of a subset of the vertices, on an empty band.

A coloring of the subset is a walk in its cooldown automaton. Each move earns the price of the
vertex that it places, and its *gain* is that price less the time that it takes. If no cycle gains,
the span is at least 1 + (sum of price * demand - best gain of any walk) / scale.

An LP proposes the prices, with the walks found so far as its cutting planes. The prices are rounded
to integers, and only what the C++ oracle then confirms in integers is returned, so floating point
cannot make a bound wrong.
"""

import math
from collections.abc import Iterable, Sequence
from operator import mul

from ... import _core
from ..._problem.graph import Graph
from ..._sat.native import native
from ..state.prices import Cut, Prices
from ..state.work import NANOSECOND, Work
from .price_lp import BINDING_WEIGHT, LP_SECONDS, PriceLP

# The best prices are mostly small fractions, which these scales represent exactly.
_SCALES = (720720, 55440, 5040, 840, 60, 12, 2, 1)
_MAX_ROUNDS = 600  # convergence takes under 200; more means numerical trouble
_MAX_EXTRA_ROUNDS = 8  # searches for further cycles between two LP solves

# The LP's answers are exact to about 1e-7. These only decide when to stop asking it.
_ROUNDING_SLACK = 1e-3  # of one unit of the scale, so that 0.99999 rounds to 1
_FIRST_CAUTION = 1e-7  # the share by which prices are lowered if a known cycle still gains
_GAIN_TOLERANCE = 1e-4  # channels by which the best walk may pass the LP's allowance


def largest_scale(value: int, limit: int) -> int:
    """Return the finest scale that keeps `value` below `limit`, or 0 if there is none."""
    return next((scale for scale in _SCALES if scale * value < limit), 0)


class SubsetPricer:
    """Finds the best prices of one subset, for any demands. Cuts carry over between calls."""

    def __init__(
        self, graph: Graph, vertices: tuple[int, ...], clip: int, max_states: int, stop: _core.Stop
    ) -> None:
        self.vertices, self.clip, self._stop = vertices, clip, stop
        automaton = _core.Automaton(native(graph), vertices, clip, max_states, stop)
        self.build_seconds = automaton.num_moves * (60 + 3 * len(vertices)) * NANOSECOND
        self.usable = automaton.num_states > 0  # whether it has stayed within its cap on states
        if self.usable:  # otherwise it is large, and would be held while the next one is built
            self.automaton = automaton
        self._upper = [min(int(graph.cosite[v]), clip) for v in vertices]
        self._scale = largest_scale(clip, 2**36)
        self._position = {v: i for i, v in enumerate(vertices)}
        self._cuts: dict[Cut, None] = {}
        self._lp: PriceLP | None = None

    @property
    def cuts(self) -> list[Cut]:
        return list(self._cuts)

    def solve(
        self, demands: Sequence[float], cutoff: float = 0, hints: Iterable[Cut] = ()
    ) -> Work[Prices | None]:
        """Return the best prices, or None as soon as their bound is known to be `cutoff` or less.
        Fractional demands steer the LP, and the bound is for those demands rounded down."""
        if self._lp is None:
            self._lp = PriceLP([*self._upper, math.inf])  # the prices, and the allowed gain
        lp = self._lp
        lp.set_objective([*demands, -1])
        self._add(lp, (cut for cut in hints if all(v in self._position for v, _ in cut.counts)))
        pass_seconds = (self.automaton.num_moves * 3 + self.automaton.num_states * 12) * NANOSECOND
        extra_rounds = min(_MAX_EXTRA_ROUNDS, int(LP_SECONDS / (2.0 * pass_seconds)))
        caution = 0.0
        for _ in range(_MAX_ROUNDS):
            solution = lp.solve()
            if solution is None:
                break
            *proposed, allowance = solution
            if 1 + sum(map(mul, proposed, demands)) - allowance <= cutoff:
                break
            prices = self._rounded(proposed, caution)
            verdict = self.automaton.graph.test_prices(
                prices, self._scale, extra_rounds, self._stop
            )
            yield LP_SECONDS + verdict.passes * pass_seconds
            new_cuts = self._add(lp, self._violated_cuts(verdict, allowance))
            if new_cuts:
                continue
            if not verdict.cycles:
                return self._confirmed(lp, prices, verdict.best_gain, demands)
            caution = 4 * caution + _FIRST_CAUTION
        yield LP_SECONDS
        return None

    def _rounded(self, proposed: Sequence[float], caution: float) -> list[int]:
        scale = self._scale
        return [
            max(0, min(int(price * (1 - caution) * scale + _ROUNDING_SLACK), limit * scale))
            for price, limit in zip(proposed, self._upper, strict=True)
        ]

    def _violated_cuts(self, verdict: _core.Verdict, allowance: float) -> list[Cut]:
        if cycles := verdict.cycles:
            return [self._cut(cycle, is_cycle=True) for cycle in cycles]
        if verdict.best_gain > (allowance + _GAIN_TOLERANCE) * self._scale:
            return [self._cut(verdict.best_path, is_cycle=False)]
        return []

    def _confirmed(
        self, lp: PriceLP, prices: list[int], best_gain: int, demands: Sequence[float]
    ) -> Prices:
        total = sum(price * math.floor(w) for price, w in zip(prices, demands, strict=True))
        weights = zip(self._cuts, lp.row_weights(), strict=False)
        binding = tuple(cut for cut, weight in weights if weight > BINDING_WEIGHT)
        return Prices(
            self.vertices, tuple(prices), self._scale, self.clip, total - best_gain, binding
        )

    def _cut(self, walk: _core.Walk, is_cycle: bool) -> Cut:
        counts = tuple((v, n) for v, n in zip(self.vertices, walk.counts, strict=True) if n)
        return Cut(counts, walk.time, is_cycle)

    def _add(self, lp: PriceLP, cuts: Iterable[Cut]) -> int:
        """Add the cuts to the LP, and return how many of them are new."""
        rows, limits = [], []
        for cut in cuts:
            if cut not in self._cuts:
                self._cuts[cut] = None
                row = [0] * len(self.vertices) + [0 if cut.is_cycle else -1]
                for v, count in cut.counts:
                    row[self._position[v]] = count
                rows.append(row)
                limits.append(cut.time)
        if rows:
            lp.add_rows(rows, limits)
        return len(rows)
