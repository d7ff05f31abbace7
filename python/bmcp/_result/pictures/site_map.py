"""Where the cells stand, with the bottleneck and the separations within it. Where the objective
weighs pairs, a heavier pair has a wider line."""

import math
from typing import Any

import numpy as np

from ..objectives import VIEWS
from ..outcome import Outcome
from .style import AS_TEXT, BOTTLENECK, PLAIN, SHORT, add_legend, short_name

_MAX_NAMES = 60
_MAX_LINES = 5_000
_WIDEST_LINE = 4


def draw_map(axes: Any, result: Outcome) -> None:
    from matplotlib.collections import LineCollection

    instance = result._instance
    assert instance is not None and instance._sites is not None
    points, ends = instance._sites.points, instance._graph.edges[:, :2]
    is_tight = np.array([label in result.bottleneck for label in instance.labels], dtype=np.bool_)
    for pairs, color in ((ends, "#cccccc"), (ends[is_tight[ends].all(axis=1)], BOTTLENECK)):
        if len(pairs) <= _MAX_LINES:
            axes.add_collection(LineCollection(list(points[pairs]), colors=color, linewidths=0.7))
    if weighted_pairs := VIEWS[result.objective].weighted_pairs:
        pairs, weights = (own[:_MAX_LINES] for own in weighted_pairs(result))
        widths = _WIDEST_LINE * np.sqrt(weights / weights.max(initial=1))
        lines = LineCollection(list(points[pairs]), colors=SHORT, linewidths=widths, alpha=0.6)
        lines.set_label(result.objective if len(pairs) else "")
        axes.add_collection(lines)
    size = max(1, min(30, 6000 / max(len(points), 1)))
    for chosen, color, name, area in (
        (~is_tight, PLAIN, "other cells", size),
        (is_tight, BOTTLENECK, "bottleneck", 30),
    ):
        if chosen.any():
            axes.scatter(
                *points[chosen].T,
                s=area,
                c=color,
                label=name,
                zorder=3,
                rasterized=chosen.sum() > _MAX_LINES,
            )
    named = range(len(points)) if len(points) <= _MAX_NAMES else ()
    for v in named:
        name = short_name(instance.labels[v])
        axes.annotate(name, points[v], (4, 4), textcoords="offset points", fontsize=8, **AS_TEXT)
    stretch = 1.0
    if instance._sites.is_geographic and len(
        points
    ):  # degrees of longitude shrink towards the poles
        stretch = 1 / max(0.05, math.cos(math.radians(points[:, 1].mean())))
    x, y = ("longitude", "latitude") if instance._sites.is_geographic else ("x", "y")
    axes.set(xlabel=x, ylabel=y)
    axes.margins(0.08)
    axes.set_aspect(stretch, adjustable="datalim")
    add_legend(axes)
