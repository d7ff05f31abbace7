"""The plan: a row for each cell and a mark for each channel, over what the rules take away."""

import math
from collections import defaultdict
from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._problem.rules import Palette
from ..._problem.units import heading_with_unit
from ..outcome import Outcome
from ..summary import verdict
from .style import (
    AS_TEXT,
    BLOCKED,
    BOTTLENECK,
    NEW,
    PLAIN,
    SHORT,
    add_legend,
    label_channels,
    short_name,
)

MAX_NAMED_ROWS = 130
_MAX_VECTOR_MARKS = 20_000  # more would make an SVG slow to open
_MAX_SHADED_CHANNELS = 4_000  # in a wider band, shading is sampled

Spot = tuple[int, int]  # channel, row


def shown_cells(result: Outcome) -> list[Hashable]:
    """Without a plan, the cells that are in each other's way."""
    return list(result.bottleneck if result.colors is None else result.colors)


def draw_plan(axes: Any, result: Outcome) -> None:
    labels = shown_cells(result)
    low, high = _band(result, labels)
    raster = _raster(result, labels, low, high)
    half = max(0.42 * raster, (high - low) / 1500)  # a channel stays visible in a wide band
    _draw_rules(axes, result, labels, range(low, high + 1, raster))
    moves = result.moves
    marks: dict[str, list[Spot]] = defaultdict(list)
    for row, label in enumerate(labels):
        given_up, gained = moves.get(label, ((), ()))
        kind = "bottleneck" if label in result.bottleneck else "other cells"
        for channel in result.colors[label] if result.colors else ():
            marks["new" if channel in gained else kind].append((channel, row))
        marks["given up"] += [(channel, row) for channel in given_up]
        for old, new in zip(given_up, gained, strict=False):
            axes.annotate("", (new, row), (old, row), arrowprops={"arrowstyle": "->", "color": NEW})
    for name, color in (("bottleneck", BOTTLENECK), ("other cells", PLAIN), ("new", NEW)):
        _add_boxes(
            axes, [(c - half, c + half, row) for c, row in marks[name]], 0.38, name, facecolor=color
        )
    given_up_boxes = [(c - half, c + half, row) for c, row in marks["given up"]]
    _add_boxes(axes, given_up_boxes, 0.38, "given up", facecolor="none", edgecolor=SHORT)
    add_legend(axes)
    _name_rows(axes, result, labels)
    axes.set_xlabel(heading_with_unit("frequency" if result.unit else "channel", result.unit))
    axes.set(ylabel="cell", ylim=(max(len(labels), 1) - 0.4, -0.6))
    margin = half + max(0.2 * raster, (high - low) / 100)  # or the frame would hide the ends
    axes.set_xlim(low - margin, high + margin)
    label_channels(axes.xaxis, result.unit)
    axes.set_title(verdict(result), loc="left", fontsize=10, pad=20)


def _palettes(result: Outcome, labels: list[Hashable]) -> list[Palette]:
    instance = result._instance
    if instance is None or instance._rules is None:
        return []
    return [instance._rules.palette(instance._index[label]) for label in labels]


def _band(result: Outcome, labels: list[Hashable]) -> tuple[int, int]:
    palettes = set(_palettes(result, labels))
    plans = [plan for plan in (result.colors, result.current) if plan]
    used = [channel for plan in plans for own in plan.values() for channel in (*own[:1], *own[-1:])]
    used += [channel for channel, _ in _fixed(result, labels)]
    if result.colors is None:
        used += [result.max_span or palette.last_landmark for palette in palettes]
    high = max(used, default=1)
    firsts = [int(channel) for palette in palettes for channel in palette.channels(high, 1)]
    low = min(firsts + used, default=1) if palettes else 1
    return low, max(low, high)


def _raster(result: Outcome, labels: list[Hashable], low: int, high: int) -> int:
    """Return the step between neighbouring frequencies. What lies between is not blocked."""
    if not result.unit:
        return 1
    runs = [run for palette in set(_palettes(result, labels)) for run in palette.runs()]
    steps = [step for first, last, step in runs if first < last]
    return math.gcd(*steps, *(first - low for first, _, _ in runs if first <= high)) or 1


def _fixed(result: Outcome, labels: list[Hashable]) -> list[Spot]:
    instance = result._instance
    if instance is None or instance._rules is None:
        return []
    rows = {instance._index[label]: row for row, label in enumerate(labels)}
    return [(channel, rows[v]) for v, channel in instance._rules.fixed.tolist() if v in rows]


def _draw_rules(axes: Any, result: Outcome, labels: list[Hashable], band: range) -> None:
    palettes = _palettes(result, labels)
    closed = {palette: _closed_stretches(palette, band) for palette in set(palettes)}
    boxes = [
        (left, right, row)
        for row, palette in enumerate(palettes)
        for left, right in closed[palette]
    ]
    _add_boxes(axes, boxes, 0.5, "blocked", facecolor=BLOCKED)
    if fixed := _fixed(result, labels):
        size = 28 if len(labels) <= 30 else 8
        axes.scatter(
            *zip(*fixed, strict=True),
            s=size,
            marker="D",
            c="black",
            edgecolors="white",
            label="fixed",
            zorder=3,
        )


def _closed_stretches(palette: Palette, band: range) -> list[tuple[float, float]]:
    """(left, right) of each stretch of the axis that holds no usable channel."""
    low, high = band[0], band[-1]
    step = band.step * (1 + (len(band) - 1) // _MAX_SHADED_CHANNELS)
    channels = np.arange(low, high + 1, step)
    is_closed = ~palette.holds(channels)
    if step > band.step:
        usable = palette.channels(high, 50 * _MAX_SHADED_CHANNELS, low)
        is_closed[(usable - low) // step] = False
    edges = np.flatnonzero(np.diff(is_closed, prepend=False, append=False)).reshape(-1, 2)
    left = low - band.step / 2
    return [(left + step * first, left + step * end) for first, end in edges.tolist()]


def _add_boxes(
    axes: Any, boxes: list[tuple[float, float, int]], half_height: float, name: str, **style: str
) -> None:
    from matplotlib.collections import PolyCollection

    if boxes:
        corners = [
            [
                (left, row - half_height),
                (right, row - half_height),
                (right, row + half_height),
                (left, row + half_height),
            ]
            for left, right, row in boxes
        ]
        collection = PolyCollection(corners, label=name, snap=False, **style)  # type: ignore[arg-type]
        collection.set_rasterized(len(boxes) > _MAX_VECTOR_MARKS)
        axes.add_collection(collection)


def _name_rows(axes: Any, result: Outcome, labels: list[Hashable]) -> None:
    rows = range(0, len(labels), 1 + max(0, len(labels) - 1) // MAX_NAMED_ROWS)
    size = 9 if len(labels) <= 30 else 7
    axes.set_yticks(rows, [short_name(labels[row]) for row in rows], fontsize=size, **AS_TEXT)
    for row, tick in zip(rows, axes.get_yticklabels(), strict=True):
        if labels[row] in result.bottleneck:
            tick.set(color=BOTTLENECK, fontweight="bold")
            axes.axhspan(row - 0.5, row + 0.5, color=BOTTLENECK, alpha=0.1, linewidth=0)
    shortfall, beside = result.shortfall, axes.get_yaxis_transform()
    for row, label in enumerate(labels):
        if label in shortfall:
            axes.text(
                1.005,
                row,
                f"short by {shortfall[label]}",
                color=SHORT,
                fontsize=size,
                va="center",
                transform=beside,
            )
