"""Schedules a core by simulated annealing of the order of its slots. It only finds schedules, so it
cannot make a proof wrong.

The two kinds of band have an annealer each (cpp/heuristics/annealing.hpp and band_annealing.hpp).
"""

import random
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..params import AnnealingParams
from ..state.board import AnyBoard
from ..state.pieces import Piece
from ..state.work import SLICE, Meter, Work, budget_for

if TYPE_CHECKING:  # a run on an empty band need not load it
    from ..state.listed_board import ListedBoard

_MAX_WIDTH = 10_000  # times and positions in the annealers are 16 bits wide


class Cooling(NamedTuple):
    hot: float
    cold: float
    seconds: float


def anneal_plain(
    piece: Piece, core: Vertices, start: Ints, target: int, seconds: float, rng: random.Random
) -> Work[Ints | None]:
    """Return a schedule within `target`, if one turns up within `seconds` of nominal work. `start`
    has the core's colors, and may have clashes."""
    params = piece.params.annealing
    if not params.enabled or not _core.Annealing.fits(piece.problem, core):
        return None
    annealer = _core.Annealing(piece.problem, core, start, rng.getrandbits(63))

    def advance(temperature: float, budget: int) -> bool:
        return annealer.run(target, temperature, budget, piece.stop)

    steps = _cooling(params, len(start), target, seconds, rng)
    is_found = yield from _anneal(piece, target, advance, Meter(annealer), steps)
    return annealer.coloring() if is_found else None


def shortest_plain(
    piece: Piece, core: Vertices, start: Ints, level: int, cooling: Cooling, rng: random.Random
) -> Work[Ints]:
    """Cool once or until the span is `level`, and return the shortest schedule that turns up. The
    core must fit the annealer."""
    annealer = _core.Annealing(piece.problem, core, start, rng.getrandbits(63))
    meter, best, (hot, cold, seconds) = Meter(annealer), annealer.coloring(), cooling
    unit = max(1, piece.goal / len(start) / piece.params.annealing.usual_gap)
    budget = budget_for(min(SLICE, seconds / piece.params.annealing.least_steps))
    while meter.total < seconds and best.max() > level and piece.is_open:
        temperature = unit * (hot + (cold - hot) * meter.total / seconds)
        if annealer.run(int(best.max()) - 1, temperature, budget, piece.stop):
            best = annealer.coloring()
        yield 2e-5 + meter.unpaid()
    return best


def anneal_listed(
    board: "ListedBoard",
    core: Vertices,
    start: Ints,
    target: int,
    seconds: float,
    rng: random.Random,
) -> Work[Ints | None]:
    """Do the same in positions. It places every slot, so it is of no use if some may stay out."""
    params, width = board.params.annealing, board.width_at(target)
    fits = 2 <= width <= _MAX_WIDTH and len(start) >= 2
    if not params.enabled or not fits or board.charged_at(target) > 0:
        return None
    annealer = _core.BandAnnealing(board.band.network, core, start, width, rng.getrandbits(63))

    def advance(temperature: float, budget: int) -> bool:
        return annealer.run(temperature, budget, board.stop)

    steps = _cooling(params, len(start), width, seconds, rng)
    is_found = yield from _anneal(board, target, advance, Meter(annealer), steps)
    return annealer.plan() if is_found else None


def _anneal(
    board: AnyBoard,
    target: int,
    advance: Callable[[float, int], bool],
    meter: Meter,
    steps: Iterator[tuple[float, float]],
) -> Work[bool]:
    for temperature, seconds in steps:
        is_found = advance(temperature, budget_for(seconds))
        yield 2e-5 + meter.unpaid()
        if is_found or not board.wants(target):
            return is_found
    return False


def _cooling(
    params: AnnealingParams, slots: int, width: int, seconds: float, rng: random.Random
) -> Iterator[tuple[float, float]]:
    """Yield the temperature and the work of each step, in ever longer rounds from hot to cold."""
    fewest, most = params.best_sizes
    seconds *= min((slots / fewest) ** 3, 1, (most / slots) ** 2)
    mean_gap = min(width, _MAX_WIDTH) / slots
    unit = max(1, mean_gap / params.usual_gap)
    duration, heat = min(params.first_round_seconds, seconds), params.first_temperatures[0]
    while 0 < duration <= seconds:
        steps = max(params.least_steps, int(duration / SLICE))
        for step in range(steps):
            yield unit * (heat + (params.last_temperature - heat) * step / steps), duration / steps
        seconds -= duration
        duration, heat = params.lengthening * duration, rng.uniform(*params.first_temperatures)
