"""Where the cells stand, coloured and labelled by channel, with the worst pairs as lines."""

import math
from typing import Any

import numpy as np

from ..._problem.graph import Ints
from ..presentation import Map
from .style import AS_TEXT, BOTTLENECK, SHORT, add_legend, short_name

_MAX_NAMES = 60
_MAX_LABELS = 700  # more could not be read
_MAX_VECTOR_MARKS = 5_000
_WIDEST_LINE = 4


def draw_floor(
    axes: Any, chart: Map, floor: str, rows: Ints, names: list[Any], tight: Ints | None = None
) -> None:
    """`tight` has the rows of the bottleneck."""
    from matplotlib.collections import LineCollection

    points, is_here = chart.points, np.isin(np.arange(len(names)), rows)
    if pairs := [own for own in chart.worst_pairs if is_here[own.one] and is_here[own.other]]:
        widths = [0.4 + _WIDEST_LINE * math.sqrt(own.share) for own in pairs]
        ends = [points[[own.one, own.other]] for own in pairs]
        style = {"colors": SHORT, "linewidths": widths, "alpha": 0.55, "label": "the worst pairs"}
        axes.add_collection(LineCollection(ends, **style))  # type: ignore[arg-type]
    diameter = min(20, 150 / math.sqrt(len(rows)))  # in points
    axes.scatter(
        *points[rows].T,
        s=diameter**2,
        c=[chart.colours[row] for row in rows],
        edgecolors="gray",
        linewidths=diameter / 40,
        zorder=3,
        rasterized=len(rows) > _MAX_VECTOR_MARKS,
    )
    if tight is not None and len(ringed := tight[is_here[tight]]):
        ring = {"facecolors": "none", "edgecolors": BOTTLENECK, "linewidths": diameter / 10}
        axes.scatter(*points[ringed].T, s=diameter**2, label="bottleneck", zorder=4, **ring)
    for row in rows.tolist() if len(rows) <= _MAX_LABELS else ():
        size = diameter * min(0.5, 1.3 / max(len(chart.marks[row]), 1))
        axes.text(*points[row], chart.marks[row], ha="center", va="center", fontsize=size, zorder=5)
    for row in rows.tolist() if len(rows) <= _MAX_NAMES else ():
        below = {"textcoords": "offset points", "ha": "center", "va": "top", "fontsize": 8}
        axes.annotate(short_name(names[row]), points[row], (0, -0.6 * diameter), **below, **AS_TEXT)
    for name, colour in chart.legend.items() if len(rows) > _MAX_LABELS else ():
        axes.scatter([], [], c=colour, label=name)
    axes.update_datalim(points[~np.isnan(points).any(axis=1)])  # all floors share one frame
    axes.set(xticks=[], yticks=[])
    axes.set_title(
        f"floor {short_name(floor)}" if floor else "", loc="left", fontsize=10, **AS_TEXT
    )
    axes.margins(0.1)
    axes.set_aspect(1, adjustable="datalim")
    add_legend(axes, markerscale=min(1, 9 / diameter))
