"""An upper bound for large demands: color a fraction of them on a short band that wraps around,
and repeat that band. Colors that keep their distance across the wrap keep it between repeats."""

from itertools import count

import numpy as np

from ..._problem.graph import Graph, Ints, ranges
from ..state.pieces import Piece
from ..state.work import SLICE, Engine, Meter
from .plain_repair import native_repair, run_native

_COLORS_PER_PERIOD = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)  # of the most demanding vertex
_MAX_DOUBLINGS = 9  # of the work for one period, which then is about five seconds


def repeat_periods(piece: Piece, seed: int) -> Engine:
    graph = piece.graph
    most = int(graph.demands.max())
    ceilings: dict[int, int] = {}
    for attempt in count():
        worthwhile, seconds = False, SLICE * 2 ** min(attempt, _MAX_DOUBLINGS)
        for colors in _COLORS_PER_PERIOD[: 2 + attempt]:
            if 4 * colors > most:
                break
            short = Graph(-(-graph.demands * colors // most), graph.cosite, graph.edges)
            # The last repeat is cut short, so a period may look a little too long and still help.
            period = min(ceilings.get(colors, piece.span), (piece.span - 2) * colors // (most - 1))
            shortest = max(piece.max_separation, (piece.goal - 1) * colors // most)
            while period >= shortest:
                repair = native_repair(short, period, seed + attempt, piece.means, is_cyclic=True)
                if repair is None:
                    break
                worthwhile, meter = True, Meter(repair)
                if not (yield from run_native(repair, meter, seconds, piece.means)):
                    break
                piece.offer_plan(_unrolled(graph, short, repair.coloring(), period), "periodic")
                ceilings[colors] = period - 1
                yield meter.unpaid() + 4e-7 * len(piece.coloring)
                period = min(period - 1, (piece.span - 2) * colors // (most - 1))
        if not worthwhile and attempt >= len(_COLORS_PER_PERIOD):
            return
        yield 1e-3


def _unrolled(graph: Graph, short: Graph, cycle: Ints, period: int) -> Ints:
    owner = np.repeat(np.arange(len(graph)), graph.demands)
    repeat, index = np.divmod(
        ranges(np.zeros_like(graph.demands), graph.demands), short.demands[owner]
    )
    coloring: Ints = cycle[short.first_slots[owner] + index] + repeat * period
    return coloring
