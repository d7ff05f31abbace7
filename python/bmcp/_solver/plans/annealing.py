"""Schedules a core by annealing the order of its colors (cpp/heuristics/annealing.hpp). It only
ever finds schedules, so it cannot make a proof wrong."""

import random

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..state.parts import Part
from ..state.work import NANOSECOND, SLICE, Work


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
    colors = len(start)
    fewest, most = params.best_sizes
    seconds *= min((colors / fewest) ** 3, 1, (most / colors) ** 2)
    unit = max(1, target / colors / 3)
    annealing = _core.Annealing(part.problem, core, start, rng.getrandbits(63))
    duration, heat = min(params.first_round_seconds, seconds), params.first_temperatures[0]
    while duration <= seconds:
        steps = max(8, int(duration / SLICE))
        for step in range(steps):
            temperature = unit * (heat + (params.last_temperature - heat) * step / steps)
            before = annealing.work
            found = annealing.run(target, temperature, 1 + int(duration / steps / NANOSECOND), stop)
            yield 2e-5 + (annealing.work - before) * NANOSECOND
            if found or not part.wants(target):
                return annealing.coloring() if found else None
        seconds -= duration
        duration, heat = params.lengthening * duration, rng.uniform(*params.first_temperatures)
    return None
