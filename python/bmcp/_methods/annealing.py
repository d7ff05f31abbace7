"""Schedules a core by annealing the order of its colors (cpp/search/annealing.hpp). It only ever
finds schedules, so it cannot make a proof wrong."""

import random

from .. import _core
from .._graph import Ints
from .._work import NANOSECOND, SLICE, Work
from .parts import Part
from .pool import Vertices

# For three channels between one color and the next. A cool start keeps what is good about the
# order, and a hot one forgets it.
_FIRST_TEMPERATURES = (0.12, 0.26)
_LAST_TEMPERATURE = 0.07
_FIRST_ROUND_SECONDS = 0.1
# It pays most for cores of this many colors. Fewer settle at once, and more favour core search.
_FEWEST_COLORS, _MOST_COLORS = 60, 100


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
    if not _core.Annealing.fits(part.problem, core):
        return None
    colors = len(start)
    seconds *= min((colors / _FEWEST_COLORS) ** 3, 1, (_MOST_COLORS / colors) ** 2)
    unit = max(1, target / colors / 3)
    annealing = _core.Annealing(part.problem, core, start, rng.getrandbits(63))
    duration, heat = min(_FIRST_ROUND_SECONDS, seconds), _FIRST_TEMPERATURES[0]
    while duration <= seconds:
        steps = max(8, int(duration / SLICE))
        for step in range(steps):
            temperature = unit * (heat + (_LAST_TEMPERATURE - heat) * step / steps)
            before = annealing.work
            found = annealing.run(target, temperature, 1 + int(duration / steps / NANOSECOND), stop)
            yield 2e-5 + (annealing.work - before) * NANOSECOND
            if found or not part.wants(target):
                return annealing.coloring() if found else None
        seconds -= duration
        duration, heat = 1.3 * duration, rng.uniform(*_FIRST_TEMPERATURES)
    return None
