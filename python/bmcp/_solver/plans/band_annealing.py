"""Schedules a core on a band by annealing the order of its channels
(cpp/heuristics/band_annealing.hpp). It only ever finds schedules, so it cannot make a proof
wrong."""

import random

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..state.board import Board
from ..state.work import NANOSECOND, Work
from .annealing import cooling

_MAX_WIDTH = 10_000  # its positions are 16 bits wide


def anneal_on_band(
    board: Board, core: Vertices, start: Ints, level: int, seconds: float, rng: random.Random
) -> Work[Ints | None]:
    """A schedule of this level, if one turns up in at most `seconds` of nominal work. `start` has
    the core's positions, and may have clashes."""
    params, width = board.params.annealing, board.width_at(level)
    if not params.enabled or not 2 <= width <= _MAX_WIDTH or len(start) < 2:
        return None
    annealing = _core.BandAnnealing(board.band.network, core, start, width, rng.getrandbits(63))
    counted = 0
    for temperature, duration in cooling(params, len(start), width, seconds, rng):
        found = annealing.run(temperature, 1 + int(duration / NANOSECOND), board.stop)
        done, counted = annealing.work - counted, annealing.work
        yield 2e-5 + done * NANOSECOND
        if found or not board.wants(level):
            return annealing.plan() if found else None
    return None
