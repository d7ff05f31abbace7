"""The kind `relaxed` bounds the span by that of the same cells without their rules.

Let every allowed channel be first + step * i. Giving that channel the color i + 1 turns a plan
into a coloring for the separations divided by the step, rounded up. If every coloring reaches the
color b, then every plan has an allowed channel from first + step * (b - 1) on.
"""

import math
from collections.abc import Iterator

from ...._base.limits import MAX_COLOR
from ...._problem.graph import Graph
from ...fields import Refusal, integer
from ..argument import Argument
from ..inner import graph_of, inner_bound, inner_clauses


def bound(argument: Argument) -> float:
    first = integer(argument.fields.get("first"), "the first channel", 0, MAX_COLOR)
    step, palettes = _step(argument), set(argument.cells.palettes)
    for start, last, own_step in (run for palette in palettes for run in palette.runs()):
        if start < first or (start - first) % step or (last > start and own_step % step):
            raise Refusal(f"not every usable channel is {first} plus a multiple of {step}")
    least = first + step * (inner_bound(argument, _graph(argument)) - 1)
    if least > MAX_COLOR:
        return math.inf
    next_channels = (palette.channels(MAX_COLOR, 1, least).tolist() for palette in palettes)
    return min((own[0] for own in next_channels if own), default=math.inf)


def clauses(argument: Argument) -> Iterator[list[int]]:
    return inner_clauses(argument, _graph(argument))


def _step(argument: Argument) -> int:
    return integer(argument.fields.get("step"), "the step", 1, MAX_COLOR)


def _graph(argument: Argument) -> Graph:
    cells = argument.cells
    whole = graph_of(cells.demands, cells.cosite, dict(enumerate(cells.separations)))
    return whole.divided_by(_step(argument))
