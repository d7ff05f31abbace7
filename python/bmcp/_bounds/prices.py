"""The price bound of a vertex subset.

A coloring of the subset is a walk in its cooldown automaton. If no cycle of the automaton earns
more in prices than it takes in time, then

    span >= 1 + (sum of price * demand - best gain of any walk) / scale.

The master LP proposes prices. They are rounded to integers, and only what the C++ oracle then
confirms in integers is returned, so floating point cannot make a bound wrong.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import mul

from .. import _core
from .._evidence import Evidence
from .._graph import Graph
from .._native import native
from .._work import NANOSECOND, Work
from .master import MasterLP

# The best prices are mostly small fractions, which these scales represent exactly.
_SCALES = (720720, 55440, 5040, 840, 60, 12, 2, 1)
_LP_SECONDS = 6e-4
_MAX_ROUNDS = 600


def largest_scale(value: int, limit: int) -> int:
    """The finest scale that keeps `value` below `limit`; 0 if there is none."""
    return next((scale for scale in _SCALES if scale * value < limit), 0)


@dataclass(frozen=True)
class Cut:
    """A walk, which no prices may overpay. It stays a walk in any superset of its vertices."""

    counts: tuple[tuple[int, int], ...]  # (vertex, placements)
    time: int
    is_cycle: bool


@dataclass(frozen=True)
class Prices:
    vertices: tuple[int, ...]
    prices: tuple[int, ...]
    scale: int
    clip: int
    scaled_time: int  # sum of price * demand - best gain
    cuts: tuple[Cut, ...]  # those that bind; a head start for related subsets

    @property
    def value(self) -> float:
        return 1 + self.scaled_time / self.scale

    @property
    def bound(self) -> int:
        return 1 - (-self.scaled_time // self.scale)

    @property
    def support(self) -> tuple[int, ...]:
        return tuple(v for v, price in zip(self.vertices, self.prices, strict=True) if price)

    def evidence(self) -> Evidence:
        """Without the vertices priced 0: leaving them out of a walk only saves time."""
        common = math.gcd(self.scale, *self.prices)
        prices = [price // common for price in self.prices if price]
        scale = self.scale // common
        details = {"prices": prices, "scale": scale, "clip": self.clip}
        shown = tuple(price / scale for price in prices)
        return Evidence("prices", self.bound, self.support, shown, details)


class SubsetPricer:
    """Finds the best prices of one subset, for any demands. Cuts carry over between calls."""

    def __init__(
        self, graph: Graph, vertices: tuple[int, ...], clip: int, max_states: int, stop: _core.Stop
    ) -> None:
        self.vertices, self.clip, self._stop = vertices, clip, stop
        self.automaton = _core.Automaton(native(graph), vertices, clip, max_states, stop)
        self.build_seconds = self.automaton.num_moves * (60 + 3 * len(vertices)) * NANOSECOND
        self._upper = [min(int(graph.cosite[v]), clip) for v in vertices]
        self._scale = largest_scale(clip, 2**36)
        self._position = {v: i for i, v in enumerate(vertices)}
        self._cuts: dict[Cut, None] = {}
        self._master: MasterLP | None = None

    @property
    def usable(self) -> bool:
        """False if the automaton passed its cap."""
        return self.automaton.num_states > 0

    @property
    def cuts(self) -> list[Cut]:
        return list(self._cuts)

    def solve(
        self, demands: Sequence[float], cutoff: float = 0, hints: Iterable[Cut] = ()
    ) -> Work[Prices | None]:
        """The best prices, or None as soon as their bound is known to be `cutoff` or less."""
        if self._master is None:
            self._master = MasterLP([*self._upper, math.inf])
        master, scale = self._master, self._scale
        master.set_objective([*demands, -1])
        self._add(cut for cut in hints if all(v in self._position for v, _ in cut.counts))
        pass_seconds = (self.automaton.num_moves * 3 + self.automaton.num_states * 12) * NANOSECOND
        extra_rounds = min(8, int(_LP_SECONDS / (2.0 * pass_seconds)))
        caution = 0.0
        for _ in range(_MAX_ROUNDS):
            solution = master.solve()
            if solution is None:
                break
            *proposed, allowance = solution
            if 1 + sum(map(mul, proposed, demands)) - allowance <= cutoff:
                break
            prices = [
                max(0, min(int(price * (1 - caution) * scale + 1e-3), limit * scale))
                for price, limit in zip(proposed, self._upper, strict=True)
            ]
            verdict = self.automaton.test_prices(prices, scale, extra_rounds, self._stop)
            yield _LP_SECONDS + verdict.passes * pass_seconds
            if cycles := verdict.cycles:
                if not self._add(self._cut(cycle, True) for cycle in cycles):
                    caution = 4 * caution + 1e-7  # the LP's tolerance let a known cycle through
            elif verdict.best_gain <= (allowance + 1e-4) * scale or not self._add(
                [self._cut(verdict.best_path, False)]
            ):
                total = sum(price * int(w) for price, w in zip(prices, demands, strict=True))
                weights = zip(self._cuts, master.row_weights(), strict=False)
                binding = tuple(cut for cut, weight in weights if weight > 1e-9)
                time = total - verdict.best_gain
                return Prices(self.vertices, tuple(prices), scale, self.clip, time, binding)
        yield _LP_SECONDS
        return None

    def _cut(self, walk: _core.Walk, is_cycle: bool) -> Cut:
        counts = tuple((v, n) for v, n in zip(self.vertices, walk.counts, strict=True) if n)
        return Cut(counts, walk.time, is_cycle)

    def _add(self, cuts: Iterable[Cut]) -> bool:
        """False if none of the cuts is new."""
        rows, limits = [], []
        for cut in cuts:
            if cut not in self._cuts:
                self._cuts[cut] = None
                row = [0] * len(self.vertices) + [0 if cut.is_cycle else -1]
                for v, count in cut.counts:
                    row[self._position[v]] = count
                rows.append(row)
                limits.append(cut.time)
        if rows and self._master:
            self._master.add_rows(rows, limits)
        return bool(rows)
