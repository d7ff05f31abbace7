"""Shrinks a tight graph step by step, with better prices and by counting vertices. Any choice of
steps is sound (tight.py), so the choices made here affect only how soon the graph is empty."""

import math
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from ... import _core
from ..._problem.graph import Vertices
from ..params import TightParams
from ..state.pieces import Piece
from ..state.prices import Cut, Prices
from ..state.work import Engine, Work
from .price_lp import LP_SECONDS, PriceLP
from .prices import SubsetPricer
from .tight import SCALE, Guide, TightGraph, pass_seconds

_PRECISION = 0.15  # of the slack that is left; closer to the best prices prunes little more
_LEAST_PRICE = 0.02  # channels; a lower one is left over from the way to 0
_FINEST = 0.003  # channels; rounding the prices loses about as much


class Repriced(NamedTuple):
    tight: TightGraph
    value: float  # the span that its prices ask for, on this graph
    cycles: list[_core.Walk]  # those met on the way


def repriced(tight: TightGraph, params: TightParams, stop: _core.Stop) -> Work[Repriced]:
    """Prune the graph by the best prices near its own. Its own are close to the best of all
    already, and an LP that is kept near them settles far sooner."""
    graph, demands, allowed_time = tight.graph, tight.demands, tight.span - 1
    step = params.price_step
    floors = [max(0, price / SCALE - step) for price in tight.prices]
    ranges = [
        (price / SCALE + step - floor) * (demand > 0)
        for price, floor, demand in zip(tight.prices, floors, demands, strict=True)
    ]
    # The last variable is the best gain of a walk, raised by the allowed time to keep it positive.
    lp = PriceLP([*ranges, math.inf])
    lp.set_objective([*demands, -1])

    def forbid(walks: Sequence[_core.Walk], are_cycles: bool) -> None:
        rows = [[*walk.counts, 0 if are_cycles else -1] for walk in walks]
        limits = [
            walk.time - allowed_time * (not are_cycles) - sum(map(mul, row, floors))
            for walk, row in zip(walks, rows, strict=True)
        ]
        lp.add_rows(rows, limits)

    best, best_time, trial = tight.prices, -math.inf, tight.prices
    found: list[_core.Walk] = []
    extra_rounds = min(3, int(LP_SECONDS / (2 * pass_seconds(graph))))
    for _ in range(params.max_rounds):
        verdict = graph.test_prices(trial, SCALE, extra_rounds, stop)
        yield LP_SECONDS + verdict.passes * pass_seconds(graph)
        cycles = verdict.cycles
        found += cycles
        forbid(cycles or [verdict.best_path], bool(cycles))
        time = (sum(map(mul, trial, demands)) - verdict.best_gain) / SCALE
        if not cycles and time > best_time:
            best, best_time = trial, time
        if best_time > allowed_time or (solution := lp.solve()) is None:
            break
        proposed = [floor + more for floor, more in zip(floors, solution, strict=False)]
        most_time = sum(map(mul, proposed, demands)) - (solution[-1] - allowed_time)
        if most_time - best_time < max(_FINEST, _PRECISION * (allowed_time - best_time)):
            break
        # Halfway to the proposal, prices are more often valid, and their cycles cut deeper.
        trial = [
            max(0, int((new * SCALE + old) / 2) - 1)
            for new, old in zip(proposed, best, strict=True)
        ]
    return Repriced((yield from tight.pruned(best, stop)), 1 + best_time, found)


def price_in_full(piece: Piece, found: Repriced, max_states: int, stop: _core.Stop) -> Engine:
    """Prices on a tight graph hold for one span alone. But they show which vertices matter, and
    the whole automaton of those gives a guide with less slack for the spans to come."""
    core, prices = found.tight.core, found.tight.prices
    members = [i for i, price in enumerate(prices) if price > _LEAST_PRICE * SCALE]
    vertices = tuple(core[i] for i in members)
    pricer = SubsetPricer(piece.graph, vertices, piece.max_separation, max_states, stop)
    yield pricer.build_seconds
    if not pricer.usable:
        return
    hints = []
    for cycle in found.cycles:
        counts = cycle.counts
        own = tuple((core[i], counts[i]) for i in members if counts[i])
        hints.append(Cut(own, cycle.time, is_cycle=True))
    hints += piece.priced[0].cuts
    if best := (yield from pricer.solve(piece.demands_of(vertices), piece.priced[0].value, hints)):
        piece.offer_prices(best)


def try_to_refute(piece: Piece, base: Prices, core: Vertices, span: int) -> Engine:
    """Refine the core's tight graph until it is empty or too large, and offer the bound if it is
    empty. `base` has the prices of some of the core's vertices."""
    params, guide = piece.params.tight, Guide(piece, base)
    yield guide.build_seconds
    tight = yield from guide.tight_graph(core, span, params.most_states)
    if tight:
        tight = (yield from repriced(tight, params, piece.stop)).tight
    while tight and not tight.is_refuted and piece.wants(span):
        tight = yield from refined(tight, params.most_states, params, piece.stop)
    if tight and tight.is_refuted:
        piece.offer_bound(tight.evidence())


def refined(
    tight: TightGraph, max_states: int, params: TightParams, stop: _core.Stop
) -> Work[TightGraph | None]:
    """Count one more vertex, and reprice. Return None if there is no room for that."""
    counted = yield from _counting_one_more(tight, max_states, params, stop)
    if counted is None or counted.is_refuted:
        return counted
    return (yield from repriced(counted, params, stop)).tight


def _counting_one_more(
    tight: TightGraph, max_states: int, params: TightParams, stop: _core.Stop
) -> Work[TightGraph | None]:
    """Try counting each of the vertices with the least demand, and return the smallest graph.
    Return None if there is no room for any."""
    size, demands = tight.graph.num_states, tight.demands
    members = [i for i, demand in enumerate(demands) if 0 < demand < max_states // size]
    members.sort(key=lambda i: (demands[i], -tight.prices[i]))
    best = None
    for member in members[: params.candidates]:
        counted = yield from tight.counting(member, stop)
        if best is None or counted.graph.num_states < best.graph.num_states:
            best = counted
        if best.is_refuted:
            break
    return best
