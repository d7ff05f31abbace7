"""Schedules a core by annealing the order of its colors (cpp/heuristics/annealing.hpp). It only
ever finds schedules, so it cannot make a proof wrong."""

import random
from collections.abc import Iterator

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..params import AnnealingParams
from ..state.parts import Part
from ..state.work import NANOSECOND, SLICE, Work

_MAX_TIME = 10_000  # no core that fits annealing takes longer, however far off the target is


def anneal(
    part: Part,
    core: Vertices,
    start: Ints,
    target: int,
    seconds: float,
    rng: random.Random,
    stop: _core.Stop,
) -> Work[Ints | None]:
    """A schedule within `target`, if one turns up in at most `seconds` of nominal work. `start`
    has the core's colors, and may have conflicts."""
    params = part.params.annealing
    if not params.enabled or not _core.Annealing.fits(part.problem, core):
        return None
    annealing = _core.Annealing(part.problem, core, start, rng.getrandbits(63))
    for temperature, duration in cooling(params, len(start), target, seconds, rng):
        before = annealing.work
        found = annealing.run(target, temperature, 1 + int(duration / NANOSECOND), stop)
        yield 2e-5 + (annealing.work - before) * NANOSECOND
        if found or not part.wants(target):
            return annealing.coloring() if found else None
    return None


def cooling(
    params: AnnealingParams, colors: int, span: int, seconds: float, rng: random.Random
) -> Iterator[tuple[float, float]]:
    """(temperature, nominal seconds) of each step, in ever longer rounds from hot to cold."""
    fewest, most = params.best_sizes
    seconds *= min((colors / fewest) ** 3, 1, (most / colors) ** 2)
    unit = max(1, min(span, _MAX_TIME) / colors / 3)
    duration, heat = min(params.first_round_seconds, seconds), params.first_temperatures[0]
    while 0 < duration <= seconds:
        steps = max(8, int(duration / SLICE))
        for step in range(steps):
            yield unit * (heat + (params.last_temperature - heat) * step / steps), duration / steps
        seconds -= duration
        duration, heat = params.lengthening * duration, rng.uniform(*params.first_temperatures)
